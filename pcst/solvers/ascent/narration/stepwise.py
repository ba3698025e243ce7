"""The reductions one at a time, so that the animation can tell them apart."""

from dataclasses import replace

import numpy as np

from pcst.solvers.ascent.extension.passes import can_extend
from pcst.solvers.ascent.narration.shrinking import ReductionNarration
from pcst.solvers.ascent.problem.graph import INFINITE, rooted_at
from pcst.solvers.ascent.problem.pieces import Found
from pcst.solvers.ascent.reductions import log
from pcst.solvers.ascent.reductions.reach import fix_in_reach
from pcst.solvers.ascent.reductions.reducer import Reducer, Rules
from pcst.solvers.ascent.search.incumbent import Incumbent
from pcst.solvers.ascent.search.settings import Settings
from pcst.solvers.ascent.search.tighten import Plan, choose_root
from pcst.solvers.ascent.search.undirected import Undirected, is_for_passes, is_nearly_done

_ALTERNATIVE_TESTS = (
    log.UNREACHABLE,
    log.DEGREE_ONE,
    log.DEGREE_TWO,
    log.MIN_ADJACENCY,
    log.ASYMMETRIC_ADJACENCY,
    log.MIN_SUCCESSOR,
    log.SINGLE_SUCCESSOR,
    log.COST_SHIFT,
    log.LEAST_COST,
    log.SPECIAL_DISTANCE,
    log.BOTTLENECK,
    log.NEAREST_VERTEX,
    log.SHORT_LINK,
)
_FORCING_TESTS = (log.NEAREST_VERTEX, log.SHORT_LINK)  # minimum adjacency does their merging
_BOUND_TESTS = (log.BOUND_NODE, log.BOUND_ARC, log.BOUND_INCLUSION)
_MOST_PASSES = 6
_MOST_EDGES = 400_000  # beyond that, one test at a time takes too long


class StepwiseReducer:
    def __init__(self, incumbent: Incumbent, narration: ReductionNarration) -> None:
        self._incumbent, self._narration = incumbent, narration

    def shrink(self, reducer: Reducer, settings: Settings) -> None:
        """Apply each test in turn until none strikes, and record what each one did."""
        incumbent, rules = self._incumbent, settings.rules
        for done in range(_MOST_PASSES if incumbent.instance.edge_count <= _MOST_EDGES else 0):
            before = self._narration.size
            if done == 1 and not incumbent.closed:
                self._try_heuristics(reducer, settings)
            for test in (*_ALTERNATIVE_TESTS, *_BOUND_TESTS):
                if rules.flag[0] or incumbent.closed:
                    return
                if not rules.tests >> test & 1:
                    continue
                if test == _BOUND_TESTS[0] and reducer.has_regions:
                    self._repeat(reducer, rules)
                if test == _BOUND_TESTS[0] and self._extend(reducer, settings):
                    return
                merging = (test in _FORCING_TESTS) << log.MIN_ADJACENCY
                alone, struck = replace(rules, tests=1 << test), int(rules.counts[test])
                if test in _BOUND_TESTS:
                    self._bound(reducer, alone)
                else:
                    reducer.reduce(alone, incumbent.cutoff)
                if rules.counts[test] > struck:
                    if merging:
                        reducer.reduce(replace(rules, tests=merging & rules.tests), INFINITE)
                    self._narration.show_test(test, int(rules.counts[test]) - struck, reducer)
            if done > 0 and self._narration.size == before:
                return

    def _repeat(self, reducer: Reducer, rules: Rules) -> None:
        """The regions' tests end with the choice of a root, so they are used up before it."""
        reducer.exhaust(rules, self._incumbent.cutoff)
        sentence = "Each test makes work for the others, so all repeat."
        self._narration.show_repetition("All these tests again", sentence, reducer)

    def _extend(self, reducer: Reducer, settings: Settings) -> bool:
        """Says whether the graph is still hard, so that it is left to the search as it is."""
        incumbent, rules = self._incumbent, settings.rules
        if not (self._is_hard(reducer, rules) and settings.prepare()):
            return False
        cutoff = np.array([incumbent.cutoff])

        def offer(found: Found) -> None:
            incumbent.offer(found)
            cutoff[0] = incumbent.cutoff

        if rules.tests >> log.REACH & 1 and (fixed := fix_in_reach(reducer.graph)):
            rules.counts[log.REACH] += fixed
            self._narration.show_test(log.REACH, fixed, reducer)
        undirected = Undirected(reducer, cutoff, offer, settings.cores)
        for test in (log.NTDK, log.EXTENSION):
            if rules.tests >> test & 1 and undirected.is_open(rules):
                struck, before = int(rules.counts[test]), reducer.graph.nodes["origin"]
                undirected.extend(replace(rules, tests=1 << test), 1)
                self._narration.show_ascent(undirected.bound)
                if rules.counts[test] > struck and not incumbent.closed:
                    self._narration.show_test(test, int(rules.counts[test]) - struck, reducer)
                    self._narration.mark_stars(np.setdiff1d(before, reducer.graph.nodes["origin"]))
        list(undirected.passes(rules))
        sentence = "Stars and extension repeat, ever deeper, and in turn with the other tests."
        self._narration.show_repetition("Stars and extension again", sentence, reducer)
        self._narration.show_ascent(undirected.bound)
        return incumbent.closed or self._is_hard(reducer, rules)

    def _is_hard(self, reducer: Reducer, rules: Rules) -> bool:
        """By a first look at a copy, as in the search."""
        graph, incumbent = reducer.graph, self._incumbent
        if not (is_for_passes(graph) and can_extend(graph, rules)):
            return False
        copy, cutoff = reducer.child(()), np.array([incumbent.cutoff])
        plan = Plan(cutoff, incumbent.margin, 1, 0, INFINITE, 0)
        verdict = copy.tighten(Rules(rules.flag, rules.tests), plan)[0]
        is_open = verdict.bound < min(cutoff[0], verdict.value - incumbent.margin)
        return is_open and not is_nearly_done(graph, copy.graph)

    def _try_heuristics(self, reducer: Reducer, settings: Settings) -> None:
        """The bound tests need a good tree. Without a root, the search's first choice stands in."""
        incumbent, graph = self._incumbent, reducer.graph
        root = graph.root if graph.root >= 0 else choose_root(graph)
        if root < 0 or settings.heuristic is None:
            return
        before, rooted = incumbent.best, rooted_at(graph.copy(), root)
        for found in settings.heuristic(rooted, before.value, settings):
            incumbent.offer(reducer.lift(found))
        graph.arcs["guides"] = rooted.arcs["guides"]
        if incumbent.best is not before:
            self._narration.show_heuristics()

    def _bound(self, reducer: Reducer, rules: Rules) -> None:
        incumbent = self._incumbent
        cutoff = np.array([incumbent.cutoff])
        verdict, found = reducer.tighten(rules, Plan(cutoff, incumbent.margin, 1, 0, 0, 0))
        incumbent.offer(found)
        self._narration.show_ascent(verdict.bound)
