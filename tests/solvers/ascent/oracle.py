"""Brute force for directed instances and for the solvers' own graphs, and instances to try."""

import math

import numpy as np
from hypothesis import strategies as st

from pcst.model.instance import Instance
from pcst.model.runs.monitor import Monitor
from pcst.solvers.ascent.problem.graph import FIXED, GONE, INFINITE
from pcst.solvers.ascent.problem.tree import Tree
from pcst.solvers.ascent.reductions.catalogue import REDUCTIONS, bits_of
from pcst.solvers.ascent.reductions.rules import Rules
from pcst.solvers.ascent.search.branch_and_bound import branch_and_bound
from pcst.solvers.ascent.search.settings import Settings
from tests.support import AMOUNTS, assert_forest


def _least_tree(entries, arcs, worth, required):
    """The least entry + costs - worth of any tree, by growing every node set a leaf at a time."""
    costs = {frozenset([node]): entry for node, entry in entries.items()}
    best = math.inf
    while costs:
        larger = {}
        for nodes, cost in costs.items():
            if required <= nodes:
                best = min(best, cost - sum(worth[node] for node in nodes))
            for tail, head, length in arcs:
                if tail in nodes and head not in nodes:
                    grown = nodes | {head}
                    larger[grown] = min(larger.get(grown, math.inf), cost + length)
        costs = larger
    return best


def optimum(instance):
    """Of any instance; None if it is infeasible."""
    size = instance.node_count
    ends, costs = instance.edges.tolist(), instance.costs.tolist()
    arcs = [(u, v, cost) for (u, v), cost in zip(ends, costs, strict=True)]
    if not instance.directed:
        arcs += [(v, u, cost) for u, v, cost in arcs]
    worth = instance.prizes - (0 if instance.node_costs is None else instance.node_costs)
    starts = range(size) if instance.root is None else [instance.root]
    least = _least_tree(dict.fromkeys(starts, 0), arcs, worth, set(instance.required.tolist()))
    if least == math.inf:
        return None
    return -least if instance.maximise else least + instance.prizes.sum()


def least_value(graph):
    """Of a graph of whole numbers, exactly; infinite if it has no tree."""
    nodes = graph.nodes
    starts = np.flatnonzero(nodes["may_start"] & (nodes["status"] != GONE)).tolist()
    entries = {
        node: int(nodes["entry"][node]) for node in (starts if graph.root < 0 else [graph.root])
    }
    columns = (graph.arcs["tail"].tolist(), graph.heads.tolist(), graph.arcs["cost"].tolist())
    arcs = [arc for arc in zip(*columns, strict=True) if arc[2] < INFINITE]
    fixed = set(np.flatnonzero(nodes["status"] == FIXED).tolist())
    return _least_tree(entries, arcs, nodes["prize"].tolist(), fixed)


def assert_tree(solution):
    """One tree with all required nodes, whose arcs, if it has arcs, lead away from its root."""
    assert_forest(solution)
    instance = solution.instance
    if instance.directed:
        heads = instance.edges[solution.edge_indices, 1].tolist()
        assert len(set(heads)) == len(heads)
        assert instance.root not in heads


def only(*names):
    return Rules(Monitor().flag, bits_of(names))


def strikes(rules, name):
    return rules.counts[REDUCTIONS[name].number]


def assert_maps_back(reducer, graph, value):
    assert least_value(reducer.graph) == value
    search = branch_and_bound(reducer.graph, Settings(only()))
    assert_tree_of(graph, reducer.lift(search.best), value)


def assert_tree_of(graph, lifted, value):
    assert Tree.evaluated(graph, lifted.start, lifted.arcs).value == lifted.value == value
    nodes = lifted.nodes(graph)
    assert len(set(nodes)) == len(nodes)
    reached = {lifted.start}
    for _ in lifted.arcs:
        reached |= {graph.heads[arc] for arc in lifted.arcs if graph.arcs["tail"][arc] in reached}
    assert reached == set(nodes)


KINDS = ("pcst", "rooted", "mwcs", "steiner", "node-weighted", "arborescence", "directed", "signed")


def seeded(kind, seed, size=8):
    """A small instance that is seldom trivial, with ties for even seeds."""
    rng = np.random.default_rng(seed)
    directed = kind in ("arborescence", "directed") or (kind == "signed" and seed % 3 == 0)
    count = int(rng.integers(size, 3 * size)) * (1 + directed)
    edges = rng.integers(size, size=(count, 2))
    top = 30 if seed % 2 else 4
    costs = rng.integers(1, top, count).astype(float)
    prizes = rng.integers(0, 2 * top, size) * (rng.random(size) < 0.6)
    terminals = rng.permutation(size)[: int(rng.integers(2, size // 2 + 1))]
    root, nothing = int(rng.integers(size)), np.zeros(size)
    match kind:
        case "pcst" | "rooted":
            return Instance(edges, costs, prizes, root if kind == "rooted" else None)
        case "mwcs":
            return Instance(edges, 0 * costs, rng.integers(-top, top, size), maximise=True)
        case "steiner" | "node-weighted":
            node_costs = prizes if kind == "node-weighted" else None
            return Instance(edges, costs, nothing, None, terminals, node_costs)
        case "arborescence":
            return Instance(edges, costs, nothing, root, terminals, directed=True)
    shift = top // 3 if kind == "signed" else 0
    rooted, needed = seed % 5 < 2, terminals[: seed % 7 // 3]
    return Instance(
        edges,
        costs - 2 * shift,
        prizes - shift,
        root if rooted else None,
        needed,
        directed=directed,
    )


@st.composite
def any_instances(draw, max_nodes=7):
    """Every feature at once: arcs, root, terminals, node costs, either sign, loops and repeats."""
    size = draw(st.integers(1, max_nodes))
    node = st.integers(0, size - 1)
    edges = draw(st.lists(st.tuples(node, node), max_size=4 * size))
    shift = draw(st.sampled_from([0, 0, 2]))

    def numbers(count):
        return np.array(draw(st.lists(AMOUNTS, min_size=count, max_size=count))) - shift

    return Instance(
        edges,
        numbers(len(edges)),
        numbers(size),
        root=draw(st.none() | node),
        terminals=draw(st.lists(node, max_size=3)),
        node_costs=numbers(size) if draw(st.booleans()) else None,
        directed=draw(st.booleans()),
    )
