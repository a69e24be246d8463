"""No case can cost unbounded time or memory, run code, or have anything but itself read."""

import re

import pytest
from support import ROOT, changed, refusal

import htmodels as htm
from htmodels.cases import reading, sizes
from htmodels.cases.types import TYPES
from htmodels.fluids import coolprop
from htmodels.logs import headings, sources
from htmodels.logs.reading import MOST_ROWS
from htmodels.radiation.geometry import MOST_DIVISIONS
from htmodels.radiation.zones import MOST_PATCHES
from htmodels.streams.fittings import MOST_BRANCHES
from htmodels.studies.design import problem
from htmodels.studies.sizes import MOST_CELLS
from htmodels.studies.sweep import points
from htmodels.studies.transient.study import _POINTS
from htmodels.units.spelling import LONGEST_UNIT

OIL = {"specific_heat": 2000}
COOLER = {
    "blocks": {
        "cooler": {
            "type": "exchanger",
            "arrangement": "counter",
            "area": 20,
            "clean_coefficient": 500,
            "hot": {"fluid": OIL, "inlet": {"flow": 2, "temperature": 400}},
            "cold": {"fluid": OIL, "inlet": {"flow": 3, "temperature": 300}},
        }
    }
}
FACES = ["top", "bottom", "left", "right", "front", "back"]


def test_the_manual_lists_the_limits_of_the_code():
    page = (ROOT / "docs" / "case-files.md").read_text(encoding="utf-8").partition("## Limits")[2]
    listed = [int(number.replace(" ", "")) for number in re.findall(r"(?m)^\|.*\| ([\d ]+)(?: MB)? \|$", page)]
    assert listed == [
        sizes.MOST_BYTES / 1e6,
        sizes.DEEPEST,
        sizes.LONGEST_TEXT,
        LONGEST_UNIT,
        sizes.MOST_ENTRIES,
        MOST_BRANCHES,
        TYPES["exchanger"].segments.most,
        TYPES["agitated_vessel"].batch.part.steps.most,
        sizes.MOST_PIECES,
        MOST_DIVISIONS,
        MOST_PATCHES,
        sizes.MOST_VIEW_FACTORS,
        sizes.MOST_FREE_SURFACES,
        sizes.MOST_CORNERS,
        problem._MOST_ENUMERATED,
        points.MOST_POINTS,
        _POINTS.limits.high,
        MOST_CELLS,
        sources.MOST_BYTES / 1e6,
        sources.MOST_HELD_BYTES / 1e6,
        MOST_ROWS,
        sources.LONGEST_LINE,
        headings._DEEPEST,
    ]


def box(divisions):
    geometry = {"shape": "box", "length": 1, "width": 1, "height": 1, "divisions": divisions}
    return {"type": "enclosure", "geometry": geometry, "surfaces": {"all": {"faces": FACES}}}


def many(count, block):
    return {"blocks": {f"unit{index}": block for index in range(count)}}


def enclosure(**keys):
    return {"blocks": {"room": {"type": "enclosure", **keys}}}


def swept(*counts, **keys):
    paths = ["cooler.area", "cooler.hot.inlet.flow"]
    vary = {path: {"min": 1, "max": 2, "points": count} for path, count in zip(paths, counts, strict=False)}
    return {**COOLER, "sweep": {"vary": vary, **keys}}


def nested(depth):
    return {"inner": nested(depth - 1)} if depth else {}


TOO_LARGE = {
    "blocks has 20001 entries, and the limit is 20000": lambda: many(20_001, {}),
    "cooler.layers has 20001 entries": lambda: changed(COOLER, {"layers": [{}] * 20_001}),
    "title has 10001 characters": lambda: {**COOLER, "title": "x" * 10_001},
    "10001 characters in its name": lambda: {"blocks": {"x" * 10_001: {}}},
    "levels of nested tables and lists, and the limit is 20": lambda: {"blocks": nested(30)},
    "cells and steps in all, and the limit is 200000": lambda: many(1001, {"segments": 200}),
    "cooler.segments is 1000000000; it must be a whole number from 1 to 200": lambda: changed(
        COOLER, {"segments": 10**9}
    ),
    "over 2500 patches": lambda: many(1, box(21)),
    "view factors between the patches of its enclosures": lambda: many(5, box(20)),
    "room.surfaces has 201 surfaces without a geometry": lambda: enclosure(surfaces=many(201, {})["blocks"]),
    "polygons has 1001 corners": lambda: enclosure(geometry={"polygons": [[[0, 0, 0]] * 1001]}),
    "points is 1e+12; it must be at least 1 and at most 2000000": lambda: swept(10**12),
    "sweep has 4000000 points": lambda: swept(2000, 2000),
}


@pytest.mark.parametrize("words", TOO_LARGE)
def test_what_is_too_large_is_refused(words):
    assert words in refusal(htm.InputError, htm.run, TOO_LARGE[words]())


