"""The sidebar of the images page."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeVar

import streamlit as st

from pcst.formats.images.masks import Mask, read_truth
from pcst.formats.images.photos import KINDS
from pcst.formats.images.reading import read_picture
from pcst.formats.text.sources import Source
from pcst.images.contrast import likely_share
from pcst.images.options import OPTIONS
from pcst.images.prizes import PrizeMap
from pcst.model.errors import InputError
from pcst.model.pixels.grid import grid_shape
from pcst.model.pixels.picture import Picture, picture_of_grid
from pcst.paths import SAMPLE_FOLDER
from pcst.ui import url_state
from pcst.ui.jobs import remembered
from pcst.ui.sources import picker, upload
from pcst.ui.widgets import notices
from pcst.ui.widgets.options import option_widget
from pcst.ui.widgets.text import plain

Content = TypeVar("Content")

_SAMPLES = {
    "crack-photo.jpg": "Generated: a crack in asphalt",
    "vessels-photo.jpg": "Generated: vessels of a retina",
    "large-photo.jpg": "Generated: ink on paper",
} | {
    f"{size}-{level}.png": f"Generated: {size}, {level} noise"
    for size in ("small", "large")
    for level in ("light", "medium", "heavy")
}
_OWN = "own"
_KEPT: dict[str, Any] = {"persist_state": "session"}


@dataclass(frozen=True, eq=False)
class Choice:
    picture: Picture
    truth: Mask | None = None


@cache
def _sample(name: str) -> Choice:
    folder = SAMPLE_FOLDER / "images"
    picture = read_picture(folder / name)
    return Choice(picture, read_truth(folder / f"{name.split('-')[0]}-mask.png", picture))


def pick_image() -> tuple[Choice, int]:
    """A sample, an upload, or a grid loaded on another page; and a number that changes with it."""
    state, menu = st.session_state, st.container()
    graph = picker.own_graph()
    if graph is not None and graph is not state.get("images.graph"):
        state["images.graph"] = graph
        if grid_shape(graph) and graph.problem == "pcst" and not graph.name.endswith(" grid"):
            _adopt(picture_of_grid(graph))
    uploaded, about = upload.restored("images"), f"{KINDS} (a grid, as in the HAND instances)."
    upload.uploader("Your image", "images", uploaded.replace, about)
    file = next(iter(uploaded.files), None)
    picture = _read_once("images.upload", file, read_picture)
    if file and picture is not None and picture.frames > 1:
        frames = ["auto", "max", "min", "mean", *range(1, picture.frames + 1)]
        frame = st.selectbox(
            "Frame",
            frames,
            key=f"images.frame.{uploaded.key}",
            help="One frame of the stack, or for each pixel the maximum, minimum or mean of all.",
        )
        if frame != "auto":
            picture = _read_once("images.frame", file, read_picture, frame)
    if picture is not None and picture is not state.get("images.uploaded"):
        state["images.uploaded"] = picture
        _adopt(picture)
        if picture.instance:
            state["images.graph"] = picture.instance
            picker.hand_over(picture.instance)
    own: Choice | None = state.get("images.own")
    titles = ({_OWN: f"Yours: {own.picture.name}"} if own else {}) | _SAMPLES
    with menu:
        name = picker.menu("Image", titles, "images", "crack-photo.jpg", name="image")
    if name == _OWN and own and own.picture is picture:
        uploaded.publish()
    choice = own if own and name == _OWN else _sample(name)
    return choice, picker.token("images", choice)


def _adopt(picture: Picture) -> None:
    st.session_state.update({"images.own": Choice(picture), "images.chosen": _OWN})


def _read_once(
    slot: str, file: Source | None, read: Callable[..., Content], *details: object
) -> Content | None:
    """What an upload holds. A bad file gives a message and None, so the page keeps what it had."""

    def attempt() -> Content | InputError:
        try:
            with st.spinner("Reading"):
                return read(file, *details)
        except InputError as error:
            return error

    result = remembered(slot, (file, details), attempt) if file else None
    if isinstance(result, InputError):
        notices.place().error(plain(result.plain))
        return None
    return result


def pick_size(choice: Choice, token: int, prizes: PrizeMap) -> dict[str, Any]:
    """How much to find. The fields start at a sample's true size, or else at an estimate."""
    left, top, right, bottom = prizes.raster.box
    area, measures, grid = prizes.raster.area, prizes.measures, choice.picture.instance
    if choice.truth:
        share = choice.truth.pixels[top:bottom, left:right].mean()
    elif measures:
        share = (prizes.prizes > measures.edge_cost).mean()
    else:
        share = likely_share(prizes.prizes)
    likely = remembered("images.likely", (token, area), lambda: max(1, round(area * share)))
    cost = measures.edge_cost if measures else float(grid.costs[0]) if grid else 0.3
    ways = ("Automatic", "Pixels", "Share", "Edge cost")
    way = url_state.choice("size", "Size", ways, key=f"images.way.{token}")
    key = f"images.{way}.{token}.{area}.{prizes.method}"
    size: dict[str, Any] = {}
    if way == "Pixels":
        step = max(1, 10 ** (len(str(likely)) - 2))
        label = "Pixels, about"
        size["pixels"] = url_state.number("pixels", label, 1, area, likely, step=step, key=key)
    elif way == "Share":
        start = max(0.01, round(100 * likely / area, 2))
        percent = url_state.number("share", "Share in %", 0.01, 100.0, start, step=0.5, key=key)
        size["share"] = percent / 100
    elif way == "Edge cost":
        size["edge_cost"] = url_state.number(
            "edge-cost", "Edge cost", 0.0, 1e100, cost, step=0.01, format="%g", key=key
        )
    size["trees"] = url_state.number(
        "trees",
        "Pieces, at most",
        1,
        10_000,
        None,
        placeholder="as many as pay" if measures else "1",
        key=f"images.trees.{token}",
    )
    return size


