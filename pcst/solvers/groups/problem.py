"""A query in the form that the algorithms work on: a network and the groups to be met."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from pcst.kernels.neighbours import BreadthFirstForest, Neighbours, breadth_first_forest, neighbours
from pcst.model.arrays import Flags, Floats, Indices, Integers
from pcst.model.errors import InfeasibleError
from pcst.model.groups import GroupGraph, GroupQuery
from pcst.model.instance import Instance
from pcst.solvers.groups.network import CostNetwork

THREADED_ARCS = 100_000  # work on fewer arcs ends before threads pay off


class GroupTree(NamedTuple):
    nodes: Indices
    edges: Indices


@dataclass(frozen=True, eq=False)
class SearchGraph:
    """The part of a problem that all queries on one graph share."""

    node_count: int
    ends: Indices
    weights: Floats

    @cached_property
    def lists(self) -> Neighbours:
        return neighbours(self.node_count, self.ends)

    @cached_property
    def lengths(self) -> Floats:
        return self.weights[self.lists.edges]

    @cached_property
    def forest(self) -> BreadthFirstForest:
        return breadth_first_forest(self.lists)

    def prepare(self) -> None:
        """Build the forest and the lengths side by side: each mostly waits for memory."""
        if len(self.lists.heads) >= THREADED_ARCS:
            with ThreadPoolExecutor(2) as pool:
                list(pool.map(partial(getattr, self), ("forest", "lengths")))

    def path(self, via: Indices, node: int) -> GroupTree:
        """Follow `via` from a node to its source."""
        nodes, edges = [node], []
        while (edge := int(via[nodes[-1]])) >= 0:
            edges.append(edge)
            nodes.append(int(self.ends[edge].sum()) - nodes[-1])
        return GroupTree(np.array(nodes, np.int32), np.array(edges, np.int32))


@dataclass(frozen=True, eq=False)
class GroupProblem:
    """Terminals are groups of one member."""

    graph: SearchGraph
    length_factor: float
    node_costs: Floats
    members: list[Indices]

    @cached_property
    def network(self) -> CostNetwork:
        return CostNetwork(
            *self.graph.lists, self.graph.lengths, self.length_factor, self.node_costs
        )

    @property
    def node_count(self) -> int:
        return self.graph.node_count

    @property
    def smallest(self) -> int:
        """The first group with the fewest members: the paper's g_min."""
        return min(range(len(self.members)), key=lambda group: len(self.members[group]))

    def others(self, group: int) -> list[int]:
        return [other for other in range(len(self.members)) if other != group]

    def weight(self, tree: GroupTree) -> float:
        length = self.graph.weights[tree.edges].sum()
        return float(self.node_costs[tree.nodes].sum() + self.length_factor * length)

    def groups_at(self, node: int) -> list[int]:
        nodes, groups = self._memberships
        first, last = nodes.searchsorted(np.array([node, node + 1], nodes.dtype))
        return groups[first:last].tolist()

    @cached_property
    def _memberships(self) -> tuple[Indices, Integers]:
        nodes = np.concatenate(self.members)
        groups = np.repeat(np.arange(len(self.members)), [len(each) for each in self.members])
        order = np.argsort(nodes, kind="stable")
        return nodes[order], groups[order]

    def without_node_costs(self) -> "GroupProblem":
        """The problem as algorithms for edge weights alone see it."""
        return replace(self, length_factor=1.0, node_costs=np.zeros(self.node_count))

    def within(self, components: Indices) -> "GroupProblem":
        """The problem with only the members that lie in these components."""
        component = self.graph.forest.component
        kept = [each[np.isin(component[each], components)] for each in self.members]
        return replace(self, members=kept)

    def shared_components(self, groups: list[int] | None = None) -> Indices:
        """The components that hold a member of each of the groups."""
        component = self.graph.forest.component
        chosen = self.members if groups is None else [self.members[group] for group in groups]
        held = np.concatenate([np.unique(component[members]) for members in chosen])
        components, counts = np.unique(held, return_counts=True)
        return components[counts == len(chosen)]

    def part(self, nodes: NDArray[np.integer], edges: Flags | None = None) -> "GroupProblem":
        """The problem on these nodes, numbered in this order, and the marked edges among them."""
        number = np.full(self.node_count, -1, np.int32)
        number[nodes] = np.arange(len(nodes))
        chosen = slice(None) if edges is None else np.flatnonzero(edges)
        ends, weights = number[self.graph.ends[chosen]], self.graph.weights[chosen]
        inside = (ends[:, 0] >= 0) & (ends[:, 1] >= 0)
        graph = SearchGraph(len(nodes), ends[inside], weights[inside])
        members = [numbers[numbers >= 0] for numbers in map(number.take, self.members)]
        return GroupProblem(graph, self.length_factor, self.node_costs[nodes], members)


_search_graphs: WeakKeyDictionary[GroupGraph, SearchGraph] = WeakKeyDictionary()


def search_graph_of(graph: GroupGraph) -> SearchGraph:
    """Kept for as long as the graph lives, so that only its first query builds the lists."""
    return _search_graphs.setdefault(
        graph, SearchGraph(graph.node_count, graph.edges, graph.edge_weights)
    )


def group_names(instance: GroupQuery | Instance) -> list[str]:
    if isinstance(instance, GroupQuery):
        return list(instance.groups)
    return [str(instance.labels[node]) for node in instance.required.tolist()]


def problem_of(instance: GroupQuery | Instance) -> GroupProblem:
    """The problem, less the members that cannot reach all other groups."""
    if isinstance(instance, GroupQuery):
        problem = GroupProblem(
            search_graph_of(instance.graph), instance.lambda_, instance.node_costs, instance.members
        )
    else:
        graph = SearchGraph(instance.node_count, instance.edges, instance.costs)
        costs = (
            np.zeros(instance.node_count) if instance.node_costs is None else instance.node_costs
        )
        problem = GroupProblem(graph, 1.0, costs, list(instance.required.reshape(-1, 1)))
    problem.graph.prepare()
    components = problem.shared_components()
    if len(components):
        return problem.within(components)
    names = group_names(instance)
    *rest, last = (repr(names[group]) for group in _cannot_meet(problem))
    if not rest:
        raise InfeasibleError(f"the group {last} has no members")
    kind = "groups" if isinstance(instance, GroupQuery) else "terminals"
    raise InfeasibleError(
        f"the {kind} {', '.join(rest)} and {last} cannot meet: no connected part of the graph "
        f"holds {'both' if len(rest) == 1 else 'them all'}"
    )


def _cannot_meet(problem: GroupProblem) -> list[int]:
    """Groups that share no component, although they would without any one of them."""
    component = problem.graph.forest.component
    common, groups = component, []
    for group, members in enumerate(problem.members):
        common = np.intersect1d(common, component[members])
        groups.append(group)
        if not len(common):
            break
    for group in groups[-2::-1]:
        fewer = [other for other in groups if other != group]
        if not len(problem.shared_components(fewer)):
            groups = fewer
    return groups
