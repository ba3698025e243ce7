"""Queries, refusals, random draws and traces."""

from collections import Counter

import networkx as nx
import numpy as np
import pytest

import pcst
from pcst.model.groups import GroupGraph
from pcst.solvers.groups.exact import group_exact
from pcst.solvers.groups.sampling import breadth_first_subgraph
from pcst.solvers.groups.sampling import random_query as draw_query
from tests.solvers.groups.cases import ALL, assert_group_tree, query_of, random_query

TOWN = GroupGraph(
    [(0, 1), (2, 3)],
    [1, 1],
    [1, 2, 3, 4, 5],
    {"Park": [0, 2], "Library": [1], "Pool": [3], "Shop": range(5), "Zoo": []},
)


@pytest.mark.parametrize(
    ("groups", "lambda_", "message"),
    [
        (["Libary"], 0.5, "no group 'Libary'; did you mean 'Library'"),
        (["xxxxx"], 0.5, "the largest are 'Shop', 'Park'"),
        ([], 0.5, "at least one group"),
        (["Park"], 1.5, "from 0 to 1"),
        (["Park"], float("nan"), "from 0 to 1"),
    ],
)
def test_a_bad_query_says_why(groups, lambda_, message):
    with pytest.raises(pcst.InputError, match=message):
        TOWN.query(groups, lambda_)


def test_names_forgive_case_spaces_and_repeats():
    assert TOWN.query([" park", "PARK", "Pool"]).groups == ("Park", "Pool")
    assert TOWN.query("Pool").groups == ("Pool",)


def test_an_infeasible_query_names_only_the_groups_at_fault():
    with pytest.raises(pcst.InfeasibleError, match="groups 'Library' and 'Pool' cannot meet"):
        pcst.solve(TOWN.query(["Shop", "Library", "Park", "Pool"]))
    with pytest.raises(pcst.InfeasibleError, match="'Zoo' has no members"):
        pcst.solve(TOWN.query(["Park", "Zoo"]))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"node_weights": [0, -1]}, "negative"),
        ({"edge_weights": [np.nan]}, "NaN"),
        ({"groups": {"a": [2]}}, "member of the group 'a' is 2"),
        ({"node_names": ["one"]}, "2 nodes but 1 node names"),
    ],
)
def test_a_bad_graph_says_why(change, message):
    sound = {"edges": [(0, 1)], "edge_weights": [1], "node_weights": [0, 0], "groups": {}}
    with pytest.raises(pcst.InputError, match=message):
        GroupGraph(**sound | change)


@pytest.mark.parametrize("name", ALL)
def test_the_best_component_wins(name):
    edges = [(0, 1, 5), (2, 3, 1), (4, 5, 0)]
    solution = pcst.solve(query_of(edges, np.zeros(6), [[0, 2, 4], [1, 3]], 1), name, trace=True)
    assert solution.edges == [(2, 3)]
    assert solution.stats["cover"] == {"g1": [2], "g2": [3]}


@pytest.mark.parametrize("name", ["dpbf", "basic", "basic-plus", "partialopt"])
@pytest.mark.parametrize("groups", [30, 1_100])
def test_the_exponential_ones_refuse_before_they_allocate(name, groups):
    options = {"h": groups} if name == "partialopt" else {}
    with pytest.raises(pcst.InputError, match=r"40 nodes × 2\^\d+ .* GB of memory.* group-exact"):
        pcst.solve(random_query(1, groups=groups), name, **options)


def test_group_exact_refuses_tables_beyond_its_memory():
    with pytest.raises(pcst.InputError, match=r"limit is 0\.001 GB"):
        pcst.solve(random_query(1, nodes=3_000, groups=20), "group-exact", memory_limit=0.001)


def test_group_exact_claims_no_proof_when_its_labels_run_out(monkeypatch):
    monkeypatch.setattr(group_exact, "BYTES_PER_LABEL", 1e12)
    queries = [random_query(seed, nodes=80, groups=9, most_members=1) for seed in range(25)]
    solutions = [pcst.solve(query, "group-exact") for query in queries]
    open_ones = [solution for solution in solutions if solution.status == "feasible"]
    assert open_ones
    for solution in open_ones:
        assert solution.stats["abandoned"] > 0
        assert solution.bound <= pcst.solve(solution.instance, "dpbf").objective + 1e-9


def test_group_exact_takes_more_groups_than_a_word_has_bits():
    solution = pcst.solve(random_query(2, nodes=14, groups=70, most_members=9), "group-exact")
    assert_group_tree(solution)
    assert solution.bound <= solution.objective <= pcst.solve(solution.instance).objective


def test_a_subgraph_is_a_breadth_first_ball_with_the_same_weights():
    graph = random_query(4, nodes=200).graph
    part = breadth_first_subgraph(graph, 50, seed=2)
    whole, kept = nx.Graph(graph.edges.tolist()), set(part.labels)
    assert {frozenset(part.labels[end] for end in edge) for edge in part.edges} == {
        frozenset(edge) for edge in whole.subgraph(kept).edges
    }
    assert part.node_weights.tolist() == graph.node_weights[part.labels].tolist()

    def is_centre(node):
        hops = nx.shortest_path_length(whole, node)
        return max(hops[v] for v in kept) <= min(hops[v] for v in whole if v not in kept)

    assert any(map(is_centre, kept))
    assert breadth_first_subgraph(TOWN, 4, seed=0).node_count == 4  # more than any component has


def test_draws_are_uniform_or_by_size_and_can_be_met():
    def share(by_size):
        drawn = (draw_query(TOWN, 1, by_size=by_size, seed=seed).groups[0] for seed in range(400))
        return Counter(drawn)["Shop"] / 400

    assert share(False) == pytest.approx(1 / 4, abs=0.07)
    assert share(True) == pytest.approx(5 / 9, abs=0.07)
    assert not any(
        {"Library", "Pool"} <= set(draw_query(TOWN, 3, seed=s).groups) for s in range(20)
    )
    with pytest.raises(pcst.InfeasibleError):
        draw_query(TOWN, 4)


@pytest.mark.parametrize("name", ALL)
def test_a_trace_ends_on_the_answer(name):
    solution = pcst.solve(random_query(5), name, trace=True, refine=True)
    trace, last = solution.trace, {"nodes": [], "edges": []}
    for marks in trace.marks:
        if marks.role == "tree":
            last[marks.target] += marks.items[marks.end > trace.duration].tolist()
    assert sorted(last["nodes"]) == solution.node_indices.tolist()
    assert sorted(last["edges"]) == solution.edge_indices.tolist()
    assert all(step.line < len(trace.pseudocode) for step in trace.steps)
    assert pcst.solve(solution.instance, name, refine=True).nodes == solution.nodes


def test_a_trace_tells_of_fronts_paths_and_leaves():
    query = query_of([(1, 2, 2), (1, 3, 8), (2, 3, 9)], [0, 2, 6, 6], [[1], [3], [2, 3]], 0.5)
    assert [step.sentence for step in pcst.solve(query, trace=True).trace.steps][1:-1] == [
        "A front spreads from g2 (1 member) and reaches node 1 by a path of weight 8.",
        "A front spreads from g3 (2 members) and reaches node 1 by a path of weight 5.",
        "The root is node 1, the only member in g1.",
        "g3 joins at node 1 by a path of 1 edge and weight 5.",
        "g2 joins at node 1 by a path of 1 edge and weight 8.",
        "The minimum spanning tree of these nodes changes nothing; it weighs 12.",
        "No group needs node 2, a leaf; removing it saves 4.",
    ]
