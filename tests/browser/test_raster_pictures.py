"""A cost raster with cells that are not square, in the player and as a still picture."""

import io
import re

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

import pcst
from pcst.view.exports import export
from pcst.view.palette import PALETTES
from pcst.view.scenes.scene import scene_of
from tests.browser.player import open_scenes, press, saved
from tests.formats.files import table
from tests.formats.test_rasters import geotiff, read

pytestmark = pytest.mark.browser


@pytest.fixture(scope="module")
def scene():
    """The square lake in the north-east is 30 cells wide and 15 high."""
    costs = np.ones((41, 81))
    costs[2:17, 48:78], costs[20, 40] = -1, 7
    sites = table(("name", "x", "y"), [("farm", 5, -70), ("mill", 75, -70)])
    return scene_of(pcst.solve(read(geotiff(costs, {}, (0, 0), (1, 2)), sites), trace=True))


def check_lake(png):
    pixels = np.array(Image.open(io.BytesIO(png)).convert("RGB"))
    is_lake = (pixels == list(bytes.fromhex(PALETTES["light"]["faint"][1:]))).all(axis=2)
    solid = is_lake[:-8, :-8] & is_lake[8:, 8:] & is_lake[4:-4, 4:-4]  # the frame has that colour
    rows, columns = (np.flatnonzero(solid.sum(axis=axis) > 40) for axis in (1, 0))
    assert len(rows) == pytest.approx(len(columns), 0.03)
    assert rows.max() < len(pixels) / 2 and columns.min() > pixels.shape[1] / 2


def test_the_picture_is_true_and_cells_go_by_their_names(page, tmp_path, scene):
    open_scenes(page, tmp_path, scene, start=1)
    check_lake(saved(page, lambda: press(page, "Save this moment as PNG"), tmp_path).read_bytes())
    check_lake(export(scene, ".png"))
    assert scene.graph.geography.cell_costs[scene.graph.index_of("r21c41")] == 7
    for name, facts in (("r21c41", "Cell r21c41.*Cell cost 7"), ("mill", "Site millin the tree")):
        page.get_by_label("Find a node").fill(name)
        page.get_by_label("Find a node").press("Enter")
        expect(page.get_by_role("region", name="Selected")).to_contain_text(re.compile(facts))
