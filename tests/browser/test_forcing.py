"""Forcing nodes in and out, and a graph that asks nothing."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.access import PHONE
from tests.browser.player import go_to, press, upload

pytestmark = pytest.mark.browser
# The best tree is A-B-C, for 2 + the prize of D. Without B it costs 5; D is 7 further on.
EDGES = "from,to,cost\nA,B,1\nB,C,1\nA,C,5\nC,D,7\n"
NODES = "name,prize\nA,10\nB,1\nC,10\nD,3\nE,0\n"


def table(name, text):
    return {"name": f"{name}.csv", "mimeType": "text/csv", "buffer": text.encode()}


def act_on(page, node, action):
    field = page.get_by_label("Find a node")
    field.fill(node)
    field.press("Enter")
    press(page, action)


def test_forcing_changes_the_tree_on_every_page(visit):
    page = visit("/moats")
    headline, change = page.locator(".st-key-headline"), page.locator(".st-key-forced")
    upload(page, table("edges", EDGES + "E,F,1\n"), table("nodes", NODES))
    expect(page.get_by_role("img", name=re.compile(r"\b6 nodes"))).to_be_visible()
    expect(headline).to_contain_text("Objective 5 ")
    act_on(page, "B", "Force out")
    expect(change).to_contain_text("Forced out: B · the objective rises by 4 from 5")
    expect(page.locator(".narration")).to_contain_text("2 nodes: objective 9")

    go_to(page, "Exact")
    expect(headline).to_contain_text("optimal with these nodes forced")
    expect(page.get_by_text("only before forcing")).to_be_visible()
    act_on(page, "D", "Force in")
    expect(change).to_contain_text("Forced in: D; forced out: B · the objective rises by 8 from 5")
    expect(headline).to_contain_text("Objective 13 ")

    go_to(page, "Compare")
    expect(headline).to_contain_text("Best objective 13 optimal with these nodes forced")
    expect(page.locator(".picture")).to_have_count(3)
    act_on(page, "D", "Release")
    expect(headline).to_contain_text("Best objective 9 ")
    page.go_back()
    expect(headline).to_contain_text("Best objective 13 ")

    go_to(page, "Moats")
    expect(page.locator(".picture")).to_have_count(1)
    act_on(page, "E", "Force in")
    expect(change).to_contain_text("Not solved with forced in: D, E")
    expect(headline).to_contain_text("Objective 5 ")
    page.get_by_role("button", name="Release all").click()
    expect(change).to_have_count(0)


def test_a_member_of_a_group_is_forced_out_on_a_phone(page, visit):
    page.set_viewport_size(PHONE)
    visit("/groups?algorithm=group-exact")
    members = page.get_by_test_id("stTable")
    member = members.locator("tbody td").nth(1).inner_text().strip()
    act_on(page, member, "Force out")
    expect(page.locator(".st-key-forced")).to_contain_text(f"out: {member} · the objective rises")
    expect(members).not_to_contain_text(member)
    page.reload()
    expect(page.get_by_text("optimal with these nodes forced")).to_be_visible()


def test_a_graph_without_prizes_or_terminals_is_not_called_optimal(visit):
    page = visit("/exact")
    upload(page, table("edges", EDGES))
    expect(page.get_by_text("there is nothing to solve yet")).to_be_visible()
    expect(page.get_by_role("img", name=re.compile(r"\b4 nodes"))).to_be_visible()
    expect(page.get_by_text("proven optimal")).to_have_count(0)
    act_on(page, "A", "Make terminal")
    expect(page.locator(".st-key-headline")).to_contain_text("Objective 0 ")
    expect(page.locator(".pcst-player")).to_contain_text("1 node")
    act_on(page, "D", "Make terminal")
    expect(page.locator(".st-key-headline")).to_contain_text("Objective 9 ")
