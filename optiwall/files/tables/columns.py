"""The one table reader: a CSV or xlsx file, a DataFrame or mappings in; named columns out."""

import os
import re
from collections.abc import Callable, Collection, Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import compress, takewhile
from typing import Any

import numpy as np
import pandas as pd

from optiwall import limits
from optiwall.arrays import Floats, Indices, Mask
from optiwall.files.disk import PathLike
from optiwall.files.tables.grid import Grid, too_large
from optiwall.files.tables.header import count_known_words, find_layout
from optiwall.files.tables.headings import (
    EXTRA_BAND,
    FREQUENCY,
    MEASUREMENTS,
    read_heading,
    unit_of,
)
from optiwall.files.tables.overrides import Overrides
from optiwall.files.tables.schema import Heading, TableSchema, without_unit
from optiwall.files.tables.sources import (
    as_frame,
    is_one_row,
    read_grid,
    unused_options,
    with_bands_down,
)
from optiwall.text.errors import InputError, about, nearest, quoted, some_of
from optiwall.text.notes import Note, Say, option
from optiwall.text.quantities import parse_quantity, unit_factor
from optiwall.text.words import letters, tidy
from optiwall.walls.wall_table import Labels, Problems

TableSource = PathLike | pd.DataFrame | Mapping[str, Any] | Sequence[Mapping[str, Any]]
_LIMIT_SIGN = re.compile(r"\s*(?:[≥≤⩾⩽]|[<>]=?)")
_ORDINARY_NUMBER = re.compile(r"-?\d{1,9}(?:\.(?:\d{1,2}|\d{4,20}))?", re.ASCII)


@dataclass(frozen=True)
class TableColumn:
    title: str  # as the user wrote it
    heading: Heading
    cells: pd.Series


def _text(cell: Any) -> str:
    """A cell as text. An apostrophe that kept it from being a formula is taken off again."""
    text = f"{cell:.12g}" if isinstance(cell, float) else str(cell).strip()
    return text[1:] if re.match(r"'[=+\-@]", text) else text


def _factorize(cells: pd.Series) -> tuple[Indices, Any]:
    """Which distinct value each cell holds, or -1 for none."""
    is_python_text = getattr(cells.dtype, "storage", "") == "python"  # twice as fast unwrapped
    try:
        return pd.factorize(np.asarray(cells.array) if is_python_text else cells)
    except TypeError:  # a cell holds a list
        return pd.factorize(cells.map(str))


def _holds_something(cells: pd.Series) -> bool:
    return bool((cells.notna() & (cells != "")).any())


