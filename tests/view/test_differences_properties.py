"""The places at which answers differ account for the whole difference between them."""

from functools import reduce

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import pcst
from pcst.model.generators import generate
from pcst.model.words import number
from pcst.view.scenes.comparison import side_by_side
from pcst.view.scenes.differences import Part, change_at, places_of, shared_by
from tests.support import instances

SETTINGS = [("gw", {"pruning": "none"}), ("shortest-path", {}), ("gw-polish", {})]


@given(
    st.sampled_from(["pcst", "mwcs with costs"]).flatmap(lambda kind: instances(kind, 14)),
    st.none() | st.floats(0, 4),
)
def test_the_places_add_up(instance, tree_cost):
    assume(instance.prizes.any())
    answers = [pcst.solve(instance, name, tree_cost=tree_cost, **more) for name, more in SETTINGS]
    places, best = places_of(answers), answers[-1]
    disputed = reduce(Part.__or__, map(Part.of, answers)) - shared_by(answers)
    assert sorted(node for place in places for node in place.nodes) == disputed.nodes.tolist()
    assert sorted(edge for place in places for edge in place.edges) == disputed.edges.tolist()
    for answer in answers:
        loss = sum(change_at(place, answer, best).loss for place in places)
        difference = (answer.objective - best.objective) * (-1 if instance.maximise else 1)
        assert loss == pytest.approx(difference, abs=1e-6)


def test_each_place_says_what_it_gains_or_loses():
    edges = [(0, 1), (1, 2), (0, 2), (0, 3)]
    instance = pcst.Instance(edges, [1, 1, 4, 2], [9, 9, 9, 7], labels="abcd")
    pcst.algorithm("mine")(lambda _: ([0, 1, 2], [0, 2]))
    answers = {name: pcst.solve(instance, name) for name in ("mine", "gw-polish")}
    mine, _ = side_by_side(answers, {})
    assert [step.sentence for step in mine.narration.steps] == [
        "Place 1 of 2, at node d: pays 2 less and collects 7 less than gw-polish, so it loses 5.",
        "Place 2 of 2, at node c: pays 3 more than gw-polish.",
        "In total: pays 1 more and collects 7 less than gw-polish, so it loses 8.",
    ]


def test_answers_that_stray_far_share_one_layout():
    instance = generate("incidence", 400)
    answers = {name: pcst.solve(instance, name, **more) for name, more in SETTINGS}
    first, *others = side_by_side(answers, {})
    assert all(np.array_equal(each.layout.positions, first.layout.positions) for each in others)
    assert all(np.isin(x.edge_indices, first.layout.edges).all() for x in answers.values())


def test_one_poor_answer_does_not_hide_where_the_others_differ():
    instance = generate("geometric", 200)
    pcst.algorithm("lone")(lambda _: ([0], []))
    answers = {name: pcst.solve(instance, name) for name in ("gw", "gw-polish", "lone")}
    good = side_by_side({name: answers[name] for name in ("gw", "gw-polish")}, {})[0]
    beside, _, lone = side_by_side(answers, {})
    assert beside.narration.steps == good.narration.steps
    loss = answers["lone"].objective - answers["gw-polish"].objective
    assert lone.narration.steps[-1].sentence.endswith(f"loses {number(loss)}.")
