"""Walls from tables, with what was measured on them."""

from collections.abc import Sequence

import numpy as np

from optiwall.files.spectrum_tables import checked, read_spectra
from optiwall.files.tables.columns import Table
from optiwall.files.wall_tables import read_walls
from optiwall.lab.measured_walls import MeasuredWalls, construction_family
from optiwall.walls.catalogue import Catalogue
from optiwall.walls.wall_table import given_or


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
