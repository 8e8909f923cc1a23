"""Walls from tables."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from optiwall.arrays import Floats
from optiwall.files.tables.columns import Table
from optiwall.files.wall_words import WordedColumns
from optiwall.text.errors import InputError, quoted
from optiwall.text.notes import Note, Say
from optiwall.walls.batch import WallBatch
from optiwall.walls.build import build_walls
from optiwall.walls.catalogue import SIXTEENTH_MM, Catalogue, Product
from optiwall.walls.columns import NUMBER_COLUMNS, TEXT_COLUMNS, WALL_COLUMNS
from optiwall.walls.wall_table import Flag, Problems, WallTable

_SIZE_OF = {"stud_depth_mm": "stud"} | dict.fromkeys(
    ("fill_mm", "lining_a_fill_mm", "lining_b_fill_mm"), "fill"
)
_UNITS_BESIDES_MM = {"in", "inch", "inches", "cm", "m"}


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
        stocked = [at for item in products if item.supplies(at := item.stocked_size(size))]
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


def _wall_table(table: Table, catalogue: Catalogue) -> tuple[WallTable, list[Flag]]:
    """The columns, and what their words were taken to mean."""
    text = {name: column for name in TEXT_COLUMNS if (column := table.find(name))}
    for name, column in text.items():
        if not name.endswith("fill") and set(column.heading.units) & _UNITS_BESIDES_MM:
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
    return walls.with_columns(sizes), worded.notes()


def read_walls(tables: Sequence[Table], catalogue: Catalogue) -> WallsRead:
    """The walls of all the tables. Every bad row of them is reported in one InputError."""
    parts = [_wall_table(table, catalogue) for table in tables]
    joined = WallTable.joined([part for part, _ in parts])
    problems, start, worded = Problems(joined.place), 0, []
    for table, (_, flags) in zip(tables, parts, strict=True):
        problems.include(table.problems, start, joined.size)
        around = start, joined.size - start - table.size
        worded += [Flag(np.pad(flag.rows, around), flag.note) for flag in flags]
        start += table.size
    hints = [hint for table in tables for hint in table.near_misses((*WALL_COLUMNS, "Rw", "STC"))]
    try:
        walls, assumed = build_walls(joined, catalogue, problems)
    except InputError as error:
        error.add_remarks(hints)
        raise
    ids = np.concatenate([table.ids() for table in tables]) if tables[1:] else tables[0].ids()
    notes = [note for table in tables for note in table.notes] + list(catalogue.notes)
    return WallsRead(walls, ids, worded + assumed, problems, notes, hints)
