"""`path-graph`: the MWCS heuristic of Althaus and Blumenstock, section 4.

Only the nodes of weight zero or more stay, joined by their cheapest paths. That smaller problem is
solved exactly. It pays twice for a node that two paths share, which is what makes it a heuristic.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import networkx as nx
import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from pcst.model.arrays import Floats, Indices, Integers
from pcst.model.errors import InfeasibleError
from pcst.model.instance import Instance
from pcst.model.runs.monitor import Monitor
from pcst.model.runs.trace import Trace, TraceBuilder
from pcst.model.solution import Outcome
from pcst.model.words import precise
from pcst.solvers.milp import branch_and_cut, reductions
from pcst.solvers.milp.incumbent import Incumbent
from pcst.solvers.milp.options import RULES
from pcst.solvers.milp.reducible_graph import (
    InterruptError,
    ReducedInstance,
    ReducibleGraph,
    check_size,
)
from pcst.solvers.moats import gw

# Beyond this many paths, each node keeps only its cheapest. More may give a heavier tree, but make
# the exact step slower.
_MOST_PATHS = 100_000
_LEAST_PATHS_PER_NODE = 8
_DISTANCES_PER_BATCH = 200_000  # Larger batches save calls, but notice a stop later.
_PSEUDOCODE = (
    "shrink; keep the nodes of weight ≥ 0",
    "join them by paths; solve that exactly",
    "put the paths' nodes back, each once",
    "drop negative nodes that are not needed",
)

Tree = tuple[Indices, Indices]


class _Paths:
    """Cheapest paths over negative nodes between the others, which are the endpoints."""

    def __init__(self, instance: Instance) -> None:
        size = instance.node_count
        is_endpoint = instance.prizes >= 0
        is_endpoint[instance.required] = True
        self.endpoints = np.flatnonzero(is_endpoint)
        # An endpoint's arcs leave from a copy of it, so no path passes through an endpoint.
        start = np.arange(size)
        start[self.endpoints] = size + np.arange(len(self.endpoints))
        tails, heads = instance.edges.ravel(), instance.edges[:, ::-1].ravel()
        node_costs = np.where(is_endpoint, 0.0, -instance.prizes)
        shape = (size + len(self.endpoints),) * 2
        self._arcs = sparse.csr_array((node_costs[heads], (start[tails], heads)), shape=shape)
        self._size = size

    def _searches(
        self, endpoints: Indices | Integers, monitor: Monitor
    ) -> Iterator[tuple[int, Floats, Indices]]:
        batch = max(1, _DISTANCES_PER_BATCH // (self._size + self._arcs.nnz // 8))
        for first in range(0, len(endpoints), batch):
            if monitor.should_stop:
                raise InterruptError
            some = endpoints[first : first + batch]
            found = dijkstra(self._arcs, indices=self._size + some, return_predecessors=True)
            yield from zip(some.tolist(), *found, strict=True)

    def between_endpoints(self, monitor: Monitor) -> tuple[Indices, Floats]:
        count = len(self.endpoints)
        most = max(_LEAST_PATHS_PER_NODE, 2 * _MOST_PATHS // count)
        ends, costs = [], []
        for endpoint, distances, _ in self._searches(np.arange(count), monitor):
            lengths = distances[self.endpoints]
            lengths[endpoint] = np.inf
            near = np.flatnonzero(np.isfinite(lengths))
            near = near[np.argsort(lengths[near], kind="stable")[:most]]
            ends.append(np.column_stack([np.minimum(near, endpoint), np.maximum(near, endpoint)]))
            costs.append(lengths[near])
        pairs, first = np.unique(np.concatenate(ends), axis=0, return_index=True)
        return pairs, np.concatenate(costs)[first]

    def nodes_on(self, pairs: Indices, monitor: Monitor) -> set[int]:
        nodes: set[int] = set()
        for endpoint, _, previous in self._searches(np.unique(pairs[:, 0]), monitor):
            for node in self.endpoints[pairs[pairs[:, 0] == endpoint, 1]].tolist():
                while node < self._size:
                    nodes.add(node)
                    node = int(previous[node])
        return nodes


def solve(
    instance: Instance,
    monitor: Monitor,
    *,
    trace: bool = False,
    rules: Sequence[str] = tuple(RULES),
    remove_cycles: bool = True,
) -> Outcome:
    """Find a heavy connected subgraph. If interrupted, the answer is at least that of `gw`."""
    check_size(instance)
    fallback = gw.solve(instance, monitor)  # it also says if the terminals cannot be joined
    stats: dict[str, Any] = {}
    stages: list[Tree] = []
    try:
        graph = ReducibleGraph(instance, monitor)
        for _ in reductions.reduce(graph, rules, monitor):
            pass
        if reduced := graph.to_instance(monitor):
            stages = _stages(instance, reduced, remove_cycles, monitor, stats)
        answers = stages[-1:]
        if graph.best_single_node:
            answers.append(graph.best_single_node.tree(instance))
    except InterruptError:
        answers = []
    interrupted = monitor.should_stop
    if interrupted or not answers:
        answers.append((fallback.nodes, fallback.edges))
    best = Incumbent(instance, *answers[0])
    for answer in answers[1:]:
        best.offer(*answer)
    narration = _narration(instance, stages, best, stats) if trace else None
    return Outcome(best.nodes, best.edges, None, False, interrupted, stats, narration)


def _stages(
    source: Instance,
    reduced: ReducedInstance,
    remove_cycles: bool,
    monitor: Monitor,
    stats: dict[str, Any],
) -> list[Tree]:
    """The tree with all the paths' nodes, and the tree after cycle removal if that is wanted."""
    instance = reduced.instance
    paths = _Paths(instance)
    pairs, costs = paths.between_endpoints(monitor)
    required = np.searchsorted(paths.endpoints, instance.required).astype(np.int32)
    small = Instance(pairs, costs, instance.prizes[paths.endpoints], terminals=required)
    stats |= {"path_nodes": small.node_count, "paths": small.edge_count}
    monitor.report(f"Solving the graph of {small.edge_count:,} paths")
    try:
        found = branch_and_cut.MilpRun(small, monitor, quiet=True).solve()
    except InfeasibleError:  # only when paths were left out for their number
        return []
    nodes = paths.nodes_on(pairs[found.edges], monitor) | set(paths.endpoints[found.nodes].tolist())
    path_loss = reduced.offset + costs[found.edges].sum() - small.prizes[found.nodes].sum()
    stats["path_weight"] = float(source.prizes.clip(0).sum() - path_loss)
    inside = np.flatnonzero(np.isin(instance.edges, list(nodes)).all(axis=1))
    chosen = nx.Graph()
    chosen.add_nodes_from(sorted(nodes))
    chosen.add_edges_from((*instance.edges[edge].tolist(), {"id": edge}) for edge in inside)
    stages = [reduced.expand(*_spanning_tree(chosen), source)]
    stats["expanded_weight"] = float(source.prizes[stages[0][0]].sum())
    if remove_cycles:
        _drop_spare_nodes(chosen, instance.prizes, monitor)
        stages.append(reduced.expand(*_spanning_tree(chosen), source))
    return stages


