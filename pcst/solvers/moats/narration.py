"""One plain sentence for each event of a Goemans-Williamson run, and the matching pseudocode."""

import math

import numpy as np

from pcst.model.arrays import Indices
from pcst.model.controls import NO_CONTROLS
from pcst.model.runs.clusters import Clusters
from pcst.model.runs.trace import MoatTrace
from pcst.model.solution import Graph
from pcst.model.words import counted, number

_PRUNE_LINES = {
    "none": "keep every tight edge of what is left",
    "gw": "cut dead clusters that hang on one edge",
    "strong": "cut branches that cost more than they earn",
}


class Narrator:
    """Words are made when the player's timeline asks, since a run may have millions of events."""

    def __init__(
        self, graph: Graph, trace: MoatTrace, clusters: Clusters, grid: tuple[int, int] | None
    ) -> None:
        self.graph, self.trace, self.grid = graph, trace, grid
        self.clusters = clusters
        self.nodes = len(trace.prizes)
        self.survivors = trace.survivors
        # Any sentence may be read alone, so each that quotes a prize says how it was changed.
        changes = {
            f"prizes × {number(trace.multiplier)}": trace.multiplier != 1,
            "with the edges' gains": getattr(graph, "edge_prizes", None) is not None,
            "after the lift": graph.problem == "mwcs" and bool(self._lift()),
        }
        made = ", ".join(change for change, is_made in changes.items() if is_made)
        self.scale = f" ({made})" if made else ""
        # The prize of a cluster with a terminal is a stand-in, which no sentence should quote.
        self.endless: set[int] = set()
        for cluster in np.asarray(getattr(graph, "terminals", ()), np.int32).tolist():
            while cluster >= 0 and cluster not in self.endless:
                self.endless.add(cluster)
                cluster = int(trace.parent[cluster])

    def pseudocode(self) -> tuple[str, ...]:
        condition = {0: "any cluster is", 1: "two or more clusters are"}.get(
            self.survivors, f"more than {self.survivors} clusters are"
        )
        later = "improve the tree" + (", or fit it" if self.trace.preface else " by local search")
        if self.trace.epilogue and not self.trace.epilogue.pseudocode:  # no local search ran
            later = "fit the tree to what was asked"
        rooted = "" if self.trace.root is None else ", but the root's cluster is never active"
        return (
            f"each node is a cluster, active if it has a prize{rooted}",
            f"while {condition} active:",
            "  widen all active moats alike, until",
            "  an edge is paid for: merge its clusters",
            "  or a prize is spent: that cluster dies",
            *([] if self.trace.cap is None else ["  or a tree is paid for: that cluster rests"]),
            _PRUNE_LINES[self.trace.pruning],
            *([later] if self.trace.epilogue else []),
            "return the tree",
        )

    def node(self, node: int) -> str:
        if self.grid:
            return "({}, {})".format(*divmod(int(node), self.grid[0]))
        return str(self.graph.labels[node])

    def edge(self, edge: int) -> str:
        return "–".join(self.node(end) for end in self.graph.edges[edge])

    def cluster(self, cluster: int) -> str:
        size = int(self.clusters.size[cluster])
        if size == 1:
            return f"{'pixel' if self.grid else 'node'} {self.node(cluster)}"
        if size > 3 or self.grid:
            return f"the {size:,}-node cluster around {self.node(self.clusters.seat[cluster])}"
        return "{" + ", ".join(map(self.node, sorted(self._members(cluster)))) + "}"

    def _members(self, cluster: int) -> list[int]:
        if cluster < self.nodes:
            return [cluster]
        return [
            node
            for part in self.clusters.parts[cluster - self.nodes]
            for node in self._members(part)
        ]

    def start(self) -> str:
        root = self.trace.root
        active = np.count_nonzero(self.trace.prizes) - (
            root is not None and self.trace.prizes[root] > 0
        )
        if active == 1:
            text = "Each node starts as a cluster. The one with a prize spends it on a moat."
        else:
            text = f"Each node starts as a cluster. The {active:,} with a prize spend it on moats."
        if self.endless:
            text = "Each node starts as a cluster. Terminals grow moats without limit"
            text += "." if self.graph.problem == "steiner" else ", others while their prize lasts."
        if self.graph.problem == "mwcs":
            text += self._lift()
        if getattr(self.graph, "controls", NO_CONTROLS).hub_costs is not None:
            text += " Each edge's cost includes its hub penalty."
        if root is not None:
            text += f" The root, {self.node(root)}, never grows one."
        if self.trace.cap is not None:
            price = getattr(self.graph, "controls", NO_CONTROLS).tree_cost or 0.0
            lifted = "" if math.isclose(price, self.trace.cap) else "lifted likewise to "
            text += f" The price of a tree, {lifted}{number(self.trace.cap)}, caps the moats."
        return f"{text} {self.trace.preface}".rstrip()

    def _lift(self) -> str:
        least = float(np.min(getattr(self.graph, "prizes", 0.0)))
        if getattr(self.graph, "edge_prizes", None) is not None:  # their gains change the least
            return " All weights are lifted until none is negative, and each edge's cost as much."
        return f" Weights are lifted by {number(-least)}, and so is each edge's cost." * (least < 0)

    def merge(self, cluster: int) -> str:
        trace, step = self.trace, cluster - self.nodes
        edge, (heavy, light) = trace.merge_edges[step], self.clusters.parts[step]
        text = (
            f"At t = {number(trace.born[cluster])} moats have paid all {number(trace.costs[edge])} "
            f"of edge {self.edge(edge)}: "
        )
        if self.clusters.seat[cluster] == trace.root:
            return f"{text}{self.cluster(light)} joins the root and stops growing."
        if self.clusters.paid[heavy]:
            return f"{text}{self.cluster(light)} joins a tree that is paid for, and stops growing."
        if not trace.died[light]:
            verb = "merges with"
        else:
            verb = "revives" if self.clusters.prize[light] > 0 else "takes in"
        text += f"{self.cluster(heavy)} {verb} {self.cluster(light)}"
        if self.graph.problem == "steiner":
            return text + "."
        if cluster in self.endless:
            return text + ". It holds a terminal, so it never dies."
        return f"{text}, with {number(self.clusters.surplus[cluster])} of prize left{self.scale}."

    def death(self, cluster: int) -> str:
        return (
            f"At t = {number(self.trace.stopped[cluster])}, {self.cluster(cluster)} has spent its "
            f"whole prize of {number(self.clusters.prize[cluster])}{self.scale} on moats, "
            "and dies."
        )

    def capping(self, cluster: int) -> str:
        trace = self.trace
        source = self.node(trace.cap_nodes[trace.capped == cluster][0])
        return (
            f"At t = {number(trace.stopped[cluster])} the moats around {source} reach the cap of "
            f"{number(trace.cap or 0)}: {self.cluster(cluster)} has paid for a tree of its own, "
            "and stops growing."
        )

    def end_of_growth(self) -> str:
        left = {0: "No cluster is", 1: "Only one cluster is"}.get(
            self.survivors, f"Only {self.survivors} clusters are"
        )
        text = f"{left} still active, so growth ends at t = {number(self.trace.end_time)}."
        if (
            self.trace.cap is None
            and self.trace.pruning == "strong"
            and self.trace.died[self.trace.kept].any()
        ):
            return text + " The best tree lies in a dead cluster, so pruning starts from there."
        return text + " Dead clusters that nobody reached are left out."

    def branch(self, nodes: Indices, edge: int, cost: float) -> str:
        prize, size = (
            number(self.trace.prizes[nodes].sum()) + self.scale,
            counted(len(nodes), "node"),
        )
        if edge < 0:
            return (
                f"The tree around {self.node(nodes[0])} ({size}) collects {prize}, which does not "
                f"pay for its edges, {number(cost)}, and the price of a tree. It goes."
            )
        if self.trace.pruning == "gw":
            return (
                f"A cluster that once died ({size} left, prize {prize}) hangs on edge "
                f"{self.edge(edge)} alone, so it goes, saving {number(cost)}."
            )
        return (
            f"The branch behind edge {self.edge(edge)} ({size}) costs {number(cost)} and collects "
            f"{prize}. No part of it pays, so it goes."
        )
