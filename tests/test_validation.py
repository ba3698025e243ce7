"""A wrong answer is an error and never a result, whichever algorithm gave it."""

from dataclasses import replace

import numpy as np
import pytest

import pcst
from pcst.model.solution import Outcome
from pcst.solvers.moats import gw
from pcst.solvers.transformations.controls import with_controls
from pcst.validation import checked

# The edges are a-b, b-c, c-a and c-d.
KITE = pcst.Instance([(0, 1), (1, 2), (2, 0), (2, 3)], [1, 2, 3, 4], [5, 5, 5, 5], labels="abcd")
ARCS = pcst.Instance([(0, 1), (2, 1)], [1, 1], [5, 5, 5], directed=True, labels="abc")
QUERY = pcst.GroupGraph([(0, 1)], [1], [0, 0], {"x": [0], "y": [1]}).query(["x", "y"])
FOREST = with_controls(KITE, ["a"], tree_cost=1)


@pytest.mark.parametrize(
    ("graph", "nodes", "edges", "bound", "fault"),
    [
        (KITE, [0, 1, 2, 3], [0, 3], None, "2 pieces instead of one tree"),
        (KITE, [0, 1, 2], [0, 1, 2], None, "edge c-a closes a cycle"),
        (KITE, [0], [0], None, "edge a-b but not node b"),
        (KITE, [0, 0], [], None, "node a more than once"),
        (KITE, [0, 1], [0, 0], None, "edge a-b more than once"),
        (KITE, [4], [], None, "node index 4, but the graph has 4 nodes"),
        (KITE, [0], [-1], None, "edge index -1"),
        (KITE, [0.5], [], None, "not a list of indices"),
        (KITE, [], [], None, "no nodes"),
        (replace(KITE, root=3), [0], [], None, "leaves out the root d"),
        (replace(KITE, terminals=[2]), [0], [], None, "leaves out the terminal c"),
        (ARCS, [0, 1, 2], [0, 1], None, "two of its arcs lead into node b"),
        (replace(ARCS, root=1), [0, 1], [0], None, "leads into the root b"),
        (with_controls(ARCS, ["b"], tree_cost=1), [0, 1], [0], None, "starts at node a"),
        (FOREST, [0, 2, 3], [3], None, "the tree of node c holds no source"),
        (with_controls(KITE, budget=2.5), [0, 1, 2], [0, 1], None, "more than the budget of 2.5"),
        (KITE, [0, 1], [0], 11.001, "nothing beats 11.001, but its objective is 11"),
        (KITE, [0, 1], [0], np.nan, "its bound is nan"),
        (replace(KITE, maximise=True), [0, 1], [0], 8.9, "nothing beats 8.9"),
        (QUERY, [0], [], None, "no member of the group 'y'"),
    ],
)
def test_each_fault_is_named(graph, nodes, edges, bound, fault):
    with pytest.raises(pcst.SolverError, match=f"mine gave an invalid answer: .*{fault}"):
        checked(graph, Outcome(np.array(nodes), np.array(edges), bound), "mine")


@pytest.mark.parametrize(
    ("graph", "nodes", "edges", "trees"),
    [
        (KITE, [3, 2, 1, 0], [3, 0], 2),
        (FOREST, [], [], 1),
        (replace(KITE, edge_prizes=[9, 9, 9, 0]), [0, 1, 2], [0, 1, 2], 1),
    ],
)
def test_what_was_asked_for_passes(graph, nodes, edges, trees):
    outcome = checked(graph, Outcome(np.array(nodes), np.array(edges), 0.0), "mine", trees)
    assert (outcome.nodes.tolist(), outcome.edges.tolist()) == (sorted(nodes), sorted(edges))


def test_a_broken_algorithm_gives_no_solution(monkeypatch):
    pcst.solve(KITE)
    broken = Outcome(np.arange(4), np.array([0, 3]), proven=True)
    monkeypatch.setattr(gw, "solve", lambda *_, **__: broken)
    with pytest.raises(pcst.SolverError, match="gw gave an invalid answer"):
        pcst.solve(KITE)
