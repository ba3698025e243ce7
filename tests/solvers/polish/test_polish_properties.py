"""`gw-polish` against `gw`, brute force, and cases made for one move each."""

from dataclasses import replace
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pcst
from benchmarks import reference
from pcst.model.words import precise
from pcst.solvers.polish.search import Polisher
from pcst.solvers.polish.tree import OUTSIDE
from pcst.solvers.polish.voronoi import exchange_over_regions
from tests.solvers.milp.cases import ANY, PROBLEMS, random_instance
from tests.support import assert_forest, brute_force, needs_reference

SEEDS = st.integers(0, 999)


def gain(solution, over):
    sign = 1 if solution.instance.maximise else -1
    return sign * (solution.objective - over)


def shown(trace, target, time):
    marks = [m for m in trace.marks if m.target == target and m.role in ("tree", "added")]
    return np.sort(np.concatenate([m.items[(m.start <= time) & (time < m.end)] for m in marks]))


@settings(max_examples=200)
@given(ANY)
def test_it_lies_between_gw_and_the_optimum(instance):
    optimum = brute_force(instance)
    if optimum is None:
        with pytest.raises(pcst.InfeasibleError):
            pcst.solve(instance, "gw-polish")
        return
    solution = pcst.solve(instance, "gw-polish")
    assert_forest(solution)
    assert gain(solution, pcst.solve(instance, "gw").objective) >= -1e-12
    assert gain(solution, optimum) <= 1e-9


@settings(max_examples=25)
@given(st.sampled_from(PROBLEMS), st.integers(20, 300), st.integers(0, 999))
def test_each_step_of_the_epilogue_is_a_better_tree(problem, size, seed):
    instance = random_instance(problem, size, seed)
    solution = pcst.solve(instance, "gw-polish", trace=True)
    assert solution.edges == pcst.solve(instance, "gw-polish").edges
    epilogue, stages = solution.trace.epilogue, []
    for step in epilogue.steps:
        nodes, edges = (shown(epilogue, target, step.time) for target in ("nodes", "edges"))
        stages.append(replace(solution, node_indices=nodes, edge_indices=edges))
        assert_forest(stages[-1])
        assert precise(stages[-1].objective) in step.sentence
    assert stages[0].edges == pcst.solve(instance, "gw").edges
    assert stages[-1].edges == solution.edges
    for earlier, later in pairwise(stages[:-1]):
        assert gain(later, earlier.objective) > 0


@pytest.mark.parametrize("factor", [1e-9, 1e9])
@pytest.mark.parametrize("problem", PROBLEMS)
def test_the_unit_does_not_matter(problem, factor):
    instance = random_instance(problem, 300, 0)
    scaled = replace(instance, costs=instance.costs * factor, prizes=instance.prizes * factor)
    assert pcst.solve(scaled, "gw-polish").edges == pcst.solve(instance, "gw-polish").edges


STAR = [(0, 3), (1, 3), (2, 3)]


@pytest.mark.parametrize(
    ("move", "edges", "costs", "terminals", "start", "best"),
    [
        ("exchange", [(0, 2), (2, 1), (0, 3), (3, 4), (4, 1)], [4, 4, 2, 2, 2], 2, [2], [3, 4]),
        ("insert", [(0, 1), (1, 2), *STAR], [5, 5, 3, 3, 3], 3, [], [3]),
        (
            "remove",
            [*STAR, (0, 4), (4, 1), (1, 5), (5, 2)],
            [5, 5, 5, 3, 3, 3, 3],
            3,
            [3],
            [4, 5],
        ),
    ],
)
def test_each_move_finds_what_the_others_cannot(move, edges, costs, terminals, start, best):
    required = list(range(terminals))
    instance = pcst.Instance(edges, costs, np.zeros(np.max(edges) + 1), terminals=required)
    trees = {}

    def watch(kind, tree):
        trees.setdefault(kind, tree.nodes.tolist())
        return True

    Polisher(instance, pcst.Control()).improve(np.array(required + start), watcher=watch)
    assert trees.pop(move) == required + best
    assert set(trees) == {"span"}


