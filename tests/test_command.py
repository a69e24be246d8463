"""The command, its reports and its cache."""

import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from click.testing import CliRunner
from support import CASE_FILES, ROOT, command

from htmodels.cli import main

MAIN_JOB = CASE_FILES["methanol-cooler-rating"]
ONE_CELL = ["--set", "cooler.cells=1"]
SIMPLE = CASE_FILES["counterflow-area"]


def invoke(*arguments, **options):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False, **options)


def rows(report):
    return [" ".join(line.split()) for line in report.splitlines()]


def duty(run):
    assert (run.returncode, run.stderr) == (0, "")
    return json.loads(run.stdout)["values"]["cooler.duty"]


def test_the_report_fits_a_screen():
    report = invoke("run", MAIN_JOB).stdout
    assert len(report.splitlines()) <= 39
    assert max(map(len, report.splitlines())) <= 80
    assert {"Phase liquid liquid", "Inlet temperature 95.0 25.0 degC", "Inlet pressure 8 3 bar"} < set(rows(report))
    for words in ["Area 281.3 m2", "LMTD", "Overdesign", "Velocity", "Wall, highest", "Cells", "Metal", "Warnings"]:
        assert words in " ".join(rows(report))


def test_the_report_has_the_numbers_of_a_hand_calculation():
    report = " ".join(rows(invoke("run", MAIN_JOB, *ONE_CELL).stdout))
    for words in ["Duty 4428 kW", "F 0.78", "wall 3.0 %"]:
        assert words in report


def test_the_report_in_us_units():
    report = " ".join(rows(invoke("run", MAIN_JOB, "--units", "us").stdout))
    for words in ["Inlet temperature 203.0 77.0 degF", "Tube length 16 ft", "Flow 220462", "Btu/(h ft2 degF)"]:
        assert words in report


def test_json_has_its_five_keys():
    document = json.loads(invoke("run", SIMPLE, "--json").stdout)
    assert document | {"values": {}} == {"format": 1, "status": "solved", "values": {}, "warnings": [], "table": []}


def test_a_title_stays_text(tmp_path):
    file = tmp_path / "case.toml"
    file.write_text(SIMPLE.read_text().replace("Area of", r"[bold]:smile: \u001b[2J[/red]"))
    assert invoke("run", file).stdout.startswith("[bold]:smile:  [2J[/red]")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_files_as_windows_saves_them(tmp_path, encoding):
    file = tmp_path / "case.toml"
    file.write_text(SIMPLE.read_text().replace("m2", "m²"), encoding=encoding, newline="\r\n")
    assert invoke("run", file, "--json").stdout == invoke("run", SIMPLE, "--json").stdout


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (None, "cannot be read"),
        (b"", "blocks: the case has none"),
        (b"area = 20 m2", "not valid TOML"),
        (b"\ntitle = 25 \xb0C", 'Write: title = "25 °C"'),
        (b"format = 2\n[future]", "format is 2, and this htmodels reads up to format 1"),
        (b'format = "1"', "whole number"),
        (b"[block.cooler]", 'block: unknown key. Did you mean "blocks"'),
        (b"[blocks]\ncooler = 3", "blocks.cooler must be a table"),
        (b"[blocks.cooler]", "cooler.type is missing"),
        (b'title = 3\n[blocks.cooler]\ntype = "exchanger"', "title must be a text"),
        (b'fluids = 3\n[blocks.cooler]\ntype = "exchanger"', "fluids must be a table"),
        (b'[blocks.cooler]\ntype = "exchanger"\nself = 1', "cooler.self: unknown key"),
    ],
)
def test_wrong_files(tmp_path, content, words):
    file = tmp_path / "case.toml"
    if content is not None:
        file.write_bytes(content)
    run = invoke("run", file)
    assert (run.exit_code, run.stdout) == (2, "")
    assert words in run.stderr


def test_examples_are_listed_and_copied_but_never_over_a_file(tmp_path):
    assert all(file.stem in invoke("examples").stdout for file in (ROOT / "flowsheets").iterdir())
    copy = tmp_path / MAIN_JOB.name
    assert invoke("examples", MAIN_JOB.stem, tmp_path).exit_code == 0
    assert copy.read_bytes() == MAIN_JOB.read_bytes()
    copy.write_text("mine")
    assert invoke("examples", MAIN_JOB.stem, tmp_path).exit_code == 2
    assert copy.read_text() == "mine"
    assert f'Did you mean "{MAIN_JOB.stem}"' in invoke("examples", "methanol-cooler-ratng").stderr


def test_a_cache_that_is_shared_damaged_or_unwritable_does_no_harm(tmp_path):
    cache = tmp_path / "cache"
    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(lambda _: duty(command("run", MAIN_JOB, *ONE_CELL, "--json", cache=cache)), range(2))
    for index, file in enumerate(sorted(cache.iterdir())):
        content = file.read_bytes()
        file.write_bytes([b"", b"\xff\x00", content[:-5], content[:33] + content[33:].replace(b"1", b"2")][index % 4])
    damaged = duty(command("run", MAIN_JOB, *ONE_CELL, "--json", cache=cache))
    # Root may write anywhere, but not into a folder that is a file.
    (tmp_path / "file").touch()
    unwritable = duty(command("run", MAIN_JOB, *ONE_CELL, "--json", cache=tmp_path / "file" / "cache"))
    assert first == second == damaged == unwritable == pytest.approx(4.428e6, rel=1e-3)


def test_a_warm_run_imports_nothing_slow(tmp_path):
    line = [sys.executable, "-X", "importtime", "-m", "htmodels", "run", str(MAIN_JOB)]
    environment = os.environ | {"HTMODELS_CACHE": str(tmp_path)}
    cold, warm = (subprocess.run(line, capture_output=True, text=True, check=True, env=environment) for _ in range(2))

    def slow(run):
        return {row.split("|")[-1].strip().split(".")[0] for row in run.stderr.splitlines()} & {
            *["CoolProp", "pint", "scipy", "pandas", "matplotlib"]
        }

    assert {"CoolProp", "pint"} <= slow(cold)
    assert not slow(warm)
    assert warm.stdout == cold.stdout


@pytest.mark.skipif(sys.platform == "win32", reason="It has no such device")
def test_a_table_can_go_down_a_pipe():
    assert "cooler.area,19.9" in command("run", CASE_FILES["counterflow-area"], "--csv", "/dev/stdout").stdout


def test_files_are_written_although_the_report_cannot_be_printed(tmp_path, monkeypatch):
    def closed(*_):
        raise BrokenPipeError

    monkeypatch.setattr("htmodels.cli.print_report", closed)
    CliRunner().invoke(main, ["run", str(CASE_FILES["counterflow-area"]), "--csv", str(tmp_path / "values.csv")])
    assert "cooler.area,19.9" in (tmp_path / "values.csv").read_text(encoding="utf-8-sig")
