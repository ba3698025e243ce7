"""The front door and /solve, on samples and small files."""

import json
import re
from pathlib import Path

import pytest
from click.testing import CliRunner
from playwright.sync_api import expect

from pcst.cli import main
from pcst.paths import SAMPLE_FOLDER
from tests.browser.access import serious_findings, settled
from tests.browser.player import choose, press, saved, text_file, upload

pytestmark = pytest.mark.browser
CABLES = "from,to,metres\nA,B,300\nB,C,500\nC,D,900\nD,E,2000\nE,F,4000\n"
HOUSES = "house,prize\nA,1\nB,1\nC,1\nD,1\nE,1\nF,1\n"


def test_a_tile_opens_its_sample_and_the_links_take_it_along(page, server):
    page.goto(server.url)
    expect(page.locator("[class*=st-key-tile-] a")).to_have_count(6)
    assert serious_findings(settled(page)) == []
    page.locator(".st-key-tile-2").click(position={"x": 200, "y": 55})
    expect(page.locator(".st-key-answer")).to_contain_text("15 of 30 houses for 3.94 km of 4")
    page.get_by_role("link", name="Watch how").click()
    expect(page).to_have_url(re.compile(r"/moats\?graph=streets&budget=4"))
    page.go_back()
    page.get_by_role("link", name="Prove it").click()
    expect(page).to_have_url(re.compile(r"/exact\?graph=streets&budget=4"))


def test_a_released_link_to_the_front_door_still_opens_the_editor(visit):
    token = (Path(__file__).parents[1] / "course" / "link-version-1.txt").read_text().strip()
    page = visit(f"/?work={token}")
    expect(page).to_have_url(re.compile(r"/learn\?.*work="))
    expect(page.get_by_text("Open saved work")).to_be_visible()
    page.get_by_role("link", name="Home").click()
    expect(page.get_by_text("Drop your files here")).to_be_visible()


def test_a_photograph_on_the_front_door_is_traced_and_outlasts_a_reload(page, server):
    page.goto(server.url)
    upload(page, SAMPLE_FOLDER / "images" / "small-light.png")
    for _ in range(2):
        expect(page.get_by_role("combobox", name="Image")).to_have_value("Yours: small-light")
        page.reload()


def test_a_lone_node_is_explained_and_the_work_is_saved_whole(page, visit, server, tmp_path):
    visit("/solve")
    headline = page.locator(".st-key-answer h3")
    upload(page, text_file("cables.csv", CABLES), text_file("houses.csv", HOUSES))
    expect(headline).to_contain_text("One house alone")
    expect(page.get_by_text("a typical prize of 1 against 900 m")).to_be_visible()
    page.get_by_role("button", name="Multiply the prizes by").click()
    expect(headline).to_contain_text("3 houses, all of them with a prize, for 800 m")
    page.get_by_label("Find a node").fill("D")
    page.keyboard.press("Enter")
    press(page, "Make terminal")
    expect(headline).to_contain_text("for 1,700 m")

    save = settled(page).get_by_role("button", name="Save this work")
    work = saved(page, save.click, tmp_path)
    found = json.loads(CliRunner().invoke(main, ["solve", str(work), "--json"]).stdout)
    assert (found["nodes"], found["parts"]["edge_cost"]) == (list("ABCD"), 1700)
    page.goto(server.url)
    upload(page, work)
    expect(headline).to_contain_text("for 1,700 m")


def test_avoiding_hubs_keeps_the_size_and_a_question_is_answered_by_a_click(visit):
    page = visit("/solve?graph=villages")
    headline = page.locator(".st-key-answer h3")
    choose(page, "Avoid hubs", "Strongly")
    expect(page.locator(".st-key-headline")).to_contain_text("largest hub")
    expect(headline).to_contain_text(re.compile(r"^[12]\d nodes"))

    upload(page, text_file("e.csv", "from,to,a,b\nK,L,1,5\n"), text_file("n.txt", "K\nL\n"))
    expect(headline).to_have_count(0)
    assert serious_findings(settled(page)) == []
    page.locator("[class*=st-key-question]").get_by_role("button").nth(1).click()
    expect(headline).to_have_text("All 2 terminals for a cost of 5")
