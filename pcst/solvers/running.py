"""Run any algorithm of the registry on an instance."""

from collections.abc import Callable, Collection, Hashable
from dataclasses import replace
from functools import partial
from numbers import Real
from typing import Any

from pcst.kernels.loading import load, names_of
from pcst.model.claims import controls_of
from pcst.model.errors import InfeasibleError, InputError, WarningNote
from pcst.model.instance import PROBLEM_TITLES, Instance
from pcst.model.runs.monitor import Monitor
from pcst.model.solution import Graph, Outcome, Solution, Status
from pcst.model.terminals import naming_all
from pcst.solvers import registry
from pcst.solvers.registry import Algorithm
from pcst.validation import checked, warm_up_checks

_CHECKS = names_of(warm_up_checks)
_warm: set[str] = set()


def is_warm(name: str) -> bool:
    return name in _warm or registry.find(name).own is not None


def warm_up(name: str, graph: Graph | None = None) -> None:
    """Compile or load an algorithm's kernels, once a process: all, or those that a graph needs."""
    load(registry.find(name).warm_ups(graph) + _CHECKS)
    _warm.add(name)


def run(
    instance: Graph,
    algorithm: str | None = None,
    *,
    root: Hashable | None = None,
    time_limit: float | None = None,
    trace: bool = False,
    monitor: Monitor | None = None,
    **options: Any,
) -> Solution:
    """`pcst.solve` for instances; see there."""
    if root is not None:
        if not isinstance(instance, Instance):
            raise InputError("a group query has no root")
        instance = replace(instance, root=instance.index_of(root, "root"))
    entry = choose(instance, algorithm, options)
    settings = entry.settings(options)
    _check_node_limits(instance, settings)
    time_limit = entry.time_limit if time_limit is None else checked_time_limit(time_limit)
    warm_up(entry.name, instance)
    monitor = monitor or Monitor()
    if isinstance(instance, Instance) and _needs_reformulation(instance, entry):
        solve = _reformulated(instance, entry, settings, monitor, trace)
    else:
        solve = partial(entry.load().solve, instance, monitor, trace=trace, **settings)
    with monitor.running(time_limit):
        try:
            outcome = solve()
        except InfeasibleError as error:
            if isinstance(instance, Instance) and settings.get("trees", 1) == 1:
                raise naming_all(error, instance) from None
            raise
        seconds = monitor.elapsed
    outcome = checked(instance, outcome, entry.name, settings.get("trees", 1))
    if isinstance(instance, Instance) and (notes := outcome.notes + _lone_names(instance)):
        instance = replace(instance, notes=instance.notes + notes)
    return _solution(instance, entry.name, outcome, seconds, monitor)


def _check_node_limits(graph: Graph, settings: dict[str, Any]) -> None:
    """These reach a solver as a transformed instance, whose nodes are not the user's."""
    is_limited = settings.get("min_nodes", 1) > 1 or settings.get("max_nodes")
    if not is_limited or not isinstance(graph, Instance):
        return
    controls = graph.controls
    if controls.sets_size or controls.tree_cost is not None or graph.edge_prizes is not None:
        raise InputError(
            "min_nodes and max_nodes do not go with a tree cost, a size, a budget or edge prizes"
        )


def _lone_names(instance: Instance) -> tuple[WarningNote, ...]:
    """A reader leaves out names without edges, which a forest could have used."""
    if instance.controls.tree_cost is None or instance.controls.sources is not None:
        return ()
    if not any(isinstance(note, WarningNote) and "unknown name" in note for note in instance.notes):
        return ()
    text = "the names left out could be trees of their own; to count them, read with lone nodes"
    return () if text in instance.notes else (WarningNote(text),)


def _needs_reformulation(instance: Instance, entry: Algorithm) -> bool:
    if instance.controls.adds_terms or instance.controls.sets_size:
        return True
    return instance.variant is not None and instance.variant not in entry.variants


def _reformulated(
    instance: Instance, entry: Algorithm, settings: dict[str, Any], monitor: Monitor, trace: bool
) -> Callable[[], Outcome]:
    from pcst.solvers import reformulation, sizing  # SciPy would slow `import pcst`

    solver = reformulation.Solver(entry, settings, monitor, trace)
    if not instance.controls.sets_size:
        return partial(solver, instance)
    if fast := sizing.fast_algorithm_for(entry, instance):
        warm_up(fast.name, instance)
    return partial(sizing.solve, instance, solver)


def checked_time_limit(seconds: object) -> float | None:
    if seconds is not None and not (isinstance(seconds, Real) and float(seconds) >= 0):
        raise InputError(f"the time limit must be a number of seconds, not {seconds!r}")
    return None if seconds is None else float(seconds)


def choose(instance: Graph, name: str | None, options: Collection[str] = ()) -> Algorithm:
    """The named algorithm, or the default, provided that it serves the instance."""
    # A negative number in an undirected graph is more often a mistake than a wish for an exact
    # solve, so it takes an algorithm asked for by name.
    negative = None
    if isinstance(instance, Instance) and instance.problem == "asymmetric":
        negative = instance.first_negative()
    if name or negative:
        entry = registry.find(name or "gw")
    else:
        entry = registry.default_for(instance, options)
    if entry.serves(instance):
        return entry
    reason = f"the {PROBLEM_TITLES[instance.problem]} problem"
    if isinstance(instance, Instance) and instance.directed and instance.edge_prizes is not None:
        raise InputError("prizes on edges need an undirected graph, and this one has arcs")
    if isinstance(instance, Instance) and instance.variant:
        reason = f"an instance with {instance.variant}"
    elif negative:
        reason = f"this instance, where {negative}"
    if isinstance(instance, Instance) and instance.controls.adds_terms:
        term = "a hub penalty" if instance.controls.tree_cost is None else "a tree cost"
        reason += f", given {term}"
    if names := ", ".join(other.name for other in registry.able_to_solve(instance)):
        raise InputError(f"{entry.name} cannot solve {reason}; these can: {names}")
    raise InputError(f"no algorithm here solves {reason}")


def _solution(
    instance: Graph, name: str, outcome: Outcome, seconds: float, monitor: Monitor
) -> Solution:
    status: Status = "feasible"
    if outcome.proven:
        status = "optimal"
    elif outcome.interrupted:
        status = "stopped" if monitor.stopped else "time_limit"
    solution = Solution(
        instance,
        name,
        outcome.nodes,
        outcome.edges,
        None if outcome.bound is None else float(outcome.bound),
        status,
        seconds,
        outcome.stats,
        outcome.trace,
    )
    # Under a budget, the optimum is not that of the objective, so the objective bounds nothing.
    is_tight = outcome.proven and not controls_of(solution).sets_size
    return replace(solution, bound=solution.objective) if is_tight else solution
