"""All that is done to one subproblem before it is pruned or branched on.

`process` takes the stages in the order of section 5.5 of Leitner et al. Each stage may shrink the
subproblem's graph, raise its bound and offer trees, and none loses the subproblem's best tree if
that is below the cutoff. The package `portfolio` calls the same stages with its own between them,
so a change within a stage holds for both searches, and a new stage must be called in both.
"""

from collections.abc import Iterator
from typing import NamedTuple

from pcst.model.errors import SolverError
from pcst.solvers.ascent.heuristics.improvement import HeuristicInput
from pcst.solvers.ascent.problem.graph import INFINITE, Graph, packed
from pcst.solvers.ascent.problem.tree import Tree
from pcst.solvers.ascent.reductions.catalogue import ARTICULATION, SPLIT
from pcst.solvers.ascent.reductions.rounds import RoundSettings
from pcst.solvers.ascent.search.branching import choose_root
from pcst.solvers.ascent.search.decomposition import (
    NO_COMPONENTS,
    reattach_to_root,
    solve_small_components,
)
from pcst.solvers.ascent.search.frontier import Subproblem
from pcst.solvers.ascent.search.settings import Settings
from pcst.solvers.ascent.search.state import SearchState, Subsolver

# The rounds return after so many arcs, to publish their bound. Fewer would cost more calls.
_ARCS_A_CALL = 200_000


class Effort(NamedTuple):
    """More of either buys a smaller graph and a higher bound with time. See `RoundSettings`."""

    patience: int
    path_effort: int = 0  # after the presolve, the path tests seldom find more


QUICK, ROUTINE, THOROUGH = Effort(patience=1), Effort(patience=2), Effort(patience=4)


class SubproblemProcessor:
    def __init__(self, settings: Settings, state: SearchState, subsolver: Subsolver) -> None:
        self._settings, self._state, self._subsolver = settings, state, subsolver
        self._rules = settings.rules

    def process(self, subproblem: Subproblem) -> None:
        """Raise the bound, and set the `branching_node` unless that prunes the subproblem."""
        if self.is_open(subproblem):
            self.apply_decisions(subproblem)
            self.compute_bound(subproblem)
            self.run_heuristics(subproblem)
            self.solve_components(subproblem)
        self.choose_branching_node(subproblem)

    def is_open(self, subproblem: Subproblem) -> bool:
        return subproblem.bound < self._state.cutoff[0] and not self._rules.flag[0]

    def offer(self, subproblem: Subproblem, tree: Tree) -> None:
        """Take a tree of the first graph that the work on this subproblem has found."""
        subproblem.improved |= self._state.offer(tree)

    def apply_decisions(self, subproblem: Subproblem) -> None:
        """Give the subproblem a graph of its own. The first has no decisions, and is presolved."""
        if subproblem.decisions:
            subproblem.reducer = subproblem.reducer.child(subproblem.decisions)
        else:
            subproblem.reducer.exhaust(self._rules, int(self._state.cutoff[0]))

    def compute_bound(self, subproblem: Subproblem) -> None:
        """At the top, longer rounds wait until the heuristics have given them a good cutoff."""
        self.reduce_and_bound(subproblem, QUICK if subproblem.is_top else ROUTINE)

    def reduce_and_bound(self, subproblem: Subproblem, effort: Effort) -> None:
        cutoff, margin = self._state.cutoff, self._settings.margin
        rounds = RoundSettings(cutoff, margin, *effort, _ARCS_A_CALL, subproblem.number)
        while self.is_open(subproblem):
            result, tree = subproblem.reducer.reduce_and_bound(self._rules, rounds)
            if tree is not None:
                self.offer(subproblem, tree)
            subproblem.bound = max(subproblem.bound, result.bound)
            if result.converged:
                break

    def run_heuristics(self, subproblem: Subproblem) -> None:
        """They run for each root, and after that at ever longer intervals."""
        reducer, settings = subproblem.reducer, self._settings
        is_due = subproblem.is_top or _is_milestone(subproblem.number)
        if is_due and settings.heuristics and reducer.graph.root >= 0 and self.is_open(subproblem):
            for tree in heuristic_trees(
                reducer.graph, self._state.value, settings, self._subsolver
            ):
                self.offer(subproblem, reducer.lift(tree))
            self.reduce_and_bound(subproblem, _effort_for(subproblem))

    def solve_components(
        self, subproblem: Subproblem, effort: Effort | None = None, articulation: bool = False
    ) -> int:
        """Solve all independent components but the largest, and leave only their trees in the
        graph. Returns the ticks of those searches.
        """
        reducer, rules, moved = subproblem.reducer, self._rules, 0
        if reducer.graph.root < 0 or not self.is_open(subproblem):
            return 0
        if (articulation or self._settings.articulation) and rules.allow(ARTICULATION):
            moved = reattach_to_root(reducer.graph)
            rules.counts[ARTICULATION] += moved
        if moved:
            reducer.graph = packed(reducer.graph)
        components = NO_COMPONENTS
        if rules.allow(SPLIT):
            components = solve_small_components(
                reducer.graph, self._settings, self._subsolver, self._state.is_over
            )
            rules.counts[SPLIT] += components.solved
        if not components.are_feasible:
            subproblem.bound = INFINITE
        elif components.solved or moved:
            self.reduce_and_bound(subproblem, effort or _effort_for(subproblem))
        return components.ticks

    def choose_branching_node(self, subproblem: Subproblem) -> None:
        if not self.is_open(subproblem):
            return
        graph, rule = subproblem.reducer.graph, self._settings.branching_rule
        node = choose_root(graph) if graph.root < 0 else rule(graph, self._state.prunings)
        subproblem.branching_node = node
        if node < 0:  # the last reductions decided every node, so one more round ends it
            self.reduce_and_bound(subproblem, QUICK)
            if self.is_open(subproblem):
                raise SolverError("branch-and-bound found no node to branch on")


def heuristic_trees(
    graph: Graph, value: int, settings: Settings, subsolver: Subsolver
) -> Iterator[Tree]:
    """Ever better trees of a rooted graph below `value`, from the heuristics of the settings."""

    def search(subgraph: Graph, below: int) -> Tree | None:
        return subsolver.search(subgraph, settings.truncated(subgraph), below).best

    if settings.heuristics is not None:
        given = HeuristicInput(graph, value, settings.rules.flag, search)
        yield from settings.heuristics.better_trees(given)


def _effort_for(subproblem: Subproblem) -> Effort:
    """What is removed at the top is removed for all subproblems below, so it is worth more."""
    return THOROUGH if subproblem.is_top else ROUTINE


def _is_milestone(number: int) -> bool:
    """64, 96, 128, 192, 256, ...: the heuristics take an ever smaller share of a long search."""
    return number >= 64 and number % (1 << number.bit_length() - 2) == 0
