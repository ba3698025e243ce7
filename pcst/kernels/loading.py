"""Ready kernels before a solve needs them: from the cache, or by compiling them on all cores.

A *warm-up* is a function without arguments that calls some kernels on a tiny input. It goes by a
name of the form `module:function`. Numba compiles one kernel at a time in a process, so when the
cache lacks one, the warm-ups are shared out among child processes. Those only fill the cache. This
process then runs every warm-up itself, and so compiles whatever a child has failed to.
"""

import os
import subprocess
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import wait
from contextlib import suppress
from functools import partial
from pathlib import Path
from pkgutil import resolve_name

from pcst.model.runs.machine import core_count
from pcst.model.runs.monitor import Monitor, in_background

_MOST_CHILDREN = 8  # each takes some 300 MB, and more would mostly wait for each other
_PATIENCE_SECONDS = 0.05  # between looks at the stop flag
_CHILD = "import sys; sys.path.insert(0, sys.argv[1]); import pcst.kernels.loading as l; l.serve()"

_done: set[str] = set()
_running: dict[str, threading.Lock] = {}


def names_of(*warm_ups: Callable[[], None]) -> list[str]:
    return [f"{each.__module__}:{each.__name__}" for each in warm_ups]


def load(warm_ups: Iterable[str], tell: Callable[[str], None] | None = None) -> None:
    """Run those that this process has not run yet. List the slowest to compile first.

    Once there is something to compile, a line of progress for each goes to `tell`, or else to
    standard error.
    """
    pending = [name for name in dict.fromkeys(warm_ups) if name not in _done]
    if not pending:
        return
    from pcst.kernels import cache  # Numba would slow `import pcst`

    uncompiled: list[str] = []

    def report(name: str) -> None:
        if name in uncompiled:
            uncompiled.remove(name)
            (tell or cache.tell)(f"pcst: compiled {total - len(uncompiled)} of {total} parts")

    def compile_the_rest() -> None:
        uncompiled.extend(pending)
        _compile_in_children(pending, report)

    total = len(pending)
    with cache.before_compiling(compile_the_rest):
        while pending:
            with _running.setdefault(name := pending[0], threading.Lock()):
                if name not in _done:
                    resolve_name(name)()
                    _done.add(name)
            report(pending.pop(0))


class KernelLoader:
    """Loads kernels that few solves need, with a solve's clock stopped. Safe from any thread."""

    def __init__(self, monitor: Monitor, warm_ups: list[str]) -> None:
        self._monitor, self._warm_ups, self._lock = monitor, warm_ups, threading.Lock()

    def __call__(self) -> bool:
        """Says whether the solve goes on. A stop does not wait for the compiler."""
        monitor = self._monitor
        with self._lock:
            if not (_done.issuperset(self._warm_ups) or monitor.flag[0]):
                with monitor.paused():
                    future = in_background(partial(load, self._warm_ups))
                    while not (wait([future], _PATIENCE_SECONDS).done or monitor.flag[0]):
                        pass
                if future.done():
                    future.result()
        return not monitor.flag[0]


def _compile_in_children(warm_ups: list[str], report: Callable[[str], None]) -> None:
    """Of several processes that start together, as a batch's do, only one has children."""
    from filelock import FileLock

    from pcst.kernels import cache

    folder, children = cache.writable_folder(), min(core_count(), len(warm_ups), _MOST_CHILDREN)
    if folder is None or children < 2 or getattr(sys, "frozen", False) or not sys.executable:
        return
    waiting = iter(warm_ups)
    with suppress(OSError, NotImplementedError), FileLock(folder / "children.lock", 0):
        wait([in_background(partial(_feed_a_child, waiting, report)) for _ in range(children)])


def _feed_a_child(warm_ups: Iterator[str], report: Callable[[str], None]) -> None:
    with subprocess.Popen(
        [sys.executable, "-P", "-c", _CHILD, str(Path(__file__).parents[2])],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"PCST_COMPILE_NOTICE": "0"},
        bufsize=0,
    ) as child:
        assert child.stdin and child.stdout
        for name in warm_ups:
            child.stdin.write(f"{name}\n".encode())
            if not child.stdout.readline():
                return
            report(name)
        child.kill()  # its work is on disk, and Numba is slow to shut down


def serve() -> None:
    """The life of a child. It ends with its parent, whose end closes both pipes."""
    for line in sys.stdin:
        resolve_name(line.strip())()
        print(flush=True)
