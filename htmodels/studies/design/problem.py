"""A model set up for design: the decisions are unfixed, and the objective and the limits are added."""

import dataclasses
import itertools
import math
from dataclasses import dataclass

import numpy as np
from pyomo.core import Block, Constraint, Objective, maximize, minimize
from pyomo.core.base.block import BlockData
from pyomo.core.base.var import VarData

from htmodels.algebra import Scalar
from htmodels.errors import InputError, NoSolution
from htmodels.model.declarations import Quantity
from htmodels.model.part import Part
from htmodels.model.paths import path_of
from htmodels.model.unit import Unit
from htmodels.plant.assembly import assemble, units_of
from htmodels.solver.counts import series_of
from htmodels.solver.elastic import Elastic
from htmodels.solver.problem import Problem, System
from htmodels.solver.stages import solve_in_stages
from htmodels.solver.starting import starting_points
from htmodels.solver.structure import check_structure
from htmodels.solver.translation import Array
from htmodels.studies.design.decisions import Decision, Limit, WordDecision, read_decisions, read_limits

_MOST_ENUMERATED = 5000
# Limits are tightened by this fraction, so that one that binds is still met when the answer is rated again.
SAFETY = 2e-7


@dataclass
class DesignModel:
    """The continuous problem for one choice of words."""

    words: tuple[str, ...]
    equations: Problem
    elastic: Elastic
    rating: System
    """The square system that rates a given set of decisions."""
    start: Array


