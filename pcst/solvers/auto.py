"""`auto`: a good tree at once, then the exact search for as long as the time limit allows."""

from dataclasses import replace

from pcst.model.errors import InfeasibleError, InputError
from pcst.model.instance import Instance
from pcst.model.runs.monitor import Monitor
from pcst.model.solution import Graph, Outcome
from pcst.solvers import registry


def solve(instance: Graph, monitor: Monitor, *, trace: bool = False, threads: int = 1) -> Outcome:
    """The best tree and the best bound of the stages. `stats["ran"]` names those that ran."""
    if isinstance(instance, Instance) and instance.pairs:
        with monitor.paused():
            from pcst.solvers.portfolio import steiner_forest  # few runs need its kernel

            steiner_forest.warm_up()
        return steiner_forest.solve(instance, monitor, trace=trace, threads=threads)
    ran: list[str] = []
    best: Outcome | None = None
    for stage in registry.stages("auto", instance):
        settings = stage.settings({})
        if "threads" in settings:
            settings["threads"] = threads
        if stage.name == "branch-and-bound":
            settings["start"] = best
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
