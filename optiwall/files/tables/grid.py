"""A CSV file or a worksheet as rows of cells, before anything is known of their meaning."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

from optiwall import limits
from optiwall.text.errors import InputError
from optiwall.text.notes import Note, Say

HEADER_DEPTH = 200  # rows in which the header is looked for

Row = list[Any]
Recognised = Callable[[Row], int]  # how many of a row's cells are column names


@dataclass
class Grid:
    """The rows that are not empty, each with its number in the file. Empty cells are ''."""

    name: str
    rows: list[Row]
    numbers: list[int]
    decimal_mark: str | None = None
    notes: list[Note] = field(default_factory=list)
    delimiter: str = ""  # none in a worksheet


def collect(name: str, numbered_rows: Iterable[tuple[int, Row]]) -> Grid:
    """The caller has checked the size, which is cheap only before the cells are kept."""
    grid = Grid(name, [], [])
    for number, row in numbered_rows:
        if row.count("") < len(row):
            grid.rows.append(row[: limits.COLUMNS] if len(row) > limits.COLUMNS else row)
            grid.numbers.append(number)
    return grid


def is_too_large(rows: int, columns: int) -> bool:
    """Rows are made as wide as the widest, so that is how their cells are counted."""
    body = rows - HEADER_DEPTH
    return body > limits.ROWS or columns > limits.COLUMNS or body * columns > limits.CELLS


def too_large(name: str) -> InputError:
    return InputError(
        f"{name}: is over the limit of {limits.ROWS:,} rows, {limits.COLUMNS:,} columns or"
        f" {limits.CELLS:,} cells. Split it.",
        Say.TOO_LARGE,
    )
