"""A graph whose nodes belong to named groups, and a query for one tree that meets some of them."""

import difflib
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pcst.model.arrays import Floats, Indices
from pcst.model.coercion import checked_indices
from pcst.model.errors import InputError
from pcst.model.geography import Geography
from pcst.model.instance import Instance, Problem

DEFAULT_LAMBDA = 0.33  # as in the experiments of Sun et al.


class Measure(NamedTuple):
    """What weights were made from, in the file's own unit: cars, kilometres, citations."""

    title: str
    values: Floats


@dataclass(frozen=True, eq=False, repr=False)
class GroupGraph:
    """An undirected graph with weights, whose nodes 0 to n − 1 belong to named groups.

    A group may be the people with some skill, or the corners with some kind of shop. `query` asks
    for a light tree with a member of each of several groups. `read_groups` makes a graph of files.

    Parameters
    ----------
    edges : array of int, shape (m, 2)
        A row for each edge, with the indices of its ends.
    edge_weights : array of float
        A weight of 0 or more for each edge.
    node_weights : array of float
        A weight of 0 or more for each node.
    groups : dict
        The indices of each group's members, by its name. Groups may overlap.
    labels : sequence, optional
        Your id for each node, by which answers name it. By default it is the index.
    positions : array of float, shape (n, 2), optional
        Where pictures put the nodes.
    geographic : bool, default False
        The positions are longitudes and latitudes.
    node_names, edge_names : sequence of str, optional
        What pictures call the nodes and edges, such as people and streets.
    node_measure, edge_measure, geography : optional
        For pcst's own use: the amounts that a reader made the weights from, and its map.
    name : str, optional
        What reports call the graph.
    notes : tuple of str, optional
        What was left out or assumed when the graph was read.

    Attributes
    ----------
    node_count : int
        The number of nodes.
    edge_count : int
        The number of edges.

    References
    ----------
    Y. Sun, X. Xiao, B. Cui, S. Halgamuge, T. Lappas and J. Luo. Finding group Steiner trees in
    graphs with both vertex and edge weights. PVLDB 14(7), 1137–1149, 2021.

    Examples
    --------
    >>> import pcst
    >>> town = pcst.GroupGraph(
    ...     edges=[(0, 1), (1, 2), (0, 3)],
    ...     edge_weights=[1, 1, 4],
    ...     node_weights=[0, 9, 0, 0],
    ...     groups={"Park": [0], "Pool": [2, 3]},
    ... )
    >>> pcst.solve(town.query(["Park", "Pool"])).edges
    [(0, 3)]
    """

    edges: Indices  # (m, 2)
    edge_weights: Floats
    node_weights: Floats
    groups: Mapping[str, Indices]
    labels: Sequence[Hashable] = ()  # the indices themselves by default
    positions: Floats | None = None  # (n, 2); longitude and latitude where `geographic`
    geographic: bool = False
    node_names: Sequence[str] = ()  # of people or films
    edge_names: Sequence[str] = ()  # of streets
    node_measure: Measure | None = None
    edge_measure: Measure | None = None
    name: str = ""
    notes: tuple[str, ...] = ()  # what a reader dropped or assumed
    geography: Geography | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        # An Instance checks arrays and settles their types in just the way that is needed here.
        checked = Instance(
            self.edges,
            self.edge_weights,
            np.zeros(np.size(self.node_weights)),
            node_costs=self.node_weights,
            labels=self.labels,
            positions=self.positions,
        )
        if negative := checked.first_negative():
            raise InputError(f"{negative}; group Steiner trees need weights of 0 or more")
        groups = {str(name): self._members(name, nodes) for name, nodes in self.groups.items()}
        settled = {
            "edges": checked.edges,
            "edge_weights": checked.costs,
            "node_weights": checked.node_costs,
            "labels": checked.labels,
            "positions": checked.positions,
            "groups": groups,
        }
        if self.geographic and self.geography is None and checked.positions is not None:
            settled["geography"] = Geography(checked.positions, measured=False)
        for name, value in settled.items():
            object.__setattr__(self, name, value)
        for what, names, count in (
            ("node", self.node_names, self.node_count),
            ("edge", self.edge_names, self.edge_count),
        ):
            if len(names) not in (0, count):
                raise InputError(f"there are {count} {what}s but {len(names)} {what} names")

    def _members(self, name: str, nodes: ArrayLike) -> Indices:
        listed = sorted(nodes) if isinstance(nodes, set | frozenset) else nodes
        members = checked_indices(listed, self.node_count, f"a member of the group {name!r}")
        return members if (members[1:] > members[:-1]).all() else np.unique(members)

    @property
    def node_count(self) -> int:
        return len(self.node_weights)

    @property
    def edge_count(self) -> int:
        return len(self.edge_weights)

    @cached_property
    def flat_positions(self) -> Floats | None:
        """Positions to draw: for a map in degrees, kilometres east and north."""
        if self.positions is None or self.geography is None:
            return self.positions
        return self.geography.flat(self.positions)

    def node_title(self, node: int) -> str:
        """A node's name, or failing that its id."""
        return (self.node_names[node] if len(self.node_names) else "") or str(self.labels[node])

    def find_group(self, name: str) -> str:
        """The group of this name; case and spaces count only where they tell two groups apart."""
        if name in self.groups:
            return name
        folded = _fold(name)
        matches = self._by_folded_name.get(folded, [])
        if len(matches) == 1:
            return matches[0]
        if not matches:
            holding = sorted((key for key in self._by_folded_name if folded in key), key=len)
            similar = difflib.get_close_matches(folded, self._by_folded_name, cutoff=0.5)
            nearest = dict.fromkeys([*similar[:1], *holding, *similar])
            matches = [self._by_folded_name[key][0] for key in list(nearest)[:3]]
        if matches:
            hint = f"did you mean {' or '.join(map(repr, matches))}?"
        elif self.groups:
            hint = f"the largest are {', '.join(map(repr, self.groups_by_size[:5]))}"
        else:
            hint = "the graph has none"
        raise InputError(f"there is no group {name!r}; {hint}")

    @cached_property
    def groups_by_size(self) -> list[str]:
        """The names of the groups, largest first."""
        return sorted(self.groups, key=lambda name: (-len(self.groups[name]), name))

    @cached_property
    def _by_folded_name(self) -> dict[str, list[str]]:
        names: dict[str, list[str]] = {}
        for name in self.groups:
            names.setdefault(_fold(name), []).append(name)
        return names

    def query(self, groups: Iterable[str], lambda_: float = DEFAULT_LAMBDA) -> "GroupQuery":
        """Ask for a tree with a member of each of some groups.

        Parameters
        ----------
        groups : list of str
            The names of the groups. Case and spaces count only where they tell two groups apart.
        lambda_ : float, default 0.33
            From 0, where only the weights of nodes count, to 1, where only those of edges do.

        Returns
        -------
        GroupQuery
            The question, to pass to `solve`.

        Examples
        --------
        The nearer pool lies beyond a heavy node, so it is chosen only if nodes do not count.

        >>> import pcst
        >>> town = pcst.GroupGraph(
        ...     edges=[(0, 1), (1, 2), (0, 3)],
        ...     edge_weights=[1, 1, 4],
        ...     node_weights=[0, 9, 0, 0],
        ...     groups={"Park": [0], "Pool": [2, 3]},
        ... )
        >>> [pcst.solve(town.query(["park", "pool"], x)).nodes for x in (0.5, 1)]
        [[0, 3], [0, 1, 2]]
        """
        return GroupQuery(self, (groups,) if isinstance(groups, str) else tuple(groups), lambda_)

    def induced(self, nodes: Indices) -> "GroupGraph":
        """The subgraph on these nodes, with the same weights. Groups left empty are dropped."""
        nodes = np.unique(nodes)
        renumbered = np.full(self.node_count, -1, np.int32)
        renumbered[nodes] = np.arange(len(nodes))
        ends = renumbered[self.edges]
        edges = np.flatnonzero((ends[:, 0] >= 0) & (ends[:, 1] >= 0))
        groups = {name: renumbered[members] for name, members in self.groups.items()}
        return replace(
            self,
            edges=ends[edges],
            edge_weights=self.edge_weights[edges],
            node_weights=self.node_weights[nodes],
            groups={name: kept for name, old in groups.items() if len(kept := old[old >= 0])},
            labels=_pick(self.labels, nodes),
            positions=None if self.positions is None else self.positions[nodes],
            node_names=_pick(self.node_names, nodes),
            edge_names=_pick(self.edge_names, edges),
            node_measure=_pick_measure(self.node_measure, nodes),
            edge_measure=_pick_measure(self.edge_measure, edges),
            geography=self.geography and self.geography.induced(nodes),
        )

    def __repr__(self) -> str:
        sizes = f"{self.node_count} nodes, {self.edge_count} edges, {len(self.groups)} groups"
        return f"GroupGraph({sizes})"


