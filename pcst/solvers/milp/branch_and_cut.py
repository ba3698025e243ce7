"""An optimal tree by the branch-and-cut of Althaus and Blumenstock.

A run takes a first tree from `gw-polish`, reduces the graph, and lets SCIP look for a better tree
in what is left. The incumbent is always a tree of the input. The reductions keep a best tree and
SCIP's bound covers every tree that could beat the incumbent, so the incumbent is optimal when the
search ends.
"""

import time
from collections.abc import Sequence
from typing import Any

import numpy as np

from pcst.model.instance import Instance
from pcst.model.runs.monitor import Monitor
from pcst.model.solution import Outcome
from pcst.solvers.milp import cuts, reductions
from pcst.solvers.milp.incumbent import Incumbent
from pcst.solvers.milp.narration import MilpNarration
from pcst.solvers.milp.options import RULES
from pcst.solvers.milp.reducible_graph import (
    InterruptError,
    ReducedInstance,
    ReducibleGraph,
)
from pcst.solvers.milp.scip import process
from pcst.solvers.milp.search import BranchAndCut, CutRound, MilpSettings
from pcst.solvers.moats import gw
from pcst.solvers.polish import gw_polish

_REPORT_SECONDS = 0.25
_FASTEST = MilpSettings("cuts", seed_cuts=True, tighten=True)


class MilpRun:
    """One solve. With relaxed settings, its bound is that of the LP and it proves nothing."""

    def __init__(
        self,
        instance: Instance,
        monitor: Monitor,
        settings: MilpSettings = _FASTEST,
        trace: bool = False,
        quiet: bool = False,
        start: Outcome | None = None,
    ) -> None:
        self._settings = settings
        self._instance, self._monitor, self._quiet = instance, monitor, quiet
        start = start or gw_polish.solve(instance, monitor)
        self._best = Incumbent(instance, start.nodes, start.edges)
        self._moat_bound = self._best.as_loss(start.bound)
        self._narration = None
        if trace:
            is_limited = settings.limits is not None
            self._narration = MilpNarration(instance, self._best, settings.relaxed, is_limited)
        self._stats: dict[str, Any] = {"start_objective": self._best.known_objective}
        self._reported = (0.0, self._best.loss)

    def solve(self, rules: Sequence[str] = tuple(RULES)) -> Outcome:
        best, settings = self._best, self._settings
        self._stats["formulation"] = settings.formulation
        if not settings.relaxed:
            best.raise_bound(self._moat_bound)
        self._report("Reducing the graph")
        try:
            reduced = self._reduce(rules, np.inf if settings.relaxed else best.loss)
            finished = reduced is None or self._search(reduced)
        except InterruptError:
            finished = False
        proven = finished and not settings.relaxed
        if proven or (finished and "rounds" not in self._stats):
            best.raise_bound(best.loss)
        self._report("Finished" if finished else "Interrupted")
        trace = self._narration.finish(finished) if self._narration else None
        bound = best.as_objective(best.bound)
        return Outcome(best.nodes, best.edges, bound, proven, not finished, self._stats, trace)

    def _reduce(self, rules: Sequence[str], loss: float) -> ReducedInstance | None:
        instance, monitor = self._instance, self._monitor
        sizes = self._stats["sizes"] = [["input", instance.node_count, instance.edge_count]]

        def note(rule: str) -> None:
            if list(graph.size) != sizes[-1][1:]:
                sizes.append([rule, *graph.size])
                if self._narration:
                    self._narration.reduced(rule, graph)

        # The margin keeps the start tree itself from being ruled out by rounding.
        graph = ReducibleGraph(instance, monitor, loss * (1 + 1e-9))
        note(reductions.CLEANING)
        for rule in reductions.reduce(graph, rules, monitor):
            note(rule)
        if monitor.should_stop:
            raise InterruptError
        if graph.best_single_node:
            self._best.offer(*graph.best_single_node.tree(instance))
        reduced = graph.to_instance(monitor)
        if reduced is None:
            return None
        # The program is for trees of two or more nodes, so the best single node is tried here.
        required = reduced.instance.required
        if len(required) <= 1:
            richest = np.array([reduced.instance.prizes.argmax()], np.int32)
            single = required if len(required) else richest
            self._best.offer(*reduced.expand(single, required[:0], instance))
        return reduced if reduced.instance.edge_count else None

    def _search(self, reduced: ReducedInstance) -> bool:
        best, taken = self._best, None
        search = BranchAndCut(
            reduced.instance, reduced.offset, best.loss, self._settings, self._monitor
        )

        def collect() -> None:
            nonlocal taken
            if search.tree is not None and search.tree is not taken:
                taken = search.tree
                best.offer(*reduced.expand(*taken, self._instance))
            best.raise_bound(search.bound)

        def on_round(state: CutRound) -> None:
            collect()
            if self._narration:
                self._narration.round(
                    search.rounds, state, best.as_objective(search.bound), reduced
                )
            when, loss = self._reported
            if best.loss < loss or time.perf_counter() - when > _REPORT_SECONDS:
                self._report(
                    f"Search node {search.search_nodes:,}, round {search.rounds:,}, "
                    f"{search.cuts:,} cuts"
                )

        self._report("Solving the first LP")
        held = np.zeros(self._instance.node_count, bool)
        held[best.nodes] = True
        in_start = held[[supernode.nodes[0] for supernode in reduced.supernodes]]
        prizes = reduced.instance.prizes
        root_hint = int(np.lexsort((prizes, in_start & (prizes > 0)))[-1])
        finished = search.run(root_hint, on_round)
        collect()
        root = search.root_bound
        self._stats |= {
            "seeded_cuts": search.seeds,
            "cuts": search.cuts,
            "rounds": search.rounds,
            "search_nodes": search.search_nodes,
            "root_bound": None if root is None else best.as_objective(min(root, best.loss)),
        }
        return finished

    def _report(self, message: str) -> None:
        best = self._best
        self._reported = (time.perf_counter(), best.loss)
        if self._quiet:  # the figures are those of a subproblem
            self._monitor.report(message)
            return
        self._monitor.report(
            message, objective=best.known_objective, bound=best.as_objective(best.bound)
        )


def warm_up() -> None:
    gw.warm_up()
    gw_polish.warm_up_near_moves()
    cuts.warm_up()
    process.warm_up()
