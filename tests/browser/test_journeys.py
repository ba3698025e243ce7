"""From the front door to a result, with real files, in a counted number of actions."""

import json
import re
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

from benchmarks.reference import DATA, MISSING
from tests.browser.access import PHONE, settled
from tests.browser.player import saved

pytestmark = [
    pytest.mark.browser,
    pytest.mark.skipif(not (DATA / "exports").is_dir(), reason=MISSING),
]


class User:
    """Counts each click, each choice in a dialog or a menu, and each typed value."""

    def __init__(self, page, reloads):
        self.page, self.reloads, self.actions = page, reloads, 0
        self.headline = page.locator(".st-key-answer h3")

    def click(self, role, name):
        self.page.get_by_role(role, name=name).first.click()
        self.actions += 1

    def upload(self, *files):
        with self.page.expect_file_chooser() as dialog:
            self.page.get_by_test_id("stMain").get_by_text("Upload", exact=True).click()
        dialog.value.set_files([DATA / file for file in files])
        self.actions += 2

    def type(self, label, value):
        self.click("spinbutton", label)
        self.page.keyboard.type(f"{value}\n")
        self.actions += 1

    def sees(self, text, where=None):
        """The end of a step, which a reload must not undo."""
        where = where or self.headline
        expect(where).to_contain_text(re.compile(text))
        if self.reloads:
            settled(self.page).reload()
            expect(where).to_contain_text(re.compile(text))
        main = settled(self.page).get_by_test_id("stMain")
        assert main.evaluate("(main) => main.scrollWidth - main.clientWidth") == 0
        assert not re.search(r"--[a-z]", main.inner_text())


@pytest.fixture(params=["on a desktop", "on a phone, reloading at each step"])
def user(request, page, server):
    if on_phone := "phone" in request.param:
        page.set_viewport_size(PHONE)
    page.goto(server.url)
    return User(page, reloads=on_phone)


def test_from_string_and_deseq2_to_a_figure_of_a_module(user, tmp_path):
    user.upload("exports/string_interactions.tsv", "exports/deseq2_results.csv.gz")
    user.sees("padj", user.page.locator("[class*=st-key-question]").first)
    expect(user.page.get_by_role("cell", name="ARF5")).to_be_attached()
    expect(user.page.locator(".pcst-player")).to_have_count(0)
    user.click("button", "padj")
    user.sees(r"^9 genes, all of them significant$")
    user.click("button", "Figure")
    figure = saved(
        user.page, lambda: user.click("button", re.compile("^(download )?SVG$")), tmp_path
    )
    texts = [each.text for each in ElementTree.parse(figure).getroot() if each.text]
    assert texts.index("significant") == int(user.headline.inner_text().split()[0])
    assert "log2FoldChange:" in texts
    assert user.actions <= 6


def test_from_the_interactome_to_about_50_proteins_without_hubs(user):
    user.upload("tables/interactome_edges.tsv.gz", "tables/interactome_prizes.tsv")
    facts = user.page.locator(".st-key-headline")
    user.sees("UBC alone has", facts)
    user.type("Size, in proteins", 50)
    user.sees(r"^(4[89]|5[012]) proteins")
    user.click("combobox", "Avoid hubs")
    user.click("option", "Strongly")
    user.sees(r"largest hub \w+ \(\d edges\)", facts)
    expect(user.headline).to_contain_text(re.compile(r"^(4[89]|5[012]) proteins"))
    expect(user.page.locator(".pcst-player").get_by_text("UBC", exact=True)).to_have_count(0)
    assert user.actions <= 6


def test_from_roads_and_points_to_geojson_under_a_budget(user, tmp_path):
    user.upload("exports/roads.geojson", "exports/road_points.geojson")
    user.sees("freevol", user.page.locator("[class*=st-key-question]").first)
    user.click("button", "freevol")
    user.sees(r"^All 53 points with a prize, for 18 km$")
    user.type("Budget, in km", 6)
    user.sees(r"^\d+ of 53 points with a prize, for [56][\d.]* km of 6$")
    user.click("button", "Download")
    route = saved(user.page, lambda: user.click("button", "GeoJSON"), tmp_path)
    features = json.loads(route.read_text())["features"]
    assert 5 < sum(each["properties"].get("cost", 0) for each in features) <= 6
    assert user.actions <= 7
