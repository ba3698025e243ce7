"""What a solver finds, and what the user gets."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

from pcst.model.arrays import Indices
from pcst.model.coercion import plain_label as plain_label
from pcst.model.controls import Stability
from pcst.model.display import DRAWERS
from pcst.model.flows import flows_of, oriented_ends, plain_values
from pcst.model.geography import geography_of
from pcst.model.graph import Graph as Graph
from pcst.model.instance import Instance
from pcst.model.networkx_and_pandas import as_frames, as_networkx
from pcst.model.raster import SpanningTree
from pcst.model.runs.trace import AnyTrace

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd

Status = Literal["optimal", "feasible", "time_limit", "stopped"]


@dataclass(frozen=True, eq=False)
class Outcome:
    """A solver's answer, as indices into the instance that it was given."""

    nodes: Indices
    edges: Indices
    bound: float | None = None  # in the instance's own terms: an upper bound for MWCS
    proven: bool = False
    interrupted: bool = False  # the time limit or a stop cut the work short
    stats: Mapping[str, Any] = field(default_factory=dict)  # plain JSON values
    trace: AnyTrace | None = None
    notes: tuple[str, ...] = ()  # where the answer falls short of what was asked


def restated(stats: Mapping[str, Any], figure: Callable[[float], float]) -> dict[str, Any]:
    """The stats with `figure` applied to the objectives and bounds among them."""
    return {
        name: figure(x) if name.endswith(("_objective", "_bound")) and x is not None else x
        for name, x in stats.items()
    }


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """A tree or a forest, with its objective and what is proven about it.

    `solve` and `read_tree` return one. A notebook shows it as a small picture with its figures, or
    as an animation if it was solved with ``trace=True``.

    Attributes
    ----------
    nodes : list
        The nodes of the answer, by your ids.
    edges : list of tuples
        Its edges, as pairs of your ids. They point away from any root or source.
    node_indices : array of int
        The same nodes, as indices into the arrays of `instance`.
    edge_indices : array of int
        The same edges, as indices into those arrays.
    objective : float
        The cost of the edges plus the prizes left out. For MWCS it is the total score, and higher
        is better. For groups it is the regulated weight.
    parts : dict
        The terms that add up to the objective, such as ``"edge_cost"`` and ``"lost_prizes"``.
    bound : float or None
        A value that no answer can beat, if the algorithm proves one.
    gap : float or None
        The distance between objective and bound, as a share of the larger of the two.
    status : str
        ``"optimal"`` if that is proven. Otherwise ``"time_limit"`` or ``"stopped"`` if the run was
        cut short, and ``"feasible"`` if it was not.
    tree_count : int
        The number of connected pieces. With a tree cost it may be 0.
    seconds : float
        The solver's time, without reading the input or loading compiled code.
    algorithm : str
        The name of the algorithm.
    instance : Instance or GroupQuery
        What was solved.
    stats : dict
        Further figures of the run. Its keys depend on the algorithm. Those that the manual
        describes stay in later releases, and any others may change.
    stability : object or None
        What ``solve(..., stability=runs)`` found. Its arrays ``nodes`` and ``edges`` give, for each
        node and edge of the instance, the share of the runs with noise that chose it.
        ``shuffled_nodes`` and ``shuffled_edges`` give the same for shuffled prizes, and ``runs`` is
        the number of runs of each kind.
    spanning_tree : object or None
        On a cost raster, the spanning tree of least-cost paths between the sites that the answer
        joins. It has its ``edges`` as indices, its ``cost`` with each path paid in full, and
        ``saving``, the share of that cost which the answer saves.

    Examples
    --------
    >>> import pcst
    >>> ids = ["mill", "inn", "hut"]
    >>> path = pcst.Instance([(0, 1), (1, 2)], [3, 5], [9, 6, 2], labels=ids)
    >>> solution = pcst.solve(path)
    >>> solution.edges, solution.objective
    ([('mill', 'inn')], 5.0)
    >>> solution.parts
    {'edge_cost': 3.0, 'lost_prizes': 2.0}
    """

    instance: Graph
    algorithm: str
    node_indices: Indices
    edge_indices: Indices
    bound: float | None
    status: Status
    seconds: float
    stats: Mapping[str, Any] = field(default_factory=dict)
    trace: AnyTrace | None = None
    stability: Stability | None = field(default=None, kw_only=True)
    spanning_tree: SpanningTree | None = field(default=None, kw_only=True)

    @cached_property
    def parts(self) -> dict[str, float]:
        """The terms of the objective, such as `edge_cost` and `lost_prizes`."""
        return self.instance.objective_parts(self.node_indices, self.edge_indices)

    @property
    def objective(self) -> float:
        return sum(self.parts.values())

    @property
    def tree_count(self) -> int:
        """How many connected pieces the answer has. It may have none."""
        if isinstance(self.instance, Instance):
            return self.instance.count_trees(self.node_indices, self.edge_indices)
        return len(self.node_indices) - len(self.edge_indices)

    @property
    def gap(self) -> float | None:
        """The distance between objective and bound, as a share of the larger in size."""
        return None if self.bound is None else relative_gap(self.objective, self.bound)

    @property
    def nodes(self) -> list[Hashable]:
        """The tree's nodes, by the user's ids."""
        labels = self.instance.labels
        return [labels[node] for node in self.node_indices.tolist()]

    @property
    def edges(self) -> list[tuple[Hashable, Hashable]]:
        """The tree's edges, as pairs of the user's ids. They point away from any root or source."""
        labels, ends = self.instance.labels, oriented_ends(self.instance, self.edge_indices)
        return [(labels[u], labels[v]) for u, v in ends.tolist()]

    def summary(self) -> dict[str, Any]:
        """The figures, without the tree, as plain JSON values."""
        figures = {
            "version": 1,
            "instance": self.instance.name,
            "problem": self.instance.problem,
            "algorithm": self.algorithm,
            "status": self.status,
            "objective": self.objective,
            "parts": self.parts,
            "bound": self.bound,
            "gap": self.gap,
            "seconds": self.seconds,
            "stats": dict(self.stats),
            "notes": list(self.instance.notes),
        }
        if place := geography_of(self.instance):
            figures |= place.as_json(self.instance.edges[self.edge_indices])
        if spanning := self.spanning_tree:
            figures["spanning_tree"] = {"cost": spanning.cost, "saving": spanning.saving}
        return figures | self._question()

    def _question(self) -> dict[str, object]:
        """The pairs or the controls, if there are any."""
        instance = self.instance
        if isinstance(instance, Instance) and instance.pairs:
            pairs = [[plain_label(instance.labels[n]) for n in pair] for pair in instance.pairs]
            return {"pairs": pairs, "trees": self.tree_count}
        asked = instance.controls.as_json(instance.labels) if isinstance(instance, Instance) else {}
        return {"controls": asked, "trees": self.tree_count} if asked else {}

    def to_dict(self) -> dict[str, Any]:
        """Give the answer and its figures as plain values, ready for ``json.dumps``.

        Returns
        -------
        dict
            What ``pcst solve --json`` prints.

        Examples
        --------
        >>> import pcst
        >>> ids = ["mill", "inn", "hut"]
        >>> path = pcst.Instance([(0, 1), (1, 2)], [3, 5], [9, 6, 2], labels=ids)
        >>> answer = pcst.solve(path).to_dict()
        >>> answer["objective"], answer["edges"]
        (5.0, [['mill', 'inn']])
        """
        tree: dict[str, Any] = {
            "nodes": [plain_label(node) for node in self.nodes],
            "edges": [[plain_label(u), plain_label(v)] for u, v in self.edges],
        }
        if flows := flows_of(self.instance, self.edge_indices):
            tree["flows"] = {
                "load": plain_values(flows.load),
                "distance": plain_values(flows.distance),
            }
        shares = self.stability and self.stability.as_json(
            self.instance.labels, self.instance.edges
        )
        return self.summary() | tree | ({"stability": shares} if shares else {})

    def to_networkx(self) -> "nx.Graph":
        """Give the answer as a new NetworkX graph.

        Returns
        -------
        networkx.Graph
            If a NetworkX graph was solved, it has that graph's class, attributes and multigraph
            keys. Otherwise it has the instance's prizes, costs and positions.

        Examples
        --------
        >>> import pcst
        >>> ids = ["mill", "inn", "hut"]
        >>> path = pcst.Instance([(0, 1), (1, 2)], [3, 5], [9, 6, 2], labels=ids)
        >>> tree = pcst.solve(path).to_networkx()
        >>> list(tree.edges(data="cost"))
        [('mill', 'inn', 3.0)]
        """
        return as_networkx(self.instance, self.node_indices, self.edge_indices, self.stability)

    def to_pandas(self) -> tuple["pd.DataFrame", "pd.DataFrame"]:
        """Give the answer as two tables.

        The amounts that were solved with come first, then the other attributes of a NetworkX graph.

        Returns
        -------
        nodes : pandas.DataFrame
            A row for each node, indexed by its id.
        edges : pandas.DataFrame
            A row for each edge, with ``source``, ``target`` and a multigraph's ``key``. With a
            root or sources, ``load`` is the prize served through the edge, and ``distance`` is the
            way from the source to its far end. Without any prizes, ``load`` is the number of
            terminals served. On a map of streets, ``route`` names the street.

        Examples
        --------
        >>> import pcst
        >>> ids = ["mill", "inn", "hut"]
        >>> path = pcst.Instance([(0, 1), (1, 2)], [3, 5], [9, 6, 2], labels=ids)
        >>> nodes, edges = pcst.solve(path).to_pandas()
        >>> nodes["prize"].to_dict()
        {'mill': 9.0, 'inn': 6.0}
        """
        return as_frames(self.instance, self.node_indices, self.edge_indices, self.stability)

    def plot(self) -> Any:
        """Draw the answer on its graph.

        Nodes lie at their positions, or else in a computed layout. A small answer in a large graph
        is shown close up, and a grid of pixels is shown as an image. `write` saves the same
        picture as PNG or SVG.

        Returns
        -------
        plotly.graph_objects.Figure
            Hovering over a node shows its name and prize. Except on a grid, the trace named
            ``"answer"`` has a clear marker for each of `nodes`, in that order, for you to colour.

        Examples
        --------
        >>> import pcst
        >>> ids = ["mill", "inn", "hut"]
        >>> path = pcst.Instance([(0, 1), (1, 2)], [3, 5], [9, 6, 2], labels=ids)
        >>> figure = pcst.solve(path).plot()
        >>> figure = figure.update_traces(marker_color=["red", "gold"], selector={"name": "answer"})
        >>> figure.show()  # doctest: +SKIP
        """
        return DRAWERS["solution_figure"](self)

    def _repr_html_(self) -> str:
        return str(DRAWERS["solution_html"](self))

    def __repr__(self) -> str:
        return (
            f"Solution({self.algorithm}, {self.status}, objective={self.objective:.10g}, "
            f"{len(self.node_indices)} nodes)"
        )


def relative_gap(objective: float, bound: float) -> float:
    scale = max(abs(objective), abs(bound))
    return abs(objective - bound) / scale if scale else 0.0
