"""The states that a solved model passes through in time, and when it reaches a given value."""

import math
from itertools import pairwise
from typing import NamedTuple

from pyomo.core.base.var import VarData

from htmodels.algebra import Scalar
from htmodels.errors import InputError, NoSolution
from htmodels.model.paths import path_of
from htmodels.model.values import evaluate
from htmodels.solver.integration import Integrator
from htmodels.solver.problem import Problem
from htmodels.solver.translation import Array
from htmodels.units import kinds, show

_FEWEST_CHECKS = 200
_HALVINGS = 40
_INTEGRATION_ERROR = 2e-8


class Stop(NamedTuple):
    path: str
    quantity: Scalar
    value: float

    def already_reached(self) -> InputError:
        return InputError(f'transient.stop."{self.path}": the run starts at this value. Give one that is yet to come.')


class History:
    """Starts from the model's present solution. `stores` pairs each state, a fixed variable, with its rate."""

    def __init__(self, problem: Problem, stores: list[tuple[VarData, VarData]]) -> None:
        self._problem, self._start = problem, problem.read()
        self._states = problem.columns_of(state for state, _ in stores)
        self._integrator = Integrator(problem, self._states, problem.columns_of(rate for _, rate in stores))

    def write(self, point: Array) -> None:
        """Put a point on the model."""
        self._problem.write(point)
        for column in self._states:
            self._problem.leaves[column].set_value(float(point[column]), skip_validation=True)

    def at(self, times: list[float]) -> list[Array]:
        """The points at these times, of which the first is 0."""
        points = [self._start]
        for time, later in pairwise(times):
            point, left = points[-1], later - time
            while left > 0:
                point, step = self._step(point, later - left, left)
                left -= step
            points.append(point)
        return points

    def until(self, stops: list[Stop], longest: float, checks: int) -> tuple[float, bool]:
        """When the first stop is reached, or else the longest time; and whether one is."""
        if not stops:
            return longest, False
        sides = self._sides(stops, self._start)
        for stop in (stop for stop, side in zip(stops, sides, strict=True) if side == 0):
            raise stop.already_reached()
        # A value must be passed by more than the integrator's error, or one that is only approached would be reached.
        gaps = self._gaps(stops, self._start)
        stops = [
            stop._replace(value=stop.value - side * _INTEGRATION_ERROR * (abs(stop.value) or abs(gap)))
            for stop, side, gap in zip(stops, sides, gaps, strict=True)
        ]
        time, point, stride = 0.0, self._start, longest / max(checks, _FEWEST_CHECKS)
        while time < longest * (1 - 1e-12):
            later, step = self._step(point, time, min(stride, longest - time))
            if self._sides(stops, later) == sides:
                time, point = time + step, later
                continue
            for _ in range(_HALVINGS):
                step /= 2
                middle = self._integrator.advanced(point, step)
                if middle is not None and self._sides(stops, middle) == sides:
                    time, point = time + step, middle
            return time + step, True
        return longest, False

    def _step(self, point: Array, time: float, step: float) -> tuple[Array, float]:
        """Take a step, or a shorter one if that fails, since a stop may be reached before the failure."""
        whole = step
        while step > 1e-6 * max(whole, time):
            if (later := self._integrator.advanced(point, step)) is not None:
                return later, step
            step /= 4
        if (later := self._integrator.advanced(point, whole)) is not None:
            return later, whole
        leaves = self._problem.leaves
        states = ", ".join(f"{path_of(leaves[at])} is {show(point[at], kinds.TEMPERATURE)}" for at in self._states[:6])
        raise NoSolution(
            f"transient: the model has no solution beyond {show(time, kinds.SHORT_TIME)}, when {states}. "
            "Shorten the duration, add a stop, or check the heat inputs."
        )

    def _gaps(self, stops: list[Stop], point: Array) -> list[float]:
        self.write(point)
        return [(evaluate(stop.quantity) or 0.0) - stop.value for stop in stops]

    def _sides(self, stops: list[Stop], point: Array) -> list[float]:
        return [gap and math.copysign(1, gap) for gap in self._gaps(stops, point)]
