"""Brute force, tree checks and instance strategies that solver tests share."""

import importlib.util
import itertools
import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import strategies as st

from benchmarks import reference
from pcst.model.instance import Instance

needs_reference = pytest.mark.skipif(not reference.DATA.is_dir(), reason=reference.MISSING)


def check_against_file(path, solution, optimum):
    """Have the independent checker that comes with the reference data judge a solution."""
    spec = importlib.util.spec_from_file_location(
        "check_solution", reference.FOLDER / "tools" / "check_solution.py"
    )
    checker = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(checker)
    checker.check_answer(checker.parse_stp(path.read_bytes()), solution.to_dict(), optimum)


def forest_cost(instance, nodes, trees=1):
    """The cheapest way to span `nodes` with at most `trees` trees; infinite if there is none."""
    leader = {node: node for node in nodes}

    def find(node):
        while leader[node] != node:
            node = leader[node]
        return node

    total, pieces = 0.0, len(nodes)
    for edge in np.argsort(instance.costs, kind="stable"):
        u, v = instance.edges[edge].tolist()
        if pieces > trees and u in leader and v in leader and find(u) != find(v):
            leader[find(u)] = find(v)
            total, pieces = total + instance.costs[edge], pieces - 1
    return total if pieces <= trees else math.inf


def brute_force(instance, trees=1):
    """The optimum of an undirected instance, by trying every node set; None if infeasible."""
    required, best = set(instance.required.tolist()), math.inf
    sign = -1 if instance.maximise else 1
    for size in range(1, instance.node_count + 1):
        for nodes in itertools.combinations(range(instance.node_count), size):
            if required <= set(nodes):
                parts = instance.objective_parts(np.array(nodes), np.empty(0, int))
                best = min(best, forest_cost(instance, nodes, trees) + sign * sum(parts.values()))
    return None if best == math.inf else sign * best


def assert_forest(solution, trees=1):
    """The solution is a forest of at most `trees` trees that holds all required nodes."""
    instance = solution.instance
    nodes = solution.node_indices.tolist()
    graph = nx.MultiGraph(instance.edges[solution.edge_indices].tolist())
    assert set(graph) <= set(nodes)
    assert len(set(nodes)) == len(nodes) > 0
    graph.add_nodes_from(nodes)
    assert nx.is_forest(graph)
    assert nx.number_connected_components(graph) <= trees
    assert set(getattr(instance, "required", ())) <= set(nodes)


# Small whole numbers give ties and zeros; the sevenths give rounding.
AMOUNTS = st.one_of(st.integers(0, 6).map(float), st.integers(0, 9999).map(lambda x: x / 7 / 143))


@st.composite
def instances(draw, problem="pcst", max_nodes=8, rooted=None):
    """Small undirected instances, often disconnected, with loops and parallel edges."""
    size = draw(st.integers(1, max_nodes))
    node = st.integers(0, size - 1)
    count = draw(st.integers(0, 3 * size))
    edges = draw(st.lists(st.tuples(node, node), min_size=count, max_size=count))
    costs = np.array(draw(st.lists(AMOUNTS, min_size=count, max_size=count)))
    values = np.array(draw(st.lists(AMOUNTS, min_size=size, max_size=size)))
    if problem == "mwcs":
        return Instance(edges, np.zeros(count), values - 3, maximise=True)
    if problem == "mwcs with costs":
        return Instance(edges, costs / 2, 2 * values - 3, maximise=True)
    if problem == "pcst":
        rooted = draw(st.booleans()) if rooted is None else rooted
        return Instance(edges, costs, values, root=draw(node) if rooted else None)
    terminals = draw(st.lists(node, min_size=1, max_size=size))
    if problem == "terminals and prizes":
        return Instance(edges, costs, values, draw(st.none() | node), terminals[:3])
    node_costs = values if problem == "node-weighted" else None
    return Instance(edges, costs, np.zeros(size), terminals=terminals, node_costs=node_costs)
