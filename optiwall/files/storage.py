"""Optuna's storage for a search: a journal file or a database.

The journal is made to survive a worker that dies in the middle of a record.
"""

import contextlib
import importlib.util
import json
import mmap
import random
import re
import secrets
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from optuna.exceptions import StorageInternalError
from optuna.storages import JournalStorage
from optuna.storages.journal import JournalFileBackend, JournalFileOpenLock

from optiwall.files.disk import note_input
from optiwall.text.errors import InputError
from optiwall.text.notes import Say
from optiwall.text.passwords import hide_passwords, scrub

STALE_LOCK_SECONDS = 5  # a worker holds the lock for milliseconds, unless it was killed with it
_RECORD_START = b'{"op_code":'


def _is_json(text: bytes) -> bool:
    try:
        json.loads(text)
    except ValueError:
        return False
    return True


def _close_last_line(path: Path) -> None:
    """Half a record at the end would spoil the next one too."""
    if not path.stat().st_size:
        return
    with path.open("r+b") as file:
        with mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
            start = content.rfind(b"\n") + 1
        file.seek(start)
        if _is_json(tail := file.read()):
            file.write(b"\n")
        elif tail:
            file.truncate(start)


def _blank_torn_records(path: Path) -> None:
    """Frees each whole record that was written straight after half of another.

    The half becomes spaces, so every record stays where the other workers expect it.
    """
    with path.open("r+b") as file:
        torn, offset = {}, 0
        for line in file:
            if line.lstrip(b" ").rfind(_RECORD_START) > 0:
                starts = (found.start() for found in re.finditer(re.escape(_RECORD_START), line))
                torn[offset] = next((start for start in starts if _is_json(line[start:])), 0)
            offset += len(line)
        for offset, length in torn.items():
            file.seek(offset)
            file.write(b" " * length)


class _MendingLock(JournalFileOpenLock):
    """Whoever takes the lock first clears up after a holder that died.

    A holder that was only paused may find that a peer has taken its lock. So each signs its own.
    """

    def __init__(self, path: Path) -> None:
        super().__init__(str(path), grace_period=STALE_LOCK_SECONDS)
        self._path, self._signature = path, b""

    def _is_still_held(self) -> bool:
        try:
            return Path(self._lock_file).read_bytes() == self._signature
        except FileNotFoundError:
            return False

    def acquire(self) -> bool:
        while not (self._signature and self._is_still_held()):
            self._signature = b""
            super().acquire()
            self._signature = secrets.token_bytes(16)
            with contextlib.suppress(FileNotFoundError), open(self._lock_file, "r+b") as lock:
                if not lock.read():
                    lock.write(self._signature)
        try:
            _close_last_line(self._path)
        except BaseException:
            self.release()
            raise
        return True

    def release(self) -> None:
        if not self._signature:  # `acquire` is clearing away the lock of a worker that died
            return super().release()
        with contextlib.suppress(RuntimeError):  # a peer took it this very moment
            if self._is_still_held():
                super().release()
        self._signature = b""


class _Journal(JournalFileBackend):
    def __init__(self, path: Path) -> None:
        self._path, self._mending_lock = path, _MendingLock(path)
        super().__init__(str(path), self._mending_lock)
        self._mend()

    def _mend(self) -> None:
        self._mending_lock.acquire()
        try:
            _blank_torn_records(self._path)
        finally:
            self._mending_lock.release()

    def read_logs(self, log_number_from: int) -> Any:
        try:
            return list(super().read_logs(log_number_from))
        except ValueError:  # a peer that does not mend, such as 0.1.0, wrote after half a record
            self._mend()
        try:
            return list(super().read_logs(log_number_from))
        except ValueError:
            lines = enumerate(self._path.read_bytes().splitlines(), 1)
            number = next((number for number, line in lines if not _is_json(line)), "?")
            raise InputError(
                f"{self._path}, line {number}: is damaged, and the records after it may depend on"
                " it. Restore the file, or delete that line and all after it to resume from there.",
                Say.UNREADABLE,
                "storage",
            ) from None


def open_journal(path: Path) -> JournalStorage:
    if path.exists():
        with path.open("rb") as file:
            before_a_record = file.read(4096).lstrip(b" ").partition(_RECORD_START)[0]
        if not _RECORD_START.startswith(before_a_record):
            raise InputError(
                f"{path}: is not an Optuna journal, and is left as it is. Give a new file name, or"
                " a URL such as sqlite:///search.db for a database.",
                Say.UNREADABLE,
                "storage",
            )
    path.parent.mkdir(parents=True, exist_ok=True)
    note_input(path)
    return JournalStorage(_Journal(path))


CONNECTION_ATTEMPTS = 4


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
        return _open_database(location) if "://" in location else open_journal(Path(location))
    except InputError:
        raise
    except Exception as error:  # each database driver has exceptions of its own
        raise _failure(location, error, "Check the address and your access to it.") from None


def _failure(location: str, error: BaseException, remedy: str) -> InputError:
    if isinstance(error, ImportError):
        remedy = "Install its driver; for PostgreSQL, optiwall's 'postgres' extra."
    cause = scrub(str(error.__cause__ or error), location).strip().partition("\n")[0][:200]
    return InputError(
        f"the storage {hide_passwords(location)} cannot be used: {cause}. {remedy}",
        Say.UNWRITABLE,
        "storage",
    )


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
