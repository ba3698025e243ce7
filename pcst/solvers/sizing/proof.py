"""How much prize every answer within a budget must lose.

If `spent + multiplier × lost` is at least L for all answers, then those within the budget B lose at
least (L - B) / multiplier. Answers that no multiplier favours leave a gap to this Lagrangian bound,
which branching on nodes closes.
"""

import heapq
import itertools
import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from pcst.model.errors import InfeasibleError
from pcst.model.instance import Instance
from pcst.model.words import counted
from pcst.solvers.reformulation import Solver
from pcst.solvers.sizing.trials import Answer, Trial, attempt
from pcst.solvers.transformations.forcing import Restriction

_ROUNDING, _TOLERANCE = 1e-12, 1e-9  # relative: in a bound, and between it and a proven answer
_MOST_SOLVES = 1_500
_MOST_WORK = 400_000  # solves × edges. Counting work, not seconds, keeps answers reproducible
_MOST_STEPS = 12  # multipliers in one subproblem
_STRIDE = 8.0


def total_prize(instance: Instance) -> float:
    on_edges = 0.0 if instance.edge_prizes is None else instance.edge_prizes.sum()
    return float(instance.prizes.sum() + on_edges)


class Proof:
    """`least_lost` is the bound, and infinite if nothing fits. `best` improves on the way."""

    def __init__(
        self, instance: Instance, solver: Solver, budget: float, best: Answer, trials: list[Trial]
    ) -> None:
        self._instance, self._solver, self._budget, self.best = instance, solver, budget, best
        amounts = (each for each in (instance.prizes, instance.edge_prizes) if each is not None)
        self._is_whole = all((each == np.round(each)).all() for each in amounts)
        self._total = total_prize(instance)
        self._known = [each.answer for each in trials]
        self._solves_left = min(_MOST_SOLVES, _MOST_WORK // max(1, instance.edge_count))
        tightest = max(trials, key=self._bound_by)
        self.least_lost, self._multiplier = self._bound_by(tightest), tightest.multiplier
        if not self.is_closed and all(each.spent <= budget for each in self._known):
            self.least_lost = max(self.least_lost, self._out_of_reach(instance))

    @property
    def is_closed(self) -> bool:
        return self._excludes(self.least_lost)

    def _excludes(self, least_lost: float) -> bool:
        """Whether no answer that loses this much can be better than ours."""
        if self.best.spent > self._budget:
            return least_lost == math.inf
        return least_lost >= self.best.lost * (1 - _TOLERANCE)

    def _bound_by(self, trial: Trial) -> float:
        if trial.outcome.bound is None:
            return 0.0
        lost = max(0.0, (trial.outcome.bound * (1 - _ROUNDING) - self._budget) / trial.multiplier)
        if lost > self._total * (1 + _TOLERANCE):
            return math.inf
        return float(math.ceil(lost * (1 - _TOLERANCE))) if self._is_whole else lost

    def _out_of_reach(self, instance: Instance) -> float:
        """The prize that is lost even if all is free."""
        controls, costs = instance.controls, np.zeros(instance.edge_count)
        tree_cost = None if controls.tree_cost is None else 0.0
        controls = replace(controls, hub_costs=None, tree_cost=tree_cost)
        free = replace(instance, costs=costs, node_costs=None, controls=controls)
        return attempt(free, self._solver, 1.0).outcome.bound or 0.0

    def branch(self) -> None:
        """Best first, for as long as the allowance of work lasts."""
        monitor, order = self._solver.monitor, itertools.count(1)
        start: Mapping[int, bool] = {}
        waiting = [(self.least_lost, 0, start, self._multiplier, self._known)]
        stuck = math.inf  # the least bound of the subproblems that no node splits
        for visited in itertools.count(1):
            if not waiting or self._excludes(waiting[0][0]) or not self._may_go_on():
                break
            bound, _, forced, multiplier, known = heapq.heappop(waiting)
            with monitor.relaying(lambda _: None):
                bound, multiplier, known, node = self._tighten(forced, bound, multiplier, known)
            if visited % 16 == 0:
                monitor.report(f"Proving the budget: {counted(visited, 'subproblem')}")
            if node is None:
                stuck = min(stuck, bound)
                continue
            for inside in (True, False):
                fitting = [each for each in known if (node in each.nodes) == inside]
                entry = (bound, next(order), {**forced, node: inside}, multiplier, fitting)
                heapq.heappush(waiting, entry)
        self.least_lost = min(stuck, waiting[0][0] if waiting else math.inf)

    def _may_go_on(self) -> bool:
        return self._solves_left > 0 and not self._solver.monitor.should_stop

    def _tighten(
        self, forced: Mapping[int, bool], bound: float, multiplier: float, known: list[Answer]
    ) -> tuple[float, float, list[Answer], int | None]:
        """Move the multiplier to the slope between the answers on either side of the budget.

        Returns the bound, that multiplier, the answers met, and any node to branch on.
        """
        if len(forced) == self._instance.node_count and not any(forced.values()):
            return math.inf, multiplier, known, None  # an empty answer beats no other
        instance, forgone = self._restricted(forced)
        known, asked_reach = list(known), False
        for _ in range(_MOST_STEPS):
            self._solves_left -= 1
            try:
                trial = attempt(instance, self._solver, multiplier)
            except InfeasibleError:
                return math.inf, multiplier, known, None
            bound = max(bound, self._bound_by(trial) + forgone)
            self._offer(trial.answer)
            known.append(replace(trial.answer, lost=trial.answer.lost + forgone))
            under, over = self._bracket(known, multiplier)
            if under and over and under.lost <= over.lost:
                over = None  # it tells nothing about what more money would buy
            if over is None and not asked_reach:
                bound, asked_reach = max(bound, self._out_of_reach(instance) + forgone), True
            if self._excludes(bound):
                return bound, multiplier, known, None
            if under is None or over is None:
                multiplier *= _STRIDE if over is None else _STRIDE**-2
            else:
                slope = (over.spent - under.spent) / (under.lost - over.lost)
                if math.isclose(slope, multiplier, rel_tol=_TOLERANCE):
                    break
                multiplier = slope
            if not self._may_go_on():
                break
        if under is None or over is None:
            return bound, multiplier, known, None
        disputed = np.setdiff1d(np.setxor1d(under.nodes, over.nodes), list(forced))
        node = int(disputed[instance.prizes[disputed].argmax()]) if len(disputed) else None
        return bound, multiplier, known, node

    def _bracket(
        self, known: list[Answer], multiplier: float
    ) -> tuple[Answer | None, Answer | None]:
        """The best answers at this multiplier, within the budget and over it."""
        ranked = sorted(known, key=lambda each: each.spent + multiplier * each.lost)
        under = next((each for each in ranked if each.spent <= self._budget), None)
        return under, next((each for each in ranked if each.spent > self._budget), None)

    def _restricted(self, forced: Mapping[int, bool]) -> tuple[Instance, float]:
        """The instance with nodes forced, and the prize that it lacks for those forced out."""
        restriction = Restriction(self._instance, forced)
        restricted, out = restriction.restricted, restriction.nodes(False)
        assert isinstance(restricted, Instance)
        prizes, edge_prizes = restricted.prizes.copy(), restricted.edge_prizes
        forgone, prizes[out] = float(prizes[out].sum()), 0.0
        if edge_prizes is not None:
            barred = np.isin(restricted.edges[:, 0], out)
            forgone += float(edge_prizes[barred].sum())
            edge_prizes = np.where(barred, 0.0, edge_prizes)
        return replace(restricted, prizes=prizes, edge_prizes=edge_prizes), forgone

    def _offer(self, found: Answer) -> None:
        answer, best = Answer.of(self._instance, found.nodes, found.edges), self.best
        fits = answer.spent <= self._budget
        if fits and (best.spent > self._budget or answer.lost < best.lost):
            self.best = answer
