"""The library's fluids, found by whatever a user may call them."""

import collections
import re
from typing import Any, NamedTuple

from htmodels.errors import InputError, did_you_mean
from htmodels.fluids import EVERYDAY_NAMES, coolprop
from htmodels.fluids.supplemented import TRANSPORT
from htmodels.resources import table

_STRENGTH = re.compile(r"(?i)^(incomp|heos)::|[- ]*[\d.]+ *%$|\[[\d.]+\]$")
_USUAL_FRACTION = 0.3


class Entry(NamedTuple):
    """`name` and each of the `aliases` can stand in a case as they are. The range is that at this strength."""

    name: str
    kind: str
    description: str
    aliases: list[str]
    facts: dict[str, Any]

    @property
    def lacks(self) -> list[str]:
        return [name for name in TRANSPORT if name not in self.facts["properties"]]


def entries() -> list[Entry]:
    """All fluids, by kind."""
    pure, facts = coolprop.catalogue()["pure"], coolprop.fluid_facts()
    described = {name: row for row in table("library_liquids") for name in row["names"].split(";")}
    taken = {alias.lower() for alias in pure}
    found = []
    for source in sorted(facts, key=str.lower):
        own, name = facts[source], source.removeprefix(coolprop.LIQUIDS)
        if name == source:
            found.append(_pure(name, [alias for alias, target in pure.items() if target == name], own))
            continue
        row = described.get(name, {"kind": "solution" if "fractions" in own else "liquid", "description": ""})
        name = source if name.lower() in taken else name
        if "fractions" in own:
            fraction = _usual_fraction(name, *own["fractions"])
            name += f"-{100 * fraction:g}%"
            own = own | {"coldest": coolprop.fluid_constants(source, fraction)["freezing"] or own["coldest"]}
        found.append(Entry(name, row["kind"], row["description"], [], own))
    return sorted(found, key=lambda entry: ("critical" not in entry.facts, entry.kind))


def search(words: str) -> list[Entry]:
    """The fluids with this name or formula, and then those whose names or descriptions have all these words."""
    wanted, known = _bare(words), entries()
    meant = {wanted, *(_bare(name) for usual, name in EVERYDAY_NAMES.items() if _bare(usual) == wanted)}
    atoms = _atoms(words.strip().upper() if words.islower() else words.strip())
    named = [entry for entry in known if meant & set(map(_bare, _names(entry)))]
    named += [entry for entry in known if atoms and atoms == _atoms(_formula(entry.facts))]
    found = {entry.name: entry for entry in (*named, *(entry for entry in known if _mentions(entry, words)))}
    if not wanted or not found:
        vocabulary = [word for entry in known for word in (*_names(entry), *_words(entry))]
        raise InputError(
            f'No fluid matches "{words}".{did_you_mean(words, [*vocabulary, *EVERYDAY_NAMES])} '
            "`htmodels fluids` lists them all. Any other needs its properties under [fluids]."
        )
    return list(found.values())


def _usual_fraction(name: str, weakest: float, strongest: float) -> float:
    for usual in (usual for usual in EVERYDAY_NAMES.values() if usual.startswith(f"{name}-")):
        return float(usual.removeprefix(f"{name}-").removesuffix("%")) / 100
    return _USUAL_FRACTION if weakest <= _USUAL_FRACTION <= strongest else round((weakest + strongest) / 2, 2)


def _pure(name: str, spellings: list[str], facts: dict[str, Any]) -> Entry:
    aliases = {alias.lower(): alias for alias in reversed(spellings) if alias.lower() != name.lower()}
    formula = _formula(facts)
    notes = [formula, "hydrocarbon" * (set(_atoms(formula)) == {"C", "H"})]
    notes.append("refrigerant" * any(re.match(r"RC?\d", alias) for alias in spellings))
    kind = "pure fluid" if facts["pure"] == "true" else "blend"
    return Entry(name, kind, ", ".join(filter(None, notes)), list(aliases.values())[::-1], facts)


def _formula(facts: dict[str, Any]) -> str:
    """The chemical formula, without CoolProp's LaTeX markup."""
    return re.sub(r"_\{1\}|[_{}]|N/A| \(.*", "", facts.get("formula", ""))


def _atoms(formula: str) -> dict[str, int]:
    """The count of each element in a formula. Empty if the text is not a formula.

    >>> _atoms("CH3OH") == _atoms("CH4O") == {"C": 1, "H": 4, "O": 1}
    True
    """
    element = r"([A-Z][a-z]?)(\d{0,3})"
    counts: collections.Counter[str] = collections.Counter()
    for symbol, count in re.findall(element, formula) if not re.sub(element, "", formula) else ():
        counts[symbol] += int(count or 1)
    return dict(counts)


def _bare(name: str) -> str:
    """Without its strength, its letter case and its punctuation."""
    return re.sub(r"[\W_]", "", _STRENGTH.sub("", name.strip()[:200]).lower())


def _names(entry: Entry) -> list[str]:
    return [entry.name, *entry.aliases, *([entry.facts["CAS"]] if "CAS" in entry.facts else [])]


def _words(entry: Entry) -> list[str]:
    return re.findall(r"\w+", f"{entry.kind} {entry.description}".lower())


def _mentions(entry: Entry, words: str) -> bool:
    """A word may be any part of a name, or the start of a word of the description. A very short one must be whole."""
    names, own = [_bare(name) for name in (entry.name, *entry.aliases)], _words(entry)
    if _bare(words) in (*own, _bare(entry.description.partition(":")[0])):
        return True
    return all(
        word in own
        or (len(word) > 2 and any(word in name for name in names))
        or (len(word) > 2 and any(each.startswith(word) or f"{each}s" == word for each in own))
        for word in re.findall(r"\w+", _STRENGTH.sub("", words.strip()[:200]).lower().replace("thermal", "transfer"))
    )
