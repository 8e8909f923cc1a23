"""Walls from tables."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from optiwall.arrays import Floats
from optiwall.files.tables.columns import Table, TableColumn
from optiwall.files.wall_words import ROOM_COLUMNS, agrees, as_fitted, contradicted, read_as
from optiwall.text.errors import InputError, quoted
from optiwall.text.notes import Note, Say
from optiwall.text.quantities import is_missing
from optiwall.walls.batch import WallBatch
from optiwall.walls.build import build_walls
from optiwall.walls.builders_words import WORDED_COLUMNS, Meaning, meaning
from optiwall.walls.catalogue import SIXTEENTH_MM, Catalogue, Product
from optiwall.walls.columns import NUMBER_COLUMNS, TEXT_COLUMNS, WALL_COLUMNS
from optiwall.walls.wall_table import Flag, Labels, Problems, WallTable

_SIZE_OF = {"stud_depth_mm": "stud"} | dict.fromkeys(
    ("fill_mm", "lining_a_fill_mm", "lining_b_fill_mm"), "fill"
)
_UNITS_BESIDES_MM = {"in", "inch", "inches", "cm", "m"}


_NOT_A_FIGURE = re.compile(r"[^\d.,\s]")


class WordedColumns:
    """Reads a table's wall columns, and keeps what their words imply until all are read."""

    def __init__(self, table: Table, catalogue: Catalogue) -> None:
        self._table, self._catalogue = table, catalogue
        self._read: dict[str, tuple[Labels, list[Meaning]]] = {}

    def _meanings(self, name: str, labels: Labels) -> list[Meaning]:
        def read(text: str) -> Meaning:
            is_product = name.endswith("fill") and self._catalogue.find(text, "fill") is not None
            return Meaning(text) if is_product else meaning(name, text)

        meanings = self._table.problems.parsed(labels, name, read, Meaning(""))
        self._read[name] = labels, meanings
        return meanings

    def labels(self, name: str, column: TableColumn) -> Labels:
        labels = self._table.labels(column)
        if name not in WORDED_COLUMNS:
            return labels
        return Labels(labels.codes, [found.value for found in self._meanings(name, labels)])

    def numbers(self, name: str, column: TableColumn) -> Floats:
        cells = column.cells
        may_be_worded = name in WORDED_COLUMNS and cells.dtype.kind not in "fiu"
        if may_be_worded and _NOT_A_FIGURE.search("".join(map(str, cells.tolist()))):
            labels = self._table.labels(column)
            values = np.array([found.value for found in self._meanings(name, labels)], dtype=object)
            is_reworded = (values != np.array(labels.texts, dtype=object))[labels.codes]
            plain = np.where(is_reworded, values[labels.codes], cells.to_numpy(dtype=object))
            column = TableColumn(column.title, column.heading, pd.Series(plain, dtype=object))
        return self._table.measurements(column)[0]

    def notes(self) -> list[Flag]:
        return [
            Flag(
                np.isin(labels.codes, [at for at, m in enumerate(found) if m.note == note]),
                note,
            )
            for name, (labels, found) in self._read.items()
            for note in dict.fromkeys(read_as(name, m) for m in found if m.note)
        ]

    def with_implied(self, walls: WallTable) -> WallTable:
        """Empty cells take what other cells imply. A cell that says otherwise is reported."""
        for name in sorted(self._read, key=lambda name: "fill" in name):
            labels, found = self._read[name]
            for other in dict.fromkeys(key for item in found for key in item.implied):
                values: list[Any] = [item.implied.get(other) for item in found]
                walls = self._implying(walls, name, other, Labels(labels.codes, values))
        return walls

    def _implying(self, walls: WallTable, name: str, other: str, values: Labels) -> WallTable:
        column = "framing" if other == "stud" else other
        is_number = column.endswith("_mm")
        given = walls.labels(column)
        cells = walls.number(column) if is_number else np.array(given.texts, object)[given.codes]
        sizes = np.nan_to_num(np.column_stack([walls.number(name) for name in ROOM_COLUMNS]))
        merged, refused = cells.tolist(), np.zeros(walls.size, dtype=bool)
        for row, code in enumerate(values.codes.tolist()):
            value: Any = values.texts[code]
            if value is None:
                continue
            if is_missing(merged[row]) and str(merged[row]).strip().casefold() != "none":
                merged[row] = as_fitted(column, value, sizes[row])
            else:
                refused[row] = not agrees(other, value, merged[row])

        def contradiction(row: int) -> Note:
            words, code = self._read[name][0], values.codes[row]
            return contradicted(words.texts[code], column, values.texts[code], cells[row])

        self._table.problems.add(refused, name, contradiction)
        return walls.with_columns({column: np.array(merged) if is_number else Labels.of(merged)})


