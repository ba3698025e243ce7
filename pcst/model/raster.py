"""What is kept of a cost raster, so that a tree can be drawn on it."""

from dataclasses import dataclass

from pcst.model.arrays import Floats, Indices
from pcst.model.geography import Geography
from pcst.model.instance import Instance


@dataclass(frozen=True, eq=False, kw_only=True)
class Raster(Geography):
    """The sites are the first nodes. The other cells follow column by column, without NoData."""

    shape: tuple[int, int]  # rows and columns
    cell_size: tuple[float, float]  # the width and height of the middle cell, in the map's unit
    cells: Indices  # by node: its cell, counted column by column
    cell_costs: Floats  # by node
    site_count: int


@dataclass(frozen=True, eq=False)
class SpanningTree:
    """The minimum spanning tree of the least-cost paths between the sites of an answer."""

    edges: Indices
    cost: float  # with each path paid in full, also where two run together
    saving: float  # the share of that cost that the answer saves


def nameable_count(instance: Instance) -> int:
    """How many of the first nodes a menu should offer: all, but on a raster only the sites."""
    raster = raster_of(instance)
    return raster.site_count if raster else instance.node_count


def raster_of(graph: object) -> Raster | None:
    place = getattr(graph, "geography", None)
    return place if isinstance(place, Raster) else None
