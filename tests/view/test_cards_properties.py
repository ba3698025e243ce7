"""The figures on a node's card support its verdict, under every control and with forced nodes.

Each change that a card weighs is made here, and valued without the product's own sums.
"""

import re
from dataclasses import replace
from functools import partial
from pathlib import Path

import networkx as nx
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import pcst
from pcst.model.claims import multiplier_of
from pcst.model.remarks import control_remarks
from pcst.solvers.running import run
from pcst.solvers.transformations.controls import with_controls
from pcst.solvers.transformations.forcing import Restriction
from tests.solvers.controls.enumeration import all_answers, questions, value
from tests.support import AMOUNTS
from tests.view.node_scripts import scenes_in_node

NUMBER = r"([\d,]+(?:\.\d+)?(?:e[-+]\d+)?)"
CHANGE = re.compile(rf"(Cutting|Joining|Adding) it would (gain|lose) {NUMBER}\. ?(\w+ \w+)?")
REASONS = ("The algorithm", "The pruning", "But the")
GOALS = st.one_of(
    st.just({}),
    st.builds(dict, nodes=st.integers(1, 5)),
    st.builds(dict, budget=AMOUNTS),
)
SOLVERS = st.sampled_from(
    [("gw", {"pruning": pruning}) for pruning in ("none", "gw", "strong")]
    + [("gw-polish", {}), ("branch-and-bound", {}), ("branch-and-bound", {})]
)
FORCED = st.dictionaries(st.integers(0, 4), st.booleans(), max_size=2)


@pytest.fixture(scope="module")
def cards_of():
    with scenes_in_node(Path(__file__).with_name("cards.js")) as ask:
        yield ask


def solved(question, goal, solver, forced):
    (instance, controls), (name, options) = question, solver
    assume(max(forced, default=0) < instance.node_count)
    try:
        restriction = Restriction(with_controls(instance, **controls, **goal), forced)
        return restriction.solve(
            partial(run, algorithm=name, trace=name != "branch-and-bound", **options)
        )
    except pcst.InputError:
        assume(False)


def cuts(instance, nodes, edges, node):
    """Each answer that is left when a part that holds the node is cut off at one of its edges."""
    for stem in (None, *(edge for edge in edges if node in instance.edges[edge])):
        rest = nx.Graph(instance.edges[[edge for edge in edges if edge != stem]].tolist())
        rest.add_nodes_from(nodes)
        gone = nx.node_connected_component(rest, node)
        yield set(nodes) - gone, [e for e in edges if gone.isdisjoint(instance.edges[e].tolist())]


def joins(instance, nodes, edges, path):
    """Each answer that the path gives, by any of its parallel edges."""
    ways = [edges]
    for step in zip(path[1:], path, strict=False):
        pairs = [list(step)] if instance.directed else [list(step), list(step[::-1])]
        choices = [edge for edge, ends in enumerate(instance.edges.tolist()) if ends in pairs]
        ways = [[*way, edge] for way in ways for edge in choices]
    return [({*nodes, *path}, way) for way in ways]


@settings(max_examples=400)
@given(questions(general=True), GOALS, SOLVERS, FORCED)
def test_the_figures_on_a_card_support_its_verdict(cards_of, question, goal, solver, forced):
    solution, (instance, controls) = solved(question, goal, solver, forced), question
    nodes, edges = solution.node_indices.tolist(), solution.edge_indices.tolist()
    scaled = instance.with_scaled_prizes(multiplier_of(solution))
    sign, now = 1 if instance.maximise else -1, value(scaled, nodes, edges, **controls)
    is_proven = solution.status == "optimal" or solution.stats.get("scaled_optimal")
    # The Exact page draws a forced answer on the graph as the user gave it.
    unforced = replace(solution, instance=with_controls(instance, **controls, **goal))
    for shown in (solution, unforced):
        for node, card in enumerate(cards_of(shown, forced=forced)["cards"]):
            text = card["text"]
            assert card["inside"] == (node in nodes)
            assert not any(forced.get(each) is False for each in card["path"][1:])
            changed = {
                "Cutting": cuts(instance, nodes, edges, node),
                "Joining": joins(instance, nodes, edges, card["path"]),
                "Adding": [({*nodes, node}, edges)],
            }
            for verb, outcome, amount, following in CHANGE.findall(text):
                claimed = float(amount.replace(",", "")) * (1 if outcome == "gain" else -1)
                allowed = filter(None, (value(scaled, *x, **controls) for x in changed[verb]))
                gains = [sign * (each.objective - now.objective) for each in allowed]
                assert any(claimed == pytest.approx(gain, rel=6e-3) for gain in gains), text
                assert outcome == "lose" or (following in REASONS and not is_proven), text
            if "would fit into" in text:
                assert not solution.stats["prize_proven"], text
            if left := re.search(rf"(?:Only|into the) {NUMBER}", text):
                unspent = pytest.approx(goal["budget"] - now.spent, rel=6e-3, abs=1e-9)
                assert float(left[1].replace(",", "")) == unspent, text


@settings(max_examples=200)
@given(questions(), GOALS, st.sampled_from([("gw", {}), ("gw-polish", {})]), FORCED)
def test_the_moats_are_shown_only_as_a_true_bound(cards_of, question, goal, solver, forced):
    solution, (instance, controls) = solved(question, goal, solver, forced), question
    bounds = cards_of(solution, forced=forced)["bounds"]
    if goal:
        assert bounds == []
        return
    sign = -1 if instance.maximise else 1
    answers = all_answers(instance, forced, **controls)
    assert max(sign * each for each in bounds) <= min(sign * x.objective for x in answers) + 1e-7
    assert bounds[-1] == pytest.approx(solution.bound, abs=1e-7)


def test_a_branch_that_a_least_size_keeps_is_not_called_a_mistake(cards_of):
    path = pcst.Instance([(0, 1), (1, 2)], [1, 9], [5, 4, 1])
    solution = pcst.solve(path, "milp", min_nodes=3)
    text = cards_of(solution)["cards"][2]["text"]
    assert solution.status == "optimal" and "would gain 8. But the answer was fitted" in text
    assert control_remarks(solution) == {"limits": "only trees of at least 3 nodes count"}
