"""The directed cut relaxation of one rooted graph, with flow-balance rows.

It is solved in floats, and only roughly, but it only suggests multipliers for the rows. Those are
rounded to whole numbers and moved into the costs and prizes, which is a Lagrangian relaxation: no
tree gains value by it, whatever the multipliers are. The bound then comes from a dual ascent on
that graph, in whole numbers. So an imprecise LP can weaken the bound, but never make it wrong.
"""

from typing import NamedTuple

import numpy as np

from pcst.model.arrays import Floats, Indices, Integers, Records, StopFlag
from pcst.solvers.ascent.dual_ascent import RAISE, Dual, dual_ascent
from pcst.solvers.ascent.problem.graph import FIXED, GONE, INFINITE, NO_ROOT, Graph
from pcst.solvers.ascent.problem.tree import BEST_TREE_BIT
from pcst.solvers.ascent.reductions.reducer import Reducer
from pcst.solvers.portfolio.cores import Cores
from pcst.solvers.portfolio.cut_lp.cuts import (
    MARK,
    RAISED_CUT,
    Sets,
    add_raised_cuts,
    add_sets,
    find_sets,
)
from pcst.solvers.portfolio.cut_lp.rows import (
    CUT,
    FLOW_BALANCE,
    IN_DEGREE,
    ROW,
    Rows,
    append,
    apply_multipliers,
    drop_idle_rows,
)
from pcst.solvers.portfolio.cut_lp.separation import Separator
from pcst.solvers.portfolio.cut_lp.sweeps import find_chains, sweep

# A round has some early iterations, and then more before the search for cuts and beside it: in one
# thread, and in several. More solve the present rows better, and fewer bring new cuts sooner.
_EARLY_ITERATIONS, _ALONE, _SHARED = 3, (7, 0), (0, 9)
_ITERATIONS_IN_CHAINS = 2  # times as many, where chains spare a sweep more than half of the arcs
_ROWS_IN_CACHE, _MOST_RUNS = 4000, 200  # see `_shuffled`
_MOST_TERMS, _MOST_MEMBERS = 8_000_000, 16_000_000  # beyond those of the rows that every node has
_BALANCE = 3.0  # how much further the values should move than the reduced costs of those in use
# A warm start may lose so much against a cold one, in units of the scale. It is about what the
# multipliers regain in a few rounds.
_MOST_WARM_LOSS = 30
_MOST_DAMPING = 0.015  # below that, it is the gap's share of the multipliers
_VALUE = 0  # the place among a node's figures that the two kinds of row leave
_LARGEST_SUM = 2.0**59


def unshifted_costs(graph: Graph) -> Integers:
    """What the arcs cost before prizes were shifted into them, as far as the entries tell."""
    return graph.arcs["cost"] - np.minimum(graph.nodes["entry"], 0)[graph.heads]


class WarmStart(NamedTuple):
    """Where an LP ended, by the origins of nodes and arcs: a start for the graphs made from it."""

    scale: float
    next_id: int  # of the history at the time
    sets: Sets
    nodes: Indices  # in rising order
    node_figures: Floats  # for each: its value, and the multipliers of its two rows
    arcs: Indices  # those in use
    arc_values: Floats

    @property
    def node_values(self) -> Floats:
        return self.node_figures[_VALUE]

    @property
    def nbytes(self) -> int:
        return sum(array.nbytes for array in (*self.sets, *self[3:]))


