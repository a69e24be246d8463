"""Starting values that no single unit can find: the flows round branches and loops, and the state at a tear."""

from collections import defaultdict

from htmodels.model.values import evaluate, start
from htmodels.streams.base import StreamBase
from htmodels.streams.circuits import Circuit, units_on
from htmodels.streams.fittings import OutletEnd
from htmodels.streams.states import State

_ROUNDING = 1e-11
# The column of the constant term in a balance.
_ONE = -1


def begin_guess(circuit: Circuit, size: float) -> None:
    """Before the units guess: every pressure, the given states, and the flows that the balances settle."""
    circuit.searches.clear()
    if circuit.is_simple:
        return
    for state in circuit.states:
        start(state.pressure, circuit.pressures[id(state)])
    for state in (state for state in circuit.states if state.is_given):
        state.guess_state()
    if circuit.is_closed and not any(state.temperature.value for state in circuit.states):
        _guess_tear(circuit, size)
    for fitting in circuit.fittings:
        fitting.follow_definitions()
        fitting.guess_given_flow()
    for state in (state for state in circuit.states if state.volume_flow.is_variable_type()):
        start(state.flow, evaluate(state.volume_flow * rough_density(state)))
    _balance(circuit, None)


def finish_guess(circuit: Circuit, size: float) -> None:
    """Once the units have guessed: the flows that the fittings left open."""
    if not circuit.is_simple and any(state.flow.value is None for state in circuit.states):
        _balance(circuit, size)
    for fitting in circuit.fittings:
        fitting.guess_flows()
        fitting.follow_definitions()


def rough_density(state: State) -> float:
    """The density at the state's own temperature, or else at the nearest upstream that has a value."""
    if (density := evaluate(state.density())) is not None:
        return density
    nearest = state if _temperature_of(state) else state.nearest_upstream(_temperature_of)
    temperature = 300.0 if nearest is None else nearest.temperature.value
    return float(state.carrier.properties.of("density", temperature, state.pressure.value))


def _temperature_of(state: State) -> object:
    return state.temperature.value


def _guess_tear(circuit: Circuit, size: float) -> None:
    """Start a loop that has no given state between the temperatures of the streams it exchanges heat with."""
    first, own = circuit.streams[0], {id(stream) for stream in circuit.streams}
    met = [other for unit in units_on(circuit.streams) for other in unit.streams() if id(other) not in own]
    around = [each for each in map(_working_temperature, met) if each] or circuit.nearby
    if around and not first.changes_phase:
        coldest, hottest = circuit.fluid.limits(first.regimes[0], first.inlet.pressure.value)
        between = min(around) + (max(around) - min(around)) / (1 + size**0.5)
        start(first.inlet.temperature, min(max(between, coldest.temperature + 1), hottest.temperature - 1))


def _working_temperature(stream: StreamBase) -> float | None:
    """Where a stream gives or takes most of its heat, which for a superheated vapour is not at its inlet."""
    if stream.changes_phase:
        return float(stream.fit.at(stream.expected_pressure).temperature(0.5))
    stream.unit().follow_definitions()
    temperature: float | None = stream.inlet.temperature.value
    return temperature


def _balance(circuit: Circuit, otherwise: float | None) -> None:
    """Start each flow that the mass balances determine from those with values, and any other at `otherwise`."""
    runs = circuit.groups(lambda inlet: isinstance(inlet, OutletEnd) and inlet.unit().is_junction)
    column_of = {id(stream): column for column, run in enumerate(runs) for stream in run}
    flows = [[end.flow for stream in run for end in (stream.inlet, stream.outlet)] for run in runs]
    balances = _LinearBalances()
    valued = [(flow, column) for column, own in enumerate(flows) for flow in own if flow.value is not None]
    for flow, column in sorted(valued, key=lambda pair: not pair[0].fixed):
        balances.add([(column, 1.0), (_ONE, -flow.value)])
    for fitting in (fitting for fitting in circuit.fittings if fitting.is_junction):
        inlets, outlets = ([column_of[id(end)] for end in ends] for ends in (fitting.entering, fitting.leaving))
        for outlet, share in zip(outlets, fitting.flow_shares(), strict=True):
            if share is not None:
                balances.add([(outlet, 1.0), (inlets[0], -share)])
        balances.add([*((each, -1.0) for each in outlets), *((each, 1.0) for each in inlets)])
    for column, own in enumerate(flows):
        flow = balances.value(column)
        for variable in own:
            start(variable, otherwise if flow is None else max(flow, 0.0))


class _LinearBalances:
    """Sparse Gauss-Jordan elimination. An equation that repeats or contradicts the earlier ones is ignored."""

    def __init__(self) -> None:
        self._solved: dict[int, dict[int, float]] = {}
        """Each eliminated column as a weighted sum of the others."""
        self._users: dict[int, set[int]] = defaultdict(set)

    def value(self, column: int) -> float | None:
        """None if the equations leave it open."""
        terms = self._solved.get(column, {column: 1.0})
        return terms.get(_ONE, 0.0) if terms.keys() <= {_ONE} else None

    def add(self, terms: list[tuple[int, float]]) -> None:
        """State that these columns times their weights add up to zero."""
        row: dict[int, float] = {}
        for column, weight in terms:
            _add_to(row, weight, self._solved.get(column, {column: 1.0}))
        # The column that the fewest others depend on is the cheapest to eliminate.
        if (pivot := min(row.keys() - {_ONE}, key=lambda at: (len(self._users[at]), -at), default=None)) is None:
            return
        self._solved[pivot], divisor = {pivot: 1.0}, -row.pop(pivot)
        for user in {pivot, *self._users.pop(pivot)}:
            _add_to(self._solved[user], self._solved[user].pop(pivot, 0.0) / divisor, row)
            for column in row:
                self._users[column].add(user)


def _add_to(total: dict[int, float], factor: float, terms: dict[int, float]) -> None:
    for column, weight in terms.items():
        total[column] = total.get(column, 0.0) + factor * weight
        if abs(total[column]) <= _ROUNDING * abs(factor * weight):
            del total[column]
