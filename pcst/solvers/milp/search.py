"""Our side of SCIP's search: answer each LP solution with violated cuts and with a tree.

SCIP solves the LPs and branches. From each LP solution we round two node sets, make trees of them
by local search, and lower SCIP's objective limit to the best. SCIP accepts no integral solution
until the separator finds no violated cut, so whatever it accepts is a tree.
"""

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
from pcst.solvers.milp.cuts import Cuts, CutSeparator
from pcst.solvers.milp.formulation import Constraints, formulate
from pcst.solvers.milp.scip import process
from pcst.solvers.milp.subtrees import NodeLimits, best_subtree
from pcst.solvers.moats import gw
from pcst.solvers.moats.pruning import Forest
from pcst.solvers.polish.search import Polisher

_TOLERANCE = 1e-9  # a tree must be better by this share of the loss to count as better
# As a power of two. Larger coefficients resolve finer differences, but strain the LP's accuracy.
_LARGEST_COEFFICIENT = 17
_SCIP_INFINITY = 1e20
_UNUSED = 1e-6  # a variable of the LP up to this counts as 0


@dataclass(frozen=True)
class MilpSettings:
    formulation: str
    seed_cuts: bool = False
    tighten: bool = False
    relaxed: bool = False  # solve the LP with all its cuts, and look for no tree
    limits: NodeLimits | None = None


class CutRound(NamedTuple):
    """One LP solution."""

    nodes: Floats
    edges: Floats
    cuts: Cuts | None
    violations: Floats  # by cut
    search_nodes: int


class BranchAndCut:
    """Looks for a tree of two or more nodes with a loss below `loss`.

    A tree's loss is `offset` + edge costs − prizes of its nodes. The graph has an edge, no loops,
    and, unless its nodes are limited, a node that has a prize or is required.
    """

    def __init__(
        self,
        instance: Instance,
        offset: float,
        loss: float,
        settings: MilpSettings,
        monitor: Monitor,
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

    def run(self, root_hint: int, on_round: Callable[[CutRound], None]) -> bool:
        """Say whether the search was finished."""
        settings = self._settings
        self._on_round = on_round
        if settings.limits is None:
            self._offer_nodes(np.array([root_hint]), effort=8.0)
        if self._monitor.should_stop:
            return False
        program = formulate(
            self._scaled, settings.formulation, settings.tighten, root_hint, settings.limits
        )
        self._program, self._separator = program, None
        if len(program.arc_columns) and not self._monitor.should_stop:
            self._separator = CutSeparator(self._scaled, program, self._monitor)
            if settings.seed_cuts:
                seeds = self._separator.seeds().rows
                program.rows[process.SEEDS], self.seeds = (
                    Constraints(seeds, 0.0, math.inf),
                    seeds.shape[0],
                )
        if settings.relaxed:
            program.integral[:] = False
        result = process.optimise(program, self._limit(), self._separate, self._monitor)
        if result is None or self._monitor.should_stop:  # a stop may have cut separation short
            return False
        self.search_nodes = result.search_nodes
        self.bound = self._as_loss(result.bound)
        if not settings.relaxed:
            is_infeasible = self.loss == math.inf and result.bound >= _SCIP_INFINITY
            if self.bound < (1 - 1e-6) * self.loss and not is_infeasible:
                raise SolverError("SCIP failed: its best solution is not a tree")
            self.bound = self.loss
        if self.search_nodes <= 1:
            self.root_bound = self.bound
        return True

    def _separate(self, request: process.CutRequest) -> tuple[sparse.csr_array | None, float]:
        values = request.values
        cuts = self._separator.violated(values) if self._separator else None
        chosen = values[: self._instance.node_count]
        is_worth_rounding = cuts is None or request.purpose != "check"
        if is_worth_rounding and self._settings.limits:
            self._offer_subtree(chosen, self._program.edge_values(values), self._settings.limits)
        elif is_worth_rounding:
            self._offer_nodes(np.flatnonzero(chosen > 0.5))
            self._offer_nodes(self._guided_nodes(chosen, self._program.edge_values(values)))
        if request.purpose == "check" and cuts is None and self._settings.relaxed:
            # With nothing to round, SCIP only asks whether it may keep the LP's optimum.
            optimum = float(self._program.objective @ values)
            request = request._replace(purpose="enforce", bound=optimum, search_nodes=1)
        if request.purpose != "check":
            self.rounds += 1
            self.cuts += cuts.rows.shape[0] if cuts else 0
            self.search_nodes = request.search_nodes
            self.bound = max(self.bound, self._as_loss(request.bound))
            if self.search_nodes <= 1:
                self.root_bound = self.bound
            violations = -(cuts.rows @ values) if cuts else np.empty(0)
            edges = self._program.edge_values(values)
            self._on_round(CutRound(chosen, edges, cuts, violations, self.search_nodes))
        return cuts.rows if cuts else None, self._limit()

    def _guided_nodes(self, chosen: Floats, used: Floats) -> Indices:
        """The nodes of the GW tree after scaling costs and prizes in favour of the LP's choice."""
        instance, chosen = self._instance, chosen.clip(0, 1)
        guide = replace(
            instance,
            costs=instance.costs * (1 - 0.99 * used.clip(0, 1)),
            prizes=instance.prizes * np.where(instance.prizes > 0, chosen, 1 - chosen),
        )
        return gw.solve(guide, self._monitor).nodes

    def _offer_nodes(self, nodes: np.ndarray, effort: float = 2.0) -> None:
        """Make a tree of the nodes, and keep it if it is the best so far."""
        key = nodes.tobytes()
        if self._settings.relaxed or len(nodes) == 0 or key in self._tried:
            return
        if len(self._tried) > 1000:
            self._tried.clear()
        self._tried.add(key)
        self._offer(self._polisher.improve(nodes, effort))

    def _offer_subtree(self, chosen: Floats, used: Floats, limits: NodeLimits) -> None:
        """Local search would not keep to the limits, so take the best part of the LP's tree."""
        instance = self._instance
        edges = np.flatnonzero((chosen[instance.edges] > _UNUSED).all(axis=1))
        edges = edges[np.lexsort((instance.costs[edges], -used[edges]))]
        self._offer(best_subtree(instance, edges, limits))

    def _offer(self, tree: Forest | None) -> None:
        if tree:
            costs, prizes = self._instance.costs[tree.edges], self._instance.prizes[tree.nodes]
            if (loss := self._offset + costs.sum() - prizes.sum()) < self.loss:
                self.loss, self.tree = float(loss), tree

    def _limit(self) -> float:
        if self._settings.relaxed or self.loss == math.inf:
            return math.inf
        margin = min(_TOLERANCE * self.loss, 0.25 if self._whole else math.inf)
        return math.ldexp(self.loss - margin - self._offset, self._shift)

    def _as_loss(self, value: float) -> float:
        return self._offset + math.ldexp(value, -self._shift)
