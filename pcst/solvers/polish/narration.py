"""The epilogue of a `gw-polish` animation: one step for each improvement."""

import numpy as np

from pcst.model.arrays import Floats, Indices
from pcst.model.instance import Instance
from pcst.model.runs.trace import Role, Target, Trace, TraceBuilder
from pcst.model.words import precise
from pcst.solvers.moats.pruning import Forest

_PSEUDOCODE = (
    "span the nodes at least cost, and prune",
    "repeat while something helps:",
    "  grow paths to more prizes, and prune",
    "  insert a node that shortens the tree",
    "  exchange a key path for a cheaper one",
    "  remove a key node; rejoin the pieces",
    "large graphs: exchange and move forks far",
    "start afresh; keep the better tree",
)
_KINDS = {
    "span": (0, "The same nodes are spanned anew and pruned"),
    "grow": (2, "Shortest paths reach out to more prizes, and pruning keeps what pays"),
    "insert": (3, "An inserted node improves the tree"),
    "exchange": (4, "A path between two key nodes gives way to a cheaper one"),
    "remove": (5, "A key node is taken out, and the pieces are rejoined for less"),
    "far": (6, "Key paths give way to cheaper ones far along the tree, and forks move"),
    "restart": (7, "A tree grown afresh and improved in the same way is better"),
}
_SINGLE_MOVES = 200  # after these, a step shows a whole sweep
_MARKED_ITEMS = 4_000_000  # nodes and edges to compare, over all single moves


class PolishNarration:
    """A watcher for `Polisher.improve`. Step k lasts from time k to k + 1."""

    def __init__(self, instance: Instance, start: Forest) -> None:
        self._instance, self._tree = instance, start
        self._builder = TraceBuilder(_PSEUDOCODE)
        self._objective = self._first = objective(instance, start)
        self._word = "weight" if instance.maximise else "objective"
        self._since = {
            "nodes": np.zeros(instance.node_count),
            "edges": np.zeros(instance.edge_count),
        }
        self._time = 1
        self._most = min(_SINGLE_MOVES, _MARKED_ITEMS // instance.node_count)
        sentence = (
            f"Local search starts from the pruned tree, with {self._word} {precise(self._first)}."
        )
        self._builder.step(0, sentence, -1, "tree")

    def __call__(self, kind: str, tree: Forest) -> bool:
        value = objective(self._instance, tree)
        gain = value - self._objective if self._instance.maximise else self._objective - value
        if gain > 1e-13 * abs(value):
            line, event = _KINDS[kind]
            gained, lost = self._change("edges", self._tree.edges, tree.edges)
            self._change("nodes", self._tree.nodes, tree.nodes)
            self._builder.step(
                self._time,
                f"{event}: {gained} edge{'s' * (gained != 1)} in, {lost} out. "
                f"The {self._word} improves by {gain:.4g} to {precise(value)}.",
                line,
                "added",
            )
            self._tree, self._objective, self._time = tree, value, self._time + 1
        return self._time <= self._most

    def _change(self, target: Target, before: Indices, after: Indices) -> tuple[int, int]:
        gained, lost = np.setdiff1d(after, before), np.setdiff1d(before, after)
        since, now = self._since[target], self._time
        self._mark(target, "tree", lost, since[lost], now, "tree")
        self._mark(target, "removed", lost, now, now + 1, "taken out")
        self._mark(target, "added", gained, now, now + 1, "put in")
        since[gained] = now + 1
        return len(gained), len(lost)

    def _mark(
        self,
        target: Target,
        role: Role,
        items: Indices,
        start: Floats | float,
        end: float,
        legend: str,
    ) -> None:
        self._builder.mark(target, role, items, start, end, legend=legend)

    def finish(self, tree: Forest) -> Trace:
        """End on `tree`, which may differ from the last step's by a tie."""
        now = self._time
        targets: tuple[Target, ...] = ("nodes", "edges")
        for target, shown, final in zip(targets, self._tree, tree, strict=True):
            self._mark(target, "tree", shown, self._since[target][shown], now, "tree")
            self._mark(target, "tree", final, now, np.inf, "tree")
        sentence = (
            f"Local search finds nothing better: the {self._word} stays {precise(self._first)}."
        )
        if now > 1:
            sentence = (
                f"Local search ends. It took the {self._word} from {precise(self._first)} "
                f"to {precise(self._objective)}."
            )
        self._builder.step(now, sentence, -1, "tree")
        return self._builder.build(now + 1)


def objective(instance: Instance, tree: Forest) -> float:
    return sum(instance.objective_parts(tree.nodes, tree.edges).values())
