"""Specification sheets, against hand conversions and CoolProp."""

import functools
import math

import openpyxl
import pytest
from click.testing import CliRunner
from CoolProp.CoolProp import PropsSI
from support import CASE_FILES, case, refusal

import htmodels as htm
from htmodels.cli import main
from htmodels.reports.datasheet import refuse_without_datasheet, write_datasheet

FOOT, POUND, BTU, PSI = 0.3048, 0.45359237, 1055.05585262, 6894.757293
DASH = "\N{EN DASH}"
PROPERTIES = {"Density": ("D", 1), "Viscosity": ("V", 1e3), "Specific heat": ("C", 1e-3)}
PROPERTIES["Thermal conductivity"] = ("L", 1)


class Sheet:
    """A worksheet read as people do: by a label, and what stands to its right."""

    def __init__(self, sheet):
        self.rows = [[cell for cell in row if type(cell).__name__ == "Cell"] for row in sheet.iter_rows(min_col=2)]
        self.text = "\n".join(str(cell.value) for row in self.rows for cell in row if cell.value is not None)

    def cells(self, label):
        (found,) = (row[at + 1 :] for row in self.rows for at, cell in enumerate(row) if cell.value == label)
        return found

    def __getitem__(self, label):
        return [cell.value for cell in self.cells(label)]

    def figure(self, label, unit=None):
        number, shown = self[label][:2]
        assert shown == unit
        return number


@pytest.fixture
def book(tmp_path):
    def written(result, units="si"):
        write_datasheet(result, tmp_path / "sheet.xlsx", units)
        return openpyxl.load_workbook(tmp_path / "sheet.xlsx")

    return written


@pytest.fixture
def sheet(book):
    return lambda result, units="si": Sheet(book(result, units).worksheets[0])


@functools.cache
def six_shells():
    changes = {"shells": 2, "shells_in_parallel": 3, "tubes.count": 200, "tubes.inactive_length": "100 mm"}
    changes |= {"shell.inner_diameter": "500 mm", "shell_side.nozzle_diameter": "4 in"}
    changes |= {"shell_side.fluid": "toluene", "tube_side.fluid": "water", "tube_side.inlet.pressure": "2 barg"}
    return htm.run(case("methanol-cooler-bell", changes))


def test_the_unit_and_its_shells_are_told_apart(sheet):
    found = sheet(six_shells())
    gross, effective = (math.pi * 0.02 * 200 * length for length in (4.83, 4.73))
    assert [found.figure(f"Shells in {way}") for way in ("series", "parallel")] == [2, 3]
    for name, area in (("gross", gross), ("effective", effective)):
        assert found.figure(f"Surface per shell, {name}", "m²") == pytest.approx(area)
        assert found.figure(f"Surface per unit, {name}", "m²") == pytest.approx(6 * area)
    assert found.figure("Tubes, number") == 200
    assert found["Fluid quantity, total"][::2] == [100000, "kg/h"]
    assert found["Connections, bore in"] == [101.6, None, "mm"]
    assert found["Inlet pressure, absolute"] == [8, 3.01325, "bar (abs)"]
    assert found["Passes per shell"][:2] == [1, 2]
    assert "Nozzles are not in the pressure drop of the tube side." in found.text


def test_the_figures_close_by_hand(sheet):
    found = sheet(six_shells())
    hot, cold = (PropsSI("H", "T", end + 273.15, "P", 8e5, "toluene") for end in (95, 40))
    duty = found.figure("Heat exchanged", "kW") * 1e3
    assert duty == pytest.approx(100 / 3.6 * (hot - cold), rel=2e-3)
    assert found.figure("LMTD", "K") == pytest.approx((55 - 15) / math.log(55 / 15), rel=1e-3)
    difference, area = found.figure("MTD, corrected", "K"), found.figure("Surface per unit, effective", "m²")
    service, fouled, clean = (found[f"Transfer rate U, {name}"][0] for name in ("service", "fouled", "clean"))
    assert service == pytest.approx(duty / area / difference)
    assert fouled / service - 1 == pytest.approx(found.figure("Overdesign", "%") / 100)
    assert abs(fouled / service - 1) > 0.1
    assert 1 / fouled - 1 / clean == pytest.approx(0.0002 + 0.00033 * 20 / 16)


