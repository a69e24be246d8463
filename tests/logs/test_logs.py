"""A log saved in any ordinary way gives the clean one's numbers, and an unclear one says why."""

import datetime
import gzip
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from support import refusal

import htmodels as htm
from htmodels.logs import reading, sources
from htmodels.logs.headings import find_headings

START = datetime.datetime(2026, 3, 11, 6, 30)
TIMES = [START + datetime.timedelta(hours=15 * step) for step in range(5)]
SECONDS = [time.replace(tzinfo=datetime.UTC).timestamp() for time in TIMES]
FLOWS, TEMPERATURES = [1200.0, 1210.5, 980.25, 12500.0, 1190.0], [85.5, -4.25, 90.0, 86.125, 87.0]


def read(log, sheet=None, encoding=None, names=("FI-1", "TI-1"), **conventions):
    with sources.views_of(log, sheet, encoding) as views:
        headings = find_headings(views, names, "log")
        columns = [headings.column(name, "key") for name in names]
        return reading.read_log(headings, columns, [np.inf, 5000], reading.Conventions(**conventions))


def text(heading="Time,FI-1 [kg/h],TI-1 [°C]", date="%Y-%m-%d %H:%M", number=str, separator=",", order=range(5)):
    rows = ([TIMES[row].strftime(date), number(FLOWS[row]), number(TEMPERATURES[row])] for row in order)
    return "\n".join([heading.replace(",", separator), *map(separator.join, rows)]) + "\n"


def continental(number):
    return f"{number:,}".translate(str.maketrans(",.", ".,"))


