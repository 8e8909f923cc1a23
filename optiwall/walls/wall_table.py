"""A table of walls as it was given, and what is wrong with its rows."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypeVar

import numpy as np

from optiwall.arrays import Floats, Indices, Mask
from optiwall.text.errors import MOST_PROBLEMS_SHOWN, InputError, refuse_all
from optiwall.text.notes import Note, Say
from optiwall.walls.columns import TEXT_COLUMNS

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

    def flags(self, notes: Sequence[Sequence[Note]], column: str) -> list["Flag"]:
        """A flag for each distinct note. `notes` holds those on each of the texts."""
        places: dict[Note, list[int]] = {}
        for at, note in ((at, note) for at, own in enumerate(notes) for note in own):
            places.setdefault(note, []).append(at)
        return [
            Flag(np.isin(self.codes, codes), note.after("", column))
            for note, codes in list(places.items())[:MOST_PROBLEMS_SHOWN]
        ]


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


def given_or(given: Floats, default: Floats | float) -> Floats:
    missing = np.isnan(given)
    return np.where(missing, default, given) if missing.any() else given


@dataclass(frozen=True)
class WallTable:
    """Wall columns by name. NaN and empty text mean that a value is not given."""

    size: int
    text: Mapping[str, Labels] = field(default_factory=dict)
    numbers: Mapping[str, Floats] = field(default_factory=dict)
    place: Callable[[int], str] = lambda row: ""

    @classmethod
    def of_rows(cls, rows: Sequence[Mapping[str, Any]]) -> "WallTable":
        """From one mapping a wall, whose numbers are numbers already."""
        names = dict.fromkeys(name for row in rows for name in row)
        cells = {name: [row.get(name) for row in rows] for name in names}
        texts = [n for n in names if n in TEXT_COLUMNS or any(isinstance(c, str) for c in cells[n])]
        return cls(
            len(rows),
            {name: Labels.of(cells[name]) for name in texts},
            {n: np.array(cells[n], dtype=np.float64) for n in names if n not in texts},
        )

    @classmethod
    def joined(cls, tables: Sequence["WallTable"]) -> "WallTable":
        """One table after another. Each row keeps its own place."""
        if len(tables) == 1:
            return tables[0]
        starts = np.cumsum([0, *(table.size for table in tables)])
        text = {}
        for name in dict.fromkeys(name for table in tables for name in table.text):
            columns = [table.labels(name) for table in tables]
            text[name] = Labels.of(c.texts[code] for c in columns for code in c.codes)
        names = dict.fromkeys(name for table in tables for name in table.numbers)
        numbers = {name: np.concatenate([table.number(name) for table in tables]) for name in names}

        def place(row: int) -> str:
            which = int(np.searchsorted(starts, row, side="right")) - 1
            return tables[which].place(int(row - starts[which]))

        return cls(int(starts[-1]), text, numbers, place)

    def number(self, name: str) -> Floats:
        return self.numbers.get(name, np.broadcast_to(np.nan, self.size))

    def number_or(self, name: str, default: Floats | float) -> Floats:
        if name not in self.numbers:
            return np.broadcast_to(default, self.size)
        return given_or(self.numbers[name], default)

    def labels(self, name: str) -> Labels:
        return self.text.get(name) or Labels(np.zeros(self.size, dtype=np.intp), [""])

    def codes(
        self, name: str, parse: Callable[[str], int], fallback: int, problems: Problems
    ) -> Indices:
        """A text column as the numbers that `parse` gives for it."""
        labels = self.labels(name)
        return np.array(problems.parsed(labels, name, parse, fallback))[labels.codes]

    def take(self, rows: Indices) -> "WallTable":
        text = {
            name: Labels(labels.codes[rows], labels.texts) for name, labels in self.text.items()
        }
        numbers = {name: values[rows] for name, values in self.numbers.items()}
        return WallTable(len(rows), text, numbers, lambda row: self.place(int(rows[row])))

    def with_columns(self, columns: Mapping[str, Labels | Floats]) -> "WallTable":
        text = {name: cells for name, cells in columns.items() if isinstance(cells, Labels)}
        numbers = {name: cells for name, cells in columns.items() if not isinstance(cells, Labels)}
        return replace(self, text={**self.text, **text}, numbers={**self.numbers, **numbers})
