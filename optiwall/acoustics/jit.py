"""Compiling kernels, caching them safely, and running them on every core."""

import hashlib
import importlib
import os
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])
Item = TypeVar("Item")
Result = TypeVar("Result")

ROWS_A_CHUNK = 8192  # small enough for the processor's cache
_this_thread = threading.local()


@cache
def kernel_digest() -> str:
    """A digest of every file that a kernel can depend on."""
    package = Path(__file__).parent.parent
    digest = hashlib.sha256(numba.__version__.encode())
    for folder in ("acoustics", "models"):
        for source in sorted((package / folder).rglob("*.py")):
            digest.update(source.read_bytes())
    return digest.hexdigest()[:16]


def _cache_homes() -> Iterator[Path]:
    if numba.config.CACHE_DIR:
        yield Path(numba.config.CACHE_DIR) / "optiwall"
    yield Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")) / "optiwall"
    yield Path(tempfile.gettempdir()) / f"optiwall-{os.getuid() if hasattr(os, 'getuid') else 0}"


@cache
def _cache_folder() -> str | None:
    """A private, writable folder named for the kernels' source, or None.

    Numba's own cache goes stale when a callee in another file changes, and it raises on import
    when it finds nowhere to write.
    """
    try:
        for home in _cache_homes():
            try:
                home.mkdir(mode=0o700, parents=True, exist_ok=True)
                # The cache holds code, so a folder that someone else made is not trusted.
                if hasattr(os, "getuid") and home.lstat().st_uid != os.getuid():
                    continue
                folder = home / kernel_digest()
                folder.mkdir(exist_ok=True)
                tempfile.TemporaryFile(dir=folder).close()
            except OSError:
                continue
            return str(folder)
    except OSError:  # not even a temporary folder
        pass
    return None


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the interpreter lock."""
    folder = _cache_folder()
    users_choice = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = folder or users_choice  # Numba reads it once, as it decorates
    try:
        options = {"cache": folder is not None, "nogil": True, "error_model": "numpy"}
        return cast(Function, numba.njit(**options)(function))
    finally:
        numba.config.CACHE_DIR = users_choice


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


def in_threads(work: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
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
