"""`gw-polish`: Goemans-Williamson, then local search."""

from dataclasses import replace

import numpy as np

from pcst.kernels.loading import KernelLoader, names_of
from pcst.model.arrays import Indices
from pcst.model.instance import Instance
from pcst.model.runs.monitor import Monitor
from pcst.model.runs.trace import MoatTrace
from pcst.model.solution import Outcome
from pcst.solvers.moats import gw
from pcst.solvers.moats.pruning import Forest
from pcst.solvers.polish.narration import PolishNarration, objective
from pcst.solvers.polish.search import Polisher
from pcst.solvers.polish.tree import load_tree, new_state
from pcst.solvers.polish.voronoi import exchange_over_regions

_MOST_EDGES_A_NODE, _NODES_IN_NEAR_REACH = 5, 3000
_PLAIN = 0.2  # the share of a tree's nodes, from which its key paths count as long
# Far steps for each node. Huge graphs get fewer, which still suffice for the first round.
_FAR_STEPS_A_NODE, _LEAST_FAR_STEPS_A_NODE, _MOST_FAR_STEPS = 600, 100, 50_000_000


def solve(instance: Instance, monitor: Monitor, *, trace: bool = False) -> Outcome:
    """Improve the strongly pruned GW tree. The bound is that of the moats."""
    first = gw.solve(instance, monitor, trace=trace)
    tree = start = Forest(first.nodes, first.edges)
    before = objective(instance, start)
    narration = PolishNarration(instance, start) if trace else None
    if not (first.proven or monitor.should_stop):
        # The search may work in proportion to what the growth did, so it stays a fast answer.
        effort = min(3.0, 1.5 + 10 * first.stats["merges"] / max(1, instance.edge_count))
        if steps := far_steps(instance, start.nodes):
            KernelLoader(monitor, names_of(warm_up_far_moves))()
        found = Polisher(instance, monitor).improve(start.nodes, effort, narration, steps) or start
        after = objective(instance, found)
        if after > before if instance.maximise else after < before:
            tree = found
    recorded = first.trace
    if narration and isinstance(recorded, MoatTrace):
        recorded = replace(recorded, epilogue=narration.finish(tree))
    return replace(
        first,
        nodes=tree.nodes,
        edges=tree.edges,
        interrupted=first.interrupted or monitor.should_stop,
        stats={**first.stats, "gw_objective": before},
        trace=recorded,
    )


def is_large_and_sparse(instance: Instance) -> bool:
    is_sparse = instance.edge_count <= _MOST_EDGES_A_NODE * instance.node_count
    return is_sparse and _plain_nodes(instance, slice(None)) > _NODES_IN_NEAR_REACH


def far_steps(instance: Instance, tree: Indices) -> int:
    """The work for the far moves, given a tree's nodes. They pay only where key paths are long."""
    if not is_large_and_sparse(instance) or _plain_nodes(instance, tree) < _PLAIN * len(tree):
        return 0
    plain = _plain_nodes(instance, slice(None))
    steps = _FAR_STEPS_A_NODE * (plain - _NODES_IN_NEAR_REACH)
    return min(steps, max(_MOST_FAR_STEPS, _LEAST_FAR_STEPS_A_NODE * plain))


def _plain_nodes(instance: Instance, nodes: Indices | slice) -> int:
    """How many have no prize and are no terminal, if all terminals are among them."""
    return int(np.count_nonzero(instance.prizes[nodes] <= 0)) - len(instance.terminals)


def warm_ups(instance: Instance | None) -> list[str]:
    far = [warm_up_far_moves] if instance is None else []
    return names_of(gw.warm_up, *far, warm_up_near_moves)


def warm_up_near_moves() -> None:
    instance = Instance(np.array([(0, 1)]), np.ones(1), np.full(2, 2.0))
    Polisher(instance, Monitor()).improve(instance.edges[0])


def warm_up_far_moves() -> None:
    state = new_state(np.array([(0, 1)], np.int32), np.ones(1), np.ones(2))
    load_tree(state, 0, np.zeros(1, np.int32))
    exchange_over_regions(state, (1.0, 1.0), Monitor().flag)
