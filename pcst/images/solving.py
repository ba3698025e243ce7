"""From prizes to a support: the grid instance, and the edge cost to solve it at.

Each pixel is a node, and `gw` with strong pruning solves the grid, as in section 5.3 of Hegde,
Indyk and Schmidt. A tree has one edge fewer than it has nodes, so with one cost for all edges a
pixel pays where its prize exceeds that cost, or where it leads to enough pixels that do. A higher
cost therefore gives a smaller support, and a search over the cost finds a wanted size.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from pcst.images.contrast import contrast_prizes, likely_share
from pcst.images.corrections import Corrections
from pcst.images.lines.evidence import line_prizes
from pcst.images.options import checked_settings
from pcst.images.prizes import PrizeMap
from pcst.images.raster import Raster, cropped
from pcst.images.support import Support
from pcst.model.arrays import Flags, Floats, Indices
from pcst.model.controls import NO_CONTROLS, Controls
from pcst.model.errors import InputError
from pcst.model.instance import LARGEST_NUMBER, Instance
from pcst.model.pixels.grid import as_nodes, as_picture, grid_edges
from pcst.model.pixels.picture import Picture
from pcst.model.runs.monitor import Monitor
from pcst.model.runs.options import Option
from pcst.model.solution import Solution
from pcst.solvers import running
from pcst.solvers.transformations.size_search import search_cost

_PIXELS = Option("pixels", "integer", 0, "", least=1)
_SHARE = Option("share", "number", 0, "", least=1e-9, most=1)
_EDGE_COST = Option("edge_cost", "number", 0, "", least=0, most=LARGEST_NUMBER)


def prize_map(picture: Picture, *, region: Flags | None = None, **given: Any) -> PrizeMap:
    """`given` holds `background`, `crop` or any of `OPTIONS`. The method is `contrast` unless it
    names `lines`."""
    background = given.pop("background", "auto")
    whole, settings = grid_and_settings(picture, given)
    if settings["method"] == "lines":
        return line_prizes(whole, settings, region)
    return contrast_prizes(whole, settings, background)


def grid_and_settings(picture: Picture, given: Mapping[str, Any]) -> tuple[Raster, dict[str, Any]]:
    """The crop, and all other options with their defaults."""
    settings = checked_settings({name: given[name] for name in given.keys() - {"crop"}})
    return cropped(picture, given.get("crop")), settings


@dataclass(frozen=True, eq=False)
class _Grid:
    """What stays the same from one edge cost to the next."""

    prize_map: PrizeMap
    is_open: Flags
    routes: Flags
    trees: int | None  # None pays for each piece

    @cached_property
    def prizes(self) -> Floats:
        return self.prize_map.prizes * self.is_open

    @cached_property
    def edges(self) -> Indices:
        edges = grid_edges(*self.prize_map.raster.shape, self.prize_map.neighbours)
        if (measures := self.prize_map.measures) and self.prize_map.neighbours == 4:
            edges = np.concatenate([edges, _corner_links(self.prizes > measures.edge_cost)])
        return edges if self.is_open.all() else edges[as_nodes(self.is_open)[edges].all(axis=1)]

    def solved(self, cost: float) -> Support:
        measures, forced = self.prize_map.measures, as_nodes(self.routes)
        prizes, costs = as_nodes(self.prizes), np.full(len(self.edges), cost)
        if measures:
            # With one cost for all edges they go tight at once, and the moats' tree is arbitrary.
            # Here a pixel keeps its surplus as its prize, and its edges share its shortfall.
            shortfall = measures.gap_weight / 2 * np.where(forced, 0, np.maximum(cost - prizes, 0))
            costs = shortfall[self.edges[:, 0]] + shortfall[self.edges[:, 1]]
            prizes = np.maximum(prizes - cost, 0)
        price = measures.piece_price * cost if measures and self.trees is None else None
        if forced.any():
            prizes = np.where(forced, prizes.sum() + costs.sum() + (price or 0) + 1, prizes)
        instance = Instance(
            self.edges,
            costs,
            prizes,
            labels=range(1, len(prizes) + 1),
            name=self.prize_map.raster.picture.name,
            controls=NO_CONTROLS if price is None else Controls(tree_cost=price),
        )
        solution = solve_grid(instance, "gw", trees=1 if self.trees is None else self.trees)
        size = self.prize_map.raster.picture.pixel_size
        return Support(solution, cost, self.prize_map, self.is_open, pixel_size=size)


def _corner_links(pays: Flags) -> Indices:
    """Edges between paying pixels that touch only at a corner, as in a slanting hairline."""
    nodes = as_picture(np.arange(pays.size, dtype=np.int32), pays.shape)
    falling, rising = (np.s_[:-1, :-1], np.s_[1:, 1:]), (np.s_[1:, :-1], np.s_[:-1, 1:])
    links = []
    for (one, other), corners in ((falling, rising), (rising, falling)):
        touch = pays[one] & pays[other] & ~pays[corners[0]] & ~pays[corners[1]]
        links.append(np.column_stack([nodes[one][touch], nodes[other][touch]]))
    return np.concatenate(links)


def solve_grid(instance: Instance, algorithm: str, **settings: Any) -> Solution:
    """Priced pieces start at peaks only, which saves work and leaves the optimum as it is."""
    if instance.controls.tree_cost is None:
        return running.run(instance, algorithm, **settings)
    narrowed = replace(instance, controls=replace(instance.controls, sources=_peaks(instance)))
    return replace(running.run(narrowed, algorithm, **settings), instance=instance)


def _peaks(instance: Instance) -> Indices:
    """From any other pixel with a prize, free edges lead up to one."""
    prizes, (first, second) = instance.prizes, instance.edges.T
    is_peak = prizes > 0
    is_peak[first[prizes[first] < prizes[second]]] = False
    is_peak[second[prizes[second] < prizes[first]]] = False
    return np.flatnonzero(is_peak).astype(np.int32)


def support_of(
    prize_map: PrizeMap,
    monitor: Monitor,
    corrections: Corrections | None = None,
    *,
    pixels: int | None = None,
    share: float | None = None,
    edge_cost: float | None = None,
    trees: int | None = None,
) -> Support:
    """Solve with `gw` at one edge cost, or search for the cost that gives a size."""
    if sum(value is not None for value in (pixels, share, edge_cost)) > 1:
        raise InputError("give one of pixels, share and edge cost, not several")
    corrections, raster = corrections or Corrections(), prize_map.raster
    is_open = corrections.open_pixels(raster)
    grid = _Grid(prize_map, is_open, corrections.routes(prize_map, is_open), trees)
    if edge_cost is not None:
        return grid.solved(_EDGE_COST.checked(edge_cost))
    if pixels is None and share is None:
        if prize_map.measures:
            return grid.solved(prize_map.measures.edge_cost)
        if raster.picture.instance:
            return grid.solved(float(raster.picture.instance.costs[0]))
        share = likely_share(grid.prizes)
    if pixels is None:
        pixels = max(1, round(_SHARE.checked(share) * raster.area))
    elif _PIXELS.checked(pixels) > raster.area:
        raise InputError(f"{pixels:,} pixels are asked for, but the image has only {raster.area:,}")
    return _of_size(grid, int(pixels), monitor)


def _of_size(grid: _Grid, wanted: int, monitor: Monitor) -> Support:
    trials: list[tuple[float, int]] = []
    best: list[Support] = []
    seconds, cut_short = 0.0, False

    def size_at(cost: float, done: float) -> float | None:
        nonlocal seconds, cut_short
        if cut_short := bool(trials) and monitor.should_stop:
            return None
        found = grid.solved(cost)
        seconds += found.solution.seconds
        trials.append((cost, found.pixels))
        best[:] = [min([*best, found], key=lambda each: abs(each.pixels - wanted))]
        monitor.report(f"edge cost {cost:.4g} gives {found.pixels:,} pixels", share=done)
        return max(1, found.pixels)

    prizes = grid.prizes.ravel()
    if not prizes.any():
        raise InputError("no pixel stands out from the background where the search is allowed")
    # A pixel pays about when its prize covers one edge, and a little less where it has company.
    rank = len(prizes) - min(len(prizes), max(1, wanted // grid.prize_map.raster.scale**2))
    first = 0.85 * (np.partition(prizes, rank)[rank] or prizes[prizes > 0].min())
    search_cost(size_at, wanted, float(first), float(prizes.max()))
    solution = replace(best[0].solution, seconds=seconds)
    if cut_short:
        solution = replace(solution, status="stopped" if monitor.stopped else "time_limit")
    return replace(best[0], solution=solution, wanted=wanted, search=tuple(trials))


def proven(support: Support, monitor: Monitor, time_limit: float | None) -> Support:
    """The best single tree, or priced pieces, at the support's edge cost, by branch-and-bound."""
    instance = support.instance
    solution = solve_grid(instance, "branch-and-bound", time_limit=time_limit, monitor=monitor)
    return replace(support, solution=solution, wanted=None)
