"""Every series of values by band in a table, with the words that label it.

The values come from the columns by band, and the labels from the columns beside them.
"""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from optiwall.acoustics.bands import BAND_COUNT, BANDS
from optiwall.arrays import Floats, Indices, Mask
from optiwall.files.tables.columns import Table, TableColumn
from optiwall.files.tables.labels import (
    BACKGROUND,
    RAW_ROLES,
    RECEIVING,
    SOURCE,
    TIME,
    Label,
    names_position,
    names_speaker,
    read_label,
)
from optiwall.text.errors import InputError, quoted
from optiwall.text.notes import Note, Say
from optiwall.text.quantities import is_missing, unit_named
from optiwall.text.words import fold, letters, tidy
from optiwall.walls.columns import WALL_COLUMNS
from optiwall.walls.wall_table import Labels

TEXT = np.inf  # stands for a cell of words, which is an error only among numbers
_VALUE = re.compile(
    r"(?P<sign>[≥≤⩾⩽]|[<>]=?)? ?(?P<number>[-+]? ?(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d\d?)?)?"
    r" ?(?:db ?\(?[acz]\)?|(?P<unit>[^\W\d]+))? ?(?P<star>\*+\)?)?"
)
_WEIGHTED = re.compile(r"\d ?db ?\(?[ac]\b", re.IGNORECASE)
_UNMEASURED = re.compile(r"[-–—_.,/?x ]+|\*{3,}|n[./ ]*[adcmv]\.?|k\. ?a\.?|[si][./]d\.?|i/t|无")


def _is_telling(unit: str) -> bool:
    label = read_label(f"({unit})")
    return label.unit not in ("", "db") or "weighted" in label.marks


def column_sets(table: Table) -> dict[str, dict[int, TableColumn]]:
    """The columns by band, under what else their headings say, such as 'l1' for 'L1 125 Hz'."""
    sets: dict[str, dict[int, TableColumn]] = {}
    by_name: dict[tuple[str, str], TableColumn] = {}
    for column in (column for column in table.columns if column.heading.band):
        name, units, _, series = column.heading
        unit = next((f" ({unit})" for unit in units if _is_telling(unit)), "")
        twin = by_name.setdefault((name, unit), column)
        if twin is not column:
            raise InputError(
                f"{table.name}: the columns {quoted(twin.title)} and {quoted(column.title)} both"
                f" give {name}. Keep one.",
                Say.AMBIGUOUS,
                name,
            )
        sets.setdefault(f"{series}{unit}".strip(), {})[column.heading.band] = column
    fullest = max(sets, key=lambda heading: len(sets[heading]), default="")
    merged = {band: column for columns in sets.values() for band, column in columns.items()}
    roles = {read_label(heading).role or "R" for heading in sets}
    if len(merged) == len(by_name) and len(roles) < 2:  # as "R100" beside "125 Hz"
        return {fullest: merged}
    # A heading such as "resonance 80 Hz" is no spectrum.
    return {heading: c for heading, c in sets.items() if len(c) >= min(3, len(sets[fullest]))}


def _parse(cell: Any) -> tuple[float, bool]:
    """No value by band reaches a thousand, so a comma or a point is always a decimal mark."""
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return TEXT if abs(cell) > 1e300 else float(cell), False
    text = tidy(str(cell)[:50]).casefold().replace("–", "-")
    if is_missing(text) or _UNMEASURED.fullmatch(text):
        return np.nan, False
    match = _VALUE.fullmatch(text)
    unit = unit_named(match["unit"]) if match and match["unit"] else "db"
    if not match or unit not in ("db", "s", "ms"):
        return TEXT, False
    number = float((match["number"] or "nan").replace(",", ".").replace(" ", ""))
    return number / (1000 if unit == "ms" else 1), bool(match["sign"] or match["star"])


def _report_text(table: Table, column: TableColumn, rows: Mask) -> None:
    def message(row: int) -> str:
        cell = quoted(column.cells.iloc[row])
        return f"{cell} is not a number. Give a number, or leave it empty."

    table.problems.add(rows, column.heading.name, message)


def read_set(table: Table, columns: Mapping[int, TableColumn]) -> tuple[Floats, Mask]:
    """The values of each row, and which are marked as limits of measurement."""
    values = np.full((table.size, BAND_COUNT), np.nan)
    is_limit = np.zeros(values.shape, dtype=bool)
    weighted = []

    def parse(cell: Any) -> tuple[float, bool]:
        if isinstance(cell, str) and _WEIGHTED.search(cell):
            weighted.append(cell)
        return _parse(cell)

    for band, column in columns.items():
        at = BANDS.index(band)
        if column.cells.dtype.kind in "fiu":
            bare = replace(column, heading=column.heading._replace(units=()))
            values[:, at] = table.measurements(bare)[0]
        else:
            values[:, at], is_limit[:, at] = table.parsed(column, parse)
    if weighted:
        text = (
            f"Cells such as {quoted(weighted[0])} are frequency-weighted, and are used as they"
            " stand. That is right only for levels with the same weighting in both rooms."
        )
        table.notes.append(Note(text, Say.DOUBTFUL))
    if (is_text := values == TEXT).any():
        has_numbers = np.any(np.isfinite(values), axis=1) | (len(columns) < 3)
        for band, column in columns.items():
            _report_text(table, column, is_text[:, BANDS.index(band)] & has_numbers)
    return values, is_limit


