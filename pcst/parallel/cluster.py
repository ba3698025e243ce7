"""Run tasks on a Dask cluster. Its scheduler and workers need pcst, but no file of the user."""

import itertools
import logging
import warnings
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import CancelledError
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any

from pcst.model.errors import InputError, SolverError
from pcst.parallel.cores import Result, Task, TaskRunner

_CONNECT_SECONDS = 10
_LOOK_SECONDS = 1.0  # between looks at the workers, while no run finishes
_TASKS_A_THREAD = 2  # in flight; each carries its files, so the rest wait here


def on_cluster(
    tasks: Iterable[Task],
    address: str,
    tell: Callable[[str], None],
    work: TaskRunner[Task, Result],
) -> Generator[Result, None, None]:
    """The results as they finish. Dask hands the tasks of a lost worker to the others."""
    client = _connect(address)
    from distributed import KilledWorker

    pending = iter(tasks)
    finished: SimpleQueue[Any] = SimpleQueue()
    running: dict[Any, Task] = {}

    def top_up() -> None:
        room = _TASKS_A_THREAD * max(1, sum(client.nthreads().values())) - len(running)
        for task in itertools.islice(pending, max(0, room)):
            # With `scatter`, a task's files would be lost with the worker that holds them.
            with warnings.catch_warnings(action="ignore", category=UserWarning):
                future = client.submit(work.perform, task, pure=False)
            running[future] = task
            future.add_done_callback(finished.put)

    def next_finished() -> Any:
        had_workers = True
        while not work.is_stopped():
            with suppress(Empty):
                return finished.get(timeout=_LOOK_SECONDS)
            has_workers = bool(client.nthreads())
            if had_workers and not has_workers:
                tell(f"{address} has no workers; waiting for some (Ctrl-C keeps the finished runs)")
            had_workers = has_workers
            top_up()
        return None

    try:
        top_up()
        while running and (future := next_finished()):
            task = running.pop(future)
            try:
                result = future.result()
            except KilledWorker:
                result = work.lost(task, "each worker that tried it died; was it out of memory?")
            except (CancelledError, OSError):
                raise
            except Exception as error:  # such as a worker without pcst
                result = work.lost(task, error)
            yield result
            top_up()
    except (CancelledError, OSError):
        raise SolverError(f"lost the Dask scheduler at {address}") from None
    finally:
        client.close()


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask: pip install 'pcst[dask]'") from None
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)  # we say it in one line
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"no Dask scheduler answers at {address} ({error})") from None