@dataclass(frozen=True, eq=False)
class GroupQuery:
    """The question of a group Steiner tree, as `GroupGraph.query` makes it and `solve` takes it.

    The answer holds a member of each group and has the least *regulated weight*, which is
    (1 − λ) × the weights of its nodes + λ × the weights of its edges. In the solution,
    ``stats["cover"]`` lists the tree's members of each group.

    Parameters
    ----------
    graph : GroupGraph
        The graph to search.
    groups : tuple of str
        The names of the groups that the tree must meet.
    lambda_ : float, default 0.33
        The λ of the regulated weight, from 0 to 1.

    References
    ----------
    Y. Sun, X. Xiao, B. Cui, S. Halgamuge, T. Lappas and J. Luo. Finding group Steiner trees in
    graphs with both vertex and edge weights. PVLDB 14(7), 1137–1149, 2021.

    Examples
    --------
    >>> import pcst
    >>> town = pcst.GroupGraph(
    ...     edges=[(0, 1), (1, 2), (0, 3)],
    ...     edge_weights=[1, 1, 4],
    ...     node_weights=[0, 9, 0, 0],
    ...     groups={"Park": [0], "Pool": [2, 3]},
    ... )
    >>> query = town.query(["Park", "Pool"], lambda_=0.5)
    >>> query.groups, pcst.solve(query).objective
    (('Park', 'Pool'), 2.0)
    """

    graph: GroupGraph
    groups: tuple[str, ...]
    lambda_: float = DEFAULT_LAMBDA
    problem: Problem = field(default="group", init=False, repr=False)

    def __post_init__(self) -> None:
        if not (isinstance(self.lambda_, Real) and 0 <= self.lambda_ <= 1):
            raise InputError(f"lambda must be a number from 0 to 1, not {self.lambda_!r}")
        if not self.groups:
            raise InputError("choose at least one group")
        names = dict.fromkeys(self.graph.find_group(str(name)) for name in self.groups)
        object.__setattr__(self, "groups", tuple(names))
        object.__setattr__(self, "lambda_", float(self.lambda_))

    @property
    def members(self) -> list[Indices]:
        """The nodes of each chosen group."""
        return [self.graph.groups[name] for name in self.groups]

    @property
    def edges(self) -> Indices:
        return self.graph.edges

    @cached_property
    def costs(self) -> Floats:
        """The regulated edge weights."""
        return self.lambda_ * self.graph.edge_weights

    @cached_property
    def node_costs(self) -> Floats:
        """The regulated node weights."""
        return (1 - self.lambda_) * self.graph.node_weights

    @property
    def labels(self) -> Sequence[Hashable]:
        return self.graph.labels

    @property
    def positions(self) -> Floats | None:
        return self.graph.flat_positions

    @property
    def geography(self) -> Geography | None:
        """For pcst's own use: the map that the graph lies on."""
        return self.graph.geography

    @property
    def name(self) -> str:
        return self.graph.name

    @property
    def notes(self) -> tuple[str, ...]:
        return self.graph.notes

    @property
    def node_count(self) -> int:
        return self.graph.node_count

    @property
    def edge_count(self) -> int:
        return self.graph.edge_count

    def weights(self, nodes: Indices, edges: Indices) -> tuple[float, float]:
        """The node weight and the edge weight of a tree, before lambda weighs them."""
        graph = self.graph
        return float(graph.node_weights[nodes].sum()), float(graph.edge_weights[edges].sum())

    def objective_parts(self, nodes: Indices, edges: Indices) -> dict[str, float]:
        """The named terms whose sum is the regulated weight of a tree."""
        of_nodes, of_edges = self.weights(nodes, edges)
        return {"node_cost": (1 - self.lambda_) * of_nodes, "edge_cost": self.lambda_ * of_edges}

    def cover(self, nodes: Indices) -> dict[str, list[int]]:
        """Which of these nodes belong to each chosen group."""
        pairs = zip(self.groups, self.members, strict=True)
        return {name: members[np.isin(members, nodes)].tolist() for name, members in pairs}


def _fold(name: str) -> str:
    return "".join(name.casefold().split())


def _pick(values: Sequence[Any], places: Any) -> list[Any]:
    return [values[place] for place in places.tolist()] if len(values) else []


def _pick_measure(measure: Measure | None, places: Any) -> Measure | None:
    return None if measure is None else Measure(measure.title, measure.values[places])
