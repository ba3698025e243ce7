"""Asking about an answer in the player, on pages that need no server."""

import re

import numpy as np
import pytest
from defusedxml import ElementTree
from playwright.sync_api import expect

import pcst
from pcst.model.pixels.grid import grid_edges
from pcst.view.scenes.scene import scene_of
from tests.browser.access import PHONE, serious_findings
from tests.browser.player import open_scenes, picture, playhead, press, saved, scrub

pytestmark = pytest.mark.browser


@pytest.fixture(scope="module")
def network():
    """Too dense to draw whole, with a hub in the tree and a rich node that is too far off."""
    random = np.random.default_rng(0)
    edges = [
        *random.integers(2, 900, size=(5_000, 2)),
        *((0, leaf) for leaf in range(2, 60)),
        (1, 899),
    ]
    costs = [*(3 + random.random(5_000)), *[1.0] * 58, 50.0]
    prizes = np.zeros(900)
    prizes[1:60] = [7, *(2 + np.arange(58) / 10)]
    names = ["HUB", "FAR", *(f"G{node}" for node in range(2, 900))]
    instance = pcst.Instance(edges, costs, prizes, labels=names, name="network")
    return scene_of(pcst.solve(instance, trace=True))


def find(page, name):
    page.get_by_label("Find a node").fill(name)
    page.get_by_label("Find a node").press("Enter")


def card(page):
    return page.get_by_role("region", name="Selected")


def middle(page):
    box = page.locator(".picture canvas").bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def written(page, folder):
    file = saved(page, lambda: press(page, "Save this moment as SVG"), folder)
    return {each.text for each in ElementTree.parse(file).iter() if each.tag.endswith("text")}


def test_a_node_that_is_not_drawn_is_found_and_explained(page, tmp_path, network):
    open_scenes(page, tmp_path, network, start=1)
    expect(page.get_by_text("The tree and its surroundings")).to_be_visible()
    find(page, "nobody")
    expect(page.get_by_text("No node is called “nobody”.")).to_be_visible()
    find(page, "far")
    expect(card(page)).to_contain_text(re.compile("not in the tree.*Not among the nodes drawn"))
    expect(card(page)).to_contain_text(
        re.compile(r"costs 5\d.* and collects 7\. Joining it would lose")
    )
    assert "FAR" in written(page, tmp_path)
    press(page, "Show that moment")
    expect(page.locator(".narration")).to_contain_text("node FAR has spent its whole prize of 7")


def test_the_table_sorts_and_is_linked_both_ways(page, tmp_path, network):
    open_scenes(page, tmp_path, network, start=1)
    find(page, "G30")
    page.get_by_role("group", name="Player").press("Escape")
    expect(card(page)).to_be_hidden()
    page.mouse.click(*middle(page))
    expect(page.locator("tr[aria-current]")).to_have_text(re.compile(r"G30\s*4.8\s*1"))
    press(page, "Prize")
    rows = page.get_by_role("table", name="Nodes of the answer").locator("tbody tr")
    expect(rows.first).to_contain_text("G59")
    press(page, "Prize")
    before = picture(page)
    rows.first.click()
    expect(card(page)).to_contain_text("Node HUB")
    assert picture(page) != before
    press(page, "58 edges")
    press(page, "HUB–G7")
    expect(card(page)).to_contain_text(re.compile("Edge HUB–G7.*in the tree.*Cost 1"))


def test_switches_write_names_prizes_and_costs_and_the_legend_follows(page, tmp_path, network):
    open_scenes(page, tmp_path, network, start=1)
    assert {"HUB", "G59"} < written(page, tmp_path)
    page.get_by_label("Names").uncheck()
    page.get_by_label("Prizes").check()
    page.get_by_label("Costs").check()
    expect(page.locator(".legend")).to_contain_text("+5prize5cost")
    texts = written(page, tmp_path)
    assert {"+7.7", "1"} < texts
    assert "HUB" not in texts


def test_the_address_restores_the_moment_the_view_and_the_node(page, tmp_path, network):
    open_scenes(page, tmp_path, network)
    scrub(page, 0.5)
    find(page, "G30")
    expect(page).to_have_url(re.compile("#at=0.5&view=.*&node=G30"))
    before, address = picture(page), page.url
    page.reload()
    expect(card(page)).to_contain_text("Node G30")
    assert (playhead(page), picture(page)) == (0.5, before)
    page.goto(address.replace("at=0.5", "at=0.25"))
    expect(page.locator(".pcst-player")).to_have_attribute("data-at", "0.25")
    page.go_back()
    expect(page.locator(".pcst-player")).to_have_attribute("data-at", "0.5")


def test_a_small_answer_on_a_large_image_is_zoomed_to_at_the_end(page, tmp_path):
    prizes, edges = np.random.default_rng(0).random(320**2) / 10, grid_edges(320, 320)
    prizes[320 * 200 + 100 : 320 * 200 + 105] = 7.25
    solution = pcst.solve(pcst.Instance(edges, np.ones(len(edges)), prizes), trace=True)
    page.emulate_media(reduced_motion="reduce")
    open_scenes(page, tmp_path, scene_of(solution))
    expect(page.get_by_role("button", name="Zoom to the answer")).to_be_visible()
    scrub(page, 1)
    expect(page.get_by_role("button", name="Show the whole graph")).to_be_visible()
    page.mouse.click(*middle(page))
    expect(card(page)).to_contain_text(re.compile(r"Pixel \(200, 102\)in the tree.*Prize 7.25"))


def test_on_a_phone_fingers_tap_drag_and_pinch(browser, tmp_path, network):
    with browser.new_context(viewport=PHONE, has_touch=True, is_mobile=True) as context:
        page = context.new_page()
        open_scenes(page, tmp_path, network, start=1)
        canvas = page.locator(".picture canvas")
        expect(canvas).to_be_in_viewport(ratio=1)
        expect(page.get_by_role("button", name="Play", exact=True)).to_be_in_viewport(ratio=1)
        assert canvas.bounding_box()["width"] > 360
        assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
        find(page, "G30")
        press(page, "Close the card")
        page.evaluate("scrollTo(0, 0)")
        (x, y), session = middle(page), context.new_cdp_session(page)

        def slide(*moves):
            for kind, offsets in zip(
                ("touchStart", "touchMove", "touchEnd"), (*moves, ()), strict=True
            ):
                points = [{"x": x + each, "y": y} for each in offsets]
                session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
                picture(page)

        slide([-30], [30])  # takes the node 60 to the right
        slide([-20, 20], [-40, 40])  # and twice as far from the middle
        page.touchscreen.tap(x + 120 + 6, y)
        expect(page.get_by_role("tooltip")).to_contain_text("Node G30")
        expect(card(page)).to_contain_text("Node G30")


@pytest.mark.parametrize(("theme", "size"), [("light", None), ("dark", PHONE)])
def test_axe_finds_nothing_serious(page, tmp_path, network, theme, size):
    page.emulate_media(color_scheme=theme)
    page.set_viewport_size(size or page.viewport_size)
    action = {"label": "Give prize", "offered": "always", "amount": "Amount"}
    open_scenes(page, tmp_path, network, start=1, actions=[action])
    page.get_by_label("Prizes").check()
    find(page, "G30")
    expect(page.locator("tr[aria-current]")).to_be_visible()
    assert serious_findings(page) == []
