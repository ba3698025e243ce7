"""One pass of the extended tests over a graph: compute the distances, test every edge and node, and
change the graph.

All tests of a pass are applied together, so they must all spare the same tree. They do, because
each rules out only what a strictly better tree replaces, or what reaches the cutoff. To let them
apply between equally long paths too, the lengths are first perturbed, by too little to let a worse
tree win.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from pcst.kernels.node_heap import new_heap
from pcst.model.arrays import Integers, Records, StopFlag
from pcst.solvers.ascent.dual_ascent import Dual
from pcst.solvers.ascent.problem.distances import distances_to
from pcst.solvers.ascent.problem.graph import ARC, FREE, GONE, INFINITE, Graph, packed
from pcst.solvers.ascent.reductions.catalogue import EXTENSION, NTDK
from pcst.solvers.ascent.reductions.history import LINK
from pcst.solvers.ascent.reductions.reducer import Reducer
from pcst.solvers.ascent.reductions.rules import Rules, is_on
from pcst.solvers.portfolio.cores import Cores
from pcst.solvers.portfolio.extended.bottleneck import find_bottleneck_distances
from pcst.solvers.portfolio.extended.criteria import ReducedCosts
from pcst.solvers.portfolio.extended.enumeration import (
    KEPT,
    PAIR_SLOTS,
    ExtensionPass,
    apply_at_nodes,
    new_workspace,
)
from pcst.solvers.portfolio.extended.nearest import fill_balls, nearest_ends, new_balls

_MOST_NODES = 250_000  # each takes a kilobyte
_DENSEST = 10  # arcs a node; beyond that there are too many extensions
_WIDEST_GAP = 1 << 55  # so that the sums over a small tree cannot overflow
_TICKS_AN_ARC, _TICKS_A_VERTEX = 1000, 25
_SHARES_A_THREAD = 7  # so that the threads end at about the same time


def can_extend(graph: Graph, rules: Rules) -> bool:
    """No path may cost more than its edges: no cost is negative, nor any free node's prize."""
    nodes, arcs = graph.nodes, graph.arcs
    if not _enabled_for(graph, rules) or len(nodes) > _MOST_NODES:
        return False
    worth = (nodes["prize"] - nodes["entry"])[nodes["status"] == FREE]
    is_sparse = 0 < np.count_nonzero(arcs["cost"] < INFINITE) <= _DENSEST * len(nodes)
    return bool(is_sparse and min(worth.min(initial=0), _edge_lengths(graph).min()) >= 0)


def extend(
    reducer: Reducer,
    rules: Rules,
    find_reduced_costs: Callable[[], ReducedCosts],
    depth: int,
    cores: Cores,
) -> int:
    """Grow small trees up to `depth` times, and delete what they rule out. Returns the ticks.

    A symmetric graph must be packed and have a fixed node. Any other needs a root, and its nodes
    and arcs keep their places; its best tree is sure to stay only if the first graph has no better.
    """
    graph, size = reducer.graph, len(reducer.graph.nodes)
    lengths = usable = _perturbed_lengths(graph) if graph.symmetric else _edge_lengths(graph)
    if graph.root >= 0:  # its arcs may stand in for those of other fixed nodes
        at_root = (graph.arcs["tail"] == graph.root) | (graph.heads == graph.root)
        usable = np.where(at_root, INFINITE, lengths)
    ticks, balls = _TICKS_AN_ARC * len(graph.arcs), new_balls(size)
    shares = np.array_split(np.arange(size), 1 + _SHARES_A_THREAD * (cores.at_hand(ticks) - 1))
    fill = partial(fill_balls, graph, usable, balls, rules.flag)
    fills = [partial(fill, share, new_heap(size)) for share in shares]
    reduced_costs, bottlenecks, *_ = cores.run(
        ticks,
        find_reduced_costs,
        partial(find_bottleneck_distances, graph, usable, balls, rules.flag),
        *fills,
    )
    if rules.flag[0]:
        return ticks

    edges, pseudo_elimination = (
        is_on(_enabled_for(graph, rules), test) for test in (EXTENSION, NTDK)
    )
    shared = ExtensionPass(
        graph,
        lengths,
        bottlenecks,
        reduced_costs,
        depth * edges,
        edges,
        pseudo_elimination,
        np.full(size, KEPT),
    )
    trials = (
        partial(apply_at_nodes, shared, new_workspace(), share, rules.flag) for share in shares
    )
    ticks += _TICKS_A_VERTEX * sum(cores.run(ticks, *trials))
    if edges:
        ruled_out, costs = reduced_costs.slack >= reduced_costs.gap, graph.arcs["cost"]
        if graph.symmetric:
            ruled_out &= ruled_out[graph.arcs["twin"]]
        rules.counts[EXTENSION] += np.count_nonzero(costs[ruled_out] < INFINITE)
        costs[ruled_out] = INFINITE
    if graph.symmetric:
        reducer.graph, links = _pseudo_eliminated(graph, shared.pairs, reducer.history.next_id)
        reducer.history = reducer.history.extended(links)
        rules.counts[NTDK] += size - len(reducer.graph.nodes)
    return ticks


