"""The sidebar of the images page."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import streamlit as st

from pcst.formats.images.reading import read_mask, read_picture
from pcst.images.prizes import OPTIONS, PrizeMap, likely_share
from pcst.model.errors import InputError
from pcst.model.grid import grid_shape
from pcst.model.picture import Picture, picture_of_grid
from pcst.paths import SAMPLE_FOLDER
from pcst.ui.jobs import remembered
from pcst.ui.sources import picker
from pcst.ui.widgets.options import option_widget
from pcst.ui.widgets.text import plain

_SAMPLES = {
    f"{size}-{level}.png": f"Sample: {size}, {level} noise"
    for size in ("small", "large")
    for level in ("light", "medium", "heavy")
} | {"large-photo.jpg": "Sample: ink on paper"}
_OWN = "own"
_KEPT: dict[str, Any] = {"persist_state": "session"}


@dataclass(frozen=True, eq=False)
class Choice:
    picture: Picture
    truth: Any = None


@cache
def _sample(name: str) -> Choice:
    folder = SAMPLE_FOLDER / "images"
    picture = read_picture(folder / name)
    return Choice(picture, read_mask(folder / f"{name.split('-')[0]}-mask.png", picture.shape))


def pick_image() -> tuple[Choice, int]:
    """A sample, an upload, or a grid loaded on another page; and a number that changes with it."""
    state, menu = st.session_state, st.container()
    graph = picker.own_graph()
    if graph is not None and graph is not state.get("images.graph"):
        state["images.graph"] = graph
        if grid_shape(graph) and graph.problem == "pcst" and not graph.name.endswith(" grid"):
            _adopt(picture_of_grid(graph))
    file = st.file_uploader(
        "Your image",
        key="images.file",
        help="PNG, JPEG, TIFF, BMP, GIF, WebP, .npy, or a HAND .stp.",
    )
    picture = _read_once("images.upload", file, read_picture)
    if picture is not None and picture is not state.get("images.uploaded"):
        state["images.uploaded"] = picture
        _adopt(picture)
        if picture.instance:
            state["images.graph"] = picture.instance
            picker.hand_over(picture.instance)
    own: Choice | None = state.get("images.own")
    titles = ({_OWN: f"Yours: {own.picture.name}"} if own else {}) | _SAMPLES
    with menu:
        name = picker.menu("Image", titles, "images", "small-medium.png")
    choice = own if own and name == _OWN else _sample(name)
    return choice, picker.token("images", choice)


def _adopt(picture: Picture) -> None:
    st.session_state.update({"images.own": Choice(picture), "images.chosen": _OWN})


def _read_once(slot: str, file: Any, read: Any, *details: Any) -> Any:
    """What an upload holds. A bad file gives a message and None, so the page keeps what it had."""

    def attempt() -> Any:
        try:
            with st.spinner("Reading"):
                return read(file, *details)
        except InputError as error:
            return error

    result = file and remembered(slot, (file.file_id, details), attempt)
    if isinstance(result, InputError):
        st.error(plain(result))
        return None
    return result


def pick_size(choice: Choice, token: int, prizes: PrizeMap) -> dict[str, Any]:
    """How much to find. The fields start at a sample's true size, or else at an estimate."""
    left, top, right, bottom = prizes.box
    area = (right - left) * (bottom - top)
    if choice.truth is None:
        share = remembered("images.likely", (token, area), lambda: likely_share(prizes.prizes))
        likely = max(1, round(area * share))
    else:
        likely = max(1, int(choice.truth[top:bottom, left:right].sum()))
    cost = float(choice.picture.instance.costs[0]) if choice.picture.instance else 0.3
    ways = ("Pixels", "Share", "Edge cost")
    first = ways[2] if choice.picture.instance else ways[0]
    way = st.segmented_control(
        "Ask for",
        ways,
        default=first,
        required=True,
        key=f"images.way.{token}",
        width="stretch",
        **_KEPT,
    )
    amount, pieces = st.columns([3, 2])
    key = f"images.{way}.{token}.{area}"
    size: dict[str, Any]
    if way == "Pixels":
        step = max(1, 10 ** (len(str(likely)) - 2))
        size = {
            "pixels": amount.number_input("Pixels, about", 1, area, likely, step, key=key, **_KEPT)
        }
    elif way == "Share":
        start = max(0.01, round(100 * likely / area, 2))
        size = {
            "share": amount.number_input("Share in %", 0.01, 100.0, start, 0.5, key=key, **_KEPT)
            / 100
        }
    else:
        size = {
            "edge_cost": amount.number_input(
                "Edge cost", 0.0, 1e100, cost, 0.01, "%g", key=key, **_KEPT
            )
        }
    return size | {
        "trees": pieces.number_input("Pieces", 1, 10_000, 1, key="images.trees", **_KEPT)
    }


def pick_prizes(picture: Picture, token: int) -> dict[str, Any]:
    """The options of `prize_map`."""

    def widgets(*names: str) -> dict[str, Any]:
        return {name: option_widget(OPTIONS[name], f"images.{name}.{token}") for name in names}

    options = widgets("polarity")
    with st.expander("Prizes"):
        options |= widgets(
            *(["channel"] if picture.values.ndim == 3 else []), "prize", "neighbours"
        )
        options["background"] = st.segmented_control(
            "Background",
            ("auto", "flat", "value"),
            default="auto",
            required=True,
            help="Varying over the image, its median, or a value in the image's own units.",
            key=f"images.background.{token}",
            width="stretch",
            **_KEPT,
        )
        if options["background"] == "value":
            options["background"] = st.number_input("Value", key=f"images.level.{token}", **_KEPT)
        options |= widgets("smoothing", "noise", "seed")
    with st.expander("Crop and downscale"):
        (top, bottom), (left, right) = (
            st.slider(name, 0, size, (0, size), key=f"images.{name}.{token}", **_KEPT)
            for name, size in zip(("Rows", "Columns"), picture.shape, strict=True)
        )
        options |= {"crop": (left, top, right, bottom)} | widgets("downscale")
    return options


def pick_truth(choice: Choice, token: int) -> Any:
    """The true mask, if the sample has one or the user gives one."""
    if choice.truth is not None:
        return choice.truth
    with st.expander("Score against a true mask"):
        file = st.file_uploader("True mask", key=f"images.truth.{token}")
        if (mask := _read_once("images.mask", file, read_mask, choice.picture.shape)) is not None:
            st.session_state["images.known"] = (token, mask)
    known = st.session_state.get("images.known")
    return known[1] if known and known[0] == token else None
