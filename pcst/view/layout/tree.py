"""A tree or forest drawn without crossings, with its nodes spread evenly.

It starts from the equal-angle drawing, in which each subtree keeps to a wedge of its own, so no
edges cross. A force-directed pass then fits that to the shape of a screen: edges are springs, and
near nodes repel each other. A move that would make a crossing is undone, so there never is one.
"""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, connected_components
from scipy.spatial import KDTree

from pcst.model.arrays import Floats, Indices
from pcst.view.layout.crossings import crossing
from pcst.view.layout.embedding import ASPECT, lay_flat

_MOST_NODES_WITH_FORCES = 1_500  # the test for crossings is quadratic
# More rounds spread the nodes more evenly. `_WORK` cuts them back so that large trees stay quick.
_ROUNDS = 140
_WORK = 2.5e7  # rounds times nodes squared
_FEW_CHILDREN = 7  # more than these do not fit on one ring
_GOLDEN = 0.6180339887


def draw_forest(size: int, edges: Indices, lengths: Floats) -> Floats:
    """`lengths` are the edges' preferred lengths, about 1 each."""
    # Unseen edges to one further node make a single tree of several.
    count, component = connected_components(_matrix(size, edges), directed=False)
    whole, virtual = size + (count > 1), np.zeros(len(edges), bool)
    if count > 1:
        firsts = np.unique(component, return_index=True)[1]
        edges = np.vstack([edges, np.column_stack([firsts, np.full(count, size)])]).astype(np.int32)
        lengths, virtual = (
            np.append(lengths, np.ones(count)),
            np.append(virtual, np.ones(count, bool)),
        )
    if whole < 3:
        return np.column_stack([np.arange(size), np.zeros(size)]).astype(float)
    points, lengths = _equal_angles(whole, edges, lengths)
    points = lay_flat(points)
    if whole <= _MOST_NODES_WITH_FORCES:
        points = _force_directed(points[:size], edges[~virtual], lengths[~virtual])
    return points[:size]


def _matrix(size: int, edges: Indices) -> csr_array:
    return csr_array((np.arange(1.0, len(edges) + 1), tuple(edges.T)), shape=(size, size))


def _equal_angles(size: int, edges: Indices, lengths: Floats) -> tuple[Floats, Floats]:
    """The drawing, and the edges' lengths in it."""
    tree = _matrix(size, edges)

    def hang_from(root: int) -> tuple[list[int], list[int], list[int]]:
        order, parent = (found.tolist() for found in breadth_first_order(tree, root, False))
        weight = [1] * size
        for node in reversed(order[1:]):
            weight[parent[node]] += weight[node]
        return order, parent, weight

    # From the centroid no wedge is wider than a half plane, which keeps the wedges apart.
    centre = min((each, node) for node, each in enumerate(hang_from(0)[2]) if 2 * each > size)[1]
    order, parent, weight = hang_from(centre)
    child = np.where(np.take(parent, edges[:, 0]) == edges[:, 1], edges[:, 0], edges[:, 1])
    length = np.zeros(size)
    length[child] = lengths
    children: list[list[int]] = [[] for _ in range(size)]
    for node in np.random.default_rng(0).permutation(order[1:]).tolist():  # mixes large and small
        children[parent[node]].append(node)
    place, start, width = np.zeros(size, complex), [0.0] * size, [2 * np.pi] * size
    for node in order:
        free, many = start[node], len(children[node])
        for rank, below in enumerate(children[node]):
            if many > _FEW_CHILDREN:
                # A hub's leaves fill a disc like a sunflower's seeds, around room for its name.
                share = 1.0 if weight[below] > 1 else rank * _GOLDEN % 1
                length[below] = np.sqrt(1 + many * (0.05 + 0.3 * share))
            start[below], width[below] = free, width[node] * weight[below] / (weight[node] - 1)
            width[below], free = min(width[below], np.pi), free + width[below]
            place[below] = place[node] + length[below] * np.exp(0.5j * (start[below] + free))
            start[below] = (start[below] + free - width[below]) / 2
    return np.column_stack([place.real, place.imag]), length[child]


def _force_directed(points: Floats, edges: Indices, lengths: Floats) -> Floats:
    size = len(points)
    rounds = int(np.clip(_WORK / size**2, 45, _ROUNDS))
    degree = np.bincount(edges.ravel(), minlength=size)
    # Points along the edges push too, which keeps nodes off them. A hub's edges are too many.
    lone = edges[degree[edges].max(axis=1) <= _FEW_CHILDREN + 1]
    bodies = np.vstack([np.arange(size).repeat(2).reshape(-1, 2), lone])
    half_height = np.sqrt(1.9 * size / ASPECT) / 2 + 1
    box = np.array([ASPECT * half_height, half_height])
    # Squeezed towards the box, a long tree buckles all along as it spreads out again.
    low, high = points.min(axis=0), points.max(axis=0)
    squeeze = np.maximum(2 * box / (high - low + 1e-9), max(0.25, 100 / size)).clip(max=1)
    points = (points - (low + high) / 2) * squeeze
    velocity = np.random.default_rng(0).normal(0, 0.05, points.shape)
    for turn in range(rounds):
        along = points[edges[:, 1]] - points[edges[:, 0]]
        drawn = np.hypot(*along.T) + 1e-9
        pull = along * (0.5 * (drawn - lengths) / drawn)[:, None]
        force = _gathered(edges[:, 0], pull, size) - _gathered(edges[:, 1], pull, size)
        force += _repulsion(points, bodies, size)
        outside = points - np.clip(points, -box, box)
        force -= 0.25 * outside / np.maximum(1, np.abs(outside))
        velocity = 0.7 * velocity + force / np.sqrt(1 + degree)[:, None]
        longest = 0.7 * (1 - turn / rounds) + 0.05
        velocity *= np.minimum(1, longest / (np.hypot(*velocity.T) + 1e-9))[:, None]
        moved = _without_crossings(points, points + velocity, edges)
        points, velocity = moved, moved - points
    return points


def _gathered(nodes: Indices, forces: Floats, size: int) -> Floats:
    return np.column_stack([np.bincount(nodes, part, size) for part in forces.T]).astype(float)


def _repulsion(points: Floats, bodies: Indices, size: int) -> Floats:
    """`bodies` are pairs of nodes, each standing for the point halfway between them."""
    reach, middles = 2.2, points[bodies].mean(axis=1)
    first, second = KDTree(middles).query_pairs(reach, output_type="ndarray").T
    away = middles[first] - middles[second]
    gap = np.hypot(*away.T) + 1e-9
    strength = np.where(second < size, 0.45, 0.2) * (1 - gap / reach) ** 3 * (1 + 0.3 / gap)
    push = away * (strength / gap)[:, None]
    on_bodies = _gathered(first, push, len(bodies)) - _gathered(second, push, len(bodies))
    return _gathered(bodies.ravel(), on_bodies.repeat(2, axis=0) / 2, size)


def _without_crossings(before: Floats, wanted: Floats, edges: Indices) -> Floats:
    """The wanted places, but for the ends of edges that would cross, which stay as before."""
    points, unchecked = wanted.copy(), edges
    stays = np.zeros(len(points), bool)
    while len(unchecked):
        crosses = crossing(points, unchecked, edges)
        crossing_ends = np.zeros(len(points), bool)
        crossing_ends[unchecked[crosses.any(axis=1)]] = crossing_ends[
            edges[crosses.any(axis=0)]
        ] = True
        crossing_ends &= ~stays
        points[crossing_ends], stays = before[crossing_ends], stays | crossing_ends
        unchecked = edges[crossing_ends[edges].any(axis=1)]
    return points
