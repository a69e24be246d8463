"""A stream of these blocks inside an IDAES flowsheet. IDAES comes with the objects passed in, and is not imported."""

import math
from collections.abc import Iterator, Mapping

from pyomo.core import Block, ConstraintList, Set, Var
from pyomo.core.base.block import BlockData
from pyomo.core.base.units_container import units
from pyomo.core.expr.numvalue import NumericValue

from htmodels.algebra import Scalar
from htmodels.errors import InputError, NoSolution
from htmodels.model.paths import path_of
from htmodels.model.unit import Unit
from htmodels.model.values import evaluate
from htmodels.streams.states import State
from htmodels.streams.stream import Stream
from htmodels.units import kinds, show

__all__ = ["Adapter"]

# Shares of the duty by which the two property models may differ.
_WORTH_A_WARNING, _TOO_MUCH = 0.01, 0.1
_NEGLIGIBLE_ENTHALPY = 50.0
_NEGLIGIBLE_VAPOUR = 0.005
_WORTH_A_WARNING_KELVIN = 0.5


class Adapter(Unit):
    """Gives a stream the IDAES ports `inlet` and `outlet`, with the state variables of a property package.

    The stream takes its mass flow, pressure and temperature from `inlet`. `outlet` has the same components, the
    stream's outlet pressure, and the inlet's enthalpy flow plus the heat that the stream has gained. So energy is
    conserved whatever the package's zero of enthalpy.

    Args:
        stream: such as `cooler.hot`, with nothing given at its inlet. For several times, a dict of a stream for each.
        property_package: an IDAES parameter block for the same fluid.
        property_package_args: for its state blocks.
        saturated: whether the inlet is wet or saturated, so that its vapour fraction is taken for its temperature.
    """

    def __init__(
        self,
        stream: Stream | Mapping[float, Stream],
        *,
        property_package: BlockData,
        property_package_args: Mapping[str, object] | None = None,
        saturated: bool = False,
    ) -> None:
        super().__init__(stream=stream, package=property_package, options=property_package_args, saturated=saturated)

    def declare(self, inputs: object) -> None:
        assert isinstance(inputs, Mapping)
        package, time = inputs["package"], self._time()
        if not hasattr(package, "build_state_block"):
            raise InputError(f"{self.key('property_package')} must be an IDAES parameter block of this model.")
        self._streams = self._streams_by_time(inputs["stream"], list(time))
        self._taken = ("flow", "pressure", "quality" if inputs["saturated"] else "temperature")
        self._is_started = False
        _bound_hyperbolic_functions()
        options = {"has_phase_equilibrium": len(package.phase_list) > 1, **(inputs["options"] or {})}
        for port, name in (("inlet", "properties_in"), ("outlet", "properties_out")):
            self.add_component(name, package.build_state_block(time, defined_state=port == "inlet", **options))
            built, references = self.component(name).build_port(f"The IDAES {port}")
            self.add_component(port, built)
            for reference, member in references:
                self.add_component(f"_{member}_{port}_ref", reference)
        self.balances = Block(concrete=True)
        self.balances.rows = ConstraintList()
        taken = {moment: self._conditions(self.properties_in[moment]) for moment in time}
        for moment, stream in self._streams.items():
            self._balance(stream, self.properties_in[moment], self.properties_out[moment])
        for moment, stream in self._streams.items():
            stream.inlet.release("pressure")
            for name in self._taken:
                stream.inlet._given.add(name)
                stream.inlet.tie(stream.inlet.component(name), taken[moment][name])

    def is_linked(self) -> bool:
        return False

    def link(self) -> None:
        """Start from what feeds the inlet, since that decides the phase and the range that the fluid is fitted for."""
        if self._is_started:
            return
        for source, port in [*((arc.source, self.inlet) for arc in self.inlet.sources()), (self.inlet, self.outlet)]:
            for name, member in port.vars.items():
                for index, variable in member.items():
                    if variable.ctype is Var and not variable.fixed:
                        variable.set_value(evaluate(source.vars[name][index]), skip_validation=True)
        for moment, stream in self._streams.items():
            for name, expression in self._conditions(self.properties_in[moment]).items():
                stream.inlet.component(name).set_value(evaluate(expression), skip_validation=True)
        self._is_started = True

    def check(self) -> Iterator[str]:
        for moment, stream in self._streams.items():
            ends = ((stream.inlet, self.properties_in[moment]), (stream.outlet, self.properties_out[moment]))
            entering, leaving = (self._enthalpy_at(ours, theirs) for ours, theirs in ends)
            ours = stream.outlet.enthalpy.value - stream.inlet.enthalpy.value
            share = max(abs(leaving - entering - ours) - _NEGLIGIBLE_ENTHALPY, 0) / max(abs(ours), _NEGLIGIBLE_ENTHALPY)
            temperatures = [(state.temperature.value, evaluate(_temperature(theirs)) or 0.0) for state, theirs in ends]
            here, there = (show(each, kinds.TEMPERATURE) for each in temperatures[1])
            finding = (
                f"The property package and {stream.substance.name} differ by {100 * share:.1f} % on the duty of "
                f"{path_of(stream)}, which leaves at {here} but in IDAES at {there}."
            )
            if share > _TOO_MUCH:
                raise NoSolution(f"{path_of(self)}: {finding} Give {stream.key('fluid')} the package's properties.")
            if share > _WORTH_A_WARNING:
                yield finding
            elif stream.changes_phase and (gap := max(abs(a - b) for a, b in temperatures)) > _WORTH_A_WARNING_KELVIN:
                yield (
                    f"The property package and {stream.substance.name} differ by {gap:.1f} K at an end of "
                    f"{path_of(stream)}."
                )

    def describe(self) -> str:
        return "adapter to IDAES"

    def _time(self) -> Set:
        block = self
        while (block := block.parent_block()) is not None:
            if getattr(block, "is_flowsheet", bool)():
                return block.time
        raise InputError(f"{path_of(self)} must be inside an IDAES FlowsheetBlock.")

    def _streams_by_time(self, given: Stream | Mapping[float, Stream], times: list[float]) -> dict[float, Stream]:
        streams = dict(given) if isinstance(given, Mapping) else {times[0]: given}
        if set(streams) != set(times) or len({id(stream) for stream in streams.values()}) < len(times):
            raise InputError(
                f"{self.key('stream')}: the blocks are steady, so each of the times {times} needs its own. "
                "Give a dict of a stream for each time."
            )
        for stream in streams.values():
            if not isinstance(stream, Stream):
                raise InputError(f"{self.key('stream')} must be a stream of a block, such as cooler.hot or a Heater.")
            inlet = stream.inlet
            has_values = any(each.fixed and not inlet.is_defaulted(key.name) for key, each in inlet.variables())
            if has_values or inlet._ties or inlet.port.sources() or not inlet.is_linked():
                raise InputError(f"{path_of(inlet)} is given already, and IDAES is to give it. Leave it out.")
        return streams

    def _conditions(self, theirs: BlockData) -> dict[str, Scalar]:
        """What the stream takes from an IDAES state, in SI."""
        readers = {
            "flow": self._mass_flow,
            "pressure": _pressure,
            "temperature": _temperature,
            "quality": self._vapour_share,
        }
        return {name: readers[name](theirs) for name in self._taken}

    def _balance(self, stream: Stream, entering: BlockData, leaving: BlockData) -> None:
        rows, pairs = self.balances.rows, list(entering.phase_component_set)
        for component in entering.component_list:
            before, after = (
                sum(state.get_material_flow_terms(*pair) for pair in pairs if pair[1] == component)
                for state in (entering, leaving)
            )
            rows.add(after == before)
        before, after = (
            sum(_in(state.get_enthalpy_flow_terms(phase), units.W) for phase in state.phase_list)
            for state in (entering, leaving)
        )
        rows.add(after == before - stream.inlet.flow * stream.enthalpy_drop)
        rows.add(_pressure(leaving) == stream.outlet.pressure)

    def _mass_flow(self, theirs: BlockData, phases: list[str] | None = None) -> Scalar:
        flows = []
        for phase, component in theirs.phase_component_set:
            if phases is None or phase in phases:
                flow = theirs.get_material_flow_terms(phase, component)
                is_molar = theirs.get_material_flow_basis().name == "molar"
                flows.append(_in(flow * self._molar_mass(theirs, component) if is_molar else flow, units.kg / units.s))
        return sum(flows)

    def _molar_mass(self, theirs: BlockData, component: str) -> Scalar:
        package = theirs.params
        if hasattr(member := package.get_component(component), "mw"):
            return member.mw
        if hasattr(package, "mw_comp"):
            return package.mw_comp[component]
        if len(package.component_list) == 1 and hasattr(package, "mw"):
            return package.mw
        raise InputError(
            f"{self.key('property_package')} has no molar mass for {component}, so it gives no mass flow. "
            "Add mw to the component, or mw_comp to the package."
        )

    def _vapour_share(self, theirs: BlockData) -> Scalar:
        vapours = [phase for phase in theirs.phase_list if theirs.params.get_phase(phase).is_vapor_phase()]
        return self._mass_flow(theirs, vapours) / self._mass_flow(theirs)

    def _enthalpy_at(self, ours: State, theirs: BlockData) -> float:
        """The enthalpy that the stream's own fluid has in an IDAES state. Refuses a state in another phase."""
        stream, pressure = ours.parent_block(), ours.pressure.value
        temperature, vapour = evaluate(_temperature(theirs)), evaluate(self._vapour_share(theirs))
        has_quality = vapour is not None and not any(each is ours.quality for each in ours.undefined())
        if vapour is not None and has_quality and abs(vapour - ours.quality.value) > _TOO_MUCH:
            raise NoSolution(
                f"{path_of(self)}: {path_of(ours)} is {100 * ours.quality.value:.0f} % vapour, but in IDAES "
                f"{100 * vapour:.0f} %. Give {stream.key('fluid')} the package's properties"
                + (", or set saturated=True if the inlet is wet." if ours is stream.inlet else ".")
            )
        if not stream.changes_phase:
            return float(stream.properties.enthalpy(temperature, pressure))
        saturated = stream.fit.at(pressure)
        if vapour is not None and (ours.has_given_quality or _NEGLIGIBLE_VAPOUR < vapour < 1 - _NEGLIGIBLE_VAPOUR):
            return float(saturated.wet_enthalpy(vapour))
        is_gas = ours.quality.value > 0.5
        return float((stream.fit.gas if is_gas else stream.fit.liquid).enthalpy(temperature, pressure))


def _bound_hyperbolic_functions() -> None:
    """IDAES's report looks for evaluation errors with Pyomo's interval arithmetic, which fails on these three."""
    from pyomo.contrib.fbbt import expression_bounds_walker

    def atanh(end: float) -> float:
        return math.atanh(end) if abs(end) < 1 else math.copysign(math.inf, end)

    known = getattr(expression_bounds_walker, "_unary_function_dispatcher", {})
    for name, rising in {"tanh": math.tanh, "asinh": math.asinh, "atanh": atanh}.items():
        known.setdefault(name, lambda _visitor, _node, ends, rising=rising: tuple(map(rising, ends)))


def _in(expression: Scalar, unit: NumericValue) -> Scalar:
    """The bare number of an IDAES quantity in a unit, since the blocks carry no Pyomo units."""
    return units.convert(expression, unit) / unit


def _temperature(theirs: BlockData) -> Scalar:
    return _in(theirs.temperature, units.K)


def _pressure(theirs: BlockData) -> Scalar:
    return _in(theirs.pressure, units.Pa)
