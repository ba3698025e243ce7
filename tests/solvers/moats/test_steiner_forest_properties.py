"""Steiner forests against brute force, and the factor 2 against the moats' own bound."""

import itertools

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pcst
from pcst.model.errors import InfeasibleError

MOATS = ("gw", "gw-textbook")


@st.composite
def forests(draw):
    """Small graphs with loops, parallel edges, ties and pairs that no path joins."""
    size = draw(st.integers(2, 8))
    node = st.integers(0, size - 1)
    edges = draw(st.lists(st.tuples(node, node), min_size=size - 1, max_size=11))
    if draw(st.integers(0, 5)):
        edges[: size - 1] = [(draw(st.integers(0, v - 1)), v) for v in range(1, size)]
    pair = st.lists(node, min_size=2, max_size=min(size, 3), unique=True)
    pairs = draw(st.lists(pair, min_size=1, max_size=4))
    return pcst.Instance(
        edges, [draw(st.integers(0, 9)) for _ in edges], np.zeros(size), pairs=pairs
    )


def connects(instance, edges):
    piece = list(range(instance.node_count))
    for u, v in instance.edges[list(edges)].tolist():
        piece = [piece[u] if each == piece[v] else each for each in piece]
    return all(len({piece[node] for node in pair}) == 1 for pair in instance.pairs)


def optimum(instance):
    subsets = itertools.chain.from_iterable(
        itertools.combinations(range(instance.edge_count), size)
        for size in range(instance.node_count)
    )
    by_cost = sorted((instance.costs[list(edges)].sum(), edges) for edges in subsets)
    return next((cost for cost, edges in by_cost if connects(instance, edges)), None)


def random_forest(seed, size=100, pairs=10):
    random = np.random.default_rng(seed)
    graph = nx.connected_watts_strogatz_graph(size, 4, 0.1, seed=seed)
    nodes = random.choice(size, (pairs, 2), replace=False)
    costs = random.uniform(1, 9, len(graph.edges))
    return pcst.Instance(list(graph.edges), costs, np.zeros(size), pairs=nodes)


@settings(max_examples=150)
@given(forests())
def test_the_bound_the_factor_two_and_the_exact_search(instance):
    best = optimum(instance)
    for algorithm in (*MOATS, "auto"):
        if best is None:
            with pytest.raises(InfeasibleError, match="no path joins"):
                pcst.solve(instance, algorithm)
            continue
        solution = pcst.solve(instance, algorithm)
        assert connects(instance, solution.edge_indices)
        assert solution.bound - 1e-9 <= best <= solution.objective <= 2 * solution.bound + 1e-9
        assert solution.status == "optimal" or algorithm != "auto"
        assert solution.objective == best or solution.status != "optimal"


@given(forests(), st.sampled_from(MOATS))
def test_a_moat_grows_just_while_it_separates_a_pair_and_deletion_goes_in_reverse(
    instance, algorithm
):
    if not connects(instance, range(instance.edge_count)):
        return
    solution = pcst.solve(instance, algorithm, trace=True)
    trace, members = solution.trace, [{node} for node in range(instance.node_count)]
    for made in range(instance.node_count, len(trace.parent)):
        members.append(set().union(*(members[part] for part in np.where(trace.parent == made)[0])))
    widths = trace.stopped - trace.born
    for nodes, width, died in zip(members, widths, trace.died, strict=True):
        separates = any(0 < len(nodes & set(pair)) < len(pair) for pair in instance.pairs)
        assert died != separates and (separates or width == 0)
    for edge, (u, v) in enumerate(instance.edges.tolist()):
        paid = widths[[(u in nodes) != (v in nodes) for nodes in members]].sum()
        assert paid <= instance.costs[edge] + 1e-9
        assert edge not in trace.merge_edges or paid == pytest.approx(instance.costs[edge])
    assert widths.sum() == pytest.approx(solution.bound)
    kept, deleted = set(trace.merge_edges.tolist()), []
    for edge in trace.merge_edges.tolist()[::-1]:
        if connects(instance, kept - {edge}):
            kept.remove(edge)
            deleted.append(edge)
    assert (kept, deleted) == (set(solution.edge_indices.tolist()), trace.branch_edges.tolist())


@pytest.mark.parametrize("seed", range(12))
def test_without_ties_both_growths_give_one_forest(seed):
    instance = random_forest(seed, 300, 3 + 8 * seed)
    fast, plain = (pcst.solve(instance, algorithm) for algorithm in MOATS)
    assert fast.edges == plain.edges and fast.bound == pytest.approx(plain.bound)


@pytest.mark.parametrize("seed", range(10))
def test_the_factor_two_holds_among_many_ties_and_large_degrees(seed):
    random = np.random.default_rng(seed)
    edges = list(itertools.combinations(range(80), 2))
    pairs = random.choice(80, (25, 2), replace=False)
    instance = pcst.Instance(edges, random.integers(1, 30, len(edges)), np.zeros(80), pairs=pairs)
    solution = pcst.solve(instance, trace=True)
    trace = solution.trace
    inside = np.eye(len(trace.parent), 80, dtype=bool)
    for cluster, parent in enumerate(trace.parent):
        inside[parent] |= inside[cluster] & (parent >= 0)
    crossing = inside[:, instance.edges[:, 0]] != inside[:, instance.edges[:, 1]]
    assert ((trace.stopped - trace.born) @ crossing <= instance.costs + 1e-9).all()
    assert solution.objective <= 2 * solution.bound


def test_auto_proves_a_hundred_nodes_and_ten_pairs():
    instance = random_forest(0)
    solution = pcst.solve(instance, "auto", time_limit=120)
    assert solution.status == "optimal" and solution.objective < pcst.solve(instance).objective


def test_auto_says_when_it_has_no_proof():
    hurried = pcst.solve(random_forest(0), "auto", time_limit=0)
    assert hurried.status == "time_limit" and hurried.bound < hurried.objective
    many = pcst.solve(random_forest(0, pairs=20), "auto")
    assert many.status == "feasible" and "up to 14 pairs" in many.stats["not_run"]
