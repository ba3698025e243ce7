"""One run, wherever it takes place. Whatever goes wrong, the result is a row."""

import logging
import math
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import wait
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from pcst.batch.cases import Case, ReadingOptions
from pcst.batch.instances import Loaded, Subject
from pcst.batch.memory import PeakMemory
from pcst.batch.rows import FAILED, Row
from pcst.batch.settings import Setting
from pcst.model.claims import what_is_proven
from pcst.model.errors import InputError, PcstError
from pcst.model.groups import GroupQuery
from pcst.model.instance import Instance
from pcst.model.questions import in_flags
from pcst.model.runs.monitor import Monitor, in_background
from pcst.model.solution import Graph, Solution
from pcst.parallel.cores import TaskRunner
from pcst.solvers import registry, running
from pcst.solvers.plugins import NoAnswerInTime
from pcst.solvers.transformations.forcing import Restriction

_Answer = tuple[Solution, float]  # with the peak of memory
_GRACE_SECONDS = 10.0  # a solver that overruns by this, and by its limit again, is given up
_BRIEF_SECONDS = 0.01  # a run this short is mostly cold caches, so it is timed again
_POLL_SECONDS = 0.05
_QUICK = ("gw", "gw-polish", "shortest-path", "distance-network")  # in nearly linear time
_MOST_QUICK_EDGES = 5_000
_FINISHED = ("optimal", "feasible")
_last = threading.local()  # the next task is most likely on the same case


@dataclass(frozen=True)
class Task:
    case: Case | None  # None where the process has it from the task before
    content: str  # a digest of the case
    reading: ReadingOptions
    setting: Setting
    blank: Row  # the row with the names alone
    wants_mask: bool = False
    origin: registry.Origin | None = None  # of a user's algorithm


@dataclass(frozen=True)
class Result:
    row: Row
    solution: Solution | None = None
    mask: bytes | None = None  # a PNG file
    still_running: bool = False  # the solver would not stop, so its process should be replaced


def tasks_for(
    cases: Iterable[Case],
    settings: Iterable[Setting],
    readings: Sequence[ReadingOptions],
    time_limit: float | None,
    masks: bool = False,
) -> Iterator[Task]:
    """Each setting on each reading of each case. A case's files are read when its turn comes."""
    owns = {setting: registry.find(setting.algorithm).own for setting in settings}
    for case in cases:
        try:
            loaded = case.loaded()
        except InputError:
            loaded = case  # the run fails in the same way, and gets its row
        content, wants_mask = loaded.digest(loaded.truth_digest), masks and case.is_image
        for reading in readings:
            names, asked = _names(case, reading), {setting.question for setting in owns}
            digests = {each: _digest(loaded, content, reading, each) for each in asked}
            for setting, own in owns.items():
                blank = Row(
                    **names,
                    algorithm=setting.label,
                    time_limit=time_limit,
                    question=digests[setting.question],
                    code=own.digest if own else "",
                )
                origin = own.origin if own else None
                yield Task(loaded, content, reading, setting, blank, wants_mask, origin)


def _names(case: Case, reading: ReadingOptions) -> dict[str, Any]:
    names: dict[str, Any] = {"set": case.set, "instance": case.name}
    if reading.is_for_groups:
        names |= {"groups": len(reading.groups), "lambda_": reading.lambda_}
    if draw := reading.draw:
        names |= {"instance": f"{case.name}, query {draw.number}", "subgraph": draw.subgraph}
        names["groups"] = draw.groups or names["groups"]
    return names


def _digest(case: Case, content: str, reading: ReadingOptions, question: tuple[object, ...]) -> str:
    """Stored comparisons resume by it, so it stays the same for as long as the instance does."""
    if reading.draw or (case.is_image and reading.image_method == "lines"):
        return replace(case, files=()).digest(content, reading, *question)
    return case.digest(reading, *question)


def failure(blank: Row, error: BaseException | str) -> Result:
    if isinstance(error, MemoryError):
        error = "it ran out of memory"
    elif not isinstance(error, PcstError | str):
        logging.getLogger("pcst").debug("A run failed", exc_info=error)
        error = f"it failed with {error!r}"
    return Result(replace(blank, status=FAILED, message=" ".join(in_flags(error).split())))


