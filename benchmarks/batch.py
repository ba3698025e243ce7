"""What a batch adds to the time that its solvers and readers take.

Target: under a fifth of the time.
"""

import functools
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import pcst
from benchmarks.timing import print_table
from pcst.batch import attempts, tables
from pcst.batch.cases import ReadingOptions, find_cases
from pcst.batch.instances import Loaded
from pcst.batch.journal import Journal
from pcst.batch.rows import summarise
from pcst.batch.settings import Setting
from pcst.model.generators import generate
from pcst.parallel.cores import on_cores
from pcst.solvers import running

_RUNS = 1_000
_BATCHES = (
    (100, ("gw", "gw-polish")),
    (100, ("gw", "branch-and-bound")),
    (1_000, ("gw", "shortest-path")),
    (30, ("gw",)),
)
_inside = [0.0, 0.0]  # in a worker: seconds on the clock, and of the processor


def _clocked(function: Callable[..., Any]) -> Callable[..., Any]:
    def clocked(*arguments: Any, **keywords: Any) -> Any:
        wall, processor = time.perf_counter(), time.process_time()
        try:
            return function(*arguments, **keywords)
        finally:
            _inside[0] += time.perf_counter() - wall
            _inside[1] += time.process_time() - processor

    return clocked


@functools.cache
def _clock_solvers_and_readers() -> None:
    running.run = _clocked(running.run)
    Loaded.subject = _clocked(Loaded.subject)  # type: ignore[method-assign]


def _perform(task: attempts.Task) -> tuple[attempts.Result, float, float, float]:
    _clock_solvers_and_readers()
    return attempts.perform(task), _inside[0], _inside[1], time.process_time()


def _row(nodes: int, names: tuple[str, ...]) -> list[str]:
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(_RUNS // len(names) + 1):
            pcst.write(generate("grid", nodes, seed), Path(folder, f"{seed}.stp"))
        journal, order, figures = Journal(str(Path(folder, "runs.csv"))), [], []
        tasks = attempts.tasks_for(
            find_cases([folder]), map(Setting, names), [ReadingOptions()], 60
        )
        runner: Any = replace(attempts.COMPARING, perform=_perform)  # type: ignore[arg-type]
        results: Any = on_cores(tasks, 1, runner)
        for result, *clocks in results:
            journal.add(result.row)
            order.append(result.row)
            figures.append([*clocks, time.perf_counter(), time.process_time()])
        tables.shown_summaries(summarise(journal.settle(order)))
        last = [*figures[-1][:3], time.perf_counter(), time.process_time()]
    first = figures[len(names) - 1]  # by then the code is loaded
    inside, inside_cpu, worker_cpu, wall, own_cpu = (
        b - a for a, b in zip(first, last, strict=True)
    )
    shares = (
        1 - inside / wall,
        1 - inside_cpu / worker_cpu,
        1 - inside_cpu / (worker_cpu + own_cpu),
    )
    return [", ".join(names), f"{nodes:,}", f"{wall:.1f}", *(f"{share:.0%}" for share in shares)]


def main() -> None:
    print("## Batches\n")
    print(
        f"{_RUNS:,} runs on generated STP files, as `pcst compare --jobs 1 --csv` makes them, from "
        "when the code is loaded to the final table. The last three columns give the share that is "
        "spent outside the readers and the solvers. A solver's time includes the check of its "
        "answer, and the two repeats of a run under 10 ms.\n"
    )
    header = [
        "Algorithms",
        "Nodes",
        "Seconds",
        "Outside, of the time",
        "Of the worker's CPU",
        "Of all CPU",
    ]
    print_table(header, (_row(*batch) for batch in _BATCHES))


if __name__ == "__main__":
    main()
