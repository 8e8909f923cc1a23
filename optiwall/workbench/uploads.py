"""Uploaded files. An address names one by a ticket, which is looked up and is never a path."""

import hashlib
import os
import re
import shutil
import threading
from pathlib import Path

from optiwall import limits
from optiwall.files.disk import write_files
from optiwall.reports.document import printable
from optiwall.text.errors import InputError
from optiwall.text.notes import Say

MOST_FILES, MOST_BYTES = 100, 3 * limits.FILE_BYTES
LONGEST_NAME = 60  # characters, each of which may take four of a file name's 255 bytes
TOO_LARGE = f"is over the limit of {limits.FILE_BYTES // 10**6} MB. Split it."


def _file_name(given: str) -> str:
    """The name without its folders, and such that any system and any command can take it."""
    name = re.split(r"[/\\]", printable(given))[-1]
    name = re.sub(r'[:*?"<>|\t\n]', "_", name).lstrip(" .-~").rstrip(" .")
    if len(name.encode()) > 3 * LONGEST_NAME:
        name = name[: LONGEST_NAME // 2] + name[-LONGEST_NAME // 4 :]
    return name or "upload"


def name_of(ticket: str) -> str:
    return ticket.partition(":")[2] or ticket


class Uploads:
    """When there are too many, the one that has been longest unused goes."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._lock = folder, threading.Lock()
        self._paths: dict[str, Path] = {}
        self._prefix = re.compile(
            f"{re.escape(f'{folder}{os.sep}')}[0-9a-f]{{16}}{re.escape(os.sep)}"
        )

    def add(self, given_name: str, content: bytes) -> str:
        """The ticket. The same file gets the same one, so an old address can be brought back."""
        name = _file_name(given_name)
        digest = hashlib.sha256(name.encode() + hashlib.sha256(content).digest()).hexdigest()[:16]
        ticket, path = f"{digest}:{name}", self._folder / digest / name
        with self._lock:
            self._paths.pop(ticket, None)
            while self._paths and not self._has_room(len(content)):
                shutil.rmtree(self._paths.pop(next(iter(self._paths))).parent, ignore_errors=True)
            write_files({path: content})
            self._paths[ticket] = path
        return ticket

    def _has_room(self, size: int) -> bool:
        held = sum(path.stat().st_size for path in self._paths.values() if path.exists())
        return len(self._paths) < MOST_FILES and held + size <= MOST_BYTES

    def path(self, ticket: str) -> Path:
        with self._lock:
            if (path := self._paths.pop(ticket, None)) is None or not path.exists():
                raise InputError(
                    f"{name_of(ticket)}: is not here. An upload is kept only while optiwall runs,"
                    " and until newer ones need its room. Choose the file again.",
                    Say.MISSING,
                )
            self._paths[ticket] = path
            return path

    def by_own_names(self, text: str) -> str:
        """The text, with each upload's name in place of its path."""
        return self._prefix.sub("", text)
