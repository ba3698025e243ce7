"""Compiled kernels on disk. The cache is only a help: nothing that is wrong with it ends a run.

Numba's own cache misses edits to a callee in another file, trusts damaged files, and compiles a
kernel in every process that starts at the same moment. Here an entry is one checked file, named
after the kernel's sources, its signature and the processor, and made under a lock.

That needs parts of Numba that are not public. Each use of them is guarded: where one fails, kernels
are compiled anew in each process, and the user is told once.
"""

import gc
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
from types import ModuleType
from typing import Any

import numba

_PACKAGE = Path(__file__).resolve().parent.parent
_IMPORT = re.compile(r"^from pcst\.([\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)
_NOTICE = "pcst: compiling for this machine, which takes some seconds and is done only once"
_CHECKSUM_BYTES = 4
_LONGEST_WAIT_SECONDS = 120  # for another process, which may have been suspended


announced = threading.Event()  # the user knows that this process compiles
unsaved: list[str] = []  # why entries could not be written
_out_of_order = threading.Event()  # this Numba does not work with the cache
_preparation = threading.local()


@contextmanager
def before_compiling(prepare: Callable[[], None]) -> Iterator[None]:
    """Call `prepare` when this thread first misses an entry. It may put the entry there."""
    _preparation.call = prepare
    try:
        yield
    finally:
        _preparation.call = None


def tell(news: str) -> None:
    """Write a line about compiling on standard error, unless PCST_COMPILE_NOTICE is 0."""
    if os.environ.get("PCST_COMPILE_NOTICE") != "0":
        with suppress(OSError, ValueError):
            print(news, file=sys.stderr, flush=True)


def attach(dispatcher: Any) -> None:
    """Have a Numba dispatcher keep its compiled code here. Call it while its module is imported."""
    with _guarded():
        kernel_cache = _KernelCache(dispatcher)
        dispatcher._cache, dispatcher.compile = kernel_cache, kernel_cache.compile_and_unlock


class _KernelCache:
    """Takes the place of a dispatcher's cache, and leaves to that whatever else Numba asks for."""

    def __init__(self, dispatcher: Any) -> None:
        from numba.core.compiler_lock import global_compiler_lock

        self._own, self._function = dispatcher._cache, dispatcher.py_func
        self._compile: Callable[[Any], Any] = dispatcher.compile
        self._compiler_lock, self._file_locks = global_compiler_lock, ExitStack()
        # Read later, a file that was edited meanwhile would lend its name to the old code.
        self._sources = _sources_digest(sys.modules[self._function.__module__])

    def __getattr__(self, name: str) -> Any:
        return getattr(self._own, name)

    def compile_and_unlock(self, signature: Any) -> Any:
        with self._compiler_lock, self._file_locks, _without_garbage_collection():
            return self._compile(signature)

    def load_overload(self, signature: Any, context: Any) -> Any:
        with _guarded():
            name = self._name(signature, context.codegen())
            if (found := _load(name, context)) is None:
                _announce(_NOTICE)
                if prepare := vars(_preparation).pop("call", None):
                    prepare()
                self._file_locks.enter_context(_locked(name))
                found = _load(name, context)  # another process may have compiled it meanwhile
            return found
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with _guarded():
            from numba.core.serialize import dumps

            if not compiled.library.has_dynamic_globals:  # those are addresses in this process
                _save(self._name(signature, compiled.codegen), dumps(compiled._reduce()))

    def _name(self, signature: Any, codegen: Any) -> str:
        """Short, since Windows allows a path 260 characters."""
        from numba.core.sigutils import normalize_signature

        identity = (
            self._sources,
            (self._function.__module__, self._function.__qualname__),
            [str(argument) for argument in normalize_signature(signature)[0]],
            (codegen.magic_tuple(), numba.__version__, numba.config.BOUNDSCHECK, sys.version),
        )
        return hashlib.sha256(repr(identity).encode()).hexdigest()[:20]


@contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """The compiler makes so many objects that collecting them costs a tenth of its time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@contextmanager
def _guarded() -> Iterator[None]:
    try:
        yield
    except Exception as error:
        if not _out_of_order.is_set():
            _out_of_order.set()
            unsaved.append(cause := f"it does not work with Numba {numba.__version__} ({error})")
            announced.clear()
            _announce(f"pcst: compiling without the cache, since {cause}")


def _announce(notice: str) -> None:
    if not announced.is_set():
        tell(notice)
    announced.set()


def _load(name: str, context: Any) -> Any:
    from numba.core.compiler import CompileResult
    from numba.core.runtime import rtsys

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
def _sources_digest(module: ModuleType) -> str:
    """Covers a module and all that it imports from the package, so no stale code loads."""
    modules, pending = {module}, [module]
    while pending:
        for imported in _imports(pending.pop()) - modules:
            modules.add(imported)
            pending.append(imported)
    in_order = sorted(modules, key=lambda each: each.__name__.split("."))
    return hashlib.sha256(b"".join(map(_source, in_order))).hexdigest()


@cache
def _source(module: ModuleType) -> bytes:
    """Through its loader, which also knows the way into a zip file."""
    loader: Any = module.__loader__
    source: bytes = loader.get_data(module.__file__)
    return source


@cache
def _imports(module: ModuleType) -> frozenset[ModuleType]:
    names = set()
    for place, members in _IMPORT.findall(_source(module).decode()):
        if not place.startswith(
            ("model", "kernels.cache", "kernels.loading")
        ):  # these hold no compiled code
            names.add(f"pcst.{place}")
            names.update(f"pcst.{place}.{member}" for member in re.findall(r"\w+", members))
    found = (sys.modules[name] for name in names if name in sys.modules)
    return frozenset(each for each in found if not hasattr(each, "__path__"))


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
