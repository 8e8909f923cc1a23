"""Walls from tables."""

import contextlib
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from optiwall.arrays import Floats
from optiwall.files.tables.columns import Table, TableColumn
from optiwall.files.tables.headings import EACH_SIDE, OVERALL
from optiwall.files.tables.schema import Heading
from optiwall.files.wall_words import ROOM_COLUMNS, in_plain_words, read_as
from optiwall.text.errors import MOST_PROBLEMS_SHOWN, InputError, quoted
from optiwall.text.notes import Note, Say
from optiwall.text.quantities import is_missing, parse_quantity, unit_factor, unit_named
from optiwall.walls.batch import WallBatch
from optiwall.walls.build import build_walls
from optiwall.walls.builders_words import WORDED_COLUMNS, Meaning, meaning
from optiwall.walls.catalogue import SIXTEENTH_MM, Catalogue, Product
from optiwall.walls.columns import NUMBER_COLUMNS, TEXT_COLUMNS, WALL_COLUMNS, WallRow
from optiwall.walls.wall_table import Flag, Labels, Problems, WallTable, given_or

_SIZE_OF = {"stud_depth_mm": "stud"} | dict.fromkeys(
    ("fill_mm", "lining_a_fill_mm", "lining_b_fill_mm"), "fill"
)
PLAUSIBLE_OVERALL_MM = (50.0, 700.0)  # no wall is that long, in millimetres
OVERALL_SLACK_MM = 4.0  # sizes are nominal, and may count a skim coat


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
            flag
            for name, (labels, found) in self._read.items()
            for flag in labels.flags([[read_as(name, m)] if m.note else [] for m in found], name)
        ]

    def stated(self, fact: str) -> Floats:
        """What a system's code says of each whole wall, as a field of Meaning; or else NaN."""
        values = np.full(self._table.size, np.nan)
        for labels, found in self._read.values():
            if not np.isnan(said := np.array([getattr(each, fact) for each in found])).all():
                values = np.fmax(values, said[labels.codes])
        return values

    def with_implied(self, walls: WallTable) -> WallTable:
        """Empty cells take what other cells imply, as the keys of a study do."""
        speaking = {
            name: read for name, read in self._read.items() if any(m.implied for m in read[1])
        }
        if not speaking:
            return walls
        implied = {
            other for _, found in speaking.values() for each in found for other in each.implied
        }
        names = [n for n in WALL_COLUMNS if n in {*speaking, *implied, *ROOM_COLUMNS, "framing"}]
        plain = {name: _cells(walls, name) for name in names}
        typed = dict(plain)
        for name, (labels, found) in speaking.items():
            speaks = np.array([bool(each.implied) for each in found])[labels.codes]
            typed[name] = np.where(
                speaks, np.array(labels.texts, object)[labels.codes], plain[name]
            )
        rows = pd.DataFrame(typed)
        distinct = rows.groupby(names, dropna=False, sort=False).ngroup().to_numpy()
        added: list[WallRow] = []
        refused: dict[int, Note] = {}
        for row in rows.iloc[np.unique(distinct, return_index=True)[1]].to_dict("records"):
            given = {
                str(n): c
                for n, c in row.items()
                if not is_missing(c) or str(c).casefold() == "none"
            }
            try:
                added.append({n: v for n, v in in_plain_words(given)[0].items() if n not in given})
            except InputError as error:
                refused[len(added)] = error.problems[0]
                added.append({})
        self._table.problems.add(
            np.isin(distinct, list(refused)), "", lambda row: refused[distinct[row]]
        )
        filled: dict[str, Any] = {}
        for name in {name for each in added for name in each}:
            is_added = np.array([name in each for each in added])[distinct]
            values = np.array([each.get(name) for each in added], dtype=object)[distinct]
            cells = np.where(is_added, values, plain[name])
            filled[name] = cells.astype(float) if name in NUMBER_COLUMNS else Labels.of(cells)
        return walls.with_columns(filled)


def _cells(walls: WallTable, name: str) -> np.ndarray:
    if name in NUMBER_COLUMNS:
        return walls.number(name).astype(object)
    codes, texts = walls.labels(name)
    return np.array(texts, dtype=object)[codes]


class _TableRead(NamedTuple):
    walls: WallTable
    remarks: list[Flag]  # on what their words were taken to mean
    overall_mm: Floats  # second statements of each wall, or NaN, which are held against its layers
    sheets_a_side: Floats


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
        stocked = [at for item in products if (at := item.stocked_size(size)) in item.prices]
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


