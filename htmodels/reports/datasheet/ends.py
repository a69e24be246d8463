"""What the fluid is like at each end of each side."""

from dataclasses import dataclass, field

from htmodels.exchange.film import BULK_PROPERTIES
from htmodels.fluids.two_phase import TwoPhase
from htmodels.plant.result import Result, StreamOutline
from htmodels.reports.datasheet.form import Item
from htmodels.units import ATMOSPHERE

_QUALITIES = {"liquid": 0.0, "gas": 1.0}
_TRACE = 1e-7


@dataclass
class End:
    temperature: float
    phases: dict[str, dict[str, float]]
    """The known properties of each phase that is there: `liquid`, `gas`, `supercritical`, or "" if it is not known."""
    flows: dict[str, float] | None = None
    """Of `liquid` and `gas`, where the fluid is known to be those."""


@dataclass
class Passing:
    """One side's fluid on its way through."""

    fluid: str
    flow: float | None
    pressure: float | None
    ends: list[End]
    saturation: dict[str, float] = field(default_factory=dict)
    """At the inlet's pressure, for a stream that boils or condenses."""


def passings(item: Item) -> list[Passing]:
    streams = [_of_stream(item.result, stream) for stream in item.unit.streams]
    return [_of_contents(item), *streams] if item.sides[0] == "contents" else streams


def _of_stream(result: Result, stream: StreamOutline) -> Passing:
    flow, pressure = result[f"{stream.path}.inlet.flow"], result.values.get(f"{stream.path}.inlet.pressure")
    ends = [_end(result, stream, name, phase) for name, phase in zip(("inlet", "outlet"), stream.phases, strict=True)]
    passing = Passing(stream.fluid, flow, None if _has_assumed_pressure(result, stream) else pressure, ends)
    changes = "two_phase" in stream.phases or set(stream.phases) == set(_QUALITIES)
    # A heat-release curve may stop short of its bubble or its dew point, which are then only extrapolated.
    if changes and isinstance(stream.fit, TwoPhase) and not stream.fit.is_curved:
        saturated = stream.fit.at(pressure)
        names = ("latent_heat", "bubble_temperature", "dew_temperature")
        passing.saturation = {name: float(getattr(saturated, name)) for name in names}
        if stream.substance.has("molar_mass"):
            passing.saturation["molar_mass"] = float(saturated.of("molar_mass"))
    return passing


def _has_assumed_pressure(result: Result, stream: StreamOutline) -> bool:
    """The user's own fluids are at 1 atm unless given, which no vendor should take for an operating pressure."""
    if stream.substance.depends_on_pressure:
        return False
    inlets = [f"{stream.path}.inlet.pressure"]
    if inlets[0] not in result._outline.given:
        same = (other for unit in result._outline.units for other in unit.streams if other.fluid == stream.fluid)
        inlets = [f"{other.path}{end}.pressure" for other in same for end in (".inlet", "")]
    return any(result.values.get(inlet) == ATMOSPHERE for inlet in inlets)


def _end(result: Result, stream: StreamOutline, name: str, phase: str | None) -> End:
    path = f"{stream.path}.{name}"
    state = result[f"{path}.temperature"], result.values.get(f"{path}.pressure", ATMOSPHERE)
    quality = result[f"{path}.quality"] if phase == "two_phase" else _QUALITIES.get(str(phase))
    if quality is None:
        return End(state[0], {phase or "": _properties(stream, "gas", *state)})
    quality = round(quality) if min(quality, 1 - quality) < _TRACE else quality
    shares = {"gas": quality, "liquid": 1 - quality}
    phases = {own: _properties(stream, own, *state) for own, share in shares.items() if share}
    return End(state[0], phases, {own: share * result[f"{path}.flow"] for own, share in shares.items()})


def _properties(stream: StreamOutline, phase: str, temperature: float, pressure: float) -> dict[str, float]:
    """The properties that the fluid has, except those whose fit is inaccurate because the answer did not need them."""
    fit = stream.fit
    is_two_phase = isinstance(fit, TwoPhase)
    phase = phase if is_two_phase else fit.phase
    names = [
        name
        for name in BULK_PROPERTIES
        if stream.substance.has(f"{phase}.{name}") and not fit.shortfall({f"{phase}.{name}"})
    ]
    if is_two_phase:
        return {name: float(getattr(fit.at(pressure), phase)(name, temperature)) for name in names}
    return {name: float(fit.of(name, temperature, pressure)) for name in names}


def _of_contents(item: Item) -> Passing:
    """A batch goes from its start to its end. The result has the properties at the start."""
    fluid, pressure = item.word("contents.fluid"), item["contents.pressure"]
    known = {name: value for name in BULK_PROPERTIES if (value := item.get(f"contents.{name}")) is not None}
    first = End(item["contents.temperature"], {"liquid": known})
    final = item.get("batch.final_temperature")
    last = first if final is None else End(final, {"liquid": {}})
    return Passing(fluid.name, None, None if pressure == ATMOSPHERE else pressure, [first, last])
