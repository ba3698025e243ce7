"""What the images page shows of a support."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from pcst.api.support_files import DATA_FILES, mask_png, overlay_png
from pcst.images.support import Support, support_of
from pcst.model.control import Control
from pcst.solvers import running
from pcst.ui import jobs
from pcst.ui.widgets import figures
from pcst.ui.widgets.downloads import download_row
from pcst.ui.widgets.player import play, prepared
from pcst.view.charts.support_size import search_chart
from pcst.view.layout.placement import pixel_layout
from pcst.view.scenes.scene import Scene, scene_of
from pcst.view.scenes.support import comparison

_FILES: dict[str, dict[str, Callable[[Support], bytes]]] = {
    "Mask": {".png": mask_png},
    "Overlay": {".png": overlay_png},
    "Support": {suffix: DATA_FILES[suffix] for suffix in (".csv", ".npy")},
    "Instance": {".stp": DATA_FILES[".stp"]},
}
_CURVE_FACTORS = (0.7, 0.85, 1.2, 1.45, 1.75, 2.1)


def download_menu(support: Support) -> None:
    with st.popover("Download", icon=":material/download:"):
        for title, files in _FILES.items():
            makers = {suffix: partial(make, support) for suffix, make in files.items()}
            stem = f"{support.solution.instance.name}-{title.lower()}"
            download_row(title, stem, makers, "images")


def show_result(support: Support, truth: Any, in_colour: bool) -> None:
    """The input, the prizes, the support and the plain threshold."""

    def draw(_: Control) -> list[Scene]:
        titles = {"support": "Support", "threshold": "Plain threshold"}
        for name, score in ({} if truth is None else support.scores(truth)).items():
            form = ": F1 {f1:.3f}, precision {precision:.3f}, recall {recall:.3f}"
            titles[name] += form.format(**score)
        prizes = support.prize_map
        seen = prizes.on_grid(prizes.picture.values) if in_colour else prizes.seen
        names = titles["support"], titles["threshold"]
        return list(
            map(prepared, comparison(support.solution, seen, support.threshold_nodes, names))
        )

    play(jobs.run("images.result", (support, id(truth)), draw, "Drawing"), "images.result")


def show_animation(support: Support, trees: int) -> None:
    def draw(control: Control) -> Scene:
        traced = running.run(support.solution.instance, trees=trees, trace=True, control=control)
        return prepared(scene_of(traced, pixel_layout(support.prize_map.prizes.shape)))

    play(jobs.run("images.animation", support, draw, "Drawing"), "images.animation")


def show_sizes(support: Support, trees: int) -> None:
    """The search often lands at once, so a few more costs are solved to show the curve."""

    def sweep(control: Control) -> list[tuple[float, int]]:
        curve = [(support.edge_cost, support.pixels)]
        for cost in np.multiply(_CURVE_FACTORS, support.edge_cost).tolist():
            control.report(share=len(curve) / (1 + len(_CURVE_FACTORS)))
            if not control.should_stop:
                found = support_of(support.prize_map, control, edge_cost=cost, trees=trees)
                curve.append((cost, found.pixels))
        return curve

    curve = jobs.run("images.sizes", support, sweep, "Trying more edge costs")
    figures.chart(search_chart(curve, support.search, support.wanted), height=520)
