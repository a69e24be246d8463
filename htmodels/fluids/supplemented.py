"""A library fluid with transport properties from the user, for where CoolProp has none."""

from collections.abc import Mapping
from dataclasses import dataclass

from htmodels.algebra import Scalar
from htmodels.entries import RawTable, refuse_unknown_keys
from htmodels.errors import InputError
from htmodels.fluids.interface import Properties, Region
from htmodels.fluids.own_two_phase import PHASE_KEYS
from htmodels.fluids.tabulated import TabulatedFluid, positive
from htmodels.units import kinds

TRANSPORT = ("viscosity", "conductivity")
KEYS = ("library", "temperature", *TRANSPORT, "surface_tension", *PHASE_KEYS.values())


@dataclass(frozen=True)
class Supplement:
    """Values that stand outside `liquid` and `vapour` serve a fluid that keeps one phase, whichever it is."""

    key: str
    tables: tuple[tuple[str, TabulatedFluid], ...]
    surface_tension: float | None

    @classmethod
    def read(cls, name: str, entries: RawTable, key: str) -> "Supplement":
        refuse_unknown_keys(entries, KEYS, key)
        flat = {entry: entries[entry] for entry in ("temperature", *TRANSPORT) if entry in entries}
        tables = []
        for phase, word in PHASE_KEYS.items():
            own = entries.get(word, {})
            if flat and own:
                raise InputError(
                    f"{key}.{next(iter(flat))}: beside {word}, say which phase this is for. Move it into that table."
                )
            if isinstance(own, Mapping):
                refuse_unknown_keys(own, ("temperature", *TRANSPORT), f"{key}.{word}")
            tables.append((phase, TabulatedFluid(name, flat or own, key if flat else f"{key}.{word}")))
        tension = entries.get("surface_tension")
        return cls(
            key, tuple(tables), tension and positive(tension, kinds.SURFACE_TENSION, f"{key}.surface_tension")[0]
        )

    def table(self, phase: str) -> TabulatedFluid:
        return dict(self.tables)[phase]

    def has(self, name: str) -> bool:
        phase, _, inner = name.rpartition(".")
        return self.table(phase).has(inner) if phase else name == "surface_tension" and self.surface_tension is not None

    @property
    def is_for_one_phase(self) -> bool:
        return any(self.table("liquid").has(name) for name in TRANSPORT) and self.table("liquid") == self.table("gas")


class Overlaid(Properties):
    """A fit, with the properties of a table in place of its own."""

    def __init__(self, fit: Properties, table: TabulatedFluid) -> None:
        self.phase, self._fit, self._table = fit.phase, fit, table

    def enthalpy(self, temperature: Scalar, pressure: Scalar) -> Scalar:
        return self._fit.enthalpy(temperature, pressure)

    def of(self, name: str, temperature: Scalar, pressure: Scalar) -> Scalar:
        return (self._table if self._table.has(name) else self._fit).of(name, temperature, pressure)

    def covers(self, region: Region) -> bool:
        return self._fit.covers(region)

    def shortfall(self, names: set[str]) -> str | None:
        return self._fit.shortfall({name for name in names if not self._table.has(name)})
