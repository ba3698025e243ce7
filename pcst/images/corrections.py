"""What the user knows better: points to join, pixels that must go, the region to search.

Erased pixels and those outside the region lose their prizes and their edges, so no tree can use
them. Points are joined beforehand, by a Steiner tree in which steps along a line are cheap. The
pixels of that route then get a prize so high that every good answer holds them.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage

from pcst.images.prizes import PrizeMap
from pcst.images.raster import Raster
from pcst.model.arrays import Flags, Floats
from pcst.model.errors import InfeasibleError, InputError
from pcst.model.instance import Instance
from pcst.model.pixels.grid import as_nodes, as_picture, grid_edges
from pcst.solvers import running

Point = tuple[int, int]  # x and y, in the input's pixels from the top left
_DETOUR = 20.0  # a route takes this many steps on a line rather than one on blank ground


@dataclass(frozen=True, eq=False)
class Corrections:
    """Masks have the input's size."""

    join: tuple[tuple[Point, ...], ...] = ()  # the points of each group end up in one piece
    erase: Flags | None = None
    region: Flags | None = None

    def open_pixels(self, raster: Raster) -> Flags:
        """The squares of the grid that lie wholly in the region, and have nothing erased."""
        is_open = np.ones(raster.shape, bool)
        if self.erase is not None:
            is_open &= raster.on_grid(self.erase) == 0
        if self.region is not None:
            is_open &= raster.on_grid(self.region) == 1
        if not is_open.any():
            raise InputError("nothing is left to search: all is erased or outside the region")
        return is_open

    def routes(self, prize_map: PrizeMap, is_open: Flags) -> Flags:
        """The squares that join each group's points along the highest prizes."""
        on_route = np.zeros(is_open.shape, bool)
        for group in self.join:
            terminals = [_node_at(point, prize_map.raster, is_open) for point in group]
            on_route |= _route(prize_map, is_open, terminals)
        if prize_map.measures and self.join:
            radius = (prize_map.measures.width / prize_map.raster.scale - 1) / 2
            near = ndimage.distance_transform_edt(~on_route) <= radius
            on_route = ndimage.binary_propagation(on_route, mask=near & is_open)
        return on_route


def checked_groups(join: Sequence[ArrayLike] | None) -> tuple[tuple[Point, ...], ...]:
    """Points (x, y), which make one group, or several lists of them."""
    try:
        parts = [np.asarray(part, float) for part in (() if join is None else join)]
        groups = [np.array(parts)] if parts and parts[0].shape == (2,) else parts
        if all(group.shape[1:] == (2,) and np.isfinite(group).all() for group in groups):
            return tuple(tuple((round(x), round(y)) for x, y in each.tolist()) for each in groups)
    except (TypeError, ValueError):
        pass
    raise InputError("join takes points (x, y), or several lists of them")


def _node_at(point: Point, raster: Raster, is_open: Flags) -> int:
    (x, y), (left, top, right, bottom) = point, raster.box
    if not (left <= x < right and top <= y < bottom):
        raise InputError(
            f"the point {x},{y} is outside the picture: x runs from {left} to {right - 1}, "
            f"and y from {top} to {bottom - 1}"
        )
    row, column = (y - top) // raster.scale, (x - left) // raster.scale
    if not is_open[row, column]:
        raise InputError(f"the point {x},{y} is to be joined, but is erased or outside the region")
    return column * len(is_open) + row


def _route(prize_map: PrizeMap, is_open: Flags, terminals: list[int]) -> Flags:
    """A Steiner tree on the points. Diagonal steps keep it straight where there is no evidence."""
    (rows, columns), free = is_open.shape, as_nodes(is_open)
    edges = grid_edges(rows, columns, neighbours=8)
    first, second = edges.T
    down = second % rows - first % rows
    corners = first + down  # passed by a diagonal step; for a straight one, one of its ends
    passable = free[first] & free[second] & free[corners]
    lengths = np.where((down != 0) & (corners != second), np.sqrt(2), 1.0)
    step_costs = as_nodes(_step_costs(prize_map))
    costs = lengths * (step_costs[first] + step_costs[second])
    steps = Instance(
        edges[passable], costs[passable], np.zeros(free.size), terminals=np.array(terminals)
    )
    on_route = np.zeros(free.size, bool)
    on_route[terminals] = True
    if len(steps.terminals) > 1:
        try:
            tree = running.run(steps, "gw")
        except InfeasibleError:
            raise InputError(
                "the points cannot be joined: what is erased, or outside the region, parts them"
            ) from None
        on_route[tree.node_indices] = on_route[corners[passable][tree.edge_indices]] = True
    return as_picture(on_route, is_open.shape)


def _step_costs(prize_map: PrizeMap) -> Floats:
    prizes, measures = prize_map.prizes, prize_map.measures
    clear = 1.5 * measures.edge_cost if measures else np.quantile(prizes[prizes > 0], 0.99)
    return _DETOUR ** -np.minimum(prizes / clear, 1)
