"""The one place where users' files are opened: within limits, atomically, never over an input.

A wrong guess at a file's encoding shows up far from its reader, so every later error mentions it.
"""

import contextlib
import hashlib
import os
import secrets
from collections.abc import Iterator, Mapping
from contextvars import ContextVar
from pathlib import Path
from typing import NamedTuple

from optiwall import limits
from optiwall.text.errors import InputError
from optiwall.text.notes import Note, Say

_guesses: ContextVar[list[Note] | None] = ContextVar("guesses", default=None)


def record_guess(sentence: Note) -> None:
    if (guesses := _guesses.get()) is not None and sentence not in guesses:
        guesses.append(sentence)


@contextlib.contextmanager
def mentioning_guesses() -> Iterator[list[Note]]:
    """Collects the guesses at encodings that are made meanwhile, and adds them to an InputError."""
    if (known := _guesses.get()) is not None:  # the outermost call does it, and knows them all
        yield known
        return
    guesses: list[Note] = []
    token = _guesses.set(guesses)
    try:
        yield guesses
    except InputError as error:
        error.add_remarks(guesses)
        raise
    finally:
        _guesses.reset(token)


PathLike = str | os.PathLike[str]


class Input(NamedTuple):
    """A file that a run has read. A report names a confidential one, and never quotes it."""

    sha256: str
    is_confidential: bool = False


_recorders: ContextVar[tuple[dict[Path, Input], ...]] = ContextVar("recorders", default=())
may_name_files = ContextVar("may_name_files", default=True)


@contextlib.contextmanager
def recording_inputs() -> Iterator[dict[Path, Input]]:
    """Collects each file read meanwhile, with its SHA-256. None of them can then be written."""
    inputs: dict[Path, Input] = {}
    token = _recorders.set((*_recorders.get(), inputs))
    try:
        with mentioning_guesses():
            yield inputs
    finally:
        _recorders.reset(token)


def note_input(path: Path, digest: str = "") -> None:
    for inputs in _recorders.get():
        inputs[path] = inputs.get(path, Input(digest))._replace(sha256=digest)


@contextlib.contextmanager
def naming_no_files() -> Iterator[None]:
    """Meanwhile a table's cells may name only what is built in, as for a request from a page."""
    token = may_name_files.set(False)
    try:
        yield
    finally:
        may_name_files.reset(token)


def keep_confidential(path: PathLike) -> None:
    """Mark a file that has been read, so that no report quotes it."""
    for inputs in _recorders.get():
        inputs[Path(path)] = inputs[Path(path)]._replace(is_confidential=True)


def is_path(source: PathLike) -> bool:
    """Whether what may be a built-in name or a file is written as a path: with a dot or a slash."""
    return not isinstance(source, str) or bool(set(source) & set("./\\"))


def read_bytes(path: PathLike, limit: int = limits.FILE_BYTES) -> bytes:
    path = Path(path)
    try:
        with path.open("rb") as file:
            too_large = os.fstat(file.fileno()).st_size > limit
            content = b"" if too_large else file.read(limit + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(
            f"{path}: cannot be read ({cause}). Check the path.", Say.UNREADABLE
        ) from None
    if too_large or len(content) > limit:
        raise InputError(
            f"{path}: is over the limit of {limit // 10**6} MB. Split it.", Say.TOO_LARGE
        )
    note_input(path, hashlib.sha256(content).hexdigest())
    return content


def check_writable(path: Path, replace: bool = True) -> None:
    if not os.path.lexists(path):
        return
    inputs = [source for inputs in _recorders.get() for source in inputs]
    if path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
        raise InputError(
            f"{path}: is an input of this run, and is not overwritten. Write elsewhere.",
            Say.UNWRITABLE,
        )
    if not path.is_file():
        raise InputError(
            f"{path}: is not an ordinary file. Give the name of a file.", Say.UNWRITABLE
        )
    if not replace:
        raise InputError(
            f"{path}: exists already, and is not overwritten. Give another name.", Say.UNWRITABLE
        )


def write_files(contents: Mapping[Path, str | bytes], replace: bool = True) -> None:
    """Every file is written in full under another name before any takes its own."""
    staged: dict[Path, Path] = {}
    path = Path()
    try:
        for path in contents:
            check_writable(path, replace)
        for path, content in contents.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            staged[path] = path.with_name(f".{path.name}.{secrets.token_hex(4)}.tmp")
            with staged[path].open("xb") as file:
                file.write(
                    content.encode("utf-8", "replace") if isinstance(content, str) else content
                )
                file.flush()
                os.fsync(file.fileno())
        for path, temporary in staged.items():
            temporary.replace(path)
    except OSError as error:
        raise InputError(
            f"{path}: cannot be written ({error.strerror}). Write elsewhere.", Say.UNWRITABLE
        ) from None
    finally:
        for temporary in staged.values():
            with contextlib.suppress(OSError):
                temporary.unlink()
