"""Cases that can be worked out on paper, and the reference optima."""

import itertools

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

import pcst
from benchmarks import reference
from pcst.model.words import precise
from pcst.solvers.milp import reductions
from pcst.solvers.milp.cuts import CutSeparator
from pcst.solvers.milp.formulation import formulate
from pcst.solvers.milp.options import FORMULATIONS, RULES
from pcst.solvers.milp.reducible_graph import ReducibleGraph
from pcst.solvers.milp.root_bounds import relax
from tests.solvers.milp.cases import random_instance
from tests.support import assert_forest, needs_reference


def mwcs(edges, weights):
    return pcst.Instance(edges, np.zeros(len(edges)), weights, maximise=True)


def after_reductions(instance, rules):
    monitor = pcst.Control()
    graph = ReducibleGraph(instance, monitor)
    list(reductions.reduce(graph, rules, monitor))
    return graph


def test_constraint_9_cuts_off_figure_1():
    """A path of three nodes and an isolated node, each chosen by half."""
    instance = pcst.Instance([(0, 1), (1, 2)], [1, 1], [1, 1, 1, 1])
    program = formulate(instance, "both", tighten=False)
    lower, upper = program.lower.copy(), np.ones_like(program.lower)
    lower[:4] = upper[:4] = 0.5

    def point_within(*names):
        rows = [program.rows[name] for name in names]
        for row in rows:
            row.matrix.resize(row.matrix.shape[0], len(lower))
        constraints = [LinearConstraint(*row) for row in rows]
        return milp(0 * lower, constraints=constraints, bounds=Bounds(lower, upper)).x

    directed = ("one root", "entry", "(8)", "(2)")
    point = point_within(*directed)
    assert point is not None
    assert CutSeparator(instance, program, pcst.Control()).violated(point) is None
    assert point_within(*directed, "(9)") is None


@pytest.mark.parametrize("seed", range(20))
def test_separation_finds_a_cut_exactly_when_one_is_violated(seed):
    instance, rng = random_instance("pcst", 6, seed), np.random.default_rng(seed)
    program = formulate(instance, "cuts", tighten=False)
    tails, heads = instance.edges.ravel(), instance.edges[:, ::-1].ravel()
    arcs = rng.random(len(tails)) * (rng.random(len(tails)) < 0.3)
    entries = rng.random(6) * (1 + seed % 2 * 3)
    chosen = entries + np.bincount(heads, arcs, 6)
    values = np.concatenate([chosen, arcs, entries]) / chosen.max()

    def shortfall(nodes, target):
        inflow = arcs[np.isin(heads, nodes) & ~np.isin(tails, nodes)].sum() + entries[nodes].sum()
        return (chosen[target] - inflow) / chosen.max()

    sets = (list(s) for size in range(1, 7) for s in itertools.combinations(range(6), size))
    worst = max(shortfall(nodes, target) for nodes in sets for target in nodes)
    cuts = CutSeparator(instance, program, pcst.Control()).violated(values)
    assert (cuts is not None) == (worst > 1e-4)
    for row, value in enumerate(cuts.rows @ values if cuts else ()):
        members = cuts.members(row)
        assert -value == pytest.approx(shortfall(members, members[0]))
        assert value < 0


@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_a_single_node_can_be_optimal(formulation):
    instance = pcst.Instance([(0, 1), (1, 2), (0, 2)], [9, 9, 9], [5, 6, 5])
    solution = pcst.solve(instance, "milp", formulation=formulation, rules=())
    assert (solution.nodes, solution.objective, solution.status) == ([1], 10, "optimal")


def test_huge_numbers_do_not_drown_small_ones():
    instance = random_instance("rooted", 60, 3)
    prizes = np.concatenate([[1e30], instance.prizes[1:]])
    edges, costs = [*instance.edges, (0, 59)], [*instance.costs, 1e30]
    solution = pcst.solve(pcst.Instance(edges, costs, prizes), "milp")
    assert solution.objective == pytest.approx(pcst.solve(instance, "milp").objective)


@pytest.mark.parametrize("algorithm", ["milp", "path-graph"])
def test_a_graph_beyond_the_limit_is_refused(algorithm):
    instance = mwcs(np.tile([0, 1], (200_001, 1)), [1, 1])
    with pytest.raises(pcst.InputError, match=r"200,001 edges.*at most 200,000"):
        pcst.solve(instance, algorithm)


KITE = [(0, 1), (0, 2), (1, 2), (0, 3), (1, 3)]


