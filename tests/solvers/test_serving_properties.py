"""`auto`, and the instances with a variant, against brute force."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pcst
from pcst.solvers import running
from tests.support import assert_forest, brute_force, instances

TWISTED = st.sampled_from(["terminals and prizes", "mwcs with costs"]).flatmap(instances)
PLAIN = st.sampled_from(["pcst", "mwcs", "steiner", "node-weighted"]).flatmap(instances)
CLOSE = 1e-9


def solved(instance, name, **options):
    """The solution and the optimum, each signed so that less is better; None if infeasible."""
    optimum = brute_force(instance)
    if optimum is None:
        with pytest.raises(pcst.InfeasibleError):
            running.run(instance, name, **options)
        return None
    solution = running.run(instance, name, **options)
    assert_forest(solution)
    sign = -1 if instance.maximise else 1
    assert sign * solution.bound - CLOSE <= sign * optimum <= sign * solution.objective + CLOSE
    if solution.status == "optimal":
        assert solution.objective == pytest.approx(optimum, abs=CLOSE)
    return solution, optimum


@settings(max_examples=150)
@given(TWISTED, st.sampled_from(["gw", "gw-textbook"]), st.sampled_from(["none", "gw", "strong"]))
def test_moats_serve_variants_with_a_true_bound(instance, name, pruning):
    result = solved(instance, name, pruning=pruning)
    if result and pruning != "none" and not instance.maximise:
        assert result[0].objective <= 2 * result[1] + CLOSE


@settings(max_examples=100)
@given(TWISTED, st.sampled_from(["gw-polish", "dual-ascent", "branch-and-bound"]))
def test_the_others_serve_variants(instance, name):
    result = solved(instance, name)
    if result and name == "branch-and-bound":
        assert result[0].status == "optimal"


@settings(max_examples=40)
@given(instances("terminals and prizes"))
def test_milp_proves_terminals_beside_prizes(instance):
    result = solved(instance, "milp")
    assert result is None or result[0].status == "optimal"


@settings(max_examples=150)
@given(TWISTED | PLAIN)
def test_auto_proves_small_instances(instance):
    result = solved(instance, "auto")
    assert result is None or result[0].status == "optimal"


@settings(max_examples=50)
@given(TWISTED | PLAIN)
def test_auto_has_a_tree_and_a_true_bound_with_no_time(instance):
    solved(instance, "auto", time_limit=0)
