"""The order in which the improvements are tried, and how much work they may do.

`Polisher` takes the kinds of improvement in turn until all have failed on the same tree or the work
is used up, and spends what is left on restarts. After each improvement it takes the minimum
spanning tree of the nodes and prunes it strongly. A candidate replaces the tree only if it is
strictly better.
"""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from pcst.model.arrays import Flags, Floats, Integers
from pcst.model.instance import Instance
from pcst.model.runs.monitor import Monitor
from pcst.solvers.moats.pruning import Forest, prune_strongly
from pcst.solvers.moats.scaled import ScaledInstance, in_unit, natural_unit
from pcst.solvers.polish import moves as polish_moves
from pcst.solvers.polish.annealing import anneal
from pcst.solvers.polish.spanning import add_shortest_paths, span
from pcst.solvers.polish.tree import FAR, NEAR, OUTSIDE, load_tree, new_state, set_reach
from pcst.solvers.polish.voronoi import exchange_over_regions

# The work is counted in steps, not seconds, so that every machine gives the same answer. More
# steps give better trees and a slower `gw-polish`; small graphs get those of `_LEAST_EDGES` edges.
_STEPS_PER_EDGE = 20
_LEAST_EDGES = 5000
# A descent that has gained this share of the edge costs when its steps run out is far from its end,
# and gets so many times as many more.
_LARGE_GAIN, _MORE_STEPS = 0.1, 3
_LEAST_BEFORE_FAR = 5_000_000  # on a huge graph, near moves would use up the time of the far ones
_CALL_STEPS = 4000  # what calling a kernel and NumPy around it costs
_MOVES = {
    "exchange": polish_moves.EXCHANGE,
    "insert": polish_moves.INSERT,
    "remove": polish_moves.REMOVE,
}
_FORK_BIAS = 1e-6  # an insertion breaks ties towards the forks that it may then remove
_NEARLY_PAYS = 1.5  # times its prize, the longest path by which a prize is tried
# For each round, the range of saving over spending in which it tries a move that loses.
_FAR_ROUNDS = ((1.0, 1.0), (0.85, 1.0), (0.7, 0.9), (0.75, 1.0), (0.55, 0.75), (0.7, 1.0))

# Is told the kind of an improvement and the tree after it; says whether it wants single moves.
Watcher = Callable[[str, Forest], bool]


