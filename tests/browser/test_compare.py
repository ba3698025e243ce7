import csv
import io
import json

import pytest
from click.testing import CliRunner
from playwright.sync_api import expect

from pcst.batch import tables
from pcst.batch.rows import Row
from pcst.cli import main
from pcst.paths import SAMPLE_FOLDER
from tests.browser.player import scrub
from tests.formats.files import EDGE_CSV, NODE_CSV, STP, zipped

pytestmark = pytest.mark.browser
ALGORITHMS = ("gw", "gw-polish", "branch-and-bound")


def table_on(page, rows):
    """The first table's columns, from the copy that it keeps for screen readers."""
    grid = page.get_by_test_id("stDataFrame").first
    expect(grid.locator("tbody tr")).to_have_count(rows)
    titles, cells = (grid.locator(tag).all_text_contents() for tag in ("th", "td"))
    return {title: cells[column :: len(titles)] for column, title in enumerate(titles)}


def downloaded_rows(page):
    page.locator(".st-key-headline").get_by_role("button", name="Download").first.click()
    with page.expect_download() as download:
        page.get_by_role("button", name="CSV", exact=True).first.click()
    page.keyboard.press("Escape")
    return list(csv.DictReader(io.StringIO(download.value.path().read_text("utf-8-sig"))))


def choose(page, name):
    page.get_by_role("radio", name=name, exact=True).click()


def test_three_algorithms_agree_with_the_command_line(visit):
    words = [f"--algorithm={name}" for name in ALGORITHMS]
    file = SAMPLE_FOLDER / "graphs" / "shortcuts.stp"
    printed = CliRunner().invoke(main, ["compare", str(file), *words, "--json"]).stdout
    rows = [Row(**row) for row in json.loads(printed)["rows"]]
    assert rows[0].objective > 1.1 * rows[2].objective  # they visibly disagree

    page = visit("/compare")
    shown, expected = table_on(page, 3), tables.shown_rows(rows)
    del shown["Time"], expected["Time"]
    assert shown == expected
    assert [float(row["objective"]) for row in downloaded_rows(page)] == [r.objective for r in rows]

    choose(page, "Overlay")
    expect(page.get_by_text("only gw-polish", exact=True)).to_be_visible()
    choose(page, "Animation")
    expect(page.locator(".narration")).to_have_count(2)
    expect(page.get_by_role("slider", name="Timeline")).to_have_count(1)
    scrub(page, 0.3)  # the two grow the same moats, so they tell the same event
    first, second = page.locator(".narration").all()
    expect(first).to_contain_text("At t =")
    expect(second).to_have_text(first.inner_text())
    choose(page, "Sweep")
    expect(page.locator(".narration").filter(has_text="Prizes × 0.05")).to_have_count(3)

    choose(page, "Trees")
    page.get_by_role("button", name="Add one with other settings").click()
    choose(page, "none")
    page.get_by_role("button", name="Add gw:pruning=none").click()
    assert table_on(page, 4)["Algorithm"] == [*ALGORITHMS, "gw:pruning=none"]


def test_a_zip_gives_plots_and_a_row_for_a_bad_file(visit):
    page = visit("/compare")
    choose(page, "Batch")
    page.get_by_role("combobox", name="Instances").click()
    page.get_by_role("option", name="Your files").click()
    expect(page.get_by_text("Choose or upload the instances")).to_be_visible()
    files = {"edges.csv": EDGE_CSV, "nodes.csv": NODE_CSV, "good.stp": STP, "cut.stp": STP[:120]}
    upload = {"name": "set.zip", "mimeType": "application/zip", "buffer": zipped(files)}
    page.locator("input[type=file]").set_input_files(upload)
    expect(page.get_by_text("9 of 9 runs made · 3 without an answer")).to_be_visible()
    expect(page.get_by_text("Performance profile: time")).to_be_visible()
    rows = downloaded_rows(page)
    assert {row["instance"] for row in rows if row["status"] == "error"} == {"cut"}
