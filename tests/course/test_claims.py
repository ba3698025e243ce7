"""What the lessons on prizes say in words, checked on small graphs."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linprog

import pcst
from pcst.course.contents import lesson
from pcst.course.examples.run import Run
from pcst.model.sketch import drawn
from tests.support import brute_force


def run_of(name):
    return lesson(name).example.facts["run"]


def random_instances(count, size=7):
    random = np.random.default_rng(31)
    edges = list(itertools.combinations(range(size), 2))
    for place in range(count):
        costs, prizes = random.integers(1, 30, len(edges)), random.integers(0, 14, size)
        yield pcst.Instance(edges, costs, prizes, root=0 if place % 2 else None)


@pytest.mark.parametrize("algorithm", ["gw", "gw-textbook"])
def test_on_a_tie_a_death_goes_before_a_merge(algorithm):
    tied = pcst.Instance([(0, 1), (0, 2)], [6, 50], [40, 3, 40])
    assert pcst.solve(tied, algorithm, trace=True).trace.died[1]


def test_with_large_prizes_the_edges_go_tight_in_kruskals_order():
    run = run_of("moats")
    assert [2 * run.tight(edge).time for edge in ("AB", "BC", "BD")] == pytest.approx([6, 8, 15])
    assert (run.lost, run.objective) == (0, run.optimum)


def test_a_prize_that_nobody_reached_is_the_width_of_its_moat():
    run = run_of("prizes")
    assert run.lost == pytest.approx(run.moat("D")) and "B" in run.kept
    assert run.death("D").time < run.death("B").time < run.tight("AB").time


def test_the_objective_exceeds_the_moats_by_the_one_that_is_crossed_twice():
    run = run_of("primal-dual")
    assert run.objective - run.total == pytest.approx(run.moat("A"))


def test_the_rooted_pseudocode_says_that_the_root_stays_still():
    free, rooted = ("".join(each.narration.pseudocode) for each in lesson("root").example.scenes)
    assert "the root's cluster is never active" in rooted and "root" not in free


def test_strong_pruning_depends_on_the_node_that_must_stay():
    two = pcst.Instance([(0, 1)], [10], [9, 6])
    assert [pcst.solve(two, root=root).objective for root in (1, 0, None)] == [9, 6, 6]


def test_the_proof_pictures_a_pruned_cluster_whose_nodes_never_died_alone():
    run = run_of("proof")
    assert not {"F", "K"} & set(run.kept)
    assert run.moat("F") < run.prize("F") and run.moat("K") < run.prize("K")
    assert run.moat("F", "K", "FK") == pytest.approx(run.prize("FK"))
    assert run.death("FK").time < run.tight("EF").time
    assert run.moat("F", "K", "FK", "G") == pytest.approx(run.lost)


def test_strong_pruning_keeps_only_the_plain_factor_two():
    size = 8
    rim = [(node, (node + 1) % size) for node in range(size)]
    spokes = [(node, size) for node in range(size)]
    wheel = pcst.Instance(rim + spokes, [8] * size + [4.2] * size, [7.9] * size + [0], root=0)
    optimum = pcst.solve(wheel, "auto").objective
    plain, strong = (pcst.solve(wheel, pruning=each).parts for each in ("gw", "strong"))
    assert plain["edge_cost"] + 2 * plain["lost_prizes"] <= 2 * optimum
    assert sum(strong.values()) <= 2 * optimum < strong["edge_cost"] + 2 * strong["lost_prizes"]


def test_events_are_few_and_come_at_whole_times_for_even_numbers():
    for instance in random_instances(40):
        even = replace(instance, costs=2 * instance.costs, prizes=2 * instance.prizes)
        trace = pcst.solve(even, trace=True).trace
        assert len(trace.merge_edges) + trace.died.sum() < 3 * instance.node_count
        assert trace.stopped == pytest.approx(trace.stopped.round())


def test_the_proof_without_a_root_pictures_a_dead_cluster_between_active_ones():
    run = run_of("unrooted")
    assert run.death("B").time < 4 < run.tight("AB").time and run.kept == "ABC"
    assert run.moat("A", "AB", "ABC") == pytest.approx(run.end.time)


def test_the_splitting_lesson_lights_its_own_line_of_code():
    told = lesson("splitting").example.scenes[0].narration
    lines = {told.pseudocode[step.line] for step in told.steps if "split point" in step.sentence}
    assert lines == {"  part, with slack: move the split point"}


def test_ends_that_take_turns_move_a_split_point_without_halving_the_slack():
    turns = range(40)
    edges = [(0, 1)] + [(turn % 2, 2 + turn) for turn in turns]
    costs = [1000] + [10 * (turn + 1) + 2 * (turn // 2) for turn in turns]
    prizes = [0, 0] + [10 * (turn + 1) + 2 for turn in turns]
    trace = pcst.solve(pcst.Instance(edges, costs, prizes), trace=True).trace
    shares = trace.split_shares[trace.split_edges == 0]
    assert len(shares) >= 35 and np.abs(np.diff(shares)).min() > 0.5


def test_one_pixel_could_pay_for_the_gap_and_only_strong_pruning_drops_the_speck():
    run = run_of("images")
    assert run.prize("B") > run.cost("BE") - run.moat("E")
    assert run.tight("EH").at < run.tight("BE").at
    assert "J" in Run(run.work.sketch, pruning="gw").kept and "J" not in run.kept
    assert run.prize("J") > run.tight("GJ").time + 0.05 > run.prize("E")


def test_dual_ascent_stops_when_a_prize_is_spent():
    poor = drawn({"R": (0, 0, 0), "A": (10, 0, 1)}, "RA", root="R").instance()
    solution = pcst.solve(poor, "dual-ascent", trace=True)
    assert (solution.bound, solution.edges) == (1, [])
    assert not any("is saturated" in step.sentence for step in solution.trace.steps)


def directed_lp(instance):
    tails, heads = instance.edges.ravel(), instance.edges[:, ::-1].ravel()
    nodes = np.arange(instance.node_count)
    rows = [
        [*(np.isin(heads, inside) & ~np.isin(tails, inside)), *(nodes == terminal)]
        for size in nodes[1:]
        for inside in itertools.combinations(nodes[nodes != instance.root], size)
        for terminal in inside
    ]
    prices = [*instance.costs.repeat(2), *instance.prizes]
    return linprog(prices, -np.array(rows, float), -np.ones(len(rows))).fun


def test_the_directed_lp_lies_between_the_ascents_bound_and_the_optimum():
    for instance in random_instances(12, size=5):
        rooted = replace(instance, root=0)
        first = pcst.solve(rooted, "dual-ascent").stats["first_bound"]
        assert first - 1e-6 <= directed_lp(rooted) <= brute_force(rooted) + 1e-6
