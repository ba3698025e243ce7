"""The values at which the controls make a difference to one graph."""

from dataclasses import dataclass, replace

import numpy as np

from pcst.model.arrays import Floats
from pcst.model.instance import LARGEST_NUMBER, Instance
from pcst.solvers import running
from pcst.solvers.registry import ALGORITHMS
from pcst.solvers.transformations.controls import with_controls

_MOST_EDGES_SOLVED = 500_000  # beyond it, a second solve would be felt
_HUB_LEVELS = 0.1, 1.5  # times a typical cost; the second leaves no hub in a protein network
_TREE_LEVELS = 2.5, 1.2  # times the mean cost of reaching one more prize


@dataclass(frozen=True)
class Ranges:
    fewest: int  # nodes in an answer
    most: int  # in a tree that reaches every prize
    cost: float  # of that tree
    hubs: tuple[float, ...]  # a mild penalty and a strong one
    trees: tuple[float, ...]  # the cost of a tree that gives few of them, and many


def ranges_of(instance: Instance) -> Ranges:
    """From one tree that joins all prizes, with arcs as edges and node costs on their edges."""
    wanted = instance.prizes > 0
    wanted[instance.required] = True
    tolls = (-instance.prizes).clip(0) + (0 if instance.node_costs is None else instance.node_costs)
    costs = (instance.costs + tolls[instance.edges].mean(axis=1)).clip(0, LARGEST_NUMBER)
    typical = typical_amount(costs)
    most, cost = instance.node_count, typical * (instance.node_count - 1)
    if wanted.any() and instance.edge_prizes is None and len(costs) <= _MOST_EDGES_SOLVED:
        prizes = wanted * min(2 * costs.sum() + 1, LARGEST_NUMBER)
        tree = running.run(Instance(instance.edges, costs, prizes), "gw")
        most, cost = len(tree.node_indices), tree.parts["edge_cost"]
    step = cost / max(1, wanted.sum() - 1) or typical
    return Ranges(
        min(most, max(1, len(instance.required))),
        most,
        rounded(cost, 3),
        tuple(rounded(min(level * typical, LARGEST_NUMBER / 100)) for level in _HUB_LEVELS),
        tuple(rounded(min(level * step, LARGEST_NUMBER)) for level in _TREE_LEVELS),
    )


def own_size(instance: Instance) -> int:
    """About how many nodes the answer has without any control."""
    return len(running.run(instance, _quick(instance), time_limit=2).node_indices)


def telling_factor(instance: Instance) -> float | None:
    """A factor on the prizes at which the answer reaches some of them and not others.

    None if no two of them can be joined at any price.
    """
    if (most := ranges_of(instance).most) < 2:
        return None
    half = with_controls(instance, nodes=max(2, most // 2))
    half = replace(half, controls=replace(half.controls, stability=0))
    return rounded(running.run(half, _quick(half), time_limit=3).stats["prize_multiplier"])


def typical_amount(amounts: Floats) -> float:
    return float(np.median(amounts[amounts > 0])) if (amounts > 0).any() else 1.0


def rounded(amount: float, digits: int = 2) -> float:
    return float(f"{amount:.{digits}g}")


def _quick(instance: Instance) -> str:
    return "gw" if ALGORITHMS["gw"].serves(instance) else "auto"
