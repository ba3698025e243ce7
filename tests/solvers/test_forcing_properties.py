"""Forcing nodes in and out, against trying every node set."""

import itertools
import math
from functools import partial

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import pcst
from pcst.model.errors import InfeasibleError
from pcst.model.groups import GroupGraph
from pcst.solvers.running import run
from pcst.solvers.transformations.controls import with_controls
from pcst.solvers.transformations.forcing import Restriction
from tests.solvers.controls.enumeration import all_answers, questions
from tests.support import assert_forest, forest_cost, instances


def best_allowed(graph, forced, allowed):
    sign, best = -1 if graph.problem == "mwcs" else 1, math.inf
    for size in range(1, graph.node_count + 1):
        for nodes in itertools.combinations(range(graph.node_count), size):
            if allowed(set(nodes)) and all((n in nodes) == side for n, side in forced.items()):
                parts = graph.objective_parts(np.array(nodes), np.empty(0, int))
                best = min(best, forest_cost(graph, nodes) + sign * sum(parts.values()))
    return sign * best


def check(graph, data, allowed, heuristic, exact):
    forced = data.draw(st.dictionaries(st.integers(0, graph.node_count - 1), st.booleans()))
    best, sign = best_allowed(graph, forced, allowed), -1 if graph.problem == "mwcs" else 1
    for name in (heuristic, exact):

        def solve(name=name):
            return Restriction(graph, forced).solve(
                lambda restricted: pcst.solve(restricted, name, trace=True)
            )

        if math.isinf(best):
            with pytest.raises(InfeasibleError):
                solve()
            continue
        found = solve()
        assert_forest(found)
        assert all((node in found.node_indices) == side for node, side in forced.items())
        own = graph.objective_parts(found.node_indices, found.edge_indices)
        assert found.objective == pytest.approx(sum(own.values()))
        assert found.bound is None or sign * found.bound <= sign * best + 1e-9
        if name == exact or found.status == "optimal":
            assert (found.status, found.objective) == ("optimal", pytest.approx(best))


@pytest.mark.filterwarnings("ignore::pcst.model.errors.InputWarning")
@pytest.mark.parametrize("problem", ["pcst", "mwcs", "steiner"])
@settings(max_examples=120)
@given(data=st.data())
def test_trees(problem, data):
    graph = data.draw(instances(problem, max_nodes=6))
    check(graph, data, set(graph.required.tolist()).issubset, "gw", "branch-and-bound")


@settings(max_examples=300)
@given(questions(general=True), st.data())
def test_trees_under_controls(question, data):
    (instance, controls), sign = question, -1 if question[0].maximise else 1
    nodes = st.integers(0, instance.node_count - 1)
    forced = data.draw(st.dictionaries(nodes, st.booleans(), max_size=instance.node_count - 1))
    objectives = [sign * each.objective for each in all_answers(instance, forced, **controls)]
    assume(objectives)
    restriction = Restriction(with_controls(instance, **controls), forced)
    found = restriction.solve(partial(run, algorithm="branch-and-bound"))
    assert (found.status, sign * found.objective) == ("optimal", pytest.approx(min(objectives)))


def test_no_tree_is_paid_for_when_the_only_gain_is_forced_out():
    scored = pcst.Instance([(0, 1)], [0], [-3, 1], maximise=True)
    restriction = Restriction(with_controls(scored, tree_cost=0.0), {1: False})
    found = restriction.solve(partial(run, algorithm="gw"))
    assert (len(found.node_indices), found.objective, found.status) == (0, 0, "optimal")


@settings(max_examples=120)
@given(instances(max_nodes=6), st.data())
def test_groups(base, data):
    members = st.sets(st.integers(0, base.node_count - 1), min_size=1)
    groups = dict(zip("abc", data.draw(st.lists(members, min_size=1, max_size=3)), strict=False))
    query = GroupGraph(base.edges, base.costs, base.prizes, groups).query(groups)

    def allowed(nodes):
        return all(nodes & group for group in groups.values())

    check(query, data, allowed, "improvapp", "group-exact")
