import re

import pytest
from playwright.sync_api import expect

from pcst.course.contents import COURSE, lesson
from tests.browser.player import go_to, press, saved, upload

pytestmark = pytest.mark.browser


def test_every_lesson_from_start_to_end(visit):
    page = visit("/")
    page.get_by_label("Speed").select_option("8")
    for name in COURSE:
        cues = lesson(name).cues
        for place, (_, text) in enumerate(cues):
            expect(page.locator(".cue")).to_have_text(text)
            if place < len(cues) - 1:
                press(page, "Continue")
        expect(page).to_have_url(re.compile(f"/learn\\?lesson={name}$"))
        page.locator(".lesson .primary").click()
    expect(page.get_by_role("button", name="Add node")).to_be_visible()


def test_building_a_tree_is_scored(visit):
    page = visit("/learn")
    for edge, verdict in (("A–S", "Edges 13 + lost prizes 80 = 93"), ("C–F", "not joined")):
        press(page, edge)
        expect(page.locator(".verdict")).to_contain_text(verdict)
    press(page, "C–S")
    press(page, "B–S")
    expect(page.locator(".verdict")).to_contain_text("That is the optimum")
    press(page, "A–B")
    expect(page.locator(".verdict")).to_contain_text("cycle")


def guess(page, event):
    expect(page.get_by_role("button", name="Guess")).to_have_attribute("aria-disabled", "false")
    page.get_by_label("The next event").select_option(label=event)
    press(page, "Guess")


def test_a_wrong_and_a_right_prediction(visit):
    page = visit("/learn?lesson=prizes")
    press(page, "Predict")
    guess(page, "A–B goes tight")
    expect(page.locator(".verdict")).to_contain_text(
        "Not this one. A–B has 8 unpaid and two moats pay, so it is tight at t = 4. "
        "First comes this: {D} has 1.5 of prize left"
    )
    expect(page.locator(".readout")).to_have_text("t = 1.5")
    guess(page, "{B} dies")
    expect(page.locator(".verdict")).to_contain_text("Right. {B} has 0.5 of prize left")
    expect(page.locator(".readout")).to_have_text("t = 2")
    press(page, "State")
    expect(page.get_by_role("row", name="A: 2")).to_contain_text("23A–B tight at 6")


def test_a_tie_counts_as_right(visit):
    page = visit("/learn?lesson=factor-two")
    press(page, "Predict")
    guess(page, "7–8 goes tight")
    expect(page.locator(".verdict")).to_contain_text(re.compile("^Right.*It ties"))


def figures(page):
    return page.locator(".st-key-headline p").first


def fill(page, label, value):
    page.locator(".editor").get_by_label(label, exact=True).fill(value)
    page.keyboard.press("Enter")


def test_draw_save_reload_and_reopen(visit, tmp_path):
    page = visit("/learn?lesson=editor")
    canvas, selection = page.locator(".picture canvas"), page.get_by_label("Selection")
    start = figures(page).inner_text().split("\n")[0]
    canvas.click(position={"x": 60, "y": 50})
    expect(selection).to_contain_text("Node F")
    fill(page, "Prize", "50")
    page.locator(".editor").get_by_label("Root").check()
    box = page.locator(".stages").bounding_box()  # the canvas is replaced with each edit
    page.mouse.move(box["x"] + 60, box["y"] + 50)
    page.mouse.down()
    page.mouse.move(box["x"] + 90, box["y"] + 120, steps=3)
    page.mouse.up()
    selection.select_option(label="Edge A–F")
    fill(page, "Cost", "1")
    selection.select_option(label="Node E")
    press(page, "Delete")
    expect(figures(page)).to_contain_text("lost prizes 3 ")
    press(page, "Undo")
    expect(figures(page)).to_contain_text("lost prizes 5 ")
    press(page, "Redo")
    page.get_by_role("radio", name="none").click()
    expect(figures(page)).to_contain_text("lost prizes 0")
    drawn = figures(page).inner_text().split("\n")[0].strip()
    assert drawn != start.strip()

    go_to(page, "Moats")
    expect(page.get_by_text("5 nodes, 7 edges")).to_be_visible()
    go_to(page, "Learn")
    expect(selection).to_contain_text("Edge A–F")
    expect(figures(page)).to_contain_text(drawn)
    file = saved(page, page.get_by_role("button", name="Save").first.click, tmp_path)
    page.get_by_role("button", name="Link").click()
    link = page.get_by_text("?work=").inner_text()

    page.reload()
    expect(figures(page)).to_contain_text(start)
    upload(page, {"name": "cut.json", "mimeType": "text/plain", "buffer": file.read_bytes()[:99]})
    expect(page.get_by_role("alert")).to_contain_text("damaged or cut short")
    upload(page, file)
    expect(figures(page)).to_contain_text(drawn)
    expect(selection).to_contain_text("Node F")
    page.goto(link)
    expect(figures(page)).to_contain_text(drawn)
