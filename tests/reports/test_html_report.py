"""The page of `--report`: what it says, and that a browser shows and prints it."""

import html
import os
import re
import shutil
import subprocess

import numpy as np
import pytest
from click.testing import CliRunner
from matplotlib.image import imread
from support import CASE_FILES, case

import htmodels as htm
from htmodels.cli import main
from htmodels.reports.as_html import write_report

TITLE = "<script>document.title = 'run'</script> $x^$ & 冷却"
NAME = "<i>$y^$"
FLAGS = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
FLAGS += " --disable-component-update --disable-sync"


@pytest.fixture
def page(tmp_path):
    def written(given, units="si"):
        write_report(htm.run(given), tmp_path / "report.html", units)
        return (tmp_path / "report.html").read_text(encoding="utf-8")

    return written


def section(page, name):
    return re.search(rf'<section id="{name}">.*?</section>', page, re.DOTALL)[0]


def rows(markup):
    """Each row's other cells by its first, with a star before what is marked as given."""
    markup = markup.replace('<b class="given">', "*").replace("<br>", "; ")
    found = (re.findall(r"<td.*?>(.*?)</td>", row) for row in re.findall(r"<tr>.*?</tr>", markup))
    cells = [[html.unescape(re.sub("<.*?>", "", cell)) for cell in row] for row in found if row]
    return {first: others for first, *others in cells}


def test_the_command_writes_a_page_that_needs_nothing_else(tmp_path):
    file = tmp_path / "cooler.html"
    arguments = ["run", str(CASE_FILES["methanol-cooler-rating"]), "--units", "us", "--report", str(file)]
    text = CliRunner().invoke(main, arguments).stdout
    page = file.read_text(encoding="utf-8")
    results = rows(section(page, "results"))
    assert results["Inlet temperature"] == ["*203.0", "*77.0", "°F"]
    assert results["Duty"] == [re.search(r"Duty +(\d+)", text)[1], "Btu/h"]
    assert rows(section(page, "inputs"))["tubes.length"] == ["*16", "ft"]
    assert "tube_side.correlation = gnielinski" in section(page, "inputs")
    assert page.index("is low; ") < page.index("<svg")
    assert not re.search(r"<script|<link|@import|src=|href=\"(?!#|data:)|url\((?!#)", page)
    methods = rows(section(page, "methods"))
    assert methods["Kern's method"][1:] == [
        "Kern (1950), Process Heat Transfer, chapter 7",
        "Reynolds number 2000 to 10⁶",
    ]
    assert list(methods) == ["Kern's method", "Gnielinski's correlation", "The friction factor of commercial tubes"]


def test_monitoring_has_a_page_and_no_input_is_overwritten(tmp_path):
    files = [CASE_FILES["fouling-monitor"], shutil.copy(CASE_FILES["fouling-monitor"].with_suffix(".csv"), tmp_path)]
    arguments = ["monitor", *map(str, files), "--report"]
    assert CliRunner().invoke(main, [*arguments, files[1]]).exit_code == 2
    assert CliRunner().invoke(main, [*arguments, str(tmp_path / "log.html")]).exit_code == 0
    page = (tmp_path / "log.html").read_text(encoding="utf-8")
    inputs = rows(section(page, "inputs"))
    assert (inputs["area"], inputs["readings.cooler.hot.inlet.flow"][0]) == (["*60", "m²"], "*FI-101 [t/h]")
    assert "hot.inlet.flow" not in inputs
    assert 'data-name="cooler.fouling"' in page


def test_what_is_fixed_only_for_the_last_solve_is_no_input(page):
    sized = case("methanol-cooler-rating", {"tubes.count": "?", "shell.inner_diameter": None, "duty": "4300 kW"})
    text = page(sized)
    assert "tubes.count" not in rows(section(text, "inputs"))
    assert rows(section(text, "results"))["Tubes per shell"][0].isdigit()
    inputs = rows(section(page(CASE_FILES["oil-cooler-design"]), "inputs"))
    assert "vary.cooler.tubes.passes" in inputs
    assert not {"tubes.passes", "tubes.count"} & set(inputs)
    inputs = rows(section(page(CASE_FILES["billet-heating"]), "inputs"))
    assert {"initial_temperature", "duration"} <= set(inputs)
    assert "temperature" not in inputs


