"""The view that measures the support a few times at random, and recovers it."""

import math

import numpy as np
import streamlit as st
from PIL import Image
from scipy import ndimage

from pcst.api.recovery import recover
from pcst.images.recovery import cosamp, largest
from pcst.images.support import Support
from pcst.model.arrays import Flags, Floats
from pcst.model.instance import Instance
from pcst.model.pixels.grid import as_nodes, grid_edges
from pcst.model.runs.monitor import Monitor
from pcst.ui import jobs, url_state
from pcst.ui.widgets.player import play, prepared
from pcst.view.scenes.recovery import rounds_scene
from pcst.view.scenes.scene import Scene
from pcst.view.scenes.support import picture_scene

_MOST_PIXELS, _MOST_SET = 10_000, 300  # so that the slider answers within a second or two
_HEIGHT = "max(380px, calc(100vh - 290px))"


def show_recovery(support: Support) -> None:
    if not support.pixels:
        st.info("Nothing was found in this picture, so there is nothing to recover.")
        return
    signal = jobs.remembered("images.signal", support, lambda: _small_copy(support.mask))
    ratio = url_state.number(
        "measurements",
        "Measurements for each set pixel",
        1.0,
        8.0,
        3.0,
        key="images.measurements",
        widget=st.slider,
        step=0.25,
        format="%g",
    )
    size = np.count_nonzero(signal)
    count = round(ratio * size)
    st.caption(
        f"A small copy of what was found has {size:,} set pixels among {signal.size:,}. Both "
        f"methods see only {count:,} randomly weighted sums of all pixels. The tree knows that "
        "the set pixels are connected."
    )
    scenes = jobs.run(
        "images.recovery",
        (support, count),
        lambda monitor: _scenes(signal, count, monitor),
        jobs.Waiting("Recovering", algorithm="gw"),
    )
    play(scenes, "images.recovery", _HEIGHT, start=1)


def _small_copy(mask: Flags) -> Floats:
    """A pixel is set if the support touches it, and brighter the more of it the support covers."""
    sheet = Image.fromarray(mask.astype(np.float32))
    factor = math.ceil(math.sqrt(mask.size / _MOST_PIXELS))
    while np.count_nonzero(cover := np.asarray(sheet.reduce(factor), float)) > _MOST_SET:
        factor += 1 + factor // 10
    return np.where(cover > 0, 0.5 + cover / 2, 0)


def _scenes(signal: Floats, count: int, monitor: Monitor) -> list[Scene]:
    values, edges = as_nodes(signal), grid_edges(*signal.shape)
    grid = Instance(edges, np.ones(len(edges)), values)
    truth, pieces = np.flatnonzero(values).astype(np.int32), ndimage.label(signal)[1]
    matrix = np.random.default_rng(0).normal(size=(count, len(values)))
    measured = matrix @ values
    results = {
        "With a tree": recover(matrix, measured, grid, len(truth), pieces, control=monitor),
        "Plain CoSaMP": cosamp(matrix, measured, len(truth), lambda: largest, monitor),
    }
    over = picture_scene(grid, "", (245 - 70 * signal).astype(np.uint8))
    moments, scenes = max(len(each.rounds) for each in results.values()), []
    for name, found in results.items():
        error = np.linalg.norm(found.values - values) / np.linalg.norm(values)
        title = f"{name}: " + ("recovered exactly" if error < 1e-4 else f"off by {error:.0%}")
        rounds = [(x.entries[abs(x.values) > 1e-6], x.residual) for x in found.rounds]
        scenes.append(prepared(rounds_scene(over, title, truth, rounds, moments)))
    return scenes
