"""Every page on a phone, and under axe-core in both themes."""

import pytest
from playwright.sync_api import expect

from tests.browser.access import PHONE, serious_findings, settled

pytestmark = pytest.mark.browser
PAGES = ("learn", "moats", "images", "groups", "exact", "compare")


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
