"""Whatever has happened to the cache, a kernel gives its answer."""

import errno
import sys

import numba
import pytest
from numba.core import caching

from optiwall.acoustics import kernel_cache
from optiwall.acoustics.jit import kernel

pytestmark = pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing is compiled")
DAMAGE = {
    "emptied": lambda content: b"",
    "cut short": lambda content: content[: len(content) // 2],
    "one bit": lambda content: content[:200] + bytes([content[200] ^ 1]) + content[201:],
}


def doubled(number):
    return number + number


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(kernel_cache, "_cache_folder", lambda: str(tmp_path))
    return tmp_path


def run(number=21):
    """The answer of a kernel that is new to this process, and whether the cache had it."""
    fresh = kernel(doubled)
    return fresh(number), bool(fresh.stats.cache_hits)


def fill_the_disk(monkeypatch, for_files):
    def full(path, mode):
        if "w" in mode and for_files in path:
            raise OSError(errno.ENOSPC, "No space left on device")
        return open(path, mode)

    monkeypatch.setattr(caching, "open", full, raising=False)


@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_damaged_file_is_compiled_again_and_replaced(folder, suffix, damage):
    run()
    (path,) = folder.rglob(f"*.{suffix}")
    path.write_bytes(DAMAGE[damage](path.read_bytes()))
    assert [run(), run()] == [(42, False), (42, True)]


def test_a_full_disk_costs_only_the_compiling(folder, monkeypatch):
    fill_the_disk(monkeypatch, ".nb")
    assert [run(), run()] == [(42, False), (42, False)]


def test_code_for_other_types_is_never_served(folder, monkeypatch):
    run(21)
    next(folder.rglob("*.nbi")).unlink()
    fill_the_disk(monkeypatch, ".nbc")
    assert [run(0.25), run(0.25)] == [(0.5, False), (0.5, False)]


def test_a_folder_that_cannot_be_made_means_no_cache(write, monkeypatch):
    monkeypatch.setattr(kernel_cache, "_cache_folder", lambda: str(write("a_file", "")))
    assert [run(), run()] == [(42, False), (42, False)]


@pytest.mark.parametrize("name", ["_open_for_write", "_load_index", "_load_data", "_data_path"])
def test_without_one_of_numbas_private_methods_there_is_no_cache(folder, monkeypatch, name):
    monkeypatch.delattr(caching.IndexDataCacheFile, name)
    assert [run(), run()] == [(42, False), (42, False)]


def test_without_one_of_numbas_private_classes_there_is_no_cache(monkeypatch):
    monkeypatch.delattr(caching, "IndexDataCacheFile")
    monkeypatch.delitem(sys.modules, kernel_cache.__name__)
    assert [run(), run()] == [(42, False), (42, False)]
