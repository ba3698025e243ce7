"""The MILP's views on /exact."""

import pytest
from playwright.sync_api import expect

from tests.browser.player import choose, picture, scrub

pytestmark = pytest.mark.browser


def test_rounds_root_bounds_and_reductions(visit):
    page = visit("/exact")
    choose(page, "Algorithm", "milp")
    page.get_by_role("tab", name="Rounds").click()
    expect(page.get_by_text("Dual ascent supplied")).to_be_visible()
    expect(page.get_by_text("violated cut")).to_be_attached()
    before = picture(page)
    scrub(page, 0.5)
    expect(page.locator(".narration")).to_contain_text("flows into the marked nodes")
    assert picture(page) != before

    choose(page, "Graph", "Villages")
    page.get_by_role("tab", name="Root bounds").click()
    for name in ("Cohen", "Directed cuts", "Both, strengthened"):
        expect(page.locator(".js-plotly-plot").get_by_text(name)).to_be_visible()
    expect(page.locator(".picture")).to_have_count(3)

    page.get_by_role("tab", name="Reductions").click()
    expect(page.locator(".js-plotly-plot").get_by_text("Long edges").first).to_be_visible()
