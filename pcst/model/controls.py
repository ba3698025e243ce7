"""What is asked of an answer beside a low objective, and how stable an answer proved to be."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np

from pcst.model.arrays import Floats, Indices
from pcst.model.coercion import plain_label
from pcst.model.words import counted


@dataclass(frozen=True, eq=False)
class Controls:
    """Part of an instance, so that every solver, picture and export sees the same question."""

    tree_cost: float | None = None  # None for a single tree
    sources: Indices | None = None  # each tree holds one, or the root; None for all nodes
    hub_penalty: float = 0.0
    hub_costs: Floats | None = None  # by edge, from the degrees before any node was forced out
    nodes: int | None = None
    budget: float | None = None
    stability: int = 0  # runs
    noise: float = 0.1
    seed: int = 0

    @property
    def adds_terms(self) -> bool:
        return self.tree_cost is not None or self.hub_costs is not None

    @property
    def sets_size(self) -> bool:
        return self.nodes is not None or self.budget is not None

    def as_json(self, labels: Sequence[Hashable]) -> dict[str, object]:
        """Those that are set, as keywords of `pcst.solve`."""
        sources = None if self.sources is None else self.sources.tolist()
        values: dict[str, object] = {
            "tree_cost": self.tree_cost,
            "sources": sources and [plain_label(labels[node]) for node in sources],
            "hub_penalty": self.hub_penalty or None,
            "nodes": self.nodes,
            "budget": self.budget,
        }
        if self.stability:
            values |= {"stability": self.stability, "noise": self.noise, "seed": self.seed}
        return {name: value for name, value in values.items() if value is not None}


NO_CONTROLS = Controls()


@dataclass(frozen=True, eq=False, repr=False)
class Stability:
    """For each node and edge of the graph, the share of the runs whose answer held it."""

    runs: int  # of each kind
    nodes: Floats  # with noise on the costs
    edges: Floats
    shuffled_nodes: Floats  # with the prizes shuffled
    shuffled_edges: Floats

    def as_json(self, labels: Sequence[Hashable], ends: Indices) -> dict[str, object]:
        """A row for each node and edge that any run with noise held, the most stable first."""

        def by_share(shares: Floats) -> list[int]:
            order: list[int] = np.argsort(-shares, kind="stable").tolist()
            return order[: np.count_nonzero(shares)]

        def name(node: int) -> int | str:
            return plain_label(labels[node])

        nodes = [
            [name(node), float(self.nodes[node]), float(self.shuffled_nodes[node])]
            for node in by_share(self.nodes)
        ]
        edges = [
            [*map(name, ends[edge]), float(self.edges[edge]), float(self.shuffled_edges[edge])]
            for edge in by_share(self.edges)
        ]
        return {"runs": self.runs, "nodes": nodes, "edges": edges}

    def __repr__(self) -> str:
        held = np.count_nonzero(self.nodes)
        return f"Stability({counted(self.runs, 'run')}, {counted(int(held), 'node')} in some)"