def _drop_spare_nodes(chosen: nx.Graph, weights: Floats, monitor: Monitor) -> None:
    """Remove the most negative node that the rest can do without, until there is none."""
    while not monitor.should_stop:
        needed = set(nx.articulation_points(chosen))
        spare = [node for node in chosen if weights[node] < 0 and node not in needed]
        if not spare:
            return
        chosen.remove_node(min(spare, key=weights.__getitem__))


def _spanning_tree(chosen: nx.Graph) -> Tree:
    edges = [chosen.edges[edge]["id"] for edge in nx.bfs_edges(chosen, next(iter(chosen)))]
    return np.array(list(chosen), np.int32), np.array(edges, np.int32)


def _narration(
    instance: Instance, stages: list[Tree], best: Incumbent, stats: dict[str, Any]
) -> Trace:
    builder, now = TraceBuilder(_PSEUDOCODE), 0
    if stages:
        nodes, edges = stages[0]
        endpoints = np.flatnonzero(instance.prizes >= 0)
        builder.mark("nodes", "active", endpoints, 0, 2, legend="weight ≥ 0")
        builder.step(0, f"After reductions, {stats['path_nodes']:,} nodes are worth joining.", 0)
        builder.mark("edges", "tight", edges, 1, 2, legend="chosen paths")
        builder.step(
            1,
            f"The best tree of the {stats['paths']:,} paths between them weighs "
            f"{precise(stats['path_weight'])}, with each path paying for all its nodes.",
            1,
            "tight",
        )
        builder.mark("nodes", "tree", nodes, 2, 3, legend="tree")
        builder.mark("edges", "tree", edges, 2, 3, legend="tree")
        weight = stats["expanded_weight"]
        builder.step(2, f"Counting shared nodes once, it weighs {precise(weight)}.", 2, "tree")
        now = 3
        if len(spare := np.setdiff1d(nodes, best.nodes)):
            builder.mark("nodes", "removed", spare, 3, 4, legend="not needed")
            builder.step(3, f"It can do without {len(spare):,} of its nodes.", 3, "removed")
    builder.mark("nodes", "tree", best.nodes, now, legend="tree")
    builder.mark("edges", "tree", best.edges, now, legend="tree")
    now += 1 if stages and len(spare) else 0
    builder.step(now, f"The answer weighs {precise(best.objective)}.", -1, "tree")
    return builder.build(now + 1)


def warm_up() -> None:
    branch_and_cut.warm_up()
