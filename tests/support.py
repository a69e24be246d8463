"""Cases to vary, and ways to run them."""

import copy
import os
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import htmodels as htm

ROOT = Path(__file__).resolve().parent.parent
CASE_FILES = {
    file.stem: file
    for folder in (ROOT / "tests" / "case_files", ROOT / "flowsheets")
    for file in sorted(folder.glob("*.toml"))
    if file.stem != "expected"
}


def changed(case, changes):
    """A copy of a case with keys of its first block set by path, or removed where the value is None."""
    case = copy.deepcopy(case)
    for path, value in changes.items():
        table = next(iter(case["blocks"].values()))
        *parents, key = path.split(".")
        for parent in parents:
            table = table.setdefault(parent, {})
        if value is None:
            table.pop(key, None)
        else:
            # A Pyomo component must stay itself, or a tie would follow a copy.
            table[key] = copy.deepcopy(value) if isinstance(value, dict | list) else value
    return case


def case(name, changes=None):
    """One of the case files as a dict."""
    return changed(tomllib.loads(CASE_FILES[name].read_text(encoding="utf-8")), changes or {})


def run(base, *changes, block="cooler"):
    """The result of a changed case, with its paths from inside one block."""
    for change in changes:
        base = changed(base, change)
    result = htm.run(base)
    result.values = {path.removeprefix(f"{block}."): value for path, value in result.values.items()}
    return result


def each_seed(seeds, in_cells):
    """Run a test's `seed` and `cells` over all seeds as one cell, and over a few with the slower default cells."""
    pairs = [pytest.param(seed, 1, id=f"{seed}-one_cell") for seed in seeds]
    pairs += [pytest.param(seed, None, id=f"{seed}-in_cells") for seed in in_cells]
    return pytest.mark.parametrize(("seed", "cells"), pairs)


def command(*arguments, cache=None, **options):
    """Run the command in a process of its own."""
    environment = os.environ | ({"HTMODELS_CACHE": str(cache)} if cache else {})
    line = [sys.executable, "-m", "htmodels", *map(str, arguments)]
    return subprocess.run(line, capture_output=True, text=True, env=environment, **options)


def warned(result, *words):
    """Whether one warning has all these words."""
    return any(all(word in warning for word in words) for warning in result.warnings)


def solved(nodes=None, fluids=None, **blocks):
    """The result of a case with these blocks."""
    return htm.run({"nodes": nodes or {}, "fluids": fluids or {}, "blocks": blocks})


def refusal(error, function, *arguments, **keywords):
    """The message of an error that a call must raise."""
    with pytest.raises(error) as raised:
        function(*arguments, **keywords)
    return str(raised.value)
