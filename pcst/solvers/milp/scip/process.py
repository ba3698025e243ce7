"""Run SCIP in a process of its own, where it can neither hold the GIL nor crash the caller.

The process is a plain script on pipes. Unlike `multiprocessing`, that needs no `__main__` guard and
works from daemonic workers. One that finished its job waits a few seconds for the next.
"""

import atexit
import contextlib
import os
import pickle
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from scipy import sparse

from pcst.model.arrays import Floats
from pcst.model.errors import SolverError
from pcst.model.runs.monitor import Monitor
from pcst.solvers.milp.formulation import Constraints, IntegerProgram

_SCRIPT = Path(__file__).with_name("worker.py")
_IDLE_SECONDS = 10.0
SEEDS = "seeds"  # the name of the rows that SCIP may drop while they are slack


class CutRequest(NamedTuple):
    """A solution that SCIP wants cut off. For `separate` that is optional."""

    purpose: str  # separate, enforce or check
    values: Floats
    bound: float
    search_nodes: int


class ScipResult(NamedTuple):
    """`bound` is infinite if no solution is below the limit."""

    bound: float
    search_nodes: int


# Gives cuts of the form row · values ≥ 0, if any, and the objective value to beat.
CutCallback = Callable[[CutRequest], tuple[sparse.csr_array | None, float]]


class _Worker:
    def __init__(self) -> None:
        self.ready = False
        self.idle_timer: threading.Timer | None = None
        # The caller may have found its packages through a changed `sys.path`.
        path = os.pathsep.join(entry for entry in sys.path if entry)
        try:
            self._log = tempfile.TemporaryFile()  # noqa: SIM115
            self.process = subprocess.Popen(
                [sys.executable, "-P", str(_SCRIPT)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._log,
                env=os.environ | {"PYTHONPATH": path, "OPENBLAS_NUM_THREADS": "1"},
                # Ctrl-C is the caller's to handle. Windows ignores the session, POSIX the group.
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        except OSError as error:
            raise SolverError(f"SCIP could not be started: {error}") from None

    def send(self, message: Any) -> None:
        assert self.process.stdin
        pickle.dump(message, self.process.stdin)
        self.process.stdin.flush()

    def receive(self) -> Any:
        assert self.process.stdout
        return pickle.load(self.process.stdout)

    def wait_until_ready(self) -> None:
        if not self.ready:
            self.receive()
            self.ready = True

    def failure(self) -> SolverError:
        with contextlib.suppress(subprocess.TimeoutExpired):
            self.process.wait(1)
        self._log.seek(0)
        lines = self._log.read().decode(errors="replace").strip().splitlines()
        status = self.process.returncode or 0
        cause = f"it was ended by signal {-status}, perhaps for lack of memory"
        if status >= 0:
            cause = lines[-1] if lines else f"it left with status {status}"
        return SolverError(f"SCIP failed: {cause}")

    def close(self) -> None:
        self.process.kill()
        self.process.wait()
        for stream in (self.process.stdin, self.process.stdout, self._log):
            with contextlib.suppress(OSError):
                if stream:
                    stream.close()


_PIPE_ERRORS = (EOFError, OSError, pickle.UnpicklingError)
# At most one waiting worker, under the id of its parent, so that a forked child starts its own.
_idle: dict[int, _Worker] = {}


def _take() -> _Worker:
    worker = _idle.pop(os.getpid(), None)
    if worker is None:
        return _Worker()
    if worker.idle_timer:
        worker.idle_timer.cancel()
    if worker.process.poll() is None:
        return worker
    worker.close()
    return _Worker()


def _put_back(worker: _Worker) -> None:
    timer = worker.idle_timer = threading.Timer(_IDLE_SECONDS, retire)
    timer.daemon = True
    if _idle.setdefault(os.getpid(), worker) is worker:
        timer.start()
    else:
        worker.close()


@atexit.register
def retire() -> None:
    """End the waiting process, if there is one."""
    if worker := _idle.pop(os.getpid(), None):
        if worker.idle_timer:
            worker.idle_timer.cancel()
        worker.close()


def optimise(
    program: IntegerProgram, limit: float, separate: CutCallback, monitor: Monitor
) -> ScipResult | None:
    """Search for solutions below `limit`. None if the time limit or a stop came first."""
    if monitor.should_stop:
        return None
    worker, over, result = _take(), threading.Event(), None

    def kill_on_stop() -> None:
        while not over.wait(0.02):
            if monitor.should_stop:
                worker.process.kill()
                return

    watcher = threading.Thread(target=kill_on_stop, daemon=True)
    watcher.start()
    try:
        result = _run_job(worker, _job(program, limit), separate)
    except _PIPE_ERRORS:
        if not monitor.should_stop:
            raise worker.failure() from None
    finally:
        over.set()
        watcher.join()
        if result is None or monitor.should_stop:
            worker.close()
        else:
            _put_back(worker)
    return result


def _run_job(worker: _Worker, job: dict[str, Any], separate: CutCallback) -> ScipResult:
    worker.wait_until_ready()
    worker.send(job)
    while (message := worker.receive())[0] != "done":
        cuts, limit = separate(CutRequest(*message))
        worker.send((None if cuts is None else _arrays(cuts), limit))
    _, status, bound, search_nodes = message
    if status not in ("optimal", "infeasible"):
        raise SolverError(f"SCIP failed: it gave up with the status {status!r}")
    return ScipResult(bound if status == "optimal" else float("inf"), search_nodes)


def _job(program: IntegerProgram, limit: float) -> dict[str, Any]:
    def plain(name: str, rows: Constraints) -> tuple[Any, ...]:
        return _arrays(rows.matrix), rows.lower, rows.upper, name == SEEDS

    return {
        "objective": program.objective,
        "lower": program.lower,
        "integral": program.integral,
        "rows": [plain(name, rows) for name, rows in program.rows.items()],
        "preferred": program.node_count,  # the first columns, which are best to branch on
        "limit": limit,
    }


def _arrays(matrix: sparse.csr_array) -> tuple[Any, ...]:
    return matrix.indptr, matrix.indices, matrix.data


def warm_up() -> None:
    """Have a process waiting, so that the first solve's time does not include loading SCIP."""
    worker = _take()
    try:
        worker.wait_until_ready()
    except BaseException as error:
        failure = worker.failure() if isinstance(error, _PIPE_ERRORS) else error
        worker.close()
        raise failure from None
    _put_back(worker)
