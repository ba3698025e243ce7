"""`milp`: its options, its first tree, and the run for a least or most number of nodes."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pcst.model.errors import InfeasibleError, InputError, SolverError
from pcst.model.instance import Instance
from pcst.model.runs.monitor import Monitor
from pcst.model.solution import Outcome
from pcst.solvers.milp import branch_and_cut, path_graph
from pcst.solvers.milp.branch_and_cut import MilpRun
from pcst.solvers.milp.options import RULES
from pcst.solvers.milp.reducible_graph import ReducedInstance, ReducibleGraph, check_size
from pcst.solvers.milp.search import MilpSettings
from pcst.solvers.milp.subtrees import NodeLimits, best_subtree
from pcst.solvers.polish import gw_polish


def solve(
    instance: Instance,
    monitor: Monitor,
    *,
    trace: bool = False,
    formulation: str = "cuts",
    rules: Sequence[str] = tuple(RULES),
    seed_cuts: bool = True,
    tighten: bool = True,
    start: str = "gw-polish",
    min_nodes: int = 1,
    max_nodes: int = 0,
) -> Outcome:
    """Find an optimal tree, or when interrupted the best so far with a bound."""
    check_size(instance)
    limits = _checked_limits(instance, min_nodes, max_nodes)
    if start == "path-graph" and (not instance.maximise or instance.costs.any()):
        raise InputError("the path-graph heuristic gives a start only for MWCS without edge costs")
    first = gw_polish.solve(instance, monitor)
    if start == "path-graph":
        first = replace(path_graph.solve(instance, monitor, rules=rules), bound=first.bound)
    settings = MilpSettings(formulation, seed_cuts, tighten, limits=limits)
    if limits is None:
        return MilpRun(instance, monitor, settings, trace, start=first).solve(rules)
    first = _fitted(instance, first, limits)
    outcome = _CardinalityRun(instance, monitor, settings, trace, start=first).solve()
    if len(outcome.nodes):
        return replace(outcome, stats={**outcome.stats, "node_limits": _in_words(limits)})
    if outcome.interrupted:
        raise SolverError(f"milp found no tree with {_in_words(limits)} before it was cut short")
    holding = " and holds the required nodes" if len(instance.required) else ""
    raise InfeasibleError(f"no tree has {_in_words(limits)}{holding}")


def _checked_limits(instance: Instance, least: int, most: int) -> NodeLimits | None:
    if most and least > most:
        raise InputError(f"min_nodes is {least:,}, which is more than max_nodes, {most:,}")
    if least > instance.node_count:
        raise InfeasibleError(f"min_nodes is {least:,}, but the graph has {instance.node_count:,}")
    limits = NodeLimits(least, most if 0 < most < instance.node_count else None)
    return None if limits == (1, None) else limits


def _in_words(limits: NodeLimits) -> str:
    if limits.most is None:
        return f"at least {limits.least:,} nodes"
    return " to ".join(f"{count:,}" for count in dict.fromkeys(limits)) + " nodes"


def _fitted(instance: Instance, first: Outcome, limits: NodeLimits) -> Outcome:
    """The best part that fits of a spanning tree around the first tree, or else no nodes.

    A bound on all trees holds for those of any size.
    """
    net_costs = instance.costs - instance.prizes[instance.edges].mean(axis=1)
    edges = np.concatenate([first.edges, np.argsort(net_costs, kind="stable")])
    tree = best_subtree(instance, edges, limits)
    nodes, edges = tree or (first.nodes[:0], first.edges[:0])
    return Outcome(nodes, edges, first.bound)


class _CardinalityRun(MilpRun):
    """The reductions merge and delete nodes without counting them, so none applies here."""

    def _reduce(self, rules: Sequence[str], loss: float) -> ReducedInstance | None:
        instance, monitor = self._instance, self._monitor
        self._stats["sizes"] = [["input", instance.node_count, instance.edge_count]]
        # This drops only loops and the dearer of parallel edges.
        simple = ReducibleGraph(instance, monitor).to_instance(monitor)
        # The program may lack the single nodes, but the first tree is as good as any of those.
        return simple if simple and simple.instance.edge_count else None


def warm_up() -> None:
    branch_and_cut.warm_up()