@settings(max_examples=150)
@given(ANY | st.builds(random_instance, st.sampled_from(PROBLEMS), st.integers(20, 300), SEEDS))
def test_far_moves_leave_a_tree_that_is_no_worse(instance):
    try:
        first = pcst.solve(instance, "gw")
    except pcst.InfeasibleError:
        return
    polisher = Polisher(instance, pcst.Control())
    tree = polisher.improve(first.node_indices, effort=0, far_steps=10**7)
    nodes = polisher._state.nodes  # as the moves left it, since spanning anew would hide a fault
    polisher._work[0] = 10**7
    exchange_over_regions(polisher._state, (0.1, 1.0), pcst.Control().flag)
    edges = polisher._order[nodes["edge"][nodes["parent"] >= 0]]
    moved = replace(
        first, node_indices=np.flatnonzero(nodes["parent"] != OUTSIDE), edge_indices=edges
    )
    polished = replace(first, node_indices=tree.nodes, edge_indices=tree.edges)
    for solution in (polished, moved):
        assert_forest(solution)
        assert gain(solution, first.objective) >= -1e-9 * max(1, abs(first.objective))


def subdivided(paths):
    """Each path of two nodes and a length becomes so many edges of length 1."""
    edges, size = [], 1 + max(max(path[:2]) for path in paths)
    for one, other, length in paths:
        edges.extend(pairwise([one, *range(size, size := size + length - 1), other]))
    return edges, np.ones(len(edges)), np.zeros(size)


@pytest.mark.parametrize(
    ("terminals", "start", "others", "best"),
    [
        (3, [(0, 1, 700), (1, 2, 700)], [(0, 3, 400), (1, 3, 400), (2, 3, 400)], 1200),
        (3, [(0, 3, 900), (1, 3, 500), (2, 3, 500)], [(0, 4, 600), (1, 4, 600), (2, 4, 600)], 1800),
        (6, [(0, 1, 500), (1, 2, 500), (2, 3, 900), (3, 4, 500), (4, 5, 500)], [(0, 5, 800)], 2800),
    ],
    ids=["a new fork", "a fork moves", "an exchange far along the tree"],
)
def test_far_moves_find_what_near_ones_cannot(terminals, start, others, best):
    edges, costs, prizes = subdivided(start + others)
    instance = pcst.Instance(edges, costs, prizes, terminals=list(range(terminals)))
    nodes = np.unique(edges[: sum(length for *_, length in start)])
    polisher = Polisher(instance, pcst.Control())
    assert len(polisher.improve(nodes, effort=0).edges) > best
    assert len(polisher.improve(nodes, effort=0, far_steps=10**7).edges) == best


def test_large_sparse_graphs_get_the_far_moves():
    random = np.random.default_rng(0)
    edges = np.array(nx.convert_node_labels_to_integers(nx.grid_2d_graph(90, 90)).edges)
    terminals = random.choice(8100, 12, replace=False)
    grid = pcst.Instance(edges, random.integers(1, 100, len(edges)), terminals=terminals)
    solution = pcst.solve(grid, "gw-polish", trace=True)
    assert any("forks move" in step.sentence for step in solution.trace.epilogue.steps)
    near = Polisher(grid, pcst.Control()).improve(pcst.solve(grid, "gw").node_indices, effort=3)
    assert solution.objective < grid.costs[near.edges].sum()


def test_without_time_it_answers_as_gw_does():
    solution = pcst.solve(random_instance("steiner", 300, 0), "gw-polish", time_limit=0, trace=True)
    assert_forest(solution)
    assert (solution.status, solution.objective) == ("time_limit", solution.stats["gw_objective"])


@needs_reference
@pytest.mark.parametrize("family", ["jmp", "crr", "cologne", "i640", "random"])
def test_it_halves_the_gap_of_pcst_fast(family):
    rows = [row for row in reference.rows("pcst") if row.set == family]
    ours = [pcst.solve(pcst.read(row.path), "gw-polish").objective / row.optimum for row in rows]
    theirs = [row.pcst_fast_objective / row.optimum for row in rows]
    assert np.mean(ours) - 1 <= (np.mean(theirs) - 1) / 2
