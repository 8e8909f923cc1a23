"""The one exception for bad input, and helpers for its messages."""

import difflib
from collections.abc import Iterable, Sequence

MOST_PROBLEMS_SHOWN = 50


class InputError(ValueError):
    """Input that optiwall cannot use. The message names the place, the cause and the remedy."""


def quoted(value: object) -> str:
    """A user's text, short and free of control characters, for use in a message."""
    text = str(value)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def nearest(word: str, choices: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The choice most like `word`, ignoring case."""
    by_case = {choice.casefold(): choice for choice in choices}
    close = difflib.get_close_matches(word[:80].casefold(), by_case, n=1, cutoff=cutoff)
    return by_case[close[0]] if close else None


def unknown(what: str, word: str, choices: Iterable[str]) -> InputError:
    """The error for a name that is not among `choices`."""
    names = list(dict.fromkeys(choices))
    close = nearest(word, names)
    remedy = f"Did you mean {quoted(close)}?" if close else f"Use one of: {', '.join(names[:40])}."
    return InputError(f"unknown {what} {quoted(word)}. {remedy}")


def refuse_all(problems: Sequence[str], total: int | None = None) -> None:
    """Raise one error that lists the problems, if there are any."""
    total = total or len(problems)
    if total == 1:
        raise InputError(problems[0])
    if total:
        lines = [f"{total} problems:", *(f"- {p}" for p in problems[:MOST_PROBLEMS_SHOWN])]
        if total > len(lines) - 1:
            lines.append(f"- and {total - len(lines) + 1} more.")
        raise InputError("\n".join(lines))
