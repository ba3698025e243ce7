"""What only large sparse graphs reach, made to run on small ones."""

import math
from dataclasses import replace

import numpy as np
import pytest

import pcst
from pcst.model.errors import InfeasibleError
from pcst.model.runs.monitor import Monitor
from pcst.solvers.ascent.dual_ascent import dual_ascent
from pcst.solvers.ascent.problem.graph import INFINITE, packed, rooted_at
from pcst.solvers.ascent.problem.transform import transform
from pcst.solvers.ascent.reductions.reducer import Reducer
from pcst.solvers.portfolio import graph_kinds, solver
from pcst.solvers.portfolio.cut_lp import lp as lp_module
from pcst.solvers.portfolio.cut_lp.lp import Relaxation
from pcst.solvers.portfolio.cut_lp.rows import IN_DEGREE
from pcst.solvers.portfolio.cut_lp.sweeps import find_chains, sweep
from pcst.solvers.portfolio.extended.reach import root_in_reach
from pcst.solvers.portfolio.search import processing
from tests.solvers.ascent.oracle import assert_tree, least_value, seeded
from tests.solvers.portfolio.test_long_search_properties import knotted

FLAG = Monitor().flag


def grid(side, terminals, seed):
    random, nodes = np.random.default_rng(seed), np.arange(side * side).reshape(side, side)
    pairs = ((nodes[:, :-1], nodes[:, 1:]), (nodes[:-1], nodes[1:]))
    edges = np.vstack([np.column_stack([one.ravel(), other.ravel()]) for one, other in pairs])
    chosen = random.choice(side * side, terminals, replace=False)
    return pcst.Instance(edges, random.integers(20, 100, len(edges)), terminals=chosen)


def grid_lp(seed):
    instance = grid(40, 8, seed)
    graph = packed(rooted_at(transform(instance).graph, int(instance.terminals[0])))
    return graph, Relaxation(Reducer.of(graph), None, FLAG)


@pytest.mark.parametrize("seed", range(3))
def test_a_cold_start_has_the_bound_of_its_ascent(seed):
    graph, lp = grid_lp(seed)
    assert lp._bound(INFINITE).bound == pytest.approx(dual_ascent(graph, FLAG).bound, 1e-9)
    assert lp._reduced[: len(graph.arcs)].min() >= -1e-6 * lp._scale


@pytest.mark.parametrize("seed", range(3))
def test_a_sweep_along_chains_keeps_the_reduced_costs_true(seed):
    graph, lp = grid_lp(seed)
    for _ in range(2):
        lp.advance(INFINITE, INFINITE)
    chains, visits = find_chains(lp._store, len(graph.arcs))
    assert 2 * visits < lp._store.used[1]
    lp._apply_multipliers(lp._scale)
    values, before = lp._values.copy(), lp._rows["multiplier"].copy()
    unclipped, least = values - lp._reduced / lp._scale, np.zeros(len(values))
    least[len(graph.arcs) :] = graph.terminals
    sweep(lp._store, chains, lp._shuffled(len(chains.firsts) - 1), unclipped, values, least, FLAG)
    lp._apply_multipliers(lp._scale)
    assert unclipped == pytest.approx(values - lp._reduced / lp._scale, abs=1e-6)
    assert np.mean(before != lp._rows["multiplier"]) > 0.3
    assert lp._rows["multiplier"][lp._rows["kind"] != IN_DEGREE].min() >= 0


@pytest.mark.parametrize("most_members", [0, 1000])
def test_any_multipliers_bound_the_trees_of_every_start(most_members, monkeypatch):
    monkeypatch.setattr(lp_module, "_MOST_MEMBERS", most_members)
    random, tight = np.random.default_rng(0), 0
    for seed in range(120):
        instance = seeded(("directed", "arborescence")[seed % 2], seed, size=7)
        instance = replace(instance, root=None, terminals=random.permutation(7)[: 1 + seed % 4])
        try:
            graph = transform(instance).graph
        except InfeasibleError:
            continue
        starts = instance.terminals[graph.nodes["may_start"][instance.terminals]]
        if len(starts) == 0 or (value := least_value(graph)) == math.inf:
            continue
        lp = Relaxation(Reducer.of(graph._replace(root=int(starts[0]))), None, FLAG)
        for _ in range(4):
            lp.advance(INFINITE, INFINITE)
            bound = lp.dual_for_any_start().bound
            assert bound <= value
        tight += value - bound < 0.02 * abs(value)
        noise, rows = random.normal(size=len(lp._rows)), lp._rows
        rows["multiplier"] = np.where(rows["kind"] == IN_DEGREE, noise, np.abs(noise)) / 8
        assert lp.dual_for_any_start().bound <= value
    assert tight > (10 if most_members else 0)  # cuts that are not listed count for every start


def test_the_root_is_chosen_where_prizes_reach_each_other():
    path = [(node, node + 1) for node in range(5)]
    instance = pcst.Instance(path, [50, 50, 50, 4, 4], [20, 0, 0, 9, 10, 9])
    assert root_in_reach(transform(instance).graph) == 4


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("kind", ["pcst", "steiner", "arborescence"])
def test_the_schedule_of_a_large_graph_proves_the_same_optimum(kind, threads, monkeypatch):
    monkeypatch.setattr(solver, "HEAD_START", 0)
    rounds = 0
    for seed in range(5):
        instance = replace(knotted(kind, seed), root=None)
        plain = pcst.solve(instance, "branch-and-bound", lp=False, annealing=False)
        with monkeypatch.context() as patch:
            patch.setattr(graph_kinds, "_LARGE", 0)
            patch.setattr(graph_kinds, "_SPARSE", math.inf)
            patch.setattr(processing, "_FEW_STARTS", 0)
            found = pcst.solve(instance, "branch-and-bound", threads=threads, trace=seed == 1)
        assert_tree(found)
        assert (found.status, found.objective) == ("optimal", pytest.approx(plain.objective, 1e-12))
        rounds += found.stats["lp_rounds"]
    assert rounds > 5
