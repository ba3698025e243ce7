"""The still renderer repeats the player's drawing. This holds the two to the same picture."""

import base64
import io
from dataclasses import replace

import numpy as np
import pytest
from defusedxml import ElementTree
from PIL import Image
from scipy.ndimage import uniform_filter

import pcst
from pcst.model.generators import generate
from pcst.model.pixels.grid import grid_edges
from pcst.paths import SAMPLE_FOLDER
from pcst.view.scenes.scene import difference_scene, scene_of
from pcst.view.stills.shapes import RasterPainter, SvgPainter
from pcst.view.stills.still import Still
from tests.browser.player import open_scenes, picture, press, saved, scrub

pytestmark = pytest.mark.browser


def run(instance, algorithm="gw", **extras):
    return scene_of(pcst.solve(instance, algorithm, trace=True), **extras)


def sample(name):
    return pcst.read(SAMPLE_FOLDER / "graphs" / f"{name}.stp")


def small():
    instance = generate("geometric", 9, 2)
    return run(replace(instance, labels=list("ABCDEFGHI"), root=0), forced={1: True, 2: False})


def pixels():
    prizes, edges = np.random.default_rng(0).normal(size=(60, 40)), grid_edges(40, 60)
    prizes[10:50, 20:23] += 3
    return run(pcst.Instance(edges, np.full(len(edges), 2.5), prizes.ravel() ** 2))


def difference():
    instance = replace(generate("geometric", 120, 3), positions=None)
    trees = [pcst.solve(instance.with_scaled_prizes(factor)) for factor in (1, 2)]
    return difference_scene(*trees, ("here", "there"))


SCENES = {
    "small": small,
    "discs": lambda: run(sample("villages")),
    "shares": lambda: run(sample("tolls")),
    "terminals": lambda: run(sample("terminals")),
    "arcs": lambda: run(generate("geometric", 40, 1), "dual-ascent"),
    "caps": lambda: scene_of(
        pcst.solve(sample("villages"), "gw", trace=True, tree_cost=6, stability=4)
    ),
    "difference": difference,
    "pixels": pixels,
}


class WithoutText(RasterPainter):
    def text(self, *_):
        """Fonts differ, so the words are compared by themselves."""


def drawn(still, kind, at):
    still.draw(painter := kind(still.width, still.height, "#ffffff"), at)
    return painter.finish()


def mismatch(one, other):
    """The share of inked pixels at which two pictures differ, once both are a little blurred."""
    one, other = (uniform_filter(np.asarray(each, float), (5, 5, 1)) for each in (one, other))
    inked = np.minimum(one, other).min(axis=2) < 235
    return np.count_nonzero(np.abs(one - other).max(axis=2) > 30) / np.count_nonzero(inked)


def words(svg):
    return {each.text for each in ElementTree.fromstring(svg).iter() if each.tag.endswith("text")}


@pytest.mark.parametrize("name", SCENES)
def test_a_still_is_the_players_picture(page, tmp_path, name):
    scene = SCENES[name]()
    page.emulate_media(reduced_motion="reduce")
    page.set_viewport_size({"width": 1100, "height": 620})
    page.add_init_script(
        "Object.assign(CanvasRenderingContext2D.prototype, {fillText() {}, strokeText() {}})"
    )
    open_scenes(page, tmp_path, scene)
    for at in (0.375, 0.875, 1) if scene.narration.steps else (0,):
        if at:
            scrub(page, at)
        shown = Image.open(io.BytesIO(base64.b64decode(picture(page).split(",")[1]))).convert("RGB")
        still = Still(scene, shown.width, "light", False, shown.height)
        assert mismatch(shown, drawn(still, WithoutText, at)) < 0.05
    if at:  # the measure tells another moment apart
        assert mismatch(shown, drawn(still, WithoutText, 0.5)) > 0.3
    ours = words(drawn(still, SvgPainter, at))
    file = saved(page, lambda: press(page, "Save this moment as SVG"), tmp_path)
    assert len(ours ^ words(file.read_text("utf-8"))) <= len(ours) // 10
