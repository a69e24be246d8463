"""Several streams of one fluid into one."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import cast

from pyomo.core import Constraint

from htmodels.algebra import minimum
from htmodels.entries import RawTable
from htmodels.errors import InputError
from htmodels.model.declarations import Count, Flag
from htmodels.model.media import FluidSetting
from htmodels.model.paths import path_of
from htmodels.model.plan import Plan
from htmodels.model.tables import Rows, Table
from htmodels.model.types import block
from htmodels.model.values import Known, start
from htmodels.streams.fittings import MOST_BRANCHES, Fitting, InletEnd, OutletEnd
from htmodels.units import kinds, show

# Gives the outlet a state even when every inlet is shut.
_TRICKLE = 1e-13
_NEGLIGIBLE_PRESSURE = 1e-2


class Feed(InletEnd):
    """One inlet of a mixer."""

    fluid = FluidSetting("As the mixer's own key. All its inlets must have the same")


@block
class Mixer(Fitting):
    """Joins streams of one fluid, in any phases, without loss of heat. The outlet takes the lowest inlet pressure."""

    branches = Count("Inlets. Left out, as many as inlets lists, or else 2", MOST_BRANCHES)
    equal_pressures = Flag("Whether all inlets must have one pressure, which settles a split, a valve or a pump")
    inlets = Rows(Feed, "For each inlet, its conditions or the path of the outlet that feeds it")
    outlet = Table(OutletEnd, "Conditions at the outlet")

    is_junction = True
    returning: Sequence[int] = ()
    """The inlets whose pressure follows from the outlet's, round a recycle, and so cannot settle it."""

    def declare(self, inputs: object) -> None:
        inputs = cast(RawTable, inputs)
        inlets = self.listed(inputs, "inlets", '["cooler.hot.outlet", "tee.outlets[1]"]')
        count = Mixer.branches.read(inputs.get("branches"), self) or len(inlets) or 2
        super().declare({**inputs, "branches": count, "inlets": self.padded("inlets", inlets, count, {})})
        for inlet in self.entering[1:] if self.equal_pressures else ():
            inlet.release("pressure")

    def make_plan(self) -> Plan:
        return replace(super().make_plan(), layout=tuple(self.returning))

    def equations(self) -> None:
        inlets, outlet = self.entering, self.outlet
        self.mass_balance = Constraint(expr=outlet.flow == sum(inlet.flow for inlet in inlets))
        self.energy_balance = Constraint(
            expr=sum((inlet.flow + _TRICKLE) * (inlet.enthalpy - outlet.enthalpy) for inlet in inlets) == 0
        )
        fresh = [inlet for index, inlet in enumerate(inlets) if index not in self.returning]
        if self.equal_pressures:
            for inlet in fresh:
                inlet.pressure_balance = Constraint(expr=inlet.pressure == outlet.pressure)
        else:
            self.define(outlet.pressure, minimum(*(inlet.pressure for inlet in fresh)))

    def guess_flows(self) -> None:
        flows = [inlet.flow.value for inlet in self.entering]
        if any(flows):
            # A recycle that nothing settles is taken to be as large as the feed.
            whole = sum(filter(None, flows))
            for inlet in (inlet for inlet in self.entering if inlet.is_torn):
                start(inlet.flow, whole)
            start(self.outlet.flow, sum(inlet.flow.value or 0.0 for inlet in self.entering))

    def explain(self, known: Known) -> str | None:
        enthalpies, mixed = [known(inlet.enthalpy) for inlet in self.entering], known(self.outlet.enthalpy)
        entering = [enthalpy for enthalpy in enthalpies if enthalpy is not None]
        if mixed is None or len(entering) < len(enthalpies) or min(entering) - 1 <= mixed <= max(entering) + 1:
            return None
        return (
            f"{path_of(self.outlet)} would have to be {'hotter' if mixed > max(entering) else 'colder'} than any "
            "mixture of the inlets can be. Ask for a state between theirs."
        )

    def check(self) -> Iterator[str]:
        for inlet in (self.inlets[index] for index in self.returning):
            if (lacking := self.outlet.pressure.value - inlet.pressure.value) > _NEGLIGIBLE_PRESSURE:
                raise InputError(
                    f"{path_of(inlet)}: the recycle comes back {show(lacking, kinds.PRESSURE_DIFFERENCE)} below the "
                    'pressure at which it set out, so it cannot flow. Put a block of type "pump" in it that makes up '
                    "at least as much."
                )
            if self.equal_pressures and lacking < -_NEGLIGIBLE_PRESSURE:
                raise InputError(
                    f"{path_of(inlet)}: the recycle comes back {show(-lacking, kinds.PRESSURE_DIFFERENCE)} above the "
                    f"other inlets. Leave out its pump's rise, or {self.key('equal_pressures')}."
                )
        return iter(())

    def describe(self) -> str:
        return "mixer"
