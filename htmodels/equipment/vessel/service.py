"""The stream that heats or cools a vessel, and its repeats at later stations of a batch."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from pyomo.core import Constraint
from pyomo.core.base.var import VarData

from htmodels.equipment.vessel.channels import OpenJacket
from htmodels.equipment.vessel.geometry import has_surface
from htmodels.errors import InputError, NoSolution
from htmodels.exchange.film import is_correlated
from htmodels.exchange.film_side import FilmSide
from htmodels.exchange.method_keys import FILM_METHOD, MethodKey
from htmodels.exchange.rules import good_practice
from htmodels.exchange.side import Side
from htmodels.model.part import Part
from htmodels.model.tables import Table
from htmodels.model.values import Known, start
from htmodels.streams.states import State


class BareService(Side):
    """A service whose overall coefficient is given."""

    @property
    def is_trapped(self) -> bool:
        """Whether its outlet keeps its state through a batch, as behind a steam trap. If not, its flow stays."""
        return self.changes_phase and bool(self.outlet.is_given or self.outlet.has_given_quality)

    def temperatures(self) -> list[VarData]:
        later = self.unit().stations()[1:] if self is self.unit().service else []
        return [*super().temperatures(), *(each for station in later for each in station.service.temperatures())]

    def check(self) -> Iterator[str]:
        yield from super().check()
        if self.changes_phase and self.unit().heats(self) and isinstance(getattr(self, "way", None), OpenJacket):
            yield "Boiling in an open jacket is taken as if it were in a tube, which is rough."


class Service(BareService, FilmSide):
    """A service in a coil or a jacket."""

    correlation = MethodKey(
        f"The method for the film. If left out: lehrer in a plain jacket, garvin among dimples, and else gnielinski. "
        f"{FILM_METHOD}",
        ("gnielinski", "sieder_tate", "dittus_boelter", "lehrer", "garvin", "none"),
    )

    def declare(self, inputs: object) -> None:
        super().declare(inputs)
        if self.correlation is None:
            self.set_default("correlation", self.unit().surface.methods()[0])

    def validate(self) -> None:
        super().validate()
        methods = (*self.unit().surface.methods(), "none")
        if self.correlation in Service.correlation.words and self.correlation not in methods:
            raise InputError(
                f'{self.key("correlation")} cannot be "{self.correlation}" here. Give one of: {", ".join(methods)}.'
            )

    def departures_from_practice(self) -> Iterator[str]:
        if isinstance(self.way, OpenJacket) and not self.changes_phase:
            # What is usual in an exchanger says nothing about the slow flow of a jacket.
            return good_practice.of_expansion(self)
        return super().departures_from_practice()


class _RepeatedState(State):
    @property
    def has_given_quality(self) -> bool:
        return bool(self.unit().service.component(self.local_name).has_given_quality)


class BareRepeat(BareService):
    """The service at a later station. It shares the first one's fluid, so it is on no line of its own."""

    inlet = Table(_RepeatedState, "As at the start")
    outlet = Table(_RepeatedState, "Conditions at the outlet")

    def declare(self, inputs: object) -> None:
        first = self.unit().service
        film = {"correlation": first.correlation, "coefficient": "?"} if has_surface(self) else {}
        super().declare({"pressure_drop": "?", **film, **dict.fromkeys(_factors_of(first), "?")})

    def follow(self) -> None:
        """Take on the fluid, the phases and the methods that the first service has now."""
        first = self.unit().service
        self.substance, self.fit = first.substance, first.fit
        self.regimes, self.presumed, self.has_wet_wall = first.regimes, first.presumed, first.has_wet_wall
        self._settings.update(first._settings)

    def equations(self) -> None:
        super().equations()
        for name, own, first in self._kept():
            self.add_component(f"same_{name}", Constraint(expr=own == first))

    def start_as_first(self) -> None:
        for _, own, first in self._kept():
            start(own, first.value)

    def validate(self) -> None:
        """The first service answers for the given values."""

    def explain(self, known: Known) -> str | None:
        return None

    def check(self) -> Iterator[str]:
        return iter(())

    def remarks(self) -> Iterator[str]:
        """Its warnings, which the batch passes on if they are new."""
        limit = self.substance.limit_passed(
            "both" if self.changes_phase else self.regimes[0], self.outlet.temperature.value, self.outlet.pressure.value
        )
        if limit or self.outlet.regime() not in self.regimes:
            first = self.unit().service
            raise NoSolution(
                f"{first.key('outlet')} would reach a phase during the batch that it does not have at the start. "
                f"Raise {first.key('inlet.flow')}, or split the batch in two."
            )
        return super().check()

    def _kept(self) -> Iterator[tuple[str, VarData, VarData]]:
        """What stays as it is at the start."""
        first = self.unit().service
        entering = "extended_quality" if self.changes_phase else "temperature"
        yield "pressure", self.inlet.pressure, first.inlet.pressure
        yield "inlet", getattr(self.inlet, entering), getattr(first.inlet, entering)
        if first.is_trapped:
            name = next((name for name in ("temperature", "enthalpy") if first.outlet.component(name).fixed), "quality")
            name = "quality" if first.outlet.has_given_quality else name
            yield "outlet", self.outlet.component(name), first.outlet.component(name)
        else:
            yield "flow", self.inlet.flow, first.inlet.flow
        for name in _factors_of(first):
            yield name, self.component(name), first.component(name)
        if not (has_surface(self) and self.computes_flow):
            yield "pressure_drop", self.pressure_drop, first.pressure_drop
        if has_surface(self) and not is_correlated(self):
            yield "coefficient", self.coefficient, first.coefficient


def _factors_of(side: Side) -> list[str]:
    return [name for name in ("coefficient_factor", "pressure_drop_factor") if side.component(name) is not None]


class Repeat(BareRepeat, Service):
    """A later station of a service in a coil or a jacket. It computes what the first one does."""

    @property
    def has_flow(self) -> bool:
        return bool(self.unit().service.has_flow)

    @property
    def insists_on_drop(self) -> bool:
        first = self.unit().service
        return bool(first.computes_flow if hasattr(first, "substance") else first.insists_on_drop)

    def may_offer_drop(self, inputs: Mapping[str, object]) -> bool:
        return False


@dataclass(eq=False)
class ServiceTable(Table):
    """A service that has a film only where there is a surface to give it one."""

    bare: type = BareService

    def attach(self, owner: Part, given: object) -> Iterator[tuple[Part, object]]:
        owner.add_component(self.name, part := (self.part if has_surface(owner) else self.bare)())
        yield part, {} if given is None else given
