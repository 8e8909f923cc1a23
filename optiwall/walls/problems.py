"""Text columns, and what is wrong with the rows of a table."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np

from optiwall.arrays import Indices, Mask
from optiwall.text.errors import MOST_PROBLEMS_SHOWN, InputError, refuse_all
from optiwall.text.notes import Note, Say

Parsed = TypeVar("Parsed")


class Labels(NamedTuple):
    """A text column: each distinct text once, and for each row which one it holds."""

    codes: Indices
    texts: Sequence[str]

    @classmethod
    def of(cls, cells: Iterable[Any]) -> "Labels":
        seen: dict[str, int] = {}
        codes = [seen.setdefault(str(cell or ""), len(seen)) for cell in cells]
        return cls(np.array(codes, dtype=np.intp), list(seen))


class Flag(NamedTuple):
    """Something to say about some walls of a batch."""

    rows: Mask
    note: Note


class Problems:
    """Collects what is wrong with a table's rows, so that one message reports them all."""

    def __init__(self, place: Callable[[int], str]) -> None:
        self._place = place
        self._messages: list[tuple[int, Note]] = []
        self._total = 0
        self._reported: dict[str, Mask] = {}

    def add(
        self,
        rows: Mask,
        column: str,
        message: str | Callable[[int], str],
        code: Say = Say.IMPOSSIBLE,
    ) -> None:
        """Report `rows`, except where this cell has been reported already.

        `code` is for a message that is not a note already.
        """
        if not rows.any():
            return
        reported = self._reported.setdefault(column, np.zeros(len(rows), dtype=bool))
        fresh = np.flatnonzero(rows & ~reported)
        reported |= rows
        self._total += len(fresh)
        for row in fresh[:MOST_PROBLEMS_SHOWN].tolist():
            text = message if isinstance(message, str) else message(row)
            where = ", ".join(filter(None, (self._place(row), column)))
            note = text if isinstance(text, Note) else Note(text, code)
            self._messages.append((row, note.after(where, column)))

    def include(self, part: "Problems", start: int, size: int) -> None:
        """Take over the problems of a table that lies from row `start` of this one, of `size`."""
        self._messages += [(start + row, message) for row, message in part._messages]
        self._total += part._total
        for column, rows in part._reported.items():
            reported = self._reported.setdefault(column, np.zeros(size, dtype=bool))
            reported[start : start + len(rows)] |= rows

    def unreported(self, rows: Mask) -> Mask:
        """Those of `rows` with no problem yet: one bad cell should not raise three complaints."""
        for reported in self._reported.values():
            rows = rows & ~reported
        return rows

    def parsed(
        self, labels: Labels, column: str, parse: Callable[[str], Parsed], fallback: Parsed
    ) -> list[Parsed]:
        """Each distinct text of a column, parsed once."""
        values, failures = [], {}
        for code, text in enumerate(labels.texts):
            try:
                values.append(parse(text))
            except InputError as error:
                values.append(fallback)
                failures[code] = error.problems[0]
                if len(failures) >= 10 * MOST_PROBLEMS_SHOWN:  # the rest could not be shown
                    values += [fallback] * (len(labels.texts) - len(values))
                    break
        if failures:
            bad = np.isin(labels.codes, list(failures))
            self.add(bad, column, lambda row: failures[labels.codes[row]])
        return values

    def refuse(self) -> None:
        in_order = sorted(self._messages, key=lambda entry: entry[0])
        refuse_all([message for _, message in in_order], self._total)
