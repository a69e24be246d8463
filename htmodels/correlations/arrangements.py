"""How the arrangement of two streams sets their mean temperature difference.

Each arrangement is a function of the two streams' transfer units, UA / C, and returns the *ratio* of the inlet
difference to the mean temperature difference. A stream's temperature then changes by `transfer_units / ratio` of the
inlet difference. Unlike an LMTD, the ratio is smooth at equal ends and at a pinch.
"""

import math

from numpy.polynomial.legendre import leggauss

from htmodels.algebra import Scalar, atanh, exp, maximum, sqrt, tanh, x_coth_x
from htmodels.formulas import formula

_SLIGHTEST = 1e-6


@formula
def counterflow(first: Scalar, second: Scalar) -> Scalar:
    """Pure counterflow. Balanced streams have an effectiveness of NTU / (1 + NTU):

    >>> round(3 / counterflow(3, 3), 6)
    0.75
    """
    return (first + second) / 2 + x_coth_x((first - second) ** 2 / 4)


@formula
def parallel_flow(first: Scalar, second: Scalar) -> Scalar:
    """Both streams in the same direction."""
    return _against_one_temperature(first + second)


@formula
def one_shell_pass(first: Scalar, second: Scalar) -> Scalar:
    """One shell pass and two tube passes. It also serves for four, six or eight."""
    return (first + second) / 2 + x_coth_x((first**2 + second**2) / 4)


def divided_flow_one_pass(shell: Scalar, tubes: Scalar) -> Scalar:
    """A TEMA J shell with one tube pass: half of it in counterflow, and the other half in parallel flow."""
    counter, parallel = counterflow(shell, tubes / 2), parallel_flow(shell, tubes / 2)
    return 4 * counter * parallel / (2 * (counter + parallel) - tubes)


def divided_flow(shell: Scalar, tubes: Scalar) -> Scalar:
    """A TEMA J shell with two tube passes. It also serves for more."""
    root = sqrt(shell**2 + tubes**2 / 4)
    across = _against_one_temperature(root)
    ends = (shell * exp((shell - root) / 2) + across - root) / ((root - shell) * exp(-root) + root + shell)
    return shell + tubes / 2 + 2 * across - root - 2 * root * ends


def crossflow_one_mixed(mixed: Scalar, unmixed: Scalar) -> Scalar:
    """Crossflow in which the first stream is mixed across its path and the second is not."""
    across = _against_one_temperature(unmixed)
    return across * _against_one_temperature(mixed / across)


def crossflow_both_mixed(first: Scalar, second: Scalar) -> Scalar:
    """Crossflow with both streams mixed. Its duty peaks at a finite area."""
    return _against_one_temperature(first) + _against_one_temperature(second) - 1


@formula
def crossflow_unmixed(first: Scalar, second: Scalar) -> Scalar:
    """Crossflow with neither stream mixed.

    The exact series needs more terms the larger the NTU. It sums to an integral, which 32 nodes give at any NTU:
    1 / ratio = (2 / pi) integral over 0..pi of sin(t)^2 (1 - exp(-g)) / g dt, with g = N1 + N2 - 2 sqrt(N1 N2) cos t.
    """
    total, cross = first + second, 2 * sqrt(first * second)
    return 1 / sum(weight / _against_one_temperature(total - cosine * cross) for cosine, weight in _CROSSFLOW_NODES)


def in_series(ratio_of_one: Scalar, first: Scalar, second: Scalar, count: Scalar) -> Scalar:
    """The ratio of `count` equal units in overall counterflow, from the ratio and transfer units of one of them.

    The ratio of the two end differences of the whole is that of one unit to the power of `count`.
    """
    half_gap = sqrt((first - second) ** 2 / 4 + 1e-20)
    # The end differences are mean_end +- half_gap. At a pinch rounding can take one below zero; keep it a hair above.
    mean_end = ratio_of_one - (first + second) / 2
    skew = half_gap / maximum(mean_end, half_gap * (1 + 1e-13))
    return count * ((first + second) / 2 + half_gap / tanh(count * atanh(skew)))


def logarithmic_mean(first: Scalar, second: Scalar) -> Scalar:
    """The logarithmic mean of two positive numbers, also where they are equal.

    >>> round(logarithmic_mean(44, 40), 4), round(logarithmic_mean(40, 40), 4)
    (41.9682, 40.0)
    """
    square = ((first - second) / (first + second)) ** 2
    skew = sqrt(square + 1e-12 * (1 - square))
    return (first + second) / 2 * skew / atanh(skew)


def inverse_logarithmic_mean(first: Scalar, second: Scalar) -> Scalar:
    """One over the logarithmic mean of two temperature differences, of either sign.

    Below a microkelvin the logarithm goes on as a parabola, so any pinch has a value, and a cross a vast one.

    >>> round(1 / inverse_logarithmic_mean(44, 40), 4), inverse_logarithmic_mean(44, -1) > 1e4
    (41.9682, True)
    """
    held = [_SLIGHTEST + maximum(difference - _SLIGHTEST, 0) for difference in (first, second)]
    short = sum(maximum(_SLIGHTEST - difference, 0) for difference in (first, second))
    return 1 / logarithmic_mean(*held) + short * (1 + short / (100 * _SLIGHTEST)) / (_SLIGHTEST * sum(held))


@formula
def correction_factor(ratio: Scalar, first: Scalar, second: Scalar) -> Scalar:
    """F, from an arrangement's ratio at two streams' transfer units."""
    # At a pinch, rounding can take an end difference to zero or below, where it has no logarithm.
    return 1 / (ratio * logarithmic_mean(*(maximum(1 - units / ratio, 1e-13) for units in (first, second))))


@formula
def way_to_mean(decay: Scalar) -> Scalar:
    """How far a stream's mean temperature lies from its inlet to its outlet, if its flux falls by exp(-decay).

    >>> round(way_to_mean(0), 3), round(way_to_mean(100), 3)
    (0.5, 0.99)
    """
    # It is 1 / (1 - exp(-N)) - 1 / N. 1e-6 keeps that from cancelling to noise below N = 0.001.
    square = decay**2 + 1e-6
    return 0.5 + decay * (x_coth_x(square / 4) - 1) / square


def _against_one_temperature(transfer_units: Scalar) -> Scalar:
    """N / (1 - exp(-N)): the ratio of a stream that faces a uniform temperature."""
    return transfer_units / 2 + x_coth_x(transfer_units**2 / 4)


def _crossflow_nodes() -> list[tuple[float, float]]:
    # Gauss nodes in u, with t = pi u^2, crowd near t = 0, where the integrand is sharp at a large NTU.
    points, weights = leggauss(32)
    nodes = [((point + 1) / 2, weight) for point, weight in zip(points.tolist(), weights.tolist(), strict=True)]
    return [(math.cos(math.pi * u**2), 2 * weight * u * math.sin(math.pi * u**2) ** 2) for u, weight in nodes]


_CROSSFLOW_NODES = _crossflow_nodes()
