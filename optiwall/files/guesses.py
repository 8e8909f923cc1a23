"""A wrong guess at an encoding shows up far from the reader, so every later error mentions it."""

import contextlib
from collections.abc import Iterator
from contextvars import ContextVar

from optiwall.text.errors import InputError
from optiwall.text.notes import Note

_guesses: ContextVar[list[Note] | None] = ContextVar("guesses", default=None)


def record_guess(sentence: Note) -> None:
    if (guesses := _guesses.get()) is not None and sentence not in guesses:
        guesses.append(sentence)


@contextlib.contextmanager
def mentioning_guesses() -> Iterator[None]:
    """Adds the guesses made meanwhile to an InputError. It also serves as a decorator."""
    if _guesses.get() is not None:  # the outermost call does it, and knows them all
        yield
        return
    guesses: list[Note] = []
    token = _guesses.set(guesses)
    try:
        yield
    except InputError as error:
        error.add_remarks(guesses)
        raise
    finally:
        _guesses.reset(token)
