"""`auto`: a good tree at once, then the exact search for as long as the time limit allows."""

import multiprocessing
from dataclasses import replace

from pcst.kernels.loading import KernelLoader
from pcst.model.errors import InfeasibleError, InputError
from pcst.model.instance import Instance
from pcst.model.runs.machine import core_count
from pcst.model.runs.monitor import Monitor
from pcst.model.solution import Graph, Outcome
from pcst.solvers import registry
from pcst.solvers.portfolio.solver import WARM_UPS_WITHOUT_START

_STAGES = ("gw-polish", "branch-and-bound", "improvapp", "group-exact")
# On so few edges the search has a good tree of its own within milliseconds. It then starts without
# `gw-polish`, whose kernels would double the wait of a first run.
_SMALL_GRAPH = 2000
_THREADS_WHEN_ALONE = 2  # more add little to a search of a few seconds
_solving: list[Monitor] = []  # one for each run in this process


def solve(instance: Graph, monitor: Monitor, *, trace: bool = False, threads: int = 0) -> Outcome:
    """The best tree and the best bound of the stages. `stats["ran"]` names those that ran."""
    KernelLoader(monitor, warm_ups(instance))()  # a transformation may have made the graph larger
    _solving.append(monitor)
    try:
        return _run_stages(instance, monitor, trace, threads or _free_cores())
    finally:
        _solving.remove(monitor)


def warm_ups(graph: Graph | None) -> list[str]:
    forests = ["pcst.solvers.portfolio.steiner_forest:warm_up"]
    if graph is not None and graph.problem == "steiner-forest":
        return registry.find("gw").warm_ups(graph) + WARM_UPS_WITHOUT_START + forests
    if _is_small(graph):
        return WARM_UPS_WITHOUT_START
    of_stages = [each for stage in _stages(graph) for each in stage.warm_ups(graph)]
    return of_stages + forests if graph is None else of_stages


def _is_small(graph: Graph | None) -> bool:
    return isinstance(graph, Instance) and graph.edge_count <= _SMALL_GRAPH


def _stages(graph: Graph | None) -> list[registry.Algorithm]:
    entries = map(registry.find, _STAGES[_is_small(graph) :])
    return [entry for entry in entries if graph is None or entry.serves(graph)]


def _free_cores() -> int:
    """Programs put this call into their pools of threads or processes, which fill the cores."""
    is_alone = len(_solving) == 1 and multiprocessing.parent_process() is None
    return min(core_count(), _THREADS_WHEN_ALONE) if is_alone else 1


def _run_stages(instance: Graph, monitor: Monitor, trace: bool, threads: int) -> Outcome:
    if isinstance(instance, Instance) and instance.pairs:
        from pcst.solvers.portfolio import steiner_forest  # few runs need its kernel

        return steiner_forest.solve(instance, monitor, trace=trace, threads=threads)
    ran: list[str] = []
    best: Outcome | None = None
    for stage in _stages(instance):
        settings = stage.settings({})
        if "threads" in settings:
            settings["threads"] = threads
        if stage.name == "branch-and-bound":
            settings |= {"start": best, "needs_start": False}
        try:
            found = stage.load().solve(instance, monitor, trace=trace, **settings)
        except InputError as error:
            if best is None or isinstance(error, InfeasibleError):
                raise
            best = replace(best, stats={**best.stats, "not_run": f"{stage.name}: {error}"})
            break
        ran.append(stage.name)
        best = found if best is None else _combined(instance, best, found)
        if best.proven:
            break
        monitor.report(stage.name, objective=_objective(instance, best), bound=best.bound)
        if monitor.should_stop:
            best = replace(best, interrupted=True)
            break
    assert best is not None
    return replace(best, stats={**best.stats, "ran": ran})


def _combined(instance: Graph, quick: Outcome, search: Outcome) -> Outcome:
    """A search that was cut short may be behind the quick answer in its tree or in its bound."""
    if search.proven:
        return search
    sign = -1 if instance.problem == "mwcs" else 1
    better = min(search, quick, key=lambda each: sign * _objective(instance, each))
    bounds = [each.bound for each in (quick, search) if each.bound is not None]
    bound = max(bounds, key=lambda each: sign * each, default=None)
    return replace(better, bound=bound, interrupted=search.interrupted)


def _objective(instance: Graph, outcome: Outcome) -> float:
    return sum(instance.objective_parts(outcome.nodes, outcome.edges).values())
