"""The caller's side of SCIP's search: answer each LP solution with cuts and with a tree."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from pcst.model.arrays import Floats, Indices
from pcst.model.errors import SolverError
from pcst.model.instance import Instance
from pcst.model.runs.monitor import Monitor
from pcst.solvers.milp.cuts import Cuts, Separator
from pcst.solvers.milp.formulation import Rows, formulate
from pcst.solvers.milp.scip import process
from pcst.solvers.moats import gw
from pcst.solvers.moats.pruning import Forest
from pcst.solvers.polish.search import Polisher

_TOLERANCE = 1e-9  # a tree must be better by this share of the loss to count as better
_LARGEST_COEFFICIENT = 17  # as a power of two


@dataclass(frozen=True)
class Settings:
    formulation: str
    seed_cuts: bool = False
    tighten: bool = False
    relaxed: bool = False  # solve the LP with all its cuts, and look for no tree


class Round(NamedTuple):
    """One LP solution."""

    nodes: Floats
    edges: Floats
    cuts: Cuts | None
    violations: Floats  # by cut
    search_nodes: int


class BranchAndCut:
    """Looks for a tree of two or more nodes with a loss below `loss`.

    A tree's loss is `offset` + edge costs − prizes of its nodes. The graph has an edge, no loops,
    and a node that has a prize or is required.
    """

    def __init__(
        self, instance: Instance, offset: float, loss: float, settings: Settings, monitor: Monitor
    ) -> None:
        self.loss, self.bound = loss, 0.0
        self.tree: Forest | None = None
        self.rounds = self.cuts = self.seeds = self.search_nodes = 0
        self.root_bound: float | None = None
        self._offset, self._settings, self._monitor = offset, settings, monitor
        # SCIP's tolerances are absolute. A power of two changes the unit without rounding.
        largest = max(instance.costs.max(), np.abs(instance.prizes).max())
        self._shift = _LARGEST_COEFFICIENT - math.frexp(largest)[1]
        self._whole = not ((instance.costs % 1).any() or (instance.prizes % 1).any())
        self._instance = instance
        self._scaled = replace(
            instance,
            costs=np.ldexp(instance.costs, self._shift),
            prizes=np.ldexp(instance.prizes, self._shift),
        )
        self._polisher = Polisher(instance, monitor)
        self._tried: set[bytes] = set()

    def run(self, favourite: int, watch: Callable[[Round], None]) -> bool:
        """Say whether the search was finished."""
        settings = self._settings
        self._watch = watch
        self._try(np.array([favourite]), effort=8.0)
        if self._monitor.should_stop:
            return False
        program = formulate(self._scaled, settings.formulation, settings.tighten, favourite)
        self._program, self._separator = program, None
        if len(program.arc_columns) and not self._monitor.should_stop:
            self._separator = Separator(self._scaled, program, self._monitor)
            if settings.seed_cuts:
                seeds = self._separator.seeds().rows
                program.rows[process.SEEDS], self.seeds = Rows(seeds, 0.0, math.inf), seeds.shape[0]
        if settings.relaxed:
            program.integral[:] = False
        ending = process.optimise(program, self._limit(), self._answer, self._monitor)
        if ending is None or self._monitor.should_stop:  # a stop may have cut separation short
            return False
        self.search_nodes = ending.search_nodes
        self.bound = self._as_loss(ending.bound)
        if not settings.relaxed:
            if self.bound < self.loss - 1e-6 * self.loss:
                raise SolverError("SCIP failed: its best solution is not a tree")
            self.bound = self.loss
        if self.search_nodes <= 1:
            self.root_bound = self.bound
        return True

    def _answer(self, question: process.Question) -> tuple[sparse.csr_array | None, float]:
        values = question.values
        cuts = self._separator.violated(values) if self._separator else None
        chosen = values[: self._instance.node_count]
        if cuts is None or question.purpose != "check":
            self._try(np.flatnonzero(chosen > 0.5))
            self._try(self._guided_nodes(chosen, self._program.edge_values(values)))
        if question.purpose == "check" and cuts is None and self._settings.relaxed:
            # With nothing to round, SCIP only asks whether it may keep the LP's optimum.
            optimum = float(self._program.objective @ values)
            question = question._replace(purpose="enforce", bound=optimum, search_nodes=1)
        if question.purpose != "check":
            self.rounds += 1
            self.cuts += cuts.rows.shape[0] if cuts else 0
            self.search_nodes = question.search_nodes
            self.bound = max(self.bound, self._as_loss(question.bound))
            if self.search_nodes <= 1:
                self.root_bound = self.bound
            violations = -(cuts.rows @ values) if cuts else np.empty(0)
            edges = self._program.edge_values(values)
            self._watch(Round(chosen, edges, cuts, violations, self.search_nodes))
        return cuts.rows if cuts else None, self._limit()

    def _guided_nodes(self, chosen: Floats, used: Floats) -> Indices:
        """The nodes of the GW tree when what the LP uses is cheap, and what it omits is poor."""
        instance, chosen = self._instance, chosen.clip(0, 1)
        guide = replace(
            instance,
            costs=instance.costs * (1 - 0.99 * used.clip(0, 1)),
            prizes=instance.prizes * np.where(instance.prizes > 0, chosen, 1 - chosen),
        )
        return gw.solve(guide, self._monitor).nodes

    def _try(self, nodes: np.ndarray, effort: float = 2.0) -> None:
        """Make a tree of the nodes, and keep it if it is the best so far."""
        key = nodes.tobytes()
        if self._settings.relaxed or len(nodes) == 0 or key in self._tried:
            return
        if len(self._tried) > 1000:
            self._tried.clear()
        self._tried.add(key)
        if tree := self._polisher.improve(nodes, effort):
            costs, prizes = self._instance.costs[tree.edges], self._instance.prizes[tree.nodes]
            if (loss := self._offset + costs.sum() - prizes.sum()) < self.loss:
                self.loss, self.tree = float(loss), tree

    def _limit(self) -> float:
        if self._settings.relaxed:
            return math.inf
        margin = min(_TOLERANCE * self.loss, 0.25 if self._whole else math.inf)
        return math.ldexp(self.loss - margin - self._offset, self._shift)

    def _as_loss(self, value: float) -> float:
        return self._offset + math.ldexp(value, -self._shift)
