import re

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from sample_data.make_images import handwriting, noisy
from tests.browser.player import picture, press, saved, scrub, upload

pytestmark = pytest.mark.browser


def test_from_an_upload_to_a_mask(visit, tmp_path):
    page = visit("/images")
    expect(page.locator("figcaption").nth(2)).to_contain_text("Support: F1 0.9")
    before = [picture(page, index) for index in range(4)]
    page.locator(".picture canvas").first.hover()
    page.mouse.wheel(0, -1200)
    page.wait_for_timeout(300)
    assert all(picture(page, index) != before[index] for index in range(4))

    truth = handwriting((40, 130), 2)
    Image.fromarray(255 - noisy(truth, 0.3)).save(tmp_path / "ink.png")
    upload(page, tmp_path / "ink.png")
    expect(page.get_by_text("Dark pixels")).to_be_visible()
    page.get_by_role("spinbutton", name="Pixels, about").fill(str(truth.sum()))
    page.keyboard.press("Enter")
    page.get_by_text("Prove an optimum").click()
    expect(page.get_by_text("proven optimal")).to_be_visible()
    page.get_by_role("button", name="Download").click()
    mask = saved(page, page.get_by_role("button", name="PNG", exact=True).first.click, tmp_path)
    assert np.mean((np.array(Image.open(mask)) == 255) == truth) > 0.96
    page.keyboard.press("Escape")

    page.get_by_role("radio", name="Animation").click()
    press(page, "Next event")
    expect(page.locator(".narration")).to_contain_text(re.compile(r"pixel \(\d+, \d+\)"))
    scrub(page, 1)
    page.get_by_role("radio", name="Size and cost").click()
    expect(page.get_by_text("tried by the search")).to_be_visible()

    upload(page, {"name": "cut.png", "mimeType": "image/png", "buffer": mask.read_bytes()[:80]})
    expect(page.get_by_role("alert")).to_contain_text("cut.png: the image is damaged")
    expect(page.get_by_text("Dark pixels")).to_be_visible()
