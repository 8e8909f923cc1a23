"""Builders' words in the cells of a wall table."""

import re
from typing import Any

import numpy as np
import pandas as pd

from optiwall.arrays import Floats
from optiwall.files.tables.columns import Table, TableColumn
from optiwall.files.worded_choices import agrees, contradicted
from optiwall.text.quantities import is_missing
from optiwall.walls.builders_words import WORDED_COLUMNS, Meaning, meaning, squeezed_mm
from optiwall.walls.catalogue import Catalogue
from optiwall.walls.problems import Flag, Labels
from optiwall.walls.wall_table import WallTable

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
            Flag(np.isin(labels.codes, [at for at, m in enumerate(found) if m.note == note]), note)
            for labels, found in self._read.values()
            for note in dict.fromkeys(m.note for m in found if m.note)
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
        room = np.fmax(walls.number("gap_mm"), walls.number("stud_depth_mm"))
        merged, refused = cells.tolist(), np.zeros(walls.size, dtype=bool)
        for row, code in enumerate(values.codes.tolist()):
            value: Any = values.texts[code]
            if value is None:
                continue
            if is_missing(merged[row]) and str(merged[row]).strip().casefold() != "none":
                merged[row] = squeezed_mm(value, room[row]) if column == "fill_mm" else value
            else:
                refused[row] = not agrees(other, value, merged[row])

        def contradiction(row: int) -> str:
            words, code = self._read[name][0], values.codes[row]
            return contradicted(words.texts[code], column, values.texts[code], cells[row])

        self._table.problems.add(refused, name, contradiction)
        return walls.with_columns({column: np.array(merged) if is_number else Labels.of(merged)})