@pytest.mark.parametrize(
    ("rule", "instance", "size"),
    [
        ("adjacent", pcst.Instance([(0, 1), (1, 2)], [1, 3], [2, 2, 9]), (0, 0)),
        ("adjacent", pcst.Instance([(0, 1), (1, 2)], [1, 3], [2, 0.5, 9]), (3, 2)),
        ("leaves", pcst.Instance([(0, 1), (1, 2)], [1, 3], [2, 2, 3]), (2, 1)),
        ("degree-two", pcst.Instance([(0, 1), (1, 2)], [1, 3], [5, 1, 5]), (2, 1)),
        ("degree-two", mwcs([(0, 1), (1, 2), (2, 3)], [5, -1, -1, 5]), (3, 2)),
        ("dangling-paths", mwcs([(0, 1), (1, 2), (2, 3)], [2, -3, 5, 5]), (2, 1)),
        ("mirrored-hubs", mwcs(KITE, [-1, -2, 5, 5]), (3, 2)),
        ("mirrored-hubs", mwcs([*KITE, (0, 4)], [-1, -2, 5, 5, 5]), (5, 6)),
        ("neighbourhood-subsets", mwcs([*KITE, (0, 4)], [-1, -2, 5, 5, 5]), (4, 3)),
        ("long-edges", pcst.Instance([(0, 1), (1, 2), (0, 2)], [2, 2, 3], [5, 1, 5]), (3, 2)),
        ("long-edges", pcst.Instance([(0, 1), (1, 2), (0, 2)], [2, 2, 3], [5, 0, 5]), (3, 3)),
    ],
)
def test_each_rule_applies_where_it_should(rule, instance, size):
    assert after_reductions(instance, [rule]).size == size
    assert after_reductions(instance, []).size == (instance.node_count, instance.edge_count)


def test_path_graph_counts_a_shared_node_once():
    star = mwcs([(0, 1), (0, 2), (0, 3)], [-2, 5, 5, 5])
    solution = pcst.solve(star, "path-graph", rules=())
    assert (solution.stats["path_weight"], solution.objective) == (11, 13)


def test_path_graph_removes_cycles():
    """Node 3 is the cheapest way from 0 to 1, but node 4, which 2 needs, joins them as well."""
    instance = mwcs([(0, 3), (1, 3), (0, 4), (1, 4), (2, 4)], [5, 5, 5, -1, -2])
    assert pcst.solve(instance, "path-graph", rules=(), remove_cycles=False).objective == 12
    assert pcst.solve(instance, "path-graph", rules=()).objective == 13


def test_the_trace_shows_fractions_and_cuts_and_ends_on_the_tree():
    instance = random_instance("pcst", 60, 0)
    solution = pcst.solve(instance, "milp", trace=True, seed_cuts=False)
    marks = {(mark.target, mark.role): mark for mark in solution.trace.marks}
    assert 0 < marks["edges", "active"].weight.max() < marks["edges", "tree"].weight.min()
    cut_steps = {step.time for step in solution.trace.steps if step.role == "cut"}
    assert cut_steps == set(marks["nodes", "cut"].start) != set()
    final = marks["edges", "added"]
    assert sorted(final.items[final.end == np.inf]) == solution.edge_indices.tolist()


def test_cuts_give_a_better_root_bound_than_flows():
    instance = random_instance("steiner", 40, 0)
    cohen, cuts = (relax(instance, name, pcst.Control()).bound for name in ("cohen", "cuts"))
    assert cohen < cuts <= pcst.solve(instance, "milp").objective + 1e-6


@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_a_relaxation_ends_on_its_optimal_solution(formulation):
    outcome = relax(random_instance("pcst", 20, 0), formulation, pcst.Control(), trace=True)
    assert f"bound is {precise(outcome.bound)}. No constraint" in outcome.trace.steps[-1].sentence


def reference_row(name, problem):
    return next(row for row in reference.rows(problem) if row.name == name)


@needs_reference
@pytest.mark.parametrize(
    ("name", "problem"),
    [
        ("K400.7", "pcst"),
        ("P400.3", "pcst"),
        ("i101M1", "pcst"),
        ("hc6u", "pcst"),
        ("metabol_expr_mice_1", "mwcs"),
        ("instance057.gr", "steiner"),
    ],
)
def test_reference_optima(name, problem):
    row = reference_row(name, problem)
    solution = pcst.solve(pcst.read(row.path), "milp")
    assert_forest(solution)
    assert solution.status == "optimal"
    assert solution.objective == pytest.approx(row.optimum)


@needs_reference
def test_lymphoma_shrinks_as_in_the_paper():
    instance = pcst.read(reference_row("lymphoma", "mwcs").path)
    rules = set(RULES) - {"degree-two"}
    assert after_reductions(instance, rules).size == (1461, 6895)
    assert after_reductions(instance, rules - {"neighbourhood-subsets"}).size == (1544, 7160)
