"""The decorators that compile kernels."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import register_jitable

from pcst.kernels.cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])

# Gives all callers of a compiled function one signature.
as_int = cast(Callable[[float | np.integer], int], np.int64)


def kernel(function: Function) -> Function:
    """Compile a function that Python or other kernels call. It runs without the GIL."""
    return _cached(function)


def bare_kernel(function: Function) -> Function:
    """A `kernel` without reference counting, under the same rules as a `helper`."""
    return _cached(function, _nrt=False)


def _cached(function: Function, **options: bool) -> Function:
    compiled = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)(
        function
    )
    if not numba.config.DISABLE_JIT:
        KernelCache(compiled)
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


def either(function: Function) -> Function:
    """A function that runs as Python when Python calls it, and compiled when a kernel does."""
    return cast(Function, register_jitable(function))
