"""Uploads that outlast their session, so that a reload finds them by a key in the address.

They stay in the server's memory and never reach its disk, so a key is only ever looked up.
"""

import secrets
import threading
import time
from collections import OrderedDict
from collections.abc import Callable

from pcst.formats.limits import MEGABYTE
from pcst.formats.text.sources import Source

Files = tuple[Source, ...]
MOST_BYTES = 500 * MEGABYTE
MOST_HOURS = 12  # since the last use
_LEAST_BYTES = 50_000  # that an upload counts as, which bounds their number too


def new_key() -> str:
    return secrets.token_urlsafe(16)


class Store:
    """When it is full, the uploads that were used longest ago go first."""

    def __init__(
        self, most_bytes: int = MOST_BYTES, clock: Callable[[], float] = time.time
    ) -> None:
        self._most_bytes, self._clock = most_bytes, clock
        self._entries: OrderedDict[str, tuple[float, int, Files]] = OrderedDict()
        self._lock = threading.Lock()

    def keep(self, key: str, files: Files) -> bool:
        """Hold the files, or renew them. False if they alone are more than the store takes."""
        size = max(_LEAST_BYTES, sum(len(file.data) for file in files))
        if size > self._most_bytes:
            return False
        with self._lock:
            self._entries[key] = self._clock(), size, files
            self._entries.move_to_end(key)
        self.sweep()
        return True

    def find(self, key: str) -> Files:
        """The files under this key, or none."""
        self.sweep()
        with self._lock:
            return self._entries[key][2] if key in self._entries else ()

    def sweep(self) -> None:
        with self._lock:
            total = sum(size for _, size, _ in self._entries.values())
            for key, (used, size, _) in list(self._entries.items()):
                if total <= self._most_bytes and self._clock() - used < 3600 * MOST_HOURS:
                    break
                del self._entries[key]
                total -= size


def _sweep_now_and_then() -> None:
    """A server that nobody visits must forget too."""
    while True:
        time.sleep(600)
        STORE.sweep()


STORE = Store()
threading.Thread(target=_sweep_now_and_then, daemon=True).start()
