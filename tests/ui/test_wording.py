"""What /solve says of an answer, and the values that its controls offer."""

from dataclasses import replace

import pytest

import pcst
from pcst.ui.controls.ranges import ranges_of, telling_factor
from pcst.ui.solve import wording
from pcst.ui.sources.terms import Terms

PATH, COSTS = [(0, 1), (1, 2), (2, 3), (3, 4)], [100, 200, 400, 3000]
HOUSES = Terms(site="house", site_count=4, unit="m")


@pytest.mark.parametrize(
    ("prizes", "controls", "headline", "reason"),
    [
        ([500, 0, 500, 500, 9], {}, "3 of 4 houses for 700 m", ""),
        ([1, 0, 1, 1, 1], {"budget": 350}, "2 of 4 houses for 300 m of 350", ""),
        ([900, 0, 900, 900, 900], {"tree_cost": 500}, "All 4 houses in 2 trees for 700 m", "Every"),
        ([9e3, 0, 9e3, 9e3, 0], {}, "All 3 houses with a prize, for 700 m", "Every prize"),
        ([2, 0, 1, 1, 1], {}, "One node alone: 0", "prize of 1 against 300 m"),
        ([2, 0, 1, 1, 1], {"budget": 5}, "One node alone: 0", "The budget reaches no second"),
        ([2, 0, 0, 0, 0], {}, "One node alone: 0", "Only one node has a prize"),
    ],
)
def test_the_headline_and_the_reason_for_an_extreme(prizes, controls, headline, reason):
    solution = pcst.solve(pcst.Instance(PATH, COSTS, prizes), "auto", **controls)
    assert wording.headline(solution, HOUSES) == headline
    said = wording.extreme(solution, HOUSES)
    assert reason in said and bool(said) == bool(reason)


def test_the_ranges_end_at_the_tree_that_reaches_every_prize():
    ranges = ranges_of(pcst.Instance(PATH, COSTS, [1, 0, 1, 1, 0]))
    assert (ranges.fewest, ranges.most, ranges.cost) == (1, 4, 700)


@pytest.mark.parametrize("prize", [1e-3, 1e9])
def test_the_offered_scale_gives_neither_one_node_nor_all(prize):
    instance = pcst.Instance(PATH, COSTS, [prize] * 5)
    assert 1 < len(pcst.solve(instance.with_scaled_prizes(telling_factor(instance))).nodes) < 5
    assert telling_factor(pcst.Instance([(0, 1), (2, 3)], [1, 1], [prize, 0, prize, 0])) is None


def test_a_tree_among_equal_edges_is_called_one_of_several():
    def remark(costs):
        triangle = pcst.Instance([(0, 1), (1, 2), (2, 0)], costs, [5, 5, 5])
        return wording.arbitrary_edges(pcst.solve(triangle))

    assert "the 3 edges among them cost the same" in remark([1, 1, 1])
    assert remark([1, 1, 2]) == ""


def test_the_objective_is_explained_with_its_bound():
    solution = pcst.solve(pcst.Instance([(0, 1), (1, 2)], [4, 9], [9, 9, 2]))
    unproven = replace(solution, bound=3.0, status="feasible")
    assert wording.objective(unproven) == (
        "objective 6 (cost plus prizes left out); a better answer may exist, "
        "but none is below 3, a gap of 50%"
    )
