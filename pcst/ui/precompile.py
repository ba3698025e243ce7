"""Compile the solvers before anyone asks for them.

`gw` loads in this process, since the first picture needs it. The rest compile into the cache in a
process of low priority: here they would hold the GIL and Numba's one compiler lock for a minute.
`PCST_PRECOMPILE=0` turns that part off.
"""

import contextlib
import os
import subprocess
import sys
import threading
import time
from pathlib import Path

from pcst.solvers import running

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
    with start_compiler() as child:
        child.communicate()
    _compiling.clear()


def start_compiler() -> subprocess.Popen[bytes]:
    """If the app ends first, the child's next line meets a closed pipe, and that ends it too.

    It must not watch its standard input instead: on Windows, a thread that waits there can
    deadlock the loading of SciPy.
    """
    child = subprocess.Popen(
        [sys.executable, "-m", "pcst", "compile"],
        cwd=Path(__file__).resolve().parents[2],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,  # a solver that fails to compile says so when it is used
        creationflags=getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0),
    )
    if hasattr(os, "setpriority"):
        with contextlib.suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, child.pid, 15)
    return child