def pick_prizes(picture: Picture, token: int) -> dict[str, Any]:
    """The options of `prize_map`."""

    def widgets(*names: str) -> dict[str, Any]:
        return {name: option_widget(OPTIONS[name], f"images.{name}.{token}") for name in names}

    options, line_controls = widgets("polarity"), st.container()
    with st.expander("Prizes"):
        options["method"] = url_state.switch(
            "method",
            "Method",
            ("lines", "contrast"),
            default="contrast" if picture.instance else "lines",
            help=OPTIONS["method"].help,
            key=f"images.method.{token}",
            width="stretch",
        )
        options |= widgets(*(["channel"] if picture.values.ndim == 3 else []), "neighbours")
        if options["method"] == "contrast":
            options |= widgets("prize", "smoothing") | {"background": _pick_background(token)}
        options |= widgets("noise", "seed")
    if options["method"] == "lines":
        with line_controls:
            width = url_state.number(
                "width",
                "Line width in pixels",
                1.0,
                float(OPTIONS["width"].most),
                None,
                placeholder="estimated",
                step=1.0,
                format="%g",
                key=f"images.width.{token}",
            )
        options["width"] = width or 0
    with st.expander("Crop and downscale"):
        (top, bottom), (left, right) = (
            st.slider(name, 0, size, (0, size), key=f"images.{name}.{token}", **_KEPT)
            for name, size in zip(("Rows", "Columns"), picture.shape, strict=True)
        )
        options |= {"crop": (left, top, right, bottom)} | widgets("downscale")
    return options


def _pick_background(token: int) -> str | float:
    kind = url_state.switch(
        "background",
        "Background",
        ("auto", "flat", "value"),
        help="Varying over the image, its median, or a value in the image's own units.",
        key=f"images.background.{token}",
        width="stretch",
    )
    if kind != "value":
        return kind
    return float(url_state.number("level", "Value", None, None, 0.0, key=f"images.level.{token}"))


def pick_comparison(choice: Choice, token: int) -> tuple[str, Mask | None]:
    """The baseline to show; and the true mask, if the sample has one or the user gives one."""
    with st.expander("Compare and score"):
        baseline = url_state.switch(
            "rival",
            "Beside the support",
            ("hysteresis", "threshold"),
            help="As many pixels: the same prizes under two thresholds, or contrast under one.",
            key="images.rival",
            width="stretch",
        )
        if choice.truth:
            return baseline, choice.truth
        given = st.file_uploader("True mask", key=f"images.truth.{token}")
        file = Source(given.name, given.getvalue()) if given else None
        if mask := _read_once("images.mask", file, read_truth, choice.picture):
            st.session_state["images.known"] = (token, mask)
    known = st.session_state.get("images.known")
    return baseline, known[1] if known and known[0] == token else None
