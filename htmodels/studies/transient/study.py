"""A model followed in time, from the initial temperatures of the nodes that store heat."""

from collections.abc import Mapping, Sequence

import numpy as np
from pyomo.core.base.block import BlockData

from htmodels.algebra import Scalar
from htmodels.entries import flattened
from htmodels.errors import InputError, NoSolution
from htmodels.model.declarations import POSITIVE, Limits, Quantity
from htmodels.model.media import States, joined
from htmodels.model.paths import path_of
from htmodels.model.values import evaluate
from htmodels.networks.nodes import Node
from htmodels.plant.assembly import Assembly, assemble, units_of
from htmodels.plant.provenance import Provenance
from htmodels.plant.result import Result
from htmodels.solver.problem import Problem
from htmodels.solver.snapshot import Snapshot
from htmodels.solver.solve import converge, judge, read_off, require_model
from htmodels.solver.translation import Array
from htmodels.studies.quantities import declared_of, quantity_at, read_report, without_figures
from htmodels.studies.sizes import check_table
from htmodels.studies.transient.history import History, Stop
from htmodels.units import kinds, show, to_si

_DURATION = Quantity(kinds.SHORT_TIME, "How long to follow the model", POSITIVE)
_POINTS = Quantity(kinds.NUMBER, "Rows of the table", Limits(2, 100_000, strict=False), whole=True)
_USUAL_POINTS = 101
_MOST_FITS = 8


def transient(
    model: BlockData,
    *,
    duration: float | str | None = None,
    stop: Mapping[str, object] | None = None,
    points: int = _USUAL_POINTS,
    report: Sequence[str] | None = None,
) -> Result:
    """Follow a model in time. The Result's `values` are the final state, and its `table` is the history.

    Args:
        model: a Flowsheet or another Pyomo model, with nodes that have a heat capacity and an initial temperature.
        duration: how long, at most.
        stop: for each path, a value. The run ends when the first of them is reached.
        points: rows of the table, evenly spaced from the start to the end.
        report: the paths in the table. Left out, the temperatures of nodes and every heat flow.

    Raises:
        InputError: the study is wrongly posed.
        NoSolution: the model has no solution at some time.

    The model is left with the final values, posed as it was. After either error its values are as they were too.
    """
    require_model(model, "transient")
    length, count, stores, stops, columns = read_transient(model, duration, stop, points, report)
    before, rates = Snapshot(model), [(node.heating_rate.fixed, node.heating_rate.value) for node in stores]
    try:
        result = _integrate(model, stores, length, count, stops, columns)
    except BaseException:
        before.restore()
        raise
    for node, (fixed, rate) in zip(stores, rates, strict=True):
        node.temperature.unfix()
        if fixed:
            node.heating_rate.fix(rate)
    return result


def read_transient(
    model: BlockData,
    duration: object = None,
    stop: object = None,
    points: object = _USUAL_POINTS,
    report: object = None,
) -> tuple[float, int, list[Node], list[Stop], dict[str, Scalar]]:
    """Read the study's keys: its length, its rows, the nodes that store heat, its stops and its columns."""
    if duration is None:
        raise InputError(
            'transient.duration is missing. Give it, such as "10 min"; with a stop, it is the longest wait.'
        )
    length, count = _DURATION.read(duration, "transient.duration"), int(_POINTS.read(points, "transient.points"))
    stores, stops, columns = _stores(model), _stops(model, stop), _columns(model, report)
    check_table("transient", count, len(columns))
    return length, count, stores, stops, columns


def at_the_start(model: BlockData, stores: list[Node]) -> Assembly:
    """Pose the model for its first instant."""
    for node in stores:
        node.temperature.fix(node.initial_temperature.value)
        node.heating_rate.unfix()
    return assemble(model)


