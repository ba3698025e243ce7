"""Two classical tests of undirected graphs: bottleneck Steiner distance and short link. See Duin
and Volgenant, and Polzin and Vahdati Daneshmand.

The Voronoi region of a fixed node holds the nodes that are nearer to it than to any other. One
search finds all regions, and the edges between regions give paths between fixed nodes. Each test
shows that a tree gets strictly cheaper by trading one edge for a path between two of its nodes. The
tree loses no node by that, so prizes do no harm. And what holds for every optimal tree can be
applied all at once.

The nearest vertex test is left out. Beside short link and minimum adjacency it gains no time, even
where most nodes are terminals.
"""

import numpy as np

from pcst.kernels.jit import bare_kernel
from pcst.kernels.union_find import leader_of
from pcst.model.arrays import Flags, Indices, Integers
from pcst.solvers.ascent.problem.distances import distances_to
from pcst.solvers.ascent.problem.graph import FIXED, INFINITE, Graph
from pcst.solvers.ascent.reductions.catalogue import (
    BOTTLENECK,
    SHORT_LINK,
    numbers_of,
)
from pcst.solvers.ascent.reductions.rules import ReductionContext, is_on

_VORONOI_TESTS = sum(1 << number for number in numbers_of("voronoi"))


def unshift(graph: Graph) -> bool:
    """Give each edge of a packed, symmetric graph one cost both ways, if no path can then cost more
    than its edges: there must be no negative cost, and no free node with a negative prize.
    """
    nodes, arcs = graph.nodes, graph.arcs
    if not graph.symmetric or len(arcs) == 0:
        return False
    lengths, worth = arcs["cost"] - nodes["entry"][graph.heads], nodes["prize"] - nodes["entry"]
    if lengths.min() < 0 or worth[nodes["status"] != FIXED].min(initial=0) < 0:
        return False
    arcs["cost"], nodes["prize"], nodes["entry"] = lengths, worth, 0
    return True


def apply_voronoi_tests(graph: Graph, context: ReductionContext) -> None:
    """Delete edges of a packed graph, and make those free that every optimal tree has, with fixed
    ends: minimum adjacency then merges them.
    """
    nodes, arcs, enabled = graph.nodes, graph.arcs, context.enabled
    fixed = nodes["status"] == FIXED
    if not enabled & _VORONOI_TESTS or fixed.sum() < 2 or not unshift(graph):
        return
    tails, heads, lengths = arcs["tail"], graph.heads, arcs["cost"].copy()
    distances, bases = distances_to(graph, lengths, fixed)
    crossing = np.flatnonzero((bases[tails] != bases[heads]) & (distances[tails] < INFINITE))
    spans = distances[tails[crossing]] + lengths[crossing] + distances[heads[crossing]]
    regions = bases[heads[crossing]]

    if is_on(enabled, BOTTLENECK):
        asked = np.flatnonzero(np.maximum(distances[tails], distances[heads]) < lengths)
        events = np.concatenate([asked, crossing])  # of equal keys, a question comes first
        order = np.argsort(np.concatenate([lengths[asked], spans]), kind="stable")
        joined = np.zeros(len(events), bool)
        leaders = np.arange(len(nodes), dtype=np.int32)
        _join_regions(
            bases[tails[events]], bases[heads[events]], order, len(asked), leaders, joined
        )
        arcs["cost"][events[joined]] = INFINITE
        context.counts[BOTTLENECK] += joined.sum() // 2
    if is_on(enabled, SHORT_LINK):
        # The whole path over a region's cheapest way out costs less than its second way out.
        first, second = _two_least(regions, lengths[crossing], len(nodes))
        found = crossing[first[spans[first] < second]]
        found = np.unique(np.minimum(found, arcs["twin"][found]))
        found = found[arcs["cost"][found] > 0]
        context.counts[SHORT_LINK] += len(found)
        np.subtract.at(nodes["prize"], heads[found], arcs["cost"][found])
        nodes["status"][heads[found]] = nodes["status"][tails[found]] = FIXED
        arcs["cost"][found] = arcs["cost"][arcs["twin"][found]] = 0


def _two_least(owners: Indices, keys: Integers, size: int) -> tuple[Integers, Integers]:
    """For each owner that occurs, the place of a least key, and the least of its other keys."""
    least, place, second = np.full(size, INFINITE), np.full(size, -1), np.full(size, INFINITE)
    np.minimum.at(least, owners, keys)
    ties = np.flatnonzero(keys == least[owners])
    place[owners[ties]] = ties
    others = place[owners] != np.arange(len(keys))
    np.minimum.at(second, owners[others], keys[others])
    return place[place >= 0], second[place >= 0]


@bare_kernel
def _join_regions(
    ones: Indices, others: Indices, order: Integers, questions: int, leaders: Indices, joined: Flags
) -> None:
    """Kruskal's algorithm on the regions. The first pairs only ask whether they are joined yet."""
    for event in order:
        one, other = leader_of(leaders, ones[event]), leader_of(leaders, others[event])
        if event < questions:
            joined[event] = one == other
        else:
            leaders[max(one, other)] = min(one, other)