@pytest.fixture
def saved(tmp_path):
    def save(content):
        (file := tmp_path / "log.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
        return file

    return save


def assert_clean(log):
    assert log.seconds.tolist() == SECONDS
    assert [series.numbers.tolist() for series in log.series] == [FLOWS, TEMPERATURES]
    assert [series.units[-1] for series in log.series] == ["kg/h", "°C"]


DATES = [
    "%d/%m/%Y %H:%M", "%m/%d/%Y %I:%M %p", "%d.%m.%y %H:%M:%S", "%d-%b-%y %H:%M", '"%A, %B %d, %Y %I:%M:%S %p"',
    "%Y%m%dT%H%M%S", "%Y/%m/%d %H.%M", "%Y-%m-%dT%H:%M:%S.000Z", "%y-%m-%d %H:%M", "%H:%M %d. März %Y",
    "%a %b %d %H:%M:%S %Y",
]  # fmt: skip
FORMS = {
    **{code: text().encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")},
    **{date: text(date=date) for date in DATES},
    "mixed encodings": "Kühler\n".encode("cp1252") + text().encode(),
    "CRLF": text().replace("\n", "\r\n"),
    "CR": text().replace("\n", "\r"),
    "semicolons": "sep=;\n" + text(separator=";", number=continental),
    "tabs": text(separator="\t", number=lambda number: f"{number:,}".replace(",", "\N{NO-BREAK SPACE}")),
    "quoted thousands": text(number=lambda number: f'"{number:,}"'),
    "quoted decimal commas": text(number=lambda number: f'"{continental(number)}"'),
    "titles": 'Cooler with FI-1, the 12" line\n\n' + text(),
    "row of units": text(" time ,fi_1,Ti-1\n,Flow,Inlet\n,(kg/h),[°C]"),
    "broken heading": text('Time,"FI-1\n(kg/h)",TI-1 in °C'),
    "empty rows and a total": text().replace("\n", "\n,,\n\n") + "Total,17080.75,344.4\n",
    "joined": text(order=[3, 4]) + text(order=[2, 0, 1]),
    "two columns": text("Date,Time,FI-1 kg/h,TI-1/°C", date="%d/%m/%Y,%H:%M"),
    "units in cells": text("Time,FI-1 (kg/h),TI-1").replace("\n", " °C\n").replace("TI-1 °C", "TI-1"),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_text_file_reads_as_the_clean_one(form, saved):
    assert_clean(read(saved(FORMS[form])))


def test_what_settles_a_doubt_may_come_in_a_later_piece(saved, monkeypatch):
    monkeypatch.setattr(reading, "_ROWS_AT_A_TIME", 1)
    assert_clean(
        read(saved(text(date="%d/%m/%Y %H:%M", separator=";", number=lambda n: continental(n).removesuffix(",0"))))
    )


def test_a_frame_and_a_workbook_read_as_the_clean_file(tmp_path):
    assert_clean(read(pd.DataFrame({"FI-1 [kg/h]": FLOWS, "TI-1 [°C]": TEMPERATURES}, index=TIMES)))
    book, file = openpyxl.Workbook(), tmp_path / "log.xlsx"
    book.active.append(["Notes on FI-1"])
    sheet = book.create_sheet("March")
    for row in [["Cooler"], [], [None, "Date", "Time", "FI-1", "TI-1"], [None, None, None, "kg/h", "°C"]]:
        sheet.append(row)
    for time, *numbers in zip(TIMES, FLOWS, TEMPERATURES, strict=True):
        sheet.append([None, time.date(), time.time(), *numbers])
    book.save(file)
    assert_clean(read(file))
    book.copy_worksheet(sheet).title = "April"
    book.save(file)
    assert "March, April. Name one in monitor.sheet" in refusal(htm.InputError, read, file)
    assert_clean(read(file, sheet="april"))


def test_a_key_settles_what_the_log_does_not(saved):
    file = saved("Time;FI-1;TI-1\n03/04/2026;1,200;85\n04/04/2026;950;86\n")
    assert '"03/04/2026" in row 2' in (message := refusal(htm.InputError, read, file, decimal=","))
    assert "monitor.date_order" in message
    assert '"1,200" under "FI-1" in row 2' in (message := refusal(htm.InputError, read, file, date_order="dmy"))
    assert "monitor.decimal" in message
    for decimal, order, flow, days in (",", "dmy", 1.2, 1), (".", "mdy", 1200, 31):
        log = read(file, decimal=decimal, date_order=order)
        assert (log.series[0].numbers[0], np.diff(log.seconds)[0]) == (flow, days * 86400)


def test_the_words_of_keys_are_in_any_case(saved):
    assert_clean(read(saved(text(date="%d/%m/%Y %H:%M")), date_order="DMY", time_zone="utc"))


def test_no_temperature_runs_to_tens_of_thousands(saved):
    assert read(saved("Time;FI-1;TI-1\n2026-03-04;1,200;85,125\n")).series[0].numbers.tolist() == [1.2]


def test_another_code_page_can_be_named(saved):
    file = saved(text("Время,Расход [kg/h],TI-1 [°C]").encode("cp1251"))
    assert "monitor.encoding" in refusal(htm.InputError, read, file, names=("Расход", "TI-1"))
    assert_clean(read(file, names=("Расход", "TI-1"), encoding="cp1251"))


def test_the_hour_that_comes_twice(saved):
    clock, offsets = ["01:30", "02:30", "02:30", "03:30"], ["+02:00", "+02:00", "+01:00", "+01:00"]
    first = pd.Timestamp("2026-10-24 23:30Z").timestamp()
    for suffixes, zone in (offsets, None), ([""] * 4, "Europe/Berlin"):
        rows = "".join(f"2026-10-25 {time}{suffix},1,2\n" for time, suffix in zip(clock, suffixes, strict=True))
        assert (read(saved("Time,FI-1,TI-1\n" + rows), time_zone=zone).seconds - first).tolist() == [
            0,
            3600,
            7200,
            10800,
        ]


@pytest.mark.parametrize(
    ("heading", "cell", "keys", "seconds"),
    [
        ("Hours", "1.5", {}, 5400),
        ("Elapsed time (d)", "2", {}, 172800),
        ("Run", "3", {"time": ["run"], "time_unit": "min"}, 180),
        ("Date", "46092.25", {}, SECONDS[0] - 1800),
        ("Timestamp", "1773210600", {}, SECONDS[0]),
    ],
)
def test_times_that_are_numbers(heading, cell, keys, seconds, saved):
    assert read(saved(f"{heading},FI-1,TI-1\n{cell},1,2\n"), **keys).seconds.tolist() == [seconds]


def test_a_frame_may_count_its_time_in_durations():
    frame = pd.DataFrame({"FI-1": [1, 2], "TI-1": [3, 4]}, index=pd.to_timedelta([0, 30], "h"))
    assert read(frame).seconds.tolist() == [0, 108000]


def test_words_and_marks_of_bad_quality_are_no_numbers(saved):
    rows = ["1,Bad,2,Good", "2,,2,Good", "3,1_0,inf,Good", "4,1,2,Bad", "5,1,5,2,Good", '6,"1,2,Good', "7,1,2,Good"]
    flow, temperature = read(saved("\n".join(["Hours,FI-1,TI-1,TI-1 quality", *rows]))).series
    assert [flow.words[code] for code in flow.codes[:3]] == ["Bad", "", "1_0"]
    assert np.isfinite(flow.numbers).tolist() == [False, False, False, True, False, False, True]
    assert np.isfinite(temperature.numbers).tolist() == [True, True, False, False, False, False, True]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "has no table"),
        ("Time,FI-1,TI-1\n", "no rows"),
        ("Time,FI-2,TI-1\n2026-03-11,1,2\n", 'no column "FI-1". Did you mean'),
        ("Time,FI-1,FI-1,TI-1\n2026-03-11,1,1,2\n", "its own heading"),
        ("Time,FI-1,TI-1\n1,1,2\n", "Say what they count"),
        ("Time,FI-1,TI-1\n08:00,1,2\n", "no dates"),
        ("Time,FI-1,TI-1\n13/03/2026,1,2\n03/14/2026,1,2\n", "not all in one order"),
        (text(number=continental), "more cells than there are headings"),
        (gzip.compress(text().encode(), mtime=0), "neither text nor"),
        (b"PK\x03\x04 and no more", "damaged"),
        (b"\xd0\xcf\x11\xe0", "old .xls"),
    ],
)
def test_refusals_name_the_cause(content, words, saved):
    assert words in refusal(htm.InputError, read, saved(content))


