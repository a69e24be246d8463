"""The block for each `type` of a case file."""

import re
from typing import TypeVar

from htmodels.errors import InputError
from htmodels.model.unit import Unit
from htmodels.registry import Registry

Block = TypeVar("Block", bound=type[Unit])
TYPES: Registry[type[Unit]] = Registry("type of block")


def block(kind: Block) -> Block:
    """Register a class of block. Its `type` in a case file is its name, in lower case with underscores."""
    if not (isinstance(kind, type) and issubclass(kind, Unit)):
        raise InputError(f"{kind!r} is no class of block. Derive it from Unit, TwoEnded or TwoStreamUnit.")
    TYPES.add(re.sub("(?<=[a-z0-9])(?=[A-Z])|(?<=.)(?=[A-Z][a-z])", "_", kind.__name__).lower(), kind, kind.__module__)
    return kind
