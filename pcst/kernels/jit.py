"""The decorators that compile kernels, and the cache behind them.

Numba's cache notices edits only to a kernel's own file. Here each module gets a cache folder named
after its source and the sources of all that it imports from the package, so no stale code loads.
"""

import hashlib
import os
import re
import tempfile
import threading
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])

# Gives all callers of a compiled function one signature.
as_int = cast(Callable[[float | np.integer], int], np.int64)

_PACKAGE = Path(__file__).resolve().parent.parent
_IMPORT = re.compile(r"^from pcst\.([\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)
_config_lock = threading.Lock()


def kernel(function: Function) -> Function:
    """Compile a function that Python or other kernels call. It runs without the GIL."""
    return _cached(function)


def bare_kernel(function: Function) -> Function:
    """A `kernel` without reference counting, under the same rules as a `helper`."""
    return _cached(function, _nrt=False)


def _cached(function: Function, **options: bool) -> Function:
    with _config_lock:
        users_folder = numba.config.CACHE_DIR
        numba.config.CACHE_DIR = _cache_folder(Path(function.__code__.co_filename).resolve())
        try:
            compiled = numba.njit(
                cache=True, nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options
            )(function)
        finally:
            numba.config.CACHE_DIR = users_folder
    return cast(Function, compiled)


def helper(function: Function) -> Function:
    """Compile a small function for kernels alone, to be inlined. Python cannot call it.

    It does no reference counting, which otherwise costs an atomic operation for each array in
    each call. So it must neither allocate an array nor return one.
    """
    compiled = numba.njit(
        error_model="numpy",
        forceinline=True,
        no_cpython_wrapper=True,
        no_cfunc_wrapper=True,
        _nrt=False,
    )(function)
    return cast(Function, compiled)


def loop(function: Function) -> Function:
    """Like `helper`, for a function too large to inline: a hot loop over arrays made elsewhere."""
    compiled = numba.njit(
        error_model="numpy", no_cpython_wrapper=True, no_cfunc_wrapper=True, _nrt=False
    )(function)
    return cast(Function, compiled)


@cache
def _cache_folder(source: Path) -> str:
    sources, pending = {source}, [source]
    while pending:
        for imported in _imports(pending.pop()) - sources:
            sources.add(imported)
            pending.append(imported)
    digest = hashlib.sha256(str(numba.config.BOUNDSCHECK).encode())
    for path in sorted(sources):
        digest.update(path.read_bytes())
    return str(_cache_root() / f"{source.stem}-{digest.hexdigest()[:12]}")


@cache
def _imports(source: Path) -> frozenset[Path]:
    found = set()
    for module, names in _IMPORT.findall(source.read_text(encoding="utf-8")):
        if module.startswith("model"):  # holds no compiled code
            continue
        place = _PACKAGE.joinpath(*module.split("."))
        found.add(place.with_suffix(".py"))
        found.update(place / f"{name}.py" for name in re.findall(r"\w+", names))
    return frozenset(path for path in found if path.is_file())


@cache
def _cache_root() -> Path:
    """The first folder that can be written to; a private temporary one if none can."""
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    candidates = [_PACKAGE / "__pycache__" / "kernels", Path(user_cache) / "pcst"]
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        candidates.insert(0, Path(chosen) / "pcst")
    for folder in candidates:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    return Path(tempfile.mkdtemp(prefix="pcst-"))