_OF_ROOMS = (SOURCE, RECEIVING, BACKGROUND, TIME)
_MOST_LABELS = 3_000  # more distinct texts than this are names, and are not read for meaning


def describing_columns(table: Table) -> list[TableColumn]:
    """The columns that might name the rows, or say what they hold."""
    is_of_walls = any(c.heading.name in ("leaf_a", "mass_a_kg_m2") for c in table.columns)
    sizes = ("volume_m3", "source_volume_m3", "area_m2")
    known = ("Rw", "STC", "RA", *sizes, *(WALL_COLUMNS if is_of_walls else ()))
    return [c for c in table.columns if not c.heading.band and c.heading.name not in known]


def matches(name: str, text: str) -> int:
    """2 if an option names this very label, 1 if it names some of its words, or else 0."""
    bare = re.sub(r"\s*[(\[][^()\[\]]*[)\]]$", "", text)
    if name == text or (letters(name) or name) in (letters(text), letters(bare)):
        return 2
    return bool(re.search(rf"(?<![^\W_]){re.escape(fold(name))}(?![^\W_])", fold(text)))


def _distinct_texts(column: TableColumn) -> list[str]:
    distinct = column.cells[: 20 * _MOST_LABELS].dropna().astype(str).unique()
    return list(filter(None, distinct.tolist())) if len(distinct) <= _MOST_LABELS else []


def _says_what(column: TableColumn, labels: list[Label]) -> bool:
    """Whether a column of these labels says what was measured, or at which positions."""
    if names_speaker(column.title):  # "Source" may also head "background" and "reverberation"
        return any(label.role and not label.symbol for label in labels)
    if names_position(column.title):
        return any(label.speaker or label.marks or label.role for label in labels)
    telling = sum(  # a remark such as "impact sound not tested" has more words
        bool(label.role or label.unit) and len(label.words) < 2 + (label.role in _OF_ROOMS)
        for label in labels
    )
    return 2 * telling >= max(len(labels), 1)


def label_columns(
    table: Table, headings: Collection[str], named: Sequence[str]
) -> list[TableColumn]:
    """`headings` are those of the sets of bands, and `named` the names that options give.

    A specimen may be called 'T1', so its id counts only if nothing else tells the rooms apart.
    """
    ids, chosen, asked = table.id_column(), [], []
    roles = {read_label(heading).role for heading in headings}
    has_rooms = {SOURCE, RECEIVING} <= roles
    of_ids: list[Label] = []
    for column in describing_columns(table):
        texts = _distinct_texts(column)
        labels = [read_label(text) for text in texts if any(map(str.isalpha, text))]
        if any(matches(name, text) for name in named for text in texts):
            asked.append(column)
        elif texts and all(len(text) > 3 and names_position(text) for text in texts):  # "Mic 2"
            chosen.append(column)
            roles |= {label.role for label in labels}
        elif column is ids and not names_position(column.title):
            of_ids = labels
        elif (names_position(column.title) or not has_rooms) and _says_what(column, labels):
            chosen.append(column)
            roles |= {label.role for label in labels}
    if ids and not {SOURCE, RECEIVING} <= roles and any(x.role or x.marks for x in of_ids):
        chosen.insert(0, ids)
    return chosen + asked


def joined_labels(table: Table, columns: list[TableColumn]) -> Labels:
    """For each row, its cells in these columns as one text."""
    codes, texts = np.zeros(table.size, dtype=np.intp), [""]
    for column in columns:
        own, words = table.labels(column)
        if any(read_label(word).role in RAW_ROLES for word in words):  # "L1" heads its positions
            is_given = np.array([word != "" for word in words])[own]
            own = own[np.maximum.accumulate(np.where(is_given, np.arange(table.size), 0))]
        words = [f"({word})" if word.casefold() in ("s", "ms", "db") else word for word in words]
        codes, pairs = pd.factorize(codes * len(words) + own)
        parts = (divmod(pair, len(words)) for pair in pairs.tolist())
        texts = [", ".join(filter(None, (texts[old], words[new]))) for old, new in parts]
    return Labels(codes, texts)


_MOST_NAMED = 12


def label_of(row_label: str, heading: str) -> Label:
    return read_label(", ".join(filter(None, (row_label, heading))))


