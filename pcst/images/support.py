"""The connected support of an image, after section 5.3 of Hegde et al."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from pcst.images.prizes import PrizeMap, likely_share
from pcst.images.search import TOLERANCE, search_cost
from pcst.model.control import Control
from pcst.model.errors import InputError
from pcst.model.grid import as_nodes, as_picture, grid_edges
from pcst.model.instance import LARGEST_NUMBER, Instance
from pcst.model.options import Option
from pcst.model.solution import Solution
from pcst.solvers import running

_PIXELS = Option("pixels", "integer", 0, "", least=1)
_SHARE = Option("share", "number", 0, "", least=1e-9, most=1)
_EDGE_COST = Option("edge_cost", "number", 0, "", least=0, most=LARGEST_NUMBER)


@dataclass(frozen=True, eq=False, repr=False)
class Support:
    """The pixels found. Counts and masks are in the input's pixels, also after downscaling."""

    solution: Solution  # on the grid instance, whose nodes run column by column
    edge_cost: float
    prize_map: PrizeMap
    wanted: int | None = None
    search: tuple[tuple[float, int], ...] = ()  # each edge cost tried, with its pixels

    @cached_property
    def mask(self) -> Any:
        """Booleans with the input's size and orientation."""
        return self._mask_of(self.solution.node_indices)

    @property
    def pixels(self) -> int:
        return int(np.count_nonzero(self.mask))

    @property
    def pieces(self) -> int:
        return len(self.solution.node_indices) - len(self.solution.edge_indices)

    @cached_property
    def threshold_nodes(self) -> Any:
        """For comparison: as many pixels of the highest contrast, connected or not."""
        size = len(self.solution.node_indices)
        if self.wanted:
            size = max(1, round(self.wanted / self.prize_map.scale**2))
        contrast = as_nodes(self.prize_map.contrast)
        return np.argpartition(-contrast, min(size, len(contrast)) - 1)[:size]

    @property
    def threshold_mask(self) -> Any:
        return self._mask_of(self.threshold_nodes)

    @property
    def notes(self) -> tuple[str, ...]:
        if not self.wanted or abs(self.pixels / self.wanted - 1) <= TOLERANCE:
            return self.prize_map.notes
        sizes = [size for _, size in self.search]
        below = max((size for size in sizes if size < self.wanted), default=None)
        above = min((size for size in sizes if size > self.wanted), default=None)
        if self.solution.status in ("stopped", "time_limit"):
            cause = "the search was cut short"
        elif below and above:
            cause = f"the size jumps past {self.wanted:,}, from {below:,} to {above:,} pixels"
        else:
            cause = f"no edge cost gives {self.wanted:,} pixels"
        return (*self.prize_map.notes, f"{cause}; the nearest found has {self.pixels:,}")

    def scores(self, truth: Any) -> dict[str, dict[str, float]]:
        """Precision, recall and F1 against a true mask, for the support and for the threshold."""
        truth = np.asarray(truth, bool)
        if truth.shape != self.mask.shape:
            raise InputError(f"the true mask has the shape {truth.shape}, not {self.mask.shape}")
        return {
            "support": _score(self.mask, truth),
            "threshold": _score(self.threshold_mask, truth),
        }

    def to_dict(self) -> dict[str, Any]:
        """What `pcst image --json` prints."""
        rows, columns = self.mask.shape
        return self.solution.summary() | {
            "pixels": self.pixels,
            "edge_cost": self.edge_cost,
            "pieces": self.pieces,
            "wanted_pixels": self.wanted,
            "width": columns,
            "height": rows,
            "downscale": self.prize_map.scale,
            "polarity": self.prize_map.polarity,
            "search": [list(trial) for trial in self.search],
            "notes": list(self.notes),
        }

    def _mask_of(self, nodes: Any) -> Any:
        chosen = np.zeros(self.prize_map.prizes.size, bool)
        chosen[nodes] = True
        return self.prize_map.at_full_size(as_picture(chosen, self.prize_map.prizes.shape))

    def __repr__(self) -> str:
        return f"Support({self.pixels} pixels, edge_cost={self.edge_cost:.4g})"


def _score(found: Any, truth: Any) -> dict[str, float]:
    hits, size, true_size = (int(np.count_nonzero(each)) for each in (found & truth, found, truth))
    return {
        "precision": hits / size,
        "recall": hits / max(1, true_size),
        "f1": 2 * hits / (size + true_size),
    }


def support_of(
    prize_map: PrizeMap,
    control: Control,
    *,
    pixels: int | None = None,
    share: float | None = None,
    edge_cost: float | None = None,
    trees: int = 1,
) -> Support:
    """Solve with `gw` at one edge cost, or search for the cost that gives a size."""
    if sum(value is not None for value in (pixels, share, edge_cost)) > 1:
        raise InputError("give one of pixels, share and edge cost, not several")
    prizes, picture = as_nodes(prize_map.prizes), prize_map.picture
    rows, columns = prize_map.prizes.shape
    edges = grid_edges(rows, columns, prize_map.neighbours)
    labels = range(1, len(prizes) + 1)

    def solve_at(cost: float) -> Support:
        instance = Instance(
            edges, np.full(len(edges), cost), prizes, labels=labels, name=picture.name
        )
        return Support(running.run(instance, "gw", trees=trees), cost, prize_map)

    if pixels is None and share is None and edge_cost is None and picture.instance:
        edge_cost = float(picture.instance.costs[0])
    if edge_cost is not None:
        return solve_at(_EDGE_COST.checked(edge_cost))
    wanted = _wanted_pixels(prize_map, pixels, share)
    trials: list[tuple[float, int]] = []
    best: list[Support] = []
    seconds, cut_short = 0.0, False

    def size_at(cost: float, done: float) -> float | None:
        nonlocal seconds, cut_short
        if cut_short := bool(trials) and control.should_stop:
            return None
        found = solve_at(cost)
        seconds += found.solution.seconds
        trials.append((cost, found.pixels))
        best[:] = [min([*best, found], key=lambda each: abs(each.pixels - wanted))]
        control.report(f"edge cost {cost:.4g} gives {found.pixels:,} pixels", share=done)
        return found.pixels

    # A pixel pays about when its prize covers one edge, and a little less where it has company.
    rank = len(prizes) - min(len(prizes), max(1, wanted // prize_map.scale**2))
    first = 0.85 * (np.partition(prizes, rank)[rank] or prizes[prizes > 0].min())
    search_cost(size_at, wanted, float(first), float(prizes.max()))
    solution = replace(best[0].solution, seconds=seconds)
    if cut_short:
        solution = replace(solution, status="stopped" if control.stopped else "time_limit")
    return replace(best[0], solution=solution, wanted=wanted, search=tuple(trials))


def _wanted_pixels(prize_map: PrizeMap, pixels: int | None, share: float | None) -> int:
    left, top, right, bottom = prize_map.box
    area = (right - left) * (bottom - top)
    if pixels is None:
        share = likely_share(prize_map.prizes) if share is None else _SHARE.checked(share)
        return max(1, round(share * area))
    if _PIXELS.checked(pixels) > area:
        raise InputError(f"{pixels:,} pixels are asked for, but the image has only {area:,}")
    return int(pixels)


def proven(support: Support, control: Control, time_limit: float | None) -> Support:
    """The best single tree at the support's edge cost, by branch-and-bound."""
    instance = support.solution.instance
    solution = running.run(instance, "branch-and-bound", time_limit=time_limit, control=control)
    return replace(support, solution=solution, wanted=None)
