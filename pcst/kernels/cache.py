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
import threading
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
_NOTICE = "pcst: compiling for this machine, which takes some seconds and is done only once"
_CHECKSUM_BYTES = 4
_LONGEST_WAIT_SECONDS = 120  # for another process, which may have been suspended


announced = threading.Event()  # the user knows that this process compiles
unsaved: list[str] = []  # why entries could not be written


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
        name = self._name(signature, context.codegen())
        if (found := _load(name, context)) is None:
            _announce()
            self._locks.enter_context(_locked(name))
            found = _load(name, context)  # another process may have compiled it meanwhile
        return found

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if not compiled.library.has_dynamic_globals:  # those are addresses in this process
            _save(self._name(signature, compiled.codegen), dumps(compiled._reduce()))

    def _name(self, signature: Any, codegen: Any) -> str:
        """Short, since Windows allows a path 260 characters."""
        function = self._function
        identity = (
            _sources_digest(Path(function.__code__.co_filename).resolve()),
            (function.__module__, function.__qualname__),
            [str(argument) for argument in normalize_signature(signature)[0]],
            (codegen.magic_tuple(), numba.__version__, numba.config.BOUNDSCHECK, sys.version),
        )
        return hashlib.sha256(repr(identity).encode()).hexdigest()[:20]


def _announce() -> None:
    if not announced.is_set() and os.environ.get("PCST_COMPILE_NOTICE") != "0":
        with suppress(OSError, ValueError):
            print(_NOTICE, file=sys.stderr, flush=True)
    announced.set()


def _load(name: str, context: Any) -> Any:
    for folder in _folders():
        try:
            stored = (folder / name).read_bytes()
        except OSError:
            continue
        payload = stored[_CHECKSUM_BYTES:]
        if payload and stored[:_CHECKSUM_BYTES] == _checksum(payload):
            # Numba would also import all that it can compile, which takes longer than loading.
            rtsys.initialize(context)
            return CompileResult._rebuild(context, *pickle.loads(payload))
    return None


def _save(name: str, payload: bytes) -> None:
    if (folder := writable_folder()) is None:
        return
    unfinished = folder / f"{name}.{os.getpid()}"
    try:
        unfinished.write_bytes(_checksum(payload) + payload)
        unfinished.replace(folder / name)
    except OSError as error:
        unsaved.append(str(error.strerror).lower())
        with suppress(OSError):
            unfinished.unlink()


def _checksum(payload: bytes) -> bytes:
    return zlib.crc32(payload).to_bytes(_CHECKSUM_BYTES)


@contextmanager
def _locked(name: str) -> Iterator[None]:
    """Locks are taken from caller to callee, so no two processes can wait for each other."""
    from filelock import FileLock  # a warm start needs none

    with ExitStack() as held:
        if (folder := writable_folder()) is not None:
            with suppress(OSError, NotImplementedError):  # a time-out is an OSError too
                held.enter_context(FileLock(folder / f"{name}.lock", _LONGEST_WAIT_SECONDS))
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
def _folders() -> list[Path]:
    """Entries are read from any of these, so one that was filled by another user still serves."""
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return [Path(chosen) / "pcst"]
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    return [_PACKAGE / "__pycache__" / "kernels", Path(user_cache) / "pcst"]


@cache
def writable_folder() -> Path | None:
    """The first cache folder that can be written to, if any."""
    for folder in _folders():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return None
