"""Writes keys.md from the blocks' declarations: `python docs/make_keys.py`."""

from pathlib import Path

from htmodels.cases.keys import flattened, fluid_keys, keys_of, study_keys
from htmodels.cases.loading import STUDIES
from htmodels.cases.types import TYPES
from htmodels.networks.nodes import Node

FEWEST_SHARED_ROWS = 40
FAMILIES = [
    "simple",
    "shell_and_tube",
    "double_pipe",
    "plate",
    "finned",
    "compact",
    "vessel",
    "pipe",
    "fittings",
    "thermal",
    "radiation",
]
HEADING = """# Keys

Written by `docs/make_keys.py`. A key is the same in a case file, as a keyword in Python, as a component of the block
and as a path in the results. The unit is that of a bare number and of a result. Any number may be given or left to be
solved for; those marked *derived* are Pyomo Expressions unless they are given. `htmodels describe TYPE` prints the
keys of one type.

Beside `format` and `title`, a case has `[blocks.NAME]` of the types below, and may have
[`[nodes]`](#nodesname-htmnode), [`[fluids]`](#fluidsname), [`[monitor]`](#monitor), and one of
[`[design]`](#design), [`[sweep]`](#sweep) and [`[transient]`](#transient).
"""
PAGES = {
    "design": "[design](design.md)",
    "sweep": "[sweeps](sweeps.md)",
    "transient": "[transients](networks.md#transients)",
    "monitor": "[monitoring](monitoring.md#the-case)",
}


def rows(block):
    for key in flattened(keys_of(block)):
        meaning = key.meaning("`") + (f". The same keys as `{key.twin}`" if key.twin else "")
        if key.is_table:
            yield f"| **`{key.path}`** | | | {meaning} |"
        else:
            yield f"| `{key.path}` | {key.unit} | {'*derived*' if key.is_derived else key.shown_default} | {meaning} |"


def plain_table(heading, remark, meanings):
    listed = [f"| `{key}` | {meaning} |" for key, meaning in meanings.items()]
    return "\n".join([f"## `{heading}`", "", remark, "", "| Key | Meaning |", "|---|---|", *listed, ""])


def shortened(own, earlier):
    """A block's rows, without those that it shares with the earlier block that is most like it; and a line on that."""
    name, like = max(earlier.items(), key=lambda pair: len(set(pair[1]) & set(own)), default=("", []))
    if len(set(like) & set(own)) < FEWEST_SHARED_ROWS:
        return own, ""
    keys = {row.split("`")[1] for row in own}
    absent = [key for row in like if (key := row.split("`")[1]) not in keys]
    absent = [f"`{key}`" for key in absent if not any(key.startswith(f"{other}.") for other in absent)]
    exceptions = f", except {', '.join(absent)}" if absent else ""
    return [
        row for row in own if row not in like
    ], f" It has the keys of `{name}`{exceptions}. These differ or are added."


def place(entry):
    """By family, and a block before those that have its keys."""
    block = entry[1]
    return FAMILIES.index(next(name for name in FAMILIES if name in block.__module__)), len(block.__mro__), entry[0]


def text():
    sections, earlier = [HEADING], {}
    for name, block in [*sorted(TYPES.items(), key=place), (None, Node)]:
        own = list(rows(block))
        listed, remark = shortened(own, earlier)
        earlier[name] = own
        table = "\n".join(["| Key | Unit | Default | Meaning |", "|---|---|---|---|", *listed])
        heading = f'type = "{name}"' if name else "[nodes.NAME]"
        sections.append(f"## `{heading}`, `htm.{block.__name__}`\n\n{block.__doc__}{remark}\n\n{table}\n")
    fluids = "See [fluids](case-files.md#fluids), and for two phases [phase change](phase-change.md#states-and-fluids)."
    sections.append(plain_table("[fluids.NAME]", fluids, fluid_keys()))
    sections += [plain_table(f"[{name}]", f"See {PAGES[name]}.", study_keys(name)) for name in STUDIES]
    return "\n".join(sections)


if __name__ == "__main__":
    Path(__file__).with_name("keys.md").write_text(text(), encoding="utf-8")
