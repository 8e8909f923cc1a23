"""A cache of compiled kernels that is never a reason to fail: what it cannot give is compiled.

Numba's own goes stale when a callee in another file changes, raises when it finds nowhere to
write, and runs whatever machine code a damaged file holds.
"""

import contextlib
import hashlib
import io
import os
import tempfile
from collections.abc import Callable, Iterator
from functools import cache
from operator import attrgetter
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache, IndexDataCacheFile, NullCache

_CHECKSUM_BYTES = hashlib.sha256().digest_size


@cache
def kernel_digest() -> str:
    """A digest of every file that a kernel can depend on."""
    package = Path(__file__).parent.parent
    digest = hashlib.sha256(numba.__version__.encode())
    for folder in ("acoustics", "models", "compat"):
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
    """A private, writable folder named for the kernels' source, or None."""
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


def _is_whole(path: str) -> bool:
    try:
        content = Path(path).read_bytes()
    except OSError:
        return False
    return hashlib.sha256(content[:-_CHECKSUM_BYTES]).digest() == content[-_CHECKSUM_BYTES:]


class _CheckedFiles(IndexDataCacheFile):
    """Each file ends in its checksum, which pickle ignores. One that fails it counts as absent."""

    @contextlib.contextmanager
    def _open_for_write(self, path: str) -> Iterator[io.BytesIO]:
        content = io.BytesIO()
        yield content
        with super()._open_for_write(path) as file:
            file.write(content.getvalue() + hashlib.sha256(content.getvalue()).digest())

    def _load_index(self) -> Any:
        return super()._load_index() if _is_whole(self._index_path) else {}

    def _load_data(self, name: str) -> Any:
        return super()._load_data(name) if _is_whole(self._data_path(name)) else None

    def save(self, key: Any, code: Any) -> None:
        super().save(key, (key, code))

    def load(self, key: Any) -> Any:
        # An index that was written without its data may point to the code for other types.
        saved_key, code = super().load(key) or (None, None)
        return code if saved_key == key else None


class _KernelCache(FunctionCache):
    _cache_file: IndexDataCacheFile

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        # An override of a name that Numba no longer has would be passed over without a word.
        attrgetter("_open_for_write", "_load_index", "_load_data", "_index_path", "_data_path")(
            self._cache_file
        )
        stamp = self._impl.locator.get_source_stamp()
        self._cache_file = _CheckedFiles(self.cache_path, self._impl.filename_base, stamp)

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # unpickling can raise anything
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with contextlib.suppress(Exception):  # a full disk, or an index that cannot be unpickled
            super().save_overload(signature, compiled)


def cache_for(function: Callable[..., Any]) -> Any:
    if not (folder := _cache_folder()):
        return NullCache()
    users_choice = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = folder  # Numba reads it once, as the cache is made
    try:
        found = _KernelCache(function)
    except (OSError, RuntimeError):
        return NullCache()
    finally:
        numba.config.CACHE_DIR = users_choice
    # Where it cannot write, Numba turns to __pycache__, which would go stale.
    return found if Path(found.cache_path).is_relative_to(folder) else NullCache()
