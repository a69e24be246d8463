"""Total emissivity and absorptivity of carbon dioxide and water vapour in a gas that does not radiate otherwise.

Arguments are SI, and `co2` and `h2o` are mole fractions. A `path` is partial pressure times length, in bar cm.
Beyond the fit, temperature and path are held at its ends, except that a thinner gas radiates in proportion to its path.
"""

from collections.abc import Sequence

from htmodels.algebra import Scalar, clamp, exp, log10, maximum, polynomial, sqrt
from htmodels.correlations.registry import published

_SOURCE = "Leckner (1972), Combust. Flame 19, 33, in the form of Modest, Radiative Heat Transfer"
_TEMPERATURES = (300.0, 2500.0)
_PATHS = (0.05, 1000.0)
_MOST = 0.99
_BAR, _CENTIMETRE = 1e5, 0.01

# A row for each power of log10(path), and a column for each power of the temperature in kilokelvin.
_WATER = ((-2.2118, -1.1987, 0.035596), (0.85667, 0.93048, -0.14391), (-0.10838, -0.17156, 0.045915))
_CARBON_DIOXIDE = (
    (-3.9893, 2.7669, -2.1081, 0.39163),
    (1.2710, -1.1090, 1.0195, -0.21897),
    (-0.23678, 0.19731, -0.19544, 0.044644),
)


@published("Leckner's gas emissivity", _SOURCE, temperature=_TEMPERATURES, path=_PATHS)
def emissivity(gas_temperature: Scalar, pressure: Scalar, co2: Scalar, h2o: Scalar, beam_length: Scalar) -> Scalar:
    """What the gas emits, as a share of what a black body would.

    >>> round(emissivity(1000, 1e5, 0.1, 0.2, 1), 2)
    0.31
    """
    return _mixture(clamp(gas_temperature, *_TEMPERATURES), pressure, co2, h2o, beam_length, gain=1)


@published("Leckner's gas absorptivity", _SOURCE, temperature=_TEMPERATURES, path=_PATHS)
def absorptivity(
    gas_temperature: Scalar, source_temperature: Scalar, pressure: Scalar, co2: Scalar, h2o: Scalar, beam_length: Scalar
) -> Scalar:
    """The share of a black or grey source's radiation that the gas absorbs.

    Each gas counts with its emissivity at the source's temperature, over a path scaled by T_source / T_gas, and times
    the root of T_gas / T_source.

    >>> absorptivity(1000, 1000, 1e5, 0.1, 0.2, 1) == emissivity(1000, 1e5, 0.1, 0.2, 1)
    True
    """
    source = clamp(source_temperature, *_TEMPERATURES)
    ratio = clamp(gas_temperature, *_TEMPERATURES) / source
    return _mixture(source, pressure, co2, h2o, beam_length / ratio, gain=sqrt(ratio))


def path(pressure: Scalar, fraction: Scalar, beam_length: Scalar) -> Scalar:
    """Partial pressure times length in bar cm, as the ranges are stated."""
    return fraction * pressure / _BAR * beam_length / _CENTIMETRE


def _mixture(
    temperature: Scalar, pressure: Scalar, co2: Scalar, h2o: Scalar, beam_length: Scalar, gain: Scalar
) -> Scalar:
    # Only an iterate can be negative, and it must not meet a root or a pole.
    pressure, co2, h2o, beam_length = abs(pressure), abs(co2), abs(h2o), abs(beam_length)
    kilokelvin, bars = temperature / 1000, pressure / _BAR
    carbon_dioxide, water = (path(pressure, fraction, beam_length) for fraction in (co2, h2o))
    apart = _carbon_dioxide(kilokelvin, bars, co2, carbon_dioxide) + _water(kilokelvin, bars, h2o, water)
    return abs(clamp(gain * apart - _overlap(carbon_dioxide, water), 0, _MOST))


def _carbon_dioxide(kilokelvin: Scalar, bars: Scalar, fraction: Scalar, path: Scalar) -> Scalar:
    return _dilute(_CARBON_DIOXIDE, kilokelvin, path) * _broadening(
        path,
        effective_pressure=bars * (1 + 0.28 * fraction),
        # Leckner's two branches cross at 700 K, where he changes from one to the other.
        peak_path=maximum(0.054 / kilokelvin**2, 0.225 * kilokelvin**2),
        ceiling=1 + 0.1 / kilokelvin**1.45,
        offset=0.23,
        sharpness=1.47,
    )


def _water(kilokelvin: Scalar, bars: Scalar, fraction: Scalar, path: Scalar) -> Scalar:
    return _dilute(_WATER, kilokelvin, path) * _broadening(
        path,
        effective_pressure=bars * (1 + 2.56 * fraction / sqrt(kilokelvin)),
        peak_path=13.2 * kilokelvin**2,
        ceiling=1.888 - 2.053 * log10(maximum(kilokelvin, 0.75)),
        offset=1.10 / kilokelvin**1.4,
        sharpness=0.5,
    )


def _dilute(constants: Sequence[Sequence[float]], kilokelvin: Scalar, path: Scalar) -> Scalar:
    """The emissivity of one gas at 1 bar, as its partial pressure goes to zero."""
    thinning = path / maximum(path, _PATHS[0])
    return thinning * exp(polynomial([polynomial(row, kilokelvin) for row in constants], log10(_held(path, *_PATHS))))


def _broadening(
    path: Scalar, effective_pressure: Scalar, peak_path: Scalar, ceiling: Scalar, offset: Scalar, sharpness: float
) -> Scalar:
    """The factor for pressure. `ceiling`, `offset` and `sharpness` are Leckner's a, b and c."""
    at_peak = (ceiling - 1) * (effective_pressure - 1) / (ceiling + offset - 1 + effective_pressure)
    return 1 + at_peak * exp(-sharpness * log10(peak_path / _held(path, *_PATHS)) ** 2)


def _overlap(carbon_dioxide: Scalar, water: Scalar) -> Scalar:
    """What the two gases, with these paths, hide of each other."""
    both = carbon_dioxide + water
    share = water / maximum(both, _PATHS[0])
    # The printed 0.0089 is 1 / 111.7 rounded. Unrounded, steam alone has no overlap.
    return (share / (10.7 + 101 * share) - share**10.4 / 111.7) * abs(log10(_held(both, 1, _PATHS[1]))) ** 2.76


def _held(value: Scalar, low: float, high: float) -> Scalar:
    """Like `clamp`, which loses its digits on a value many decades above the limits."""
    raised = maximum(value, low)
    return high * raised / maximum(raised, high)
