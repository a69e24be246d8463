"""Every case file against values computed apart from the package."""

import json
import tomllib

import pytest
from click.testing import CliRunner
from support import CASE_FILES, ROOT

from htmodels.cli import main

EXPECTED = tomllib.loads((ROOT / "tests" / "case_files" / "expected.toml").read_text())
# The expected films of these are the textbook's, at mean properties.
IN_ONE_CELL = {"methanol-cooler-rating": "cooler", "oil-cooler-length": "cooler", "cooling-coil": "tank"}


@pytest.mark.parametrize("name", EXPECTED)
def test_case(name):
    expected = EXPECTED[name]
    options = ["--set", f"{IN_ONE_CELL[name]}.cells=1"] if name in IN_ONE_CELL else []
    run = CliRunner().invoke(main, ["run", str(CASE_FILES[name]), "--json", *options], catch_exceptions=False)
    assert run.exit_code == expected.get("exit", 0)
    if run.exit_code:
        assert run.stdout == ""
        assert all(word in run.stderr for word in expected["mentions"])
        return
    values = json.loads(run.stdout)["values"]
    for path, (value, tolerance) in expected.items():
        assert values[path] == pytest.approx(value, abs=tolerance), path


# The designs take longest, and each has a test of its own.
EXAMPLES = [file for file in sorted((ROOT / "flowsheets").glob("*.toml")) if "[design]" not in file.read_text()]


@pytest.mark.parametrize("file", EXAMPLES, ids=lambda file: file.stem)
def test_an_example_prints_its_report(file):
    run = CliRunner().invoke(main, ["run", str(file), "--units", "us"], catch_exceptions=False)
    assert run.exit_code == 0, run.stderr
    assert run.stdout.split()[:3] == tomllib.loads(file.read_text())["title"].split()[:3]