@dataclass
class Table:
    """Named columns of cells. Its readers add to its `notes` and its `problems`."""

    name: str
    size: int
    columns: list[TableColumn]
    place: Callable[[int], str]
    decimal_mark: str | None = None
    notes: list[Note] = field(default_factory=list)
    index: pd.Index | None = None  # a DataFrame's own
    title: str = ""  # the lines over the table in its file
    given_roles: dict[str, str] = field(default_factory=dict)  # the user's kept ones, by title

    def __post_init__(self) -> None:
        if not self.size:
            raise InputError(
                f"{self.name}: has no rows of data. Put them under a header row.", Say.MISSING
            )
        self.problems = Problems(self.place)
        self._read: set[int] = set()  # the id() of each column's cells that have been read

    def find(self, name: str) -> TableColumn | None:
        """The column with this meaning. Two of them are refused, for either might be meant."""
        found = [column for column in self.columns if column.heading.name == name]
        found = [column for column in found if not column.heading.is_synonym] or found
        if len(found) > 1 and not (name == "id" and found[0].heading.is_synonym):
            titles = " and ".join(quoted(column.title) for column in found[:2])
            raise InputError(
                f"{self.name}: the columns {titles} both give {name}. Keep one.",
                Say.AMBIGUOUS,
                name,
            )
        return found[0] if found else None

    def labels(self, column: TableColumn) -> Labels:
        self._read.add(id(column.cells))
        codes, distinct = _factorize(column.cells)
        texts = [_text(cell) for cell in distinct.tolist()]
        if (codes < 0).any():
            return Labels(np.where(codes < 0, len(texts), codes), [*texts, ""])
        return Labels(codes, texts)

    def texts(self, column: TableColumn) -> list[str]:
        codes, texts = self.labels(column)
        return [texts[code] for code in codes.tolist()]

    def _scale(self, column: TableColumn, unit: str) -> float:
        units = column.heading.units
        place = f"{self.name}, column {quoted(column.title)}"
        with about(column.heading.name or column.title, place):
            scales = {unit_factor(given, unit) for given in units}
            if len(scales) > 1:
                raise InputError(
                    f"is given two units ({' and '.join(units)}). Keep one.", Say.CONFLICT
                )
        return scales.pop() if scales else 1.0

    def measurements(self, column: TableColumn, unit: str | None = None) -> tuple[Floats, Mask]:
        """The numbers, and which of them are a laboratory's limits, such as '≥ 62.1'."""
        self._read.add(id(column.cells))
        name = column.heading.name or column.title
        unit = unit_of(name) if unit is None else unit
        scale = self._scale(column, unit)
        if column.cells.dtype.kind in "fiu":
            values = column.cells.to_numpy(dtype=np.float64, na_value=np.nan)
            self.problems.add(np.isinf(values), name, "is infinite. Give a real value.")
            values = np.where(np.isinf(values), np.nan, values)
            return values if scale == 1 else (values * scale).round(9), np.zeros(self.size, bool)

        def parse(cell: Any) -> tuple[float, bool]:
            if isinstance(cell, str) and scale == 1 and _ORDINARY_NUMBER.fullmatch(cell):
                return float(cell), False
            sign = _LIMIT_SIGN.match(cell) if isinstance(cell, str) and unit == "db" else None
            number = cell[sign.end() :] if sign else cell
            return parse_quantity(number, unit, scale, self.decimal_mark), bool(sign)

        return self.parsed(column, parse)

    def parsed(
        self, column: TableColumn, parse: Callable[[Any], tuple[float, bool]]
    ) -> tuple[Floats, Mask]:
        """A number and a flag for each cell. Each distinct cell is parsed once."""
        self._read.add(id(column.cells))
        name = column.heading.name or column.title
        codes, distinct = _factorize(column.cells)
        cells = [c.item() if isinstance(c, np.generic) else c for c in distinct.tolist()]
        labels = Labels(np.where(codes < 0, len(cells), codes), [*cells, ""])
        parsed = np.array(self.problems.parsed(labels, name, parse, (np.nan, False)))[labels.codes]
        return parsed[:, 0].copy(), parsed[:, 1] > 0

    def numbers(self, name: str) -> Floats:
        column = self.find(name)
        return self.measurements(column)[0] if column else np.full(self.size, np.nan)

    def id_column(self) -> TableColumn | None:
        """The column headed so; or the first of names before the bands, whatever its heading."""
        before = list(takewhile(lambda c: not c.heading.band, self.columns))
        if (headed := self.find("id")) or len(before) == len(self.columns):
            return headed
        unnamed = [column for column in before if column.heading.name in ("", "R", FREQUENCY)]
        texts = [[_text(cell) for cell in column.cells[:50].dropna()] for column in unnamed]
        for column, names in zip(unnamed, texts, strict=True):
            if any(sign.isalpha() for name in names for sign in name):
                return column
        is_first = bool(unnamed) and unnamed[0] is self.columns[0]
        if is_first and unnamed[0].cells.is_unique:
            return unnamed[0]  # numbers of rooms or of tests
        return None

    def ids(self) -> np.ndarray:
        """The names of the rows; a row without one gets its number."""
        numbers = np.arange(1, self.size + 1)
        if not (column := self.id_column()):
            return numbers
        codes, texts = self.labels(column)
        ids = np.array(texts, dtype=object)[codes]
        ids[ids == ""] = numbers[ids == ""].astype(str)
        return ids

    def unused_note(self, used: Iterable[TableColumn] | None = None) -> list[Note]:
        """A note that names the columns which hold something and were not used, if there are any.

        Unless `used` lists them, the used columns are those whose cells have been read so far.
        """
        read = self._read if used is None else {id(column.cells) for column in used}
        unused = [c for c in self.columns if id(c.cells) not in read and _holds_something(c.cells)]
        if not unused:
            return []
        is_band = [column.heading.band > 0 for column in unused]
        names = [
            quoted(column.title) if column.title else "one with no heading" for column in unused
        ]
        if sum(is_band) > 3:
            bands = list(compress(names, is_band))
            names = [name for name in names if name not in bands]
            names.append(f"the bands {bands[0]} to {bands[-1]}")
        which = "these columns are" if unused[1:] else "this column is"
        return [
            Note(
                f"In {self.name}, {which} not used: {some_of(names)}.",
                Say.UNUSED,
                columns=[column.title for column in unused],
            )
        ]

    def reading_note(self, roles: Iterable[tuple[TableColumn, str]] | None = None) -> list[Note]:
        """A note on each used column whose title is not just its role's name, if there are any.

        Unless `roles` gives them, the used columns are those whose cells have been read so far.
        """
        if roles is None:
            read = (column for column in self.columns if id(column.cells) in self._read)
            roles = ((column, column.heading.name) for column in read if column.heading.is_synonym)
        said = {c.title: role for c, role in roles if role and letters(c.title) != letters(role)}
        pairs = "; ".join(f"{quoted(title)} is {role}" for title, role in said.items())
        text = f"In {self.name}, {pairs}. {option('column')} changes that."
        return [Note(text, Say.READ_AS, "column", roles=said)] if said else []

    def near_misses(self, wanted: Collection[str] = MEASUREMENTS.roles) -> list[Note]:
        """A hint for each ignored column that looks like one that is missing."""
        absent = [
            n for n in wanted if len(n) > 1 and all(c.heading.name != n for c in self.columns)
        ]
        hints = []
        for column in self.columns:
            title = re.sub(r"\W+", "_", tidy(column.title)).strip("_")
            if column.heading.name:
                continue
            inside = (
                name
                for name in absent
                if len(stem := letters(without_unit(name))) > 3 and stem in letters(title)
            )
            if close := nearest(title, absent, cutoff=0.72) or next(inside, None):
                hints.append(
                    Note(
                        f"The column {quoted(column.title)} is ignored. Did you mean {close}?",
                        Say.UNUSED,
                        column.title,
                        meant=close,
                    )
                )
        return hints


