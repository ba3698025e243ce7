"""What a map adds to a picture: its scale, its barriers, and where its lines fail to meet."""

import math
from typing import NamedTuple

import numpy as np

from pcst.model.arrays import Floats
from pcst.model.geography import geography_of
from pcst.model.graph import Graph
from pcst.view.layout.placement import Layout
from pcst.view.style import STYLE

_MOST_MARKS, _MOST_BARRIER_LINES = 2_000, 100_000


class MapFacts(NamedTuple):
    scale: float  # the length of one step of the layout
    unit: str
    near_misses: Floats = np.empty((0, 2))  # points of the layout
    crossings: Floats = np.empty((0, 2))
    barriers: Floats = np.empty((0, 2))  # two points for each straight line


def map_facts(graph: Graph, layout: Layout) -> MapFacts | None:
    if (place := geography_of(graph)) is None or (layout.grid and not layout.raster):
        return None
    if layout.raster:
        return MapFacts(layout.raster.cell_size[0], place.system.unit)
    marks = (
        place.near_misses[:_MOST_MARKS, :2],
        place.crossings[:_MOST_MARKS],
        place.barriers[:_MOST_BARRIER_LINES].reshape(-1, 2),
    )
    return MapFacts(
        place.system.scale, place.system.unit, *(place.flat(it) * [1, -1] for it in marks)
    )


def scale_bar(per_pixel: float, unit: str) -> tuple[float, str]:
    """The pixels and the text of a bar of a round length. `player/drawing/map.js` has its twin.

    >>> scale_bar(0.004, "km"), scale_bar(30, "m")[1], scale_bar(1, "")[1]
    ((50.0, '200 m'), '2 km', '100 map units')
    """
    most = STYLE.LONGEST_SCALE_BAR * per_pixel
    power = 10.0 ** math.floor(math.log10(most))
    length = power * next((step for step in (5, 2) if step * power <= most), 1)
    shown = length
    if unit == "km" and length < 1:
        shown, unit = 1000 * length, "m"
    elif unit == "m" and length >= 1000:
        shown, unit = length / 1000, "km"
    return length / per_pixel, f"{shown:,.10g} {unit or 'map units'}"