class Polisher:
    """Improves trees of one undirected instance, whose prizes may have either sign."""

    def __init__(self, instance: Instance, monitor: Monitor) -> None:
        self._stop = monitor.flag
        unit = natural_unit(instance.costs, np.abs(instance.prizes))
        costs, profits = in_unit(instance.costs, unit), in_unit(instance.prizes, unit)
        self._prizes = profits.copy()
        self._required = instance.required
        self._prizes[self._required], profits[self._required] = 0.0, np.inf
        # Without edge costs, a spanning tree should leave the costly nodes as leaves.
        by_node_costs = instance.maximise and not instance.costs.any()
        node_costs = np.abs(profits.clip(max=0)) if by_node_costs else None
        keys = (
            costs
            if node_costs is None
            else node_costs[instance.edges[:, 0]] + node_costs[instance.edges[:, 1]]
        )
        self._order = _sorting_order(keys)
        ends, costs = instance.edges.take(self._order, axis=0), costs.take(self._order)
        self._state = new_state(ends, costs, profits)
        root = int(self._required[0]) if len(self._required) else -1
        self._scaled = ScaledInstance(ends, costs, profits, root, 1, unit, 0.0)
        self._work = self._state.counters["work"]
        self._watcher: Watcher | None = None
        self._stepwise = False

    def improve(
        self,
        nodes: NDArray[np.int32],
        effort: float = 2.0,
        watcher: Watcher | None = None,
        far_steps: int = 0,
    ) -> Forest | None:
        """A good tree, from the best that `nodes` span. None if a required node is not reached.

        `effort` scales the work of the near moves, and `far_steps` is that of the far ones.
        """
        steps = int(effort * _STEPS_PER_EDGE * max(len(self._order), _LEAST_EDGES))
        self._work[0] = min(steps, max(far_steps // 4, _LEAST_BEFORE_FAR)) if far_steps else steps
        self._watcher, self._stepwise = watcher, watcher is not None
        inside = self._mask(nodes)
        best = self._respan(inside)
        if self._value(best) == -np.inf:
            best = self._regrow(best, np.inf)
            if self._value(best) == -np.inf:
                return None
        self._notify("span", best)
        first, best = best, self._descend(best)
        gain, cost = self._value(best) - self._value(first), self._scaled.costs[best.edges].sum()
        if self._work[0] <= 0 and not far_steps and gain > _LARGE_GAIN * cost > 0:
            self._work[0] = _MORE_STEPS * steps
            best, self._work[0] = self._descend(best), 0
        if far_steps:
            left, self._work[0] = int(self._work[0]), far_steps
            best, self._work[0] = self._descend_far(best), left
        # A fresh start can escape from a local optimum.
        starts = best.nodes[np.argsort(-self._scaled.prizes[best.nodes], kind="stable")[:4]]
        self._watcher, self._stepwise = None, False
        for start in starts.tolist():
            if not self._can_work(reserve=8 * len(self._order)):  # to grow, and then improve
                break
            candidate = self._regrow(Forest(np.array([start], np.int32), best.edges[:0]), np.inf)
            if self._value(candidate) > -np.inf and self._beats(
                candidate := self._descend(candidate), best
            ):
                best = candidate
                if watcher:
                    watcher("restart", self._original(best))
        return self._original(best)

    def anneal(self, start: Forest, temperatures: Floats, steps: int) -> Iterator[Forest | None]:
        """Anneal from a tree for `steps` at each temperature, in units of its mean key path cost.

        Yields None after each temperature, and at last the best tree met in the cooler half.
        """
        state, nodes = self._state, self._state.nodes
        self._watcher, self._stepwise = None, False
        # The stamps begin again, since a node has only 32 bits for each.
        state.counters["stamp"] = nodes["seen"] = nodes["side"] = nodes["totalled"] = 0
        best = self._mask(start.nodes)
        tree = self._respan(best)
        self._load_tree(tree)
        profits, degrees = nodes["profit"][tree.nodes], nodes["degree"][tree.nodes]
        paid = self._scaled.costs[tree.edges].sum() - profits.clip(max=0).sum()
        key_path = paid / np.count_nonzero((degrees != 2) | (profits > 0))
        for turn, temperature in enumerate(temperatures):
            if turn == len(temperatures) // 2:  # forget the start, which would often stay the best
                state.counters["gap_to_best"], best = 0.0, nodes["parent"] != OUTSIDE
            self._work[0] = steps
            anneal(state, temperature * key_path, best, self._stop)
            yield None
        self._work[0] = steps
        yield self._original(self._descend(self._respan(best)))

    def _load_tree(self, tree: Forest) -> None:
        load_tree(
            self._state, int(tree.nodes[self._scaled.prizes[tree.nodes].argmax()]), tree.edges
        )

    def _descend(self, tree: Forest) -> Forest:
        """Go round the kinds of improvement until each has failed on the same tree."""
        # Insertion is cheap, and in a dense graph exchanging could use up all the work before it.
        kinds = [("grow", np.inf), ("insert", 0), ("exchange", 0), ("remove", 0)]
        kinds.append(("grow", _NEARLY_PAYS))
        failures = turn = 0
        while failures < len(kinds) and self._can_work():
            kind, prize_factor = kinds[turn % len(kinds)]
            candidate = (
                self._regrow(tree, prize_factor) if kind == "grow" else self._sweep(tree, kind)
            )
            if candidate is not tree and self._beats(candidate, tree):
                tree, failures = candidate, 0
                self._notify("grow" if kind == "grow" else "span", tree)
            else:
                failures += 1
            turn += 1
        return tree

    def _descend_far(self, tree: Forest) -> Forest:
        """Rounds of exchanges that may lose ever more, before the forks that they change move."""
        state, nodes = self._state, self._state.nodes
        set_reach(state.counters, FAR)
        state.counters["fork_bias"], self._stepwise = 0.0, False
        self._load_tree(tree)
        nodes["is_settled"] = (nodes["degree"] == 2) & (nodes["profit"] <= 0)
        for ratios in _FAR_ROUNDS:
            if not self._can_work():
                break
            exchange_over_regions(state, ratios, self._stop)
            moved = self._respan(nodes["parent"] != OUTSIDE)
            for kind, candidate in (("far", moved), ("grow", self._regrow(moved, _NEARLY_PAYS))):
                if self._beats(candidate, tree):
                    self._notify(kind, tree := candidate)
            degrees = nodes["degree"].copy()
            self._load_tree(tree)
            nodes["is_settled"][degrees != nodes["degree"]] = False
        set_reach(state.counters, NEAR)
        return tree

    def _sweep(self, tree: Forest, kind: str) -> Forest:
        state, node, moves = self._state, 0, 0
        self._load_tree(tree)
        state.counters["fork_bias"] = _FORK_BIAS
        self._work -= _CALL_STEPS
        while node < len(state.nodes):
            most = 1 if self._stepwise else len(state.nodes)
            node = polish_moves.sweep(state, _MOVES[kind], node, most, self._stop)
            moves += (made := int(state.counters["moves"][0]))
            if made and self._watcher:
                parents, edges = state.nodes["parent"], state.nodes["edge"]
                inside = np.flatnonzero(parents != OUTSIDE).astype(np.int32)
                self._notify(kind, Forest(inside, edges[parents >= 0]))
        return self._respan(state.nodes["parent"] != OUTSIDE) if moves else tree

    def _regrow(self, tree: Forest, prize_factor: float) -> Forest:
        inside = self._mask(tree.nodes)
        add_shortest_paths(self._state, inside, prize_factor, self._stop)
        return self._respan(inside)

    def _respan(self, inside: Flags) -> Forest:
        """Spanning tree and strong pruning."""
        self._work -= 2 * _CALL_STEPS
        return prune_strongly(self._scaled, span(self._state, inside))

    def _value(self, tree: Forest) -> float:
        if len(self._required) > 1 and not self._mask(tree.nodes)[self._required].all():
            return -np.inf
        return self._prizes[tree.nodes].sum() - self._scaled.costs[tree.edges].sum()

    def _beats(self, candidate: Forest, tree: Forest) -> bool:
        value = self._value(tree)
        return self._value(candidate) > value + 1e-13 * abs(value)

    def _can_work(self, reserve: int = 0) -> bool:
        return self._work[0] > reserve and not self._stop[0]

    def _mask(self, nodes: NDArray[np.int32]) -> Flags:
        inside = np.zeros(len(self._prizes), np.bool_)
        inside[nodes] = True
        return inside

    def _original(self, tree: Forest) -> Forest:
        return Forest(tree.nodes, self._order[tree.edges].astype(np.int32))

    def _notify(self, kind: str, tree: Forest) -> None:
        if self._watcher:
            self._stepwise = self._watcher(kind, self._original(tree))


def _sorting_order(keys: NDArray[np.float64]) -> Integers:
    """Like a stable argsort of numbers ≥ 0, but several times as fast: each number's last bits
    make way for its index, so numbers that differ only there count as equal.
    """
    low = (1 << len(keys).bit_length()) - 1
    packed = keys.view(np.int64) & (np.iinfo(np.int64).max - low)
    packed |= np.arange(len(keys))
    packed.sort()
    packed &= low
    return packed
