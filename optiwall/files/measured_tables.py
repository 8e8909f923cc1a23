"""Walls from tables, with what was measured on them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from optiwall.acoustics.ratings import all_ratings
from optiwall.arrays import Floats, Mask
from optiwall.files.spectrum_tables import Spectra, checked, read_spectra
from optiwall.files.tables.columns import Table, some_of
from optiwall.files.wall_tables import read_walls
from optiwall.lab.measured_walls import (
    BASES,
    MEASURED_RATINGS,
    TERM_NAMES,
    USUAL_BASIS,
    MeasuredWalls,
    construction_family,
)
from optiwall.text.errors import quoted
from optiwall.text.notes import Note, Say
from optiwall.text.quantities import is_missing
from optiwall.walls.catalogue import Catalogue, plain_name
from optiwall.walls.wall_table import given_or

FEWEST_OCTAVES = 4  # in a table of thirds, a row with fewer values may be just patchy
LOWEST_TERM_DB, HIGHEST_TERM_DB = -30, 3


def _in_octaves(spectra: Spectra) -> Mask:
    measured = ~np.isnan(spectra.values)
    count = measured[:, 1::3].sum(axis=1)
    return (count == measured.sum(axis=1)) & (
        count >= (1 if spectra.in_octaves else FEWEST_OCTAVES)
    )


def _adaptation_term(table: Table, name: str) -> Floats:
    """C or Ctr. Anything else under so short a heading is left, and named as not used."""
    for column in table.columns:
        if column.title.strip().casefold() == name.casefold():
            values = np.array([_number(cell) for cell in column.cells.tolist()])
            if not ((values < LOWEST_TERM_DB) | (values > HIGHEST_TERM_DB)).any():
                table.labels(column)  # so that it counts as used
                return values
    return np.full(table.size, np.nan)


def _number(cell: Any) -> float:
    try:
        return float(str(cell).replace("−", "-").replace(",", "."))
    except ValueError:
        return np.nan if pd.isna(cell) or is_missing(str(cell)) else np.inf


def _texts(table: Table, name: str) -> list[str]:
    return table.texts(column) if (column := table.find(name)) else [""] * table.size


def _measured_fields(table: Table) -> tuple[dict[str, np.ndarray], int]:
    """The fields of MeasuredWalls that one table gives, and how many of its values are limits."""
    spectra = read_spectra(table)
    rw, stc, ra = (checked(table, name, table.numbers(name)) for name in MEASURED_RATINGS)
    in_octaves, rated = _in_octaves(spectra), all_ratings(spectra.values)
    # A stated rating was worked out from thirds, and is better than one from octaves.
    if (rows := in_octaves & np.isnan(stc) & np.isnan(ra)).any():
        rated["Rw"][rows] = all_ratings(spectra.values[rows, 1::3])["Rw"]
    columns = filter(None, map(table.find, MEASURED_RATINGS))
    limits = spectra.is_limit.sum() + sum(table.measurements(each)[1].sum() for each in columns)
    fields = {
        "rw": given_or(rw, rated["Rw"]),
        "stc": given_or(stc, rated["STC"]),
        "ra": ra,
        "terms": np.column_stack([_adaptation_term(table, name) for name in TERM_NAMES]),
        "spectra": spectra.values,
        "in_octaves": in_octaves,
    }
    return fields, int(limits)


def _publishers(names: list[str]) -> list[str]:
    """Spellings that differ only in case or spacing are one publisher."""
    spelt: dict[str, str] = {}
    return [spelt.setdefault("".join(name.casefold().split()), name) for name in names]


def read_measured(
    tables: Sequence[Table], catalogue: Catalogue
) -> tuple[MeasuredWalls, list[Note]]:
    """The walls with their measurements, and the notes that go with them."""
    parts, limits = zip(*map(_measured_fields, tables), strict=True)
    families, publishers, bases = (
        [text for table in tables for text in _texts(table, name)]
        for name in ("family", "publisher", "basis")
    )
    read = read_walls(tables, catalogue)
    notes = [*read.notes, *read.hints]
    for flag in read.assumed:
        text = f"{flag.note} (In {flag.rows.sum()} of {len(read.walls)} rows.)"
        notes.append(Note(text, Say.ASSUMED))
    if limited := sum(limits):
        notes.append(
            Note(
                f"{limited} values are limits of measurement (≥ or ≤), used as they stand.",
                Say.READ_AS,
            )
        )
    bases = [plain_name(basis).rstrip(".") or USUAL_BASIS for basis in bases]
    if strange := sorted(set(bases) - BASES.keys()):
        notes.append(
            Note(
                f"The basis {some_of(list(map(quoted, strange)), 5)} is none of {', '.join(BASES)},"
                f" and is taken as {USUAL_BASIS}.",
                Say.ASSUMED,
                "basis",
            )
        )
    measured = MeasuredWalls(
        walls=read.walls,
        ids=[str(name) for name in read.ids],
        families=[name or construction_family(read.walls, i) for i, name in enumerate(families)],
        publishers=_publishers(publishers),
        bases=[basis if basis in BASES else USUAL_BASIS for basis in bases],
        **{name: np.concatenate([part[name] for part in parts]) for name in parts[0]},
    )
    return measured, notes + [note for table in tables for note in table.unused_note()]
