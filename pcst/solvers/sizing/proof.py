"""A proof that an answer has the most prize within a budget, and the least cost for that prize.

It is a branch-and-bound over Lagrangian bounds. A solve with the prizes multiplied by λ shows that
`spent + λ × lost` is at least some L for all answers. So those within the budget B lose at least
(L − B) / λ, and those that lose no more than the incumbent, P, spend at least L − λP. Answers that
no multiplier favours leave a gap to both bounds, which branching on nodes closes. The prize comes
first: a subproblem is searched for cheaper answers only once no other can hold more prize.
"""

import heapq
import itertools
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from pcst.model.arrays import Floats
from pcst.model.errors import InfeasibleError
from pcst.model.instance import Instance
from pcst.model.words import counted
from pcst.solvers.reformulation import Solver
from pcst.solvers.sizing.trials import Answer, Trial, attempt
from pcst.solvers.transformations.forcing import Restriction

_ROUNDING, _TOLERANCE = 1e-12, 1e-9  # relative: in a bound, and between it and a proven answer
# The allowance for the prize, and again for the cost. More proves larger graphs, but makes a search
# that fails take longer. Counting work rather than seconds keeps the answers reproducible.
_MOST_SOLVES, _MOST_SOLVES_TIMES_EDGES = 1_500, 400_000
_MOST_MULTIPLIERS = 12  # in one subproblem
_STRIDE = 8.0  # by which the multiplier moves until it has answers on both sides


@dataclass
class _Subproblem:
    forced: Mapping[int, bool]  # by node: in, or out
    multiplier: float
    known: list[Answer]  # answers in it, within the budget or not
    least_lost: float = 0.0  # by its answers within the budget
    lines: list[tuple[float, float]] = field(default_factory=list)  # each λ with its L


def rejoined(instance: Instance, solver: Solver, answer: Answer) -> Answer:
    """The answer, or a cheaper one that holds the same prizes: a Steiner tree over them."""
    wanted = np.union1d(instance.terminals, answer.nodes[instance.prizes[answer.nodes] > 0])
    if instance.edge_prizes is not None or len(wanted) == 0 or solver.monitor.should_stop:
        return answer
    steiner = replace(instance, terminals=wanted, prizes=np.zeros(instance.node_count))
    with solver.monitor.relaying(lambda _: None):
        found = solver(steiner)
    cheapest = Answer.of(instance, found.nodes, found.edges)
    return cheapest if cheapest.spent < answer.spent else answer


