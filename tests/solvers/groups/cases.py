"""Small group queries, their optima by brute force, and the check of an answer."""

import itertools
import math
from types import SimpleNamespace

import numpy as np
from hypothesis import strategies as st

from pcst.model.groups import GroupGraph
from pcst.solvers.registry import serving
from tests.support import AMOUNTS, assert_forest, forest_cost

ALL = [entry.name for entry in serving("group") if entry.name != "auto"]
EXACT = ["dpbf", "basic", "basic-plus", "group-exact"]


def query_of(edges, node_weights, groups, lambda_):
    """`edges` are (end, end, weight); the groups are named g1, g2 and so on."""
    graph = GroupGraph(
        [edge[:2] for edge in edges],
        [edge[2] for edge in edges],
        node_weights,
        {f"g{number}": members for number, members in enumerate(groups, 1)},
    )
    return graph.query(graph.groups, lambda_)


def optimum(query):
    """By trying every node set; None if the groups cannot meet."""
    groups, best = [set(members.tolist()) for members in query.members], math.inf
    priced = SimpleNamespace(costs=query.costs, edges=query.edges)
    for size in range(1, query.node_count + 1):
        for nodes in itertools.combinations(range(query.node_count), size):
            if not any(group.isdisjoint(nodes) for group in groups):
                best = min(best, query.node_costs[list(nodes)].sum() + forest_cost(priced, nodes))
    return None if best == math.inf else best


def assert_group_tree(solution):
    assert_forest(solution)
    assert all(solution.instance.cover(solution.node_indices).values())


@st.composite
def queries(draw, max_nodes=8):
    """Often disconnected, with loops, parallel edges, zeros and overlapping groups."""
    size = draw(st.integers(1, max_nodes))
    node = st.integers(0, size - 1)
    edges = draw(st.lists(st.tuples(node, node, AMOUNTS), min_size=size - 1, max_size=3 * size))
    weights = draw(st.lists(AMOUNTS, min_size=size, max_size=size))
    groups = draw(st.lists(st.lists(node, min_size=1, max_size=3), min_size=1, max_size=6))
    return query_of(edges, weights, groups, draw(st.sampled_from([0, 0.1, 0.33, 0.5, 0.9, 1])))


def random_query(seed, nodes=40, groups=6, most_members=4, ties=False):
    """A connected query that is too large for brute force. Without `ties`, all paths differ."""
    random = np.random.default_rng(seed)
    pairs = {(int(random.integers(node)), node) for node in range(1, nodes)}
    pairs |= {tuple(sorted(random.choice(nodes, 2, False).tolist())) for _ in range(nodes)}
    amounts = (lambda n: random.integers(0, 4, n)) if ties else random.random
    edges = [
        (*pair, weight) for pair, weight in zip(sorted(pairs), amounts(len(pairs)), strict=True)
    ]
    members = [random.choice(nodes, random.integers(1, most_members + 1)) for _ in range(groups)]
    return query_of(edges, amounts(nodes), members, random.choice([0.2, 0.5, 0.9]))
