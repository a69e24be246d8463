"""A case set up for a log: measured values are fixed, and the fouling and all else that they determine are freed."""

from collections.abc import Iterator, Sequence

import numpy as np
from pyomo.core import Block, Constraint, Var
from pyomo.core.base.block import BlockData
from pyomo.core.base.var import VarData

from htmodels.algebra import Scalar
from htmodels.equipment.simple.exchanger import Exchanger
from htmodels.errors import InputError
from htmodels.exchange.side import Side
from htmodels.exchange.unit import TwoStreamUnit
from htmodels.model.declarations import Quantity
from htmodels.model.paths import path_of
from htmodels.model.unit import Unit
from htmodels.model.values import evaluate
from htmodels.plant.assembly import assemble
from htmodels.solver.problem import Problem, System
from htmodels.solver.structure import familiar, listing
from htmodels.solver.translation import Indices
from htmodels.streams.base import StreamBase
from htmodels.streams.fittings import Fitting
from htmodels.streams.states import State
from htmodels.streams.stream import Stream
from htmodels.studies.monitoring.reconciliation import check_sensitivities
from htmodels.studies.quantities import declared_of, quantity_at
from htmodels.units import kinds, show

_NO_SENSITIVITY = 1e-12
_SET_FLOWS = ("fractions", "volume_flow", "flow")


def exchangers_of(units: list[Unit]) -> list[TwoStreamUnit]:
    """The units whose fouling can be followed. Refuses a model without any."""
    if not (found := [unit for unit in units if isinstance(unit, TwoStreamUnit)]):
        raise InputError("monitor: the case has no exchanger between two streams, so there is no fouling to follow.")
    return found


def fouling_of(unit: TwoStreamUnit) -> Scalar:
    """All of a unit's fouling, on the surface that its area measures."""
    return 1 / unit.overall_coefficient - 1 / unit.clean_coefficient


def fouled_side(unit: TwoStreamUnit) -> Side:
    """A log cannot tell the sides apart, so all fouling is put on the smaller surface, which has no fins."""
    sides: Sequence[Side] = unit.sides
    return max(sides, key=lambda side: evaluate(side.area_ratio) or 1)


def add_reading_variables(model: BlockData, paths: list[str]) -> None:
    """Add a variable for each measured quantity that is an expression, such as a volume flow, so it can be fixed."""
    model._monitor = block = Block()
    block.held, block.ties = Var(paths, dense=False), Constraint(paths)
    for path in paths:
        if not (quantity := quantity_at(model, path, "monitor")).is_variable_type():
            block.held[path] = evaluate(quantity)
            block.ties[path] = block.held[path] == quantity


