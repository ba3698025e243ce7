"""Better trees beside a long search: annealing fills a pool, and exact solves combine its trees."""

import threading
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import count

import numpy as np

from pcst.model.instance import Instance
from pcst.solvers.ascent.problem.graph import FIXED
from pcst.solvers.ascent.problem.pieces import Found, induced
from pcst.solvers.ascent.search.incumbent import Incumbent
from pcst.solvers.ascent.search.settings import Settings
from pcst.solvers.ascent.search.tighten import BEST_GUIDE
from pcst.solvers.ascent.trees.heuristics import mark_guide, search_briefly
from pcst.solvers.moats.pruning import Forest
from pcst.solvers.polish.search import Polisher

_POOL = 8
_PARENTS = 4  # of one combination
# The first and last heat of a run, as shares of a mean key path: hot and cool runs take turns.
_HEATS = ((0.16, 0.03), (0.07, 0.015))
_FIRST_RUN, _LONGEST_RUN = 20_000_000, 600_000_000  # steps
_TURN = 5_000_000
_STEPS_A_MOVE_STEP = 5  # the polisher's steps are longer than the search's
_HEAD_START = 3e7  # of the search, so that short ones are left alone
_WIDE_GAP = 0.01  # from which on the trees get their largest share of the time
_LEAST_SHARE, _MOST_SHARE = 0.1, 2.0


def can_breed(instance: Instance) -> bool:
    return not instance.directed and instance.edge_count > 0 and instance.costs.min() >= 0


class Breeder:
    """The sideline of a search. `sync` lets the incumbent and the search catch up with each other.

    Work is counted in steps, so that one thread always finds the same trees.
    """

    def __init__(
        self, incumbent: Incumbent, settings: Settings, unions: bool, sync: Callable[[], None]
    ) -> None:
        self._incumbent, self._settings, self._unions = incumbent, settings, unions
        self._sync = sync
        self._busy = threading.Lock()
        self._turns = self._work()
        self._pool: list[Found] = []
        self._random = np.random.default_rng(0)
        self._spent = self._last_success = 0
        self._credit, self._share = -_HEAD_START, 1.0
        self.improvements: list[tuple[str, Found]] = []

    def __call__(self, steps: int) -> None:
        """Take a share of the steps that the search has taken, unless another thread is at it."""
        self._credit = min(self._credit + self._share * steps, _LONGEST_RUN)
        if self._credit > 0 and self._busy.acquire(blocking=False):
            try:
                while self._credit > 0 and not self._is_moot():
                    steps = next(self._turns)
                    self._spent += steps
                    self._credit -= steps
            finally:
                self._busy.release()

    def _is_moot(self) -> bool:
        self._sync()
        return self._incumbent.closed or bool(self._incumbent.control.flag[0])

    def _work(self) -> Iterator[int]:
        """Yields the steps of each turn."""
        incumbent, instance = self._incumbent, self._incumbent.instance
        if instance.node_costs is not None:
            worth = instance.prizes - instance.node_costs
            instance = replace(instance, prizes=worth, node_costs=None)
        polisher = Polisher(instance, incumbent.control)
        for run in count():
            self._take_stock()
            steps = int(min(_FIRST_RUN * 1.4 ** min(run, 99), _LONGEST_RUN))
            # A hot run forgets its start anyway; a cool one looks around the best tree.
            heats = np.geomspace(*_HEATS[run % len(_HEATS)], steps // _TURN)
            start = Forest(*incumbent.problem.tree(incumbent.best))
            for tree in polisher.anneal(start, heats, _TURN // _STEPS_A_MOVE_STEP):
                if tree is not None:
                    self._admit("annealing", incumbent.found_of(*tree))
                yield _TURN
            if self._unions and len(self._pool) > 1:
                yield self._combine()

    def _take_stock(self) -> None:
        """A wide gap means that no proof is near. Runs that long bring nothing get less time."""
        incumbent = self._incumbent
        self._sync()
        self._admit("", incumbent.best)
        urge = min(incumbent.relative_gap / _WIDE_GAP, 1.0)
        hope = min(1.0, (self._last_success + 4 * _LONGEST_RUN) * 2 / (self._spent + 1))
        self._share = max(_LEAST_SHARE, _MOST_SHARE * urge * hope)

    def _admit(self, source: str, found: Found) -> None:
        self._sync()
        if found.value < self._incumbent.best.value:
            self._incumbent.offer(found)
            self.improvements.append((source, found))
            self._last_success = self._spent
            self._sync()
        if not any(np.array_equal(found.arcs, other.arcs) for other in self._pool):
            # The newest of equal trees stays, so that the pool drifts along a plateau.
            self._pool = sorted([found, *self._pool], key=lambda each: each.value)[:_POOL]

    def _combine(self) -> int:
        """Search the nodes of the best tree and of a few others. Returns the steps."""
        incumbent, graph = self._incumbent, self._incumbent.problem.graph.copy()
        others = self._random.permutation(len(self._pool))[:_PARENTS]
        inside = graph.nodes["status"] == FIXED
        for parent in (incumbent.best, *(self._pool[other] for other in others)):
            inside[parent.nodes(graph)] = True
        mark_guide(graph, BEST_GUIDE, incumbent.best)
        piece = induced(graph, inside)
        search = search_briefly(piece.graph, incumbent.best.value, self._settings, 2)
        if search.best is not None:
            self._admit("unions", piece.lift(search.best))
        return search.steps
