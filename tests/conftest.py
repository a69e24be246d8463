import os
import tempfile

import pytest

# Tests run in several processes, whose linear algebra would otherwise fight over the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# IDAES makes its folders when first imported, and fails if another process is doing the same.
_IDAES_FOLDER = tempfile.TemporaryDirectory()
os.environ["IDAES_DATA"] = _IDAES_FOLDER.name


@pytest.fixture
def own_registries():
    """What a test registers is gone after it."""
    from htmodels import registry

    before = [(each, dict(each._entries), dict(each._packages)) for each in registry._REGISTRIES.values()]
    yield
    for each, entries, packages in before:
        each._entries, each._packages = entries, packages


@pytest.fixture(scope="session", autouse=True)
def _own_cache(tmp_path_factory):
    """Tests start from an empty cache, which their processes share, and leave the user's alone."""
    base = tmp_path_factory.getbasetemp()
    os.environ["HTMODELS_CACHE"] = str((base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "cache")
