"""The `htmodels` command: arguments in, exit status out."""

import atexit
import contextlib
import functools
import gc
import io
import sys
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

import click

from htmodels.cases import examples as bundled
from htmodels.cases.checking import check_case
from htmodels.cases.loading import run_monitor, run_table, table_of
from htmodels.cases.overrides import changed_case
from htmodels.cases.reading import read, read_with_text
from htmodels.cases.saving import refuse_unsavable, save_case
from htmodels.cases.starters import starter
from htmodels.cases.types import type_named
from htmodels.entries import RawTable
from htmodels.errors import InputError, NoSolution
from htmodels.files import refuse_overwriting
from htmodels.fluids import directory
from htmodels.plant.result import Result
from htmodels.reports import listings
from htmodels.reports.as_html import write_report
from htmodels.reports.as_json import to_json
from htmodels.reports.as_table import write_csv, write_xlsx
from htmodels.reports.as_text import print_report
from htmodels.reports.datasheet import refuse_without_datasheet, write_datasheet
from htmodels.reports.wording import in_units, plain

Decorator = Callable[[Callable[..., None]], Callable[..., None]]

# For outputs that some cases cannot have, so that no work is done in vain.
_REFUSALS = {"datasheet": refuse_without_datasheet, "save_case": refuse_unsavable}


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="htmodels", message="%(package)s %(version)s")
def main() -> None:
    """Rate, check, size and design heat exchangers from case files.

    Exit status: 0 solved, 2 wrong input, 3 no solution.
    """
    # Python would otherwise spend half a second on taking a large model apart.
    atexit.register(gc.freeze)
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A title that the console's code page lacks must not cost the report.
        sys.stdout.reconfigure(errors="replace")


def _together(*decorators: Decorator) -> Decorator:
    return lambda command: functools.reduce(lambda decorated, each: each(decorated), reversed(decorators), command)


_FILE = click.Path(path_type=Path)
_units = click.option(
    "--units", type=click.Choice(["si", "us"], case_sensitive=False), default="si", help="Units of what is printed."
)
_case = _together(
    click.argument("case", type=_FILE),
    click.option(
        "--set", "settings", multiple=True, metavar="PATH=VALUE", help='Change a value, as in "cooler.area=25 m2".'
    ),
    click.option("--unset", "left_out", multiple=True, metavar="PATH", help="Leave a key of the case out."),
    _units,
)
_outputs = _together(
    click.option("--json", "as_json", is_flag=True, help="Print every value as JSON, in SI, in place of the report."),
    click.option("--csv", type=_FILE, metavar="FILE", help="Write the table, or else every value, as CSV in SI."),
    click.option("--xlsx", type=_FILE, metavar="FILE", help="Write the same as a workbook."),
    click.option("--report", type=_FILE, metavar="FILE", help="Write the report, with pictures, as one HTML page."),
)
_cluster = _together(
    click.option("--workers", type=int, metavar="N", help="Spread the study over N processes, with Dask."),
    click.option("--scheduler", metavar="ADDRESS", help="Spread the study over a running Dask cluster."),
)


@main.command()
@_case
@click.option(
    "--solver", metavar="NAME", help="embedded (the default), cyipopt, a Pyomo solver such as ipopt, or a path."
)
@_outputs
@click.option("--datasheet", type=_FILE, metavar="FILE", help="Write each exchanger's specification sheet, as xlsx.")
@click.option("--save-case", type=_FILE, metavar="FILE", help="Write a design's answer as a case that rates it.")
@_cluster
def run(solver: str | None, workers: int | None, scheduler: str | None, **options: Any) -> None:
    """Solve the case file CASE and print a report."""
    _deliver(lambda table: run_table(table, solver=solver, workers=workers, scheduler=scheduler), [], **options)


@main.command(short_help="Follow fouling through a plant log.")
@_case
@click.argument("log", type=_FILE)
@_outputs
@_cluster
def monitor(log: Path, workers: int | None, scheduler: str | None, **options: Any) -> None:
    """Follow the fouling of the exchangers in CASE through the plant log LOG, a CSV or xlsx file."""
    _deliver(lambda table: run_monitor(table, log, workers=workers, scheduler=scheduler), [log], **options)