class MonitoredCase:
    """The model must hold the case's solution. Its flags stay as they are; only `system` is posed differently."""

    def __init__(self, model: BlockData, paths: list[str]) -> None:
        self.model, self.paths = model, paths
        self.problem = problem = Problem(model, assemble(model))
        self.notes: list[str] = []
        self.readings = np.array([self.column(path) for path in paths], np.intp)
        self._read = {id(quantity_at(model, path, "monitor")) for path in paths}
        self.base = problem.read()
        """The case's solution, with the overdesign and the other side's fouling set to zero."""
        units = exchangers_of(problem.assembly.units)
        system = problem.system
        for unit in units:
            system = self._free_fouling(unit, system)
        self.streams = streams = [stream for unit in problem.assembly.units for stream in unit.streams()]
        for stream in (stream for stream in streams if isinstance(stream, Stream)):
            system = self._follow_pressures(stream, system)
        system = system.changed(hold=self.readings)
        assumed = list(self._assumed(streams))
        for variable in assumed:
            if (columns := problem.columns_of([variable])) and self._is_redundant(system, columns[0]):
                system = system.changed(free=columns)
        rows, loose = system.decomposition.underdetermined
        self.system = system.changed(drop=rows, hold=loose)
        self.known = set(self.system.columns.tolist()) | set(self.readings.tolist())
        self.units = [unit for unit in units if set(self._fouling(unit) or [-1]) <= self.known]
        self.unsettled = [unit for unit in units if not any(unit is own for own in self.units)]
        self._note_gaps(streams, assumed, loose)

    def column(self, path: str) -> int:
        held = self.model._monitor.held
        columns = self.problem.columns_of([held[path] if path in held else quantity_at(self.model, path, "monitor")])
        if not columns:
            raise InputError(f"monitor: {path} takes no part in the case's equations. Leave it out.")
        return columns[0]

    def rows(self, *constraints: Constraint) -> list[int]:
        return [self.problem.row_of[id(each)] for each in constraints if id(each) in self.problem.row_of]

    def _fouling(self, unit: TwoStreamUnit) -> list[int]:
        is_dispensed = any(variable is unit.area for variable in self.problem.dispensed)
        return [] if is_dispensed else self.problem.columns_of([fouled_side(unit).fouling])

    def _is_redundant(self, system: System, column: int) -> bool:
        """Whether the readings determine a fixed value. Tested numerically, since a coefficient can be zero."""
        if column not in self.problem.columns_in(system.decomposition.overdetermined[0]):
            return False
        return bool(np.abs(check_sensitivities(system, np.array([column]), self.base)).max() > _NO_SENSITIVITY)

    def _free_fouling(self, unit: TwoStreamUnit, system: System) -> System:
        """Free a unit's fouling, and with it what the case asks of the unit, since the plant may not deliver that."""
        problem, free = self.problem, self._fouling(unit)
        if not free:
            return system
        # Noise and cautious correlations can make a clean unit seem better than clean.
        problem.lower[free], problem.upper[free] = -np.inf, np.inf
        margins = problem.columns_of([unit.overdesign, *(side.fouling for side in unit.sides)])
        hold = [column for column in margins if column not in free]
        self.base[hold] = 0.0
        asked = [unit.duty, unit.overall_coefficient, unit.conductance]
        asked += [each for side in unit.sides if not side.changes_phase for each in _thermal(side.outlet)]
        asked += [variable for declared, variable in unit.variables() if _is_performance(declared)]
        clean = unit.clean_coefficient
        if isinstance(unit, Exchanger) and not (clean.fixed or unit.is_tied(clean)):
            hold += problem.columns_of([clean])
            self.notes.append(
                f"{unit.key('clean_coefficient')} is not given. The case's U and fouling make it "
                f"{show(clean.value, kinds.COEFFICIENT)}, and fouling is counted from that."
            )
        ties = self.rows(unit.component("overdesign_tie"), *(side.component("fouling_tie") for side in unit.sides))
        return self._freed(system.changed(drop=ties, hold=hold, free=free), asked)

    def _freed(self, system: System, variables: list[VarData]) -> System:
        fixed = [variable for variable in variables if variable.is_variable_type() and variable.fixed]
        for variable in fixed:
            for column in self.problem.columns_of([variable]):
                self._bound(column, variable)
        return system.changed(free=self.problem.columns_of(fixed))

    def _bound(self, column: int, variable: VarData) -> None:
        low, high = variable.bounds
        self.problem.lower[column] = -np.inf if low is None else low
        self.problem.upper[column] = np.inf if high is None else high

    def _follow_pressures(self, stream: StreamBase, system: System) -> System:
        """A pressure that is read, or a saturation temperature, takes the place of the case's pressures."""
        pressures = [stream.inlet.pressure, stream.outlet.pressure]
        drop = self.problem.columns_of([stream.pressure_drop])
        if any(map(self._pressure_is_read, stream.states())):
            system = self._freed(system, pressures)
            system = system.changed(hold=drop if all(pressure.fixed for pressure in pressures) else ())
        if all(id(pressure) in self._read for pressure in pressures) or id(stream.pressure_drop) in self._read:
            # A fouled unit does not keep to the clean one's pressure drop, so that is no check on the readings.
            system = system.changed(drop=self.rows(stream.component("pressure_drop_equation")), free=drop)
            # Noise can put the outlet's gauge above the inlet's.
            self.problem.lower[drop] = -np.inf
        return system

    def _pressure_is_read(self, end: State) -> bool:
        stream = end.carrier
        is_saturated = stream.changes_phase and end.regime() == "two_phase" and stream.substance.depends_on_pressure
        return id(end.pressure) in self._read or (is_saturated and id(end.temperature) in self._read)

    def _assumed(self, streams: list[StreamBase]) -> Iterator[VarData]:
        """The case's operating values that are not measured, in the order in which to free them."""
        ends = [end for stream in streams for end in (stream.inlet, stream.outlet)]
        variables = [unit.component("duty") for unit in self.problem.assembly.units]
        variables += [each for stream in streams for each in _thermal(stream.outlet)]
        # A quality of 0 or 1 says how a unit works, as with a steam trap. One between is only a design figure.
        variables += [end.quality for end in ends if end.quality.fixed and 0 < end.quality.value < 1]
        owned = (pair for part in self.problem.assembly.parts for pair in part.variables())
        variables += [variable for declared, variable in owned if declared.kind is kinds.VELOCITY]
        fittings = [unit for unit in self.problem.assembly.units if isinstance(unit, Fitting)]
        variables += [each for unit in fittings for declared, each in unit.variables() if declared.name in _SET_FLOWS]
        variables += [end.volume_flow for end in ends] + [end.flow for end in ends]
        variables += [each for stream in streams for each in _thermal(stream.inlet)]
        for variable in {id(each): each for each in variables}.values():
            if variable is not None and variable.is_variable_type() and variable.fixed:
                for column in self.problem.columns_of([variable]):
                    self._bound(column, variable)
                    if id(variable) not in self._read:
                        yield variable

    def _note_gaps(self, streams: list[StreamBase], assumed: list[VarData], open_columns: Indices) -> None:
        """Say what the readings leave open, and what is taken from the case for want of a reading."""
        problem = self.problem
        for unit in self.unsettled:
            if not self._fouling(unit):
                self.notes.append(f"{path_of(unit)}: fouling cannot be told from a conductance. Give its area.")
                continue
            useful = [each for each in familiar(problem, open_columns) if each.parent_block().unit() is unit]
            sizes = [each for each in useful if declared_of(each).safe or declared_of(each).whole]
            states = [each for each in useful if each.local_name in ("temperature", "flow", "duty")]
            remedy = f"Give {listing(sizes)} in the case" if sizes else f"Add a reading of: {listing(states or useful)}"
            self.notes.append(f"{path_of(unit)}: the readings do not settle its fouling. {remedy}.")
        if not self.units:
            raise InputError("\n".join(self.notes[-len(self.unsettled) :]))
        used = set(problem.columns_in(self.system.rows).tolist()) - self.known
        saturated = [each for each in streams if each.changes_phase and each.substance.depends_on_pressure]
        for variable in assumed + [each.inlet.pressure for each in saturated if each.inlet.pressure.fixed]:
            owner = variable.parent_block().unit()
            if used & set(problem.columns_of([variable])) and not any(owner is unit for unit in self.unsettled):
                value = show(variable.value, declared_of(variable).kind)
                self.notes.append(f"{path_of(variable)} is not in the log, and is taken to stay at the case's {value}.")


def _thermal(state: State) -> list[VarData]:
    return [state.temperature, state.enthalpy]


def _is_performance(declared: Quantity) -> bool:
    return declared.name in ("effectiveness", "ntu", "minimum_approach", "lmtd", "heat_flux")
