"""What the docs show is what the product does."""

import re
import runpy
import shlex
import shutil
import tomllib

import pytest
from click.testing import CliRunner
from extras import optional
from support import ROOT, case

import htmodels as htm
from htmodels import extend
from htmodels.cli import main
from htmodels.units import to_si

README = (ROOT / "README.md").read_text(encoding="utf-8")
FILES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PAGES = "\n".join(page.read_text(encoding="utf-8") for page in FILES)


def blocks(language, text=PAGES):
    found = re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)
    assert found
    return found


@pytest.fixture
def desk(tmp_path, monkeypatch):
    """A folder with the examples and the tutorial's case."""
    shutil.copytree(ROOT / "flowsheets", tmp_path / "flowsheets")
    tutorial = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")
    (tmp_path / "cooler.toml").write_text(blocks("toml", tutorial)[0], encoding="utf-8")
    monkeypatch.chdir(tmp_path)


@pytest.mark.usefixtures("desk")
@pytest.mark.parametrize(
    "page", [page for page in FILES[1:] if "```sh" in page.read_text(encoding="utf-8")], ids=lambda page: page.stem
)
def test_commands_print_what_their_comments_say(page):
    for line in "".join(blocks("sh", page.read_text(encoding="utf-8"))).replace("\\\n", "").splitlines():
        program, *arguments = shlex.split(line, comments=True)
        run = CliRunner().invoke(main, arguments, catch_exceptions=False)
        assert (program, run.exit_code) == ("htmodels", 0), run.stderr
        assert line.partition("  # ")[2] in " ".join(run.stdout.split())


@pytest.mark.usefixtures("desk", "own_registries")
@pytest.mark.parametrize("code", blocks("python"), ids=lambda _: "example")
def test_python_prints_what_its_comments_say(code, capsys):
    if "from idaes" in code:
        optional("idaes")
    exec(code, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"print\(.*\)  # (.*)", code)


def test_examples_import_nothing_private():
    imported = set(re.findall(r"(?:from|import) (htmodels[\w.]*)", "".join(blocks("python"))))
    assert imported == {"htmodels", "htmodels.extend", "htmodels.idaes"}


def test_every_name_for_extending_is_in_the_manual():
    page = (ROOT / "docs" / "extending.md").read_text(encoding="utf-8")
    assert [name for name in extend.__all__ if not re.search(rf"\b{name}\b", page)] == []


@pytest.mark.parametrize("text", blocks("toml"), ids=lambda _: "example")
def test_cases_run(text):
    result = htm.run(tomllib.loads(text))
    values = result.values | ({} if result.table is None else dict(result.table.iloc[-1]))
    assert any(value > 0 for path, value in values.items() if path.endswith((".duty", ".heat_flow")))


def test_every_link_leads_to_a_file_and_a_heading():
    def anchors(page):
        headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
        return [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]

    links = [
        (page, *link)
        for page in FILES
        for link in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8"))
    ]
    for page, name, anchor in links:
        target = page.parent / name if name else page
        assert target.exists(), (page.name, name)
        assert not anchor or anchor in anchors(target), (page.name, name, anchor)
    assert {f"docs/{page.name}" for page in FILES[1:]} <= {name for page, name, _ in links if page == FILES[0]}


def test_the_validation_page_has_the_real_answers():
    rows = re.findall(r"^\| `([\w-]+)`(, one cell)? \| `(\S+)` \| ([\d.]+) (.*?) \|", PAGES, re.MULTILINE)
    assert len(rows) > 10
    for name, one_cell, path, number, unit in rows:
        result = htm.run(case(name, {"cells": 1} if one_cell else {}))
        shown = to_si(f"{number} {unit}", result._outline.kind_of(path), path)
        assert result[path] == pytest.approx(shown, rel=1e-3), name


def test_ci_calls_the_readme_test_command():
    assert blocks("sh", README)[1].strip() in (ROOT / ".ci" / "run").read_text()


def test_the_key_reference_is_current():
    made = runpy.run_path(str(ROOT / "docs" / "make_keys.py"))["text"]()
    assert (ROOT / "docs" / "keys.md").read_text(encoding="utf-8") == made, "Run python docs/make_keys.py"