@dataclass(frozen=True)
class Series:
    """The series of values by band in a table: one for each row and each set of columns."""

    table: Table
    values: Floats
    is_limit: Mask
    rows: Indices
    sets: Indices
    headings: list[str]  # of each set
    row_labels: Labels  # for each row of the table, its cells that say what was measured
    label_columns: list[TableColumn]  # the columns that those come from
    bands: list[int]  # those that have a column

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def has_values(self) -> Mask:
        return np.any(~np.isnan(self.values), axis=1)

    def take(self, kept: Mask) -> "Series":
        if kept.all():
            return self
        arrays = ("values", "is_limit", "rows", "sets")
        return replace(self, **{name: getattr(self, name)[kept] for name in arrays})

    @cached_property
    def _texts(self) -> tuple[Indices, list[tuple[str, str]]]:
        count = len(self.headings)
        codes, distinct = pd.factorize(self.row_labels.codes[self.rows] * count + self.sets)
        pairs = (divmod(pair, count) for pair in distinct.tolist())
        return codes, [(self.row_labels.texts[row], self.headings[own]) for row, own in pairs]

    def each(self, read: Callable[[str, str], Any], dtype: type = object) -> np.ndarray:
        """`read(row's label, heading)` for each series, worked out once for each distinct pair."""
        codes, pairs = self._texts
        return np.fromiter((read(*pair) for pair in pairs), dtype, len(pairs))[codes]

    def labelled(self, test: Callable[[Label], object]) -> Mask:
        return self.each(lambda *texts: bool(test(label_of(*texts))), bool)

    @cached_property
    def _row_names(self) -> np.ndarray | None:
        column = self.table.id_column()
        if column is None:
            return None
        is_number = column.heading.name != "id" and str(column.cells.iloc[0]).isdecimal()
        prefix = f"{column.title} " if is_number else ""
        return prefix + self.table.ids().astype(object)

    def _name(self, at: int) -> str:
        row = self.rows[at]
        label = self.row_labels.texts[self.row_labels.codes[row]]
        own = (
            "" if self._row_names is None or self._row_names[row] in label else self._row_names[row]
        )
        needs_heading = len(self.headings) > 1 or not (own or label)
        heading = self.headings[self.sets[at]] if needs_heading else ""
        parts = ", ".join(filter(None, (own, label, heading)))
        return quoted(parts) if parts else self.table.place(row)

    def names(self, which: Mask | Sequence[int]) -> str:
        """Some of the series, as a message names them."""
        places = np.arange(len(self))[which].tolist()
        more = f" and {len(places) - _MOST_NAMED:,} more" if len(places) > _MOST_NAMED else ""
        return ", ".join(dict.fromkeys(map(self._name, places[:_MOST_NAMED]))) + more

    def report(self, cells: Mask, message: Callable[[float], str]) -> None:
        """Adds a problem to the table for each of these cells."""

        def report_column(own: int, band: int) -> None:
            chosen = cells[:, band] & (self.sets == own)
            found = np.full(self.table.size, np.nan)
            found[self.rows[chosen]] = self.values[chosen, band]
            heading = self.headings[own] if len(self.headings) > 1 else ""
            column = f"{heading} {BANDS[band]} Hz".strip()
            self.table.problems.add(~np.isnan(found), column, lambda row: message(found[row]))

        places, bands = np.nonzero(cells)
        for column in np.unique(self.sets[places] * BAND_COUNT + bands).tolist():
            report_column(*divmod(column, BAND_COUNT))


def _without_text(series: Series) -> Series:
    """Leaves out series of words. One of limit signs marks the series beside it."""
    values, is_limit = series.values, series.is_limit
    is_text = values == TEXT
    values[is_text] = np.nan
    is_blank = ~series.has_values
    is_signs = is_blank & np.any(is_limit, axis=1) & (len(series) > 1)
    for at in np.flatnonzero(is_signs).tolist():
        is_limit[at + 1 if is_signs[0] and at + 1 < len(series) else at - 1] |= is_limit[at]
    is_limit &= ~np.isnan(values)
    if (is_words := is_blank & np.any(is_text, axis=1)).any():
        series.table.notes.append(
            Note(f"Left out, as text and not numbers: {series.names(is_words)}.", Say.UNUSED)
        )
    is_empty = is_blank & (len(series.headings) > 1)
    return series.take(~(is_words | is_signs | is_empty))


def read_series(table: Table, named: Sequence[str] = ()) -> Series:
    """`named` holds the names that options give to series."""
    sets = column_sets(table)
    values, is_limit = zip(*(read_set(table, columns) for columns in sets.values()), strict=True)
    bands = sorted({band for columns in sets.values() for band in columns})
    columns = label_columns(table, sets, named) if bands else []
    series = Series(
        table=table,
        values=np.stack(values, axis=1).reshape(-1, BAND_COUNT) if values[1:] else values[0],
        is_limit=np.stack(is_limit, axis=1).reshape(-1, BAND_COUNT) if values[1:] else is_limit[0],
        rows=np.arange(table.size).repeat(len(sets)),
        sets=np.tile(np.arange(len(sets)), table.size),
        headings=list(sets),
        row_labels=joined_labels(table, columns),
        label_columns=columns,
        bands=bands,
    )
    return _without_text(series)
