"""One plain sentence for each event of a run on pairs, and the matching pseudocode."""

import numpy as np

from pcst.model.arrays import Indices
from pcst.model.words import number
from pcst.solvers.moats.narration import Narrator


class ForestNarrator(Narrator):
    """A cluster that the trace calls dead is inactive here: it separates no pair."""

    def pseudocode(self) -> tuple[str, ...]:
        deletes = self.trace.pruning != "none"
        return (
            "each node is a cluster, active if it is in a pair",
            "while any cluster is active:",
            "  widen all active moats alike, until",
            "  an edge is paid for: merge its clusters",
            "  the new one is active if it separates a pair",
            "last edge first, delete each that no pair needs"
            if deletes
            else "keep all tight edges",
            "return the forest",
        )

    def start(self) -> str:
        active = np.count_nonzero(self.trace.prizes)
        text = f"Each node starts as a cluster. The {active:,} that must be connected grow moats."
        return f"{text} {self.trace.preface}".rstrip()

    def merge(self, cluster: int) -> str:
        trace, step = self.trace, cluster - self.nodes
        edge, (heavy, light) = trace.merge_edges[step], self.clusters.parts[step]
        verb = "takes in" if trace.died[light] else "merges with"
        text = (
            f"At t = {number(trace.born[cluster])} moats have paid all {number(trace.costs[edge])} "
            f"of edge {self.edge(edge)}: {self.cluster(heavy)} {verb} {self.cluster(light)}."
        )
        if trace.died[cluster]:
            return f"{text} The new cluster separates no pair, so it is inactive."
        return text

    def end_of_growth(self) -> str:
        return f"No cluster separates a pair, so growth ends at t = {number(self.trace.end_time)}."

    def branch(self, nodes: Indices, edge: int, cost: float) -> str:
        return f"No pair needs edge {self.edge(edge)}, so it goes, saving {number(cost)}."
