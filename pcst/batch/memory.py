"""The most memory that a run takes, beyond what its process held before it."""

import ctypes
import os
import re
import sys
import time
from contextlib import suppress
from functools import cache

import psutil

_MEGABYTE = 2**20
_SECONDS_BETWEEN_TRIMS = 0.02  # trimming would cost a small run more than its solver does
_trim = getattr(ctypes.CDLL(None), "malloc_trim", None) if sys.platform == "linux" else None
_last_trim = 0.0


class PeakMemory:
    """Make one just before the run, and call `sample` now and then while it lasts.

    Linux keeps this process's peak for us. Elsewhere, and for the programs that a run starts, we
    see only the samples.
    """

    def __init__(self, with_children: bool) -> None:
        _return_free_memory()
        self._children_before = _children() if with_children else None
        self._kept_for_us = _reset_peak()
        self._before = self._peak = self._own()
        self.of_children: int | None = None

    def sample(self) -> None:
        self._peak = max(self._peak, self._own())
        if (before := self._children_before) is not None and (now := _children()):
            growth = sum(max(0, size - before.get(pid, 0)) for pid, size in now.items())
            self.of_children = max(self.of_children or 0, growth)

    def megabytes(self) -> float:
        own = max(self._peak, self._own()) - self._before
        return round((own + (self.of_children or 0)) / _MEGABYTE, 2)

    def _own(self) -> int:
        if not self._kept_for_us:
            return int(psutil.Process().memory_info().rss)
        found = re.search(rb"VmHWM:\s*(\d+)", os.pread(_opened("status", os.getpid()), 4096, 0))
        return 1024 * int(found[1]) if found else 0


def _children() -> dict[int, int]:
    """By process id: the bytes held."""
    sizes = {}
    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            sizes[child.pid] = child.memory_info().rss
    return sizes


@cache
def _opened(name: str, pid: int) -> int:
    """Opening the file each time would cost a small run a tenth of its time."""
    return os.open(f"/proc/self/{name}", os.O_RDONLY if name == "status" else os.O_WRONLY)


def _reset_peak() -> bool:
    try:
        return os.write(_opened("clear_refs", os.getpid()), b"5") == 1
    except OSError:
        return False


def _return_free_memory() -> None:
    """Otherwise a run that reuses what the last one freed would seem to need nothing."""
    global _last_trim
    if _trim and time.monotonic() > _last_trim + _SECONDS_BETWEEN_TRIMS:
        _trim(0)
        _last_trim = time.monotonic()
