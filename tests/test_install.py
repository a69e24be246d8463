"""Each way of installing runs the main job, inside the checkout and outside it."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest
from support import ROOT

JOB = "methanol-cooler-rating"
ONE_CELL = ["--set", "cooler.cells=1"]


def call(*line, cwd=None):
    return subprocess.run(list(map(str, line)), cwd=cwd, check=True, stdout=subprocess.PIPE, text=True).stdout


@pytest.mark.parametrize("how", ["wheel", "git", "editable"])
def test_install(tmp_path, how):
    checkout, outside, environment = tmp_path / "checkout", tmp_path / "outside", tmp_path / "environment"
    shutil.copytree(ROOT, checkout, ignore=shutil.ignore_patterns(".*", "__pycache__", "dist"))
    outside.mkdir()
    venv.create(environment)
    paths = sysconfig.get_paths("venv", vars={"base": environment, "platbase": environment})
    python, htmodels = (Path(paths["scripts"], name) for name in ("python", "htmodels"))
    # The dependencies are borrowed from the tests' own environment, so that nothing is downloaded.
    Path(paths["purelib"], "dependencies.pth").write_text(sysconfig.get_path("purelib") + os.linesep)
    offline = ["--quiet", "--no-deps", "--no-index", "--no-build-isolation"]
    if how == "wheel":
        call(sys.executable, "-m", "pip", "wheel", *offline, "--wheel-dir", tmp_path, checkout)
        source = list(tmp_path.glob("*.whl"))
    elif how == "git":
        if not shutil.which("git"):
            pytest.skip("git is not installed")
        for step in (["init"], ["add", "."], ["-c", "user.name=test", "-c", "user.email=test", "commit", "-m", "Test"]):
            call("git", *step, cwd=checkout)
        source = [f"git+{checkout.as_uri()}"]
    else:
        source = ["--editable", checkout]
    call(python, "-m", "pip", "install", *offline, "--ignore-installed", *source)

    location = Path(call(python, "-c", "import htmodels; print(htmodels.__file__)", cwd=outside).strip())
    assert location.is_relative_to(checkout if how == "editable" else environment)
    assert (location.parent / "py.typed").exists()
    call(htmodels, "examples", JOB, cwd=outside)
    for line, folder in (([htmodels], outside), ([python, "-m", "htmodels"], checkout)):
        values = json.loads(call(*line, "run", outside / f"{JOB}.toml", "--json", *ONE_CELL, cwd=folder))["values"]
        assert values["cooler.duty"] == pytest.approx(4.428e6, rel=1e-3)
    if how == "wheel":
        # Each of these needs a file of the package that is not Python.
        call(htmodels, "new", "shell_and_tube", cwd=outside)
        outputs = ["--report", "page.html", "--datasheet", "sheet.xlsx", "--save-case", "sized.toml"]
        sizing = ["--unset", "cooler.tubes.length", "--set", "cooler.duty=1 MW"]
        call(htmodels, "run", "shell_and_tube.toml", *sizing, *outputs, cwd=outside)
        assert "@page" in (outside / "page.html").read_text(encoding="utf-8")
        assert "valid" in call(htmodels, "check", "sized.toml", cwd=outside)
        assert "MEG-30%" in call(htmodels, "fluids", "glycol", cwd=outside)
