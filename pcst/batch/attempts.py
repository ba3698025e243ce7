"""One run, wherever it takes place. Whatever goes wrong, the result is a row."""

import logging
import math
import threading
from collections.abc import Iterable, Iterator
from concurrent.futures import wait
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

from pcst.batch.cases import Case, ReadingOptions
from pcst.batch.rows import FAILED, Row
from pcst.batch.settings import Setting
from pcst.formats.reading import read_sources
from pcst.formats.text.sources import open_sources
from pcst.model.errors import InputError, PcstError
from pcst.model.instance import Instance
from pcst.model.runs.monitor import Monitor
from pcst.model.solution import Graph, Solution
from pcst.parallel.cores import TaskRunner
from pcst.solvers import running
from pcst.solvers.transformations.forcing import Restriction

if TYPE_CHECKING:
    from pcst.images.support import Support  # slow to import

_Read = tuple[Graph, "Support | None"]
_GRACE_SECONDS = 10.0  # a solver that overruns by this, and by its limit again, is given up
_BRIEF_SECONDS = 0.01  # a run this short is mostly cold caches, so it is timed again
_last_read = threading.local()


@dataclass(frozen=True)
class Task:
    case: Case
    reading: ReadingOptions
    setting: Setting
    blank: Row  # the row with the names alone
    wants_mask: bool = False


@dataclass(frozen=True)
class Result:
    row: Row
    solution: Solution | None = None
    mask: bytes | None = None  # a PNG file
    still_running: bool = False  # the solver would not stop, so its process should be replaced


def tasks_for(
    cases: Iterable[Case],
    settings: Iterable[Setting],
    reading: ReadingOptions,
    time_limit: float | None,
    masks: bool = False,
) -> Iterator[Task]:
    """Each setting on each case. A case's files are read only when its turn comes."""
    settings = list(settings)
    for case in cases:
        try:
            loaded = case.loaded()
        except InputError:
            loaded = case  # the run fails in the same way, and gets its row
        digests = {trees: loaded.digest(reading, trees) for trees in {s.trees for s in settings}}
        for setting in settings:
            blank = Row(
                set=case.set,
                instance=case.name,
                algorithm=setting.label,
                time_limit=time_limit,
                question=digests[setting.trees],
            )
            yield Task(loaded, reading, setting, blank, masks)


def failure(blank: Row, error: BaseException | str) -> Result:
    if isinstance(error, MemoryError):
        error = "it ran out of memory"
    elif not isinstance(error, PcstError | str):
        logging.getLogger("pcst").debug("A run failed", exc_info=error)
        error = f"it failed with {error!r}"
    return Result(replace(blank, status=FAILED, message=" ".join(str(error).split())))


def perform(task: Task, monitor: Monitor | None = None) -> Result:
    """Read the task's instance and solve it. The result is small enough to send."""
    try:
        graph, support = _instance_of(task)
        result = attempt(Restriction(graph), task.setting, task.blank, monitor)
        row, mask = result.row, None
        if support is not None and result.solution is not None:
            from pcst.api.support_files import mask_png

            found = replace(support, solution=result.solution)
            notes = "; ".join(support.notes)
            row = replace(row, pixels=found.pixels, pixel_edge_cost=found.edge_cost, message=notes)
            mask = mask_png(found) if task.wants_mask else None
        return replace(result, row=row, solution=None, mask=mask)
    except Exception as error:
        return failure(task.blank, error)


def attempt(
    question: Restriction,
    setting: Setting,
    blank: Row,
    monitor: Monitor | None = None,
    trace: bool = False,
) -> Result:
    """Solve within the row's time limit, or until `monitor` is stopped."""
    graph = question.restricted
    blank = replace(
        blank,
        problem=graph.problem,
        graph_nodes=graph.node_count,
        graph_edges=len(graph.edges),
        message="; ".join(graph.notes),
    )

    def solve(own: Monitor) -> Solution:
        keywords: dict[str, Any] = dict(setting.options, time_limit=blank.time_limit, trace=trace)
        solver = partial(running.run, algorithm=setting.algorithm, monitor=own, **keywords)
        runs = [question.solve(solver)]
        if runs[0].seconds < _BRIEF_SECONDS and runs[0].status in ("optimal", "feasible"):
            runs += [question.solve(solver) for _ in "12"]
        return min((run for run in runs if run.status == runs[0].status), key=lambda r: r.seconds)

    try:
        running.warm_up(running.choose(graph, setting.algorithm).name, graph)
        own = Monitor()
        future = own.start(solve)
        limit = math.inf if blank.time_limit is None else 2 * blank.time_limit + _GRACE_SECONDS
        while not wait([future], 0.05).done:
            if monitor is not None and monitor.stopped and not own.stopped:
                own.stop()
                limit = min(limit, own.elapsed + _GRACE_SECONDS)
            if own.elapsed > limit:
                status = "stopped" if own.stopped else "time_limit"
                own.stop()
                row = replace(blank, status=status, message="it did not stop in time to answer")
                return Result(row, still_running=True)
        solution = future.result()
    except Exception as error:
        return failure(blank, error)
    guarantee = (
        setting.guarantee if solution.status in ("optimal", "feasible") else "none if cut short"
    )
    return Result(replace(blank, guarantee=guarantee).with_solution(solution), solution)


def _instance_of(task: Task) -> _Read:
    """The instance, and for an image its support. The next task is most likely on the same."""
    if getattr(_last_read, "question", None) != task.blank.question:
        _last_read.question = _last_read.instance = None
        _last_read.instance = _read(task.case, task.reading, task.setting.trees)
        _last_read.question = task.blank.question
    instance: _Read = _last_read.instance
    return instance


def _read(case: Case, reading: ReadingOptions, trees: int) -> _Read:
    # Each kind of case imports only its own share of SciPy, Pillow and Arrow.
    instance: Instance
    if case.is_image:
        from pcst.api.images import find_support
        from pcst.formats.images.reading import read_picture

        support = find_support(read_picture(case.files[0]), trees=trees, **dict(reading.image))
        return support.solution.instance, support
    if reading.groups:
        from pcst.formats.groups.reading import read_group_sources

        graph = read_group_sources(open_sources(*case.files), reading.hints)
        return graph.query(reading.groups, reading.lambda_), None
    if case.generated:
        from pcst.model.generators import generate

        instance = generate(*case.generated)
    else:
        instance = read_sources(open_sources(*case.files), reading.hints)
    if reading.root is not None:
        instance = replace(instance, root=instance.index_of(reading.root, "root"))
    return instance, None


COMPARING = TaskRunner[Task, Result](perform, lambda task, why: failure(task.blank, why))
