"""The drop-in's quick way gives the very answers, and the errors, of its general way."""

from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pcst import InputError, compat
from pcst.model.generators import generate

AMOUNTS = st.integers(0, 4) | st.floats(0, 9) | st.just(-0.0)


@st.composite
def calls(draw):
    size = draw(st.integers(1, 9))
    node = st.integers(0, size - 1)
    edges = draw(st.lists(st.tuples(node, node), min_size=1, max_size=18))
    prizes = draw(st.lists(AMOUNTS, min_size=size, max_size=size))
    costs = draw(st.lists(AMOUNTS, min_size=len(edges), max_size=len(edges)))
    return (
        edges,
        prizes,
        costs,
        draw(st.just(-1) | node),
        1,
        draw(st.sampled_from(["gw", "strong"])),
    )


def assert_both_ways_agree(edges, prizes, costs, root, trees, pruning):
    quick = compat._in_one_call(edges, prizes, costs, root, pruning == "strong")
    with mock.patch.object(compat, "_in_one_call", lambda *_: None):
        general = compat.pcst_fast(edges, prizes, costs, root, trees, pruning)
    if quick is None:
        assert root < 0
        assert max(prizes) < 1e-100
    else:
        assert [each.tolist() for each in quick] == [each.tolist() for each in general]
        assert [each.dtype for each in quick] == [np.int32] * 2


@settings(max_examples=500)
@given(calls())
def test_tiny_graphs(call):
    assert_both_ways_agree(*call)


@pytest.mark.parametrize("pruning", ["gw", "strong"])
@pytest.mark.parametrize("family", ["geometric", "grid"])
def test_larger_graphs(family, pruning):
    graph = generate(family, 2000, 1)
    assert_both_ways_agree(graph.edges, graph.prizes, graph.costs.round(1), -1, 1, pruning)


def test_the_callers_arrays_are_left_alone():
    edges, prizes, costs = np.array([(0, 1)]), np.array([7.0, 5.0]), np.array([3.0])
    compat.pcst_fast(edges, prizes, costs)
    assert (prizes.tolist(), costs.tolist()) == ([7, 5], [3])


@pytest.mark.parametrize(
    "call",
    [
        ([(0, 2)], [1, 1], [1]),
        ([(0, -1)], [1, 1], [1]),
        ([(0, 2**32)], [1, 1], [1]),
        ([(0, 1, 1)], [1, 1], [1]),
        ([(0, 1)], [1, 1], [1, 1]),
        ([(0, 1)], [1, np.nan], [1]),
        ([(0, 1)], [1, 1], [-1]),
        ([(0, 1)], [1, 1], [1], 2),
    ],
)
def test_bad_input_is_still_named(call):
    with pytest.raises(InputError):
        compat.pcst_fast(*call)
