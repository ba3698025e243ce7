import re
from functools import partial

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

import pcst
from sample_data.make_images import handwriting, noisy
from tests.browser.player import choose, picture, press, saved, scrub, upload
from tests.images.test_learning import two_colours

pytestmark = pytest.mark.browser


def place_on_screen(page, x, y):
    """Of a pixel in a picture of 200 × 90."""
    box = page.locator(".pcst-player").evaluate(  # it outlives its canvases
        "(player) => player.querySelector('canvas').getBoundingClientRect().toJSON()"
    )
    zoom = min((box["width"] - 8) / 200, (box["height"] - 8) / 90)
    middle = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    return {"x": middle[0] + (x - 100) * zoom, "y": middle[1] + (y - 45) * zoom}


def test_from_an_upload_to_a_mask(visit, tmp_path):
    page = visit("/images")
    expect(page.locator("figcaption").nth(0)).to_contain_text(re.compile(r"Support: F1 0\.[89]"))
    expect(page.locator(".picture canvas")).to_have_count(1)
    page.get_by_role("radio", name="Baseline").click()
    expect(page.locator("figcaption").nth(1)).to_contain_text("Hysteresis")
    expect(page.locator(".legend", has_text="source")).to_have_count(0)
    before = [picture(page, index) for index in range(4)]
    page.locator(".picture canvas").first.hover()
    page.mouse.wheel(0, -1200)
    page.wait_for_timeout(300)
    assert all(picture(page, index) != before[index] for index in range(4))

    truth = handwriting((40, 130), 2)
    Image.fromarray(255 - noisy(truth, 0.3)).save(tmp_path / "ink.png")
    upload(page, tmp_path / "ink.png")
    expect(page.get_by_role("img", name="Input: 5,200 pixels")).to_be_visible()
    page.get_by_text("Prizes", exact=True).first.click()
    page.get_by_role("radio", name="contrast").click()
    expect(page.get_by_text("Dark pixels")).to_be_visible()
    choose(page, "Size", "Pixels")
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


def test_corrections_on_the_picture_by_mouse_and_by_touch(visit, tmp_path):
    strokes = np.zeros((90, 200), bool)
    strokes[20:24, 10:80] = strokes[20:24, 120:190] = strokes[65:69, 10:190] = True
    Image.fromarray(noisy(strokes, 0.15)).save(tmp_path / "three.png")
    page = visit("/images?view=Centre+lines")
    expect(page.locator(".picture canvas")).to_be_visible()
    upload(page, tmp_path / "three.png")
    touch = page.context.new_cdp_session(page)

    def shows(pieces):
        """The headline, and the picture that belongs to it."""
        expect(page.get_by_text(re.compile(f"px in {pieces} piece"))).to_be_visible()
        expect(
            page.get_by_role("img", name=f"three: 18,000 pixels. {pieces} piece")
        ).to_be_visible()

    on_screen = partial(place_on_screen, page)

    def swipe(*points):
        for turn, point in enumerate(points):
            kind = "touchMove" if turn else "touchStart"
            touch.send(
                "Input.dispatchTouchEvent", {"type": kind, "touchPoints": [on_screen(*point)]}
            )
        touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    shows(3)
    press(page, "Join")
    page.mouse.click(**on_screen(70, 22))
    swipe((130, 22))
    shows(2)
    press(page, "Erase")
    swipe((100, 50), (100, 60), (100, 80))
    shows(3)
    fingers = [on_screen(40, 67) | {"id": 0}, on_screen(160, 67) | {"id": 1}]
    for kind, points in (("touchStart", fingers[:1]), ("touchStart", fingers), ("touchEnd", [])):
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    press(page, "Undo")  # the brush stroke, since two fingers leave no mark
    shows(2)
    press(page, "Region")
    swipe((2, 50), (50, 50), (90, 50), (90, 85), (2, 85))
    expect(page.get_by_text("is to be joined, but is erased or outside the region")).to_be_visible()
    press(page, "Clear")
    expect(page.get_by_text("is to be joined")).to_be_hidden()
    swipe((2, 50), (50, 50), (90, 50), (90, 85), (2, 85))
    shows(1)
    press(page, "Undo")
    shows(3)
    page.get_by_role("button", name="Download").first.click()
    table = saved(page, page.get_by_role("button", name="CSV", exact=True).last.click, tmp_path)
    lengths = np.loadtxt(table, delimiter=",", skiprows=1, usecols=2)
    assert lengths == pytest.approx([180, 70, 70], rel=0.05)


def test_strokes_and_a_scale_stay_with_their_picture_and_carry_over(visit, tmp_path):
    for name, rows in (("first", (20, 60)), ("second", (70, 30))):
        Image.fromarray(two_colours(*rows)).save(tmp_path / f"{name}.png")
    page = visit("/images")
    expect(page.locator(".picture canvas")).to_be_visible()
    upload(page, tmp_path / "first.png")

    def shows(name, text):
        expect(page.get_by_role("img", name=f"{name}: 18,000 pixels. {text}")).to_be_visible()

    def drag(tool, start, end):
        press(page, tool)
        page.mouse.move(**place_on_screen(page, *start))
        page.mouse.down()
        page.mouse.move(**place_on_screen(page, *end), steps=4)
        page.mouse.up()

    shows("first", "2 pieces")
    drag("Not this", (40, 62.5), (90, 62.5))
    expect(page.get_by_text("brush over some of it")).to_be_visible()
    drag("Like this", (40, 22.5), (90, 22.5))
    shows("first", "1 piece")
    drag("Scale", (50.5, 45), (150.5, 45))
    page.get_by_label("Its length").fill("20 mm")
    page.keyboard.press("Enter")
    expect(page.get_by_text(re.compile(r"Length 3[56]\.\d mm"))).to_be_visible()

    upload(page, tmp_path / "second.png")
    shows("second", "1 piece")
    expect(page.get_by_text("carry over only to pictures like")).to_be_visible()
    page.get_by_role("button", name="Download").first.click()
    file = saved(page, page.get_by_role("button", name="JSON", exact=True).click, tmp_path)
    assert pcst.find_support(two_colours(50, 10), strokes=file).mask[52, 100]
    page.keyboard.press("Escape")
    page.get_by_text("Use the strokes of 1 other picture").click()
    shows("second", "2 pieces")
    choose(page, "Picture", "first")
    shows("first", "1 piece, 3")
    page.reload()
    expect(page.get_by_role("combobox", name="Picture")).to_be_visible()


def test_recovery_beside_plain_cosamp(visit):
    page = visit("/images?view=Recovery")
    expect(page.get_by_text("With a tree: recovered exactly")).to_be_visible()
    expect(page.get_by_text("Plain CoSaMP: off by")).to_be_visible()
    scrub(page, 0)
    expect(page.get_by_text("Round 1:").first).to_be_visible()
    page.get_by_role("slider", name="Measurements for each set pixel").press("End")
    expect(page.get_by_text("Plain CoSaMP: recovered exactly")).to_be_visible()
