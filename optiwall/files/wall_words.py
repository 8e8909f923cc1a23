"""Builders' words in wall columns: in the cells of a table, and in the choices of a study."""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from optiwall.arrays import Floats
from optiwall.files.tables.columns import Table, TableColumn
from optiwall.text.errors import InputError, about, quoted
from optiwall.text.notes import Note, Say
from optiwall.text.quantities import is_missing, parse_quantity
from optiwall.walls.builders_words import WORDED_COLUMNS, Meaning, meaning, squeezed_mm, suits
from optiwall.walls.catalogue import Catalogue
from optiwall.walls.framings import framing_code
from optiwall.walls.trade_names import traded_product
from optiwall.walls.wall_table import Flag, Labels, WallTable

_NOT_A_FIGURE = re.compile(r"[^\d.,\s]")
_ROOM_COLUMNS = ("gap_mm", "stud_depth_mm")  # the deeper of them is what a batt is pressed into


def _listed(value: Any) -> list[Any]:
    if isinstance(value, Mapping):
        return [value[key] for key in ("min", "max") if key in value]
    return list(value) if isinstance(value, list | tuple) else [value]


def _note(name: str, found: Meaning) -> Note:
    return Note(found.note, Say.READ_AS, name, implied=next(iter(found.implied), ""))


def _meaning(name: str, item: Any) -> Meaning:
    with about(name):
        return meaning(name, item) if isinstance(item, str) else Meaning(item)


def _reworded(name: str, value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _meaning(name, item).value for key, item in value.items()}
    if isinstance(value, list | tuple):
        return type(value)(_meaning(name, item).value for item in value)
    return _meaning(name, value).value


@lru_cache(maxsize=1024)
def agrees(name: str, implied: Any, given: Any) -> bool:
    """Whether a column's own value is what a word implies. A bad value is refused elsewhere."""
    if name.endswith("fill"):
        return traded_product(implied) == traded_product(given)
    try:
        if name == "stud":
            return suits(implied, framing_code(given))
        if name == "framing":
            return framing_code(implied) == framing_code(given)
        size = parse_quantity(given, "mm")
    except InputError:
        return True
    sizes = (squeezed_mm(implied, size), 2 * implied) if "fill" in name else (implied,)
    return any(abs(size - meant) <= 1 for meant in sizes)


def _as_fitted(column: str, implied: Any, sizes_mm: Iterable[float]) -> Any:
    """What a word gives an empty column, in a wall with these of the _ROOM_COLUMNS."""
    return squeezed_mm(implied, max(sizes_mm, default=0)) if column == "fill_mm" else implied


def contradicted(words: str, column: str, implied: Any, given: Any) -> Note:
    implied, given = (f"{v:g}" if isinstance(v, float) else v for v in (implied, given))
    return Note(
        f"{quoted(words)} means {column} {implied}, but that is given as {given}. Leave one out, or"
        " make them agree.",
        Say.CONFLICT,
    )


def _imply(plain: dict[str, Any], name: str, given: Any) -> None:
    """Add what the words in one column say of the others, or check it against them."""
    items = [item for item in _listed(given) if not is_missing(item)]
    said = [_meaning(name, item).implied for item in items]
    for other in dict.fromkeys(key for implied in said for key in implied):
        column = "framing" if other == "stud" else other
        wanted = {str(item): of[other] for item, of in zip(items, said, strict=True) if other in of}
        if column in plain:
            for words, value in wanted.items():
                options = _listed(plain[column])
                is_range = isinstance(plain[column], Mapping)
                if is_range or not any(agrees(other, value, str(option)) for option in options):
                    raise InputError(
                        contradicted(words, column, value, plain[column]).after(name, name)
                    )
        elif len(wanted) < len(set(map(str, items))):
            raise InputError(
                f"{name}: only some of its values say the {column}. Give that too.",
                Say.AMBIGUOUS,
                name,
            )
        else:
            sizes = [size for room in _ROOM_COLUMNS for size in _listed(plain.get(room, []))]
            values = [
                _as_fitted(column, value, (parse_quantity(size, "mm") for size in sizes))
                for value in wanted.values()
            ]
            values = list(dict.fromkeys(values))
            plain[column] = values if values[1:] else values[0]


def in_plain_words(given: Mapping[str, Any]) -> tuple[dict[str, Any], list[Note]]:
    """Wall columns with builders' words replaced and what they imply added; and notes on that.

    A value is one cell, a list or tuple of them, or a table with `min` and `max`.

    >>> in_plain_words({"stud_depth_mm": ["2x4", "2x6"]})[0]
    {'stud_depth_mm': ['89 mm', '140 mm'], 'framing': 'wood'}
    """
    plain = {name: _reworded(name, value) for name, value in given.items()}
    for name in sorted(given, key=lambda name: "fill" in name):  # a batt needs the studs' depth
        _imply(plain, name, given[name])
    notes = [
        _note(name, found)
        for name, value in given.items()
        for item in _listed(value)
        if (found := _meaning(name, item)).note
    ]
    if "framing" in plain and "framing" not in given:
        text = f"From the studs, the framing is taken as {quoted(plain['framing'])}."
        notes.append(Note(text, Say.READ_AS, "framing"))
    return plain, list(dict.fromkeys(notes))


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
            for note in dict.fromkeys(_note(name, m) for m in found if m.note)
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
        sizes = np.nan_to_num(np.column_stack([walls.number(name) for name in _ROOM_COLUMNS]))
        merged, refused = cells.tolist(), np.zeros(walls.size, dtype=bool)
        for row, code in enumerate(values.codes.tolist()):
            value: Any = values.texts[code]
            if value is None:
                continue
            if is_missing(merged[row]) and str(merged[row]).strip().casefold() != "none":
                merged[row] = _as_fitted(column, value, sizes[row])
            else:
                refused[row] = not agrees(other, value, merged[row])

        def contradiction(row: int) -> Note:
            words, code = self._read[name][0], values.codes[row]
            return contradicted(words.texts[code], column, values.texts[code], cells[row])

        self._table.problems.add(refused, name, contradiction)
        return walls.with_columns({column: np.array(merged) if is_number else Labels.of(merged)})
