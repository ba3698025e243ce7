"""The /exact page."""

import pytest
from playwright.sync_api import expect

from pcst.paths import SAMPLE_FOLDER

pytestmark = pytest.mark.browser


def test_the_proof_can_be_followed_tab_by_tab(visit):
    page = visit("/exact")
    expect(page.get_by_text("proven optimal")).to_be_visible()
    expect(page.get_by_text("only in the GW tree")).to_be_visible()
    for tab, sign in (
        ("Dual ascent", "Every arc starts with its cost"),
        ("Reductions", "Before any branching"),
        ("Search tree", "pruned by its bound"),
        ("Bounds", "It is proven when they meet"),
    ):
        page.get_by_role("tab", name=tab).click()
        expect(page.get_by_text(sign).first).to_be_visible()


def test_a_long_search_shows_its_bounds_and_stops(visit):
    page = visit("/exact")
    page.locator("input[type=file]").set_input_files(SAMPLE_FOLDER / "graphs" / "hard-cube.stp")
    expect(page.get_by_text("Solving: Subproblem")).to_be_visible()
    expect(page.locator(".js-plotly-plot").get_by_text("lower bound")).to_be_visible()
    page.get_by_test_id("stMain").get_by_role("button", name="Stop").click()
    expect(page.get_by_text("stopped", exact=True)).to_be_visible()
    expect(page.get_by_text("only in the best tree")).to_be_visible()
