"""The static course, from its files, with the network off."""

import re

import pytest
from playwright.sync_api import expect

from pcst.course.contents import COURSE, lesson
from pcst.course.exercises.kinds import exercises
from pcst.course.web.site import site_files, write_site
from tests.browser.access import PHONE, serious_findings
from tests.browser.player import picture, press, saved, scrub
from tests.course.tex import assert_compiles

pytestmark = pytest.mark.browser
EXERCISES = exercises(0, 5, level=2)
TITLE_AFTER_A_FRAME = """
new Promise(requestAnimationFrame).then(() => document.querySelector(".cue h3").innerText)
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    write_site(made := tmp_path_factory.mktemp("site"), site_files(EXERCISES))
    return made


@pytest.fixture
def go(page, folder):
    page.context.set_offline(True)

    def open_page(name):
        page.goto((folder / f"{name}.html").as_uri())
        if name in COURSE:
            page.locator(".pcst-player[data-at]").wait_for()
        return page

    return open_page


def step_to(page, title):
    """With a clicker, which a second press hurries on."""
    shown = page.locator(".cue h3").inner_text()
    while shown != title:
        page.keyboard.press("PageDown")
        shown = page.evaluate(TITLE_AFTER_A_FRAME)


def test_a_clicker_goes_through_the_whole_course(go):
    page = go("index")
    page.get_by_role("link", name="The problem").click()
    for name in COURSE:
        expect(page.get_by_role("heading", level=1)).to_contain_text(lesson(name).title)
        for step in lesson(name).steps:
            step_to(page, step.title)
            assert float(page.locator(".pcst-player").get_attribute("data-at")) == pytest.approx(
                step.at
            )
        page.keyboard.press("PageDown")
    expect(page.get_by_role("heading", level=1)).to_have_text("Exercises")


def test_the_proof_can_be_pointed_at_and_watched(go):
    page = go("proof")
    term = page.locator(".cue math[display=block] [data-light=lost]")
    plain = picture(page)
    term.hover()
    assert picture(page) != plain
    page.mouse.move(0, 0)
    assert picture(page) == plain
    step_to(page, "2. Edge costs are moats")
    expect(page.locator(".accounts")).to_contain_text("A–E: 92.5 {A}+2 {A, B}+4.5 {E}")
    step_to(page, "6. Count the degrees")
    expect(page.locator(".verdict")).to_contain_text("3 + 1 + 1 = 5 ≤ 2 × 3 = 6. No dead cluster")
    page.reload()
    expect(page.locator(".cue h3")).to_have_text("6. Count the degrees")
    scrub(page, 0.5)
    expect(page.locator(".verdict")).to_contain_text("1 ≤ 2 × 1")
    page.keyboard.press("PageUp")
    expect(page.locator(".cue h3")).to_have_text("5. No dead cluster is a leaf")


def test_the_score_is_that_of_the_tree_in_the_picture(go):
    page = go("problem")
    verdict = page.locator(".verdict")
    step_to(page, "Link everything")
    expect(verdict).to_have_text("Edges 77 + lost prizes 0 = 77.")
    step_to(page, "Link nothing")
    expect(verdict).to_have_text("Edges 0 + lost prizes 80 = 80.")
    for edge, text in (("A–S", "Edges 13 + lost prizes 80 = 93"), ("C–F", "not joined")):
        press(page, edge)
        expect(verdict).to_contain_text(text)
    press(page, "C–S")
    press(page, "B–S")
    expect(verdict).to_contain_text("That is the optimum")
    press(page, "A–B")
    expect(verdict).to_contain_text("cycle")


def guess(page, event):
    expect(page.get_by_label("The next event")).to_be_enabled()
    expect(page.get_by_label("The next event")).to_have_value("Choose an event…")
    page.get_by_label("The next event").select_option(label=event)
    press(page, "Guess")
    picture(page)


def test_a_wrong_and_a_right_prediction(go):
    page = go("prizes")
    page.get_by_label("Speed").select_option("8")
    press(page, "Predict")
    guess(page, "A–B goes tight")
    expect(page.locator(".verdict")).to_contain_text("Not this one. A–B has 8 unpaid")
    expect(page.locator(".readout")).to_have_text("t = 1.5")
    guess(page, "{B} dies")
    expect(page.locator(".verdict")).to_contain_text("Right. {B} has 0.5 of prize left")
    expect(page.locator(".readout")).to_have_text("t = 2")
    press(page, "State")
    expect(page.get_by_role("row", name="A: 2")).to_contain_text("23A–B tight at 6")


def answer(section, part, rightly):
    form = section.locator("form").last
    chosen = [option for option in part.options if option.right == rightly]
    if part.several:
        for option in chosen:
            form.get_by_label(option.text).check()
    elif chosen:
        form.locator("select").select_option(label=chosen[0].text)
    if part.amount:
        value = part.amount.value if rightly else part.amount.value + 100
        form.get_by_role("textbox").fill(f"{value:g}".replace(".5", " 1/2"))
    verdict = section.locator(".verdict").nth(section.locator("form").count() - 1)
    form.get_by_role("button", name="Check").click()
    expect(verdict).to_have_attribute("data-right", str(rightly).lower())
    expect(verdict).to_contain_text(part.working)
    expect(verdict).to_contain_text(chosen[0].reason if chosen and not rightly else "")


@pytest.mark.parametrize("rightly", [True, False])
def test_exercises_hide_their_answers_and_then_explain(go, rightly):
    page = go("exercises")
    press(page, "Check")
    expect(page.locator(".verdict").first).to_have_text("Choose an answer first.")
    for place, exercise in enumerate(EXERCISES):
        section = page.locator(".exercise").nth(place)
        for part in exercise.question.parts:
            assert part.working not in section.text_content()
            expect(section.get_by_text("The worked answer")).to_have_count(0)
            answer(section, part, rightly)
        expect(section.get_by_text("The worked answer")).to_be_visible()


@pytest.mark.parametrize(
    ("name", "theme"), [("index", "dark"), ("dual", "light"), ("exercises", "dark")]
)
def test_on_a_phone(go, page, name, theme):
    page.set_viewport_size(PHONE)
    page.emulate_media(color_scheme=theme)
    go(name)
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    assert serious_findings(page) == []
    if name in COURSE:
        assert page.locator(".picture").bounding_box()["width"] > 350
        expect(page.get_by_role("button", name="Continue")).to_be_in_viewport()


@pytest.mark.parametrize(
    ("name", "title"), [("dual", "The dual program"), ("proof", "4. Contract the clusters")]
)
def test_a_moment_is_saved_as_tikz(go, tmp_path, name, title):
    step_to(page := go(name), title)
    file = saved(page, page.get_by_role("button", name=re.compile("TikZ")).click, tmp_path)
    assert_compiles(file)
