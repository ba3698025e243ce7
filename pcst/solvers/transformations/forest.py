"""A price for each tree: a forest becomes one tree that hangs from a dummy node."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from pcst.model.arrays import Indices
from pcst.model.instance import LARGEST_NUMBER, Instance, checked_indices
from pcst.model.runs.options import Option

TREE_COST = Option(
    "tree_cost",
    "number",
    0.0,
    "Allow any number of trees, each at this price.",
    least=0,
    most=LARGEST_NUMBER,
)


@dataclass(frozen=True, eq=False)
class PricedForest:
    """`rooted` has the nodes and edges of `original` under their own indices. After them come the
    dummy node, and its edge to each of `sources`."""

    original: Instance
    rooted: Instance
    sources: Indices
    tree_cost: float
    offset: float

    def restore(self, nodes: Indices, edges: Indices) -> tuple[Indices, Indices]:
        """A tree of `rooted` as a forest of `original`. It may be empty."""
        return nodes[nodes < self.original.node_count], edges[edges < self.original.edge_count]

    def value(self, rooted_value: float) -> float:
        """An objective or bound of `rooted` in the original's terms, with the trees' price."""
        return self.offset + (-rooted_value if self.original.maximise else rooted_value)


def with_tree_cost(
    instance: Instance, tree_cost: float, sources: ArrayLike | None = None
) -> PricedForest:
    """Any number of trees, or none, each costing `tree_cost` and holding one of `sources`.

    `sources` are node indices, all by default. The instance's own root is always one, and its tree
    is paid for like the others. Terminals may lie in different trees.

    >>> path = Instance([(0, 1), (1, 2)], [9.0, 9.0], [5.0, 0.0, 5.0])
    >>> rooted = with_tree_cost(path, 2, sources=[0, 2]).rooted
    >>> rooted.root, rooted.edges[2:].tolist(), rooted.costs[2:].tolist()
    (3, [[3, 0], [3, 2]], [2.0, 2.0])
    """
    tree_cost, dummy, root = TREE_COST.checked(tree_cost), instance.node_count, instance.root
    starts = np.arange(dummy, dtype=np.int32)
    if sources is not None:
        starts = np.unique(checked_indices(sources, dummy, "a source"))
    if root is not None:
        starts = np.union1d(starts, [root]).astype(np.int32)
    # In a rooted tree one edge leads to each node, so it can take back a lift of all MWCS weights.
    lift = max(0.0, -float(instance.prizes.min())) if instance.maximise else 0.0
    prizes, prices = instance.prizes + lift, np.full(len(starts), tree_cost + lift)
    offset, links = 0.0, np.column_stack([np.full_like(starts, dummy), starts])
    if root is not None:  # it stays the root, so its tree's price is a constant
        prices[starts == root], offset = 0.0, tree_cost + lift
        links[starts == root] = root, dummy
    positions, node_costs = instance.positions, instance.node_costs
    rooted = replace(
        instance,
        edges=np.vstack([instance.edges, links]),
        costs=np.append(instance.costs + lift, prices),
        prizes=np.append(prizes, 0.0),
        root=dummy if root is None else root,
        node_costs=None if node_costs is None else np.append(node_costs, 0.0),
        maximise=False,
        labels=_with_one_more(instance.labels),
        positions=None if positions is None else np.vstack([positions, positions.mean(axis=0)]),
    )
    offset = float(prizes.sum()) - offset if instance.maximise else offset
    return PricedForest(instance, rooted, starts, tree_cost, offset)


def _with_one_more(labels: Sequence[Hashable]) -> Sequence[Hashable]:
    if isinstance(labels, range):
        return range(labels.start, labels[-1] + 2 * labels.step, labels.step)
    label = "(start)"
    while label in labels:
        label = f"({label})"
    return [*labels, label]
