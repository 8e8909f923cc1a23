"""Every series of values by band in a table, with the words that label it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from optiwall.acoustics.bands import BAND_COUNT, BANDS
from optiwall.arrays import Floats, Indices, Mask
from optiwall.files.spectra.band_columns import TEXT, column_sets, read_set
from optiwall.files.spectra.row_labels import joined_labels, label_columns
from optiwall.files.tables.columns import Table, TableColumn
from optiwall.files.tables.labels import Label, read_label
from optiwall.text.errors import quoted
from optiwall.text.notes import Note, Say
from optiwall.walls.problems import Labels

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
