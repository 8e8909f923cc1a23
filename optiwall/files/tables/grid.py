"""A CSV file or a worksheet as rows of cells, before anything is known of their meaning."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

from optiwall import limits
from optiwall.errors import InputError

HEADER_DEPTH = 60  # rows in which the header is looked for

Row = list[Any]
Recognised = Callable[[Row], int]  # how many of a row's cells are column names


@dataclass
class Grid:
    """The rows that are not empty, each with its number in the file. Empty cells are ''."""

    name: str
    rows: list[Row]
    numbers: list[int]
    decimal_mark: str | None = None
    notes: list[str] = field(default_factory=list)
    delimiter: str = ""  # none in a worksheet


def collect(name: str, numbered_rows: Iterable[tuple[int, Iterable[Any]]]) -> Grid:
    grid, cells = Grid(name, [], []), 0
    for number, raw in numbered_rows:
        row = ["" if c is None else c.strip() if isinstance(c, str) else c for c in raw]
        cells += len(row) + 1
        if len(row) > limits.COLUMNS:
            row = row[: max((i + 1 for i, cell in enumerate(row) if cell != ""), default=0)]
        if (
            len(grid.rows) > limits.ROWS + HEADER_DEPTH
            or len(row) > limits.COLUMNS
            or cells > limits.CELLS
        ):
            raise too_large(name)
        if any(cell != "" for cell in row):
            grid.rows.append(row)
            grid.numbers.append(number)
    return grid


def too_large(name: str) -> InputError:
    return InputError(
        f"{name}: is over the limit of {limits.ROWS:,} rows, {limits.COLUMNS:,} columns or"
        f" {limits.CELLS:,} cells. Split it."
    )