def _integrate(
    model: BlockData, stores: list[Node], length: float, count: int, stops: list[Stop], columns: dict[str, Scalar]
) -> Result:
    import pandas

    assembly = at_the_start(model, stores)
    for _ in range(_MOST_FITS):
        problem = converge(model, assembly)
        refuse_open_choices(problem)
        history = History(problem, [(node.temperature, node.heating_rate) for node in stores])
        end, reached = history.until(stops, length, count)
        times = np.linspace(0, end, count).tolist()
        points = history.at(times)
        refitted = _refit_fluids(history, assembly, points)
        history.write(points[0])
        if not refitted:
            break
        assembly.write()
    else:
        raise NoSolution("transient: the fluids' properties do not settle over this history. Try a shorter duration.")
    rows, on_the_way = [], Provenance()
    warnings: dict[str, str] = {}
    for time, point in zip(times, points, strict=True):
        history.write(point)
        try:
            remarks = judge(assembly)
        except NoSolution as error:
            raise NoSolution(f"After {_shown(time)}: {error}") from None
        on_the_way.add_methods(assembly)
        for remark in remarks:
            warnings.setdefault(without_figures(remark), f"{remark} (First after {_shown(time)}.)")
        rows.append([time, *(evaluate(quantity) for quantity in columns.values())])
    if stops and not reached:
        warnings[""] = f"transient: the stop is not reached within the duration of {_shown(length)}."
    result = read_off(problem, list(warnings.values()), [node.temperature for node in stores])
    result.values["transient.time"] = end
    result._outline.quantities["time"] = _DURATION
    result._outline.provenance.methods = on_the_way.methods
    result._outline.asked["transient.duration"] = [(length, _DURATION.kind)]
    for stop in stops:
        result._outline.asked[f"transient.stop.{stop.path}"] = [(stop.value, result._outline.kind_of(stop.path))]
    result.table = pandas.DataFrame(rows, columns=["time", *columns], dtype=float)
    return result


def _refit_fluids(history: History, assembly: Assembly, points: list[Array]) -> bool:
    """Fit each fluid anew whose states leave its fit at any time. Returns whether one was."""
    media = [medium for medium in assembly.media if medium.fluid.depends_on_pressure or medium.fluid.changes_phase]
    seen: list[list[States]] = [[] for _ in media]
    for point in points if media else ():
        history.write(point)
        for medium, states in zip(media, seen, strict=True):
            states.append(medium.solved_states())
    refitted = False
    for medium, states in zip(media, seen, strict=True):
        if len({each.phase for each in states}) > 1:
            raise NoSolution(
                f"{medium.place}: {medium.fluid.name} would boil or condense during the run. Add a stop before that."
            )
        refitted |= medium.cover(joined(states))
    return refitted


def _stores(model: BlockData) -> list[Node]:
    stores = [unit for unit in units_of(model) if isinstance(unit, Node) and unit.stores_heat]
    if not stores:
        raise InputError("transient: no node stores heat. Give one a mass, a specific_heat and an initial_temperature.")
    for node in stores:
        node.link()
        if not node.was_given("initial_temperature") or node.initial_temperature.value is None:
            raise InputError(f"{node.key('initial_temperature')} is missing. A node that stores heat needs it.")
        if node.temperature.fixed:
            raise InputError(f"{node.key('temperature')} is given, so it cannot change. Keep only initial_temperature.")
    return stores


def _stops(model: BlockData, stop: object) -> list[Stop]:
    if not isinstance(stop, Mapping | None):
        raise InputError(
            'transient.stop must be a table of paths and values, such as { "rod.temperature" = "50 degC" }.'
        )
    stops = []
    for path, given in flattened(stop or {}).items():
        quantity = quantity_at(model, path, "transient.stop")
        stops.append(Stop(path, quantity, to_si(given, declared_of(quantity).kind, f'transient.stop."{path}"')))
    return stops


def _columns(model: BlockData, report: object) -> dict[str, Scalar]:
    if report is None:
        units = units_of(model)
        usual = [unit.temperature for unit in units if isinstance(unit, Node)]
        usual += [part.component(name) for unit in units for part in unit.parts() for name in ("heat_flow", "duty")]
        return {path_of(quantity): quantity for quantity in usual if quantity is not None}
    return read_report(model, report, "transient.report")


def refuse_open_choices(problem: Problem) -> None:
    if len(problem.translation.objectives):
        raise InputError("transient: the model has an objective. Deactivate it, and fix what it decides.")
    for column in problem.system.columns:
        if (declared := problem.quantities[column]) and declared.whole and not declared.rounds_down:
            raise InputError(f"{path_of(problem.leaves[column])} is a count, which cannot change with time. Give it.")


def _shown(time: float) -> str:
    return show(time, kinds.SHORT_TIME)
