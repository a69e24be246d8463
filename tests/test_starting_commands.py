"""`new`, `describe` and `fluids`."""

import re
import tomllib
from importlib import metadata

import pytest
from CoolProp.CoolProp import PropsSI
from support import ROOT
from test_command import invoke, rows

import htmodels as htm
from htmodels.cases.keys import flattened, keys_of, study_keys
from htmodels.cases.loading import STUDIES
from htmodels.cases.starters import starter, working_blocks
from htmodels.cases.types import TYPES
from htmodels.fluids import coolprop, directory, find_fluid
from htmodels.model.declarations import Quantity
from htmodels.resources import table
from htmodels.units import kinds


@pytest.mark.parametrize("kind", TYPES)
def test_a_new_case_solves_without_a_warning(kind):
    case = tomllib.loads(invoke("new", kind.upper(), "-").stdout)
    assert case["blocks"] == {name: inputs | {"type": kind} for name, inputs in working_blocks(kind).items()}
    result = htm.run(case)
    assert result.warnings == []
    assert set(result.values) - result._outline.given


@pytest.mark.parametrize("kind", TYPES)
def test_optional_lines_are_toml_and_show_the_exact_defaults(kind):
    text = re.sub(r"(?m)^# (?=[\w.]+ = )(?![^#]*?\.\.\.[^\n]*)", "", re.sub(r"(?m) +#.*", "", starter(kind)))
    (block,) = tomllib.loads(text)["blocks"].values()
    (working,) = working_blocks(kind).values()
    for key in keys_of(TYPES[kind]):
        if isinstance(key.declared, Quantity) and key.default is not None and key.path not in working:
            assert key.declared.read(block[key.path], key.path) == pytest.approx(key.default, rel=1e-12)


def test_a_new_key_needs_no_second_list(monkeypatch):
    lining = Quantity(kinds.SHORT_LENGTH, "Thickness of a lining", default=0.002)
    lining.name = "lining"
    monkeypatch.setitem(htm.Valve.declarations, "lining", lining)
    assert '# lining = "2 mm" # Thickness of a lining' in rows(invoke("new", "valve", "-").stdout)
    assert "lining m 0.002 Thickness of a lining" in rows(invoke("describe", "valve").stdout)


def test_new_writes_here_or_where_told_but_never_over_a_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "folder").mkdir()
    assert "htmodels run heat_pipe.toml" in invoke("new", "Heat-Pipe").stdout
    assert invoke("new", "HeatPipe", "folder").exit_code == invoke("new", "heat pipe", "mine.toml").exit_code == 0
    written = [tmp_path / name for name in ("heat_pipe.toml", "folder/heat_pipe.toml", "mine.toml")]
    assert {file.read_text() for file in written} == {starter("heat_pipe")}
    assert "exists already" in invoke("new", "wall", "mine.toml").stderr
    assert written[-1].read_text() == starter("heat_pipe")
    assert "cannot be written" in invoke("new", "wall", "absent/wall.toml").stderr


@pytest.mark.parametrize("command", ["new", "describe"])
@pytest.mark.parametrize(("typed", "meant"), [("exchnager", '"exchanger"'), ("kettle", '"kettle_reboiler"')])
def test_a_wrong_type_gets_a_suggestion(command, typed, meant):
    run = invoke(command, typed)
    assert (run.exit_code, run.stdout) == (2, "")
    assert f"Did you mean {meant}?" in run.stderr


def test_describe_lists_every_type_and_every_key():
    listed = [row.partition(" ")[0] for row in invoke("describe").stdout.splitlines()]
    assert {*TYPES, *STUDIES, "fluids", "nodes"} <= set(listed)
    for kind, block in TYPES.items():
        described = {row.partition(" ")[0] for row in invoke("describe", kind).stdout.splitlines()}
        assert {key.path for key in flattened(keys_of(block))} <= described
        assert {name for name in block.declarations if name[0] != "_"} <= described
    assert all(all(study_keys(study).values()) for study in STUDIES)
    assert "duration How long, at most" in rows(invoke("describe", "transient").stdout)
    assert "heat_input W 0" in " ".join(rows(invoke("describe", "nodes").stdout))
    assert "latent_heat" in invoke("describe", "fluids").stdout


def test_describe_sets_results_apart():
    keys, derived, results = re.split(
        "Results, which|Only results", " ".join(rows(invoke("describe", "exchanger").stdout))
    )
    assert "hot.inlet.pressure Pa 101325 " in keys
    assert "hot.outlet.pressure Pa Absolute" in keys
    assert "counter, parallel, shell_and_tube, crossflow" in keys
    assert "lmtd K " in derived
    assert "profile[i].hot_temperature K " in results


def test_every_fluid_that_is_listed_is_accepted_as_that_fluid():
    entries = directory.entries()
    sources = [{find_fluid(name, {}, "fluid").source for name in (each.name, *each.aliases)} for each in entries]
    assert sorted(source for (source,) in sources) == sorted(coolprop.fluid_facts())
    printed = {row.partition(" ")[0] for row in invoke("fluids").stdout.splitlines()}
    assert {each.name for each in entries} <= printed
    described = [name for row in table("library_liquids") for name in row["names"].split(";")]
    assert len(described) == len(set(described))


@pytest.mark.parametrize(
    ("word", "first", "among", "absent"),
    [
        ("glycol", "MEG-30%", "MPG-30%", "Water"),
        ("OIL", None, "T66", "Toluene"),
        ("brine", None, "MCA-30%", "MEG-30%"),
        ("steam", "Water", None, "T66"),
        ("sea water", "MITSW-3.5%", None, "Water"),
        ("CH3OH", "Methanol", None, "Ethanol"),
        ("nh3", "Ammonia", None, "Water"),
        ("r-134a", "R134a", None, "R143a"),
        ("carbon dioxide", "CarbonDioxide", None, "CarbonMonoxide"),
        ("therminol 66", "T66", None, "T72"),
    ],
)
def test_fluids_are_found(word, first, among, absent):
    names = [row.partition(" ")[0] for row in invoke("fluids", *word.split()).stdout.splitlines()[1:]]
    assert first in (None, names[0])
    assert among in (None, *names)
    assert absent not in names


def test_a_solution_has_its_basis_and_its_freezing_point(monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")
    glycols = {row.partition(" ")[0]: row for row in rows(invoke("fluids", "glycol").stdout)}
    freezes = PropsSI("T_freeze", "T", 300, "P", 1e5, "INCOMP::MEG-30%") - 273.15
    assert f"glycol {freezes:.1f} to 100.0 degC" in glycols["MEG-30%"]
    assert "by mass" in glycols["MEG-30%"]
    assert "by volume" in glycols["AEG-30%"]
    assert "32.0 to" in invoke("fluids", "H2O", "--units", "us").stdout


def test_a_fluid_that_is_not_there():
    assert 'Did you mean "Toluene"?' in invoke("fluids", "tolune").stderr
    assert invoke("fluids", "dowtherm a").exit_code == 2


def test_version():
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    assert invoke("--version").stdout == f"htmodels {metadata.version('htmodels')}\n" == f"htmodels {declared}\n"


def test_every_command_and_option_is_documented():
    page = (ROOT / "docs" / "command.md").read_text(encoding="utf-8")
    for name in re.findall(r"(?m)^  (\w+)  ", invoke("--help").stdout):
        assert f"`htmodels {name}" in page
        assert [option for option in re.findall(r"--[\w-]+", invoke(name, "--help").stdout) if option not in page] == []
