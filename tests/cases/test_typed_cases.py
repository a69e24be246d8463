"""A case saved or typed in any ordinary way gives the clean one's result, and an unclear one says why."""

import copy
import re
import tomllib

import pytest
from support import CASE_FILES, case, changed, refusal, warned

import htmodels as htm
from htmodels.cases.canonical import canonical
from htmodels.cases.reading import read
from htmodels.cases.unit_warnings import doubts

TEXT = """title = "Kühler “A” \N{EN DASH} 20 m²"  # the operator's "new" unit
[fluids]
oil.specific_heat = "2.2 kJ/kg°C"
brine.specific_heat = "3.5 kJ/kg K"
[blocks.cooler]
type = 'exchanger'
arrangement = "counter"
area = "20 m²"
overall_coefficient = 4.5e2
overdesign = -0.1
hot = { fluid = "oil", inlet = { flow = "18 t/h", temperature = "120 °C" } }
cold = { fluid = "brine", inlet = { flow = "40 t/h", temperature = "-5 °C" } }
"""
COOLER = tomllib.loads(TEXT)
HEAD, BODY = TEXT.split("\n", 1)
SAVED = {
    **{code: TEXT.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")},
    "two encodings": f"{HEAD}\n".encode() + BODY.encode("cp1252"),
    "CRLF": TEXT.replace("\n", "\r\n").encode("utf-16"),
    "CR": TEXT.replace("\n", "\r").encode(),
    "no-break spaces": TEXT.replace(" = ", "\N{NO-BREAK SPACE}=\N{NARROW NO-BREAK SPACE}").encode(),
    "curled quotes": (f"{HEAD}\n" + re.sub('"(.*?)"', r"“\1”", BODY)).encode("cp1252"),
    "German quotes": (f"{HEAD}\n" + re.sub('"(.*?)"', r"„\1“", BODY)).encode(),
    "one curled quote": TEXT.replace('"18 t/h"', '"18 t/h”').encode(),
    "curled single quotes": TEXT.replace("'exchanger'", "\u2018exchanger\u2019").encode(),
    "minus sign": TEXT.replace("-0.1", "\N{MINUS SIGN}0.1").encode(),
    "code fence": f"```toml\n{TEXT}```\n".encode(),
}


def read_back(content, folder):
    (file := folder / "case.toml").write_bytes(content)
    return read(file)


@pytest.mark.parametrize("form", SAVED)
def test_a_file_reads_as_the_clean_one(form, tmp_path):
    assert read_back(SAVED[form], tmp_path) == COOLER


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("area = 20 m2  # roughly", 'Write: area = "20 m2"  # roughly'),
        ("area = 20,5", "Decimals take a point.*Write: area = 20.5"),
        ('inlet = { flow = 2,5 kg/s, fluid = "a = b" }', 'Write: inlet = { flow = "2.5 kg/s", fluid = "a = b" }'),
        ("between = [skin, 25 °C]", r'Write: between = \["skin", "25 °C"\]'),
        ("flat = True", "Write: flat = true"),
        ("area = 1,200", "a comma may mark"),
        ('area = "20 m2', "Check the quotes"),
        ("title = 2", "each key and each table once"),
    ],
)
def test_a_line_that_is_not_toml_is_shown_with_its_remedy(line, words, tmp_path):
    message = refusal(htm.InputError, read_back, f'title = "x"\r\n{line}\r\nformat = 1\r\n'.encode(), tmp_path)
    assert f"Line 2 is: {line}" in message
    assert re.search(words, message)


@pytest.mark.parametrize("content", [b"PK\x03\x04 a document", rb"{\rtf1 title", bytes(range(256))])
def test_a_document_is_not_taken_for_text(content, tmp_path):
    assert "not plain text" in refusal(htm.InputError, read_back, content, tmp_path)


def shouted(given, is_name=False):
    """A case in capitals, but for its units and the places where names are declared."""
    if isinstance(given, dict):
        holds_names = ("blocks", "nodes", "fluids", "surfaces", "polygons")
        return {key if is_name else key.upper(): shouted(entry, key in holds_names) for key, entry in given.items()}
    if isinstance(given, list):
        return [shouted(entry) for entry in given]
    return given.upper() if isinstance(given, str) and given[:1].isalpha() else given


def differences(first, second, key=None):
    """The keys whose values differ between two tables, which must have the same keys."""
    if isinstance(first, dict):
        assert list(first) == list(second)
        return {found for name in first for found in differences(first[name], second[name], name)}
    if isinstance(first, list):
        return {found for pair in zip(first, second, strict=True) for found in differences(*pair, key)}
    # A node that is only ever named has no other spelling to return to.
    return set() if first == second or (key in ("between", "node") and "." not in first) else {key}