def title_line(title: str) -> str:
    """The start of the lines over a table, as one line."""
    return " ".join(title.split()).lstrip("# ")[:200]


def _in_memory(frame: pd.DataFrame, single: bool, name: str, expected: Container[str]) -> Table:
    if not single and (grid := with_bands_down(frame, name or "the table")):
        return _from_grid(grid, expected)
    columns = [
        TableColumn(str(title), read_heading(title), cells) for title, cells in frame.items()
    ]

    def place(row: int) -> str:
        return name if single else f"row {frame.index[row]}"

    return Table(name or "the table", len(frame), columns, place, index=frame.index)


@dataclass(frozen=True)
class _KnownTitles:
    """The `letters` of the titles that help in finding a header, besides those of measurements."""

    names: Collection[str]
    schema: TableSchema

    def __contains__(self, title: object) -> bool:
        is_other = self.schema is not MEASUREMENTS and len(str(title)) < 50
        return title in self.names or (is_other and bool(self.schema.match(str(title)).name))


def read_table(
    source: TableSource,
    sheet: str | None = None,
    encoding: str | None = None,
    *,
    schema: TableSchema = MEASUREMENTS,
    overrides: Overrides | None = None,
    expected: Collection[str] = (),
    name: str = "",
) -> Table:
    """The table in a text file or a workbook, a DataFrame, or mappings.

    Each column's `heading` is as for measurements; a reader of another `schema` matches its titles.
    `expected` names columns of the user's own, which help in finding the header.
    `name` is what messages call a source that is not a file.
    """
    overrides = overrides or Overrides()
    known = _KnownTitles({*map(letters, (*expected, *overrides.meanings))}, schema)
    if isinstance(source, str | os.PathLike):
        grid = read_grid(source, sheet, encoding, partial(count_known_words, expected=known))
        given, notes = overrides.apply(grid, schema)
        table = _from_grid(grid, known)
    else:
        frame, given, notes = overrides.applied(as_frame(source), schema)
        table = _in_memory(frame, is_one_row(source), name, known)
        reason = f"{table.name} is not a CSV or xlsx file"
        notes += unused_options(reason, sheet=sheet, encoding=encoding)
    table.given_roles = given
    table.notes += notes
    return table


def _from_grid(grid: Grid, expected: Container[str]) -> Table:
    layout = find_layout(grid, expected)
    if len(layout.rows) > limits.ROWS or len(layout.header) > limits.COLUMNS:
        raise too_large(grid.name)
    cells = np.empty((len(layout.rows), len(layout.header)), dtype=object)
    for number, row in enumerate(layout.rows):
        cells[number] = row
    columns = [
        TableColumn(_text(title), heading, pd.Series(cells[:, i], dtype=object))
        for i, (title, heading) in enumerate(zip(layout.header, layout.headings, strict=True))
        if title != "" or (cells[:, i] != "").any()
    ]
    is_corner = bool(columns) and (not columns[0].title or columns[0].heading.name == FREQUENCY)
    if is_corner and all(column.heading.name != "id" for column in columns):
        columns[0] = TableColumn("id", Heading("id"), columns[0].cells)  # the rows' labels
    places = layout.places

    def place(row: int) -> str:
        where = places[row]
        return ", ".join(
            filter(None, (grid.name, where if isinstance(where, str) else f"row {where}"))
        )

    notes = list(grid.notes)
    if title := title_line(layout.title):
        notes.append(Note(f"{grid.name} is headed: {title}", Say.READ_AS))
    notes += layout.notes
    extra = [column for column in columns if column.heading.name == EXTRA_BAND]
    if extra and any(column.heading.band for column in columns):
        columns = [column for column in columns if column.heading.name != EXTRA_BAND]
        titles = some_of(list(dict.fromkeys(column.title for column in extra)), 20)
        notes.append(
            Note(
                f"In {grid.name}, the bands outside 50 to 5000 Hz are not used: {titles}.",
                Say.UNUSED,
            )
        )
    return Table(
        name=grid.name,
        size=len(places),
        columns=columns,
        place=place,
        decimal_mark=grid.decimal_mark,
        notes=notes,
        title=layout.title,
    )
