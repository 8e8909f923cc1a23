"""Compiling kernels, and running them on every core."""

import contextlib
import importlib
import sys
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])
Item = TypeVar("Item")
Answer = TypeVar("Answer")

ROWS_A_CHUNK = 8192  # small enough for the processor's cache
_this_thread = threading.local()


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the interpreter lock."""
    compiled = numba.njit(nogil=True, error_model="numpy")(function)
    if not numba.config.DISABLE_JIT:
        # The cache rests on Numba's private names. If one is gone, the kernel is compiled anew.
        with contextlib.suppress(ImportError, AttributeError, TypeError):
            from optiwall.acoustics.kernel_cache import cache_for

            compiled._cache = cache_for(function)
    return cast(Function, compiled)


def formula(function: Function) -> Function:
    """Compile a helper that only kernels call, inlined so that loops over it can vectorise."""
    return cast(Function, numba.njit(error_model="numpy", forceinline=True)(function))


def load_numba_without_blas() -> None:
    """Spare a program that has no other use for Numba a quarter of a second.

    On its first call Numba imports scipy.linalg, only to see if np.correlate could use BLAS.
    """
    probed = "scipy.linalg.cython_blas"
    if probed not in sys.modules:
        sys.modules[probed] = None  # type: ignore[assignment]
        try:
            importlib.import_module("numba.np.arraymath")
        finally:
            del sys.modules[probed]


def in_threads(work: Callable[[Item], Answer], items: Sequence[Item]) -> list[Answer]:
    """`work` on each item, in order, over NUMBA_NUM_THREADS threads (default: every core).

    Plain threads, unlike Numba's parallel loops, survive a fork and compile quickly.
    """
    threads = min(numba.config.NUMBA_NUM_THREADS, len(items))
    if threads < 2 or getattr(_this_thread, "is_worker", False):
        return [work(item) for item in items]
    pool = ThreadPoolExecutor(threads, initializer=setattr, initargs=(_this_thread, "is_worker", 1))
    try:
        return list(pool.map(work, items))
    finally:
        pool.shutdown(cancel_futures=True)


def in_chunks(work: Callable[[slice], object], rows: int) -> None:
    """`work` on successive slices of `rows` rows, on every core."""
    in_threads(work, [slice(start, start + ROWS_A_CHUNK) for start in range(0, rows, ROWS_A_CHUNK)])