def _give_roles_by_values(table: Table) -> None:
    """One column may serve both leaves. A width or a thickness may be that of the whole wall."""
    if (both := table.find(EACH_SIDE)) and not (table.find("leaf_a") or table.find("leaf_b")):
        table.columns[:0] = [replace(both, heading=Heading(f"leaf_{side}")) for side in "ab"]
    low, high = PLAUSIBLE_OVERALL_MM
    for at, column in enumerate(table.columns):
        units = column.heading.units
        if column.heading.name not in ("width_m", "size_mm") or "m" in units or table.find(OVERALL):
            continue
        with contextlib.suppress(InputError):  # which is reported if the column is read
            scale = unit_factor(units[0], "mm") if units else 1.0
            cells = column.cells[:200].dropna().tolist()
            sizes = [
                parse_quantity(c, "mm", scale, table.decimal_mark)
                for c in cells
                if not is_missing(c)
            ]
            if sizes and all(low <= size <= high for size in sizes):
                table.columns[at] = replace(
                    column, heading=Heading(OVERALL, units, is_synonym=True)
                )


def _compared(walls: WallBatch, overall_mm: Floats, sheets_a_side: Floats) -> Iterator[Flag]:
    """Warnings where a stated thickness or a system's code does not agree with the layers."""
    if not np.isnan(overall_mm).all():
        sizes = np.column_stack([overall_mm, walls.thickness_mm]).round(1)
        differs = ~walls.is_masses_only & (np.abs(sizes[:, 0] - sizes[:, 1]) > OVERALL_SLACK_MM)
        for stated, built in np.unique(sizes[differs], axis=0)[:MOST_PROBLEMS_SHOWN]:
            text = (
                f"The wall is stated to be {stated:g} mm thick, but its layers make {built:g} mm."
                " The layers are predicted: check them."
            )
            rows = differs & (sizes == (stated, built)).all(axis=1)
            yield Flag(rows, Note(text, Say.CONFLICT, OVERALL, stated=stated, built=built))
    for count in np.unique(sheets_a_side[sheets_a_side > 0]):
        differs = (np.array(walls.leaf_column("sheets")) != count).any(axis=0)
        boards = "one board" if count == 1 else f"{count:g} boards"
        text = f"Its system has {boards} a side, and its leaves do not. Check the leaves."
        yield Flag(differs & (sheets_a_side == count), Note(text, Say.CONFLICT, "framing"))


def _wall_table(table: Table, catalogue: Catalogue) -> _TableRead:
    _give_roles_by_values(table)
    text = {name: column for name in TEXT_COLUMNS if (column := table.find(name))}
    for name, column in text.items():
        if {"in", "cm", "m"} & set(map(unit_named, column.heading.units)):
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
    overall = worded.stated("overall_mm")
    overall = given_or(table.numbers(OVERALL), overall)
    return _TableRead(
        walls.with_columns(sizes), worded.notes(), overall, worded.stated("sheets_a_side")
    )


def read_walls(
    tables: Sequence[Table], catalogue: Catalogue, are_floors_parted: bool = False
) -> WallsRead:
    """The walls of all the tables. Every bad row of them is reported in one InputError."""
    parts = [_wall_table(table, catalogue) for table in tables]
    joined = WallTable.joined([part.walls for part in parts])
    problems, start, worded = Problems(joined.place), 0, []
    for table, part in zip(tables, parts, strict=True):
        problems.include(table.problems, start, joined.size)
        around = start, joined.size - start - table.size
        worded += [Flag(np.pad(flag.rows, around), flag.note) for flag in part.remarks]
        start += table.size
    hints = [hint for table in tables for hint in table.near_misses((*WALL_COLUMNS, "Rw", "STC"))]
    try:
        walls, assumed = build_walls(joined, catalogue, problems, are_floors_parted)
    except InputError as error:
        error.add_remarks(hints)
        raise
    statements = (np.concatenate(each) for each in zip(*(part[2:] for part in parts), strict=True))
    worded += [flag for flag in _compared(walls, *statements) if flag.rows.any()]
    ids = np.concatenate([table.ids() for table in tables]) if tables[1:] else tables[0].ids()
    notes = [note for table in tables for note in (*table.notes, *table.reading_note())]
    notes += catalogue.notes
    return WallsRead(walls, ids, worded + assumed, problems, notes, hints)
