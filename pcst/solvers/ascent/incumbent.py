"""The incumbent: the best tree and bound of one solve, in whole numbers and in the instance's own
terms.

It is the one place that decides whether an answer is proven. Where the instance's numbers had to be
rounded, a bound that meets the tree in whole numbers is not enough: it must also come within a
tolerance of the tree's true objective, and `refine` tries again with more precision if it can.
"""

import math
import threading
from collections.abc import Callable, Mapping
from concurrent.futures import wait
from fractions import Fraction
from typing import Any

import numpy as np

from pcst.model.arrays import Floats, Indices, Integers
from pcst.model.instance import Instance
from pcst.model.runs.monitor import Monitor
from pcst.model.runs.trace import Trace
from pcst.model.solution import Outcome
from pcst.solvers.ascent.heuristics.construction import best_single, grow_tree
from pcst.solvers.ascent.problem.graph import INFINITE
from pcst.solvers.ascent.problem.transform import explain_infeasible, terms, transform
from pcst.solvers.ascent.problem.tree import BEST_TREE_BIT, Tree, mark_guiding_tree

# As shares of the sum of the sizes of the objective's terms: how far a proven bound may lie below
# the objective where the numbers had to be rounded, and how far without trying for more bits.
_TOLERANCE, _NEGLIGIBLE = 1e-9, 1e-15
_REPORT_SECONDS = 0.25
_MOST_IMPROVEMENTS = 40  # that are kept for the animation

Source = str  # the method that found a tree or a bound, for the animation