class BudgetProof:
    """`best` is the incumbent, which improves as the proof goes on."""

    def __init__(
        self, instance: Instance, solver: Solver, budget: float, best: Answer, trials: list[Trial]
    ) -> None:
        self._instance, self._solver, self._budget, self.best = instance, solver, budget, best
        self._whole_prizes = _are_whole(instance.prizes, instance.edge_prizes)
        tree_cost = np.array([instance.controls.tree_cost or 0.0])
        self._whole_costs = _are_whole(instance.charged_costs, instance.node_costs, tree_cost)
        self._solves_left = 0
        tightest = max(trials, key=self._least_lost_by)
        whole = _Subproblem({}, tightest.multiplier, [each.answer for each in trials])
        for trial in trials:
            self._learn(whole, trial, 0.0)
        if self._may_gain(whole) and all(each.spent <= budget for each in whole.known):
            whole.least_lost = max(whole.least_lost, self._out_of_reach(instance))
        self._order = itertools.count()
        self._waiting = [(whole.least_lost, next(self._order), whole)]
        self._stuck: list[_Subproblem] = []  # no node splits these

    @property
    def least_lost(self) -> float:
        """By any answer within the budget. It is infinite if there is none."""
        own = self.best.lost if self._fits(self.best) else math.inf
        return min([own, *(each.least_lost for each in self._open() if self._may_gain(each))])

    @property
    def has_most_prize(self) -> bool:
        return not any(map(self._may_gain, self._open()))

    @property
    def is_optimal(self) -> bool:
        return not any(self._may_gain(each) or self._may_save(each) for each in self._open())

    def branch(self) -> None:
        """Search for more prize, and once there is none, for a lower cost."""
        self._search(self._may_gain, "the most prize")
        if self.has_most_prize:
            self._search(self._may_save, "the least cost")

    def _open(self) -> list[_Subproblem]:
        return [*self._stuck, *(each for _, _, each in self._waiting)]

    def _fits(self, answer: Answer) -> bool:
        return answer.spent <= self._budget

    def _has_the_prize(self, lost: float) -> bool:
        """Sums of the same prizes in another order may differ by rounding."""
        return lost <= self.best.lost * (1 + _TOLERANCE)

    def _may_gain(self, subproblem: _Subproblem) -> bool:
        if not self._fits(self.best):
            return subproblem.least_lost < math.inf
        return subproblem.least_lost < self.best.lost * (1 - _TOLERANCE)

    def _may_save(self, subproblem: _Subproblem) -> bool:
        if not (self._fits(self.best) and self._has_the_prize(subproblem.least_lost)):
            return False
        lost = self.best.lost
        spent = max([0.0, *(bound - multiplier * lost for multiplier, bound in subproblem.lines)])
        return _rounded_up(spent, self._whole_costs) < self.best.spent * (1 - _TOLERANCE)

    def _least_lost_by(self, trial: Trial) -> float:
        if trial.outcome.bound is None:
            return 0.0
        lost = max(0.0, (trial.outcome.bound * (1 - _ROUNDING) - self._budget) / trial.multiplier)
        if lost > self._instance.total_prize * (1 + _TOLERANCE):
            return math.inf
        return _rounded_up(lost, self._whole_prizes)

    def _learn(self, subproblem: _Subproblem, trial: Trial, forgone: float) -> None:
        """`forgone` is the prize of the nodes forced out, which the trial's instance lacked."""
        subproblem.least_lost = max(subproblem.least_lost, self._least_lost_by(trial) + forgone)
        if trial.outcome.bound is not None:
            bound = (trial.outcome.bound + trial.multiplier * forgone) * (1 - _ROUNDING)
            subproblem.lines.append((trial.multiplier, bound))

    def _out_of_reach(self, instance: Instance) -> float:
        """The prize that is lost even if all is free."""
        controls, costs = instance.controls, np.zeros(instance.edge_count)
        tree_cost = None if controls.tree_cost is None else 0.0
        controls = replace(controls, hub_costs=None, tree_cost=tree_cost)
        free = replace(instance, costs=costs, node_costs=None, controls=controls)
        return attempt(free, self._solver, 1.0).outcome.bound or 0.0

    def _search(self, is_open: Callable[[_Subproblem], bool], goal: str) -> None:
        """Best first, for as long as the allowance lasts. Closed subproblems wait for the next
        goal.
        """
        monitor, closed = self._solver.monitor, []
        edges = max(1, self._instance.edge_count)
        self._solves_left = min(_MOST_SOLVES, _MOST_SOLVES_TIMES_EDGES // edges)
        for visited in itertools.count(1):
            if not self._waiting or not self._may_go_on():
                break
            subproblem, before = heapq.heappop(self._waiting)[2], self.best
            with monitor.relaying(lambda _: None):
                node = self._tighten(subproblem, is_open) if is_open(subproblem) else None
            if self.best is not before:
                self._offer(rejoined(self._instance, self._solver, self.best))
            if visited % 16 == 0:
                monitor.report(f"Proving {goal}: {counted(visited, 'subproblem')}")
            if not is_open(subproblem):
                closed.append(subproblem)
            elif node is None:
                self._stuck.append(subproblem)
            else:
                self._wait(_child(subproblem, node, True), _child(subproblem, node, False))
        self._wait(*filter(self._may_save, closed))

    def _wait(self, *subproblems: _Subproblem) -> None:
        for each in subproblems:
            heapq.heappush(self._waiting, (each.least_lost, next(self._order), each))

    def _may_go_on(self) -> bool:
        return self._solves_left > 0 and not self._solver.monitor.should_stop

    def _tighten(
        self, subproblem: _Subproblem, is_open: Callable[[_Subproblem], bool]
    ) -> int | None:
        """Move the multiplier to the slope between the answers on either side of the constraint.

        Returns a node on which these two differ, if there is one.
        """
        forced, has_asked_reach = subproblem.forced, False
        if len(forced) == self._instance.node_count and not any(forced.values()):
            subproblem.least_lost = math.inf  # an empty answer beats no other
            return None
        instance, forgone = self._restricted(forced)
        for _ in range(_MOST_MULTIPLIERS):
            self._solves_left -= 1
            try:
                trial = attempt(instance, self._solver, subproblem.multiplier)
            except InfeasibleError:
                subproblem.least_lost = math.inf
                return None
            self._learn(subproblem, trial, forgone)
            self._offer(trial.answer)
            subproblem.known.append(replace(trial.answer, lost=trial.answer.lost + forgone))
            cheap, rich = self._bracket(subproblem)
            if rich is None and not has_asked_reach:
                unreachable, has_asked_reach = self._out_of_reach(instance) + forgone, True
                subproblem.least_lost = max(subproblem.least_lost, unreachable)
            if not is_open(subproblem):
                return None
            if cheap is None or rich is None:
                subproblem.multiplier *= _STRIDE if rich is None else _STRIDE**-2
            else:
                slope = (rich.spent - cheap.spent) / (cheap.lost - rich.lost)
                if math.isclose(slope, subproblem.multiplier, rel_tol=_TOLERANCE):
                    break
                subproblem.multiplier = slope
            if not self._may_go_on():
                break
        if cheap is None or rich is None:
            return None
        disputed = np.setdiff1d(np.setxor1d(cheap.nodes, rich.nodes), list(forced))
        return int(disputed[instance.prizes[disputed].argmax()]) if len(disputed) else None

    def _bracket(self, subproblem: _Subproblem) -> tuple[Answer | None, Answer | None]:
        """The best answers at its multiplier on the cheap and on the rich side of the constraint.

        That is the budget while more prize is sought, and then the incumbent's prize. An answer
        that is no better than the other in either respect says nothing about the slope.
        """
        multiplier, seeks_prize = subproblem.multiplier, self._may_gain(subproblem)

        def is_rich(answer: Answer) -> bool:
            return not self._fits(answer) if seeks_prize else self._has_the_prize(answer.lost)

        ranked = sorted(subproblem.known, key=lambda each: each.spent + multiplier * each.lost)
        cheap = next(itertools.filterfalse(is_rich, ranked), None)
        rich = next(filter(is_rich, ranked), None)
        if cheap and rich and cheap.lost <= rich.lost:
            return cheap, None
        if cheap and rich and rich.spent <= cheap.spent:
            return None, rich
        return cheap, rich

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
        gains = not self._fits(best) or answer.lost < best.lost * (1 - _TOLERANCE)
        saves = self._has_the_prize(answer.lost) and answer.spent < best.spent
        if self._fits(answer) and (gains or saves):
            self.best = answer


def _child(parent: _Subproblem, node: int, inside: bool) -> _Subproblem:
    known = [each for each in parent.known if (node in each.nodes) == inside]
    return replace(
        parent, forced={**parent.forced, node: inside}, known=known, lines=[*parent.lines]
    )


def _are_whole(*amounts: Floats | None) -> bool:
    return all((each == np.round(each)).all() for each in amounts if each is not None)


def _rounded_up(bound: float, is_whole: bool) -> float:
    return float(math.ceil(bound * (1 - _TOLERANCE))) if is_whole else bound