def test_properties_are_those_at_each_end(sheet):
    found = sheet(six_shells())
    ends = [("toluene", 95, 8e5), ("toluene", 40, 8e5), ("water", 25, 3e5), ("water", 40, 3e5)]
    assert found["Temperature"] == [95, 40, 25, 40, "°C"]
    for label, (name, factor) in PROPERTIES.items():
        expected = [PropsSI(name, "T", end + 273.15, "P", pressure, fluid) * factor for fluid, end, pressure in ends]
        assert found[label][:4] == pytest.approx(expected, rel=4e-3)


def test_us_units(sheet):
    result = six_shells()
    found, coefficient = sheet(result, "us"), BTU / 3600 / FOOT**2 * 1.8
    assert found["Temperature"] == [203, 104, 77, 104, "°F"]
    assert found["Fluid quantity, total"][::2] == [pytest.approx(1e5 / POUND), "lb/h"]
    assert found["Inlet pressure, absolute"] == [pytest.approx(8e5 / PSI), pytest.approx(301325 / PSI), "psia"]
    assert found["Fouling resistance"][::2] == [pytest.approx(0.0002 * coefficient), "h ft² °F/Btu"]
    assert found["Pressure drop, calculated"][::2] == [
        pytest.approx(result["cooler.shell_side.pressure_drop"] / PSI),
        "psi",
    ]
    assert found["Density"][2] == pytest.approx(62.25, abs=0.02)
    assert found.figure("Heat exchanged", "Btu/h") == pytest.approx(result["cooler.duty"] * 3600 / BTU)
    assert found.figure("MTD, corrected", "°F") == pytest.approx(result["cooler.mean_temperature_difference"] * 1.8)
    assert found.figure("Surface per unit, effective", "ft²") == pytest.approx(result["cooler.area"] / FOOT**2)
    assert found.figure("Tube outside diameter", "in") == pytest.approx(20 / 25.4)
    assert found.cells("Tube outside diameter")[0].number_format == "0.0000"


def test_the_order_is_temas_and_nothing_is_invented(sheet):
    found = sheet(six_shells())
    order = ["Service of unit", "Surface per unit", "PERFORMANCE OF ONE UNIT", "Fluid name", "Temperature", "Density"]
    order += ["Latent heat", "Velocity", "Fouling", "Heat exchanged", "CONSTRUCTION OF ONE SHELL", "Tubes", "REMARKS"]
    assert sorted(order, key=found.text.index) == order
    for label in ("Customer", "TEMA type: front head", "Tube material", "Design pressure", "Pressure drop, allowed"):
        assert found[label][0] is None
    assert six_shells().warnings
    assert all(warning in found.text for warning in six_shells().warnings)


def test_a_kettle_has_both_phases(sheet):
    changes = {"shell_side.fluid": "n-Butane", "tubes.count": 24, "tubes.length": "8 ft", "tubes.layout": 90}
    changes |= {"tubes.outer_diameter": "38 mm", "tubes.gauge": 14, "tubes.passes": 2, "tubes.material": "carbon_steel"}
    kettle = case("kettle-design", changes | {"overdesign": "?"})
    del kettle["design"]
    found = sheet(htm.run(kettle))
    assert found["Fluid quantity, vapour"][:2] == pytest.approx([0, 5000])
    assert found["Fluid quantity, liquid"][:2] == pytest.approx([6250, 1250])
    for label, (name, factor) in PROPERTIES.items():
        for word, quality in (("liquid", 0), ("vapour", 1)):
            expected = PropsSI(name, "P", 5.84e5, "Q", quality, "n-Butane") * factor
            assert found[f"{label}, {word}"][1] == pytest.approx(expected, rel=5e-3)
    assert found["Density, liquid"][0] == pytest.approx(PropsSI("D", "T", 273.15, "P", 5.84e5, "n-Butane"), rel=1e-3)
    assert found["Density, vapour"][0] == DASH
    for side, (fluid, pressure) in enumerate([("n-Butane", 5.84e5), ("water", 1.7e5)]):
        liquid, vapour = (PropsSI("H", "P", pressure, "Q", quality, fluid) for quality in (0, 1))
        assert found["Latent heat"][side] == pytest.approx((vapour - liquid) / 1e3, rel=1e-3)
    assert (found["TEMA type: shell"][0], found["Tube holes, two per U-tube"][0]) == ("K: kettle", 24)
    assert found["Pressure drop, calculated"][0] is None
    assert "Mostinski's correlation" in found.text


