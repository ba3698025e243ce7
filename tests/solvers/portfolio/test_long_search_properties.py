"""What only long searches reach, the LP and annealing, made to run on small graphs."""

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
from pcst.solvers.ascent.problem.tree import Tree
from pcst.solvers.ascent.reductions.reducer import Reducer
from pcst.solvers.ascent.reductions.rules import Rules
from pcst.solvers.moats.pruning import Forest
from pcst.solvers.polish.search import Polisher
from pcst.solvers.portfolio import graph_kinds, solver
from pcst.solvers.portfolio.cut_lp.lp import Relaxation
from pcst.solvers.portfolio.cut_lp.rows import IN_DEGREE
from pcst.solvers.portfolio.search import scheduler
from pcst.solvers.portfolio.subsets import program
from sample_data.make_cubes import hypercube
from tests.solvers.ascent.oracle import KINDS, assert_tree, least_value, optimum, seeded

FLAG = Monitor().flag


def rooted_graphs(kind, seeds):
    for seed in range(seeds):
        try:
            graph = transform(seeded(kind, seed, size=7)).graph
        except InfeasibleError:
            continue
        if graph.root < 0:
            graph = packed(rooted_at(graph, int(np.argmax(graph.nodes["may_start"]))))
        if (value := least_value(graph)) < math.inf:
            yield graph, value


@pytest.mark.parametrize("kind", KINDS)
def test_any_multipliers_give_a_true_bound_and_delete_no_optimum(kind):
    rng = np.random.default_rng(0)
    for graph, value in rooted_graphs(kind, 16):
        reducer = Reducer.of(graph)
        lp = Relaxation(reducer, None, FLAG)
        for turn in range(6):
            if turn % 2:
                rows = lp._rows
                noise = rng.normal(size=len(rows))
                rows["multiplier"] = np.where(rows["kind"] == IN_DEGREE, noise, np.abs(noise)) / 8
            if dual := (lp._bound(INFINITE) if turn % 2 else lp.advance(INFINITE, INFINITE)):
                assert dual.bound <= value
                reducer.apply_bounds(Rules(FLAG), dual, value + 1)
        assert least_value(reducer.graph) == value


def test_the_lp_closes_a_gap_that_dual_ascent_leaves():
    instance = replace(hypercube(5, 1), root=0)
    problem = transform(instance)
    graph = packed(rooted_at(problem.graph, 0))
    best = pcst.solve(instance, "branch-and-bound", lp=False).objective
    ascent = problem.objective(dual_ascent(graph, FLAG).bound)
    lp = Relaxation(Reducer.of(graph), None, FLAG)
    bound = problem.objective(max(lp.advance(INFINITE, INFINITE).bound for _ in range(60)))
    assert ascent + (best - ascent) / 3 < bound <= best


def knotted(kind, seed):
    """Cubes in a row, each joined to the next at one node: too hard for one ascent."""
    rng, cube = np.random.default_rng(seed), hypercube(5, seed)
    edges = np.vstack(
        [cube.edges + 31 * place for place in range(1 + seed % 3 * (kind != "directed"))]
    )
    size = edges.max() + 1
    colour = np.zeros(size, bool)
    for tail, head in np.sort(edges, axis=1)[np.argsort(edges.min(axis=1), kind="stable")]:
        colour[head] = not colour[tail]
    if directed := kind in ("arborescence", "directed"):
        edges = np.vstack([edges, edges[:, ::-1]])
    costs = rng.integers(100, 110 if seed % 2 else 101, len(edges)) / (7 if seed % 4 == 1 else 1)
    costs[rng.random(len(costs)) < 0.02] = 0
    prizes, terminals = colour * costs.max() * rng.integers(1, 4, size), np.flatnonzero(colour)
    if kind in ("steiner", "arborescence"):
        root = 0 if directed else None
        return pcst.Instance(edges, costs, 0 * prizes, root, terminals, directed=directed)
    return pcst.Instance(edges, costs, prizes, 0 if kind == "rooted" else None, directed=directed)


