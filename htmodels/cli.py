"""The `htmodels` command: arguments in, exit status out."""

import atexit
import contextlib
import functools
import gc
import io
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import click

from htmodels import cases
from htmodels.cases import examples as bundled
from htmodels.core.result import Result
from htmodels.errors import InputError, NoSolution
from htmodels.files import refuse_overwriting
from htmodels.reports.as_json import to_json
from htmodels.reports.as_table import write_csv, write_xlsx
from htmodels.reports.as_text import print_report
from htmodels.reports.monitor_text import print_monitoring
from htmodels.reports.wording import plain


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
def main() -> None:
    """Rate, check, size and design heat exchangers from case files.

    Exit status: 0 solved, 2 wrong input, 3 no solution.
    """
    # Python would otherwise spend half a second on taking a large model apart.
    atexit.register(gc.freeze)
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A title that the console's code page lacks must not cost the report.
        sys.stdout.reconfigure(errors="replace")


_FILE = click.Path(path_type=Path)
_OPTIONS = [
    click.option("--json", "as_json", is_flag=True, help="Print every value as JSON, in SI, in place of the report."),
    click.option(
        "--units", type=click.Choice(["si", "us"], case_sensitive=False), default="si", help="Units of the report."
    ),
    click.option("--csv", type=_FILE, metavar="FILE", help="Write the table, or else every value, as CSV in SI."),
    click.option("--xlsx", type=_FILE, metavar="FILE", help="Write the same as a workbook."),
    click.option("--workers", type=int, metavar="N", help="Spread the study over N processes, with Dask."),
    click.option("--scheduler", metavar="ADDRESS", help="Spread the study over a running Dask cluster."),
]


def _with_options(command: Callable[..., None]) -> Callable[..., None]:
    return functools.reduce(lambda decorated, option: option(decorated), reversed(_OPTIONS), command)


@main.command()
@click.argument("case", type=_FILE)
@click.option(
    "--solver", metavar="NAME", help="embedded (the default), cyipopt, a Pyomo solver such as ipopt, or a path."
)
@_with_options
def run(case: Path, solver: str | None, workers: int | None, scheduler: str | None, **outputs: Any) -> None:
    """Solve the case file CASE and print a report."""
    _deliver(lambda: cases.run(case, solver=solver, workers=workers, scheduler=scheduler), [case], **outputs)


@main.command()
@click.argument("case", type=_FILE)
@click.argument("log", type=_FILE)
@_with_options
def monitor(case: Path, log: Path, workers: int | None, scheduler: str | None, **outputs: Any) -> None:
    """Follow the fouling of the exchangers in CASE through the plant log LOG, a CSV or xlsx file."""
    _deliver(lambda: cases.run_monitor(case, log, workers=workers, scheduler=scheduler), [case, log], **outputs)


def _deliver(work: Callable[[], Result], inputs: list[Path], as_json: bool, units: str, **files: Path | None) -> None:
    writers = {"csv": write_csv, "xlsx": write_xlsx}
    wanted = {kind: file for kind, file in files.items() if file is not None}
    with _exit_on_error():
        refuse_overwriting(wanted.values(), inputs)
        result = work()
        if as_json:
            sys.stdout.writelines(to_json(result))
        else:
            (print_monitoring if "monitor.rows" in result else print_report)(result, units)
        for kind, file in wanted.items():
            writers[kind](result, file)


@main.command()
@click.argument("name", required=False)
@click.argument("destination", type=click.Path(path_type=Path), default=".")
def examples(name: str | None, destination: Path) -> None:
    """List the example cases, or copy the example NAME to DESTINATION (by default, this folder)."""
    if name is None:
        titles = bundled.titles()
        width = max(map(len, titles))
        for example, title in titles.items():
            click.echo(f"{example:<{width}}  {title}")
        click.echo("\nCopy one here with: htmodels examples NAME")
        return
    with _exit_on_error():
        file = bundled.copy_out(name, destination)
    click.echo(f"Wrote {file}. Solve it with: htmodels run {file}")
    if log := bundled.log_beside(name, file):
        click.echo(f"Wrote {log}, a synthetic log. Follow it with: htmodels monitor {file} {log}")


@contextlib.contextmanager
def _exit_on_error() -> Iterator[None]:
    try:
        yield
    except (InputError, NoSolution) as error:
        click.echo(plain(str(error)), err=True)
        sys.exit(2 if isinstance(error, InputError) else 3)
