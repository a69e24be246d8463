"""The `htmodels` command: arguments in, exit status out."""

import atexit
import contextlib
import gc
import io
import sys
from collections.abc import Iterator
from pathlib import Path

import click

from htmodels import cases
from htmodels.cases import examples as bundled
from htmodels.errors import InputError, NoSolution
from htmodels.reports.as_json import to_json
from htmodels.reports.as_text import plain, print_report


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


@main.command()
@click.argument("case", type=click.Path(path_type=Path))
@click.option("--json", "as_json", is_flag=True, help="Print every value as JSON, in SI, in place of the report.")
@click.option(
    "--units", type=click.Choice(["si", "us"], case_sensitive=False), default="si", help="Units of the report."
)
def run(case: Path, as_json: bool, units: str) -> None:
    """Solve the case file CASE and print a report."""
    with _exit_on_error():
        result = cases.run(case)
    if as_json:
        sys.stdout.writelines(to_json(result))
    else:
        print_report(result, units)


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


@contextlib.contextmanager
def _exit_on_error() -> Iterator[None]:
    try:
        yield
    except (InputError, NoSolution) as error:
        click.echo(plain(str(error)), err=True)
        sys.exit(2 if isinstance(error, InputError) else 3)
