"""A stirred vessel that a service heats or cools through a jacket or a coil, continuously or as a batch."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from htmodels.equipment.vessel import guess, rules
from htmodels.equipment.vessel.batch import Batch
from htmodels.equipment.vessel.contents import Charge, Contents, is_batch
from htmodels.equipment.vessel.geometry import Impeller, Shaped, Vessel, has_jacket, has_surface
from htmodels.equipment.vessel.heat_transfer import HEAT, VesselHeatTransfer
from htmodels.equipment.vessel.service import Service, ServiceTable
from htmodels.equipment.vessel.surfaces import Coil, Jacket
from htmodels.errors import InputError
from htmodels.exchange.balance import define_resistances
from htmodels.exchange.cells import choice
from htmodels.exchange.cells.grid import Surface
from htmodels.exchange.cells.guess import guess_cells
from htmodels.exchange.cells.keys import CELLS, LOCALS, StreamPoint
from htmodels.exchange.cells.layout import Pattern, PureFlow
from htmodels.exchange.side import Side
from htmodels.exchange.wall import resistances_key
from htmodels.model.declarations import ANY, NOT_NEGATIVE, Derived, Limits, Quantity, Role, as_a_result, where_given
from htmodels.model.media import Medium
from htmodels.model.part import Part
from htmodels.model.plan import Plan
from htmodels.model.tables import Rows, Table
from htmodels.model.types import block
from htmodels.model.unit import Unit
from htmodels.model.values import Known
from htmodels.units import kinds


@block
class AgitatedVessel(Unit):
    """Well-mixed contents against one service. In a batch, the duty, the films and the service are the start's."""

    vessel = Table(Vessel, "The vessel", when=has_surface)
    impeller = Table(Impeller, "Its impeller", when=has_surface)
    jacket = Table(Jacket, "A jacket; or give a coil, or the overall coefficient", when=where_given("jacket"))
    coil = Table(Coil, "A helical coil", when=where_given("coil"))
    contents = Table(Contents, "The stirred liquid")
    service = ServiceTable(Service, "The stream in the jacket or the coil. Without either, it has no film")
    batch = Table(Batch, "Heating or cooling in time. Without it, the vessel is steady", when=where_given("batch"))
    duty = Quantity(
        kinds.POWER,
        "Heat flow from hot to cold; in a batch, at the start",
        NOT_NEGATIVE,
        role=Role.EITHER,
        label="Duty",
    )
    heat_of_reaction = Quantity(
        kinds.POWER,
        "Net heat released in steady contents, all of which the service removes; negative if it is taken up. "
        "Count the feeds' sensible heat, losses and the shaft power into it yourself",
        ANY,
        role=Role.EITHER,
        label="Heat of reaction",
        when=where_given("heat_of_reaction"),
    )
    area = Quantity(kinds.AREA, "Surface that passes heat, on the contents' side", role=Role.EITHER, label="Area")
    overall_coefficient = Quantity(
        kinds.COEFFICIENT, "U, with fouling; in a batch, at the start", role=Role.EITHER, label="Overall coefficient"
    )
    overdesign = Quantity(
        kinds.FRACTION,
        "Excess of the area over what the duty or the batch needs",
        Limits(-1),
        default=0.0,
        typical=0.0,
        safe=1,
        is_margin=True,
        advice='To check a vessel, set {part}.overdesign = "?". To size a jacket, set its height = "?".',
        label="Overdesign",
        role=Role.OPTIONAL,
    )
    required_area = Derived(kinds.AREA, "The area that the duty or the batch needs")
    clean_coefficient = Derived(kinds.COEFFICIENT, "U without fouling", when=has_surface)
    conductance = Derived(kinds.CONDUCTANCE, "U times the area")
    heat_flux = Derived(kinds.HEAT_FLUX, "Duty over required area", NOT_NEGATIVE)
    mean_temperature_difference = Derived(
        kinds.TEMPERATURE_DIFFERENCE, "Heat flux over U", NOT_NEGATIVE, label="Mean difference"
    )
    resistances = resistances_key(__module__, __qualname__, "contents", "service", when=has_surface)
    metal_temperature = Derived(
        kinds.TEMPERATURE, "Mean temperature of the wall's metal", label="Metal, mean", when=has_surface
    )
    cells = replace(CELLS, when=has_surface)
    profile = Rows(StreamPoint, "The service at the ends of its cells, from its inlet", when=as_a_result)
    _heat, _locals = HEAT, LOCALS

    def declare(self, inputs: object) -> None:
        names = {name for name, entry in inputs.items() if entry is not None} if isinstance(inputs, Mapping) else set()
        if {"jacket", "coil"} <= names:
            raise InputError(f"{self.key('jacket')} and {self.key('coil')} are both given. Give one to each block.")
        if {"batch", "heat_of_reaction"} <= names:
            raise InputError(
                f"{self.key('heat_of_reaction')} applies only to a steady vessel. Leave it out of a batch."
            )
        super().declare(inputs)
        if not has_surface(self) and self.service.was_given("fouling"):
            raise InputError(
                f"{self.service.key('fouling')} applies only with a jacket or a coil. "
                f"Count it into {self.key('overall_coefficient')}."
            )

    @property
    def surface(self) -> Jacket | Coil:
        surface: Jacket | Coil = self.jacket if has_jacket(self) else self.coil
        return surface

    def stations(self) -> list[Part]:
        """The vessel itself, and then the later stations of a batch."""
        return [self, *(self.batch.members("_stations") if is_batch(self) else [])]

    def streams(self) -> list[Part]:
        return [self.service]

    def media(self) -> list[Medium]:
        return [Charge(self.contents)]

    def make_plan(self) -> Plan:
        for station in self.stations()[1:]:
            station.service.follow()
        outlet = self.service.outlet
        layout = (
            self.contents.liquid_range(),
            self.contents.has_own_mass,
            self.service.changes_phase and (outlet.temperature.fixed, outlet.enthalpy.fixed),
            *(part.left_out() for part in self._parts if isinstance(part, Shaped)),
        )
        hot_side = (-1 if self.heats(self.service) else 1) if self.service.changes_phase else 0
        plan = replace(super().make_plan(), hot_side=hot_side, layout=layout)
        return choice.with_cells(self, plan) if has_surface(self) else plan

    def revise_cells(self) -> bool:
        # In kelvin. Nearer than this, the warming by friction would decide which way the heat flows.
        has_heat = all(
            abs(each.contents.temperature.value - each.service.inlet.temperature.value) > 0.1
            for each in self.stations()
        )
        return has_surface(self) and choice.revise_cells(self, has_heat=has_heat)

    def may_have_cells(self) -> bool:
        return has_surface(self) and choice.may_have_cells(self)

    @property
    def heated_surface(self) -> Surface:
        return self.transfer.surface

    def patterns(self) -> list[Pattern]:
        return [PureFlow()]

    def equations(self) -> None:
        self.define(self.required_area, self.area / (1 + self.overdesign))
        self.transfer = VesselHeatTransfer(self)
        self.define(self.duty, self.transfer.direction * self._heat)
        self.define(self.conductance, self.overall_coefficient * self.area)
        self.define(self.heat_flux, self.duty / self.required_area)
        self.define(self.mean_temperature_difference, self.heat_flux / self.overall_coefficient)
        if self.was_given("heat_of_reaction"):
            self.define(self.heat_of_reaction, self._heat)
        if has_surface(self):
            self.define(self.area, self.surface.area())
            layers = self.transfer.layers(self.service.coefficient)
            define_resistances(self, layers)
            to_metal = self._heat / self.required_area * (layers[1] + layers[2] / 2)
            self.define(self.metal_temperature, self.contents.wall_temperature - to_metal)
        if is_batch(self):
            self.batch.history_equations()

    def heats(self, side: Side) -> bool:
        return guess.heats_service(self)

    def guess(self, size: float) -> None:
        guess.guess_vessel(self, size)

    def guess_cells(self) -> None:
        for grid in filter(None, (station.transfer.grid for station in self.stations())):
            guess_cells(grid)

    def explain(self, known: Known) -> str | None:
        return rules.out_of_reach(self, known)

    def check(self) -> Iterator[str]:
        yield from rules.check(self)
        yield from choice.of_one_cell(self) if has_surface(self) else ()

    def describe(self) -> str:
        surface = "" if not has_surface(self) else f", {self.jacket.kind} jacket" if has_jacket(self) else ", coil"
        return f"agitated vessel{surface.replace('_', '-')}{', at the start of a batch' if is_batch(self) else ''}"