@pytest.mark.parametrize("name", CASE_FILES)
def test_each_case_in_capitals_has_the_same_keys_and_paths(name):
    clean = case(name)
    assert canonical(clean) == clean
    assert doubts(clean) == []
    assert differences(clean, canonical(shouted(clean))).isdisjoint(
        {"type", "inlet", "inlets", "area", "between", "faces", "minimize", "maximize", "report"}
    )


@pytest.mark.parametrize("name", ["pasteuriser", "oil-cooler-length", "furnace-with-opening", "rod-quench"])
def test_a_case_in_capitals_has_the_same_result(name):
    clean, typed = htm.run(case(name)), htm.run(shouted(case(name)))
    assert typed.values == pytest.approx(clean.values)
    assert clean.table is None or list(typed.table) == list(clean.table)


def test_a_study_keeps_the_declared_spelling():
    typed = {**COOLER, "Sweep": {"Vary": {"COOLER": {"Area": ["10 M2", "20 M2"]}}, "Report": ["Cooler.Duty"]}}
    before = copy.deepcopy(typed)
    assert htm.run(typed).table["cooler.duty"][1] == pytest.approx(htm.run(COOLER)["cooler.duty"])
    assert typed == before


def films(*ends, nodes=None):
    film = {"type": "convection", "area": 1, "coefficient": 10}
    blocks = {f"film{index}": {**film, "between": list(pair)} for index, pair in enumerate(ends)}
    return {"nodes": nodes or {}, "blocks": blocks}


def test_a_node_is_named_in_any_case():
    assert htm.run(films((400, "Skin"), ("SKIN", 300)))["Skin.temperature"] == pytest.approx(350)
    declared = films((400, "skin"), ("skin", 300), nodes={"Skin": {"Heat_Input": 200}})
    assert htm.run(declared)["Skin.temperature"] == pytest.approx(360)


def test_view_factors_name_surfaces_in_any_case():
    plate = {"area": 1, "emissivity": 1, "flat": True}
    surfaces = {"Hot": plate | {"temperature": 500}, "cold": plate | {"temperature": 300}}
    gap = {"type": "Enclosure", "surfaces": surfaces, "view_factors": {"HOT": {"Cold": 1}}}
    sweep = {"vary": {"GAP.Surfaces.hot.Temperature": [400]}, "report": ["gap.surfaces.HOT.heat_flow"]}
    table = htm.run({"blocks": {"gap": gap}, "sweep": sweep}).table
    assert table["gap.surfaces.Hot.heat_flow"][0] == pytest.approx(5.670374e-8 * (400**4 - 300**4))


def test_names_that_differ_only_in_case_stay_apart():
    result = htm.run(films((400, "a"), ("a", "A"), ("A", 310)))
    assert (result["a.temperature"], result["A.temperature"]) == pytest.approx((370, 340))
    assert warned(result, '"a" and "A"', "two nodes")
    twins = {"blocks": {"ab": {"type": "wall"}, "AB": {"type": "wall"}}}
    report = canonical(twins | {"sweep": {"report": ["AB.Area", "ab.Area", "Ab.area"]}})["sweep"]["report"]
    assert report == ["AB.area", "ab.area", "Ab.area"]


def test_a_key_in_two_spellings_is_refused():
    assert "cooler.area is given twice" in refusal(htm.InputError, htm.run, changed(COOLER, {"Area": 30}))


def test_a_decimal_comma_is_read_unless_it_casts_doubt_on_a_point():
    typed = changed(COOLER, {"area": "20,0 m²"})
    assert htm.run(typed).values == htm.run(COOLER).values
    message = refusal(htm.InputError, htm.run, changed(typed, {"hot.inlet.flow": "18.000 kg/h"}))
    assert message.startswith('cooler.hot.inlet.flow = "18.000 kg/h": the point may mark thousands')


WATER = {"cold.fluid": "water", "cold.inlet.pressure": "3 bar", "cold.inlet.temperature": "25 degC"}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (WATER | {"cold.inlet.temperature": 95}, 'cold.inlet.temperature = 95 has no unit.*"95 degC"'),
        (WATER | {"cold.inlet.temperature": "212"}, 'cold.inlet.temperature = 212 has no unit.*"212 degC"'),
        ({"cold.inlet.temperature": -5}, '"-5 degC"'),
        (
            {"hot.inlet.temperature": 95, "hot.outlet.temperature": 60, "area": None},
            'hot.inlet.temperature = 95 has no unit.*"95 degC"',
        ),
    ],
)
def test_a_bare_value_is_blamed_when_the_case_fails(changes, words):
    assert re.search(words, refusal((htm.InputError, htm.NoSolution), htm.run, changed(COOLER, changes)))


def test_a_bare_value_gets_a_warning_when_the_case_solves():
    result = htm.run(changed(COOLER, {"hot.inlet.temperature": 95, "cold.inlet.temperature": 25}))
    assert result["cooler.cold.inlet.temperature"] == 25
    assert warned(result, "hot.inlet.temperature", '"95 degC"')
    assert warned(result, "cold.inlet.temperature", '"25 degC"', '"25 K"')


