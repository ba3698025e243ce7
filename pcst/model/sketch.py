"""A small graph as the editor holds it, with the settings that it is solved with."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass

import numpy as np

from pcst.model.arrays import Floats, Indices
from pcst.model.instance import Instance
from pcst.model.pairs import Pairs

MOST_NODES = 60  # as in view/player/editor/sketch.js
ALGORITHMS = ("gw", "gw-textbook")
PRUNINGS = ("none", "gw", "strong")


@dataclass(frozen=True)
class Node:
    label: str
    x: float
    y: float
    prize: float


@dataclass(frozen=True)
class Edge:
    u: int
    v: int
    cost: float | None = None  # None follows the length


@dataclass(frozen=True)
class Sketch:
    nodes: tuple[Node, ...]
    edges: tuple[Edge, ...]
    root: int | None = None
    pairs: Pairs = ()

    def instance(self, name: str = "drawing") -> Instance:
        positions = np.array([(node.x, node.y) for node in self.nodes], float)
        ends = np.array([(edge.u, edge.v) for edge in self.edges], np.int32).reshape(-1, 2)
        lengths = _lengths(positions, ends).tolist()
        costs = [x if e.cost is None else e.cost for e, x in zip(self.edges, lengths, strict=True)]
        prizes, labels = [node.prize for node in self.nodes], [node.label for node in self.nodes]
        return Instance(
            ends,
            np.array(costs),
            np.array(prizes),
            self.root,
            labels=labels,
            positions=positions,
            name=name,
            pairs=self.pairs,
        )

    def to_dict(self) -> dict[str, object]:
        return asdict(self)


@dataclass(frozen=True)
class SavedWork:
    """What is saved to a file or a link."""

    sketch: Sketch
    algorithm: str = "gw"
    pruning: str = "strong"
    trees: int = 1


def _lengths(positions: Floats, ends: Indices) -> Floats:
    return np.hypot(*(positions[ends[:, 0]] - positions[ends[:, 1]]).T)


def sketch_of(instance: Instance, positions: Floats) -> Sketch:
    """An instance for the editor. Costs that are the lengths go on following them."""
    follows = np.isclose(_lengths(positions, instance.edges), instance.costs, rtol=1e-4)
    nodes = zip(instance.labels, positions.tolist(), instance.prizes.tolist(), strict=True)
    edges = zip(instance.edges.tolist(), instance.costs.tolist(), follows, strict=True)
    return Sketch(
        tuple(Node(str(label), x, y, prize) for label, (x, y), prize in nodes),
        tuple(Edge(u, v, None if same else cost) for (u, v), cost, same in edges),
        instance.root,
        instance.pairs,
    )


def drawn(
    nodes: Mapping[str, tuple[float, float, float]], edges: str, root: str = "", pairs: str = ""
) -> Sketch:
    """From `{"A": (x, y, prize), ...}` and `"AB BC=5"`, for nodes with one-letter names.

    An edge costs its length, unless a cost follows it. Pairs are written as `"AB CDE"`.
    """
    index = {label: place for place, label in enumerate(nodes)}
    return Sketch(
        tuple(Node(label, *figures) for label, figures in nodes.items()),
        tuple(
            Edge(index[edge[0]], index[edge[1]], float(edge[3:]) if edge[3:] else None)
            for edge in edges.split()
        ),
        index.get(root),
        tuple(tuple(index[name] for name in pair) for pair in pairs.split()),
    )
