"""Each reduction alone, against brute force on the graph before and after it."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest

import pcst
from pcst.model.errors import InfeasibleError
from pcst.model.instance import Instance
from pcst.model.runs.monitor import Monitor
from pcst.solvers.ascent.dual_ascent import dual_ascent
from pcst.solvers.ascent.problem.graph import FIXED, packed, rooted_at
from pcst.solvers.ascent.problem.transform import transform
from pcst.solvers.ascent.reductions.bounds import apply_bounds
from pcst.solvers.ascent.reductions.catalogue import REDUCTIONS
from pcst.solvers.ascent.reductions.reducer import Reducer
from pcst.solvers.ascent.reductions.rules import ReductionContext
from pcst.solvers.ascent.search.decomposition import reattach_to_root
from sample_data.make_cubes import hypercube
from tests.solvers.ascent.oracle import KINDS, assert_maps_back, least_value, only, seeded, strikes

BOUND_TESTS, ALTERNATIVE_TESTS, VORONOI_TESTS = (
    [name for name, reduction in REDUCTIONS.items() if reduction.family == family]
    for family in ("bound", "alternative", "voronoi")
)


@pytest.fixture(scope="module")
def graphs():
    """Feasible graphs of every kind, with and without a root, and their least values."""
    made = []
    for kind in KINDS:
        for seed in range(20):
            try:
                graph = transform(seeded(kind, seed, size=7)).graph
            except InfeasibleError:
                continue
            made.append(graph)
            if graph.symmetric:
                made.append(packed(rooted_at(graph.copy(), seed % 7)))
    return [(graph, value) for graph in made if (value := least_value(graph)) < math.inf]


@pytest.mark.parametrize("name", ALTERNATIVE_TESTS)
def test_an_alternative_test_keeps_an_optimum_and_maps_it_back(name, graphs):
    rules = only(name)
    for graph, value in graphs:
        reducer = Reducer.of(graph)
        reducer.exhaust(rules, value + 1)
        assert_maps_back(reducer, graph, value)
    assert strikes(rules, name) >= 20
    assert sum(strikes(rules, other) for other in REDUCTIONS if other != name) == 0


@pytest.fixture(scope="module")
def graphs_with_terminals():
    """Sparse ones, with ties, free edges, and in turn prizes, a root, node costs and directions."""
    made = []
    for seed in range(300):
        rng = np.random.default_rng(seed)
        edges = rng.integers(7, size=(int(rng.integers(7, 15)) * (1 + (seed % 7 == 0)), 2))
        top = (3, 6, 40)[seed % 3]
        costs = rng.integers(-(seed % 11 == 0), top, len(edges))
        instance = Instance(
            edges,
            costs,
            rng.integers(top, size=7) * (seed % 2),
            root=0 if seed % 4 == 0 else None,
            terminals=rng.permutation(7)[: 2 + seed % 3],
            node_costs=rng.integers(top, size=7) if seed % 5 == 0 else None,
            directed=seed % 7 == 0,
        )
        with suppress(InfeasibleError):
            made.append(transform(instance).graph)
    return [(graph, value) for graph in made if (value := least_value(graph)) < math.inf]


@pytest.mark.parametrize("name", [*VORONOI_TESTS, "all"])
def test_a_region_test_keeps_an_optimum_and_maps_it_back(name, graphs_with_terminals):
    rules = only(*REDUCTIONS) if name == "all" else only(name)
    for graph, value in graphs_with_terminals:
        reducer, before = Reducer.of(graph), rules.counts.copy()
        reducer.exhaust(rules, value + 1)
        assert_maps_back(reducer, graph, value)
        assert graph.symmetric or name == "all" or (rules.counts == before).all()
    assert name == "all" or strikes(rules, name) >= 50


def test_reattaching_arcs_to_the_root_keeps_an_optimum(graphs_with_terminals):
    moved = 0
    for graph, value in graphs_with_terminals:
        if graph.symmetric:
            graph = packed(rooted_at(graph.copy(), int(np.argmax(graph.nodes["status"] == FIXED))))
        if graph.root >= 0:
            reducer = Reducer.of(graph)
            reducer.reduce(only("single-successor"), value + 1)
            moved += reattach_to_root(reducer.graph)
            reducer.graph = packed(reducer.graph)
            assert_maps_back(reducer, graph, value)
    assert moved >= 30


@pytest.mark.parametrize("name", BOUND_TESTS)
def test_a_bound_test_keeps_an_optimum_below_the_cutoff(name, graphs):
    struck = 0
    for graph, value in graphs:
        nodes = graph.nodes
        alone = (nodes["entry"] - nodes["prize"]).min() <= value
        if graph.symmetric and (alone or (nodes["status"] == FIXED).any()):
            continue  # the search takes single nodes first, and makes a fixed node the root
        reducer = Reducer.of(graph)
        dual = dual_ascent(reducer.graph, Monitor().flag)
        assert dual.bound <= value
        context = ReductionContext.of(only(name), reducer.history, len(nodes))
        apply_bounds(reducer.graph, dual, value + 1, context)
        assert least_value(reducer.graph) == value
        assert context.counts.sum() == strikes(context, name)
        struck += strikes(context, name)
    assert struck >= 20


def test_parts_that_meet_only_at_the_root_are_solved_apart():
    parts = [replace(hypercube(5, seed), root=0) for seed in range(3)]
    size = parts[0].node_count - 1
    edges = [np.where(part.edges > 0, part.edges + size * k, 0) for k, part in enumerate(parts)]
    prizes = np.concatenate([[0], *(part.prizes[1:] for part in parts)])
    whole = Instance(np.vstack(edges), np.concatenate([part.costs for part in parts]), prizes, 0)
    apart = sum(pcst.solve(part, "branch-and-bound").objective for part in parts)
    split = pcst.solve(whole, "branch-and-bound")
    assert (split.status, split.objective) == ("optimal", apart)
    assert split.stats["reductions"]["split"] > 0
    joint = pcst.solve(whole, "branch-and-bound", without=["split"], time_limit=0.2)
    assert joint.bound <= apart <= joint.objective
    assert joint.stats["reductions"]["split"] == 0
