"""An answer that is saved as a case gives the same unit again."""

import re
import tomllib

import pytest
from click.testing import CliRunner
from support import CASE_FILES, case, changed, refusal

import htmodels as htm
from htmodels.cases.changes import with_value
from htmodels.cases.saving import save_case
from htmodels.cli import main

# These leave the search little to do, but the unit still fills in the rest from its catalogue.
NARROW = {"tubes.outer_diameter": "20 mm", "tubes.length": "20 ft"}


@pytest.fixture
def saved(tmp_path):
    def round_trip(table, source=None, units="si"):
        """The saved text and its table, once they are seen to give every value again."""
        result, file = htm.run(table), tmp_path / "saved.toml"
        save_case(table, result, file, source, units)
        expected = {path: value for path, value in result.values.items() if not path.startswith("design.")}
        again = htm.run(file)
        assert {path: again[path] for path in expected} == pytest.approx(expected, rel=2e-3, abs=1e-6)
        sizes = [path for path in expected if path.endswith((".area", "diameter", ".length", ".count", ".spacing"))]
        assert [again[path] for path in sizes] == pytest.approx([result[path] for path in sizes], rel=1e-9, abs=1e-10)
        text = file.read_text(encoding="utf-8")
        assert "design" not in tomllib.loads(text)
        return text, tomllib.loads(text)

    return round_trip


def source_of(name):
    return CASE_FILES[name].read_text(encoding="utf-8")


def entry(table, path):
    for key in path.split("."):
        table = table[key]
    return table


@pytest.mark.parametrize(
    ("name", "changes", "written"),
    [
        ("methanol-cooler-design", {}, "cooler.tubes.count"),
        (
            "methanol-cooler-catalogue",
            NARROW | {"shells": 2, "tubes.passes": 1},
            "cooler.tubes.wall_thickness",
        ),
        ("three-zone-condenser", {}, "condenser.area"),
        (
            "kettle-design",
            {"tubes.outer_diameter": "38 mm", "tubes.length": "8 ft", "tubes.passes": 2},
            "reboiler.shell.inner_diameter",
        ),
        ("plate-pack-design", {}, "pack.plates.chevron_angle"),
        ("critical-radius-wire", {}, "insulation.layers"),
        ("preheat-split", {}, "tee.fractions"),
        ("preheat-split", {"fractions": [0.5, 0.5]}, "tee.fractions"),
        ("counterflow-area", {}, "cooler.area"),
        ("hairpins", {}, "cooler.hairpins.count"),
        ("batch-steam-jacket", {}, "tank.area"),
        ("safe-skin", {}, "lagging.layers"),
    ],
)
def test_round_trip(saved, name, changes, written):
    table, source = case(name, changes), source_of(name)
    text, rating = saved(table, source)
    assert entry(rating["blocks"], written) != "?"
    assert [rating.get(key) for key in ("title", "fluids")] == [table.get(key) for key in ("title", "fluids")]
    assert all(line in text for line in source.splitlines() if line.startswith("#"))


def test_a_design_by_cost(saved):
    table = case("methanol-cooler-total-cost")
    table["design"]["vary"] |= {"cooler.tubes.length": ["24 ft"], "cooler.tubes.passes": [1]}
    table["design"]["vary"] |= {"cooler.baffles.spacing_ratio": [0.8], "cooler.tubes.count": {"min": 400, "max": 600}}
    assert saved(table)[1]["blocks"]["cooler"]["tubes"]["length"] == "24 ft"


def test_a_word_a_flow_and_a_size_that_is_no_decision(saved):
    table = case("counterflow-area", {"arrangement": "parallel", "cold.inlet.flow": None})
    table["design"] = {
        "minimize": "cooler.cold.inlet.flow",
        "vary": {"cooler.arrangement": ["parallel", "counter"], "cooler.cold.inlet.flow": {"min": 10, "max": 60}},
        "limits": {"cooler.area": {"max": "20 m2"}},
    }
    cooler = saved(table, units="us")[1]["blocks"]["cooler"]
    assert (cooler["arrangement"], cooler["overdesign"]) == ("counter", "?")
    assert float(cooler["area"].removesuffix(" ft2")) == pytest.approx(20 / 0.3048**2, rel=1e-5)
    assert cooler["cold"]["inlet"]["flow"].endswith(" lb/h")


def test_a_flow_by_volume_is_replaced(saved):
    table = case(
        "counterflow-area", {"cold.fluid": {"density": 990, "specific_heat": 4180}, "cold.inlet.flow": "90 m3/h"}
    )
    table["design"] = {"minimize": "cooler.area", "vary": {"cooler.cold.inlet.volume_flow": ["80 m3/h", "120 m3/h"]}}
    assert saved(table)[1]["blocks"]["cooler"]["cold"]["inlet"]["flow"] == "120 m3/h"


