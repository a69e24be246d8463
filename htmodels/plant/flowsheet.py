"""The model that holds blocks."""

from collections.abc import Mapping

from pyomo.core import ConcreteModel

from htmodels.errors import InputError
from htmodels.fluids import own_fluid
from htmodels.model.paths import check_name, find, path_of
from htmodels.model.unit import Unit
from htmodels.pyomo_internals import attach, attach_unbuilt, new_arc
from htmodels.streams.circuits import feeds_both
from htmodels.streams.states import Inlet, Outlet, State
from htmodels.streams.stream import Stream


class Flowsheet(ConcreteModel):
    """A Pyomo ConcreteModel that also knows a title and your own fluids, given as in a case file's `[fluids]`."""

    def __init__(self, *, title: str = "", fluids: Mapping[str, object] | None = None) -> None:
        super().__init__()
        if not isinstance(title, str):
            raise InputError(f"title must be a text in quotes, not {title!r}.")
        if not isinstance(fluids, Mapping | None):
            raise InputError("fluids must be a table with an entry for each fluid, such as [fluids.oil].")
        self._title = title
        self._own_fluids = {
            str(name): own_fluid(str(name), entries, f"fluids.{name}") for name, entries in (fluids or {}).items()
        }

    def connect(self, outlet: State | str, inlet: State | str) -> None:
        """Feed an inlet from an outlet. Each is a state, such as `plant.pump.outlet`, or its path.

        What the inlet was given, such as the flow of a closed loop, still holds.

        Raises:
            InputError: one is no such end of a block in this flowsheet, or is connected already.
        """
        source, destination = self._end(outlet, Outlet, "outlet"), self._end(inlet, Inlet, "inlet")
        if destination.port.sources() or destination.awaits_source:
            raise InputError(
                f"{path_of(destination)} is fed already. An inlet takes one outlet; a mixer joins several."
            )
        for arc in source.port.dests():
            raise InputError(feeds_both(source, arc.destination.parent_block(), destination))
        attach(destination, "connection", new_arc(source.port, destination.port))
        if isinstance(destination.carrier, Stream) and not destination.was_given("pressure"):
            destination.carrier.expect_connection()

    def _end(self, given: State | str, kind: type[State], role: str) -> State:
        state = find(given, self, f"connect: {role}") if isinstance(given, str) else given
        if not isinstance(state, kind):
            name = path_of(state) if hasattr(state, "parent_block") else repr(state)
            raise InputError(
                f'connect: {name} is not an {role}. Give an outlet and then an inlet, as in connect("pump.outlet", '
                '"cooler.hot.inlet").'
            )
        if state.model() is not self.model():
            raise InputError(f"connect: {path_of(state)} is not in this flowsheet. Add its block first.")
        return state

    def __setattr__(self, name: str, component: object) -> None:
        if isinstance(component, Unit) and self.component(name) is None:
            self.add_component(name, component)
        else:
            super().__setattr__(name, component)

    def add_component(self, name: str, component: object) -> None:
        if not isinstance(component, Unit) or component.is_constructed():
            super().add_component(name, component)
            return
        check_name(self, name, name)
        # Built after it is added, because Pyomo would log a mistake in the inputs as well as raise it.
        attach_unbuilt(self, name, component)
        component.build()
