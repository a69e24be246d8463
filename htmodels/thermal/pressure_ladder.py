"""A rough view of a fluid along its whole saturation line, to find a pressure that only its properties settle.

An ordinary fit is level beyond its narrow range, so a solver cannot tell from it which way the pressure lies.
"""

import math
from collections.abc import Callable

from htmodels.algebra import Scalar, clamp, exp, log
from htmodels.fluids.curve import Curve
from htmodels.fluids.interface import Fluid, Properties, Region
from htmodels.fluids.two_phase import Saturated, TwoPhase

_REDUCED_PRESSURES = (1e-4, 1e-3, 0.01, 0.05, 0.2, 0.45, 0.75)


class PressureLadder(TwoPhase):
    """Saturated states at a few pressures, joined in logarithms. It only leads the solver to a proper fit."""

    def __init__(self, fluid: Fluid) -> None:
        least, most = fluid.boiling_pressures()
        self._rungs = []
        for pressure in sorted({max(reduced * most, 1.3 * least) for reduced in _REDUCED_PRESSURES}):
            point = fluid.limits("liquid", pressure)[1].temperature
            fit = fluid.properties(Region("both", point, point, pressure, pressure))
            assert isinstance(fit, TwoPhase)
            self._rungs.append(fit.at(pressure))
        self.liquid, self.gas = _Phase(self, "liquid"), _Phase(self, "gas")

    def along(self, read: Callable[[Saturated], float], pressure: Scalar) -> Scalar:
        """The size of something saturated, at any pressure."""
        places = [math.log(rung.pressure) for rung in self._rungs]
        curve = Curve(places, [math.log(abs(read(rung))) for rung in self._rungs], leeway=(3, 3))
        return exp(curve.value(clamp(log(pressure), places[0] - 2, places[-1] + 0.3)))

    def bubble_temperature(self, pressure: Scalar) -> Scalar:
        return self.along(lambda rung: rung.bubble_temperature, pressure)

    def dew_temperature(self, pressure: Scalar) -> Scalar:
        return self.along(lambda rung: rung.dew_temperature, pressure)

    def of(self, name: str, pressure: Scalar) -> Scalar:
        return self.along(lambda rung: rung.of(name), pressure)

    def covers(self, region: Region) -> bool:
        return False


class _Phase(Properties):
    """Saturated at any temperature."""

    def __init__(self, ladder: PressureLadder, phase: str) -> None:
        self._ladder, self.phase = ladder, phase

    def enthalpy(self, temperature: Scalar, pressure: Scalar) -> Scalar:
        return self._ladder.along(lambda rung: rung.latent_heat, pressure) if self.phase == "gas" else 0

    def of(self, name: str, temperature: Scalar, pressure: Scalar) -> Scalar:
        return self._ladder.along(lambda rung: getattr(rung, self.phase)(name), pressure)
