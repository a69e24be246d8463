"""A pickled Result names the modules that its classes came from. These are the names that format 1 used."""

import importlib
import sys

_MOVED = {
    "core": "model",
    "core.declarations": "model.declarations",
    "core.provenance": "plant.provenance",
    "equipment.pool_side": "equipment.shell_and_tube.pool",
    "core.result": "plant.result",
    # The manual of format 1 built a block on this one.
    "core.two_ended": "networks.two_ended",
}


def keep_old_names() -> None:
    """Let each old name import the module that now holds its classes."""
    for old, new in _MOVED.items():
        sys.modules[f"htmodels.{old}"] = importlib.import_module(f"htmodels.{new}")
