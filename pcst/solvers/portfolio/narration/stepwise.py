"""The reductions one at a time, so that the animation can tell them apart."""

import numpy as np

from pcst.solvers.ascent.incumbent import Incumbent
from pcst.solvers.ascent.problem.graph import INFINITE, rooted_at
from pcst.solvers.ascent.problem.tree import Tree
from pcst.solvers.ascent.reductions.catalogue import (
    ASYMMETRIC_ADJACENCY,
    BOUND_NODE,
    COST_SHIFT,
    DEGREE_ONE,
    DEGREE_TWO,
    EXTENSION,
    MIN_ADJACENCY,
    MIN_SUCCESSOR,
    NTDK,
    REACH,
    SHORT_LINK,
    SINGLE_SUCCESSOR,
    UNREACHABLE,
    numbers_of,
)
from pcst.solvers.ascent.reductions.reducer import Reducer
from pcst.solvers.ascent.reductions.rounds import RoundSettings
from pcst.solvers.ascent.reductions.rules import Rules
from pcst.solvers.ascent.search.branch_and_bound import PlainSubsolver
from pcst.solvers.ascent.search.branching import choose_root
from pcst.solvers.ascent.search.frontier import Subproblem
from pcst.solvers.ascent.search.processing import SubproblemProcessor, heuristic_trees
from pcst.solvers.ascent.search.settings import Settings
from pcst.solvers.ascent.search.state import SearchState
from pcst.solvers.portfolio.extended.presolve import (
    ExtendedReductions,
    is_worth_extending,
)
from pcst.solvers.portfolio.extended.reach import fix_in_reach
from pcst.solvers.portfolio.narration.story import ReductionNarration
from pcst.solvers.portfolio.search.additions import Additions
from pcst.solvers.portfolio.search.first_look import first_look
from pcst.solvers.portfolio.search.scheduler import PortfolioSubsolver

# The simplest tests are shown first. Any other of these families follows them.
_SIMPLEST = (
    UNREACHABLE,
    DEGREE_ONE,
    DEGREE_TWO,
    MIN_ADJACENCY,
    ASYMMETRIC_ADJACENCY,
    MIN_SUCCESSOR,
    SINGLE_SUCCESSOR,
    COST_SHIFT,
)
_ALTERNATIVE_TESTS = tuple(dict.fromkeys([*_SIMPLEST, *numbers_of("alternative", "voronoi")]))
_BOUND_TESTS = tuple(dict.fromkeys([BOUND_NODE, *numbers_of("bound")]))
_FORCING_TESTS = (SHORT_LINK,)  # minimum adjacency does their merging
_MOST_PASSES = 6  # the search does the rest unseen
_MOST_EDGES = 400_000  # beyond that, one test at a time takes too long


