"""The address keeps the user's place over a reload, Back and a pasted link."""

import re

import pytest
from playwright.sync_api import expect

from pcst.paths import SAMPLE_FOLDER
from tests.browser.access import settled
from tests.browser.player import choose, go_to, open_import, press, text_file, upload

pytestmark = pytest.mark.browser


def expect_address(page, ending):
    expect(page).to_have_url(re.compile(re.escape(ending) + "(#.*)?$"))


def test_back_undoes_one_action_at_a_time_across_pages(visit):
    page = visit("/moats")
    headline = page.locator(".st-key-headline")
    choose(page, "Graph", "Tolls")
    expect_address(page, "/moats?graph=tolls")
    page.get_by_role("radio", name="none", exact=True).click()
    expect_address(page, "/moats?graph=tolls&pruning=none")
    go_to(page, "Exact")
    expect_address(page, "/exact?graph=tolls")
    expect(headline).to_contain_text("proven optimal")

    page.go_back()
    expect_address(page, "/moats?graph=tolls&pruning=none")
    expect(page.get_by_role("radio", name="none", exact=True)).to_be_checked()
    page.go_back()
    expect(page.get_by_role("radio", name="strong", exact=True)).to_be_checked()
    page.go_back()
    expect(page.get_by_role("combobox", name="Graph")).to_have_value("Sample: Villages")
    expect_address(page, "/moats")
    page.go_forward()
    expect(page.get_by_role("combobox", name="Graph")).to_have_value("Sample: Tolls")


def test_a_link_restores_a_generated_graph_and_passes_over_nonsense(visit):
    page = visit("/moats?graph=generated&nodes=17&graph-seed=5&root=3&trees=-4&pruning=%3Cb%3E")
    expect(page.get_by_text("17 nodes, ").first).to_be_visible()
    expect(page.get_by_role("spinbutton", name="Seed")).to_have_value("5")
    expect(page.get_by_role("combobox", name="Root")).to_have_value("3")
    expect_address(page, "/moats?graph=generated&nodes=17&graph-seed=5&root=3")


def test_reload_and_back_restore_an_upload_with_its_choices(visit):
    page, headline = visit("/moats"), ".st-key-headline"
    edges = "from,to,cost,toll\nA,B,1,3\nB,C,1,3\nC,D,4,4\n"
    upload(page, text_file("edges.csv", edges), text_file("nodes.csv", "id,prize\nA,9\nC,9\n"))
    expect(page.locator(headline)).to_contain_text("Objective 2 ")
    open_import(page)
    press(page, "Correct the columns")
    choose(page, "Cost", "toll")
    expect(page.locator(headline)).to_contain_text("Objective 6 ")
    page.keyboard.press("Escape")
    page.get_by_label("Find a node").fill("D")
    page.keyboard.press("Enter")
    press(page, "Make root")
    expect(page.locator(headline)).to_contain_text("Objective 10 ")
    page.reload()
    expect(page.locator(headline)).to_contain_text("Objective 10 ")

    upload(page, SAMPLE_FOLDER / "graphs" / "depot.stp")
    expect(page.get_by_text("70 nodes, ").first).to_be_visible()
    page.go_back()
    expect(page.locator(headline)).to_contain_text("Objective 10 ")


def test_an_upload_that_is_gone_lends_no_setting_to_a_sample(visit):
    page = visit("/moats?graph=own&files=../../app.py&read=cost:toll&budget=3&root=4")
    request = page.get_by_text("Upload your graph again")
    expect(request).to_be_visible()
    expect(page.get_by_label("Budget", exact=True)).to_have_value("")
    expect(page.get_by_role("combobox", name="Root")).to_have_value("none")
    upload(page, SAMPLE_FOLDER / "graphs" / "depot.stp")
    expect(request).to_have_count(0)


def test_a_page_s_own_sample_stays_on_the_next_page(visit):
    page = visit("/moats")
    go_to(page, "Exact")
    expect_address(page, "/exact?graph=villages")


def test_tabs_views_and_groups_survive_a_reload(visit):
    page = visit("/exact")
    page.get_by_role("tab", name="Reductions").click()
    expect_address(page, "/exact?tab=Reductions")
    page.reload()
    expect(page.get_by_text("Before any branching")).to_be_visible()
    page.go_back()
    expect(page.get_by_text("only in the GW tree")).to_be_visible()

    link = "/compare?on=Groups&group=Hospital&group=Museum&lambda=0.8&algorithm=fastapp"
    link += "&algorithm=improvapp%3Arefine%3Dno&view=Overlay"
    visit(link)
    expect(page.get_by_text("fastapp and improvapp:refine=no have the same")).to_be_visible()
    expect(page.get_by_test_id("stSidebar").get_by_text("Hospital (3)")).to_be_visible()
    expect(page.get_by_role("slider", name="λ")).to_have_value("0.8")
    expect_address(page, link)


def test_settings_from_a_link_and_defaults_come_along_to_other_pages(visit):
    page = visit("/moats?graph=tolls&root=4")
    for title in ("Exact", "Compare", "Moats"):
        go_to(page, title)
        expect_address(page, f"/{title.lower()}?graph=tolls&root=4")
        expect(settled(page).get_by_test_id("stSliderThumbValue")).to_have_text("1×")
        expect(page.get_by_role("combobox", name="Root")).to_have_value("4")
    expect(page.get_by_role("radio", name="strong", exact=True)).to_be_checked()

    visit("/groups?group=Hospital&group=Museum&lambda=0.8")
    go_to(page, "Compare")
    page.get_by_role("radio", name="Groups", exact=True).click()
    expect_address(page, "/compare?on=Groups&group=Hospital&group=Museum&lambda=0.8")


def test_no_click_is_lost_while_the_page_is_busy_with_the_one_before(visit):
    page = visit("/moats")
    for pruning in ("none", "gw", "none", "gw"):
        page.get_by_role("radio", name=pruning, exact=True).click()
        page.get_by_test_id("stNumberInputStepUp").first.click()
    expect_address(page, "/moats?pruning=gw&trees=5")
