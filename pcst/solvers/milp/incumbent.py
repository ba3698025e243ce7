"""The best tree and the best bound so far."""

import numpy as np

from pcst.model.arrays import Indices
from pcst.model.instance import Instance


class Incumbent:
    """Both are kept as a loss: edge costs, negative weights, and prizes left out.

    That is the objective, except in MWCS, where it is the sum of all prizes less the objective.
    """

    def __init__(self, instance: Instance, nodes: Indices, edges: Indices) -> None:
        self._instance = instance
        self._all_prizes = float(instance.prizes.clip(0).sum())
        self.loss, self._bound = np.inf, 0.0
        self.nodes, self.edges = nodes, edges
        self.objective = -np.inf if instance.maximise else np.inf
        if len(nodes):  # a limit on the nodes may leave the search without a first tree
            self.offer(nodes, edges)

    @property
    def known_objective(self) -> float | None:
        return self.objective if len(self.nodes) else None

    def offer(self, nodes: Indices, edges: Indices) -> None:
        instance = self._instance
        nodes, edges = nodes.astype(np.int32), edges.astype(np.int32)
        lost = instance.prizes.clip(0)
        lost[nodes] = -instance.prizes[nodes].clip(max=0)
        if (loss := float(lost.sum() + instance.costs[edges].sum())) < self.loss:
            self.nodes, self.edges, self.loss = nodes, edges, loss
            self.objective = sum(instance.objective_parts(nodes, edges).values())

    @property
    def bound(self) -> float:
        """A search bounds only the trees that would beat this one."""
        return min(self._bound, self.loss)

    def raise_bound(self, loss: float) -> None:
        self._bound = max(self._bound, loss)

    def as_objective(self, loss: float) -> float:
        if loss == self.loss:
            return self.objective
        return self._all_prizes - loss if self._instance.maximise else loss

    def as_loss(self, objective: float | None) -> float:
        if objective is None:
            return 0.0
        return self._all_prizes - objective if self._instance.maximise else objective