class StepwiseReducer:
    def __init__(
        self,
        incumbent: Incumbent,
        narration: ReductionNarration,
        settings: Settings,
        additions: Additions,
    ) -> None:
        self._incumbent, self._narration = incumbent, narration
        self._settings, self._additions, self._rules = settings, additions, settings.rules

    def shrink(self, reducer: Reducer) -> None:
        """Apply each test in turn until none applies, and record what each one did."""
        incumbent, rules = self._incumbent, self._rules
        for done in range(_MOST_PASSES if incumbent.instance.edge_count <= _MOST_EDGES else 0):
            before = self._narration.size
            if done == 1 and not incumbent.closed:
                self._try_heuristics(reducer)
            for test in (*_ALTERNATIVE_TESTS, *_BOUND_TESTS):
                if rules.flag[0] or incumbent.closed:
                    return
                if not rules.allow(test):
                    continue
                if test == _BOUND_TESTS[0] and reducer.has_voronoi_regions:
                    self._repeat(reducer, rules)
                if test == _BOUND_TESTS[0] and self._extend(reducer):
                    return
                alone, count = rules.only(test), int(rules.counts[test])
                if test in _BOUND_TESTS:
                    self._bound(reducer, alone)
                else:
                    reducer.reduce(alone, incumbent.cutoff)
                if rules.counts[test] > count:
                    if test in _FORCING_TESTS:
                        reducer.reduce(rules.only(MIN_ADJACENCY), INFINITE)
                    self._narration.show_test(test, int(rules.counts[test]) - count, reducer)
            if done > 0 and self._narration.size == before:
                return

    def _repeat(self, reducer: Reducer, rules: Rules) -> None:
        """The Voronoi tests end with the choice of a root, so they are used up before it."""
        reducer.exhaust(rules, self._incumbent.cutoff)
        sentence = "Each test makes work for the others, so all repeat."
        self._narration.show_repetition("All these tests again", sentence, reducer)

    def _extend(self, reducer: Reducer) -> bool:
        """Says whether the graph is still hard, so that it is left to the search as it is."""
        incumbent, rules = self._incumbent, self._rules
        if not (self._is_hard(reducer) and self._additions.load_kernels()):
            return False
        cutoff = np.array([incumbent.cutoff])

        def offer(tree: Tree) -> None:
            incumbent.offer(tree)
            cutoff[0] = incumbent.cutoff

        if rules.allow(REACH) and (fixed := fix_in_reach(reducer.graph)):
            rules.counts[REACH] += fixed
            self._narration.show_test(REACH, fixed, reducer)
        extended = ExtendedReductions(reducer, cutoff, offer, self._additions.cores)
        for test in (NTDK, EXTENSION):
            if rules.allow(test) and extended.is_open(rules):
                count, before = int(rules.counts[test]), reducer.graph.nodes["origin"]
                extended.one_pass(rules.only(test), 1)
                self._narration.show_ascent(extended.bound)
                if rules.counts[test] > count and not incumbent.closed:
                    self._narration.show_test(test, int(rules.counts[test]) - count, reducer)
                    self._narration.mark_stars(np.setdiff1d(before, reducer.graph.nodes["origin"]))
        list(extended.passes(rules))
        sentence = "Stars and extension repeat, ever deeper, and in turn with the other tests."
        self._narration.show_repetition("Stars and extension again", sentence, reducer)
        self._narration.show_ascent(extended.bound)
        return incumbent.closed or self._is_hard(reducer)

    def _is_hard(self, reducer: Reducer) -> bool:
        """The search's first look, of which nothing is kept or counted."""
        incumbent, graph = self._incumbent, reducer.graph
        settings = Settings(self._rules.uncounted(), incumbent.margin)
        state = SearchState(settings, len(reducer.first.nodes), incumbent.best.value)
        plain = SubproblemProcessor(settings, state, PlainSubsolver())
        subproblem = Subproblem(reducer, graph.floor)
        return is_worth_extending(graph) and first_look(subproblem, plain, settings.rules)

    def _try_heuristics(self, reducer: Reducer) -> None:
        """The bound tests need a good tree. Without a root, the search's first choice stands in."""
        incumbent, graph = self._incumbent, reducer.graph
        root = graph.root if graph.root >= 0 else choose_root(graph)
        if root < 0:
            return
        before, rooted = incumbent.best, rooted_at(graph.copy(), root)
        subsolver = PortfolioSubsolver(self._additions)
        for tree in heuristic_trees(rooted, before.value, self._settings, subsolver):
            incumbent.offer(reducer.lift(tree))
        graph.arcs["tree_bits"] = rooted.arcs["tree_bits"]
        if incumbent.best is not before:
            self._narration.show_heuristics()

    def _bound(self, reducer: Reducer, rules: Rules) -> None:
        incumbent = self._incumbent
        one_round = RoundSettings(np.array([incumbent.cutoff]), incumbent.margin, most_arcs=0)
        result, tree = reducer.reduce_and_bound(rules, one_round)
        incumbent.offer(tree)
        self._narration.show_ascent(result.bound)
