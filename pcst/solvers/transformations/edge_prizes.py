"""Prizes on edges: a connected subgraph becomes a tree, on the same nodes and edges.

An edge is gainful if its prize exceeds its cost. A best answer holds each gainful edge between two
of its nodes, whether or not that closes a cycle. Each is dealt with in the first way that applies:

1. Settled. If its gain covers what both its ends cost, each end is worth taking with the other. The
   gain moves to the ends, and the edge is free. In a prize-collecting instance, all go this way.
2. In a spanning forest of the rest. A best tree on any nodes holds all such edges between them, so
   the gain is a negative cost. Raising all costs and all weights alike then makes it positive.
3. Closing a cycle. `with_cycles_priced` makes these exact; else their gains loosen the bound.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from pcst.model.arrays import Flags, Floats, Indices
from pcst.model.instance import Instance
from pcst.model.spanning import edges_among, first_forest

_MOST_SWEEPS = 20  # what is not settled by then is still exact, by the other two ways


@dataclass(frozen=True, eq=False)
class EdgesAsNodes:
    """`plain` has no prizes on edges. The original's objective is `offset + sign ×` its own."""

    original: Instance
    plain: Instance
    sign: int
    offset: float
    lift: float  # of all costs and weights. A tree has one node more than edges, so it gains this
    settled: Indices
    closing: Indices
    closing_gains: Floats

    def restore(self, nodes: Indices, edges: Indices) -> tuple[Indices, Indices]:
        """A forest of `plain` as an answer to the original that is at least as good."""
        size, ends = self.original.node_count, self.original.edges
        links = coo_array((np.ones(len(self.settled)), tuple(ends[self.settled].T)), (size, size))
        piece = connected_components(links, directed=False)[1]
        nodes = np.flatnonzero(np.isin(piece, piece[nodes])).astype(np.int32)
        return nodes, with_gainful_edges(self.original, nodes, edges)


def net_costs(instance: Instance) -> Floats:
    prizes = instance.edge_prizes
    return instance.charged_costs if prizes is None else instance.charged_costs - prizes


def with_gainful_edges(instance: Instance, nodes: Indices, edges: Indices) -> Indices:
    """All gainful edges between the nodes, and as many of `edges` as are then needed."""
    net, among = net_costs(instance), edges_among(instance.node_count, instance.edges, nodes)
    offered = np.union1d(among[net[among] < 0], edges).astype(np.int32)
    offered = offered[np.argsort(net[offered], kind="stable")]
    needed = first_forest(instance.node_count, instance.edges[offered])
    return offered[needed | (net[offered] < 0)]


def without_edge_prizes(instance: Instance, exact: bool) -> EdgesAsNodes:
    """With `exact`, edges that close cycles earn nothing here; `with_cycles_priced` must follow.

    >>> triangle = Instance([(0, 1), (1, 2), (2, 0)], [1, 1, 4], [0, 0, 0], edge_prizes=[3, 3, 1])
    >>> plain = without_edge_prizes(triangle, exact=True).plain
    >>> plain.costs.tolist(), plain.prizes.tolist()
    ([0.0, 0.0, 3.0], [1.0, 2.0, 1.0])
    """
    assert instance.edge_prizes is not None
    size, ends, net = instance.node_count, instance.edges, net_costs(instance)
    worth = instance.prizes - (0.0 if instance.node_costs is None else instance.node_costs)
    gainful = np.flatnonzero(net < 0).astype(np.int32)
    gainful = gainful[np.argsort(net[gainful], kind="stable")]
    is_settled = _settle(worth, ends[gainful], -net[gainful])
    settled, rest = gainful[is_settled], gainful[~is_settled]
    closing = rest[~first_forest(size, ends[rest])]
    costs = net.copy()
    costs[settled] = 0.0
    if exact:
        costs[closing] = 0.0
    lift = -float(costs.min(initial=0.0))
    weighs = instance.maximise or lift > 0 or bool(worth.min() < 0)
    plain = replace(
        instance,
        costs=costs + lift,
        prizes=worth + lift,
        node_costs=None,
        edge_prizes=None,
        maximise=weighs,
    )
    # A prize-collecting objective is the sum of all prizes, less the answer's weight.
    total = float(instance.prizes.sum() + instance.edge_prizes.sum())
    if instance.maximise:
        sign, offset = 1, 0.0
    else:
        sign, offset = (-1, total) if weighs else (1, total - float(worth.sum()))
    return EdgesAsNodes(instance, plain, sign, offset, lift, settled, closing, -net[closing])


def _settle(worth: Floats, ends: Indices, gains: Floats) -> Flags:
    """Move the gains of as many edges as possible into `worth`, and say which."""
    loops = ends[:, 0] == ends[:, 1]
    np.add.at(worth, ends[loops, 0], gains[loops])
    free = ~loops & (worth[ends] >= 0).all(axis=1)
    np.add.at(worth, ends[free], gains[free, None] / 2)
    is_settled: Flags = loops | free
    for _ in range(_MOST_SWEEPS):
        deficits = np.minimum(worth[ends], 0).sum(axis=1)
        ready = np.flatnonzero(~is_settled & (gains + deficits >= 0))
        if len(ready) == 0:
            break
        for edge in ready.tolist():
            pair = ends[edge]
            spare = max(0.0, gains[edge] + np.minimum(worth[pair], 0).sum())
            worth[pair] = np.maximum(worth[pair], 0) + spare / 2
        is_settled[ready] = True
    return is_settled


def with_cycles_priced(instance: Instance, ends: Indices, gains: Floats) -> Instance:
    """A directed instance whose trees pay each gain unless they hold both nodes of its pair.

    Each pair gets two terminals. Either is reached for nothing from one node of the pair, and both
    from a gate, which costs the gain. Edge e of `instance` becomes the arcs 2e and 2e + 1, and the
    objective is prize-collecting even where the instance's is a weight.
    """
    size, count = instance.node_count, len(gains)
    gates = size + np.arange(count)
    checks = size + count + np.arange(2 * count).reshape(count, 2)
    arcs = [
        np.column_stack([instance.edges, instance.edges[:, ::-1]]).reshape(-1, 2),
        np.column_stack([ends.ravel(), checks.ravel()]),
        np.column_stack([gates.repeat(2), checks.ravel()]),
    ]
    terminals, anchor, total = (
        np.append(instance.terminals, checks),
        instance.root,
        size + 3 * count,
    )
    if anchor is None:
        # The gates hang from a terminal that all nodes reach. Its twin keeps trees from starting
        # there, and so from being empty.
        anchor, total = total, total + 2
        twins = np.array([anchor, anchor + 1])
        terminals = np.append(terminals, twins)
        arcs.append(np.column_stack([np.arange(size).repeat(2), np.tile(twins, size)]))
    all_arcs = np.vstack([*arcs, np.column_stack([np.full(count, anchor), gates])])
    costs = np.zeros(len(all_arcs))
    costs[: 2 * instance.edge_count], costs[-count:] = instance.costs.repeat(2), gains
    prizes = np.append(instance.prizes, np.zeros(total - size))
    return Instance(
        all_arcs, costs, prizes, instance.root, terminals.astype(np.int32), directed=True
    )
