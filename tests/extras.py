"""The packages that only some tests need."""

import importlib
import os

import pytest


def optional(package):
    """Import a package. Without it the test is skipped, unless HTMODELS_TEST_ALL is set."""
    return importlib.import_module(package) if os.environ.get("HTMODELS_TEST_ALL") else pytest.importorskip(package)
