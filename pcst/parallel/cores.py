"""Run tasks on this machine's cores.

Each core has a process with a pipe of its own. In the standard library's pools, one process that
crashes or runs out of memory takes all other tasks with it.
"""

import contextlib
import multiprocessing
import os
import shutil
import signal
import sys
import tempfile
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable
from dataclasses import dataclass
from itertools import islice
from multiprocessing.connection import wait
from typing import Any, Generic, TypeVar

_LOOK_SECONDS = 0.5  # between looks at whether the batch was stopped
# Tasks this quick are sent several at a time, or their process would mostly wait for the next.
_CHUNK_SECONDS, _MOST_IN_A_CHUNK = 0.1, 16

Task = TypeVar("Task")
Result = TypeVar("Result")


@dataclass(frozen=True)
class TaskRunner(Generic[Task, Result]):
    """What to do with each task of a batch, here or on a cluster."""

    perform: Callable[[Task], Result]  # at the top of a module, since it is sent to the workers
    lost: Callable[[Task, BaseException | str], Result]  # for a task without a result; may raise
    is_stopped: Callable[[], bool] = lambda: False  # asked now and then; it ends the batch
    # A task without what a process still has from the task before, which is the second argument.
    abridged: Callable[[Task, Task], Task] = lambda task, _: task


def on_cores(
    tasks: Iterable[Task], jobs: int, work: TaskRunner[Task, Result]
) -> Generator[Result, None, None]:
    """The results as they finish. Closing the generator ends the processes."""
    pending, waiting = iter(tasks), deque[Task]()
    workers: list[_Worker] = []
    results: list[Result] = []

    def prepare(count: int) -> bool:
        waiting.extend(islice(pending, max(0, count - len(waiting))))
        return bool(waiting)

    try:
        while not work.is_stopped():
            while sum(bool(each.tasks) for each in workers) < jobs and prepare(1):
                if all(each.tasks for each in workers):
                    workers.append(_Worker())
                worker = next(each for each in workers if not each.tasks)
                prepare(worker.chunk)
                worker.send(
                    [waiting.popleft() for _ in range(min(worker.chunk, len(waiting)))], work
                )
            # Results are handed over, and the next tasks are made, while the processes are at work.
            yield from results
            results = []
            busy: dict[Any, _Worker] = {each.pipe: each for each in workers if each.tasks}
            if not busy:
                return
            prepare(max(each.chunk for each in workers))
            for pipe in wait(list(busy), _LOOK_SECONDS):
                worker = busy[pipe]
                results.append(worker.result(work))
                if worker.pipe.closed:
                    waiting.extendleft(reversed(worker.tasks))  # it did not get to these
                    workers.remove(worker)
        yield from results
    finally:
        for worker in workers:
            worker.end()


class _Worker:
    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")  # forking a process with threads may hang
        self.pipe, theirs = context.Pipe()
        # A process that is killed cannot remove its temporary files, so we do.
        self._folder = tempfile.TemporaryDirectory(prefix="pcst-", ignore_cleanup_errors=True)
        self.process = context.Process(target=_serve, args=(theirs, self._folder.name), daemon=True)
        # Ctrl-C is for the parent alone, and a child inherits that it is ignored.
        main = threading.current_thread() is threading.main_thread()
        handler = signal.signal(signal.SIGINT, signal.SIG_IGN) if main else None
        try:
            self.process.start()
        finally:
            if handler is not None:
                signal.signal(signal.SIGINT, handler)
        theirs.close()
        self.tasks: deque[Any] = deque()  # that it has been sent, and has not answered
        self.chunk = 1  # how many it should be sent next
        self._last: Any = None
        self._sent = (0.0, 0)  # when, and how many

    def send(self, tasks: list[Task], work: TaskRunner[Task, Result]) -> None:
        pairs = zip(tasks, [self._last, *tasks], strict=False)
        abridged = [task if last is None else work.abridged(task, last) for task, last in pairs]
        self.tasks, self._last, self._sent = deque(tasks), tasks[-1], (time.monotonic(), len(tasks))
        with contextlib.suppress(OSError):  # a dead worker shows when it is asked
            self.pipe.send((work.perform, abridged))

    def result(self, work: TaskRunner[Task, Result]) -> Result:
        task, (since, count) = self.tasks.popleft(), self._sent
        if not self.tasks:
            is_quick = time.monotonic() - since < _CHUNK_SECONDS
            self.chunk = min(_MOST_IN_A_CHUNK, 2 * count) if is_quick else max(1, count // 2)
        try:
            result: Result = self.pipe.recv()
        except (EOFError, OSError):
            self.end()
            code = self.process.exitcode
            return work.lost(task, f"its process died (status {code}); was it out of memory?")
        if getattr(result, "still_running", False):
            self.end()
        return result

    def end(self) -> None:
        if self.process.pid and self.process.is_alive():
            end_descendants(self.process.pid)
        self.process.kill()
        self.process.join()
        self.pipe.close()
        self._folder.cleanup()


def end_descendants(pid: int, seconds: float = 0.0, itself: bool = False) -> None:
    """End what a process has started: by request, and after these seconds by force."""
    import psutil

    processes = []
    with contextlib.suppress(psutil.Error):
        top = psutil.Process(pid)
        processes = [top] * itself + top.children(recursive=True)
    for process in processes:
        with contextlib.suppress(psutil.Error):
            process.terminate()
    for process in psutil.wait_procs(processes, seconds)[1]:
        with contextlib.suppress(psutil.Error):
            process.kill()


def _serve(pipe: Any, folder: str) -> None:
    tempfile.tempdir = folder
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.stdout = sys.stderr  # what a user's algorithm prints must not spoil the command's output
    threading.Thread(target=_leave_with_parent, args=(folder,), daemon=True).start()
    with contextlib.suppress(EOFError, OSError):
        while True:
            perform, tasks = pipe.recv()
            for task in tasks:
                pipe.send(perform(task))


def _leave_with_parent(folder: str) -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        end_descendants(os.getpid())
        shutil.rmtree(folder, ignore_errors=True)
        os._exit(0)
