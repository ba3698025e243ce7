"""The colours of every picture. The series follow Okabe and Ito's colour-blind safe set."""

from typing import Literal, TypedDict

import numpy as np
from numpy.typing import NDArray

from pcst.model.arrays import Bytes, Indices
from pcst.model.runs.trace import Role

Theme = Literal["light", "dark"]
Colours = NDArray[np.str_]  # such as "#0061a0"


class Palette(TypedDict):
    background: str
    ink: str
    quiet: str
    faint: str
    prize: str
    # The rest are the roles of marks.
    muted: str
    tree: str
    faded: str  # a tree's part that other answers have too
    tight: str
    active: str
    cut: str
    added: str
    removed: str
    series: tuple[str, ...]


SERIES = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#8a6fd1")

PALETTES: dict[Theme, Palette] = {
    "light": {
        "background": "#ffffff",
        "ink": "#1d2530",
        "quiet": "#59626f",
        "faint": "#d3d8df",
        "muted": "#8a93a0",
        "tree": "#0061a0",
        "faded": "#9cc2de",
        "tight": "#2a3340",
        "active": "#e69f00",
        "prize": "#9a5800",
        "cut": "#b5528c",
        "added": "#009e73",
        "removed": "#d55e00",
        "series": SERIES,
    },
    "dark": {
        "background": "#0e1117",
        "ink": "#eef1f5",
        "quiet": "#a6afbb",
        "faint": "#333b48",
        "muted": "#7f8996",
        "tree": "#62bdf0",
        "faded": "#38617e",
        "tight": "#dfe4ea",
        "active": "#f0b32e",
        "prize": "#f5c15c",
        "cut": "#e08fbd",
        "added": "#2cc79a",
        "removed": "#f5793a",
        "series": ("#3d9be0", *SERIES[1:4], "#9fd8f5", "#f0722a", "#a58cf0"),
    },
}


def colours_of(palette: Palette, role: Role, series: Indices | Bytes) -> Colours:
    """The colour of each of some marks."""
    if role == "series":
        return np.take(np.array(palette["series"]), series, mode="wrap")
    return np.full(len(series), palette["background"] if role == "hidden" else palette[role])


def mix(colour: str, base: str, share: float) -> str:
    """`share` of a colour laid over another."""
    pairs = zip(bytes.fromhex(colour[1:]), bytes.fromhex(base[1:]), strict=True)
    return "#" + bytes(round(top * share + under * (1 - share)) for top, under in pairs).hex()
