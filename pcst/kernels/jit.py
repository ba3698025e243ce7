"""The decorators that compile kernels.

With NUMBA_DISABLE_JIT=1 they leave the functions as Python, so that a debugger can step through
`gw`.
"""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import register_jitable

from pcst.kernels.cache import attach
from pcst.model.errors import SolverError

Function = TypeVar("Function", bound=Callable[..., Any])

_ONLY_COMPILED = "this algorithm runs only compiled; unset NUMBA_DISABLE_JIT, or use gw"

# Gives all callers of a compiled function one signature.
as_int = cast(Callable[[float | np.integer], int], np.int64)


def kernel(function: Function) -> Function:
    """Compile a function that Python or other kernels call. It runs without the GIL."""
    return _cached(function)


def bare_kernel(function: Function) -> Function:
    """A `kernel` without reference counting, under the same rules as a `helper`."""
    return _cached(function, _nrt=False)


def helper(function: Function) -> Function:
    """Compile a small function for kernels alone, to be inlined. Python cannot call it.

    It does no reference counting, which otherwise costs an atomic operation for each array in
    each call. So it must neither allocate an array nor return one.
    """
    return cast(
        Function, _compiled(function, forceinline=True, no_cpython_wrapper=True, _nrt=False)
    )


def loop(function: Function) -> Function:
    """Like `helper`, for a function too large to inline: a hot loop over arrays made elsewhere."""
    return cast(Function, _compiled(function, no_cpython_wrapper=True, _nrt=False))


def either(function: Function) -> Function:
    """A function that runs as Python when Python calls it, and compiled when a kernel does."""
    return cast(Function, register_jitable(function))


def _cached(function: Function, **options: bool) -> Function:
    if numba.config.DISABLE_JIT:
        return _interpreted(function)
    compiled = _compiled(function, nogil=True, **options)
    attach(compiled)
    return cast(Function, compiled)


def _compiled(function: Callable[..., Any], **options: bool) -> Any:
    options["no_cfunc_wrapper"] = True
    known = {name: value for name, value in options.items() if _is_option(name)}
    return numba.njit(error_model="numpy", **known)(function)


def _is_option(name: str) -> bool:
    """Some of ours are not public. They only gain speed, so a Numba may do without them."""
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return name == "nogil"
    return hasattr(CPUTargetOptions, name)


def _interpreted(function: Function) -> Function:
    """Compiled code reads a record's fields as attributes, and divides by zero without a word."""

    @wraps(function)
    def call(*arguments: Any) -> Any:
        try:
            with np.errstate(all="ignore"):
                return function(*map(_with_attributes, arguments))
        except AttributeError as error:
            if not isinstance(error.obj, np.void):  # a record that the kernel made for itself
                raise
            raise SolverError(_ONLY_COMPILED) from None

    return cast(Function, call)


class _Record(np.record):  # type: ignore[misc]
    """Its fields come before NumPy's own attributes, such as `size` and `item`."""

    def __getattribute__(self, name: str) -> Any:
        is_field = name in (np.void.__getattribute__(self, "dtype").names or ())
        return self[name] if is_field else super().__getattribute__(name)


def _with_attributes(value: Any) -> Any:
    if isinstance(value, np.ndarray) and value.dtype.names:
        return value.view((_Record, value.dtype))
    if isinstance(value, tuple) and hasattr(value, "_make"):
        return value._make(map(_with_attributes, value))
    return value
