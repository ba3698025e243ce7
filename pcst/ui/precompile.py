"""Compile the solvers before anyone asks for them.

`gw` loads in this process, since the first picture needs it. The rest compile into the cache in a
process of low priority: here they would hold the GIL and Numba's one compiler lock for a minute.
`PCST_PRECOMPILE=0` turns that part off.
"""

import os
import subprocess
import sys
import threading
import time
from pathlib import Path

from pcst.solvers import running
from pcst.solvers.registry import ALGORITHMS

_started = threading.Lock()
_gw_ready = threading.Event()
_compiling = threading.Event()
_HEAD_START = 4.0  # seconds in which the first page has the machine to itself


def start() -> None:
    """Begin, the first time that this is called."""
    if _started.acquire(blocking=False):
        threading.Thread(target=_load_gw, daemon=True).start()
        if os.environ.get("PCST_PRECOMPILE") != "0":
            threading.Thread(target=_compile_the_rest, daemon=True).start()


def wait_for_gw(seconds: float) -> None:
    _gw_ready.wait(seconds)


def is_running() -> bool:
    return _compiling.is_set()


def _load_gw() -> None:
    running.warm_up("gw")
    _gw_ready.set()


def _compile_the_rest() -> None:
    time.sleep(_HEAD_START)
    _compiling.set()
    home = Path(__file__).resolve().parents[2]
    quiet = subprocess.DEVNULL  # a solver that fails to compile says so when it is used
    command = [sys.executable, "-m", __name__]
    with subprocess.Popen(command, cwd=home, stdin=subprocess.PIPE, stderr=quiet) as child:
        child.wait()
    _compiling.clear()


def _leave_with_parent() -> None:
    os.read(0, 1)  # returns when the pipe closes
    os._exit(0)


if __name__ == "__main__":
    if hasattr(os, "nice"):
        os.nice(15)
    threading.Thread(target=_leave_with_parent, daemon=True).start()
    # The textbook variant goes first: its kernels are the last ones that `gw` will ask for.
    for name in ("gw-textbook", *ALGORITHMS):
        running.warm_up(name)
