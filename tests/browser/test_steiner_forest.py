"""Pairs by clicks, on the pages and in the editor, and the lessons' path and slider."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.player import go_to, press
from tests.browser.test_forcing import act_on

pytestmark = pytest.mark.browser


def test_a_pair_is_clicked_and_goes_along_to_every_page(visit):
    page = visit("/moats")
    act_on(page, "3", "Start a pair")
    expect(page.get_by_text("Now click the node to pair with 3")).to_be_visible()
    act_on(page, "17", "Pair with 3")
    expect(page.get_by_text("pairs cannot be combined with prizes")).to_be_visible()
    press(page, "Use only the edge costs")
    expect(page).to_have_url(re.compile("pair=3&pair=17&costs-only=1"))
    page.reload()
    expect(page.locator(".pseudocode")).to_contain_text("return the forest")
    go_to(page, "Solve")
    expect(page.get_by_text("1 pair connected by a forest of 1 tree")).to_be_visible()
    for title in ("Exact", "Compare"):
        go_to(page, title)
        expect(page.get_by_role("combobox", name="Algorithm").first).to_be_visible()
        expect(page.locator(".st-key-headline")).to_contain_text("bjective 4.3")


def test_the_editor_keeps_a_drawing_without_a_forest_and_checks_a_task(visit):
    page = visit("/learn?lesson=editor&task=split")
    selection = page.get_by_label("Selection")
    expect(page.get_by_text("This task is about pairs")).to_be_visible()
    for first, second in ("AB", "DC"):
        selection.select_option(label=f"Node {first}")
        page.get_by_label("Node to join").select_option(label=second)
        press(page, "Pair with")
    expect(page.get_by_text("Growth gives 2 trees")).to_be_visible()
    for edge in ("A–B", "A–D"):
        selection.select_option(label=f"Edge {edge}")
        press(page, "Delete")
    expect(page.get_by_text("no path joins A and B")).to_be_visible()
    press(page, "Undo")
    expect(page.get_by_text("Growth gives 1 tree")).to_be_visible()


def test_two_clicks_in_the_editor_make_a_pair(visit):
    page = visit("/learn?lesson=editor")
    box, spots = page.locator(".stages").bounding_box(), ((60, 70), (60, 330))
    for name, (x, y) in zip("FG", spots, strict=True):
        page.mouse.click(box["x"] + x, box["y"] + y)
        expect(page.get_by_label("Selection")).to_contain_text(f"Node {name}")
    press(page, "Add pair")
    for x, y in spots:
        page.mouse.click(box["x"] + x, box["y"] + y)
    expect(page.get_by_text("so those were removed")).to_be_visible()
    expect(page.get_by_text("both mean reverse deletion")).to_be_visible()
    press(page, "Remove the pair F, G")
    expect(page.get_by_text("both mean reverse deletion")).to_have_count(0)


def test_the_forest_path_leads_on_to_prizes_and_the_slider_jumps_over_k(visit):
    page = visit("/learn?path=forest")
    expect(page.locator(".cue h3")).to_have_text("Terminals")
    visit("/learn?path=forest&lesson=gap#step=gap.6")
    press(page, "Next lesson")
    expect(page.locator(".cue h3")).to_have_text("Prizes and costs")
    visit("/learn?lesson=k-mst")
    slider = page.get_by_label("The multiplier λ")
    slider.fill("6.75")
    expect(page.locator(".narration")).to_contain_text("4 nodes")
    slider.press("ArrowRight")
    expect(page.locator(".multiplier")).to_contain_text("λ = 7 gives 8 nodes")
    expect(page.locator(".narration")).to_contain_text("8 nodes")
