"""Every page on a phone, and under axe-core in both themes."""

import pytest
from playwright.sync_api import expect

from tests.browser.access import PHONE, serious_findings, settled

pytestmark = pytest.mark.browser
PAGES = ("learn", "solve", "moats", "images", "groups", "exact", "compare")


@pytest.mark.parametrize("name", PAGES)
def test_a_page_is_accessible_in_both_themes_and_fits_a_phone(page, visit, name):
    settled(visit(f"/{name}"))
    assert serious_findings(page) == []
    page.emulate_media(color_scheme="dark")
    expect(page.get_by_test_id("stApp")).to_have_css("background-color", "rgb(14, 17, 23)")
    assert serious_findings(settled(page)) == []

    page.set_viewport_size(PHONE)
    settled(visit(f"/{name}"))
    text = page.locator(".st-key-headline p").first.bounding_box()
    assert text["width"] > 300 and text["height"] < 110
    picture = page.locator(".picture").first
    expect(picture).to_be_in_viewport(ratio=1)
    assert picture.bounding_box()["width"] > 0.93 * PHONE["width"]
    main = page.get_by_test_id("stMain")
    assert main.evaluate("(main) => main.scrollWidth - main.clientWidth") == 0


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_notices_cards_and_forced_nodes_are_accessible(page, visit, theme):
    page.emulate_media(color_scheme=theme)
    visit("/moats?graph=own")
    page.get_by_label("Find a node").fill("5")
    page.get_by_label("Find a node").press("Enter")
    page.get_by_role("button", name="Force out").click()
    expect(page.get_by_role("button", name="Release", exact=True)).to_be_visible()
    expect(page.get_by_text("Upload your graph again")).to_be_visible()
    assert serious_findings(settled(page)) == []
