"""The best tree that holds some nodes and avoids others.

A node forced in becomes a terminal, or a group of its own. The edges of a node forced out become
loops, so that every index, and with it every trace and layout, stays that of the user's graph.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from pcst.model.arrays import Indices
from pcst.model.errors import InfeasibleError
from pcst.model.groups import GroupQuery
from pcst.model.instance import Instance
from pcst.model.runs.monitor import Monitor
from pcst.model.solution import Graph, Solution, restated
from pcst.solvers.transformations import traces

_NO_APPEAL = "In this run, the nodes that are forced out have no prize."


@dataclass(frozen=True)
class Restriction:
    graph: Graph
    forced: Mapping[int, bool] = field(default_factory=dict)  # by node: in, or out

    def nodes(self, inside: bool) -> Indices:
        return np.array([n for n, side in self.forced.items() if side == inside], np.int32)

    def name(self, node: int) -> str:
        graph = self.graph
        if isinstance(graph, GroupQuery):
            return graph.graph.node_title(node)
        return str(graph.labels[node])

    def describe(self) -> str:
        """`forced in: a, b; forced out: c`"""
        sides = {"in": self.nodes(True).tolist(), "out": self.nodes(False).tolist()}
        return "; ".join(
            f"forced {side}: {', '.join(map(self.name, nodes))}"
            for side, nodes in sides.items()
            if nodes
        )

    @cached_property
    def restricted(self) -> Graph:
        """What a solver gets. A note says what was forced, so that exports say it too."""
        graph, out = self.graph, self.nodes(False)
        if not self.forced:
            return graph
        if len(out) == graph.node_count:
            raise InfeasibleError("every node is forced out")
        edges, barred = graph.edges.copy(), np.isin(graph.edges, out)
        for end in (0, 1):
            edges[barred[:, end]] = graph.edges[barred[:, end], end, None]
        notes = (*graph.notes, self.describe())
        if isinstance(graph, GroupQuery):
            groups = self._groups(graph)
            changed = replace(graph.graph, edges=edges, groups=groups, notes=notes)
            return replace(graph, graph=changed, groups=tuple(groups))
        assert isinstance(graph, Instance)
        for node in np.intersect1d(graph.required, out).tolist():
            role = "the root" if node == graph.root else "paired" if graph.pairs else "a terminal"
            raise InfeasibleError(f"{graph.describe_node(node)} is {role}, so it cannot stay out")
        if graph.pairs and len(self.nodes(True)):
            raise InfeasibleError("no node can be forced into a Steiner forest; pair it instead")
        terminals = np.union1d(graph.terminals, self.nodes(True))
        return replace(graph, edges=edges, terminals=terminals, notes=notes)

    def _groups(self, query: GroupQuery) -> dict[str, Indices]:
        groups = {}
        for name, members in zip(query.groups, query.members, strict=True):
            groups[name] = np.setdiff1d(members, self.nodes(False))
            if not len(groups[name]):
                raise InfeasibleError(f"every member of the group {name!r} is forced out")
        for node in self.nodes(True).tolist():
            name = f"forced in ({query.labels[node]})" if "forced in" in groups else "forced in"
            groups[name] = np.array([node], np.int32)
        return groups

    def solve(
        self, solver: Callable[[Graph], Solution], monitor: Monitor | None = None
    ) -> Solution:
        """Call `solver` once; twice if a node forced out is, all alone, the best answer.

        Given the solver's `monitor`, its reports are left in terms of the question.
        """
        restricted, out = self.restricted, self.nodes(False)
        solution = solver(restricted)
        if not np.isin(solution.node_indices, out).any():
            return solution
        assert isinstance(restricted, Instance)
        plain = _without_appeal(restricted, out)
        reports = monitor.history if monitor else []
        reports.clear()
        solution = solver(plain)
        nodes = np.setdiff1d(solution.node_indices, out)
        edges = solution.edge_indices[~np.isin(restricted.edges[solution.edge_indices, 0], out)]
        # In a tie any other node alone is as good. With a price for each tree, so is no tree.
        if not len(nodes) and restricted.controls.tree_cost is None:
            nodes = np.setdiff1d(np.arange(restricted.node_count, dtype=np.int32), out)[:1]
        found = replace(solution, instance=restricted, node_indices=nodes, edge_indices=edges)
        # Every tree that is allowed forgoes the prizes that were taken away.
        forgone = found.objective - sum(plain.objective_parts(nodes, edges).values())

        def shifted(figure: float | None) -> float | None:
            return None if figure is None else figure + forgone

        reports[:] = [
            replace(each, objective=shifted(each.objective), bound=shifted(each.bound))
            for each in reports
        ]
        is_tight = solution.status == "optimal" and solution.bound is not None
        bound = found.objective if is_tight else shifted(solution.bound)
        stats = solution.stats
        if not restricted.controls.sets_size:  # whose stats speak of prizes, not of the objective
            stats = restated(stats, lambda value: value + forgone)
        trace = traces.prefaced(traces.rebased(solution.trace, lambda x: x + forgone), _NO_APPEAL)
        return replace(found, bound=bound, stats=stats, trace=trace)


def _without_appeal(instance: Instance, nodes: Indices) -> Instance:
    """The instance in which each of these nodes, alone, is no better than any other node."""
    prizes, node_costs, edge_prizes = instance.prizes.copy(), instance.node_costs, None
    prizes[nodes] = min(0.0, prizes.min())
    if node_costs is not None:
        node_costs = node_costs.copy()
        node_costs[nodes] = node_costs.max()
    if instance.edge_prizes is not None:
        edge_prizes = np.where(np.isin(instance.edges[:, 0], nodes), 0.0, instance.edge_prizes)
    return replace(instance, prizes=prizes, node_costs=node_costs, edge_prizes=edge_prizes)