def test_a_branch_and_a_node_that_the_case_does_not_list(saved):
    table = case("preheat-split")
    table["design"]["vary"] = {"tee.outlets[1].flow": {"min": 5, "max": 95}}
    assert saved(table, source_of("preheat-split"))[1]["blocks"]["tee"]["outlets"][1]["flow"].endswith(" kg/s")
    table = with_value(case("critical-radius-wire"), "insulation.layers[0].thickness", "2 mm")
    table["design"]["vary"] = {"skin.heat_input": ["0.1 W", "0.2 W"]}
    assert saved(table)[1]["nodes"] == {"skin": {"heat_input": "0.1 W"}}


def test_what_set_a_size_is_freed(saved):
    changes = {"tubes.count": None, "tube_side.velocity": "1.5 m/s", "tubes.length": None, "overdesign": "10 %"}
    changes |= {"baffles.spacing": None, "shell_side.pressure_drop": "30 kPa", "shell.inner_diameter": None}
    cooler = saved(case("methanol-cooler-check", changes))[1]["blocks"]["cooler"]
    assert [cooler["tube_side"]["velocity"], cooler["shell_side"]["pressure_drop"], cooler["overdesign"]] == ["?"] * 3


def test_only_the_sized_exchanger_of_a_train_is_checked(saved):
    table = with_value(with_value(case("crude-preheat-train"), "design", None), "tee.fractions", [0.4])
    table = with_value(with_value(table, "kerosene.area", None), "kerosene.hot.outlet.temperature", "170 degC")
    blocks = saved(table)[1]["blocks"]
    assert [name for name, block in blocks.items() if "overdesign" in block] == ["kerosene"]
    assert blocks["furnace"]["outlet"] == {"temperature": "360 degC"}


def test_the_comment_leads_to_the_outlets(saved):
    text, table = saved(case("methanol-cooler-check", {"tubes.length": None, "overdesign": "10 %"}))
    flows = dict(re.findall(r'#   cooler\.(\S+) = "(.*)"', text))
    outlets = dict.fromkeys(["overdesign", "shell_side.outlet", "tube_side.outlet"])
    result = htm.run(changed(table, flows | outlets))
    assert 37 < result["cooler.shell_side.outlet.temperature"] - 273.15 < 39.5


@pytest.mark.parametrize("source", ["# Mine\nnot = toml at all", "# Mine\ntitle = 'Other'\n[sweep]\nx = 1\n"])
def test_the_table_counts_and_not_the_text(saved, source):
    text, table = saved(case("counterflow-area"), source)
    assert "# Mine\n" in text
    assert table["title"] == case("counterflow-area")["title"]


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("flow-sweep", "is a sweep"),
        ("billet-heating", "is a transient"),
        ("methanol-cooler-bell", "no area, length or count"),
        ("run-around-coil", "no area, length or count"),
    ],
)
def test_refusals(name, words, tmp_path):
    done = CliRunner().invoke(main, ["run", str(CASE_FILES[name]), "--save-case", str(tmp_path / "saved.toml")])
    assert (done.exit_code, list(tmp_path.iterdir())) == (2, [])
    assert words in done.stderr


def test_a_case_with_another_answer_is_not_written(tmp_path):
    result, other = htm.run(case("counterflow-area")), case("counterflow-area", {"hot.inlet.flow": "15 kg/s"})
    assert "It is not written" in refusal(htm.InputError, save_case, other, result, tmp_path / "saved.toml")
    assert not list(tmp_path.iterdir())


def test_an_empty_zone_that_a_search_left_behind_is_no_other_answer(tmp_path):
    result = htm.run(case("three-zone-condenser"))
    result.values["condenser.zones[0].duty"] = 0.0
    assert "condenser.zones[0].duty" in result._outline.labelled
    save_case(case("three-zone-condenser"), result, tmp_path / "saved.toml")
    assert (tmp_path / "saved.toml").exists()


def test_the_command_never_saves_over_the_case(tmp_path):
    file, source = tmp_path / "case.toml", source_of("critical-radius-wire")
    file.write_text(source, encoding="utf-16")
    for target, status in ((file, 2), (tmp_path / "saved.toml", 0)):
        assert CliRunner().invoke(main, ["run", str(file), "--save-case", str(target)]).exit_code == status
    assert file.read_text(encoding="utf-16") == source
    assert source.splitlines()[0] in (tmp_path / "saved.toml").read_text(encoding="utf-8")


def test_a_decision_takes_the_place_of_its_equivalent(saved):
    design = {"maximize": "cooler.duty", "vary": {"cooler.baffles.spacing_ratio": [0.25, 0.5]}}
    baffles = saved(case("methanol-cooler-rating") | {"design": design})[1]["blocks"]["cooler"]["baffles"]
    assert baffles == {"cut": 0.25, "spacing_ratio": 0.25}
