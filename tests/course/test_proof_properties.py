"""The figures of the player's Proof tab, at and between all events of random runs."""

from pathlib import Path

import networkx as nx
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from pcst.solvers.running import run
from tests.solvers.moats.test_steiner_forest_properties import connects, forests
from tests.support import brute_force, instances
from tests.view.node_scripts import scenes_in_node

SLACK = 1e-7


def close(value):
    return pytest.approx(value, abs=SLACK)


@pytest.fixture(scope="module")
def figures_of():
    with scenes_in_node(Path(__file__).with_name("proof_figures.js")) as ask:
        yield ask


def check_the_count(moment, tree_ends, unrooted):
    points = {p["cluster"]: p for p in moment["points"] if p["role"] != "lost"}
    point_of = {node: cluster for cluster, point in points.items() for node in point["nodes"]}
    contracted = nx.MultiGraph()
    contracted.add_nodes_from(points)
    contracted.add_edges_from((point_of[u], point_of[v]) for u, v in tree_ends)
    contracted.remove_edges_from(list(nx.selfloop_edges(contracted)))
    assert not points or nx.is_forest(contracted)
    assert dict(contracted.degree) == {c: point["degree"] for c, point in points.items()}
    assert all(point["degree"] >= 2 for point in points.values() if point["role"] == "dead")
    active = [point["degree"] for point in points.values() if point["role"] == "active"]
    assert sum(active) == moment["total"] <= moment["allowed"] == 2 * (len(active) - unrooted)


def check_the_books(moment, instance):
    moats = [(set(nodes), width) for nodes, width in moment["moats"]]
    for (u, v), cost, filled in zip(instance.edges, instance.costs, moment["filled"], strict=True):
        assert filled == close(sum(w for nodes, w in moats if (u in nodes) != (v in nodes)))
        assert filled <= cost + SLACK
    for (cluster, _), spent in zip(moats, moment["spent"], strict=True):
        assert spent == close(sum(width for nodes, width in moats if nodes <= cluster))
        assert spent <= instance.prizes[list(cluster)].sum() + SLACK
    assert all(share == close(moment["filled"][edge]) for edge, share in moment["shares"])
    assert moment["paid"] + 2 * moment["lost"] <= 2 * moment["bound"] + SLACK


@settings(max_examples=150)
@given(
    instances(),
    st.sampled_from(["gw", "gw-textbook"]),
    st.sampled_from(["gw", "strong", "none"]),
    st.sampled_from([1, 1, 2]),
)
def test_the_count_and_the_ledger_hold(figures_of, instance, algorithm, pruning, trees):
    shown = run(instance, algorithm, trace=True, pruning=pruning, trees=trees)
    pruned = run(instance, algorithm, pruning="gw", trees=trees)
    figures = figures_of(shown)
    assert sorted(figures["tree"]) == pruned.edge_indices.tolist()
    for moment in figures["moments"]:
        check_the_count(moment, instance.edges[figures["tree"]].tolist(), shown.trace.survivors)
        check_the_books(moment, instance)
    last = figures["moments"][-1]
    assert all(share == close(instance.costs[edge]) for edge, share in last["shares"])
    assert last["paid"] + last["lost"] == close(pruned.objective)
    assert last["bound"] == close(pruned.bound)
    assert last["bound"] <= brute_force(instance, trees) + SLACK


@settings(max_examples=80)
@given(forests(), st.sampled_from(["gw", "gw-textbook"]), st.sampled_from(["strong", "none"]))
def test_they_hold_for_a_steiner_forest(figures_of, instance, algorithm, pruning):
    assume(connects(instance, range(instance.edge_count)))
    pruned = run(instance, algorithm)
    figures = figures_of(run(instance, algorithm, trace=True, pruning=pruning))
    assert sorted(figures["tree"]) == pruned.edge_indices.tolist()
    for moment in figures["moments"]:
        degrees = {
            role: [point["degree"] for point in moment["points"] if point["role"] == role]
            for role in ("active", "dead")
        }
        assert 1 not in degrees["dead"] and 0 not in degrees["active"]
        assert sum(degrees["active"]) == moment["total"] <= 2 * len(degrees["active"])
        assert moment["paid"] <= 2 * moment["bound"] + SLACK
    last = figures["moments"][-1]
    assert (last["paid"], last["bound"]) == (close(pruned.objective), close(pruned.bound))
