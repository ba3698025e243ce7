"""Run an algorithm on an instance with hub costs, prizes on edges or a price for each tree.

Each step makes the instance plainer and hands it to the next. On the way back it restores the
answer, the bound and the trace.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order

from pcst.model.arrays import Floats, Indices
from pcst.model.controls import NO_CONTROLS
from pcst.model.errors import InfeasibleError, InputError
from pcst.model.instance import Instance
from pcst.model.runs.monitor import Monitor, Progress
from pcst.model.runs.trace import Trace
from pcst.model.solution import Outcome, restated
from pcst.solvers.registry import Algorithm
from pcst.solvers.transformations import traces
from pcst.solvers.transformations.edge_prizes import with_cycles_priced, without_edge_prizes
from pcst.solvers.transformations.forest import with_tree_cost

_OTHER_TERMS = "(Figures are those of the reformulated problem.)"
_DUMMY = "One more node, which is not drawn, has an edge to each place where a tree may start."
_MOVED = "An edge's prize is taken off its cost, and any gain moves to its ends."
_CLOSED = "The gainful edges join the answer, even where they close a cycle."


@dataclass(frozen=True, eq=False)
class Solver:
    """An algorithm with its checked options, ready for any instance that it serves."""

    entry: Algorithm
    settings: Mapping[str, object]
    monitor: Monitor
    trace: bool = False

    def __call__(self, instance: Instance) -> Outcome:
        """A size or a budget among the instance's controls is not heeded here."""
        controls = instance.controls
        if controls.tree_cost is not None and self.settings.get("trees", 1) != 1:
            raise InputError("give a number of trees or a tree cost, not both")
        if controls is not NO_CONTROLS:
            instance = replace(instance, costs=instance.charged_costs, controls=NO_CONTROLS)
        if instance.edge_prizes is not None:
            return self._edge_prizes(instance, controls.tree_cost, controls.sources)
        return self._forest(instance, controls.tree_cost, controls.sources, self._plain)

    def _edge_prizes(
        self, instance: Instance, tree_cost: float | None, sources: Indices | None
    ) -> Outcome:
        takes_arcs = "asymmetric" in self.entry.problems
        step = without_edge_prizes(instance, exact=takes_arcs)
        solve: Callable[[Instance], Outcome] = self._plain
        slack = float(step.closing_gains.sum())
        if slack and takes_arcs:
            solve = partial(self._cycles, instance.edges[step.closing], step.closing_gains)
            slack = 0.0
        elif slack and self.entry.exact:
            raise InputError(
                f"{self.entry.name} cannot prove an answer where gainful edges form a cycle "
                "among nodes that cost more than they earn; these can: branch-and-bound, auto"
            )
        lift = step.lift if tree_cost is None else 0.0  # a forest pays it back with each tree

        def figure(value: float) -> float:
            return step.offset + step.sign * (value - lift)

        price = None if tree_cost is None else tree_cost + step.lift
        loose = slack if instance.maximise else -slack
        outcome = self._in_terms(
            figure, lambda: self._forest(step.plain, price, sources, solve), loose
        )
        outcome = replace(outcome, trace=traces.prefaced(outcome.trace, _MOVED))
        return traces.amended(outcome, *step.restore(outcome.nodes, outcome.edges), _CLOSED)

    def _forest(
        self,
        instance: Instance,
        tree_cost: float | None,
        sources: Indices | None,
        solve: Callable[[Instance], Outcome],
    ) -> Outcome:
        if tree_cost is None:
            return solve(instance)
        forest = with_tree_cost(instance, tree_cost, sources)
        rooted = forest.rooted
        if len(rooted.terminals):
            _check_reach(instance, rooted)
        if rooted.problem == "steiner":
            # The root's prize is never lost. With one, moats grow around a root that stands still.
            prizes = np.zeros(rooted.node_count)
            prizes[rooted.root] = rooted.costs.max() or 1.0
            rooted = replace(rooted, prizes=prizes)
        if self.trace:  # sentences may name the dummy node, which must not look like a real one
            rooted = replace(rooted, labels=[*instance.labels, "(the start of every tree)"])
        outcome = self._in_terms(forest.value, lambda: solve(rooted))
        nodes, edges = forest.restore(outcome.nodes, outcome.edges)
        trace = outcome.trace and traces.without_dummy(
            outcome.trace, rooted.edges, instance.edge_count, instance.node_count
        )
        if isinstance(trace, Trace):  # the moats show a cap instead
            trace = traces.prefaced(trace, _DUMMY)
        return replace(outcome, nodes=nodes, edges=edges, trace=trace)

    def _cycles(self, pairs: Indices, gains: Floats, instance: Instance) -> Outcome:
        directed = with_cycles_priced(instance, pairs, gains)
        total = float(gains.sum() + instance.maximise * instance.prizes.sum())
        outcome = self._in_terms(
            lambda value: total - value if instance.maximise else value - total,
            lambda: replace(self, trace=False)._plain(directed),
        )
        nodes, arcs = outcome.nodes, outcome.edges
        edges = arcs[arcs < 2 * instance.edge_count] // 2
        return replace(outcome, nodes=nodes[nodes < instance.node_count], edges=edges)

    def _plain(self, instance: Instance) -> Outcome:
        if (
            instance.variant == "edge costs beside scores"
            and instance.variant not in self.entry.variants
        ):
            lift = max(0.0, -float(instance.prizes.min()))
            costs, prizes = instance.costs + lift, instance.prizes + lift
            lifted = replace(instance, costs=costs, prizes=prizes, maximise=False)
            return self._in_terms(lambda x: prizes.sum() - lift - x, lambda: self._plain(lifted))
        solver = self.entry.load()
        outcome: Outcome = solver.solve(instance, self.monitor, trace=self.trace, **self.settings)
        if outcome.proven:
            objective = sum(instance.objective_parts(outcome.nodes, outcome.edges).values())
            return replace(outcome, bound=objective)
        return outcome

    def _in_terms(
        self, figure: Callable[[float], float], solve: Callable[[], Outcome], slack: float = 0.0
    ) -> Outcome:
        """Turn the objectives and bounds of a solve by `figure`. `slack` is added to bounds."""

        def bound(value: float | None) -> float | None:
            return None if value is None else figure(value) + slack

        def relay(news: Progress) -> Progress:
            objective = None if news.objective is None else figure(news.objective)
            return replace(news, objective=objective, bound=bound(news.bound))

        with self.monitor.relaying(relay):
            outcome = solve()
        stats = restated(outcome.stats, figure)
        trace = traces.rebased(outcome.trace, lambda value: figure(value) + slack)
        if abs(figure(0.0)) + abs(figure(1.0) - 1) > 1e-9:
            trace = traces.in_other_terms(trace, _OTHER_TERMS)
        proven = outcome.proven and not slack
        return replace(outcome, bound=bound(outcome.bound), proven=proven, stats=stats, trace=trace)


def _check_reach(instance: Instance, rooted: Instance) -> None:
    """The solvers would blame the dummy node."""
    links = csr_array((np.ones(rooted.edge_count), rooted.edges.T), (rooted.node_count,) * 2)
    reached = breadth_first_order(links, rooted.root, rooted.directed, return_predecessors=False)
    for node in np.setdiff1d(instance.terminals, reached).tolist():
        raise InfeasibleError(
            f"no path leads from a source to the terminal {instance.labels[node]}"
        )
