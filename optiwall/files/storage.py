"""Optuna's storage for a search: a journal file or a database."""

import contextlib
import importlib.util
import random
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from optuna.exceptions import StorageInternalError

from optiwall.files.journal import open_journal
from optiwall.text.errors import InputError
from optiwall.text.notes import Say
from optiwall.text.passwords import hide_passwords, scrub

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
