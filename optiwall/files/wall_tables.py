"""Walls from tables, with or without what was measured on them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from optiwall.errors import InputError, quoted
from optiwall.files.spectrum_tables import checked, read_spectra
from optiwall.files.tables.columns import Table
from optiwall.lab.measured_walls import MeasuredWalls, construction_family
from optiwall.models.column_checks import check_own_columns
from optiwall.models.columns import NUMBER_COLUMNS, TEXT_COLUMNS, WALL_COLUMNS
from optiwall.walls.batch import Flag, WallBatch
from optiwall.walls.build import build_walls
from optiwall.walls.catalogue import Catalogue
from optiwall.walls.problems import Problems
from optiwall.walls.wall_table import WallTable, given_or


@dataclass(frozen=True)
class WallsRead:
    walls: WallBatch
    ids: np.ndarray
    assumed: list[Flag]
    problems: Problems  # empty so far; it knows where each row is
    notes: list[str]
    hints: list[str]  # columns that may be misspelt


def _wall_table(table: Table) -> WallTable:
    text = {name: column for name in TEXT_COLUMNS if (column := table.find(name))}
    for name, column in text.items():
        if name != "fill" and set(column.heading.units) & {"in", "inch", "inches", "cm", "m"}:
            raise InputError(
                f"{table.name}, column {quoted(column.title)}: layers take their unit in the cell."
                " Write them like '5/8 in gypsum', and take the unit off the heading."
            )
    numbers = {name: table.numbers(name) for name in NUMBER_COLUMNS if table.find(name)}
    if "leaf_a" not in text and "mass_a_kg_m2" not in numbers:
        hints = " ".join(table.near_misses(WALL_COLUMNS)).replace(" is ignored", " is not known")
        raise InputError(
            f"{table.name}: leaf_a is missing. A wall needs the layers of its leaves, such as"
            f" '2x12.5 gypsum'. {hints}".strip()
        )
    labels = {name: table.labels(column) for name, column in text.items()}
    return WallTable(table.size, labels, numbers, table.place)


def read_walls(tables: Sequence[Table], catalogue: Catalogue) -> WallsRead:
    """The walls of all the tables. Every bad row of them is reported in one InputError."""
    joined = WallTable.joined([_wall_table(table) for table in tables])
    problems, start = Problems(joined.place), 0
    for table in tables:
        problems.include(table.problems, start, joined.size)
        start += table.size
    hints = [hint for table in tables for hint in table.near_misses((*WALL_COLUMNS, "Rw", "STC"))]
    check_own_columns(joined, problems)
    try:
        walls, assumed = build_walls(joined, catalogue, problems)
    except InputError as error:
        raise InputError("\n".join([str(error), *hints])) from None
    ids = np.concatenate([table.ids() for table in tables]) if tables[1:] else tables[0].ids()
    notes = [note for table in tables for note in table.notes]
    return WallsRead(walls, ids, assumed, problems, notes, hints)


def read_measured(tables: Sequence[Table], catalogue: Catalogue) -> tuple[MeasuredWalls, list[str]]:
    """The walls with their measurements, and the notes that go with them."""
    spectra = [read_spectra(table) for table in tables]
    limited = sum(int(part.is_limit.sum()) for part in spectra)
    ratings: dict[str, list[np.ndarray]] = {"Rw": [], "STC": []}
    families: list[str] = []
    for table, part in zip(tables, spectra, strict=True):
        rated = part.ratings()
        for name, parts in ratings.items():
            parts.append(given_or(checked(table, name, table.numbers(name)), rated[name]))
            limited += int(table.measurements(c)[1].sum()) if (c := table.find(name)) else 0
        families += table.texts(column) if (column := table.find("family")) else [""] * table.size
    read = read_walls(tables, catalogue)
    notes = [*read.notes, *read.hints]
    notes += [
        f"{flag.text} (In {flag.rows.sum()} of {len(read.walls)} rows.)" for flag in read.assumed
    ]
    if limited:
        notes.append(f"{limited} values are limits of measurement (≥ or ≤), used as they stand.")
    measured = MeasuredWalls(
        read.walls,
        [str(name) for name in read.ids],
        np.concatenate(ratings["Rw"]),
        np.concatenate(ratings["STC"]),
        np.concatenate([part.values for part in spectra]),
        [name or construction_family(read.walls, wall) for wall, name in enumerate(families)],
    )
    return measured, notes
