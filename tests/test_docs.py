"""What the docs show is what the product does."""

import re
import runpy
import tomllib

import pytest
from click.testing import CliRunner
from support import CASE_FILES, ROOT

import htmodels as htm
from htmodels.cli import main

README = (ROOT / "README.md").read_text(encoding="utf-8")
PAGES = "\n".join([README, *(page.read_text(encoding="utf-8") for page in sorted((ROOT / "docs").glob("*.md")))])


def blocks(language, text=PAGES):
    found = re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)
    assert found
    return found


@pytest.mark.parametrize("code", blocks("python"), ids=lambda _: "example")
def test_python_prints_what_its_comments_say(code, capsys):
    exec(code, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"print\(.*\)  # (.*)", code)


@pytest.mark.parametrize("text", blocks("toml"), ids=lambda _: "example")
def test_cases_run(text):
    result = htm.run(tomllib.loads(text))
    values = result.values | ({} if result.table is None else dict(result.table.iloc[-1]))
    assert any(value > 0 for path, value in values.items() if path.endswith((".duty", ".heat_flow")))


def test_the_readme_shows_the_real_report():
    report = CliRunner().invoke(main, ["run", str(CASE_FILES["methanol-cooler-rating"])]).stdout

    def words(text):
        return re.sub(r"[\d.]+", "0", text).split()

    assert words(blocks("text", README)[0]) == words(report)


def test_ci_calls_the_readme_test_command():
    assert blocks("sh", README)[1].strip() in (ROOT / ".ci" / "run").read_text()


def test_the_key_reference_is_current():
    made = runpy.run_path(str(ROOT / "docs" / "make_keys.py"))["text"]()
    assert (ROOT / "docs" / "keys.md").read_text(encoding="utf-8") == made, "Run python docs/make_keys.py"
