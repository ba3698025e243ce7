"""From grown moats to an answer: pruning, the bound and the trace."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from pcst.model.arrays import Indices
from pcst.model.errors import InfeasibleError
from pcst.model.instance import Instance
from pcst.model.solution import Outcome
from pcst.solvers.moats.growth import Growth
from pcst.solvers.moats.pruning import KEPT, OUTSIDE, Forest, forest_on, prune_strongly
from pcst.solvers.moats.recording import record
from pcst.solvers.moats.scaled import ROUNDING, ScaledInstance


def finish(
    instance: Instance,
    scaled: ScaledInstance,
    growth: Growth,
    pruning: str,
    prune_dead_clusters: Callable[[ScaledInstance, Growth], Indices],
    trace: bool,
) -> Outcome:
    """Prune as asked. Growth that was cut short is pruned strongly, which can pick among trees."""
    if growth.interrupted:
        pruning = "strong"
    fate = None
    if pruning == "strong":
        rooted = (
            replace(scaled, root=int(instance.terminals[0])) if len(instance.terminals) else scaled
        )
        forest = prune_strongly(rooted, growth.merge_edges)
    else:
        fate = prune_dead_clusters(scaled, growth) if pruning == "gw" else unpruned(scaled, growth)
        forest = forest_on(scaled, growth.merge_edges, fate == KEPT)
    _check_terminals(instance, forest)
    bound, proven = bound_and_proof(instance, scaled, lower_bound(scaled, growth), forest)
    stats = {"merges": len(growth.merges)}
    recorded = record(scaled, growth, pruning, forest, fate) if trace else None
    return Outcome(*forest, bound, proven, growth.interrupted, stats, recorded)


def unpruned(scaled: ScaledInstance, growth: Growth) -> Indices:
    """By node: KEPT in the surviving clusters, else OUTSIDE."""
    fate = np.full(len(growth.deaths), OUTSIDE, np.int32)
    fate[growth.surviving] = KEPT
    return fate[growth.outermost[: len(scaled.prizes)]]


def lower_bound(scaled: ScaledInstance, growth: Growth) -> float:
    """The sum of the moats, less the final time for each tree without a root.

    Any answer pays for each moat, in an edge or in lost prizes, unless the moat surrounds one of
    its trees. No moat surrounds the root, and those around any node add up to at most the time.
    """
    return max(0.0, growth.moat_total - scaled.survivors * growth.end_time)


def bound_and_proof(
    instance: Instance, scaled: ScaledInstance, bound: float, forest: Forest
) -> tuple[float, bool]:
    """A bound on the scaled instance, in the instance's terms, and whether it proves the forest
    optimal.
    """
    lost = scaled.prizes.copy()
    lost[forest.nodes] = 0.0
    objective = scaled.costs[forest.edges].sum() + lost.sum()
    proven = bool(objective <= bound * (1 + ROUNDING))
    if objective == 0 and not instance.maximise:  # numbers far below the unit became zeros
        proven = sum(instance.objective_parts(*forest).values()) == 0
    bound *= scaled.unit * (1 - ROUNDING)
    return (scaled.total - bound if instance.maximise else bound), proven


def _check_terminals(instance: Instance, forest: Forest) -> None:
    if len(instance.terminals) == 0:
        return
    inside = np.isin(instance.required, forest.nodes)
    if not inside.all():
        apart = [instance.required[np.argmax(inside)], instance.required[np.argmin(inside)]]
        first, second = (instance.labels[node] for node in apart)
        raise InfeasibleError(f"no path joins the terminals {first} and {second}")
