"""On a cost raster, the steps from one site or fork to the next make one line."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from operator import itemgetter
from statistics import fmean
from typing import Any

from pcst.model.arrays import Indices

Line = tuple[list[int], list[int]]  # its nodes, and its steps
# How a line gets a value from those of its steps. All other columns are shares, and are averaged.
_COMBINED: dict[str, Callable[[list[Any]], object]] = {
    **dict.fromkeys(("cost", "hub_cost", "length"), sum),
    "load": itemgetter(0),
    "distance": itemgetter(-1),
}


def lines_of(ends: Indices, stops: Collection[int]) -> Iterator[Line]:
    """Lines end at forks and at `stops`. Where all steps of one point the same way, so does it."""
    pairs, touching, used = ends.tolist(), defaultdict(list), set[int]()
    for step, pair in enumerate(pairs):
        for node in pair:
            touching[node].append(step)

    def is_end(node: int) -> bool:
        return node in stops or len(touching[node]) != 2

    for side in (0, 1):
        for first, pair in enumerate(pairs):
            if first not in used and is_end(pair[side]):
                nodes, steps = [pair[side], pair[1 - side]], [first]
                while not is_end(nodes[-1]):
                    steps.append(sum(touching[nodes[-1]]) - steps[-1])
                    nodes.append(sum(pairs[steps[-1]]) - nodes[-1])
                used.update(steps)
                yield nodes, steps


def combined(name: str, values: list[Any], lines: list[Line]) -> list[object]:
    """A column by step, as a column by line."""
    combine = _COMBINED.get(name, fmean)
    return [combine([values[step] for step in steps]) for _, steps in lines]
