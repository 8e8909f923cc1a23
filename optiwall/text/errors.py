"""The one exception for bad input, and helpers for its messages."""

import contextlib
import difflib
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from optiwall.text.notes import Note, Say

MOST_PROBLEMS_SHOWN, MOST_CHOICES_LISTED = 50, 15


class InputError(ValueError):
    """Input that optiwall cannot use. The message names the place, the cause and the remedy.

    Attributes
    ----------
    problems : list of Note
        Each thing that is wrong, with its `code`, `field` and `values`.

    Examples
    --------
    >>> InputError("is missing. Add it.", Say.MISSING, "leaf_a").problems[0].field
    'leaf_a'
    """

    def __init__(
        self, message: object = "", code: Say = Say.IMPOSSIBLE, field: str = "", **values: Any
    ) -> None:
        super().__init__(message)
        self.problems = [
            message if isinstance(message, Note) else Note(str(message), code, field, **values)
        ]

    @classmethod
    def listing(cls, problems: Sequence[Note], total: int = 0) -> "InputError":
        """One error for several problems. `total` also counts those that are not listed."""
        shown, total = list(problems[:MOST_PROBLEMS_SHOWN]), total or len(problems)
        lines = [f"{total} problems:", *(f"- {problem}" for problem in shown)]
        if total > len(shown):
            lines.append(f"- and {total - len(shown)} more.")
        error = cls(shown[0] if total == 1 else "\n".join(lines))
        error.problems = shown
        return error

    def add_remarks(self, remarks: Sequence[Note]) -> None:
        """Add lines that may explain the problems, such as a guess at the file's encoding."""
        self.args = ("\n".join([str(self), *remarks]),)
        self.problems += remarks


@contextlib.contextmanager
def about(field: str = "", place: str | None = None) -> Iterator[None]:
    """Within it, any problem is about this field, and `place` comes before its words.

    The place is the field's name, unless it is given.
    """
    try:
        yield
    except InputError as error:
        place = field if place is None else place
        if place:
            error.args = (f"{place}: {error}",)
        error.problems = [problem.after(place, field) for problem in error.problems]
        raise


def quoted(value: object) -> str:
    """A user's text, short and free of control characters, for use in a message."""
    text = str(value)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def nearest(word: str, choices: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The choice most like `word`, ignoring case."""
    by_case = {choice.casefold(): choice for choice in choices}
    close = difflib.get_close_matches(word[:80].casefold(), by_case, n=1, cutoff=cutoff)
    return by_case[close[0]] if close else None


def unknown(what: str, word: str, choices: Iterable[str], field: str = "") -> InputError:
    """The error for a name that is not among `choices`."""
    names = list(dict.fromkeys(choices))
    if close := nearest(word, names):
        remedy = f"Did you mean {quoted(close)}?"
    elif len(names) <= MOST_CHOICES_LISTED:
        remedy = f"Use one of: {', '.join(names)}."
    else:
        few = difflib.get_close_matches(word[:80].casefold(), names[:1000], n=5, cutoff=0)
        remedy = f"The nearest of the {len(names):,} choices are: {', '.join(few)}."
    return InputError(f"unknown {what} {quoted(word)}. {remedy}", Say.UNKNOWN, field, given=word)


def refuse_all(problems: Sequence[Note], total: int = 0) -> None:
    """Raise one error that lists the problems, if there are any."""
    if problems:
        raise InputError.listing(problems, total)


def some_of(names: Sequence[str], most: int = 30) -> str:
    """Names for a message, which must stay readable however many there are."""
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more