@pytest.mark.parametrize(
    "large",
    [many(1000, COOLER["blocks"]["cooler"] | {"segments": 50}), many(2, box(20)), many(500, box(4))],
    ids=["train", "furnaces", "cavities"],
)
def test_what_is_merely_large_is_not(large):
    large = {**large, "sweep": {"vary": {"unit0.area": [1.0] * 100_000}}}
    assert htm.cases.loading.table_of(large) == large


def test_the_table_of_a_study_is_limited(monkeypatch):
    monkeypatch.setattr("htmodels.studies.sizes.MOST_CELLS", 100)
    assert "sweep would have 50 points of" in refusal(htm.InputError, htm.run, swept(50))
    assert "transient would have" in refusal(htm.InputError, htm.run, ROOT / "flowsheets" / "rod-quench.toml")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("a." * 4000 + "a = 1", "nested over 20 deep"),
        ("a = " + "[" * 4000, "nested over 20 deep"),
        ("#" * 20_000, "over 0.01 MB"),
        ("a = " + "9" * 5000, "not valid TOML"),
    ],
    ids=["keys", "lists", "bytes", "digits"],
)
def test_a_file_that_is_too_large_is_refused(text, words, tmp_path, monkeypatch):
    monkeypatch.setattr(reading, "MOST_BYTES", 10_000)
    (file := tmp_path / "case.toml").write_text(text)
    assert words in refusal(htm.InputError, htm.run, file)


@pytest.mark.parametrize(
    ("key", "text"),
    [
        ("area", "20 __import__('os').mkdir('mark')"),
        ("area", "20 __class__"),
        ("area", "20 m.__class__"),
        ("area", "20 nan"),
        ("area", "9**9**9 m2"),
        ("area", "cooler.__class__"),
        ("area", "cooler.hot._settings"),
        ("area", "__class__.__init__"),
        ("area", "cooler.area[__class__]"),
        ("hot.inlet", "cooler.__dict__"),
        ("hot.fluid", "../../mark"),
        ("type", "os.mkdir"),
        ("arrangement", "__class__"),
        ("__class__", "exchanger"),
        ("rule", "print"),
    ],
)
def test_a_text_is_never_code(key, text, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert refusal(htm.InputError, htm.run, changed(COOLER, {key: text})).startswith("cooler.")
    assert list(tmp_path.iterdir()) == []
    kept = (file for file in htm.cache.folder().glob("*") if file.name != "unfinished")
    assert all(re.fullmatch(r"[0-9a-f]{32}\.\w+", file.name) for file in kept)


@pytest.mark.parametrize("name", ["REFPROP::Water", "REFPROP-Water", "TTSE&HEOS::Water", "Water&Ethanol", "R410A.mix"])
def test_only_names_of_its_own_catalogue_reach_coolprop(name, monkeypatch):
    monkeypatch.setattr(coolprop, "_state", lambda *_: pytest.fail("CoolProp was asked"))
    for fluid in (name, {"library": name}):
        assert "there is no fluid" in refusal(htm.InputError, htm.run, changed(COOLER, {"hot.fluid": fluid}))


def test_braces_in_a_name_stay_text():
    named = {"blocks": {"{part}{0}%s": changed(COOLER, {"hot.pressure_drop": 1e4})["blocks"]["cooler"]}}
    assert htm.run(named)["{part}{0}%s.hot.pressure_drop"] == 1e4
    surplus = changed(named, {"hot.inlet.pressure": 3e5, "hot.outlet.pressure": 2e5})
    assert "Leave out {part}{0}%s.hot.pressure_drop" in refusal(htm.InputError, htm.run, surplus)


@pytest.mark.parametrize("name", ["__class__", "__dict__", "_data", "clone", "write"])
def test_a_name_cannot_replace_a_part_of_the_model(name):
    assert "name" in refusal(htm.InputError, htm.run, {"blocks": {name: COOLER["blocks"]["cooler"]}})


@pytest.mark.parametrize(
    "keys",
    [{"sweep": {"Workers": 2}}, {"design": {"scheduler": "x"}}, {"monitor": {"log": "x"}}, {"solver": "x"}],
)
def test_a_case_cannot_name_a_process_or_a_file(keys):
    assert "unknown key" in refusal(htm.InputError, htm.run, COOLER | keys)


@pytest.mark.parametrize(
    ("key", "text"),
    [("time_zone", "../log.csv"), ("time_zone", "zone.tab"), ("encoding", "zlib"), ("encoding", "undefined")],
)
def test_the_keys_of_a_log_open_nothing_else(key, text, tmp_path):
    (log := tmp_path / "log.csv").write_text("Time,cooler.hot.outlet.temperature\n2026-03-14,330\n")
    message = refusal(htm.InputError, htm.cases.run_monitor, COOLER | {"monitor": {key: text}}, log)
    assert message.startswith(f'monitor.{key}: "{text}" is not known')
