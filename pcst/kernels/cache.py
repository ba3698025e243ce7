"""Compiled kernels on disk. The cache is only a help: nothing that is wrong with it ends a run.

Numba's own cache misses edits to a callee in another file, trusts damaged files, and compiles a
kernel in every process that starts at the same moment. Here an entry is one checked file, named
after the kernel's sources, its signature and the processor, and made under a lock.
"""

import hashlib
import os
import pickle
import re
import sys
import tempfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.compiler_lock import global_compiler_lock
from numba.core.runtime import rtsys
from numba.core.serialize import dumps
from numba.core.sigutils import normalize_signature

_PACKAGE = Path(__file__).resolve().parent.parent
_IMPORT = re.compile(r"^from pcst\.([\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)
_CHECKSUM_BYTES = 4
_LONGEST_WAIT_SECONDS = 120  # for another process, which may have been suspended


class KernelCache(NullCache):
    """Takes the place of a Numba dispatcher's cache."""

    def __init__(self, dispatcher: Any) -> None:
        self._function = dispatcher.py_func
        self._compile: Callable[[Any], Any] = dispatcher.compile
        self._locks = ExitStack()
        dispatcher._cache, dispatcher.compile = self, self._compile_and_unlock

    def _compile_and_unlock(self, signature: Any) -> Any:
        with global_compiler_lock, self._locks:
            return self._compile(signature)

    def load_overload(self, signature: Any, context: Any) -> Any:
        path = self._path(signature, context.codegen())
        if (found := _load(path, context)) is None:
            self._locks.enter_context(_locked(path))
            found = _load(path, context)  # another process may have compiled it meanwhile
        return found

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if not compiled.library.has_dynamic_globals:  # those are addresses in this process
            _save(self._path(signature, compiled.codegen), dumps(compiled._reduce()))

    def _path(self, signature: Any, codegen: Any) -> Path | None:
        function, folder = self._function, cache_folder()
        identity = (
            _sources_digest(Path(function.__code__.co_filename).resolve()),
            (function.__module__, function.__qualname__),
            [str(argument) for argument in normalize_signature(signature)[0]],
            (codegen.magic_tuple(), numba.__version__, numba.config.BOUNDSCHECK, sys.version),
        )
        # A short name, since Windows allows a path 260 characters.
        name = hashlib.sha256(repr(identity).encode()).hexdigest()[:20]
        return folder and folder / name


def _load(path: Path | None, context: Any) -> Any:
    try:
        stored = path.read_bytes() if path else b""
    except OSError:
        return None
    payload = stored[_CHECKSUM_BYTES:]
    if not payload or stored[:_CHECKSUM_BYTES] != _checksum(payload):
        return None
    # Numba would also import all that it can compile, which takes longer than the loading.
    rtsys.initialize(context)
    return CompileResult._rebuild(context, *pickle.loads(payload))


def _save(path: Path | None, payload: bytes) -> None:
    if path is None:
        return
    unfinished = path.with_suffix(f".{os.getpid()}")
    try:
        unfinished.write_bytes(_checksum(payload) + payload)
        unfinished.replace(path)
    except OSError:
        with suppress(OSError):
            unfinished.unlink()


def _checksum(payload: bytes) -> bytes:
    return zlib.crc32(payload).to_bytes(_CHECKSUM_BYTES)


@contextmanager
def _locked(path: Path | None) -> Iterator[None]:
    """Locks are taken from caller to callee, so no two processes can wait for each other."""
    from filelock import FileLock  # a warm start needs none

    with ExitStack() as held:
        if path is not None:
            with suppress(OSError, NotImplementedError):  # a time-out is an OSError too
                held.enter_context(FileLock(path.with_suffix(".lock"), _LONGEST_WAIT_SECONDS))
        yield


@cache
def _sources_digest(source: Path) -> str:
    """Covers a module and all that it imports from the package, so no stale code loads."""
    sources, pending = {source}, [source]
    while pending:
        for imported in _imports(pending.pop()) - sources:
            sources.add(imported)
            pending.append(imported)
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(sources))).hexdigest()


@cache
def _imports(source: Path) -> frozenset[Path]:
    found = set()
    for module, names in _IMPORT.findall(source.read_text(encoding="utf-8")):
        if module.startswith(("model", "kernels.cache")):  # these hold no compiled code
            continue
        place = _PACKAGE.joinpath(*module.split("."))
        found.add(place.with_suffix(".py"))
        found.update(place / f"{name}.py" for name in re.findall(r"\w+", names))
    return frozenset(path for path in found if path.is_file())


@cache
def cache_folder() -> Path | None:
    """The first folder that can be written to, if any."""
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    candidates = [_PACKAGE / "__pycache__" / "kernels", Path(user_cache) / "pcst"]
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        candidates.insert(0, Path(chosen) / "pcst")
    for folder in candidates:
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return None
