"""How often each node and edge is chosen when the costs are noisy, and when prizes are shuffled.

Each run has a generator of its own, so the shares depend on the seed and not on where runs went.
"""

import math
import time
from collections.abc import Generator, Iterable, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import closing
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pcst.model.arrays import Floats, Indices
from pcst.model.controls import Stability
from pcst.model.errors import InputError, PcstError, SolverError, WarningNote
from pcst.model.instance import LARGEST_NUMBER, Instance
from pcst.model.runs.machine import core_count
from pcst.model.runs.monitor import Monitor
from pcst.model.solution import Solution
from pcst.parallel.cluster import on_cluster
from pcst.parallel.cores import TaskRunner, on_cores
from pcst.solvers import registry, running

_MOST_RUNS_A_TASK = 5  # a task that leaves the process carries the graph with it
_LOOK_SECONDS = 0.1

# The nodes and edges with noise, then those with shuffled prizes.
Picks = tuple[Indices, Indices, Indices, Indices]


@dataclass(frozen=True, eq=False)
class Runs:
    instance: Instance
    to_shuffle: Instance
    algorithm: str
    options: Mapping[str, Any]
    time_limit: float | None  # of each solve
    numbers: range
    origin: registry.Origin | None  # of a user's algorithm


def with_stability(
    solution: Solution,
    options: Mapping[str, object],
    time_limit: float | None,
    monitor: Monitor,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Solution:
    """The solution with the shares of the runs that its instance's controls ask for.

    They run on a thread for each core, in `jobs` processes, or on the Dask cluster at `scheduler`.
    """
    instance, started = solution.instance, time.perf_counter()
    assert isinstance(instance, Instance)
    wanted = instance.controls.stability
    bare = replace(instance, labels=(), positions=None, geography=None, origin=None, notes=())
    name = solution.algorithm
    every = Runs(bare, bare, name, options, time_limit, range(0), registry.origin_of(name))
    if instance.controls.nodes is not None:
        # Scattered prizes need a multiplier of their own to give an answer of the same size.
        sample = _shuffled(bare, np.random.default_rng(instance.controls.seed))
        sized = _solved(every, sample, monitor)
        every = replace(every, instance=_scaled(bare, solution), to_shuffle=_scaled(bare, sized))
    counts = [np.zeros(size) for size in (instance.node_count, instance.edge_count) * 2]
    done = 0
    with closing(_results(every, wanted, monitor, jobs, scheduler)) as results:
        for result in results:
            if isinstance(result, PcstError):
                raise result
            for picks in result:
                for count, picked in zip(counts, picks, strict=True):
                    count[picked] += 1
            done += len(result)
            monitor.report(f"Stability: {done:,} of {wanted:,} runs", share=done / wanted)
    if done < wanted:
        note = WarningNote(f"stopped after {done:,} of {wanted:,} stability runs")
        solution = replace(solution, instance=replace(instance, notes=(*instance.notes, note)))
    stats = {**solution.stats, "stability_seconds": time.perf_counter() - started}
    stability = Stability(done, *(count / done for count in counts)) if done else None
    return replace(solution, stats=stats, stability=stability)


def _scaled(instance: Instance, sized: Solution) -> Instance:
    """Where a multiplier gave the size, the runs keep it and need no search."""
    if sized.stats["fitted"]:
        return instance
    scaled = instance.with_scaled_prizes(sized.stats["prize_multiplier"])
    return replace(scaled, controls=replace(instance.controls, nodes=None))


def _results(
    every: Runs, count: int, monitor: Monitor, jobs: int | None, scheduler: str | None
) -> Generator[list[Picks] | PcstError, None, None]:
    def tasks(size: int) -> list[Runs]:
        numbers = range(count)
        return [replace(every, numbers=numbers[first : first + size]) for first in numbers[::size]]

    work = TaskRunner(_perform, _lost, lambda: monitor.stopped)
    if scheduler is not None:
        return on_cluster(tasks(_MOST_RUNS_A_TASK), scheduler, monitor.report, work)
    if jobs is not None and jobs > 1:
        return on_cores(tasks(min(_MOST_RUNS_A_TASK, math.ceil(count / jobs))), jobs, work)
    return _on_threads(tasks(1), jobs or core_count(), monitor)


def _on_threads(
    tasks: Iterable[Runs], threads: int, monitor: Monitor
) -> Generator[list[Picks] | PcstError, None, None]:
    """The compiled solvers release the GIL. Unlike processes, threads start at once, and need no
    guard in the caller's script."""
    pending = iter(tasks)
    busy: dict[Future[list[Picks] | PcstError], Monitor] = {}
    with ThreadPoolExecutor(threads) as pool:
        try:
            while not monitor.stopped:
                while len(busy) < 2 * threads and (task := next(pending, None)):
                    own = Monitor()
                    busy[pool.submit(_perform, task, own)] = own
                if not busy:
                    return
                for future in wait(busy, _LOOK_SECONDS, FIRST_COMPLETED).done:
                    del busy[future]
                    yield future.result()
        finally:
            for own in busy.values():
                own.stop()


def _perform(task: Runs, monitor: Monitor | None = None) -> list[Picks] | PcstError:
    instance, picks = task.instance, []
    try:
        if task.origin:
            task.origin.load()
        for number in task.numbers:
            random = np.random.default_rng([instance.controls.seed, number])
            noisy = _picked(task, _noisy(instance, random), monitor)
            picks.append((*noisy, *_picked(task, _shuffled(task.to_shuffle, random), monitor)))
    except PcstError as error:
        return error
    return picks


def _lost(_: Runs, why: BaseException | str) -> PcstError:
    return SolverError(f"a stability run failed: {why}")


def _solved(task: Runs, instance: Instance, monitor: Monitor | None) -> Solution:
    return running.run(
        instance, task.algorithm, time_limit=task.time_limit, monitor=monitor, **task.options
    )


def _picked(task: Runs, instance: Instance, monitor: Monitor | None) -> tuple[Indices, Indices]:
    try:
        found = _solved(task, instance, monitor)
    except InputError:
        if instance.controls.budget is None:
            raise
        return np.empty(0, np.int32), np.empty(0, np.int32)  # noise put the terminals out of reach
    return found.node_indices, found.edge_indices


def _noisy(instance: Instance, random: np.random.Generator) -> Instance:
    """Each cost is multiplied by a log-normal factor. A negative score is a cost too."""

    def shaken(costs: Floats) -> Floats:
        factors = np.exp(instance.controls.noise * random.standard_normal(len(costs), np.float32))
        return np.minimum(costs * factors, LARGEST_NUMBER)

    prizes, node_costs = instance.prizes, instance.node_costs
    return replace(
        instance,
        costs=shaken(instance.costs),
        prizes=np.where(prizes < 0, -shaken(-prizes), prizes) if instance.maximise else prizes,
        node_costs=None if node_costs is None else shaken(node_costs),
    )


def _shuffled(instance: Instance, random: np.random.Generator) -> Instance:
    """Prizes go to random nodes, and those of edges to random edges. Terminals stay."""
    edge_prizes = instance.edge_prizes
    return replace(
        instance,
        prizes=random.permutation(instance.prizes),
        edge_prizes=None if edge_prizes is None else random.permutation(edge_prizes),
    )
