import csv
import io
import json

import pytest
from click.testing import CliRunner
from playwright.sync_api import expect

import pcst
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
    rows = [Row(lambda_=row.pop("lambda"), **row) for row in json.loads(printed)["rows"]]
    assert rows[0].objective > 1.1 * rows[2].objective  # they visibly disagree

    page = visit("/compare")
    shown, expected = table_on(page, 3), tables.shown_rows(rows)
    for measured in ("Time", "Peak MB"):
        del shown[measured], expected[measured]
    assert shown == expected
    assert [float(row["objective"]) for row in downloaded_rows(page)] == [r.objective for r in rows]

    expect(page.locator("figcaption").first).to_contain_text("gw · 26% above")
    scrub(page, 0)
    expect(page.locator(".narration").first).to_contain_text("Place 1 of")

    choose(page, "Overlay")
    expect(page.get_by_text("only gw-polish", exact=True)).to_be_visible()
    choose(page, "Animation")
    expect(page.locator(".narration")).to_have_count(2)
    expect(page.get_by_role("slider", name="Timeline")).to_have_count(1)
    scrub(page, 0.6)
    expect(page.locator(".narration").first).to_contain_text("At t =")
    expect(page.locator("figcaption").last).to_contain_text("branch-and-bound")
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


def test_solution_files_become_a_panel_or_an_error_row(visit):
    page = visit("/compare?algorithm=gw")
    table_on(page, 1)
    texts = {"lone.sol": "V 1\n", "apart.sol": "V 1\nV 2\n"}
    files = [
        {
            "name": name,
            "mimeType": "text/plain",
            "buffer": f"SECTION BestSolution\n{text}END".encode(),
        }
        for name, text in texts.items()
    ]
    page.locator("input[type=file]").last.set_input_files(files)
    table = table_on(page, 3)
    assert table["Status"] == ["feasible", "feasible", "error"]
    expect(page.locator("figcaption").last).to_contain_text("lone.sol")
    assert "2 pieces" in downloaded_rows(page)[2]["message"]


def test_a_photograph_dropped_with_its_mask_is_compared_and_scored(visit):
    photo, mask = (SAMPLE_FOLDER / "images" / f"crack-{x}" for x in ("photo.jpg", "mask.png"))
    page = visit("/compare?algorithm=gw")
    table_on(page, 1)
    page.locator("input[type=file]").first.set_input_files([mask, photo])
    expect(page.locator("figcaption").last).to_have_text("True mask")
    row = downloaded_rows(page)[0]
    assert int(row["pixels"]) == pcst.find_support(photo).pixels
    assert float(row["f1"]) > 0.5


def test_random_queries_are_plotted_for_a_paper(visit):
    page = visit("/compare?algorithm=gw")
    query = "on=Batch&instances=Random+group+queries&queries=2&algorithm=improvapp"
    page.goto(f"{page.url.partition('?')[0]}?{query}")
    expect(page.get_by_text("6 of 6 runs made")).to_be_visible()
    expect(page.get_by_text("Mean weight on city")).to_be_visible()
    page.locator(".st-key-headline").get_by_role("button", name="Download").first.click()
    with page.expect_download() as download:
        page.get_by_role("button", name="PDF", exact=True).click()
    assert download.value.suggested_filename == "weight-by-groups.pdf"
    assert download.value.path().read_bytes().startswith(b"%PDF")
