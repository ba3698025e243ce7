"""The worked and the tight examples of Sun et al. and of their supplement."""

import numpy as np
import pytest

import pcst
from pcst.solvers.groups.heuristics.exensteiner import steiner_instance
from tests.solvers.groups.cases import EXACT, query_of

HEURISTICS = (
    "improvapp",
    "fastapp",
    "exensteiner",
    "exihlera",
    "partialopt",
    "ensteiner",
    "ihlera",
)

TINY = 1e-6


def figure_2(lambda_=0.5):
    """Node i is the paper's v_i. Its text states the paths but not the edge weights, so
    these are chosen to give those paths."""
    edges = [(1, 2, 1), (1, 3, 3), (2, 4, 1), (3, 4, 1), (4, 5, 2)]
    return query_of(edges, [0, 2, 1, 1, 1, 1], [[1, 2], [3], [5]], lambda_)


@pytest.mark.parametrize("name", [*HEURISTICS, *EXACT])
def test_figure_2_gives_the_highlighted_tree(name):
    options = {"h": 2} if name == "partialopt" else {}
    assert sorted(pcst.solve(figure_2(), name, **options).edges) == [(2, 4), (3, 4), (4, 5)]


def test_lancet_on_figure_2_hangs_each_dummy_on_one_edge():
    instance, huge = steiner_instance(figure_2())
    solution = pcst.solve(instance, "lancet")
    dummy_edges = [edge for edge in solution.edges if isinstance(edge[0], str)]
    assert dummy_edges == [("group g1", 2), ("group g2", 3), ("group g3", 5)]
    assert solution.objective == 3 * huge + 4


@pytest.mark.parametrize("count", [3, 5, 9])
def test_lancet_touches_its_guarantee_on_a_wheel(count):
    rim = [(node, (node + 1) % count) for node in range(count)]
    instance = pcst.Instance(
        rim + [(node, count) for node in range(count)],
        [1 - TINY] * count + [0] * count,
        np.zeros(count + 1),
        terminals=range(count),
        node_costs=[0] * count + [1],
    )
    assert pcst.solve(instance, "lancet").objective == pytest.approx((count - 1) * (1 - TINY))
    assert pcst.solve(instance, "gka").objective == 1


@pytest.mark.parametrize("count", [3, 6])
@pytest.mark.parametrize("name", ["exihlera", "fastapp", "improvapp"])
def test_the_approximations_touch_their_guarantee_on_a_star(name, count):
    edges = [(count, 0, 1 + TINY), *((count, node, 1) for node in range(1, count))]
    groups = [*([0, node] for node in range(1, count)), [count]]
    query = query_of(edges, np.zeros(count + 1), groups, 1)
    assert pcst.solve(query, name).objective == count - 1
    assert pcst.solve(query, "group-exact").objective == 1 + TINY


@pytest.mark.parametrize("h", [2, 3, 5, 6])
def test_partialopt_touches_its_guarantee(h):
    count = 6
    edges = [
        (0, 1, TINY),
        (1, count + 1, 2 * TINY),
        *((0, node, 0) for node in range(2, count + 1)),
    ]
    groups = [[0, 1], *([node, count + 1] for node in range(2, count + 1))]
    query = query_of(edges, [0] * h + [1] * (count + 2 - h), groups, 0.5)
    ratio = pcst.solve(query, "partialopt", h=h).objective / pcst.solve(query, "dpbf").objective
    assert ratio == pytest.approx(count - h + 1, rel=1e-4)


@pytest.mark.parametrize(
    ("weight", "spanned", "refined"),
    [(6, [(1, 2), (2, 3)], [(1, 2), (2, 3)]), (9, [(1, 2), (1, 3)], [(1, 3)])],
)
def test_the_triangle_needs_the_spanning_tree_and_the_refinement(weight, spanned, refined):
    edges = [(1, 2, 2), (1, 3, 8), (2, 3, weight)]
    query = query_of(edges, [0, 2, 6, 6], [[1], [3], [2, 3]], 0.5)
    assert pcst.solve(query, "improvapp", refine=False).edges == spanned
    assert pcst.solve(query, "improvapp").edges == refined


@pytest.mark.parametrize("name", EXACT)
def test_the_counterexamples_to_pruneddp_are_solved(name):
    edges = [(0, tip, TINY) for tip in (1, 2, 3)]
    star = query_of(edges, [1, TINY, TINY, TINY], [[1], [2], [3]], 0.5)
    assert pcst.solve(star, name).objective == pytest.approx((1 + 6 * TINY) / 2, rel=1e-12)
    shared = query_of([(0, 1, TINY)], [0, 1], [[0], [1], [1], [1]], 0.5)
    assert pcst.solve(shared, name).objective == pytest.approx((1 + TINY) / 2, rel=1e-12)


def test_a_huge_m_does_not_round_small_weights_away():
    query = query_of([(0, 1, 2e-9), (0, 2, 1e-9), (2, 3, 1e12)], np.zeros(4), [[0], [1, 2]], 1)
    for name in ("exensteiner", "ensteiner", "gka"):
        assert pcst.solve(query, name).edges == [(0, 2)]


def test_the_forerunners_are_blind_to_node_weights():
    edges = [(0, 1, 1), (1, 3, 1), (0, 2, 2), (2, 3, 2)]
    query = query_of(edges, [0, 100, 0, 0], [[0], [3]], 0.5)
    for old, new in (("ensteiner", "exensteiner"), ("ihlera", "exihlera")):
        assert pcst.solve(query, old).nodes == [0, 1, 3]
        assert pcst.solve(query, new).nodes == [0, 2, 3]
