"""The controls in the sidebar, and the chart of prize against cost."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.player import go_to

pytestmark = pytest.mark.browser


def enter(page, label, value):
    field = page.get_by_label(label, exact=True)
    field.fill(str(value))
    field.press("Enter")


def test_controls_come_from_the_address_and_hold_on_both_pages(visit):
    page = visit("/moats?graph=villages&tree-cost=8&hub-penalty=0.1")
    headline = page.locator(".st-key-headline")
    expect(headline).to_contain_text(re.compile(r"\+ hub cost [\d.]+ \+ tree cost \d+"))
    page.get_by_role("button", name="More").click()
    enter(page, "Stability runs", 4)
    expect(headline).to_contain_text("of 4 noisy runs")
    expect(page.get_by_text("thicker if in more runs")).to_be_visible()
    page.keyboard.press("Escape")
    go_to(page, "Exact")
    expect(headline).to_contain_text(
        re.compile(r"tree cost \d+ proven optimal.*of 4 noisy runs", re.S)
    )


def test_a_point_of_the_chart_replaces_the_size_by_its_budget(visit):
    page = visit("/moats?graph=villages&tree-nodes=5&curve=yes")
    headline = page.locator(".st-key-headline")
    expect(headline).to_contain_text("5 nodes · Prize")
    point = page.locator(".js-plotly-plot .point").nth(6)
    point.hover(force=True)
    label = page.locator(".hovertext")
    expect(label).to_contain_text("prize")
    prize, nodes = re.match(r"prize (\S+) for .*, (\d+) nodes", label.text_content()).groups()
    point.click(force=True)
    expect(headline).to_contain_text(f"Prize {prize} for")
    expect(page.get_by_label("Size, in nodes", exact=True)).to_have_value("")
    expect(page.locator(".narration")).to_contain_text(f"A tree of {nodes} nodes")
