"""The sidebar of the images page."""

import math
from collections.abc import Callable
from typing import Any, TypeVar

import streamlit as st

from pcst.formats.images.masks import Mask, read_truth
from pcst.formats.text.sources import Source
from pcst.images.contrast import likely_share
from pcst.images.options import OPTIONS
from pcst.images.prizes import PrizeMap
from pcst.model.errors import InputError
from pcst.model.pixels.picture import Picture
from pcst.model.pixels.pixel_size import PixelSize, parse_length
from pcst.ui import url_state
from pcst.ui.images.marks import marks_on, of_kind
from pcst.ui.images.pictures import Choice
from pcst.ui.jobs import remembered
from pcst.ui.widgets import notices
from pcst.ui.widgets.options import option_widget
from pcst.ui.widgets.text import plain

Content = TypeVar("Content")

_KEPT: dict[str, Any] = {"persist_state": "session"}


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


def pick_pixel_size(picture: Picture, token: int) -> PixelSize:
    """A line of known length on the picture comes first, then the field, then the file's own."""
    lines = [mark for mark in of_kind(marks_on(token), "scale") if mark.text.strip()]
    typed = url_state.text(
        "pixel-size",
        "Pixel size",
        key=f"images.pixel_size.{token}",
        placeholder="such as 0.5 mm"
        if picture.pixel_size.unit == "px"
        else str(picture.pixel_size),
        disabled=bool(lines),
        help="For real units. Or draw a line of known length with **Scale**.",
    )
    try:
        if lines:
            length, unit = parse_length(lines[-1].text, "the line's length")
            drawn = max(1, math.dist(lines[-1].points[0], lines[-1].points[-1]))
            st.caption(f"By the line drawn: {PixelSize(length / drawn, unit)}")
            return PixelSize(length / drawn, unit)
        return parse_length(typed) if typed.strip() else picture.pixel_size
    except InputError as error:
        notices.place().error(plain(error.plain))
        return picture.pixel_size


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
    known: dict[int, Mask] = st.session_state.setdefault("images.known", {})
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
            known[token] = mask
    return baseline, known.get(token)
