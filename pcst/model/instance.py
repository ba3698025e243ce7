"""A graph with costs and prizes, and the problem that they pose."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Literal

import numpy as np

from pcst.model.arrays import Floats, Indices, Integers
from pcst.model.coercion import (
    by_node,
    checked_indices,
    label_list,
    names_as_indices,
    nodes_spanned,
    numbers,
)
from pcst.model.controls import NO_CONTROLS, Controls
from pcst.model.errors import InputError
from pcst.model.geography import Geography
from pcst.model.pairs import Pairs, checked_pairs, listed_pairs, pair_ends
from pcst.model.words import counted

if TYPE_CHECKING:
    import networkx as nx

Problem = Literal[
    "pcst",
    "mwcs",
    "steiner",
    "steiner-forest",
    "node-weighted",
    "arborescence",
    "asymmetric",
    "group",
]

PROBLEM_TITLES: dict[Problem, str] = {
    "pcst": "prize-collecting Steiner tree",
    "mwcs": "maximum-weight connected subgraph",
    "steiner": "Steiner tree",
    "steiner-forest": "Steiner forest",
    "node-weighted": "node-weighted Steiner tree",
    "arborescence": "Steiner arborescence",
    "asymmetric": "general prize-collecting Steiner",
    "group": "group Steiner tree",
}
# What can set an instance apart from its problem, so that other algorithms serve it.
Variant = Literal["terminals beside prizes", "edge costs beside scores", "prizes on edges"]
NO_QUESTION = "there are no prizes and no terminals"
# Solvers add numbers up and multiply the sums by counts; this leaves them room.
LARGEST_NUMBER = 1e150


def _no_indices() -> Indices:
    return np.empty(0, np.int32)


@dataclass(frozen=True, eq=False)
class Origin:
    """The NetworkX graph that an instance was made of, so that a tree can go back into it."""

    graph: "nx.Graph"
    links: Sequence[tuple[Hashable, ...]]  # its edges, with their keys in a multigraph
    rows: Integers  # by edge of the instance: its place among the links


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """A graph with costs and prizes, as arrays over the nodes 0 to n − 1.

    An answer is a tree with at least one node that holds the root and all terminals. It minimises
    the costs of its edges and nodes plus the prizes that it leaves out. `read` makes an instance
    of files, and `from_networkx` of a graph.

    Lists and pandas objects serve as arrays. Values by node may also be dicts, keyed by `labels`
    if there are any. The instance shares the arrays that you give it, so leave them unchanged.

    Parameters
    ----------
    edges : array of int, shape (m, 2)
        A row for each edge, with the indices of its ends. Transpose an index of shape (2, m).
    costs : array of float
        The cost of each edge.
    prizes : array of float, optional
        The prize of each node. All are 0 by default.
    root : int, optional
        A node that the tree must hold.
    terminals : collection of int, optional
        Further nodes that it must hold. With terminals and no prizes, it is a Steiner tree.
    node_costs : array of float, optional
        What each node costs if it is in the tree.
    directed : bool, default False
        Each edge is an arc from its first end to its second, and the tree leads away from its root.
    maximise : bool, default False
        Ask for a maximum-weight connected subgraph (MWCS). The prizes are then scores of either
        sign, and the answer maximises the scores of its nodes less the costs of its edges.
    labels : sequence, optional
        Your id for each node, by which answers name it. By default it is the index.
    positions : array of float, shape (n, 2), optional
        Where pictures put the nodes, with y pointing up.
    name : str, optional
        What reports call the instance.
    notes : tuple of str, optional
        What was left out or assumed when the instance was read.
    edge_prizes : array of float, optional
        A prize of 0 or more for each edge, which counts as those of nodes do. An edge that earns
        more than it costs may close a cycle.
    pairs : list of tuples of int, optional
        Ask for a Steiner forest instead: the cheapest edges that connect the two nodes of each
        pair. A longer tuple is a set of nodes to connect.
    geography, origin, controls : optional
        For pcst's own use. They hold a map, the graph that was converted, and arguments of `solve`.

    Attributes
    ----------
    problem : str
        The narrowest problem that describes the instance: ``"pcst"``, ``"mwcs"``, ``"steiner"``,
        ``"steiner-forest"``, ``"node-weighted"``, ``"arborescence"`` or ``"asymmetric"``.
    node_count : int
        The number of nodes.
    edge_count : int
        The number of edges.

    Raises
    ------
    InputError
        If the arrays do not fit together, or hold a number that is not finite.

    Examples
    --------
    >>> import pcst
    >>> path = pcst.Instance(edges=[(0, 1), (1, 2)], costs=[3, 5], prizes=[9, 6, 2])
    >>> path
    Instance(pcst, 3 nodes, 2 edges)
    >>> pcst.solve(path).edges
    [(0, 1)]
    """

    edges: Indices  # (m, 2); tail and head where `directed`
    costs: Floats
    prizes: Floats = None  # type: ignore[assignment]  # all 0 by default
    root: int | None = None
    terminals: Indices = field(default_factory=_no_indices)
    node_costs: Floats | None = None
    directed: bool = False
    maximise: bool = False
    labels: Sequence[Hashable] = ()  # the indices themselves by default
    positions: Floats | None = None  # (n, 2), y pointing up
    name: str = ""
    notes: tuple[str, ...] = ()  # what a reader dropped or assumed
    edge_prizes: Floats | None = None  # zero or more; None if all are zero
    pairs: Pairs = field(default=(), kw_only=True)  # a longer tuple is a set to connect
    geography: Geography | None = field(default=None, kw_only=True)
    origin: Origin | None = field(default=None, kw_only=True)
    controls: Controls = field(default=NO_CONTROLS, kw_only=True)

    def __post_init__(self) -> None:
        # One dtype and layout for each array means one compiled signature for each kernel.
        def settle(name: str, value: object) -> None:
            object.__setattr__(self, name, value)

        labels = label_list(self.labels) or range(0)
        if self.prizes is None:
            lists = (labels, self.node_costs, self.positions)
            sizes = (len(each) for each in lists if isinstance(each, Sequence | np.ndarray))
            settle("prizes", np.zeros(max(sizes) or len(nodes_spanned(self.edges, ()))))
        if not labels and isinstance(self.prizes, Mapping):
            labels = nodes_spanned(self.edges, self.prizes)
        settle("prizes", numbers(by_node(self.prizes, labels, "prizes"), "prizes"))
        size = self.node_count
        if size == 0:
            raise InputError("the graph has no nodes")
        settle("labels", labels := labels or range(size))
        settle("edges", checked_indices(self.edges, size, "an edge's endpoint", columns=2))
        settle("costs", numbers(self.costs, "costs"))
        terminals = names_as_indices(self.terminals, labels, "terminal")
        settle("terminals", np.unique(checked_indices(terminals, size, "a terminal")))
        if self.root is not None:
            root = names_as_indices([self.root], labels, "root")
            settle("root", int(checked_indices(root, size, "the root")[0]))
        if self.node_costs is not None:
            node_costs = by_node(self.node_costs, labels, "node costs")
            settle("node_costs", numbers(node_costs, "node costs"))
        if self.positions is not None:
            settle("positions", _pairs(by_node(self.positions, labels, "positions")))
        if self.edge_prizes is not None:
            settle("edge_prizes", numbers(self.edge_prizes, "edge prizes"))
        self._check_sizes()
        self._check_values()
        if self.edge_prizes is not None and not self.edge_prizes.any():
            settle("edge_prizes", None)
        if not isinstance(self.pairs, tuple) or self.pairs:
            settle("pairs", checked_pairs(self.pairs, labels))
        if self.pairs and (obstacle := self._beside_pairs()):
            raise InputError(f"pairs cannot be combined with {obstacle}")

    def _beside_pairs(self) -> str | None:
        """What this instance has that a Steiner forest has not."""
        if self.maximise:
            return "MWCS scores: a Steiner forest has only edge costs"
        if self.prizes.any():
            node = int(self.prizes.nonzero()[0][0])
            return (
                f"prizes, and {self.describe_node(node)} has the prize {self.prizes[node]:g}: "
                "a Steiner forest connects every pair, whatever that costs"
            )
        if asked := self.controls.as_json(self.labels):
            return f"the control {next(iter(asked))}"
        others = {
            "a root; to connect a node to the root, make the two a pair": self.root is not None,
            "terminals; give them as one more set among the pairs": len(self.terminals),
            "prizes on edges": self.edge_prizes is not None,
            "node costs": self.node_costs is not None and self.node_costs.any(),
            "arcs: a Steiner forest needs an undirected graph": self.directed,
            f"negative costs, and {self.first_negative()}": self.first_negative(),
        }
        return next((text for text, present in others.items() if present), None)

    def _check_sizes(self) -> None:
        for name, amounts in (("costs", self.costs), ("edge prizes", self.edge_prizes)):
            if amounts is not None and len(amounts) != len(self.edges):
                raise InputError(f"there are {len(self.edges)} edges but {len(amounts)} {name}")
        for name, values in (("labels", self.labels), ("node costs", self.node_costs)):
            if values is not None and len(values) != self.node_count:
                raise InputError(f"there are {self.node_count} nodes but {len(values)} {name}")
        if self.positions is not None and (
            self.positions.shape != (self.node_count, 2) or not np.isfinite(self.positions).all()
        ):
            raise InputError("positions must be one finite (x, y) pair a node")

    def _check_values(self) -> None:
        for what, values, describe in (
            ("cost", self.costs, self.describe_edge),
            ("prize", self.prizes, self.describe_node),
            ("cost", self.node_costs, self.describe_node),
            ("prize", self.edge_prizes, self.describe_edge),
        ):
            if values is None or len(values) == 0:
                continue
            if not max(-values.min(), values.max()) <= LARGEST_NUMBER:  # true for NaN as well
                index = int(np.argmin(np.abs(values) <= LARGEST_NUMBER))
                raise InputError(
                    f"the {what} of {describe(index)} is {values[index]}".replace(
                        "is nan", "is NaN"
                    )
                    + f"; it must be a finite number, at most {LARGEST_NUMBER:g} in size"
                )
        if self.edge_prizes is not None and (self.edge_prizes < 0).any():
            edge = self.describe_edge(int(self.edge_prizes.argmin()))
            raise InputError(f"{edge} has a negative prize; give it as a cost")
        if self.maximise and (self.costs < 0).any():
            edge = self.describe_edge(int(self.costs.argmin()))
            raise InputError(f"{edge} has a negative cost; in MWCS, give it in edge_prizes")
        if self.maximise and (self.node_costs is not None or self.directed):
            raise InputError("MWCS with node costs or arcs is not supported")

    @property
    def node_count(self) -> int:
        return len(self.prizes)

    @property
    def edge_count(self) -> int:
        return len(self.costs)

    @cached_property
    def problem(self) -> Problem:
        """The narrowest problem that describes this instance."""
        if self.pairs:
            return "steiner-forest"
        if self.maximise:
            return "mwcs"
        if self.first_negative() is not None:
            return "asymmetric"
        weighted = self.node_costs is not None and self.node_costs.any()
        if len(self.terminals) and not self.prizes.any():
            if self.directed:
                return "asymmetric" if weighted or self.root is None else "arborescence"
            return "node-weighted" if weighted else "steiner"
        return "asymmetric" if self.directed or weighted or len(self.terminals) else "pcst"

    @cached_property
    def variant(self) -> Variant | None:
        if self.edge_prizes is not None:
            return "prizes on edges"
        if self.maximise:
            return "edge costs beside scores" if self.costs.any() else None
        if self.problem != "asymmetric" or self.directed or self.first_negative():
            return None
        weighted = self.node_costs is not None and self.node_costs.any()
        return None if weighted else "terminals beside prizes"

    @property
    def poses_no_question(self) -> bool:
        """With nothing to gain and nothing to join, a single node is a best tree."""
        if len(self.terminals) or self.edge_prizes is not None or np.count_nonzero(self.prizes):
            return False
        return not self.pairs and self.first_negative() is None

    @cached_property
    def total_prize(self) -> float:
        on_edges = 0.0 if self.edge_prizes is None else self.edge_prizes.sum()
        return float(self.prizes.sum() + on_edges)

    @property
    def required(self) -> Indices:
        """The terminals and the root, or the paired nodes."""
        if self.pairs:
            return np.unique(pair_ends(self.pairs))
        if self.root is None:
            return self.terminals
        return np.union1d(self.terminals, [self.root]).astype(np.int32)

    @cached_property
    def charged_costs(self) -> Floats:
        """By edge: its cost with the hub penalty."""
        hub_costs = self.controls.hub_costs
        return self.costs if hub_costs is None else self.costs + hub_costs

    def first_negative(self) -> str | None:
        """Name one negative cost or prize, if there is any."""
        for what, values, describe in (
            ("cost", self.costs, self.describe_edge),
            ("prize", self.prizes, self.describe_node),
            ("cost", self.node_costs, self.describe_node),
        ):
            if values is not None and len(values) and values.min() < 0:
                index = int(np.argmax(values < 0))
                return f"{describe(index)} has the negative {what} {values[index]:g}"
        return None

    def describe_node(self, node: int) -> str:
        return f"node {self.labels[node]}"

    def describe_edge(self, edge: int) -> str:
        tail, head = self.edges[edge]
        return f"edge {self.labels[tail]}-{self.labels[head]}"

    def index_of(self, label: Hashable, role: str = "node") -> int:
        """Find a node by its id, or failing that by the id's text, as a command line gives it."""
        if label in self.labels:
            return self.labels.index(label)
        for index, candidate in enumerate(self.labels):
            if str(candidate) == str(label):
                return index
        raise InputError(f"the {role} {label!r} is not a node of the graph")

    def objective_parts(self, nodes: Indices, edges: Indices) -> dict[str, float]:
        """The named terms whose sum is the objective of an answer."""
        parts, controls = self._own_parts(nodes, edges), self.controls
        sign = -1 if self.maximise else 1
        if controls.hub_costs is not None:
            parts["hub_cost"] = 0.0 + sign * float(controls.hub_costs[edges].sum())
        if controls.tree_cost is not None:
            parts["tree_cost"] = 0.0 + sign * controls.tree_cost * self.count_trees(nodes, edges)
        return parts

    def spent_and_lost(self, nodes: Indices, edges: Indices) -> tuple[float, float]:
        """What an answer pays for edges, hubs, nodes and trees, and the prize that it leaves."""
        parts = self.objective_parts(nodes, edges)
        lost = parts.pop("lost_prizes", 0.0) + parts.pop("lost_edge_prizes", 0.0)
        return sum(parts.values()), lost

    def prize_and_cost(self, nodes: Indices, edges: Indices) -> tuple[float, float]:
        """What an answer collects and pays. In MWCS these are its positive and negative scores."""
        prize = float(self.prizes[nodes].clip(0).sum())
        if self.edge_prizes is not None:
            prize += float(self.edge_prizes[edges].sum())
        spent = self.spent_and_lost(nodes, edges)[0]
        return prize, prize - spent if self.maximise else spent

    def count_trees(self, nodes: Indices, edges: Indices) -> int:
        """The connected pieces of an answer. Only edges with prizes can close cycles."""
        if self.edge_prizes is None or len(edges) == 0:
            return len(nodes) - len(edges)
        from scipy.sparse import coo_array  # slow to import
        from scipy.sparse.csgraph import connected_components

        size = self.node_count
        links = coo_array((np.ones(len(edges)), tuple(self.edges[edges].T)), (size, size))
        return int(connected_components(links, directed=False)[0]) - (size - len(nodes))

    def _own_parts(self, nodes: Indices, edges: Indices) -> dict[str, float]:
        if self.maximise:
            parts = {"weight": float(self.prizes[nodes].sum())}
            if self.variant:
                gains = 0.0 if self.edge_prizes is None else self.edge_prizes[edges].sum()
                parts["edge_score"] = float(gains - self.costs[edges].sum())
            return parts
        if self.pairs:
            return {"edge_cost": float(self.costs[edges].sum())}
        lost = self.prizes.copy()
        lost[nodes] = 0.0
        parts = {"edge_cost": float(self.costs[edges].sum()), "lost_prizes": float(lost.sum())}
        if self.node_costs is not None:
            parts["node_cost"] = float(self.node_costs[nodes].sum())
        if self.edge_prizes is not None:
            parts["lost_edge_prizes"] = float(np.delete(self.edge_prizes, edges).sum())
        return parts

    def with_pairs(self, pairs: object) -> "Instance":
        """The Steiner forest instance with these pairs of node ids, besides any that it has.

        Terminals must be connected too, so they become one more set.
        """
        labels = self.labels  # a range finds its own quickly
        places = {} if isinstance(labels, range) else {each: i for i, each in enumerate(labels)}

        def find(name: Hashable) -> int:
            if isinstance(name, str) and isinstance(labels, range) and name.isdecimal():
                name = int(name)  # as a command line gives it; a search by text would be slow
            if isinstance(name, np.integer):
                name = int(name)
            known = isinstance(name, Hashable) and name in places
            return places[name] if known else self.index_of(name, "paired node")

        found = [tuple(map(find, pair)) for pair in listed_pairs(pairs)]
        if not found:
            raise InputError("the list of pairs is empty, so there is nothing to connect")
        notes = tuple(note for note in self.notes if not note.startswith(NO_QUESTION))
        if len(self.terminals) < 2:
            return replace(self, pairs=(*self.pairs, *found), notes=notes)
        note = f"the {len(self.terminals):,} terminals are one more set that must be connected"
        found.append(tuple(self.terminals.tolist()))
        return replace(self, pairs=tuple(found), terminals=_no_indices(), notes=(*notes, note))

    def with_scaled_prizes(self, factor: float) -> "Instance":
        """Multiply the prizes; of MWCS weights, only the positive ones."""
        if factor == 1:
            return self
        prizes = np.where(self.prizes > 0, self.prizes * factor, self.prizes)
        edge_prizes = None if self.edge_prizes is None else self.edge_prizes * factor
        return replace(self, prizes=prizes, edge_prizes=edge_prizes)

    def __repr__(self) -> str:
        parts = [repr(self.name)] * bool(self.name) + [self.problem]
        parts += [counted(self.node_count, "node"), counted(self.edge_count, "edge")]
        counts = {"terminal": len(self.terminals), "pair": len(self.pairs)}
        parts += [counted(count, noun) for noun, count in counts.items() if count]
        if self.root is not None:
            parts.append(f"root={self.labels[self.root]!r}")
        return f"Instance({', '.join(parts)})"


def _pairs(positions: object) -> Floats:
    try:
        return np.ascontiguousarray(positions, dtype=np.float64)
    except (TypeError, ValueError):
        raise InputError("positions must be one finite (x, y) pair a node") from None
