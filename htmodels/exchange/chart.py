"""A stream's temperature against its enthalpy as a rough table, for starting values."""

import numpy as np
from numpy.typing import NDArray
from pyomo.core.base.var import VarData

from htmodels.exchange.side import Side
from htmodels.model.values import start


class Chart:
    """At one pressure, by default the inlet's."""

    def __init__(self, side: Side, coldest: float, hottest: float, pressure: float | None = None) -> None:
        self.side, pressure = side, pressure or side.inlet.pressure.value
        temperatures = np.linspace(max(coldest - 5, coldest / 2), hottest + 5, 40).tolist()
        if side.changes_phase:
            self._saturated = saturated = side.fit.at(pressure)
            qualities = [
                *np.linspace(0, 1, 9).tolist(),
                *(saturated.guess_quality(temperature=each) for each in temperatures[::2]),
            ]
            rows = sorted(
                (saturated.enthalpy(quality), saturated.temperature(quality), quality) for quality in qualities
            )
        else:
            rows = [(side.properties.enthalpy(each, pressure), each, 0.0) for each in temperatures]
        self._enthalpies, self._temperatures, self._qualities = np.array(rows).T

    def temperature(self, enthalpy: NDArray[np.float64] | float) -> NDArray[np.float64]:
        return np.asarray(np.interp(enthalpy, self._enthalpies, self._temperatures))

    def enthalpy(self, temperature: float) -> float:
        return float(np.interp(temperature, self._temperatures, self._enthalpies))

    def start_at(self, enthalpy: float, temperature: VarData, quality: VarData | None) -> None:
        """Start a state's extended quality if it has one, and else its temperature."""
        if quality is None:
            start(temperature, float(self.temperature(enthalpy)))
        else:
            start(quality, float(np.interp(enthalpy, self._enthalpies, self._qualities)))