@pytest.mark.parametrize("kind", ["pcst", "rooted", "steiner", "arborescence", "directed"])
def test_a_search_led_by_the_lp_proves_the_same_optimum(kind, monkeypatch):
    monkeypatch.setattr(solver, "HEAD_START", 0)
    monkeypatch.setattr(scheduler, "_SPARSE_SHARES", (1e9, 1e9))
    monkeypatch.setattr(graph_kinds, "_SPARSE", math.inf)
    rounds = 0
    for seed in range(8):
        instance = knotted(kind, seed)
        plain = pcst.solve(instance, "branch-and-bound", lp=False, annealing=False)
        bare = {"perturbations": 0, "subgraphs": False, "subsets": False, "annealing": seed == 2}
        led = pcst.solve(instance, "branch-and-bound", threads=1, trace=seed == 3, **bare)
        assert_tree(led)
        assert (led.status, led.objective) == ("optimal", pytest.approx(plain.objective, 1e-12))
        rounds += led.stats["lp_rounds"]
    assert rounds > 20


def run_program(instance, cutoff):
    problem = transform(instance)
    found = program.DynamicProgram(problem.graph, FLAG)
    bounds = [found.bound for _ in found.turns(lambda: cutoff)]
    return problem, found, [*bounds, found.bound]


def test_the_dynamic_program_agrees_with_brute_force(monkeypatch):
    monkeypatch.setattr(program, "_TURN", 1)
    monkeypatch.setattr(program, "_LABEL_BITS", 12)
    solved = 0
    for seed in range(150):
        rng, instance = np.random.default_rng(seed), seeded("steiner", seed)
        terminals = rng.permutation(8)[: 2 + seed % 5]
        instance = replace(instance, costs=instance.costs - seed % 3 // 2, terminals=terminals)
        if (value := least_value(transform(instance).graph)) < math.inf:
            problem, found, bounds = run_program(instance, INFINITE if seed % 4 else value + 1)
            assert bounds == sorted(bounds) and bounds[-1] == value
            assert Tree.evaluated(problem.graph, *found.tree[1:]).value == value
            assert run_program(instance, value)[1].bound == value
            solved += 1
    assert solved > 80


@pytest.mark.parametrize("seed", range(6))
def test_the_dynamic_program_agrees_with_the_search_or_gives_up(seed, monkeypatch):
    instance = knotted("steiner", 3 * seed)
    instance = replace(instance, terminals=instance.terminals[:12])
    best = pytest.approx(pcst.solve(instance, "branch-and-bound", subsets=False).objective)
    problem, found, _ = run_program(instance, INFINITE)
    assert problem.objective(found.tree.value) == best
    monkeypatch.setattr(program, "_TURN", 1)
    monkeypatch.setattr(program, "_LABEL_BITS", 6)
    _, cramped, _ = run_program(instance, INFINITE)
    assert cramped.tree is None and cramped.bound <= found.tree.value


@pytest.mark.parametrize("kind", ["pcst", "node-weighted", "arborescence"])
def test_the_dynamic_program_leaves_other_problems_alone(kind):
    instance = replace(seeded(kind, 1), terminals=[0, 1])
    assert run_program(instance, INFINITE)[2] == [-INFINITE]


@pytest.mark.parametrize("kind", ["pcst", "rooted", "mwcs", "steiner"])
def test_annealing_ends_on_a_tree_and_mostly_on_the_best(kind):
    hits = []
    for seed in range(30):
        instance = seeded(kind, seed)
        if (best := optimum(instance)) is not None:
            first = pcst.solve(instance, "gw")
            start = Forest(first.node_indices, first.edge_indices)
            *_, tree = Polisher(instance, Monitor()).anneal(start, np.geomspace(2, 0.01, 6), 20_000)
            found = replace(first, node_indices=tree.nodes, edge_indices=tree.edges)
            assert_tree(found)
            hits.append(found.objective == best)
    assert np.mean(hits) > 0.85
