"""Better trees beside a long search: annealing fills a pool, and exact solves combine its trees."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count

import numpy as np

from pcst.model.instance import Instance
from pcst.solvers.ascent.problem.graph import FIXED
from pcst.solvers.ascent.problem.pieces import Found, induced, mark_guide
from pcst.solvers.ascent.search.incumbent import Incumbent, Source
from pcst.solvers.ascent.search.settings import Settings
from pcst.solvers.ascent.search.tighten import BEST_GUIDE
from pcst.solvers.ascent.trees.heuristics import truncated_search
from pcst.solvers.moats.pruning import Forest
from pcst.solvers.polish.search import Polisher

_POOL = 8
_PARENTS = 4  # of one combination
# The first and last temperature of a run, as shares of a mean key path: hot and cool runs take
# turns.
_TEMPERATURES = ((0.16, 0.03), (0.07, 0.015))
_FIRST_RUN, _LONGEST_RUN = 20_000_000, 600_000_000  # steps
_PATIENCE = 400_000_000
_TURN = 5_000_000
_STEPS_A_MOVE_STEP = 5  # the polisher's steps are longer than the search's
_WIDE_GAP = 0.02  # from which on the trees get their largest share of the time
_LEAST_SHARE, _EARLY_SHARE, _MOST_SHARE = 0.08, 0.15, 1.5


def can_anneal(instance: Instance) -> bool:
    return not instance.directed and instance.edge_count > 0 and instance.costs.min() >= 0


class SolutionPool:
    """The turns and the share of a `InterleavedSolver`."""

    def __init__(self, incumbent: Incumbent, settings: Settings, unions: bool) -> None:
        self._incumbent, self._settings, self._unions = incumbent, settings, unions
        self._pool: list[Found] = []
        self._random = np.random.default_rng(0)
        self._spent = self._last_success = 0
        self._share = _MOST_SHARE

    def share(self, is_early: bool) -> float:
        return min(self._share, _EARLY_SHARE) if is_early else self._share

    def turns(self) -> Iterator[int]:
        incumbent, instance = self._incumbent, self._incumbent.instance
        if instance.node_costs is not None:
            worth = instance.prizes - instance.node_costs
            instance = replace(instance, prizes=worth, node_costs=None)
        polisher = Polisher(instance, incumbent.monitor)
        for run in count():
            self._take_stock()
            steps = int(min(_FIRST_RUN * 1.4 ** min(run, 99), _LONGEST_RUN))
            # A hot run forgets its start anyway; a cool one looks around the best tree.
            temperatures = np.geomspace(*_TEMPERATURES[run % len(_TEMPERATURES)], steps // _TURN)
            start = Forest(*incumbent.problem.tree(incumbent.best))
            for tree in polisher.anneal(start, temperatures, _TURN // _STEPS_A_MOVE_STEP):
                if tree is not None:
                    self._admit(incumbent.found_of(*tree), "annealing")
                yield _TURN
            self._spent += steps
            if self._unions and len(self._pool) > 1:
                yield self._recombine()

    def _take_stock(self) -> None:
        """A wide gap means that no proof is near. Runs that long bring nothing get less time."""
        self._admit(self._incumbent.best, "search")
        urge = min(self._incumbent.relative_gap / _WIDE_GAP, 1.0)
        hope = min(1.0, (1.5 * self._last_success + _PATIENCE) / (self._spent + 1)) ** 2
        self._share = max(_LEAST_SHARE, _MOST_SHARE * urge * hope)

    def _admit(self, found: Found, source: Source) -> None:
        if self._incumbent.offer(found, source):
            self._last_success = self._spent
        if not any(np.array_equal(found.arcs, other.arcs) for other in self._pool):
            # The newest of equal trees stays, so that the pool drifts along a plateau.
            self._pool = sorted([found, *self._pool], key=lambda each: each.value)[:_POOL]

    def _recombine(self) -> int:
        """Search the nodes of the best tree and of a few others. Returns the steps."""
        incumbent, graph = self._incumbent, self._incumbent.problem.graph.copy()
        others = self._random.permutation(len(self._pool))[:_PARENTS]
        inside = graph.nodes["status"] == FIXED
        for parent in (incumbent.best, *(self._pool[other] for other in others)):
            inside[parent.nodes(graph)] = True
        mark_guide(graph, BEST_GUIDE, incumbent.best)
        piece = induced(graph, inside)
        search = truncated_search(piece.graph, incumbent.best.value, self._settings, 2)
        if search.best is not None:
            self._admit(piece.lift(search.best), "unions")
        return search.steps
