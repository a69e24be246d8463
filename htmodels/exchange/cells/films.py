"""The films and the friction of a stream in each of its cells."""

from dataclasses import dataclass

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
    local: Local | None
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
        side, channel, stretch = self._side, self._side.way, span.stretches[index]
        first, last = span.qualities()
        quality = stretch.local.named("quality", (first + last) / 2)
        stretch.slope = saturated.slope(quality, magnitude(last - first, 1e-4) / 2)
        if not (self._is_local or self._computes_drop):
            return
        liquid = self._saturated_flow(saturated.liquid, saturated.bubble_temperature)
        vapour = self._saturated_flow(saturated.gas, saturated.dew_temperature)
        for of_cell in faces:
            face = of_cell[index]
            leading = next((each for each in of_cell if self._is_local and self._leads_into_two(each.stretch)), None)
            difference = self._difference(face, leading, saturated)
            flow = two_phase_flow.at_wall(side, saturated, difference, face.coefficient * difference)
            face.flow = stretch.flow = two_phase_flow.in_channel(flow, side, liquid, vapour).changed(quality=quality)
            if not self._is_local:
                continue
            if side.curve.is_heated:
                film = channel.boiling(face.flow)
            else:
                face.flow = self._draining(face.flow, stretch.temperature - difference / 2, first, last)
                film = 1 / two_phase_flow.condensing_resistance(channel.condensing(face.flow), face.flow, stretch.slope)
            face.local.define(face.coefficient, side.coefficient_factor * film)
        if self._computes_drop:
            friction = {"friction": channel.two_phase_friction(stretch.flow)}
            stretch.losses = self._losses(friction, two_phase_flow.held_density(stretch.flow))

    def _difference(self, face: Face, leading: Face | None, saturated: Saturated) -> Scalar:
        """From saturation to the wall.

        A superheated vapour condenses on a wall below its dew point, and a subcooled liquid boils on one above its
        bubble point. That part of the difference then has the film of two phases, and the rest that of one.
        """
        difference = magnitude(face.heat_flux / face.coefficient, SLIGHT_DIFFERENCE)
        if leading is not None:
            is_heated = self._side.curve.is_heated
            sign, limit = (1, saturated.bubble_temperature) if is_heated else (-1, saturated.dew_temperature)
            beyond = smooth_maximum(sign * (leading.wall_temperature - limit), 0, _ONSET_WIDTH)
            share = beyond / (beyond + magnitude(limit - leading.stretch.temperature, SLIGHT_DIFFERENCE))
            dry = leading.local.variable("single_phase_coefficient")
            leading.local.define(leading.coefficient, (1 - share) * dry + share * face.coefficient)
            area = leading.stretch.area_share
            difference = area * magnitude(beyond, SLIGHT_DIFFERENCE) + (1 - area) * difference
        return face.local.named("temperature_difference", difference)

    def _leads_into_two(self, stretch: Stretch) -> bool:
        side = self._side
        return side.changes_phase and stretch.regime == ("liquid" if side.curve.is_heated else "gas")

    def _draining(self, flow: Flow, film_temperature: Scalar, first: Scalar, last: Scalar) -> Flow:
        """The flow with its condensate, and the local coefficient that this has when gravity alone drains it."""
        side, entry = self._side, self._path.first
        condensate = Condensate(flow._saturated, film_temperature, flow.latent_heat)

        def mean(condensed: Scalar) -> Scalar:
            return side.way.draining_film(condensate, flow.temperature_difference, side.inlet.flow * condensed)

        if not side.way.is_upright:
            # The same film all along: that of the whole change of quality.
            ends = [clamp(end.extended_quality, 0, 1) for end in side.channel_ends()]
            return flow.changed(_condensate=condensate, draining_coefficient=mean(magnitude(ends[0] - ends[1], 1e-4)))
        # A falling film thickens. Where the vapour is still superheated, it carries what the wall has condensed.
        early = smooth_maximum(entry.progress - 1, 0, 1e-3) / 2 if "gas" in side.regimes else 1e-4
        before = magnitude(clamp(entry.quality, 0, 1) - first, early)
        after = 1.001 * before + magnitude(first - last, 1e-6)
        local = (after - before) / (after / mean(after) - before / mean(before))
        return flow.changed(_condensate=condensate, draining_coefficient=local)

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
