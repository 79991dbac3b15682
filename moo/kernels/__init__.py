"""Compiled loops over individuals, shared by all algorithms.

Kernels take C-contiguous float64 matrices with a row per point, accept zero rows, and check
nothing. They avoid fast-math, so that a seed gives the same bits on every processor.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING, Any, TypeVar, cast

import numba

from moo._support.kernel_cache import KernelCache
from moo._support.lazy import lazy_names

if not TYPE_CHECKING:
    __getattr__, __dir__ = lazy_names(__name__, {})

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first use and cache on disk. Division by zero gives inf or NaN, as in NumPy."""
    return _cached(function, counts_references=True)


def borrowing(function: Function) -> Function:
    """A kernel that neither makes nor receives a new array, and so counts no references.

    On a single point, the counting costs more than the work. An array that a callee made would
    never be freed.
    """
    return _cached(function, counts_references=False)


def _cached(function: Function, counts_references: bool) -> Function:
    options: Any = {"nogil": True, "error_model": "numpy", "_nrt": counts_references}
    compiled: Any = numba.njit(function, **options)
    if compiled is not function:  # it is, with NUMBA_DISABLE_JIT
        with suppress(RuntimeError):  # neither the install nor the user's cache folder is writable
            compiled._cache = KernelCache(compiled)
    return cast(Function, compiled)


def inlined(function: Function) -> Function:
    """A scalar helper that is pasted into its callers, so that their loops can vectorise."""
    return cast(Function, numba.njit(function, forceinline=True, error_model="numpy"))
