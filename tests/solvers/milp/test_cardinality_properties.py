"""Trees with a least or most number of nodes, against brute force."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pcst
from pcst.model.spanning import first_forest
from pcst.paths import SAMPLE_FOLDER
from pcst.solvers.milp.options import FORMULATIONS
from pcst.solvers.milp.subtrees import NodeLimits, best_subtree
from tests.support import assert_forest, forest_cost, instances

KINDS = ["pcst", "mwcs", "mwcs with costs", "steiner", "terminals and prizes"]


@st.composite
def limited(draw):
    instance = draw(instances(draw(st.sampled_from(KINDS))))
    least = draw(st.integers(1, instance.node_count))
    return instance, NodeLimits(least, draw(st.none() | st.integers(least, instance.node_count)))


def brute_force(instance, limits):
    required, best, sign = set(instance.required.tolist()), math.inf, 1 - 2 * instance.maximise
    for size in range(limits.least, (limits.most or instance.node_count) + 1):
        for nodes in itertools.combinations(range(instance.node_count), size):
            if required <= set(nodes):
                parts = instance.objective_parts(np.array(nodes), np.empty(0, int))
                best = min(best, forest_cost(instance, nodes) + sign * sum(parts.values()))
    return None if best == math.inf else sign * best


@settings(max_examples=200)
@given(limited(), st.sampled_from(list(FORMULATIONS)), st.booleans())
def test_the_tree_is_the_best_of_its_size(case, formulation, tighten):
    instance, limits = case
    options = {"min_nodes": limits.least, "max_nodes": limits.most or 0, "tighten": tighten}
    if (optimum := brute_force(instance, limits)) is None:
        with pytest.raises(pcst.InfeasibleError):
            pcst.solve(instance, "milp", formulation=formulation, **options)
        return
    solution = pcst.solve(instance, "milp", formulation=formulation, trace=True, **options)
    assert_forest(solution)
    assert limits.least <= len(solution.nodes) <= (limits.most or math.inf)
    assert (solution.status, solution.objective) == ("optimal", pytest.approx(optimum, abs=1e-7))


@given(limited())
def test_on_a_forest_the_knapsack_is_exact(case):
    graph, limits = case
    edges = np.flatnonzero(first_forest(graph.node_count, graph.edges))
    own = (graph.prizes, graph.root, graph.terminals)
    forest = pcst.Instance(graph.edges[edges], graph.costs[edges], *own, maximise=graph.maximise)
    tree, optimum = best_subtree(graph, edges, limits), brute_force(forest, limits)
    assert (tree is None) == (optimum is None)
    if tree:
        assert sum(graph.objective_parts(*tree).values()) == pytest.approx(optimum, abs=1e-9)


def test_the_search_finds_a_tree_where_the_first_one_does_not_fit():
    square = pcst.Instance([(0, 1), (1, 2), (2, 3), (3, 0)], [1, 1, 1, 9], [0] * 4, None, [0, 3])
    solution = pcst.solve(square, "milp", max_nodes=3, trace=True)
    assert (solution.edges, solution.status) == ([(3, 0)], "optimal")
    with pytest.raises(pcst.InputError, match="do not go with"):
        pcst.solve(square, "milp", max_nodes=3, tree_cost=1)


def test_a_start_from_the_path_heuristic():
    scores = pcst.read(SAMPLE_FOLDER / "graphs" / "scores.stp")
    solution = pcst.solve(scores, "milp", start="path-graph")
    assert solution.stats["start_objective"] == pcst.solve(scores, "path-graph").objective
    assert solution.objective == pytest.approx(pcst.solve(scores, "milp").objective)