class Incumbent:
    """It has a tree from the first moment: the given one of an undirected instance, or SPH's."""

    def __init__(self, instance: Instance, monitor: Monitor, start: Outcome | None = None) -> None:
        self.instance, self.monitor = instance, monitor
        self.problem = transform(instance)
        self.best = self._first_tree(start)
        self._cap, self._offering = math.inf, threading.Lock()
        self._other_bound = None if start is None else start.bound
        self._begin()
        self.refine()

    def _first_tree(self, start: Outcome | None) -> Tree:
        graph, required = self.problem.graph, self.instance.required
        if start is None and self.monitor.flag[0] and len(required) == 0:
            return Tree.of(best_single(graph))
        lengths = graph.arcs["cost"].copy()
        if start is not None:
            lengths, first = self._lengths_within(start.edges), int(start.nodes[0])
        elif graph.root >= 0:
            first = graph.root
        elif graph.symmetric and len(required):
            first = int(required[0])
        else:
            worth = graph.nodes["prize"] - graph.nodes["entry"]
            first = int(np.argmax(np.where(graph.nodes["may_start"], worth, -INFINITE)))
        tree = grow_tree(graph, lengths, first, start is None, self.monitor.flag)
        if tree.value == INFINITE:
            raise explain_infeasible(self.instance)
        if graph.root < 0:
            tree = min(tree, best_single(graph), key=lambda each: each.value)
        return Tree.of(tree)

    def _lengths_within(self, edges: Indices) -> Integers:
        arcs, chosen = self.problem.graph.arcs, np.zeros(self.instance.edge_count, bool)
        chosen[edges] = True
        return np.where(chosen[arcs["origin"] >> 1], arcs["cost"], INFINITE)

    def tree_of(self, nodes: Indices, edges: Indices) -> Tree:
        """A tree of an undirected instance as one of the graph."""
        lengths, flag = self._lengths_within(edges), self.monitor.flag
        return Tree.of(grow_tree(self.problem.graph, lengths, int(nodes[0]), False, flag))

    def _begin(self) -> None:
        mark_guiding_tree(self.problem.graph, BEST_TREE_BIT, self.best)
        self.bound = self.problem.graph.floor
        self.bound_source: Source = "search"
        self.improvements: list[tuple[Source, Tree]] = []  # thinned out if there are many
        # Rounding must not turn ties into differences that the search has to chase.
        self.margin = 0
        if not self.problem.scale.exact:
            sizes = np.abs(self._paid())
            noise = int(Fraction(float(sizes.sum())) / 2**51 * self.problem.scale.factor)
            self.margin = min(noise, INFINITE >> 50) + int(np.count_nonzero(sizes))

    def _paid(self) -> Floats:
        """The terms of the best tree's objective."""
        nodes, edges = self.problem.tree(self.best)
        left_out, held, costs = terms(self.instance)
        by_node = left_out.copy()
        by_node[nodes] = held[nodes]
        return np.concatenate([by_node, costs[edges]])

    def offer(self, tree: Tree | None, source: Source = "search") -> bool:
        """Says whether it is the new best tree. Safe from any thread, as is `raise_bound`."""
        with self._offering:
            if tree is None or tree.value >= self.best.value:
                return False
            self.best = tree
            self.improvements.append((source, tree))
            if len(self.improvements) > _MOST_IMPROVEMENTS:
                del self.improvements[-2::-2]  # every other one, but not the last
            return True

    def raise_bound(self, bound: int, source: Source = "search") -> None:
        with self._offering:
            if (bound := min(bound, self.cutoff)) > self.bound:
                self.bound, self.bound_source = bound, source

    @property
    def cutoff(self) -> int:
        """Only trees below this value are worth looking for."""
        return self.best.value - self.margin

    @property
    def closed(self) -> bool:
        """Does the bound meet the tree, in whole numbers?"""
        return self.bound >= self.cutoff

    @property
    def relative_gap(self) -> float:
        """Between the tree and the bound, as a share of the sizes of the objective's terms."""
        gap = self.problem.scale.to_float(self.best.value - self.bound)
        return gap / (float(np.abs(self._paid()).sum()) or math.inf)

    def _is_within(self, share: float) -> bool:
        paid = self._paid()
        bound = self.problem.scale.to_float(self.bound + self.problem.constant)
        return bool(paid.sum() - bound <= share * np.abs(paid).sum())

    def refine(self) -> bool:
        """Start again with more bits for the small numbers, if rounding hides something and the
        largest numbers are too large to matter: no tree as good as ours can pay them.
        """
        if self._is_exact or self._is_within(_NEGLIGIBLE):
            return False
        numbers = np.concatenate(terms(self.instance))
        cap = 2 * float(np.abs(self._paid()).sum() - numbers.clip(max=0).sum())
        if 16 * np.abs(numbers.clip(max=cap)).sum() >= np.abs(numbers.clip(max=self._cap)).sum():
            return False
        self._cap, self.problem = cap, transform(self.instance, cap)
        self.best = Tree.evaluated(self.problem.graph, self.best.start, self.best.arcs)
        self._begin()
        return True

    @property
    def _is_exact(self) -> bool:
        return self.problem.scale.exact and self._cap == math.inf

    def objective_bound(self, bound: int) -> float:
        """The better of a bound in whole numbers and the one that came with the first tree."""
        ours = self.problem.objective(bound)
        if self._other_bound is None:
            return ours
        return (min if self.instance.maximise else max)(ours, self._other_bound)

    def report(self, message: str, value: int, bound: int) -> None:
        objective = self.problem.objective(value)
        self.monitor.report(message, objective=objective, bound=self.objective_bound(bound))

    def supervise(self, work: Callable[[], None], watch: Callable[[], None]) -> None:
        """Do the work in another thread, so that this one can report and hear Ctrl-C."""
        future = self.monitor.start(lambda _: work())
        while not future.done():
            try:
                # Reports thin out, so that a solve of any length has enough and not too many.
                elapsed = self.monitor.elapsed
                pause = max(0.002, min(elapsed / 4, _REPORT_SECONDS), elapsed / 240)
                if not wait([future], pause).done:
                    watch()
            except KeyboardInterrupt:
                self.monitor.stop()
        future.result()

    @property
    def proven(self) -> bool:
        return self.closed and (self._is_exact or self._is_within(_TOLERANCE))

    def outcome(self, stats: Mapping[str, Any], trace: Trace | None) -> Outcome:
        nodes, edges = self.problem.tree(self.best)
        objective = sum(self.instance.objective_parts(nodes, edges).values())
        bound = self.objective_bound(self.bound)
        bound = max(bound, objective) if self.instance.maximise else min(bound, objective)
        proven, interrupted = self.proven, bool(self.monitor.flag[0])
        message = "Proven optimal" if proven else "Interrupted" if interrupted else "Finished"
        self.monitor.report(message, objective=objective, bound=objective if proven else bound)
        return Outcome(nodes, edges, bound, proven, interrupted, stats, trace)
