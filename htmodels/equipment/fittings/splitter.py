"""One stream into several."""

import copy
from typing import cast

from pyomo.core import Constraint

from htmodels.entries import RawTable
from htmodels.errors import InputError
from htmodels.model.declarations import NOT_NEGATIVE, SHARE, Count, Quantity, Role
from htmodels.model.paths import path_of
from htmodels.model.tables import Rows, Table
from htmodels.model.types import block
from htmodels.model.values import Known, given, start
from htmodels.streams.fittings import MOST_BRANCHES, Fitting, InletEnd, OutletEnd
from htmodels.streams.states import State
from htmodels.units import kinds, show

_ROUNDING = 1e-9


class Branch(OutletEnd):
    """One outlet of a splitter."""

    flow = Quantity(kinds.MASS_FLOW, State.flow.description, NOT_NEGATIVE, role=Role.EITHER)


@block
class Splitter(Fitting):
    """Divides a stream among branches. Each has the inlet's state, also in two phases."""

    branches = Count("Outlets. Left out, as many as fractions or outlets lists, and at least 2", MOST_BRANCHES)
    inlet = Table(InletEnd, "Conditions at the inlet, or the path of the outlet that feeds it")
    outlets = Rows(Branch, "Conditions in each branch, such as its flow. The list may stop short")
    fractions = Quantity(
        kinds.FRACTION,
        'A list: the share of the flow in each branch. Those that are left out or "?" are solved for',
        SHARE,
        role=Role.GIVEN,
        entries=2,
    )

    is_junction = keeps_state = True

    def declare(self, inputs: object) -> None:
        inputs = cast(RawTable, inputs)
        fractions = self.listed(inputs, "fractions", "[0.3, 0.7]")
        outlets = self.listed(inputs, "outlets", '[{ flow = "2 kg/s" }]')
        count = Splitter.branches.read(inputs.get("branches"), self) or max(2, len(fractions), len(outlets))
        lists = {
            "fractions": self.padded("fractions", fractions, count, "?"),
            "outlets": self.padded("outlets", outlets, count, {}),
        }
        super().declare({**inputs, "branches": count, **lists})
        if not fractions:
            self._given.discard("fractions")
        if all(fraction.fixed for fraction in self.fractions.values()):
            self.validate()
            # The others settle it, also when a study changes one of them.
            self.fractions[count - 1].unfix()

    def _declare_quantity(self, declared: Quantity, given: object) -> None:
        sized = copy.copy(declared)
        sized.entries = self.branches
        super()._declare_quantity(sized, given)

    def equations(self) -> None:
        *others, last = self.fractions.values()
        self.mass_balance = Constraint(expr=last == 1 - sum(others))
        for outlet, fraction in zip(self.leaving, self.fractions.values(), strict=True):
            self.define(outlet.pressure, self.inlet.pressure)
            outlet.share = Constraint(expr=outlet.flow == fraction * self.inlet.flow)
            outlet.energy_balance = Constraint(expr=outlet.enthalpy == self.inlet.enthalpy)

    def flow_shares(self) -> list[float | None]:
        return [fraction.value for fraction in self.fractions.values()]

    def guess_flows(self) -> None:
        if (whole := self.inlet.flow.value) is None:
            return
        pairs = list(zip(self.leaving, self.fractions.values(), strict=True))
        for outlet, fraction in pairs if whole else ():
            start(fraction, outlet.flow.value and min(outlet.flow.value / whole, 1))
        shares = self.flow_shares()
        even_share = max(1 - sum(filter(None, shares)), 0) / max(shares.count(None), 1)
        for outlet, fraction in pairs:
            start(fraction, even_share)
            start(outlet.flow, fraction.value * whole)

    def validate(self) -> None:
        shares = [given(fraction) for fraction in self.fractions.values()]
        total = sum(filter(None, shares))
        if total > 1 + _ROUNDING or (None not in shares and total < 1 - _ROUNDING):
            raise InputError(
                f"{self.key('fractions')} add up to {100 * total:.10g} %, and all together must be 100 %. Correct "
                "them, "
                f"or leave the last out and set {self.key('branches')} = {self.branches + (total < 1)}"
                f"{' if there is one more branch' if total < 1 else ''}."
            )
        for outlet, share in zip(self.leaving, shares, strict=True):
            if share == 0 or given(outlet.flow) == 0 or (share is None and total == 1):
                self._require_a_flow_after(outlet)

    def _require_a_flow_after(self, branch: OutletEnd) -> None:
        """Refuse a shut branch that leads to a unit that cannot stand idle."""
        outlets = [branch]
        for inlet in (arc.destination.parent_block() for outlet in outlets for arc in outlet.port.dests()):
            unit = inlet.unit() if isinstance(inlet, State) else None
            if unit is None or len(getattr(unit, "entering", ())) > 1 or unit is self:
                continue
            if isinstance(unit, Fitting):
                outlets += unit.leaving
                continue
            stream = inlet.carrier
            outlets.append(stream.outlet)
            is_boiling = len(unit.streams()) > 1 and any(each.changes_phase for each in unit.streams())
            if is_boiling or (stream.sets_no_temperature and not stream.outlet.is_given):
                why = (
                    "where a stream boils or condenses both need one" if is_boiling else "a duty then settles no outlet"
                )
                raise InputError(
                    f"{path_of(branch)} is shut, so {path_of(inlet)} has no flow, and {why}. Open the branch a "
                    f"little, or leave {path_of(unit)} out."
                )

    def explain(self, known: Known) -> str | None:
        whole = known(self.inlet.flow)
        taken = [(outlet, flow) for outlet in self.leaving if (flow := known(outlet.flow)) and flow > 0]
        total = sum(flow for _, flow in taken)
        if whole is None or total <= whole * (1 + _ROUNDING) + kinds.MASS_FLOW.small:
            return None
        return (
            f"{', '.join(path_of(outlet) for outlet, _ in taken)} would take {show(total, kinds.MASS_FLOW)}, but only "
            f"{show(whole, kinds.MASS_FLOW)} enters {path_of(self)}. Ask for less, or feed it more."
        )

    def describe(self) -> str:
        return "splitter"