NITROGEN = {"cold.fluid": "Nitrogen", "cold.inlet.temperature": 80}


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        (films((400, "skin"), ("skin", 25)), '"25 degC"'),
        (films((400, "skin"), nodes={"skin": {"temperature": 95}}), '"95 degC"'),
        (films((400, "skin"), ("skin", 0)), '"0 degC"'),
        (films(("77 K", "skin"), ("skin", 25)), '"25 degC"'),
        (changed(COOLER, {"cold.fluid": "air", "cold.inlet.temperature": 95}), '"95 degC"'),
        (changed(COOLER, NITROGEN | {"cold.inlet.temperature": 25}), '"25 degC"'),
        (changed(COOLER, NITROGEN | {"cold.inlet.temperature": 290, "hot.inlet.temperature": 95}), '"95 degC"'),
        (changed(COOLER, {"hot.inlet.pressure": 3}), '"3 bar"'),
        (changed(COOLER, {"hot.inlet.pressure": "0.3 mPa"}), "Write MPa"),
        (changed(COOLER, {"duty": "2 mW"}), "Write MW"),
        (changed(COOLER, {"hot.fluid": {"specific_heat": 2.2}}), '"2.2 kJ/(kg K)"'),
        ({**COOLER, "fluids": {"oil": {"temperature": [40, 400]}}}, "fluids.oil.temperature[0] = 40"),
        ({**COOLER, "sweep": {"vary": {"cooler.hot.inlet.temperature": {"min": 80, "max": 400}}}}, '"80 degC"'),
        (case("oil-cooler-length", {"tubes.outer_diameter": 20}), '"20 mm"'),
        (case("oil-cooler-length", {"tubes.wall_thickness": 2}), '"2 mm"'),
        ({"blocks": {"line": {"type": "pipe", "diameter": 20}}}, '"20 mm"'),
    ],
)
def test_what_is_doubted(typed, words):
    (doubt,) = doubts(typed)
    assert words in doubt


@pytest.mark.parametrize(
    "typed",
    [
        films((300, "skin"), ("skin", 77)),
        films((300, "skin"), ("skin", 3)),
        {"blocks": {"oven": {"type": "enclosure", "surfaces": {"door": {"temperature": 0}}}}},
        films(("90 K", "skin"), ("skin", 110)),
        changed(COOLER, NITROGEN | {"hot.inlet.temperature": 150}),
        changed(COOLER, {"cold.inlet.temperature": "25 K", "hot.inlet.pressure": "3 Pa"}),
        changed(COOLER, {"cold.inlet.temperature": 250}),
        {"blocks": {"tank": {"type": "wall", "inner_diameter": 20, "layers": [{"thickness": 0.6}]}}},
    ],
)
def test_what_is_not_doubted(typed):
    assert doubts(typed) == []


def test_a_bare_number_among_us_units_is_doubted():
    oil = {"fluid": {"specific_heat": "0.5 Btu/lb F"}, "inlet": {"flow": "75000 pph", "temperature": "250 F"}}
    block = {"type": "exchanger", "arrangement": "counter", "area": "900 ft2", "clean_coefficient": "60 Btu/h ft2 F"}
    block |= {"hot": oil | {"fouling": 0.002}, "cold": oil | {"inlet": {"flow": "2e5 lb/h", "temperature": "85 F"}}}
    result = htm.run({"blocks": {"cooler": block}})
    assert result["cooler.hot.inlet.flow"] == pytest.approx(75000 * 0.45359237 / 3600)
    assert 'cooler.hot.fouling = 0.002 has no unit, so it is in m2 K/W. Write "0.002 h ft2' in result.warnings[0]
    assert len(result.warnings) == 1


@pytest.mark.parametrize(
    ("change", "hint"),
    [
        ({"tema": "AES"}, "shell.head"),
        ({"tube_side.allowable_pressure_drop": "10 psi"}, "[design.limits]"),
        ({"tube_side.fluid": {"specific_gravity": 0.8}}, "780 kg/m3"),
        ({"tube_side.fluid": "35% propylene glycol"}, '"MPG-35%"'),
        ({"shell_side.outlet.subcooling": "5 K"}, "temperature"),
    ],
)
def test_the_words_of_a_data_sheet_get_a_hint_that_does_not_mislead(change, hint):
    assert hint in refusal(htm.InputError, htm.run, case("methanol-cooler-rating", change))


def test_loading_warns_of_a_forgotten_unit():
    with pytest.warns(UserWarning, match="tubes.outer_diameter = 20 has no unit"):
        htm.load(
            case("methanol-cooler-rating", {"type": "Shell & Tube", "tubes.outer_diameter": 20, "tubes.pitch": None})
        )
