"""The groups page, as a user goes through it."""

import json
import shutil

import pytest
from playwright.sync_api import expect

from benchmarks.browser import running_app
from pcst.paths import SAMPLE_FOLDER
from tests.browser.player import choose, picture, press, saved, scrub, upload

pytestmark = pytest.mark.browser
HOSTILE = "<img src=x onerror=alert(1)>**a**"


def file(name, text):
    return {"name": name, "mimeType": "text/csv", "buffer": text.encode()}


def expect_the_plot(page, algorithm):
    """After a slow solve, as on a busy machine, the plot waits for its button."""
    plot = page.get_by_text(f"{algorithm} at each λ")
    button = page.get_by_role("button", name="values of λ")
    expect(plot.or_(button).first).to_be_attached()
    if button.count():
        button.click()
    expect(plot).to_be_attached()


def test_the_city_plays_plots_proves_and_downloads(visit, tmp_path):
    page = visit("/groups")
    headline = page.locator(".st-key-headline")
    expect(headline).to_contain_text("Gap 0.28% to the optimum 2.8569")
    expect(page.locator(".picture")).to_have_count(2)
    expect(page.get_by_text("optimum · 2.8569")).to_be_visible()
    narration = page.locator(".narration").first
    expect(narration).to_contain_text("The tree has")
    answer = picture(page)
    scrub(page, 0.25)
    expect(narration).to_contain_text("A front spreads from")
    assert picture(page) != answer
    expect_the_plot(page, "improvapp")
    page.get_by_role("radio", name="optimum", exact=True).click()
    expect(page.locator(".picture")).to_have_count(1)

    page.get_by_role("combobox", name="Groups").fill("hosp")
    page.get_by_role("option", name="Hospital (3)").click()
    page.keyboard.press("Escape")
    expect(page.locator(".pcst-player")).to_contain_text("Hospital")
    choose(page, "Algorithm", "group-exact")
    expect(page.get_by_text("proven optimal")).to_be_visible()
    expect_the_plot(page, "group-exact")

    page.get_by_role("button", name="Download").first.click()
    button = page.get_by_role("button", name="GeoJSON")
    summary = json.loads(saved(page, button.click, tmp_path).read_text())["pcst"]
    assert (summary["status"], len(summary["stats"]["cover"])) == ("optimal", 5)
    assert "source_groups" in saved(page, lambda: press(page, "CSV"), tmp_path).read_text()


def test_uploads_stay_text_and_a_bad_one_loses_nothing(visit):
    page = visit("/groups")
    nodes = f"id,weight,groups\na,1,{HOSTILE}\nb,2,Pool\n"
    upload(page, file("own_nodes.csv", nodes), file("own_edges.csv", "from,to,cost\na,b,4\n"))
    expect(page.locator(".pcst-player")).to_contain_text(HOSTILE)
    expect(page.locator(".st-key-headline")).to_contain_text("Objective 3.33")
    expect(page.locator("img[src=x]")).to_have_count(0)

    upload(page, file("own_nodes.csv", "id,weight,groups\na,oops,Pool\n"))
    expect(page.get_by_text("'oops' is not a number")).to_be_visible()
    expect(page.locator(".st-key-headline")).to_contain_text("Objective 3.33")


def test_the_data_folder_is_offered_and_many_groups_are_searched(page, tmp_path):
    shutil.copytree(SAMPLE_FOLDER / "groups" / "coauthors", tmp_path, dirs_exist_ok=True)
    (tmp_path / "tags").mkdir()
    tags = "|".join(f"tag{number}" for number in range(1_500))
    (tmp_path / "tags" / "nodes.csv").write_text(f"id,weight,groups\na,1,{tags}\nb,1,zebra\n")
    (tmp_path / "tags" / "edges.csv").write_text("from,to,cost\na,b,1\n")
    with running_app("--data", str(tmp_path)) as server:
        page.goto(server.url + "/groups")
        page.locator(".pcst-player[data-at]").wait_for()
        choose(page, "Graph", "Folder: the DBLP files")
        expect(page.get_by_text("3,000 nodes, 8,000 edges, 26 groups")).to_be_visible()
        choose(page, "Graph", "Folder: tags")
        page.get_by_label("Search the 1,501 groups").fill("ZEB")
        page.keyboard.press("Enter")
        expect(page.get_by_text("the tree shown")).to_be_attached()
        choose(page, "Groups", "zebra (1)")
        expect(page.locator(".narration")).to_contain_text("The tree has 2 nodes")
