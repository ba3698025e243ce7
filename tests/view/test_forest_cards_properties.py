"""A node's card in a Steiner forest names just the pairs whose paths meet it."""

import re
from pathlib import Path

import networkx as nx
import pytest
from hypothesis import assume, given, settings

from pcst.solvers.running import run
from tests.solvers.moats.test_steiner_forest_properties import connects, forests
from tests.view.node_scripts import scenes_in_node


@pytest.fixture(scope="module")
def cards_of():
    with scenes_in_node(Path(__file__).with_name("cards.js")) as ask:
        yield ask


@settings(max_examples=50)
@given(forests())
def test_a_card_names_the_pairs_that_need_its_node(cards_of, instance):
    assume(connects(instance, range(instance.edge_count)))
    solution = run(instance, trace=True)
    forest, touched = nx.Graph(solution.edges), instance.edges[solution.trace.merge_edges]
    for node, card in enumerate(cards_of(solution)["cards"]):
        needing = {
            place
            for place, (first, *others) in enumerate(instance.pairs, 1)
            if any(node in nx.shortest_path(forest, first, other) for other in others)
        }
        assert set(map(int, re.findall(r"(?:pair|set) (\d)", card["text"]))) == needing
        assert card["inside"] == bool(needing) and not re.search("prize|tree", card["text"])
        assert ("No moat reached it" in card["text"]) == (node not in touched)
