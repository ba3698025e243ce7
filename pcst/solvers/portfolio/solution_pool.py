"""Better trees beside a long search, from a solution pool and recombination.

Simulated annealing, with the moves of `gw-polish`, fills a pool of good trees. After each run, a
truncated search looks among the nodes of the best tree and of a few others. That union is sparse,
so the reductions nearly solve it. The pool only offers trees, so no bound depends on it. Its
interface is `InterleavedSolver`.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count

import numpy as np

from pcst.model.instance import Instance
from pcst.solvers.ascent.incumbent import Incumbent, Source
from pcst.solvers.ascent.problem.graph import FIXED
from pcst.solvers.ascent.problem.subgraphs import induced
from pcst.solvers.ascent.problem.tree import BEST_TREE_BIT, Tree, mark_guiding_tree
from pcst.solvers.ascent.search.settings import Settings
from pcst.solvers.ascent.search.state import Subsolver
from pcst.solvers.moats.pruning import Forest
from pcst.solvers.polish.gw_polish import far_steps
from pcst.solvers.polish.search import Polisher

# A larger pool and more parents give more varied unions, which take longer to search.
_POOL, _PARENTS = 8, 4
# The first and last temperature of a run, as shares of a mean key path. Hot runs leave the best
# tree's neighbourhood and cool ones search it, so they take turns.
_TEMPERATURES = ((0.16, 0.03), (0.07, 0.015))
# Runs grow longer, in ticks: short ones give trees early, and long ones give better trees.
_FIRST_RUN, _GROWTH, _LONGEST_RUN = 20_000_000, 1.4, 600_000_000
_TURN = 5_000_000  # ticks at one temperature
_TICKS_A_POLISHER_STEP = 5
# Its ticks for each of the search's, which they take from the proof. The share is largest from a
# gap of `_WIDE_GAP` on, and falls once runs have brought nothing for longer than `_PATIENCE`.
_LEAST_SHARE, _EARLY_SHARE, _MOST_SHARE = 0.08, 0.15, 1.5
_EARLY_SHARE_IF_LARGE = 0.01  # its moves are too near for long key paths, and the LP finds trees
_WIDE_GAP, _PATIENCE = 0.02, 400_000_000


def can_anneal(instance: Instance) -> bool:
    return not instance.directed and instance.edge_count > 0 and instance.costs.min() >= 0


class SolutionPool:
    def __init__(
        self, incumbent: Incumbent, settings: Settings, subsolver: Subsolver, unions: bool
    ) -> None:
        self._incumbent, self._settings, self._unions = incumbent, settings, unions
        self._subsolver = subsolver
        self._pool: list[Tree] = []
        self._random = np.random.default_rng(0)
        self._spent = self._last_success = 0
        self._share = _MOST_SHARE
        has_long_paths = far_steps(incumbent.instance, incumbent.problem.tree(incumbent.best)[0])
        self._early_share = _EARLY_SHARE_IF_LARGE if has_long_paths else _EARLY_SHARE

    def share(self, may_end_soon: bool) -> float:
        return min(self._share, self._early_share) if may_end_soon else self._share

    def turns(self) -> Iterator[int]:
        incumbent, instance = self._incumbent, self._incumbent.instance
        if instance.node_costs is not None:
            worth = instance.prizes - instance.node_costs
            instance = replace(instance, prizes=worth, node_costs=None)
        polisher = Polisher(instance, incumbent.monitor)
        for run in count():
            self._update_share()
            ticks = int(min(_FIRST_RUN * _GROWTH ** min(run, 99), _LONGEST_RUN))
            # A hot run forgets its start anyway; a cool one looks around the best tree.
            temperatures = np.geomspace(*_TEMPERATURES[run % len(_TEMPERATURES)], ticks // _TURN)
            start = Forest(*incumbent.problem.tree(incumbent.best))
            for tree in polisher.anneal(start, temperatures, _TURN // _TICKS_A_POLISHER_STEP):
                if tree is not None:
                    self._admit(incumbent.tree_of(*tree), "annealing")
                yield _TURN
            self._spent += ticks
            if self._unions and len(self._pool) > 1:
                yield self._recombine()

    def _update_share(self) -> None:
        """A wide gap means that no proof is near. Runs that bring nothing get less time."""
        self._admit(self._incumbent.best, "search")
        by_gap = min(self._incumbent.relative_gap / _WIDE_GAP, 1.0)
        by_success = min(1.0, (1.5 * self._last_success + _PATIENCE) / (self._spent + 1)) ** 2
        self._share = max(_LEAST_SHARE, _MOST_SHARE * by_gap * by_success)

    def _admit(self, tree: Tree, source: Source) -> None:
        if self._incumbent.offer(tree, source):
            self._last_success = self._spent
        if not any(np.array_equal(tree.arcs, other.arcs) for other in self._pool):
            # The newest of equal trees stays, so that the pool drifts along a plateau.
            self._pool = sorted([tree, *self._pool], key=lambda each: each.value)[:_POOL]

    def _recombine(self) -> int:
        """Search the nodes of the best tree and of a few others. Returns the ticks."""
        incumbent, graph = self._incumbent, self._incumbent.problem.graph.copy()
        others = self._random.permutation(len(self._pool))[:_PARENTS]
        inside = graph.nodes["status"] == FIXED
        for parent in (incumbent.best, *(self._pool[other] for other in others)):
            inside[parent.nodes(graph)] = True
        mark_guiding_tree(graph, BEST_TREE_BIT, incumbent.best)
        union = induced(graph, inside)
        settings = self._settings.truncated(union.graph, effort=2, articulation=True)
        search = self._subsolver.search(union.graph, settings, incumbent.best.value)
        if search.best is not None:
            self._admit(union.lift(search.best), "unions")
        return search.ticks
