"""The real Toronto graph and its reference queries."""

import pytest

import pcst
from benchmarks.groups import TORONTO, toronto_queries
from tests.solvers.groups.cases import EXACT, assert_group_tree
from tests.support import needs_reference

pytestmark = needs_reference


@pytest.fixture(scope="module")
def toronto():
    return pcst.read_groups(TORONTO)


def test_it_is_read_whole(toronto):
    assert (toronto.node_count, toronto.edge_count, len(toronto.groups)) == (46_073, 68_353, 35)
    assert toronto.notes == ()
    assert toronto.edge_names[0] == "Waterfront Trl"


def reference_runs():
    """On heavy trees of many groups, dpbf and basic take seconds each. `benchmarks.groups` holds
    them to those optima."""
    for number, known in enumerate(toronto_queries()):
        heavy = len(known["groups"]) > 5 and known["optimum"] > 0.5
        for name in ("basic-plus", "group-exact") if heavy else EXACT:
            yield pytest.param(known, name, id=f"{number}-{name}")


@pytest.mark.parametrize(("known", "name"), list(reference_runs()))
def test_the_optima(toronto, known, name):
    solution = pcst.solve(toronto.query(known["groups"], known["lambda"]), name)
    assert_group_tree(solution)
    assert solution.status == "optimal"
    assert solution.objective == pytest.approx(known["optimum"], abs=1e-9)


def test_improvapp_mostly_finds_the_authors_own_trees(toronto):
    same = 0
    for known in toronto_queries():
        solution = pcst.solve(toronto.query(known["groups"], known["lambda"]))
        assert solution.bound - 1e-9 <= known["optimum"] <= solution.objective + 1e-9
        same += solution.objective == pytest.approx(known["authors_cpp"]["improvapp"]["objective"])
    assert same >= 16


@pytest.mark.parametrize("name", ["dpbf", "basic", "group-exact"])
def test_a_time_limit_gives_a_tree_and_a_true_bound(toronto, name):
    known = toronto_queries()[12]
    solution = pcst.solve(toronto.query(known["groups"]), name, time_limit=0.01)
    assert_group_tree(solution)
    assert solution.status == "time_limit"
    assert (solution.bound or 0) <= known["optimum"]
