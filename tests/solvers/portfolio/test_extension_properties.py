"""The extended tests and the rule of prizes within reach, against brute force."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse.csgraph import floyd_warshall

import pcst
from pcst.kernels.node_heap import new_heap
from pcst.model.instance import Instance
from pcst.model.runs.monitor import Monitor
from pcst.solvers.ascent.dual_ascent import dual_ascent
from pcst.solvers.ascent.heuristics.construction import grow_tree
from pcst.solvers.ascent.problem.graph import FIXED, INFINITE, packed, rooted_at
from pcst.solvers.ascent.problem.transform import transform
from pcst.solvers.ascent.problem.tree import Tree
from pcst.solvers.ascent.reductions.catalogue import REDUCTIONS
from pcst.solvers.ascent.reductions.reducer import Reducer
from pcst.solvers.ascent.search.decomposition import reattach_to_root
from pcst.solvers.portfolio import cores, solver
from pcst.solvers.portfolio.cores import Cores
from pcst.solvers.portfolio.extended import presolve
from pcst.solvers.portfolio.extended.nearest import fill_balls, nearest_ends, new_balls
from pcst.solvers.portfolio.extended.passes import can_extend, extend, reduced_costs_of
from pcst.solvers.portfolio.extended.presolve import ExtendedReductions
from pcst.solvers.portfolio.extended.reach import drop_in_reach, fix_in_reach
from pcst.solvers.portfolio.search import first_look
from tests.solvers.ascent.oracle import (
    assert_maps_back,
    assert_tree,
    assert_tree_of,
    least_value,
    only,
    strikes,
)

FLAG = Monitor().flag
NEW_TESTS = ["reach", "star", "extension"]


def streets(seed, width=3, height=3, terminals=None):
    """A grid with a few more edges. In turn it has ties, free edges, prizes and odd costs."""
    rng, size = np.random.default_rng(seed), width * height
    grid = np.arange(size).reshape(height, width)
    across, down = (grid[:, :-1], grid[:, 1:]), (grid[:-1], grid[1:])
    more = rng.integers(size, size=size // 4)
    pairs = (across, down, (more, (more + rng.choice([1, width + 1], len(more))) % size))
    edges = np.vstack([np.column_stack([one.ravel(), other.ravel()]) for one, other in pairs])
    top = (2, 4, 40)[seed % 3]
    costs = rng.integers(seed % 7 != 0, top + 1, len(edges)) / (math.pi if seed % 5 == 0 else 1)
    prizes = rng.integers(3 * top, size=size) * (rng.random(size) < 0.3) * (seed % 2)
    terminals = int(rng.integers(2 - seed % 2, 5)) if terminals is None else terminals
    return Instance(edges, costs, prizes, terminals=rng.permutation(size)[:terminals])


@pytest.fixture(scope="module")
def graphs():
    made = [transform(streets(seed)).graph for seed in range(120)]
    return [(graph, least_value(graph)) for graph in made]


def one_pass(reducer, rules, cutoff, depth):
    def find_reduced_costs():
        rooted, root = reducer.graph.copy(), reducer.graph.root
        if root < 0:
            rooted = rooted_at(rooted, int(np.argmax(rooted.nodes["status"] == FIXED)))
        return reduced_costs_of(rooted, dual_ascent(rooted, FLAG), cutoff, FLAG)

    if can_extend(reducer.graph, rules):
        extend(reducer, rules, find_reduced_costs, depth, Cores())


@pytest.mark.parametrize("is_tight", [False, True], ids=["no bound", "tight bound"])
@pytest.mark.parametrize("names", [["star"], ["extension"], ["star", "extension"]], ids="+".join)
def test_passes_keep_an_optimum_and_map_it_back(names, is_tight, graphs):
    rules = only(*names)
    for turn, (graph, value) in enumerate(graphs):
        reducer, cutoff = Reducer.of(graph), value + 1 + (turn % 4 << 52)
        for depth in (turn % 3, 4):
            one_pass(reducer, rules, cutoff if is_tight else INFINITE, depth)
        assert_maps_back(reducer, graph, value)
    struck = {name: strikes(rules, name) for name in REDUCTIONS if strikes(rules, name)}
    assert list(struck) == names and min(struck.values()) >= 10


def test_a_deeper_search_deletes_more(graphs):
    counts = []
    for depth in range(3):
        rules = only("extension")
        for graph, _ in graphs:
            one_pass(Reducer.of(graph), rules, INFINITE, depth)
        counts.append(strikes(rules, "extension"))
    assert counts[0] < counts[1] < counts[2]


def test_with_a_root_it_keeps_an_optimum_after_any_other_reductions(graphs):
    rules, rng = only("extension"), np.random.default_rng(0)
    for graph, value in graphs:
        reducer = Reducer.of(graph)
        reducer.graph = packed(
            rooted_at(reducer.graph, int(np.argmax(graph.nodes["status"] == FIXED)))
        )
        for cutoff in (INFINITE, INFINITE, value + 1):
            one_pass(reducer, rules, cutoff, int(rng.integers(5)))
            others = only(*(name for name in REDUCTIONS if rng.random() < 0.4))
            reducer.reduce(others, value + 1)
            reattach_to_root(reducer.graph)
            reducer.graph = packed(reducer.graph)
        assert_maps_back(reducer, graph, value)
    assert strikes(rules, "extension") >= 500


def test_an_arc_reattached_to_the_root_is_no_way_round():
    edges = [(0, 1), (1, 2), (2, 3), (1, 3)]
    graph = transform(Instance(edges, [100, 1, 1, 1], np.zeros(4), 0, [2, 3])).graph
    reducer, value = Reducer.of(rooted_at(graph.copy(), 0)), least_value(graph)
    reducer.graph.arcs["cost"][reducer.graph.arcs["tail"] == 3] = INFINITE
    assert reattach_to_root(reducer.graph) == 1
    reducer.graph = packed(reducer.graph)
    one_pass(reducer, only("extension"), INFINITE, 1)
    assert least_value(reducer.graph) == value


def test_no_tree_gets_cheaper_than_the_optimum_by_taking_reduced_arcs_backwards():
    edges = [(2, 1), (2, 1), (0, 2), (2, 3), (3, 4)]
    graph = transform(Instance(edges, [2, 6, 10, 10, 10], np.zeros(5), 0, [1, 2, 4])).graph
    reducer = Reducer.of(rooted_at(graph.copy(), 0))
    reducer.graph.arcs["cost"][graph.arcs["origin"] == 1] = INFINITE  # 2→1 costs 2, and 1→2 costs 6
    reducer.reduce(only("min-adjacency", "asymmetric-adjacency"), INFINITE)
    small = reducer.graph
    costs, entries = small.arcs["cost"], small.nodes["entry"][small.heads]
    small.arcs["cost"] = np.minimum(costs, (costs - entries)[small.arcs["twin"]] + entries)
    assert least_value(small) == least_value(graph)


def test_any_tree_over_the_edges_of_stars_maps_back_to_a_tree_that_is_no_worse():
    better = 0
    for seed in range(60):
        graph = transform(streets(seed, 14, 14, terminals=50)).graph
        reducer, rng = Reducer.of(graph), np.random.default_rng(seed)
        for _ in range(2):
            reducer.reduce(only(*REDUCTIONS), INFINITE, 0)
            one_pass(reducer, only("star"), INFINITE, 0)
        small = reducer.graph
        start = int(np.argmax(small.nodes["status"] == FIXED))
        found = Tree.of(
            grow_tree(small, rng.integers(99, size=len(small.arcs)), start, False, FLAG)
        )
        lifted = reducer.lift(found)
        assert_tree_of(graph, lifted, lifted.value)
        assert set(np.flatnonzero(graph.nodes["status"] == FIXED)) <= set(lifted.nodes(graph))
        assert lifted.value <= found.value
        better += lifted.value < found.value
    assert better >= 10


def test_directed_graphs_and_node_costs_are_left_alone():
    edges, ones, rules = [(0, 1), (1, 2), (0, 2)], np.ones(3), only(*REDUCTIONS)
    ends = {"terminals": [0, 2], "root": 0}
    assert can_extend(transform(Instance(edges, ones, 0 * ones, **ends)).graph, rules)
    for variant in ({"directed": True}, {"node_costs": ones}):
        instance = Instance(edges, ones, 0 * ones, **ends, **variant)
        assert not can_extend(transform(instance).graph, rules)


def test_prizes_within_reach_are_in_a_best_tree(graphs):
    fixed = 0
    for graph, value in graphs:
        copy = graph.copy()
        fixed += fix_in_reach(copy)
        assert least_value(copy) == value
    assert fixed >= 50


def test_a_node_that_is_left_out_takes_those_within_its_reach_along():
    dropped = 0
    for seed in range(1, 120, 2):
        graph = transform(streets(seed, terminals=0)).graph
        node, without = int(np.argmax(graph.nodes["prize"])), Reducer.of(graph)
        dropped += drop_in_reach(without.graph, node)
        branches = (without.child([(node, False)]), Reducer.of(graph).child([(node, True)]))
        assert min(least_value(branch.graph) for branch in branches) == least_value(graph)
    assert dropped >= 50


@given(st.integers(0, 10**6), st.integers(1, 3))
def test_the_nearest_terminals_and_the_balls_are_at_their_distances(seed, count):
    graph = transform(streets(seed, 5, 4)).graph
    lengths, size = graph.arcs["cost"] >> 40, len(graph.nodes)
    matrix = np.full((size, size), np.inf)
    np.minimum.at(matrix, (graph.arcs["tail"], graph.heads), lengths + 1e-4)
    truth, ends = np.floor(floyd_warshall(matrix)), graph.nodes["status"] == FIXED
    count = min(count, int(ends.sum()))
    near = nearest_ends(graph, lengths, ends, count, FLAG)
    assert (near["distance"] == np.sort(truth[:, ends])[:, :count]).all()
    assert (near["distance"] == np.take_along_axis(truth, near["node"], 1)).all()
    balls = new_balls(size)
    fill_balls(graph, lengths, balls, FLAG, np.arange(size), new_heap(size))
    for centre, ball in enumerate(balls):
        ball = ball[ball["node"] >= 0]
        assert len(ball) == size and (ball["distance"] == truth[centre, ball["node"]]).all()


def test_the_passes_alone_solve_small_grids(monkeypatch):
    monkeypatch.setattr(presolve, "FEWEST_ARCS", 1)
    closed = 0
    for seed in range(0, 40, 2):
        instance = streets(seed, 9, 9, terminals=12)
        best = pcst.solve(instance, "branch-and-bound", without=NEW_TESTS).objective
        problem, cutoff = transform(instance), np.array([INFINITE])
        passes = ExtendedReductions(
            Reducer.of(problem.graph),
            cutoff,
            lambda found, at=cutoff: at.fill(found.value),
            Cores(),
        )
        list(passes.passes(only(*REDUCTIONS)))
        assert problem.objective(min(passes.bound, int(cutoff[0]))) <= best * (1 + 1e-12)
        closed += problem.objective(int(cutoff[0])) == pytest.approx(best)
    assert closed >= 10


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("terminals", [0, 1, 40])
def test_a_search_with_these_tests_proves_the_same_optimum(terminals, threads, monkeypatch):
    monkeypatch.setattr(solver, "HEAD_START", 0)
    monkeypatch.setattr(cores, "_WORTH_A_THREAD", 1)
    monkeypatch.setattr(presolve, "FEWEST_ARCS", 1e-9)
    for name in ("FEWEST_ARCS", "_FEWEST_FOR_A_ROOT", "_EASY_SHARE", "_QUICK_HEURISTICS"):
        monkeypatch.setattr(first_look, name, 1e-9)
    struck = dict.fromkeys(NEW_TESTS, 0)
    for seed in range(1, 16, 2 - (terminals > 1)):
        instance = streets(seed, 16, 16, terminals)
        plain = pcst.solve(instance, "branch-and-bound", without=NEW_TESTS, lp=False)
        found = pcst.solve(instance, "branch-and-bound", threads=threads, trace=seed % 4 == 1)
        assert_tree(found)
        assert (found.status, found.objective) == ("optimal", pytest.approx(plain.objective, 1e-12))
        struck = {name: struck[name] + found.stats["reductions"][name] for name in struck}
    assert all(struck.values())