@dataclass(frozen=True)
class WallsRead:
    """The walls of some tables, and what there is to say of how they were read."""

    walls: WallBatch
    ids: np.ndarray
    assumed: list[Flag]
    problems: Problems  # empty so far; it knows where each row is
    notes: list[Note]
    hints: list[Note]  # columns that may be misspelt


def _as_stocked(values: Floats, products: Sequence[Product]) -> Floats:
    """The sizes, with those in inches as they are stocked: 3.5 in is the stocked 89 mm."""
    sixteenths = values / SIXTEENTH_MM
    for size in np.unique(values[np.abs(sixteenths - sixteenths.round()) < 1e-6]).tolist():
        stocked = [at for item in products if item.supplies(at := item.stocked_size(size))]
        if stocked and size not in stocked:
            values = np.where(values == size, max(stocked), values)
    return values


def _lacks_leaves(table: Table) -> InputError:
    sentences = [
        f"{table.name}: leaf_a is missing. A wall needs the layers of its leaves, such as"
        " '2x12.5 gypsum'."
    ]
    sentences += [
        f"The column {quoted(hint.field)} is not known. Did you mean {hint.values['meant']}?"
        for hint in table.near_misses(WALL_COLUMNS)
    ]
    return InputError(" ".join(sentences), Say.MISSING, "leaf_a")


def _wall_table(table: Table, catalogue: Catalogue) -> tuple[WallTable, list[Flag]]:
    """The columns, and what their words were taken to mean."""
    text = {name: column for name in TEXT_COLUMNS if (column := table.find(name))}
    for name, column in text.items():
        if not name.endswith("fill") and set(column.heading.units) & _UNITS_BESIDES_MM:
            raise InputError(
                f"{table.name}, column {quoted(column.title)}: layers take their unit in the cell."
                " Write them like '5/8 in gypsum', and take the unit off the heading.",
                Say.IMPOSSIBLE,
                name,
            )
    worded = WordedColumns(table, catalogue)
    numbers = {name: worded.numbers(name, c) for name in NUMBER_COLUMNS if (c := table.find(name))}
    if "leaf_a" not in text and "mass_a_kg_m2" not in numbers:
        raise _lacks_leaves(table)
    labels = {name: worded.labels(name, column) for name, column in text.items()}
    walls = worded.with_implied(WallTable(table.size, labels, numbers, table.place))
    sizes = {
        name: _as_stocked(values, [p for p in catalogue.products if p.kind == _SIZE_OF[name]])
        for name, values in walls.numbers.items()
        if name in _SIZE_OF
    }
    return walls.with_columns(sizes), worded.notes()


def read_walls(tables: Sequence[Table], catalogue: Catalogue) -> WallsRead:
    """The walls of all the tables. Every bad row of them is reported in one InputError."""
    parts = [_wall_table(table, catalogue) for table in tables]
    joined = WallTable.joined([part for part, _ in parts])
    problems, start, worded = Problems(joined.place), 0, []
    for table, (_, flags) in zip(tables, parts, strict=True):
        problems.include(table.problems, start, joined.size)
        around = start, joined.size - start - table.size
        worded += [Flag(np.pad(flag.rows, around), flag.note) for flag in flags]
        start += table.size
    hints = [hint for table in tables for hint in table.near_misses((*WALL_COLUMNS, "Rw", "STC"))]
    try:
        walls, assumed = build_walls(joined, catalogue, problems)
    except InputError as error:
        error.add_remarks(hints)
        raise
    ids = np.concatenate([table.ids() for table in tables]) if tables[1:] else tables[0].ids()
    notes = [note for table in tables for note in (*table.notes, *table.reading_note())]
    notes += catalogue.notes
    return WallsRead(walls, ids, worded + assumed, problems, notes, hints)