@pytest.mark.parametrize(("velocity", "regime"), [(1, "laminar"), (50, "turbulent")])
def test_only_the_correlation_that_governs_is_listed(page, velocity, regime):
    plate = {"type": "forced_convection", "fluid": "air", "shape": "flat_plate", "length": 1, "width": 1}
    text = page({"blocks": {"plate": plate | {"between": [330, 300], "velocity": velocity}}})
    assert [title.split()[1] for title in rows(section(text, "methods"))] == [regime]


def test_the_mixture_factor_is_listed_only_for_a_mixture(page):
    bath = {"type": "pool_boiling", "shape": "horizontal_plate", "area": 1, "excess_temperature": 8, "pressure": 1e6}
    listed = ["mixture factor" in page({"blocks": {"bath": bath | {"fluid": fluid}}}) for fluid in ("water", "R407C")]
    assert listed == [False, True]


def test_a_sweep_lists_the_methods_of_all_its_words(page):
    sweep = {"vary": {"cooler.tube_side.correlation": ["sieder_tate", "dittus_boelter"]}, "report": ["cooler.duty"]}
    methods = set(rows(section(page(case("methanol-cooler-rating") | {"sweep": sweep}), "methods")))
    assert {"Sieder and Tate's correlation", "Dittus and Boelter's correlation"} <= methods
    assert "Gnielinski's correlation" not in methods


def test_the_user_s_own_data_are_inputs(page):
    oil = {"temperature": ["40 degC", "120 degC"], "specific_heat": [1960, 2310]}
    heater = {"type": "heater", "fluid": "oil", "inlet": {"flow": 1, "temperature": 320}, "duty": 5e4}
    layer = {"thickness": 0.1, "temperature": [300, 500], "conductivity": [0.04, 0.07]}
    wall = {"type": "wall", "shape": "plane", "area": 1, "between": [450, 310], "layers": [layer]}
    inputs = rows(section(page({"fluids": {"oil": oil}, "blocks": {"heater": heater, "wall": wall}}), "inputs"))
    assert inputs["specific_heat"] == ["*1.96, 2.31", "kJ/(kg K)"]
    assert inputs["layers[0].conductivity"] == ["*0.04, 0.07", "W/(m K)"]


def test_chromium_shows_and_prints_the_page(page, tmp_path):
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if program is None and not os.environ.get("HTMODELS_TEST_ALL"):
        pytest.skip("Chromium is not on the PATH")
    assert program
    rating = case("methanol-cooler-rating")
    page(rating | {"title": TITLE, "blocks": {NAME: rating["blocks"]["cooler"]}})
    picture, paper = tmp_path / "page.png", tmp_path / "page.pdf"
    line = [program, *FLAGS.split(), f"--user-data-dir={tmp_path / 'profile'}", "--window-size=1100,900"]
    line += ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    line += ["--dump-dom", f"--screenshot={picture}", f"--print-to-pdf={paper}", (tmp_path / "report.html").as_uri()]
    shown = subprocess.run(line, capture_output=True, encoding="utf-8", check=True, timeout=120).stdout
    escaped = html.escape(TITLE, quote=False)
    assert f"<title>{escaped}</title>" in shown
    assert f"<h1>{escaped}</h1>" in shown
    assert f">{html.escape(NAME)}: temperature against duty</text>" in shown
    assert (shown.count("<svg"), shown.count("<script"), shown.count("<i>")) == (4, 0, 0)
    pixels = imread(picture)[..., :3] * 255
    for colour, least in (((194, 65, 45), 300), ((224, 179, 124), 5000)):
        # The hot stream's line, and the bar of the tubes' fouling.
        assert (np.abs(pixels - colour).max(axis=2) < 4).sum() > least
    assert 2 <= len(re.findall(rb"/Type /Page\b", paper.read_bytes())) <= 4