class Relaxation:
    """Nodes and arcs may be deleted from the graph, or fixed, between any two calls.

    Its `scale` is the reduced cost that moves a value from 0 to 1 in one iteration.
    """

    def __init__(
        self,
        reducer: Reducer,
        warm_start: WarmStart | None,
        flag: StopFlag,
        cores: Cores | None = None,
    ) -> None:
        graph, self._history = reducer.graph, reducer.history
        self._first_size = len(reducer.first.nodes)
        self._separator, self._cores = Separator(graph, flag), cores or Cores()
        self._graph, self._flag, self._lagrangian = graph, flag, graph.copy()
        nodes, arcs = len(graph.nodes), len(graph.arcs)
        self._store = Rows(
            np.empty(4 * nodes + 2 * arcs + 1000, ROW),
            np.empty(3 * arcs + min(_MOST_TERMS, 1000 * arcs), np.uint32),
            np.zeros(2, np.int64),
        )
        self._values, self._reduced = np.zeros(arcs + nodes), np.empty(arcs + nodes, np.int64)
        self.arc_values, self.node_values = self._values[:arcs], self._values[arcs:]
        self._random = np.random.default_rng(arcs)
        self._ticks = 0
        present = np.flatnonzero(graph.arcs["cost"] < INFINITE)
        tails = graph.arcs["tail"][present]
        costs = unshifted_costs(graph)[present] if len(present) else np.ones(1)
        self._scale, self._largest_scale = 0.4 * float(np.median(costs)), float(np.mean(costs))
        self._growth = 1.0  # of the scale, from one round to the next
        self._damping = 0.0
        passing = ~graph.terminals[tails]
        entering = present[graph.heads[present] != graph.root]
        self._add_node_rows(IN_DEGREE, entering, graph.heads[entering])
        self._add_node_rows(FLOW_BALANCE, present[passing], tails[passing])
        raises = np.empty(arcs + nodes, RAISE)
        ascent = dual_ascent(graph, flag, guiding_bit=BEST_TREE_BIT, raises=raises)
        self._last_bound = ascent.bound
        self.is_warm = warm_start is not None and self._start_warm(warm_start)
        if not self.is_warm:
            self._start_cold(ascent.slack, raises[: ascent.raises])

    def collect_ticks(self) -> int:
        """The work since the last call, in ticks."""
        ticks, self._ticks = self._ticks, 0
        return ticks

    def _marks(self) -> Records:
        return np.zeros(len(self._graph.nodes), MARK)

    @property
    def _rows(self) -> Records:
        return self._store.rows[: self._store.used[0]]

    def _add_node_rows(self, kind: int, arcs: Integers, owners: Indices) -> None:
        targets, sizes = np.unique(owners, return_counts=True)
        new = np.zeros(len(targets), ROW)
        new["last"] = sizes.cumsum()
        new["first"], new["kind"] = new["last"] - sizes, kind
        new["target"] = len(self._graph.arcs) + targets
        terms = arcs[np.argsort(owners, kind="stable")].astype(np.int32)
        append(self._store, Rows(new, terms, np.array([len(new), len(terms)])))

    def _start_cold(self, slack: Integers, raises: Records) -> None:
        """From the cuts of an ascent."""
        graph, amounts = self._graph, raises["amount"]
        self._scale = 1.5 * max(self._scale, 2 * float(np.median(amounts)) if len(amounts) else 1.0)
        cuts = np.empty(len(amounts), RAISED_CUT)
        cuts["terminal"], cuts["multiplier"] = raises["terminal"], amounts / self._scale
        cuts["time"] = amounts.cumsum() - amounts
        cuts = cuts[np.argsort(cuts["terminal"], kind="stable")]
        opened = np.where(slack <= 0, -slack, INFINITE)
        add_raised_cuts(graph, opened, cuts, self._marks(), self._store, self._flag)
        self._ticks += 10 * int(self._store.used[1])

    def _start_warm(self, warm_start: WarmStart) -> bool:
        """Merges can void large multipliers. If the bound is far below the ascent's, undo all."""
        graph, rows, used = self._graph, self._rows, self._store.used.copy()
        origins = graph.nodes["origin"]
        node_of = np.full(self._first_size, -1, np.int32)
        node_of[origins] = np.arange(len(origins))
        figures = np.zeros((3, len(origins) + 1))  # the last column takes the nodes that are gone
        figures[:, node_of[warm_start.nodes]] = warm_start.node_figures
        figures[IN_DEGREE, :-1] += graph.nodes["entry"] / warm_start.scale
        rows["multiplier"] = figures[rows["kind"], rows["target"] - len(graph.arcs)]
        self.node_values[:] = figures[_VALUE, :-1]
        by_origin = np.zeros(max(self._history.next_id, warm_start.next_id))
        by_origin[warm_start.arcs] = warm_start.arc_values
        self.arc_values[:] = by_origin[graph.arcs["origin"]] * (graph.arcs["cost"] < INFINITE)
        links = self._history.links_since(warm_start.next_id)
        for kept, absorbed in links[["kept", "absorbed"]][links["kept"] >= 0][::-1].tolist():
            node_of[absorbed] = min(node_of[kept], -2 - node_of[kept])
        sets = warm_start.sets._replace(members=node_of[warm_start.sets.members])
        add_sets(graph, sets, self._marks(), self._store)
        self._scale = warm_start.scale
        dual = self._bound(INFINITE)
        if dual is not None and dual.bound > self._last_bound - _MOST_WARM_LOSS * self._scale:
            self._last_bound = dual.bound
            return True
        self._store.used[:], rows["multiplier"] = used, 0.0
        return False

    def _sets(self, rows: Records) -> Sets:
        size, is_absent = len(self._graph.nodes), self._graph.arcs["cost"] == INFINITE
        members = np.empty(size + min(_MOST_MEMBERS, size * len(rows)), np.int32)
        sets, store = Sets(members, np.empty(len(rows), np.int32), np.empty(len(rows))), self._store
        marks = self._marks()
        count = find_sets(
            self._graph, is_absent, store._replace(rows=rows), marks, sets, self._flag
        )
        members = members[: sets.ends[count - 1] if count else 0]
        self._ticks += 16 * len(members)
        return Sets(members, sets.ends[:count], sets.multipliers[:count])

    def save_warm_start(self) -> WarmStart:
        graph = self._graph
        drop_idle_rows(graph, self._store)
        rows, origins = self._rows, graph.nodes["origin"].copy()
        cuts, others = (
            rows[(rows["kind"] == CUT) & (rows["multiplier"] > 0)],
            rows[rows["kind"] != CUT],
        )
        sets = self._sets(cuts)
        figures = np.zeros((3, len(origins)))
        figures[others["kind"], others["target"] - len(graph.arcs)] = others["multiplier"]
        figures[_VALUE] = self.node_values
        figures[IN_DEGREE] -= graph.nodes["entry"] / self._scale  # which follows any cost shifting
        used = np.flatnonzero(self.arc_values)
        sets = sets._replace(members=origins[sets.members])
        arcs = graph.arcs["origin"][used]
        next_id = self._history.next_id
        return WarmStart(self._scale, next_id, sets, origins, figures, arcs, self.arc_values[used])

    def advance(self, cutoff: int, best: int) -> Dual | None:
        """One round: some iterations, new cuts, and a dual solution for the trees that have only
        terminals for leaves. None if the multipliers have run out of range.

        The ascent ends at `cutoff`. No multiplier need move by more than the gap to `best`.
        """
        graph, store = self._graph, self._store
        drop_idle_rows(graph, store)
        gap = best - self._last_bound
        scale = max(min(self._scale * self._growth, self._largest_scale, float(gap)), 1.0)
        self._rows["multiplier"] *= self._scale / scale
        self._scale = scale
        total = max(float(np.abs(self._rows["multiplier"]).sum()) * scale, 1.0)
        self._damping = min(max(gap, 0) / total, _MOST_DAMPING)
        if not self._apply_multipliers(scale):
            return None
        fixed, gone = graph.nodes["status"] == FIXED, graph.nodes["status"] == GONE
        least = np.concatenate([np.zeros(len(graph.arcs)), fixed])
        unclipped = self._values - self._reduced / self._scale
        unclipped[np.concatenate([graph.arcs["cost"] == INFINITE, gone])] = -np.inf
        values_before, reduced_before = self._values.copy(), self._reduced / scale
        chains, visits = find_chains(store, len(graph.arcs))
        order = self._shuffled(len(chains.firsts) - 1)
        factor = _ITERATIONS_IN_CHAINS if 2 * visits < store.used[1] else 1

        def iterate(count: int) -> None:
            for _ in range(count):
                sweep(store, chains, order, unclipped, self._values, least, self._flag)

        def finish() -> Dual | None:
            iterate(beside)
            return self._bound(cutoff)

        iterate(factor * _EARLY_ITERATIONS)
        threads = self._cores.at_hand(self._separator.ticks)
        before, beside = (factor * count for count in (_SHARED if threads > 1 else _ALONE))
        iterate(before)
        nearness = (1 + unclipped[: len(graph.arcs)]).clip(0, 1)
        demands = self.node_values * graph.terminals
        searches = self._separator.jobs(self.arc_values, nearness, demands, store, 2 * threads - 1)
        dual, *found = self._cores.run(self._separator.ticks, finish, *searches)
        self._separator.collect(found, store)
        iterations = factor * _EARLY_ITERATIONS + before + beside
        self._ticks += int(5 * iterations * (visits + 6 * store.used[0]) + 6 * store.used[1])
        self._ticks += self._separator.ticks
        if dual is not None:
            self._last_bound = dual.bound
        self._balance(self._values - values_before, self._values - unclipped - reduced_before)
        return dual

    def _shuffled(self, count: int) -> Indices:
        """A large LP keeps runs of chains together, or a sweep would mostly wait for memory."""
        run = 1 if count < _ROWS_IN_CACHE else count // _MOST_RUNS
        order = (run * self._random.permutation(-(-count // run))[:, None] + np.arange(run)).ravel()
        return order[order < count].astype(np.int32)

    @property
    def _damped_scale(self) -> float:
        """Rough multipliers overpay some arcs, and the bound loses all that is overpaid. Slightly
        smaller ones overpay fewer, and the ascent wins back nearly all that they leave.
        """
        return self._scale * (1 - self._damping)

    def _bound(self, cutoff: int) -> Dual | None:
        if not self._apply_multipliers(self._damped_scale):
            return None
        return dual_ascent(self._lagrangian, self._flag, cutoff=cutoff)

    def dual_for_any_start(self) -> Dual | None:
        """A dual solution for the trees that start at any node, if the graph was reduced for those
        and has kept the arcs into its root.

        A tree need not enter the cuts that hold its start, nor the start itself. So starting at a
        node is credited with their multipliers, and an ascent without a root does the rest.
        """
        if not self._apply_multipliers(self._damped_scale):
            return None
        graph, rows, free = self._graph, self._rows, self._lagrangian.copy()
        wholes = (rows["multiplier"] * self._damped_scale).astype(np.int64)
        is_cut, is_degree = (rows["kind"] == CUT) & (wholes > 0), rows["kind"] == IN_DEGREE
        sets = self._sets(rows[is_cut])
        listed, unlisted = np.split(wholes[is_cut], [len(sets.ends)])
        credits = np.full(len(graph.nodes), unlisted.sum())
        np.add.at(credits, sets.members, np.repeat(listed, np.diff(sets.ends, prepend=0)))
        credits[rows["target"][is_degree] - len(graph.arcs)] += wholes[is_degree]
        shifts = free.nodes["prize"] + self._reduced[len(graph.arcs) :]
        free.nodes["entry"] += shifts - credits
        return dual_ascent(free._replace(root=NO_ROOT), self._flag)

    def _balance(self, values_moved: Floats, costs_moved: Floats) -> None:
        """Steer the scale, so that neither the values nor the reduced costs lag behind."""
        # Not np.linalg.norm, which would wake the threads of the BLAS library.
        primal = np.sqrt(np.square(values_moved).sum())
        dual = np.sqrt(np.square(costs_moved[self._values > 0]).sum())
        if primal > 0 and dual > 0:
            self._growth = min(max((_BALANCE * dual / primal) ** 0.3, 0.7), 1.5)

    def _apply_multipliers(self, scale: float) -> bool:
        """Says whether the numbers are small enough for no sum of them to overflow."""
        if not np.abs(self._rows["multiplier"]).sum() * scale < _LARGEST_SUM:
            return False
        size = apply_multipliers(self._graph, self._store, scale, self._reduced, self._lagrangian)
        return size < 2 * _LARGEST_SUM