def test_only_the_users_own_limit_is_an_allowed_pressure_drop(sheet):
    design = case("methanol-cooler-design", {"tubes.passes": 2, "tubes.length": "16 ft", "shells": 1})
    design["design"] = {"minimize": "cooler.area", "limits": {"cooler.shell_side.pressure_drop": {"max": "50 kPa"}}}
    result = htm.run(design)
    assert result._outline.design.limits["cooler.tube_side.pressure_drop", "max"]
    assert sheet(result)["Pressure drop, allowed"] == [50, None, "kPa"]


def test_what_an_own_fluid_lacks_is_blank(sheet):
    found = sheet(htm.run(case("crossflow-radiator", {"hot.pressure_drop": "20 kPa"})))
    assert found["Fluid allocation"][:2] == ["Hot", "Cold"]
    assert found["Specific heat"][:2] == [3.6, 3.6]
    for label in ("Density", "Fluid quantity, liquid", "Inlet pressure, absolute", "Pressure drop, calculated"):
        assert found[label][:2] == [None, None]
    assert found["Pressure drop, allowed"] == [20, None, "kPa"]


@pytest.mark.parametrize(
    ("name", "label", "expected"),
    [
        ("plate-pack", "Fluid allocation", ["Hot", "Cold"]),
        ("hairpins", "Fins: height", [12.7, "mm"]),
        ("spiral", "Hot: spacing", [12, "mm"]),
        ("lamella", "Lamellas: count", [16, None]),
        ("graphite-block", "Process side: holes: diameter", [10, "mm"]),
        ("cooling-coil", "Impeller: speed", [180, "rpm"]),
        ("batch-hot-oil", "Temperature", [20, 80]),
        ("stream-shut-off", "Transfer rate U, service", [None, "W/(m² K)"]),
    ],
)
def test_other_types(sheet, name, label, expected):
    assert sheet(htm.run(case(name)))[label][:2] == expected


@pytest.mark.parametrize(
    ("name", "methods"), [("lpg-condenser", ["Kern", "Nusselt"]), ("thermosyphon", ["Bell-Delaware", "Chen"])]
)
def test_the_methods_are_named_where_it_condenses(sheet, name, methods):
    text = sheet(htm.run(case(name))).text
    assert all(method in text for method in methods)


def test_each_exchanger_has_a_page_and_users_text_stays_text(book):
    base = case("counterflow-area")
    block, fluids = base["blocks"]["cooler"], {"=1+1": {"specific_heat": 4180}}
    block["hot"]["fluid"] = block["cold"]["fluid"] = "=1+1"
    names = ["=A1", "E/1", "e?1", "History", "x" * 40, "x" * 41, "it's"]
    blocks = dict.fromkeys(names, block) | {"E/1": block | {"overdesign": "-10 %"}}
    found = book(htm.run({"title": "=HYPERLINK(1)\x07", "fluids": fluids, "blocks": blocks}))
    assert found.sheetnames == ["=A1", "E_1", "e_1 2", "History 2", "x" * 31, "x" * 29 + " 2", "it_s"]
    for name, page in zip(names, found, strict=True):
        assert {cell.data_type for row in page.iter_rows() for cell in row} == {"n", "s"}
        read = Sheet(page)
        assert (read["Item number"][0], read["Service of unit"][0]) == (name, "=HYPERLINK(1) ")
        assert ("Warning: E/1" in read.text) == (name == "E/1")
        assert page.sheet_properties.pageSetUpPr.fitToPage
        assert (page.page_setup.fitToWidth, page.page_setup.fitToHeight) == (1, 1)


@pytest.mark.parametrize(("name", "words"), [("composite-wall", "no exchanger"), ("flow-sweep", "one operating point")])
def test_refusals(name, words, tmp_path):
    file = tmp_path / "sheet.xlsx"
    assert words in refusal(htm.InputError, refuse_without_datasheet, case(name))
    assert words in refusal(htm.InputError, write_datasheet, htm.run(case(name)), file)
    done = CliRunner().invoke(main, ["run", str(CASE_FILES[name]), "--datasheet", str(file)])
    assert (done.exit_code, done.stdout, file.exists()) == (2, "", False)


def test_the_command(tmp_path):
    file = tmp_path / "sheet.xlsx"
    line = ["run", str(CASE_FILES["counterflow-area"]), "--datasheet", str(file), "--units", "us"]
    assert CliRunner().invoke(main, line).exit_code == 0
    assert Sheet(openpyxl.load_workbook(file).active)["Temperature"][0] == pytest.approx(360 * 1.8 - 459.67)
