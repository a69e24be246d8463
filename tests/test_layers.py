"""Imports point down the layers, never up."""

import ast

from support import ROOT

LAYERS = [
    ["__main__", "__init__"],
    ["cli", "idaes"],
    ["reports"],
    ["cases"],
    ["studies"],
    ["solver"],
    ["equipment"],
    ["thermal", "radiation"],
    ["core", "logs"],
    ["fluids", "correlations"],
    ["units", "files", "entries"],
    ["algebra", "cache", "errors", "resources"],
    ["formulas"],
    ["lanes"],
]
DEPTH = {name: depth for depth, names in enumerate(LAYERS) for name in names}


def imports():
    for file in (ROOT / "htmodels").rglob("*.py"):
        layer = file.relative_to(ROOT / "htmodels").parts[0].removesuffix(".py")
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                for first, *rest in (f"{prefix}{alias.name}".split(".") for alias in node.names):
                    if first == "htmodels" and rest[:1] != [layer]:
                        yield layer, rest[0] if rest else "__init__"


def test_imports_point_down():
    found = set(imports())
    assert ("cli", "cases") in found
    assert [(layer, imported) for layer, imported in found if DEPTH[imported] <= DEPTH[layer]] == []


def test_the_solver_knows_no_equipment():
    assert not {("solver", "equipment"), ("solver", "correlations")} & set(imports())
