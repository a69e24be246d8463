"""What a case file can hold, read off the declarations: for the key reference, `describe` and `new`."""

import inspect
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from htmodels.cases.loading import STUDIES, keys_of_study
from htmodels.fluids import own_two_phase, supplemented, tabulated
from htmodels.model.declarations import Choice, Count, Derived, Flag, Quantity, Setting, as_a_result
from htmodels.model.part import Part
from htmodels.model.tables import Table
from htmodels.units import kinds


@dataclass
class Key:
    """A declaration at its place in a block."""

    path: str
    declared: Quantity | Setting | Table
    is_result: bool
    """Whether it cannot be given at all."""
    members: list["Key"] = field(default_factory=list)
    twin: str = ""
    """An earlier table of the block that has the same keys."""

    @property
    def is_table(self) -> bool:
        return isinstance(self.declared, Table)

    @property
    def is_derived(self) -> bool:
        return isinstance(self.declared, Derived)

    @property
    def is_for_extensions(self) -> bool:
        """Whether it has no words of its own, and only names what users add."""
        return isinstance(self.declared, Choice) and not self.declared.words

    @property
    def unit(self) -> str:
        """That of a bare number."""
        return self.declared.kind.stored if isinstance(self.declared, Quantity) else ""

    @property
    def default(self) -> float | str | bool | None:
        if isinstance(self.declared, Flag):
            return False
        return self.declared.default if isinstance(self.declared, Quantity | Choice | Count) else None

    @property
    def shown_default(self) -> str:
        default = self.default
        return f"{default:g}" if isinstance(default, float) else "false" if default is False else str(default or "")

    @property
    def choices(self) -> tuple[str | int, ...]:
        """The only values that it may have, if there is such a list."""
        return self.declared.words if isinstance(self.declared, Choice) else getattr(self.declared, "options", ())

    @property
    def names(self) -> list[str]:
        """The words that stand for numbers."""
        return list(getattr(self.declared, "names", ()))

    def meaning(self, quote: str = "") -> str:
        """Its description, its choices between two `quote`s, and where it applies."""
        text = self.declared.description
        if self.choices:
            text += f": {', '.join(f'{quote}{choice}{quote}' for choice in self.choices)}"
        if self.declared.when:
            text += f". Only {str(self.declared.when.__doc__).rstrip('.')}"
        return str(text)


def keys_of(block: type[Part]) -> list[Key]:
    """The keys of a block or a node, with those of each table among its members."""
    return list(_walk(block, "", False, {}))


def flattened(keys: list[Key]) -> Iterator[Key]:
    """Each key before its members. Those of a twin are not repeated."""
    for key in keys:
        yield key
        yield from () if key.twin else flattened(key.members)


def summary_of(documented: object) -> str:
    """The first paragraph of a block's or a study's documentation."""
    return " ".join((inspect.getdoc(documented) or "").partition("\n\n")[0].split())


def study_keys(name: str) -> dict[str, str]:
    """The meaning of each key of a study's table, which is a keyword of its function."""
    study = STUDIES[name]
    meanings = dict(re.findall(r"^    (\w+): (.*)\.$", inspect.getdoc(study) or "", re.MULTILINE))
    return {key: (text := meanings.get(key, ""))[:1].upper() + text[1:] for key in keys_of_study(name)}


def fluid_keys() -> dict[str, str]:
    """What each key of an entry of [fluids] is for."""
    along = {
        name: f"{kind.name.capitalize()}, in {kind.stored}: a constant, or a list along temperature"
        for name, kind in tabulated.KINDS.items()
    }
    return (
        {"temperature": f"A list, in {kinds.TEMPERATURE.stored}"}
        | along
        | dict.fromkeys(sorted(own_two_phase.KEYS), "For a fluid that boils or condenses")
        | {supplemented.KEYS[0]: "The library fluid to which this entry adds what CoolProp lacks"}
    )


def _walk(part: type[Part], prefix: str, is_result: bool, seen: dict[str, object]) -> Iterator[Key]:
    for name, declared in part.declarations.items():
        if name.startswith("_") or not isinstance(declared, Quantity | Setting | Table):
            continue
        key = Key(prefix + name, declared, is_result or declared.when is as_a_result)
        if isinstance(declared, Table):
            inside = list(_walk(declared.part, "", False, {}))
            likeness = {each.path: (each.choices, each.default) for each in flattened(inside)}
            key.twin = next((path for path, other in seen.items() if other == likeness), "")
            seen[key.path] = likeness
            key.members = list(_walk(declared.part, f"{key.path}{declared.member}.", key.is_result, seen))
        yield key
