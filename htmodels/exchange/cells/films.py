"""The films and the friction of a stream in each of its cells."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from htmodels.algebra import Scalar, clamp, magnitude, smooth_maximum
from htmodels.correlations.flow import Flow
from htmodels.correlations.two_phase_flow import GRAVITY
from htmodels.exchange import two_phase_flow
from htmodels.exchange.cells.layout import Step
from htmodels.exchange.cells.local import Local, Locals
from htmodels.exchange.cells.path import Path, Span, Stretch
from htmodels.exchange.film import PropertyAt, is_correlated, local_flow
from htmodels.fluids.two_phase import Saturated
from htmodels.thermal.condensing import Condensate

# In kelvin. Films of two phases have no finite slope at no difference.
SLIGHT_DIFFERENCE = 1e-3
_ONSET_WIDTH = 0.02


@dataclass(eq=False)
class Face:
    """The film of one stretch on the wall of one cell."""

    stretch: Stretch
    local: Local
    coefficient: Scalar
    wall_temperature: Scalar = None
    heat_flux: Scalar = None
    """Into the stream, on its own surface."""
    flow: Flow | None = None
    """What its correlation was called with."""


class Films:
    """States them for one Path. `heating` is 1 if the stream is heated, and else 0."""

    def __init__(self, path: Path, locals_: Locals, heating: Scalar, computes_drop: bool) -> None:
        self._path, self._side, self._locals = path, path.side, locals_
        self._heating, self._computes_drop = heating, computes_drop
        self._is_local = is_correlated(path.side) and not path.side.condenses_as_one
        self.wet_walls: list[Scalar] = []
        """The coefficients of two phases on the wall of a stream that keeps its phase."""

    def face(self, stretch: Stretch) -> Face:
        local = self._locals.take()
        coefficient = local.variable("coefficient") if self._is_local else self._side.coefficient
        return Face(stretch, local, coefficient, local.variable("wall_temperature"))

    def state(self, step: Step, faces: list[list[Face]]) -> None:
        """`faces` has those of each of the step's cells, once they have their heat fluxes."""
        span, side = self._path.spans[step], self._side
        saturated = side.fit.at(span.pressure) if side.changes_phase else None
        for index, stretch in enumerate(span.stretches):
            own = [each[index] for each in faces]
            for face in own:
                face.local.define(face.wall_temperature, stretch.temperature + face.heat_flux / face.coefficient)
            if saturated is None:
                self._one_phase(step, stretch, own, lambda name, at: side.properties.of(name, at, span.pressure))
                if self._is_local and side.has_wet_wall:
                    self._at_wall_alone(span, own)
            elif stretch.regime == "two_phase":
                self._two_phases(span, saturated, index, faces)
            else:
                self._one_phase(step, stretch, own, getattr(saturated, stretch.regime))

    def _one_phase(self, step: Step, stretch: Stretch, faces: list[Face], of: PropertyAt) -> None:
        side, channel = self._side, self._side.way
        specific_heat = stretch.local.named("specific_heat", of("specific_heat", stretch.temperature))
        stretch.slope = 1 / specific_heat
        if not (self._is_local or self._computes_drop):
            return
        flow = self._flow(stretch.local, of, stretch.temperature, specific_heat).changed(_reach=step.reach)

        def at(wall: Scalar) -> Flow:
            return flow.changed(wall_temperature=wall, viscosity_ratio=flow.viscosity / of("viscosity", wall))

        for face in faces if self._is_local else ():
            face.flow = at(face.wall_temperature)
            film = (
                side.coefficient_factor * channel.nusselt(channel.film, face.flow) * flow.conductivity / flow.diameter
            )
            face.local.named("single_phase_coefficient" if self._leads_into_two(stretch) else "coefficient", film)
        stretch.flow = at(sum(face.wall_temperature for face in faces) / len(faces))
        if self._computes_drop:
            stretch.losses = self._losses(channel.pressure_drops(stretch.flow), flow.density)

    def _two_phases(self, span: Span, saturated: Saturated, index: int, faces: list[list[Face]]) -> None:
        side, stretch = self._side, span.stretches[index]
        first, last = span.qualities()
        quality = (first + last) / 2
        stretch.slope = saturated.slope(quality, magnitude(last - first, 1e-4) / 2)
        if not (self._is_local or self._computes_drop):
            return
        phases = self._saturated_flows(saturated)
        for of_cell in faces:
            face = of_cell[index]
            difference = magnitude(face.heat_flux / face.coefficient, SLIGHT_DIFFERENCE)
            for leading in (each for each in of_cell if self._is_local and self._leads_into_two(each.stretch)):
                area, beyond = leading.stretch.area_share, self._wet_wall(leading, face.coefficient, saturated)
                difference = area * beyond + (1 - area) * difference
            stretch.flow = face.flow = self._wet_flow(face.local, saturated, difference, phases, quality)
            if self._is_local:
                self._wet_film(face.local, face.flow, stretch.slope, partial(self._draining, first=first, last=last))
        if self._computes_drop:
            assert stretch.flow is not None
            friction = {"friction": side.way.two_phase_friction(stretch.flow)}
            stretch.losses = self._losses(friction, two_phase_flow.held_density(stretch.flow))

    def _at_wall_alone(self, span: Span, faces: list[Face]) -> None:
        """Two phases on the wall of a stream whose bulk keeps its phase."""
        side, saturated, quality = self._side, self._side.fit.at(span.pressure), float(not self._is_heated)
        phases, slope = self._saturated_flows(saturated), saturated.slope(quality, 1e-4)
        # About half of what its heat could condense lies on the wall.
        condensed = magnitude(side.inlet.flow * side.enthalpy_drop / saturated.latent_heat, 1e-9) / 2
        for face in faces:
            local = self._locals.take()
            self.wet_walls.append(local.variable("coefficient"))
            beyond = self._wet_wall(face, self.wet_walls[-1], saturated)
            flow = self._wet_flow(local, saturated, beyond, phases, quality)
            self._wet_film(local, flow, slope, lambda *film: side.way.draining_film(*film, condensed))

    def _wet_wall(self, face: Face, wet: Scalar, saturated: Saturated) -> Scalar:
        """State the film of one phase next to saturation. Returns how far its wall lies beyond that.

        A superheated vapour condenses on a wall below its dew point, and a subcooled liquid boils on one above its
        bubble point. That part of the difference has the `wet` film of two phases, and the rest that of one.
        """
        sign, limit = (1, saturated.bubble_temperature) if self._is_heated else (-1, saturated.dew_temperature)
        beyond = smooth_maximum(sign * (face.wall_temperature - limit), 0, _ONSET_WIDTH)
        share = beyond / (beyond + magnitude(limit - face.stretch.temperature, SLIGHT_DIFFERENCE))
        face.local.define(face.coefficient, (1 - share) * face.local.variable("single_phase_coefficient") + share * wet)
        return magnitude(beyond, SLIGHT_DIFFERENCE)

    def _leads_into_two(self, stretch: Stretch) -> bool:
        side = self._side
        return (side.changes_phase or side.has_wet_wall) and stretch.regime == ("liquid" if self._is_heated else "gas")

    @property
    def _is_heated(self) -> bool:
        """Of a stream that has two phases somewhere."""
        return bool(self._side.curve.is_heated if self._side.changes_phase else self._side.regimes == ("liquid",))

    def _wet_flow(
        self, local: Local, saturated: Saturated, difference: Scalar, phases: list[Flow], quality: Scalar
    ) -> Flow:
        """`difference` is from saturation to the wall."""
        difference = local.named("temperature_difference", difference)
        film = local.variable("coefficient") if self._is_local else self._side.coefficient
        flow = two_phase_flow.at_wall(self._side, saturated, difference, film * difference)
        return two_phase_flow.in_channel(flow, self._side, *phases).changed(quality=quality)

    def _wet_film(
        self, local: Local, flow: Flow, slope: Scalar, draining: Callable[[Condensate, Scalar], Scalar]
    ) -> None:
        """`draining` gives the coefficient of a condensate that gravity alone drains, from the difference across it."""
        channel, saturated, difference = self._side.way, flow._saturated, local.variable("temperature_difference")
        if self._is_heated:
            film = channel.boiling(flow)
        else:
            condensate = Condensate(
                saturated, saturated.wet_temperature(flow.quality) - difference / 2, flow.latent_heat
            )
            by_gravity = draining(condensate, flow.temperature_difference)
            flow = flow.changed(_condensate=condensate, draining_coefficient=by_gravity)
            film = 1 / two_phase_flow.condensing_resistance(channel.condensing(flow), flow, slope)
        local.define(local.variable("coefficient"), self._side.coefficient_factor * film)

    def _draining(self, condensate: Condensate, difference: Scalar, first: Scalar, last: Scalar) -> Scalar:
        """In a step from the `first` quality to the `last`."""
        side, entry = self._side, self._path.first

        def mean(condensed: Scalar) -> Scalar:
            return side.way.draining_film(condensate, difference, side.inlet.flow * condensed)

        if not side.way.is_upright:
            ends = [clamp(end.extended_quality, 0, 1) for end in side.channel_ends()]
            return mean(magnitude(ends[0] - ends[1], 1e-4))
        # A falling film thickens. Where the vapour is still superheated, it carries what the wall has condensed.
        early = smooth_maximum(entry.progress - 1, 0, 1e-3) / 2 if "gas" in side.regimes else 1e-4
        before = magnitude(clamp(entry.quality, 0, 1) - first, early)
        after = 1.001 * before + magnitude(first - last, 1e-6)
        return (after - before) / (after / mean(after) - before / mean(before))

    def _saturated_flows(self, saturated: Saturated) -> list[Flow]:
        ends = (saturated.liquid, saturated.bubble_temperature), (saturated.gas, saturated.dew_temperature)
        return [self._saturated_flow(*each) for each in ends]

    def _saturated_flow(self, of: PropertyAt, temperature: Scalar) -> Flow:
        """The whole flow in one phase, with its `coefficient` and its `pressure_drop` over the whole channel."""
        side, channel, local = self._side, self._side.way, self._locals.take()
        flow = self._flow(local, lambda name, _: of(name, None), temperature, of("specific_heat", None))
        flow = flow.changed(wall_temperature=temperature, viscosity_ratio=1.0)
        coefficient = side.coefficient
        if channel.film is not None:
            coefficient = channel.nusselt(channel.film, flow) * flow.conductivity / flow.diameter
        drop = local.named("pressure_drop", sum(channel.pressure_drops(flow).values()))
        return flow.changed(coefficient=local.named("coefficient", coefficient), pressure_drop=drop)

    def _flow(self, local: Local, of: PropertyAt, temperature: Scalar, specific_heat: Scalar) -> Flow:
        flow = local_flow(self._side.way, self._side.inlet.flow, self._heating, of, temperature, specific_heat)
        return flow.changed(
            reynolds=local.named("reynolds", flow.reynolds), prandtl=local.named("prandtl", flow.prandtl)
        )

    def _losses(self, friction: dict[str, Scalar], density: Scalar) -> dict[str, Scalar]:
        side = self._side
        losses = {name: side.pressure_drop_factor * loss for name, loss in friction.items()}
        return losses if isinstance(side.way.rise, float) else losses | {"weight": GRAVITY * side.way.rise * density}
