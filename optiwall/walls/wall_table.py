"""A wall table in memory: columns as given, before any default or check."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from optiwall.arrays import Floats, Indices
from optiwall.walls.columns import TEXT_COLUMNS
from optiwall.walls.problems import Labels, Problems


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
