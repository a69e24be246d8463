"""A design that the search found: put on the model, rated again, and written into the Result."""

import math

from pyomo.core import Constraint
from pyomo.core.base.var import VarData

from htmodels.errors import NoSolution
from htmodels.model.paths import path_of
from htmodels.model.values import evaluate
from htmodels.plant.result import DesignOutline, Entry, Result
from htmodels.solver import solve
from htmodels.solver.choice import chosen
from htmodels.studies.design.decisions import Decision, Limit
from htmodels.studies.design.problem import DesignModel, DesignProblem
from htmodels.studies.design.search import Candidate, Search
from htmodels.units import Kind, show

_BINDS = 1e-4


def limit_rows(problem: DesignProblem, model: DesignModel) -> list[tuple[Limit | None, Constraint]]:
    """For each row of limits: the design's limit if it is one, and its constraint."""
    translation = model.equations.translation
    owners = [translation.owners[row] for row in translation.limits]
    return [(problem.limit_of_row.get(id(owner)), owner) for owner in owners]


def apply(problem: DesignProblem, found: Candidate) -> None:
    """Put a design on the model, with its choices and counts exact and its decisions fixed."""
    problem.choose_words(found.node.model.words)
    problem.fix_enumerated(found.node.combination)
    found.node.model.equations.write(found.outcome.point)
    for decision in problem.relaxed:
        decision.variable.set_value(_value(problem, decision, found), skip_validation=True)
    for variable in problem.fixed_for_rating:
        variable.fix()


def rate(problem: DesignProblem, found: Candidate) -> Result:
    """Solve a design as a plain case, and check every limit."""
    apply(problem, found)
    result = solve(problem.model)
    for limit in problem.limits:
        value = evaluate(limit.quantity)
        if value is None or limit.miss(value) > 1e-10:
            raise NoSolution(
                f"design: the best unit found misses {limit} by a hair when it is rated. Ease that a little."
            )
    return result


def describe(problem: DesignProblem, found: Candidate) -> str:
    """A design's decisions in words."""
    return ", ".join(f"{path} = {_shown(cell)}" for path, cell in _cells(problem, found).items())


def annotate(result: Result, search: Search, designs: list[Candidate], goal: str, kind: Kind) -> None:
    """Add the alternatives, the binding limits and what was covered to the result of the first design."""
    problem, values = search.problem, result.values
    objectives = [evaluate(problem.objective) or 0.0, *(objective_of(problem, found) for found in designs[1:])]
    rows = [{goal: (value, kind), **_cells(problem, found)} for value, found in zip(objectives, designs, strict=True)]
    values["design.objective"] = objectives[0]
    for index, row in enumerate(rows[1:]):
        values[f"design.alternatives[{index}].objective"] = objectives[index + 1]
        values |= {
            f"design.alternatives[{index}].{path}": cell[0] for path, cell in row.items() if isinstance(cell, tuple)
        }
    binding = []
    best = designs[0]
    multipliers = (best.node.relaxation or best.outcome).multipliers
    for (limit, owner), multiplier in zip(limit_rows(problem, best.node.model), multipliers, strict=True):
        if multiplier > _BINDS and limit is None:
            binding.append(f"{path_of(owner)} binds.")
        elif multiplier > _BINDS and limit is not None:
            gain = float(multiplier * problem.weighted_scales[0] / limit.scale)
            values[f"design.gains.{limit.path}.{limit.end}"] = gain
            step, share = "by a tenth" if limit.value else "by 0.1", 0.1 * (limit.scale if limit.value else 1)
            binding.append(
                f"{limit}: eased {step}, it gains about {100 * gain * share / abs(objectives[0] or 1):.2g} %."
            )
    combinations = search.buildable * math.prod(len(decision.choices) or 1 for decision in problem.relaxed)
    values |= {"design.combinations": float(combinations), "design.programs": float(search.solved)}
    values["design.complete"] = float(not search.progress.interrupted)
    notes = [_coverage(search, combinations), *problem.notes]
    notes += [
        f"{decision.path} is {word}." for decision, word in zip(problem.words, best.node.model.words, strict=True)
    ]
    if chosen().pyomo is not None:
        notes.append(f"The embedded Ipopt made the search, and {chosen().name} rated the chosen unit.")
    result.warnings += [f"design: {note}" for note in notes]
    limits = {(limit.path, limit.end): limit.value for limit in problem.limits}
    usual = {(limit.path, limit.end) for limit in problem.limits if limit.is_usual}
    figures = [_figures(problem, found) for found in designs]
    result._outline.design = DesignOutline(rows, binding, figures, limits, usual)
    _record_inputs(result, problem, goal)


