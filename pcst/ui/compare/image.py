"""Comparing on an image: the instance of the Images page, and the supports side by side."""

import numpy as np
import streamlit as st

from pcst.batch.instances import Subject
from pcst.model.pixels.grid import as_nodes
from pcst.solvers.transformations.forcing import Restriction
from pcst.ui import jobs
from pcst.ui.compare.comparison import Comparison
from pcst.ui.images.controls import pick_prizes
from pcst.ui.images.pictures import pick_image
from pcst.ui.images.tracing import trace
from pcst.view.scenes.comparison import supports_side_by_side
from pcst.view.scenes.scene import Scene
from pcst.view.scenes.support import picture_scene


def pick_subject() -> Subject:
    """With that page's settings and corrections, which the two pages share."""
    with st.sidebar:
        choice, token = pick_image()
        if choice.truth is None:
            st.caption("For scores, upload the image with its mask: *a.jpg* and *a-mask.png*.")
        with st.popover("Size and prizes", icon=":material/tune:", width="stretch"):
            size_controls = st.container()
            options = pick_prizes(choice.picture, token)
    support = trace(choice, token, options, size_controls)[0]
    truth = choice.truth
    return jobs.remembered(
        "compare.image",
        (support, id(truth)),
        lambda: Subject(Restriction(support.instance), support, truth),
    )


def scenes(comparison: Comparison, titles: dict[str, str]) -> list[Scene]:
    support, truth = comparison.subject.support, comparison.subject.truth
    assert support is not None
    raster = support.prize_map.raster
    seen = raster.on_grid(raster.picture.values)
    is_bytes = raster.picture.values.dtype == np.uint8 and seen.max() > 64
    picture = picture_scene(support.instance, "", seen.astype(np.uint8) if is_bytes else seen)
    marked = None if truth is None else np.flatnonzero(as_nodes(raster.on_grid(truth.pixels) > 0.4))
    supports = {titles[label]: each for label, each in comparison.solutions.items()}
    return supports_side_by_side(picture, supports, marked)
