"""Where the nodes lie, if a file has the shapes of its edges but no coordinates of its nodes."""

from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from pcst.model.arrays import Floats

_ROUNDS = 200


def places_from_lines(
    lines: Sequence[Floats], ends: NDArray[np.integer], size: int
) -> tuple[Floats, int] | None:
    """Each node's place, and how many had to be estimated. None if that would be most of them.

    `lines` go by edge. One may be empty, as OSMnx gives no shape to a straight street.
    """
    votes: defaultdict[int, Counter[tuple[float, ...]]] = defaultdict(Counter)
    drawn = [
        (pair, (tuple(line[0]), tuple(line[-1])))
        for pair, line in zip(ends.tolist(), lines, strict=True)
        if len(line) > 1
    ]
    if 2 * len({node for pair, _ in drawn for node in pair}) <= size:
        return None
    # A line may be drawn from either end, so a node lies where most of its lines have one.
    for pair, tips in drawn:
        for node, order in zip(pair, (tips, tips[::-1]), strict=True):
            votes[node].update(order)
    place = {node: counts.most_common(1)[0][0] for node, counts in votes.items()}
    for pair, tips in drawn:
        if place[pair[0]] == place[pair[1]] and tips[0] != tips[1]:  # a dead end, drawn backwards
            lesser = min(pair, key=lambda node: votes[node].total())
            place[lesser] = tips[place[lesser] == tips[0]]
    places = np.full((size, 2), np.nan)
    places[list(place)] = list(place.values())
    return _among_neighbours(places, ends), size - len(place)


def _among_neighbours(places: Floats, ends: NDArray[np.integer]) -> Floats:
    """Each node without a place goes to the middle of its neighbours."""
    is_open = np.isnan(places[:, 0])
    places[is_open] = places[~is_open].mean(axis=0)
    tails, heads = np.vstack([ends, ends[:, ::-1]])[is_open[ends.T.ravel()]].T
    degrees = np.bincount(tails, minlength=len(places))
    for _ in range(_ROUNDS):
        for axis in (0, 1):
            sums = np.bincount(tails, places[heads, axis], len(places))
            places[degrees > 0, axis] = sums[degrees > 0] / degrees[degrees > 0]
    return places
