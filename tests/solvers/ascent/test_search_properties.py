"""The plain search, each branching rule and each heuristic, against brute force."""

import math
from contextlib import suppress
from dataclasses import fields

import numpy as np
import pytest

from pcst.model.errors import InfeasibleError
from pcst.solvers.ascent.heuristics.improvement import HeuristicInput, Heuristics
from pcst.solvers.ascent.problem.graph import FIXED, FREE, INFINITE, packed, rooted_at
from pcst.solvers.ascent.problem.transform import transform
from pcst.solvers.ascent.reductions.catalogue import REDUCTIONS
from pcst.solvers.ascent.search.branch_and_bound import branch_and_bound
from pcst.solvers.ascent.search.branching import BRANCHING_RULES
from pcst.solvers.ascent.search.settings import Settings
from pcst.solvers.portfolio.options import BRANCH_AND_BOUND
from sample_data.make_cubes import hypercube
from tests.solvers.ascent.oracle import KINDS, assert_tree_of, least_value, only, seeded


@pytest.fixture(scope="module")
def graphs():
    """Feasible graphs of every kind, and their least values."""
    made = []
    for kind in KINDS:
        for seed in range(12):
            with suppress(InfeasibleError):
                made.append(transform(seeded(kind, seed)).graph)
    return [(graph, value) for graph in made if (value := least_value(graph)) < math.inf]


def test_the_option_offers_every_branching_rule():
    option = next(each for each in BRANCH_AND_BOUND if each.name == "branching")
    assert set(option.choices) == set(BRANCHING_RULES)


@pytest.mark.parametrize("name", BRANCHING_RULES)
def test_a_branching_rule_takes_free_nodes_and_leads_to_the_optimum(name, graphs):
    statuses = []

    def rule(graph, prunings):
        node = BRANCHING_RULES[name](graph, prunings)
        if node >= 0:
            statuses.append(graph.nodes["status"][node])
        return node

    cube = transform(hypercube(5)).graph
    for graph, value in [
        *graphs,
        (cube, branch_and_bound(cube, Settings(only(*REDUCTIONS))).best.value),
    ]:
        rules = only(*REDUCTIONS) if graph is cube else only()
        result = branch_and_bound(graph, Settings(rules, branching_rule=rule))
        assert result.is_proven
        assert_tree_of(graph, result.best, value)
    assert len(statuses) >= 10 and set(statuses) == {FREE}


def test_each_heuristic_returns_a_tree_with_its_true_value(graphs):
    switches = [True] * (len(fields(Heuristics)) - 1)  # all on, whatever their defaults
    rules, heuristics = only(*REDUCTIONS), list(Heuristics(2, *switches)._in_order())
    successes = np.zeros(len(heuristics))

    def search(graph, value):
        return branch_and_bound(graph, Settings(rules).truncated(graph), value).best

    for graph, _ in graphs:
        if graph.root < 0:
            graph = rooted_at(graph.copy(), int(np.argmax(graph.nodes["may_start"])))
        graph = packed(graph)
        least, fixed = least_value(graph), np.flatnonzero(graph.nodes["status"] == FIXED)
        for place, heuristic in enumerate(heuristics):
            if tree := heuristic(HeuristicInput(graph, INFINITE, rules.flag, search)):
                assert_tree_of(graph, tree, tree.value)
                assert tree.start == graph.root and set(fixed) <= set(tree.nodes(graph))
                assert tree.value >= least
                successes[place] += 1
    assert successes.min() >= 10


def test_a_truncated_search_claims_no_proof():
    graph = transform(hypercube(6)).graph
    result = branch_and_bound(graph, Settings(only(*REDUCTIONS), subproblem_limit=3))
    assert (result.subproblems, result.is_proven) == (3, False)
    assert_tree_of(graph, result.best, result.best.value)