def _deliver(
    work: Callable[[RawTable], Result],
    logs: list[Path],
    case: Path,
    settings: tuple[str, ...],
    left_out: tuple[str, ...],
    units: str,
    as_json: bool,
    **files: Path | None,
) -> None:
    wanted = {kind: file for kind, file in files.items() if file is not None}
    # These messages show the user's own lines, which are not to be converted.
    with _exit_on_error():
        refuse_overwriting(wanted.values(), [case, *logs])
        typed, source = read_with_text(case)
        table = table_of(changed_case(typed, settings, left_out))
        for kind in wanted.keys() & _REFUSALS:
            _REFUSALS[kind](table)
    writers: dict[str, Callable[[Result, Path], None]] = {
        "csv": write_csv,
        "xlsx": write_xlsx,
        "report": functools.partial(write_report, units=units),
        "datasheet": functools.partial(write_datasheet, units=units),
        "save_case": functools.partial(save_case, table, source=source, units=units),
    }
    with _exit_on_error("si" if as_json else units):
        result = work(table)
        # A reader that closes the pipe must not cost the files, nor a locked file the answer.
        try:
            for kind, file in wanted.items():
                writers[kind](result, file)
        finally:
            sys.stdout.writelines(to_json(result)) if as_json else print_report(result, units)


@main.command()
@_case
def check(case: Path, settings: tuple[str, ...], left_out: tuple[str, ...], units: str) -> None:
    """Validate the case file CASE without solving it."""
    with _exit_on_error():
        table = changed_case(read(case), settings, left_out)
    with _exit_on_error(units):
        _say(in_units(line, units) for line in check_case(table))


@main.command(short_help="Write a commented case for a TYPE of block.")
@click.argument("kind", metavar="TYPE")
@click.argument("file", type=click.Path(allow_dash=True), default=".")
def new(kind: str, file: str) -> None:
    """Write a commented case for a TYPE of block to FILE (by default, TYPE.toml here; - prints it)."""
    with _exit_on_error():
        text = starter(kind := type_named(kind))
        if file == "-":
            click.echo(text, nl=False)
            return
        bundled.create({(target := bundled.file_at(Path(file), kind)): text.encode()})
    _say([f"Wrote {target}. Solve it with: htmodels run {_argument(target)}"])


@main.command()
@click.argument("kind", metavar="[TYPE]", required=False)
def describe(kind: str | None) -> None:
    """List the types of block, or the keys of one TYPE."""
    with _exit_on_error():
        _say(listings.types() if kind is None else listings.description(kind))


@main.command(short_help="List or find the library's fluids.")
@click.argument("words", metavar="[WORD]...", nargs=-1)
@_units
def fluids(words: tuple[str, ...], units: str) -> None:
    """List the library's fluids, or find some by a name, a formula or a WORD such as glycol."""
    with _exit_on_error():
        _say(listings.fluids(directory.search(" ".join(words)) if words else directory.entries(), units))


@main.command(short_help="List the example cases, or copy one.")
@click.argument("name", required=False)
@click.argument("destination", type=_FILE, default=".")
def examples(name: str | None, destination: Path) -> None:
    """List the example cases, or copy the example NAME to DESTINATION (by default, this folder)."""
    if name is None:
        titles = bundled.titles()
        width = max(map(len, titles))
        _say(f"{example:<{width}}  {title}" for example, title in titles.items())
        _say(["", "Copy one here with: htmodels examples NAME"])
        return
    with _exit_on_error():
        file = bundled.copy_out(name, destination)
    _say([f"Wrote {file}. Solve it with: htmodels run {_argument(file)}"])
    if log := bundled.log_beside(name, file):
        _say([f"Wrote {log}, a synthetic log. Follow it with: htmodels monitor {_argument(file)} {_argument(log)}"])


def _say(lines: Iterable[str]) -> None:
    click.echo(plain("\n".join(lines)))


def _argument(file: Path) -> str:
    return f'"{file}"' if " " in str(file) else str(file)


@contextlib.contextmanager
def _exit_on_error(units: str = "si") -> Iterator[None]:
    try:
        yield
    except (InputError, NoSolution) as error:
        click.echo(plain(in_units(str(error), units)), err=True)
        sys.exit(2 if isinstance(error, InputError) else 3)
