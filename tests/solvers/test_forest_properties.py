import itertools
import math
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pcst
from pcst.solvers.transformations.forest import with_tree_cost
from tests.support import AMOUNTS, brute_force, instances


def best_forest(instance, tree_cost, sources):
    """Over every set of edges and every set of lone nodes, with no dummy node."""
    sign, best = -1 if instance.maximise else 1, math.inf
    for chosen in subsets(range(instance.edge_count)):
        graph = nx.MultiGraph(instance.edges[chosen].tolist())
        for lone in subsets(set(range(instance.node_count)) - set(graph)):
            forest = graph.copy()
            forest.add_nodes_from(lone)
            trees = list(nx.connected_components(forest))
            if (
                len(forest) - len(chosen) == len(trees)
                and all(tree & sources for tree in trees)
                and set(instance.required.tolist()) <= set(forest)
            ):
                parts = instance.objective_parts(np.array(list(forest), int), np.array(chosen, int))
                best = min(best, sign * sum(parts.values()) + tree_cost * len(trees))
    return None if best == math.inf else sign * best


def subsets(items):
    sizes = range(len(items) + 1)
    return [list(each) for size in sizes for each in itertools.combinations(items, size)]


@given(
    st.sampled_from(["pcst", "mwcs", "steiner", "node-weighted"]).flatmap(
        lambda problem: instances(problem, max_nodes=4)
    ),
    AMOUNTS,
    st.none() | st.sets(st.integers(0, 3)),
    st.booleans(),
)
def test_the_rooted_optimum_is_the_best_forest(instance, tree_cost, sources, rooted):
    instance = replace(
        instance, edges=instance.edges[:5], costs=instance.costs[:5], root=0 if rooted else None
    )
    nodes = set(range(instance.node_count))
    forest = with_tree_cost(instance, tree_cost, (sources and sorted(sources & nodes)) or None)
    allowed = ((sources and sources & nodes) or nodes) | ({0} if rooted else set())
    optimum, expected = brute_force(forest.rooted), best_forest(instance, tree_cost, allowed)
    assert (None if optimum is None else forest.value(optimum)) == pytest.approx(expected)


@pytest.mark.parametrize(("tree_cost", "nodes"), [(2, [0, 2]), (6, [])])
def test_the_answer_comes_back_without_the_dummy(tree_cost, nodes):
    path = pcst.Instance([(0, 1), (1, 2)], [9, 9], [5, 0, 5], labels=["a", "(start)", "c"])
    forest = with_tree_cost(path, tree_cost)
    solution = pcst.solve(forest.rooted, "gw")
    found, edges = forest.restore(solution.node_indices, solution.edge_indices)
    assert (found.tolist(), edges.tolist()) == (nodes, [])
    assert len(set(forest.rooted.labels)) == 4
