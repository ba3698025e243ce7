"""What is asked of an answer beside a low objective, and how stable an answer proved to be."""

from dataclasses import dataclass

from pcst.model.arrays import Floats, Indices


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


NO_CONTROLS = Controls()


@dataclass(frozen=True, eq=False)
class Stability:
    """For each node and edge of the graph, the share of the runs whose answer held it."""

    runs: int  # of each kind
    nodes: Floats  # with noise on the costs
    edges: Floats
    shuffled_nodes: Floats  # with the prizes shuffled
    shuffled_edges: Floats
