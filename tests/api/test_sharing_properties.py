"""On a cost raster, an answer is never dearer than the spanning tree of least-cost paths."""

from dataclasses import replace
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pcst
from pcst.api.sharing import solve_on_raster
from pcst.model.remarks import control_remarks
from tests.formats.files import table
from tests.formats.test_rasters import geotiff, read

pytestmark = pytest.mark.filterwarnings("ignore::pcst.model.errors.InputWarning")


def instance_of(costs, cells, prizes=None):
    rows = [(f"s{i}", column + 0.5, -row - 0.5) for i, (row, column) in enumerate(cells)]
    if prizes is not None:
        rows = [(*row, prize) for row, prize in zip(rows, prizes, strict=True)]
    header = ("name", "x", "y", "prize")[: len(rows[0])]
    return read(geotiff(costs, {}, (0, 0), (1, 1)), table(header, rows))


def spanning_cost(costs, cells, sources=()):
    """From the definition, with NetworkX. The sources count as one place."""
    graph, between = nx.Graph(), nx.Graph()
    for u in np.ndindex(costs.shape):
        for v in np.ndindex(costs.shape):
            if np.abs(step := np.subtract(u, v)).max() == 1:
                graph.add_edge(u, v, weight=(costs[u] + costs[v]) / 2 * np.hypot(*step))
    for u in cells:
        lengths = nx.single_source_dijkstra_path_length(graph, u)
        between.add_weighted_edges_from((u, v, lengths[v]) for v in cells)
    between.add_edges_from(pairwise(sources), weight=0)
    return nx.minimum_spanning_tree(between).size("weight")


def drawn(seed):
    rng = np.random.default_rng(seed)
    costs = rng.choice([1.0, 1.0, 2.0, 5.0, 20.0], (6, 7))
    return costs, [divmod(int(cell), 7) for cell in rng.choice(42, 6, replace=False)], rng


@settings(max_examples=40)
@given(st.integers(0, 10**6), st.sampled_from(["gw", "gw-polish", "auto"]), st.booleans())
def test_no_answer_is_dearer_than_the_spanning_tree(seed, algorithm, has_prizes):
    costs, cells, rng = drawn(seed)
    prizes = rng.uniform(2, 25, 6).round(2) if has_prizes else None
    solution = pcst.solve(instance_of(costs, cells, prizes), algorithm)
    assert solution.objective <= spanning_cost(costs, cells) + 1e-9
    if len(joined := [cells[node] for node in solution.node_indices if node < 6]) > 1:
        expected, spent = spanning_cost(costs, joined), solution.parts["edge_cost"]
        assert spent <= expected + 1e-9
        figures = {"cost": expected, "saving": 1 - spent / expected}
        assert solution.to_dict()["spanning_tree"] == pytest.approx(figures, abs=1e-8)


@pytest.mark.parametrize("root", [None, "s0"])
def test_sources_count_as_one_place_and_each_tree_has_its_price(root):
    costs, cells, _ = drawn(1)
    instance = instance_of(costs, cells)
    solution = pcst.solve(instance, root=root, tree_cost=0.25, sources=["s0", "s1"])
    expected = spanning_cost(costs, cells, cells[:2]) + 2 * 0.25
    assert solution.spanning_tree.cost == pytest.approx(expected)
    assert solution.objective <= expected + 1e-9


def test_a_budget_is_kept():
    costs, cells, _ = drawn(2)
    solution = pcst.solve(instance_of(costs, cells, [9] * 6), budget=8)
    assert 0 < solution.parts["edge_cost"] <= min(8, solution.spanning_tree.cost + 1e-9)


def test_a_dearer_tree_gives_way_and_the_answer_says_whose_it_is():
    instance = instance_of(np.ones((2, 3)), [(0, 0), (0, 2)], [9, 9])
    found = pcst.solve(instance, trace=True)
    nodes = np.array([0, 1, instance.index_of("r2c2")], np.int32)
    edges = np.flatnonzero(np.isin(instance.edges, nodes).all(axis=1)).astype(np.int32)
    detour = replace(found, node_indices=nodes, edge_indices=edges, status="feasible")

    mended = solve_on_raster(instance, "gw", {}, lambda: detour)
    assert mended.objective == 2 and mended.stats["ran"] == ["gw", "distance-network"]
    assert mended.stats["replaced_objective"] == pytest.approx(8**0.5)
    assert "gw found the objective 2.8284" in mended.instance.notes[-1]
    assert "becomes the answer" in mended.trace.epilogue.steps[-1].sentence

    as_asked = solve_on_raster(instance, "gw", {"pruning": "none"}, lambda: detour)
    assert as_asked.objective == detour.objective
    assert "41.4% more than the spanning tree" in control_remarks(as_asked)["sharing"]