def test_a_bug_is_not_taken_for_a_damaged_workbook(tmp_path, monkeypatch):
    openpyxl.Workbook().save(file := tmp_path / "log.xlsx")
    monkeypatch.setattr(sources, "MOST_HELD_BYTES", "a bug")
    with pytest.raises(TypeError):
        read(file)


def test_limits_on_size(saved, tmp_path, monkeypatch):
    monkeypatch.setattr(reading, "MOST_ROWS", 4)
    assert "over 4 rows" in refusal(htm.InputError, read, saved(text()))
    monkeypatch.setattr(sources, "MOST_BYTES", 2_000_000)
    assert "has 3 MB" in refusal(htm.InputError, read, saved(b"1" * 3_000_000))
    assert "line 1 has over" in refusal(htm.InputError, read, saved(b"1" * 1_500_000))
    with zipfile.ZipFile(file := tmp_path / "log.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b" " * 3_000_000)
    assert "unpacks to 3 MB" in refusal(htm.InputError, read, file)


@pytest.mark.parametrize("date", ["%d%b%Y:%H:%M:%S", "%d/%b/%Y:%H:%M:%S", "%Y-%m-%d_%H-%M-%S"])
def test_dates_of_historians_and_file_names(saved, date):
    assert read(saved(text(date=date))).seconds.tolist() == SECONDS


@pytest.mark.parametrize(("heading", "clocks"), [("Hour", ["0", "12", "6"]), ("Time", ["00:00", "12:00", "06:00"])])
@pytest.mark.parametrize("second", ["2026-01-05", ""])
def test_a_log_sheet_with_plain_hours_or_each_date_once(saved, heading, clocks, second):
    rows = (f"{date},{clock},1,2" for date, clock in zip(["2026-01-05", second, "2026-01-06"], clocks, strict=True))
    seconds = read(saved("\n".join([f"Date,{heading},FI-1,TI-1", *rows]))).seconds
    assert ((seconds - seconds[0]) / 3600).tolist() == [0, 12, 30]
