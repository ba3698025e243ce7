"""The docs' examples run, their links lead somewhere, and their tables match the code.

The tutorials are not run here, since `make docs` runs them.
`python -m tests.test_docs` renews the table of algorithms.
"""

import doctest
import re
import shlex

import pytest
from click.testing import CliRunner

import pcst
from pcst.cli import main
from pcst.paths import APP_FOLDER, SAMPLE_FOLDER

PAGES = [*sorted(APP_FOLDER.glob("*.md")), *sorted((APP_FOLDER / "docs").rglob("*.md"))]
ALGORITHMS = APP_FOLDER / "docs" / "algorithms.md"
TABLE = re.compile(r"^\| Name \|.*?\n\n", re.M | re.S)
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def having(fence):
    pages = [page for page in PAGES if f"```{fence}" in page.read_text("utf-8")]
    return pytest.mark.parametrize("page", pages, ids=[page.stem for page in pages])


def blocks(page, fence):
    return "\n".join(re.findall(f"^```{fence}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S))


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    (tmp_path / "sample_data").symlink_to(SAMPLE_FOLDER)
    monkeypatch.chdir(tmp_path)


@having("pycon")
def test_python_examples(page, scratch):
    examples = doctest.DocTestParser().get_doctest(blocks(page, "pycon"), {}, page.name, None, 0)
    result = doctest.DocTestRunner(optionflags=FLAGS).run(examples)
    assert result.attempted > 0
    assert result.failed == 0


def run_here(tasks, jobs, work):
    yield from map(work.perform, tasks)


@having("console")
def test_shell_examples(page, scratch, monkeypatch):
    # Starting the workers would take most of the time, and they have tests of their own.
    monkeypatch.setattr("pcst.cli.compare.on_cores", run_here)
    examples = re.findall(r"^\$ (.*)\n((?:[^$\n].*\n)*)", blocks(page, "console"), re.M)
    assert examples
    for line, shown in examples:
        program, *words = shlex.split(line, comments=True)
        assert program == "pcst"
        result = CliRunner().invoke(main, words, catch_exceptions=False)
        assert result.exit_code == 0, f"{line}\n{result.stderr}"
        matches = doctest.OutputChecker().check_output(shown, result.stdout, FLAGS)
        assert matches or not shown, f"{line}\n{result.stdout}"


@pytest.mark.parametrize("page", PAGES, ids=[page.stem for page in PAGES])
def test_links(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8").lower(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings]


def test_the_code_points_to_pages_that_exist():
    files = [*APP_FOLDER.glob("pcst/**/*.py"), *APP_FOLDER.glob("benchmarks/*.py")]
    text = "".join(file.read_text("utf-8") for file in files)
    pages = set(re.findall(r"docs/[\w/-]+\.md", text))
    assert pages
    assert [page for page in pages if not (APP_FOLDER / page).exists()] == []


def algorithm_table():
    table = "| Name | Problems | Guarantee | By | Details |\n|---|---|---|---|---|\n"
    for entry in pcst.ALGORITHMS.values():
        area = entry.module.split(".")[2]
        cells = [f"`{entry.name}`", ", ".join(entry.problems), entry.guarantee, entry.citation]
        page = f"algorithms/{area}.md"
        details = f"[{area}]({page})" if (ALGORITHMS.parent / page).exists() else ""
        table += f"| {' | '.join(cells)} | {details} |\n"
    return table + "\n"


def test_the_table_of_algorithms_is_the_registry():
    assert TABLE.search(ALGORITHMS.read_text("utf-8")).group() == algorithm_table()


def test_every_public_name_exists_and_is_documented():
    text = (APP_FOLDER / "docs" / "api.md").read_text("utf-8")
    assert [name for name in pcst.__all__ if f"pcst.{name}" not in text] == []
    assert all(getattr(pcst, name) is not None for name in pcst.__all__)


def test_every_command_is_documented():
    text = (APP_FOLDER / "docs" / "cli.md").read_text("utf-8")
    assert sorted(re.findall(r":prog: pcst (\w+)", text)) == sorted(main.list_commands(None))


if __name__ == "__main__":
    ALGORITHMS.write_text(TABLE.sub(algorithm_table(), ALGORITHMS.read_text("utf-8")), "utf-8")
