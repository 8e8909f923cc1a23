"""Optuna's storage for a search: a journal file or a database."""

import contextlib
import importlib.util
import os
import random
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from optuna.exceptions import StorageInternalError
from optuna.storages import JournalStorage
from optuna.storages.journal import JournalFileBackend, JournalFileOpenLock

from optiwall.errors import InputError
from optiwall.files.disk import note_input
from optiwall.passwords import hide_passwords, scrub

STALE_LOCK_SECONDS = 5  # a worker holds the lock for milliseconds, unless it was killed with it
CONNECTION_ATTEMPTS = 4


def _open_journal(path: Path) -> JournalStorage:
    if path.exists():
        with path.open("rb") as file:
            start = file.read(11)
        if not b'{"op_code":'.startswith(start):
            raise InputError(
                f"{path}: is not an Optuna journal, and is left as it is. Give a new file name, or"
                " a URL such as sqlite:///search.db for a database."
            )
    path.parent.mkdir(parents=True, exist_ok=True)
    lock = JournalFileOpenLock(str(path), grace_period=STALE_LOCK_SECONDS)
    backend = JournalFileBackend(str(path), lock)
    lock.acquire()
    try:
        _drop_torn_line(path)
    finally:
        lock.release()
    note_input(path)
    return JournalStorage(backend)


def _drop_torn_line(path: Path) -> None:
    """Half a record, from a worker that died writing it, would spoil the next one too."""
    with path.open("r+b") as file:
        start = file.seek(max(0, file.seek(0, os.SEEK_END) - 1_000_000))
        tail = file.read()
        if tail and not tail.endswith(b"\n"):
            file.truncate(start + tail.rfind(b"\n") + 1)


def _open_database(url: str) -> Any:
    from optuna.storages import RDBStorage

    scheme, _, rest = url.partition("://")
    if scheme in ("postgres", "postgresql"):
        has_only_old = importlib.util.find_spec("psycopg2") and not importlib.util.find_spec(
            "psycopg"
        )
        url = f"postgresql+{'psycopg2' if has_only_old else 'psycopg'}://{rest}"
    for _ in range(CONNECTION_ATTEMPTS - 1):  # workers that start together race to make the tables
        with contextlib.suppress(Exception):
            return RDBStorage(url)
        time.sleep(random.uniform(0.1, 0.6))
    return RDBStorage(url)


def open_storage(location: str) -> Any:
    """A URL is a database, and anything else the path of a journal file."""
    try:
        return _open_database(location) if "://" in location else _open_journal(Path(location))
    except InputError:
        raise
    except Exception as error:  # each database driver has exceptions of its own
        raise _failure(location, error, "Check the address and your access to it.") from None


def _failure(location: str, error: BaseException, remedy: str) -> InputError:
    if isinstance(error, ImportError):
        remedy = "Install its driver; for PostgreSQL, optiwall's 'postgres' extra."
    cause = scrub(str(error.__cause__ or error), location).strip().partition("\n")[0][:200]
    return InputError(f"the storage {hide_passwords(location)} cannot be used: {cause}. {remedy}")


@contextlib.contextmanager
def storage_failures(location: str) -> Iterator[None]:
    """Turns a storage that fails in mid-search into one message, with no password in it."""
    try:
        yield
    except Exception as error:
        from_database = type(error).__module__.startswith(("sqlalchemy", "psycopg"))
        if from_database or isinstance(error, StorageInternalError | OSError):
            raise _failure(location, error, "Run the same command again to resume.") from None
        raise