def _enabled_for(graph: Graph, rules: Rules) -> int:
    """A tree may use two edges that replace one node, which only an undirected graph can mend."""
    return rules.enabled & (graph.began_symmetric << EXTENSION | graph.symmetric << NTDK)


def reduced_costs_of(graph: Graph, dual: Dual, cutoff: int, flag: StopFlag) -> ReducedCosts:
    """For the trees below `cutoff` of a graph with a root."""
    gap = max(cutoff - dual.bound, 1)
    slack = dual.slack.clip(0, gap if gap < _WIDEST_GAP else 0)
    gap = min(gap, _WIDEST_GAP)
    slack[graph.arcs["cost"] == INFINITE] = gap
    from_root = distances_to(graph, slack[graph.arcs["twin"]], graph.root)[0].clip(max=gap)
    ends = graph.terminals
    ends[graph.root] = False
    return ReducedCosts(gap, slack, from_root, nearest_ends(graph, slack, ends, 2, flag, gap))


def _edge_lengths(graph: Graph) -> Integers:
    """By slot, the lesser of the two arcs' costs before any prize was shifted."""
    costs = graph.arcs["cost"]
    lengths = np.where(costs < INFINITE, costs - graph.nodes["entry"][graph.heads], INFINITE)
    return np.minimum(lengths, lengths[graph.arcs["twin"]])


def _perturbed_lengths(graph: Graph) -> Integers:
    """The lengths, raised by so little that a best tree for these is a best tree for those. Every
    test holds for that one tree, so on a grid they also apply where two paths are equally long.
    """
    nodes, lengths = graph.nodes, _edge_lengths(graph)
    worth = (nodes["prize"] - nodes["entry"])[nodes["status"] == FREE]
    most = int(np.gcd.reduce(np.concatenate([lengths, worth]))) // len(nodes)
    noise = np.random.default_rng(len(lengths)).integers(min(most, 1), most + 1, len(lengths))
    return lengths + np.minimum(noise, noise[graph.arcs["twin"]])


def _pseudo_eliminated(graph: Graph, pairs: Integers, next_id: int) -> tuple[Graph, Records]:
    """Replace each node that has `pairs` by an edge for each, unless a neighbour is replaced."""
    nodes, arcs, heads = graph.nodes, graph.arcs, graph.heads
    present, going = arcs["cost"] < INFINITE, pairs != KEPT
    going[heads[present & going[arcs["tail"]] & (arcs["tail"] < heads)]] = False
    centres = np.flatnonzero(going)
    owners, bits = np.nonzero(pairs[centres, None] >> np.arange(63) & 1)
    slots = nodes["first"][centres[owners], None] + np.column_stack(np.divmod(bits, PAIR_SLOTS))
    slots = slots[present[slots].all(axis=1) & (np.diff(arcs["tail"][slots])[:, 0] != 0)]
    inward, outward = slots.ravel(), arcs["twin"][slots[:, ::-1].ravel()]
    new, links = arcs[inward], np.empty(len(inward), LINK)
    new["cost"] += arcs["cost"][outward]
    new["tree_bits"] &= arcs["tree_bits"][outward]
    new["twin"] = len(arcs) + (np.arange(len(new)) ^ 1)
    new["origin"] = next_id + np.arange(len(new))
    links["kept"], links["absorbed"] = -1, nodes["origin"][heads[inward]]
    links["forward"], links["backward"] = arcs["origin"][inward], arcs["origin"][outward]
    nodes["status"][going] = GONE
    joined = np.concatenate([arcs.view(np.uint8), new.view(np.uint8)]).view(ARC)
    return packed(graph._replace(arcs=joined)), links
