import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from pcst.course.contents import lesson
from pcst.course.exercises.kinds import exercises
from pcst.course.web import documents
from tests.browser.access import PHONE, serious_findings
from tests.browser.player import go_to, press, saved, upload

pytestmark = pytest.mark.browser
LINK = Path(__file__).parents[1] / "course" / "link-version-1.txt"


def test_back_and_reload_keep_the_lesson(visit):
    page = visit("/learn?lesson=bound")
    title = page.locator(".cue h3")
    page.get_by_label("Timeline").press("End")
    expect(page).to_have_url(re.compile("#.*at=1"))
    press(page, "Next lesson")
    expect(page).to_have_url(re.compile("lesson=program"))
    expect(title).to_have_text("Notation")
    page.keyboard.press("PageDown")
    expect(title).to_have_text("A tree as zeros and ones")
    page.reload()
    expect(title).to_have_text("A tree as zeros and ones")
    page.get_by_text("3. Running out of prize").click()
    expect(title).to_have_text("Small purses")
    page.go_back()
    expect(title).to_have_text("A tree as zeros and ones")
    page.go_back()
    expect(title).to_have_text("A certificate")


def test_predict_and_the_proof_on_a_sample(visit):
    page = visit("/moats")
    press(page, "Predict")
    assert 3 <= page.get_by_label("The next event").locator("option").count() <= 8
    press(page, "Proof")
    press(page, "Ledger")
    expect(page.locator(".proof .verdict")).to_have_attribute("data-right", "true")
    expect(page.get_by_text("the tree that GW pruning leaves")).to_be_visible()


def test_the_app_makes_the_commands_sheet(page, server, tmp_path):
    page.goto(f"{server.url}/learn?lesson=exercises&seed=9&count=2&kind=bound")
    made = exercises(9, 2, kinds=["bound"])
    page.get_by_role("textbox", name="Bound").first.fill(f"{made[0].run.bound:g}")
    press(page, "Check")
    for name, text in (("Sheet", documents.sheet(made)), ("Key", documents.key(made, 9))):
        file = saved(page, page.get_by_role("button", name=name).click, tmp_path)
        assert file.read_text("utf-8") == text
    expect(page.locator(".verdict").first).to_contain_text("Right.")


def test_a_released_link_opens_and_a_lessons_graph_can_be_edited(visit):
    page = visit(f"/learn?work={LINK.read_text().strip()}")
    selection = page.get_by_label("Selection")
    expect(selection).to_contain_text("Node CEdge A–BEdge B–C")
    page.get_by_text("10. The proof").click()
    expect(page.locator(".cue h3")).to_have_text("The theorem")
    page.get_by_role("button", name="Edit this lesson's graph").click()
    expect(figures(page)).to_contain_text("Objective 58.5 ")
    selection.select_option(label="Node G")
    fill(page, "Name", "Mill")
    page.get_by_label("Whole-number costs").check()
    fill(page, "x", "-4.2")
    expect(figures(page)).to_contain_text("Objective 58.5 ")
    selection.select_option(label="Edge R–Mill")
    expect(page.get_by_label("Cost", exact=True)).to_have_value("9")
    press(page, "Clear")
    expect(figures(page)).to_contain_text("Objective 0 ")


def test_the_lesson_fits_a_phone(visit, page):
    page.set_viewport_size(PHONE)
    visit("/learn?lesson=dual")
    assert page.locator(".picture").bounding_box()["width"] > 330
    assert serious_findings(page) == []


def test_the_formulas_of_the_proof_for_forests_fit_a_phone(visit, page):
    page.set_viewport_size(PHONE)
    visit("/learn?lesson=forest-proof")
    for step in lesson("forest-proof").steps:
        expect(page.locator(".cue h3")).to_have_text(step.title)
        assert page.locator(".cue").evaluate("cue => cue.scrollWidth <= cue.clientWidth")
        page.keyboard.press("PageDown")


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
    expect(figures(page)).to_contain_text(drawn)
    page.get_by_text("1. The problem").click()
    expect(page.locator(".cue")).to_be_visible()
    page.reload()
    page.get_by_text("Draw your own").click()
    expect(figures(page)).to_contain_text(drawn)
    visit("/learn?lesson=editor")
    expect(figures(page)).to_contain_text(start)
    upload(page, {"name": "cut.json", "mimeType": "text/plain", "buffer": file.read_bytes()[:99]})
    expect(page.get_by_role("alert")).to_contain_text("damaged or cut short")
    upload(page, file)
    expect(figures(page)).to_contain_text(drawn)
    expect(page).to_have_url(re.compile("work="))
    page.reload()
    expect(selection).to_contain_text("Node F")
    page.goto(link)
    expect(figures(page)).to_contain_text(drawn)