class DesignProblem:
    """The decisions, limits and objective of a design, and the Pyomo model that they are applied to."""

    def __init__(self, model: BlockData, objective: Scalar, sign: int, vary: object, limits: object) -> None:
        self.model, self.objective, self.sign = model, objective, sign
        self.notes: list[str] = []
        self.limits = read_limits(model, limits)
        self.units = units_of(model)
        self.keep_one_cell(True)
        self.failure: NoSolution | None = None
        """The first from rating a design with cells."""
        decisions = read_decisions(model, vary)
        for variable in (decision.variable for decision in decisions if isinstance(decision, Decision)):
            if isinstance(part := variable.parent_block(), Part):
                part.unit().leave_open(variable)
        self_designing = self._complete_from_catalogues(decisions)
        self.words = [decision for decision in decisions if isinstance(decision, WordDecision)]
        numbers = [decision for decision in decisions if isinstance(decision, Decision)]
        self.enumerated = [decision for decision in numbers if decision.is_enumerated]
        self.relaxed = [decision for decision in numbers if not decision.is_enumerated]
        choices = [word.choices for word in self.words] + [number.choices for number in self.enumerated]
        if math.prod(map(len, choices)) > _MOST_ENUMERATED:
            raise InputError(f"design.vary has over {_MOST_ENUMERATED} combinations of words and counts. Give fewer.")
        self.combinations: list[tuple[object, ...]] = list(itertools.product(*choices))
        self.only: set[tuple[object, ...]] | None = None
        """Those of the combinations that are to be searched, if not all."""
        self.first_words = tuple(getattr(decision.part, decision.name) for decision in self.words)
        # A word that is only varied, such as a material, must have a value before the equations can be counted.
        self.choose_words(tuple(word or one.choices[0] for word, one in zip(self.first_words, self.words, strict=True)))
        self._free(numbers)
        sized = [extra for extra in self.relaxed if extra.high == math.inf and not extra.declared.rounds_down]
        self.shown = numbers + sized
        if not self.shown and not self.words:
            raise InputError("design.vary is missing, and no block is left open. Give the paths that may change.")
        self._find_rating_inputs()
        self._hold_margins()
        self.guess(0.5)
        for unit in self_designing:
            self._add_limits(unit, unit.usual_limits(), "Limits of good practice")
            self.notes += [f"{path_of(unit)}: {advice}" for advice in unit.advice()]
        for unit in self.units:
            self._add_limits(unit, unit.safe_limits(), "Limits of safety")
        self.weighted_scales: list[float] = []
        self.limit_of_row: dict[int, Limit] = {}
        """The limit behind the id of each constraint that the design added."""

    def keep_one_cell(self, keeps: bool) -> None:
        for unit in self.units:
            unit.keeps_one_cell = keeps

    def has_cells(self) -> bool:
        """Whether a rating may cut any unit into cells."""
        self.keep_one_cell(False)
        found = any(unit.may_have_cells() for unit in self.units)
        self.keep_one_cell(True)
        return found

    def attach(self) -> None:
        """Put the objective and the limits on the model."""
        self.model._design = block = Block()
        block.objective = Objective(expr=self.objective, sense=minimize if self.sign > 0 else maximize)
        misses = [limit.miss(limit.quantity) for limit in self.limits]
        block.limits = Constraint(range(len(misses)), rule=lambda _, index: misses[index] <= -SAFETY)
        self.limit_of_row = {id(block.limits[index]): limit for index, limit in enumerate(self.limits)}

    def detach(self) -> None:
        if self.model.component("_design") is not None:
            self.model.del_component("_design")

    def choose_words(self, words: tuple[str, ...]) -> None:
        for decision, word in zip(self.words, words, strict=True):
            decision.part.unit().choose(decision.part, decision.name, word)

    def valid_combinations(self) -> list[tuple[float, ...]]:
        """The enumerated choices that can be built with the present words."""
        valid, parts = [], [part for unit in self.units for part in unit.parts()]
        for combination in itertools.product(*(decision.choices for decision in self.enumerated)):
            self.fix_enumerated(combination)
            try:
                for part in parts:
                    part.validate()
            except InputError:
                continue
            valid.append(combination)
        return valid

    def fix_enumerated(self, combination: tuple[float, ...]) -> None:
        for decision, value in zip(self.enumerated, combination, strict=True):
            decision.variable.fix(value)

    def design_model(self, words: tuple[str, ...]) -> DesignModel:
        """Translate the model as it now stands, and rate one unit from the middle of the ranges to start from."""
        equations = Problem(self.model, assemble(self.model))
        for decision in self.relaxed:
            for column in equations.columns_of([decision.variable]):
                equations.lower[column] = max(equations.lower[column], decision.low)
                equations.upper[column] = min(equations.upper[column], decision.high)
        # A count of as many as fit is left free, since at its starting value it might not fit.
        fillers = {id(decision.variable) for decision in self.relaxed if decision.declared.rounds_down}
        adjustable = [decision.variable for decision in self.relaxed if decision.declared.rounding_range]
        decided = [variable for variable in self.fixed_for_rating if not (adjustable and id(variable) in fillers)]
        rating = equations.system.changed(hold=equations.columns_of([*decided, *adjustable]))
        if rating.surplus or rating.freedom:
            rating = equations.system.changed(hold=equations.columns_of(self.fixed_for_rating))
        start = next(starting_points(equations))
        solve_in_stages(rating, start, bounded=False)
        translation = equations.translation
        # These rows keep their order from one choice of words to the next, and must keep their scales to be compared.
        weighted = np.concatenate([translation.objectives, translation.limits])
        scales = equations.row_scales(start, translation.derivatives(start))
        if not self.weighted_scales:
            own = self.limit_of_row
            self.weighted_scales = [1.0 if id(translation.owners[row]) in own else scales[row] for row in weighted]
        scales[weighted] = self.weighted_scales
        return DesignModel(words, equations, Elastic(equations.system, scales), rating, start)

    def series(self) -> dict[str, tuple[int, int]]:
        """The offset and the step of each count, by its path, with the present words and enumerated choices."""
        counts = {decision.path: decision.variable for decision in self.relaxed if decision.declared.whole}
        return {path: series_of(count, count.parent_block().multiple(count)) for path, count in counts.items()}

    def refit_for(self, model: DesignModel, combination: tuple[float, ...], point: Array) -> bool:
        """Fit the fluids and choose the zones anew, if a design lies outside those. Returns whether it does."""
        self.choose_words(model.words)
        self.fix_enumerated(combination)
        model.equations.write(point)
        if model.equations.assembly.revise() is None:
            return False
        if any(decision.variable.value is None for decision in self.relaxed):
            self.guess(0.5)
        return True

    def _complete_from_catalogues(self, decisions: list[Decision | WordDecision]) -> list[Unit]:
        """Let each unit whose construction is left open fill it in. Returns those that did."""
        designing = []
        for unit in self.units:
            prefix = f"{path_of(unit)}."
            choices, notes = unit.catalogue({decision.path.removeprefix(prefix) for decision in decisions})
            if choices:
                decisions += read_decisions(self.model, {prefix + key: entry for key, entry in choices.items()})
                self.notes.append(f"Defaults for {path_of(unit)}: {'; '.join(notes)}.")
                designing.append(unit)
        return designing

    def _add_limits(self, unit: Unit, limits: dict[str, object], heading: str) -> None:
        usual = read_limits(self.model, {unit.key(key): entry for key, entry in limits.items()})
        taken = {limit.path for limit in self.limits}
        if added := [limit for limit in usual if limit.path not in taken]:
            self.limits += [dataclasses.replace(limit, is_usual=True) for limit in added]
            self.notes.append(f"{heading}: {'; '.join(map(str, added))}.")

    def _free(self, decisions: list[Decision]) -> None:
        """Free what varies, with the defaults that it displaces and the counts that follow from it."""
        for decision in decisions:
            decision.variable.unfix()
        self.fix_enumerated(tuple(decision.choices[min(1, len(decision.choices) - 1)] for decision in self.enumerated))
        varied = {id(decision.variable) for decision in decisions}
        for part in (part for unit in self.units for part in unit.parts()):
            part.link()
            own = list(part.variables())
            counts = [pair for pair in own if pair[0].whole and not pair[1].fixed and id(pair[1]) not in varied]
            for _, count in counts:
                self.relaxed.append(Decision(path_of(count), count, 1, math.inf))
            for pair in ((variable, part.component(each.stands_for)) for each, variable in own if each.stands_for):
                for variable, other in (pair, pair[::-1]):
                    if id(other) in varied and id(variable) not in varied:
                        variable.unfix()
            for declared, variable in own:
                if not part.is_defaulted(declared.name):
                    continue
                if declared.yields_to and id(part.component(declared.yields_to)) in varied:
                    self._release(declared, variable)
                elif declared.rounding_range and counts:
                    variable.unfix()
                    self.relaxed.append(Decision(path_of(variable), variable, *declared.rounding_range))

    def _release(self, declared: Quantity, variable: VarData) -> None:
        """Turn a given value into a limit on its safe side, unless the user has limited it."""
        end, path = "min" if declared.safe > 0 else "max", path_of(variable)
        if declared.safe and not any(limit.path == path and limit.end == end for limit in self.limits):
            self.limits.append(Limit(path, variable, end, variable.value))
        variable.unfix()

    def _find_rating_inputs(self) -> None:
        """Find the decisions to fix for a rating, and free the margins that would then be overspecified."""
        equations = Problem(self.model, assemble(self.model))
        chosen = [decision for decision in self.relaxed if not decision.declared.rounding_range]
        all_held = equations.system.changed(hold=equations.columns_of(decision.variable for decision in chosen))
        for column in equations.columns_in(all_held.decomposition.overdetermined[0]):
            declared, variable = equations.quantities[column], equations.leaves[column]
            if declared and declared.is_margin and variable.fixed:
                self._release(declared, variable)
        equations = Problem(self.model, equations.assembly)
        self._flag_determined(equations, [decision for decision in chosen if decision.high < math.inf])
        system, self.fixed_for_rating = equations.system, []
        for decision in sorted(chosen, key=lambda decision: not (decision.choices or decision.declared.whole)):
            columns = equations.columns_of([decision.variable])
            if set(columns) <= set(system.decomposition.underdetermined[1].tolist()):
                system = system.changed(hold=columns)
                self.fixed_for_rating.append(decision.variable)
        for variable in self.fixed_for_rating:
            variable.fixed = True
        try:
            check_structure(Problem(self.model, equations.assembly))
        except InputError as error:
            raise InputError(f"{error}\nIn a design, a missing value may also go under [design.vary].") from None
        finally:
            for variable in self.fixed_for_rating:
                variable.fixed = False

    def _flag_determined(self, equations: Problem, decisions: list[Decision]) -> None:
        """Warn of a decision that the given values already determine, or refuse it if it has a list of choices."""
        listed = equations.columns_of(decision.variable for decision in self.enumerated)
        undecided = set(equations.system.changed(free=listed).decomposition.underdetermined[1].tolist())
        for decision in decisions:
            if not undecided.isdisjoint(columns := equations.columns_of([decision.variable])) or not columns:
                continue
            cause = f"{decision.path} is not free to vary, because given values settle it."
            if decision.choices and not self.words:
                raise InputError(f"design.vary: {cause} Leave out what says the same, or what it is to achieve.")
            self.notes.append(f"{cause} Its range is only a limit. To vary it, leave one of those values out.")

    def _hold_margins(self) -> None:
        """Keep free margins at 0 or more, so that a unit does its duty and its tubes fit in its shell."""
        equations = Problem(self.model, assemble(self.model))
        free = set(equations.system.decomposition.underdetermined[1].tolist())
        for column in equations.system.columns.tolist():
            declared, variable = equations.quantities[column], equations.leaves[column]
            if not (declared and declared.safe > 0 and declared.default == 0 and column in free):
                continue
            limited = any(limit.quantity is variable and limit.end == "min" for limit in self.limits)
            if not limited and not any(decision.variable is variable for decision in self.shown):
                self.limits.append(Limit(path_of(variable), variable, "min", 0.0))
                self.notes.append(f"{path_of(variable)} is held to at least 0, since it has no lower limit.")

    def guess(self, place: float) -> None:
        """Start from a place in each range, 0.5 for its middle. Units guess their own counts better than that."""
        for unit in self.units:
            unit.forget_values()
        for decision in (decision for decision in self.relaxed if not decision.declared.whole):
            low, high = decision.low, decision.high
            middle = low ** (1 - place) * high**place if low > 0 else low + place * (high - low)
            decision.variable.set_value(middle, skip_validation=True)
        self.assembly = assemble(self.model)
        for unit in self.assembly.units:
            unit.guess(1.0)
