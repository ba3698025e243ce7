import re

import pytest
from defusedxml import ElementTree
from PIL import Image
from playwright.sync_api import expect

import pcst
from pcst.model.generators import generate
from pcst.model.words import precise
from pcst.view.exports import export
from pcst.view.scenes.scene import scene_of
from tests.browser.player import (
    choose,
    go_to,
    picture,
    playhead,
    press,
    saved,
    scrub,
    text_file,
    upload,
)

pytestmark = pytest.mark.browser

PATH = """SECTION Graph
Nodes 4
Edges 3
E 1 2 4
E 2 3 6
E 3 4 20
END
SECTION Terminals
TP 1 9
TP 3 12
TP 4 3
END
EOF
"""


def test_upload_play_scrub_and_read_the_result(visit):
    page = visit("/moats")
    expect(page.get_by_role("button", name="Play", exact=True)).to_be_in_viewport(ratio=1)
    upload(page, text_file("path.stp", PATH))
    expect(page.get_by_text("Objective 12 = edge cost 0 + lost prizes 12")).to_be_visible()
    expect(page.get_by_text("Lower bound 8")).to_be_visible()
    expect(page.locator(".narration")).to_contain_text("The 3 with a prize")
    start = picture(page)
    press(page, "Play")
    expect(page.locator(".pcst-player")).not_to_have_attribute("data-at", "0")
    press(page, "Pause")
    assert 0 < playhead(page) < 1
    scrub(page, 0.375)
    expect(page.locator(".narration")).to_contain_text("node 4 has spent its whole prize of 3")
    assert picture(page) != start
    scrub(page, 1)
    expect(page.locator(".narration")).to_contain_text(
        "objective 12 = edge cost 0 + lost prizes 12"
    )
    expect(page.locator(".pseudocode [aria-current]")).to_have_text("return the tree")
    page.get_by_role("radio", name="gw").click()
    expect(page.locator(".narration")).to_contain_text(
        "objective 13 = edge cost 10 + lost prizes 3"
    )

    upload(page, text_file("broken.stp", PATH.replace("E 2 3 6", "E 2 3 six")))
    expect(page.get_by_role("alert")).to_contain_text(".stp")
    expect(page.get_by_text("Objective 13").first).to_be_visible()
    go_to(page, "Exact")
    expect(page.get_by_text("4 nodes, 3 edges")).to_be_visible()


def test_keyboard_zoom_splits_and_snapshots(visit, tmp_path):
    page = visit("/moats")
    page.get_by_role("group", name="Player").focus()
    for key in ["ArrowRight"] * 9 + ["ArrowLeft"]:
        page.keyboard.press(key)
    expect(page.get_by_role("slider", name="Timeline")).to_have_attribute(
        "aria-valuetext", re.compile("step 9 ")
    )
    seen = [picture(page)]
    for key in ("+", "Shift+ArrowUp", "0"):
        page.keyboard.press(key)
        seen.append(picture(page))
    assert len(set(seen[:3])) == 3
    page.get_by_label("Split points").check()
    assert picture(page) != seen[3]
    drawing = saved(page, lambda: press(page, "Save this moment as SVG"), tmp_path)
    assert len(ElementTree.parse(drawing).getroot()) > 30
    assert (
        Image.open(saved(page, lambda: press(page, "Save this moment as PNG"), tmp_path)).width
        > 1500
    )
    size = page.locator(".narration").bounding_box()["height"]
    press(page, "Presentation mode")
    assert page.locator(".narration").bounding_box()["height"] > 1.3 * size


def test_no_click_is_lost_in_a_rerun_and_back_restores_the_moment(visit):
    page = visit("/moats")
    scrub(page, 0.5)
    expect(page).to_have_url(re.compile("#at=0.5"))
    page.keyboard.press("Shift")  # the app makes a step in the history only after a real action
    page.locator(".pcst-player").evaluate(
        """(player) => {
          for (const name of ["7", "23", "6"]) {
            player.querySelector(".find input").value = name;
            player.querySelector(".find").requestSubmit();
            [...player.querySelectorAll(".card button")]
              .find((each) => each.textContent === "Force out").click();
          }
        }"""
    )
    expect(page.get_by_text(re.compile(r"Forced out: \d+, \d+(,| and) \d+"))).to_be_visible()
    expect(page.locator(".legend")).to_contain_text("forced out")
    assert playhead(page) == 1
    page.go_back()
    expect(page.locator(".legend")).not_to_contain_text("forced out")
    expect(page.locator(".pcst-player")).to_have_attribute("data-at", "0.5")


def test_generator_and_multiplier(visit):
    page = visit("/moats")
    choose(page, "Graph", "Generate")
    instance = generate("geometric", 80, 1)
    expect(
        page.get_by_text(f"Objective {precise(pcst.solve(instance).objective)}").first
    ).to_be_visible()
    page.get_by_role("slider", name="Prize multiplier").press("ArrowRight")
    richer = pcst.solve(instance.with_scaled_prizes(1.25))
    expect(page.get_by_text(f"Objective {precise(richer.objective)}").first).to_be_visible()


def test_hostile_names_stay_text(visit):
    page, name = visit("/moats"), "<img src=x onerror=alert(1)>"
    edges = text_file("edges.csv", f"source,target,cost\n{name},**a**,1\n")
    upload(
        page, edges, text_file("nodes.csv", f"id,prize\n{name},5\n**a**,5\n:red[b] www.c.org,1\n")
    )
    expect(page.locator("summary").first).to_contain_text(re.compile(r":red\[b\] www.?\.c\.org"))
    expect(page.locator(".narration")).to_contain_text("The 2 with a prize")
    press(page, "Next event")
    expect(page.locator(".narration")).to_contain_text(name)
    page.locator(".picture canvas").hover()
    expect(page.get_by_role("tooltip")).to_contain_text(f"Edge {name}–**a**")
    assert page.locator("img[src=x], [role=alert] a").count() == 0


def test_an_exported_page_plays_with_the_network_off(page, tmp_path):
    solution = pcst.solve(generate("clustered", 30), trace=True)
    (path := tmp_path / "run.html").write_bytes(export(scene_of(solution), ".html"))
    page.context.set_offline(True)
    page.emulate_media(reduced_motion="reduce", color_scheme="dark")
    page.goto(path.as_uri())
    expect(page.locator(".pcst-player")).to_have_css("background-color", "rgb(14, 17, 23)")
    press(page, "Play")
    expect(page.locator(".narration")).to_contain_text("At t =")
    # With reduced motion the playhead rests on events, never between them.
    press(page, "Pause")
    at = playhead(page)
    assert min(abs(step.time - at) for step in scene_of(solution).narration.steps) < 1e-6
    scrub(page, 1)
    expect(page.locator(".narration")).to_contain_text(precise(solution.objective))


def test_a_notebook_shows_the_player_or_else_one_still_picture(page, browser):
    shown = pcst.solve(generate("grid", 12), trace=True)._repr_html_()
    page.set_content(shown)
    expect(page.frame_locator("iframe").locator(".narration")).to_contain_text("Each node starts")
    expect(page.frame_locator("iframe").locator(".pcst-still")).to_have_count(0)
    expect(page.locator("img")).to_be_hidden()
    page.locator("iframe").evaluate("frame => frame.remove()")  # as a sanitiser does
    expect(page.locator("img")).to_be_visible()
    with browser.new_page(java_script_enabled=False) as scriptless:
        scriptless.set_content(shown)
        expect(scriptless.frame_locator("iframe").locator("img")).to_be_visible()
        expect(scriptless.locator("img")).to_be_hidden()