def _record_inputs(result: Result, problem: DesignProblem, goal: str) -> None:
    """List the objective, ranges and limits as inputs. The decisions are results, although they are now fixed."""
    asked = result._outline.asked
    asked["design.minimize" if problem.sign > 0 else "design.maximize"] = [goal]
    for decision in (decision for decision in problem.shown if decision.high < math.inf):
        kind = decision.declared.kind
        listed: list[Entry] = [piece for choice in decision.choices for piece in (", ", (choice, kind))]
        asked[f"design.vary.{decision.path}"] = listed[1:] or [(decision.low, kind), " to ", (decision.high, kind)]
    asked |= {f"design.vary.{decision.path}": [", ".join(decision.choices)] for decision in problem.words}
    asked |= {f"design.limits.{limit.path}.{limit.end}": [(limit.value, limit.kind)] for limit in problem.limits}
    result._outline.given -= {decision.path for decision in (*problem.enumerated, *problem.relaxed)}


def areas_and_drops(problem: DesignProblem) -> dict[str, float]:
    """As they stand on the model."""
    return {path_of(each): each.value for each in _drawn(problem) if each.value is not None}


def _figures(problem: DesignProblem, found: Candidate) -> dict[str, float]:
    if found.rating:
        return found.rating.figures
    columns_of = found.node.model.equations.columns_of
    return {path_of(each): float(found.outcome.point[at]) for each in _drawn(problem) for at in columns_of([each])}


def _drawn(problem: DesignProblem) -> list[VarData]:
    areas = (unit.component("area") for unit in problem.units)
    drops = (stream.component("pressure_drop") for unit in problem.units for stream in unit.streams())
    return [each for each in (*areas, *drops) if each is not None and each.is_variable_type()]


def _coverage(search: Search, combinations: int) -> str:
    if search.progress.interrupted:
        return "The search was interrupted. This is the best unit found until then, and a better one may exist."
    covered = (
        f"All {combinations} combinations of choices were solved or ruled out by a bound. " if combinations > 1 else ""
    )
    failed = f" No solution at all was found for {search.failed} of them, or groups of them." if search.failed else ""
    return f"{covered}Over ranges and counts, optima and bounds are local ones.{failed}"


def objective_of(problem: DesignProblem, found: Candidate) -> float:
    if found.rating:
        return found.rating.objective
    translation = found.node.model.equations.translation
    return problem.sign * float(translation.residuals(found.outcome.point)[translation.objectives[0]])


def decided(problem: DesignProblem, found: Candidate) -> list[float]:
    """The values that a rating of a design is given."""
    fixed = set(map(id, problem.fixed_for_rating))
    return [_value(problem, each, found) for each in problem.relaxed if id(each.variable) in fixed]


def _value(problem: DesignProblem, decision: Decision, found: Candidate) -> float:
    if decision.is_enumerated:
        return found.node.combination[[own.path for own in problem.enumerated].index(decision.path)]
    columns = found.node.model.equations.columns_of([decision.variable])
    value = float(found.outcome.point[columns[0]]) if columns else decision.low
    if decision.choices:
        return min(decision.choices, key=lambda choice: abs(choice - value))
    return float(round(value)) if decision.declared.whole else value


def _cells(problem: DesignProblem, found: Candidate) -> dict[str, Entry]:
    words = {decision.path: word for decision, word in zip(problem.words, found.node.model.words, strict=True)}
    numbers = {each.path: (float(_value(problem, each, found)), each.declared.kind) for each in problem.shown}
    return {**numbers, **words}


def _shown(cell: Entry) -> str:
    return cell if isinstance(cell, str) else show(*cell)
