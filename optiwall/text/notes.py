"""Notes: what optiwall tells a user beside a result, or about input that it refuses.

A note is text for people, and data for programs. Code looks at its `code`, `field` and `values`,
and never at its words.
"""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from contextvars import ContextVar
from enum import StrEnum
from typing import Any, Self


class Weight(StrEnum):
    """How much a note matters to the reader."""

    ACT = "act"  # it may change what they should build or give
    ASSUMED = "assumed"  # something was taken for granted, which they can set
    BACKGROUND = "background"


class Say(StrEnum):
    """The code of a note: what kind of thing it says. Its `field` says about what."""

    # Input that is refused
    MISSING = "missing"
    UNKNOWN = "unknown"  # a name that is not among the choices
    IMPOSSIBLE = "impossible"  # a value of the wrong kind, or out of bounds
    CONFLICT = "conflict"  # two things that were given do not agree
    AMBIGUOUS = "ambiguous"
    UNREADABLE = "unreadable"
    UNWRITABLE = "unwritable"
    TOO_LARGE = "too-large"
    NOT_STOCKED = "not-stocked"
    # To act on
    NOT_MODELLED = "not-modelled"
    OUT_OF_RANGE = "out-of-range"  # of a method's validity
    UNTESTED = "untested"  # the error may exceed the margin
    NEVER_SAFE = "never-safe"
    UNUSED = "unused"
    DOUBTFUL = "doubtful"  # input or a result that should be checked
    LIMIT = "limit"  # something prevents a target, or a result is only a bound
    ADVICE = "advice"
    # Taken for granted
    ASSUMED = "assumed"
    READ_AS = "read-as"  # how a file or a word was understood
    ILLUSTRATIVE = "illustrative"
    # Background
    METHOD = "method"  # how a result was found, and what it leaves out

    @property
    def weight(self) -> Weight:
        if self in (Say.ASSUMED, Say.READ_AS, Say.ILLUSTRATIVE):
            return Weight.ASSUMED
        return Weight.BACKGROUND if self is Say.METHOD else Weight.ACT


class Note(str):
    """A sentence for the user, which is also data.

    Attributes
    ----------
    code : str
        What kind of thing it says, such as "unused" or "out-of-range".
    field : str
        The option, column or key that it is about; empty if it is about no one field.
    values : dict
        The figures and names behind the words that a program may need.
    weight : str
        "act", "assumed" or "background".

    Examples
    --------
    >>> note = Note("ties is not given: none are assumed.", Say.ASSUMED, "ties")
    >>> note.code == "assumed", note.field, note.weight == "assumed"
    (True, 'ties', True)
    """

    code: Say
    field: str
    values: dict[str, Any]

    def __new__(cls, text: str, code: Say, field: str = "", **values: Any) -> Self:
        note = super().__new__(cls, text)
        note.code, note.field, note.values = code, field, values
        return note

    def __getnewargs__(self) -> tuple[Any, ...]:
        return str(self), self.code

    @property
    def weight(self) -> Weight:
        return self.code.weight

    def after(self, place: str, field: str = "") -> "Note":
        """The same note with a place in front, as in 'row 3: ...'. It may take a new `field`."""
        text = f"{place}: {self}" if place else self
        return Note(text, self.code, field or self.field, **self.values)


OptionNaming = Callable[[str, object], str]


def as_keyword(name: str, value: object = None) -> str:
    """An option as a Python program gives it."""
    return f"{name}=" if value is None else f"{name}={value!r}"


def as_flag(name: str, value: object = None) -> str:
    """An option as the command line gives it."""
    flag = f"--{name.replace('_', '-')}"
    return flag if value is None or value is True else f"{flag} {value}"


_naming: ContextVar[OptionNaming] = ContextVar("naming", default=as_keyword)


@contextlib.contextmanager
def naming_options(naming: OptionNaming) -> Iterator[None]:
    """Within it, notes name options in this front's own way."""
    token = _naming.set(naming)
    try:
        yield
    finally:
        _naming.reset(token)


def option(name: str, value: object = None) -> str:
    """An option, and perhaps a value for it, in the words of the front that is in use.

    >>> with naming_options(as_flag):
    ...     option("volume_m3", 50)
    '--volume-m3 50'
    >>> option("quantity", "DnT")
    "quantity='DnT'"
    """
    return _naming.get()(name, value)


def listed(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
