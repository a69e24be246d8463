"""Imports point down the layers, never up, and never round in a cycle."""

import ast
import graphlib
import re

import pytest
from support import ROOT

LAYERS = [
    ["__main__", "__init__"],
    ["cli", "idaes", "extend", "stored"],
    ["reports"],
    ["cases"],
    ["studies"],
    ["solver"],
    ["plant"],
    ["equipment"],
    ["exchange"],
    ["thermal", "radiation"],
    ["streams", "networks"],
    ["model", "logs"],
    ["fluids", "correlations"],
    ["units", "files", "entries", "registry"],
    ["algebra", "cache", "errors", "resources"],
    ["formulas"],
    ["pyomo_internals"],
    ["lanes"],
]
DEPTH = {name: depth for depth, names in enumerate(LAYERS) for name in names}
SOURCES = {
    ".".join(file.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): file.read_text(encoding="utf-8")
    for file in (ROOT / "htmodels").rglob("*.py")
}


def imports_of(sources):
    """For each module, those that it imports anywhere: also inside a function, or only for types."""
    graph = {}
    for module, source in sources.items():
        names = set()
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.Import):
                names |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                inner = (f"{node.module}.{alias.name}" for alias in node.names)
                names |= {name if name in sources else node.module for name in inner}
        graph[module] = names & set(sources)
    return graph


def layer_of(module):
    return [*module.split("."), "__init__"][1]


BETWEEN_LAYERS = {
    (layer_of(module), layer_of(name))
    for module, names in imports_of(SOURCES).items()
    for name in names
    if layer_of(name) != layer_of(module)
}


def test_imports_point_down():
    assert ("cli", "cases") in BETWEEN_LAYERS
    assert [(layer, imported) for layer, imported in BETWEEN_LAYERS if DEPTH[imported] <= DEPTH[layer]] == []


def test_there_is_no_cycle():
    assert len(list(graphlib.TopologicalSorter(imports_of(SOURCES)).static_order())) == len(SOURCES)


def test_a_cycle_inside_a_package_would_be_seen():
    sources = {"p": "", "p.a": "from p import b", "p.b": "def f():\n    from p.a import x"}
    with pytest.raises(graphlib.CycleError):
        graphlib.TopologicalSorter(imports_of(sources)).prepare()


def test_the_solver_knows_no_equipment():
    assert not {("solver", "equipment"), ("solver", "exchange"), ("solver", "correlations")} & BETWEEN_LAYERS


def test_one_file_uses_the_private_attributes_of_pyomo():
    names = "decl|decl_order|ctypes?|constructed|component|data|index_set|parent|rule|expanded_block|apply_operation"
    private = re.compile(rf"[.\"]_({names})\b")
    assert [module for module, source in SOURCES.items() if private.search(source)] == ["htmodels.pyomo_internals"]
