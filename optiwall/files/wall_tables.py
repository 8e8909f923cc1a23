"""Walls from tables."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from optiwall.errors import InputError, quoted
from optiwall.files.tables.columns import Table
from optiwall.models.column_checks import check_own_columns
from optiwall.models.columns import NUMBER_COLUMNS, TEXT_COLUMNS, WALL_COLUMNS
from optiwall.walls.batch import Flag, WallBatch
from optiwall.walls.build import build_walls
from optiwall.walls.catalogue import Catalogue
from optiwall.walls.problems import Problems
from optiwall.walls.wall_table import WallTable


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
        if not name.endswith("fill") and set(column.heading.units) & {
            "in",
            "inch",
            "inches",
            "cm",
            "m",
        }:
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
