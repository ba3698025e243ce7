"""Lets a long search step aside while the same process has something short to answer.

Priorities cannot do this: a search takes the GIL thousands of times a second whatever its own.
"""

import time

_REQUEST_SECONDS = 0.4
_PAUSE_SECONDS = 0.01
_busy_until = 0.0


def ask_for_room() -> None:
    """A short piece of work begins."""
    global _busy_until
    _busy_until = time.monotonic() + _REQUEST_SECONDS


def give_way() -> None:
    """Call between the steps of a long search."""
    if time.monotonic() < _busy_until:
        time.sleep(_PAUSE_SECONDS)
