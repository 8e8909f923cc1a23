"""The columns by band of a table, in sets, as numbers."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from optiwall.acoustics.bands import BAND_COUNT, BANDS
from optiwall.arrays import Floats, Mask
from optiwall.files.tables.columns import Table, TableColumn
from optiwall.files.tables.labels import read_label
from optiwall.text.errors import InputError, quoted
from optiwall.text.notes import Say
from optiwall.text.quantities import is_missing, tidy

TEXT = np.inf  # stands for a cell of words, which is an error only among numbers
_VALUE = re.compile(
    r"(?P<sign>[≥≤⩾⩽]|[<>]=?)? ?(?P<number>[-+]? ?(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d\d?)?)?"
    r" ?(?P<unit>db ?(?:\(?[acz]\)?)?|m?s|sec)? ?(?P<star>\*+\)?)?"
)
_UNMEASURED = re.compile(r"[-–—_.,/?x ]+|\*{3,}|n[./ ]*[adcmv]\.?|k\. ?a\.?|[si][./]d\.?|i/t|无")
_TELLING_UNITS = ("s", "sec", "ms", "m2", "dba", "db(a)")


def column_sets(table: Table) -> dict[str, dict[int, TableColumn]]:
    """The columns by band, under what else their headings say, such as 'l1' for 'L1 125 Hz'."""
    sets: dict[str, dict[int, TableColumn]] = {}
    by_name: dict[tuple[str, str], TableColumn] = {}
    for column in (column for column in table.columns if column.heading.band):
        name, units, _, series = column.heading
        unit = next((f" ({unit})" for unit in units if unit in _TELLING_UNITS), "")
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
    if not (match := _VALUE.fullmatch(text)):
        return TEXT, False
    number = float((match["number"] or "nan").replace(",", ".").replace(" ", ""))
    return number / (1000 if match["unit"] == "ms" else 1), bool(match["sign"] or match["star"])


def _report_text(table: Table, column: TableColumn, rows: Mask) -> None:
    def message(row: int) -> str:
        cell = quoted(column.cells.iloc[row])
        return f"{cell} is not a number. Give a number, or leave it empty."

    table.problems.add(rows, column.heading.name, message)


def read_set(table: Table, columns: Mapping[int, TableColumn]) -> tuple[Floats, Mask]:
    """The values of each row, and which are marked as limits of measurement."""
    values = np.full((table.size, BAND_COUNT), np.nan)
    is_limit = np.zeros(values.shape, dtype=bool)
    for band, column in columns.items():
        at = BANDS.index(band)
        if column.cells.dtype.kind in "fiu":
            bare = replace(column, heading=column.heading._replace(units=()))
            values[:, at] = table.measurements(bare)[0]
        else:
            values[:, at], is_limit[:, at] = table.parsed(column, _parse)
    if (is_text := values == TEXT).any():
        has_numbers = np.any(np.isfinite(values), axis=1) | (len(columns) < 3)
        for band, column in columns.items():
            _report_text(table, column, is_text[:, BANDS.index(band)] & has_numbers)
    return values, is_limit