def perform(task: Task, monitor: Monitor | None = None) -> Result:
    """Read the task's instance and solve it. The result is small enough to send."""
    try:
        if task.case is not None and getattr(_last, "content", None) != task.content:
            _last.content, _last.loaded = task.content, Loaded(task.case)
        if task.origin:
            task.origin.load()
        subject: Subject = _last.loaded.subject(task.reading, task.setting.trees)
        result = attempt(subject.restriction, task.setting, task.blank, monitor, run=subject.run)
        row, mask = result.row, None
        if subject.support is not None and result.solution is not None:
            from pcst.api.support_files import mask_png

            row = subject.scored(row, result.solution)
            mask = mask_png(subject.support_of(result.solution)) if task.wants_mask else None
        return Result(row, None, mask, result.still_running)
    except Exception as error:
        return failure(task.blank, error)


def attempt(
    restriction: Restriction,
    setting: Setting,
    blank: Row,
    monitor: Monitor | None = None,
    trace: bool = False,
    run: Callable[..., Solution] | None = None,
) -> Result:
    """Solve within the row's time limit, or until `monitor` is stopped."""
    graph, own = restriction.restricted, Monitor()
    blank = described(blank, graph)
    keywords: dict[str, Any] = dict(setting.options, time_limit=blank.time_limit, trace=trace)
    solver = partial(run or running.run, algorithm=setting.algorithm, monitor=own, **keywords)

    def solve() -> _Answer:
        first = restriction.solve(solver)
        peak_mb = memory.megabytes()
        # A user's code may be random or have side effects, so it runs once.
        if first.seconds < _BRIEF_SECONDS and first.status in _FINISHED and not entry.own:
            runs = [first, restriction.solve(solver), restriction.solve(solver)]
            first = min((x for x in runs if x.status == first.status), key=lambda x: x.seconds)
        return first, peak_mb

    def watched() -> _Answer:
        future = in_background(solve)
        limit = math.inf if blank.time_limit is None else 2 * blank.time_limit + _GRACE_SECONDS
        while not wait([future], _POLL_SECONDS).done:
            memory.sample()
            if monitor is not None and monitor.stopped and not own.stopped:
                own.stop()
                limit = min(limit, own.elapsed + _GRACE_SECONDS)
            if own.elapsed > limit:
                own.flag.fill(1)
                raise NoAnswerInTime("it did not stop in time to answer")
        return future.result()

    try:
        entry = running.choose(graph, setting.algorithm)
        running.warm_up(entry.name, graph)
        memory = PeakMemory(with_children=entry.starts_programs)
        solution, peak_mb = solve() if _is_quick(entry, graph) else watched()
    except NoAnswerInTime as error:
        status = "stopped" if own.stopped else "time_limit"
        return Result(replace(blank, status=status, message=str(error)), still_running=True)
    except Exception as error:
        return failure(blank, error)
    guarantee = setting.guarantee if solution.status in _FINISHED else "none if cut short"
    if isinstance(graph, Instance) and graph.controls.sets_size:
        # The registry's guarantee is about the plain objective.
        guarantee = what_is_proven(solution) if solution.status == "optimal" else ""
        guarantee = guarantee or "none; pcst fitted it to the goal" * solution.stats["fitted"]
    unseen = entry.own and entry.starts_programs and memory.of_children is None
    measured = {"guarantee": guarantee, "peak_mb": None if unseen else peak_mb}
    return Result(blank.with_solution(solution, **measured), solution)


def _is_quick(entry: registry.Algorithm, graph: Graph) -> bool:
    """Such a run needs no watching, and a thread for it would cost as much as the run."""
    is_sized = isinstance(graph, Instance) and graph.controls.sets_size
    return entry.name in _QUICK and len(graph.edges) <= _MOST_QUICK_EDGES and not is_sized


def described(blank: Row, graph: Graph) -> Row:
    """With what there is to say about the graph."""
    more: dict[str, Any] = {}
    if isinstance(graph, GroupQuery):
        more = {"smallest_group": min(map(len, graph.members))}
    elif isinstance(graph, Instance):
        more = {"budget": graph.controls.budget, "wanted_nodes": graph.controls.nodes}
    return blank.changed(
        problem=graph.problem,
        graph_nodes=graph.node_count,
        graph_edges=len(graph.edges),
        message="; ".join(map(in_flags, graph.notes)),
        **more,
    )


def _abridged(task: Task, last: Task) -> Task:
    return replace(task, case=None) if task.content == last.content else task


COMPARING = TaskRunner[Task, Result](
    perform, lambda task, why: failure(task.blank, why), abridged=_abridged
)
