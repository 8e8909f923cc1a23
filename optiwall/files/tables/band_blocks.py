"""Finding spectra among a meter's other lines: blocks of rows, each under its own header.

A header is a row of bands, or up to four rows over a column of them.
"""

from collections.abc import Container, Sequence
from dataclasses import dataclass, field
from itertools import pairwise, zip_longest
from typing import Any

from optiwall.files.tables.grid import HEADER_DEPTH, Grid, Row
from optiwall.files.tables.headings import FREQUENCY, is_band, is_unit, read_heading
from optiwall.files.tables.labels import names_frequency, read_label, room_size
from optiwall.files.tables.layout import filled, is_footnote, is_units_row, says_nothing
from optiwall.files.tables.turning import is_number
from optiwall.text.errors import quoted, refuse_all
from optiwall.text.notes import Note, Say
from optiwall.text.words import letters

_DEEPEST_HEADER = 4
_FURTHEST_COLUMN = 30  # in which bands may run down


@dataclass
class BandBlock:
    """Rows are given by their places in the grid. `column` holds the bands, if they run down."""

    header: Row
    units: Row = field(default_factory=list)
    above: list[int] = field(default_factory=list)
    column: int | None = None
    rows: list[int] = field(default_factory=list)

    @property
    def corner(self) -> str:
        """The heading of the column of bands."""
        return str(cell_at(self.header, self.column or 0))

    @property
    def unit(self) -> str:
        stated = f"{self.corner} {cell_at(self.units, self.column or 0)}"
        return "khz" if "khz" in stated.casefold() else ""


def cell_at(row: Row, column: int) -> Any:
    return row[column] if column < len(row) else ""


def is_infrasound(cell: Any) -> bool:
    """Some meters start their bands under 1 Hz."""
    try:
        return 0 < float(str(cell).replace(",", ".").casefold().removesuffix("hz")) < 6
    except ValueError:
        return False


def bands_in_order(cells: Sequence[Any]) -> int:
    """How many bands the cells step through, if they do so without a repeat or a turn."""
    bands = [band for cell in cells if (band := read_heading(cell).band)]
    steps = {(a < b) - (a > b) for a, b in pairwise(bands)}
    return len(bands) if steps in ({1}, {-1}) and max(bands) >= 250 else 0


def is_row_of_bands(row: Row) -> bool:
    """Levels may happen to be 50, 63 and 80, so most of the row's numbers must be bands."""
    bands = [heading.band for heading in map(read_heading, row) if heading.band]
    if len(set(bands)) < 3 or max(bands) < 200:
        return False
    strays = [c for c in row if is_number(c) and not is_band(c) and not is_infrasound(c)]
    return len(strays) < len(bands) / 3


def _has_twins(titles: Row) -> bool:
    given = [title for title in titles if title != ""]
    return len(set(given)) < len(given)


def _joined(rows: list[Row], corner: int | None = None) -> Row:
    """Header rows as one. An upper heading holds on over the empty cells to its right."""
    joined = list(rows[-1])
    for upper in rows[-2::-1]:
        last = ""
        for i, (above, below) in enumerate(zip_longest(upper, joined, fillvalue="")):
            if i == corner:
                last, title = above if read_label(str(above)).role else "", below or above
            else:
                last = above if above != "" or below == "" else last
                title = ", ".join(dict.fromkeys(str(part) for part in (last, below) if part != ""))
            joined[i : i + 1] = [title]
    return joined


def header_across(grid: Grid, at: int, gap: list[int]) -> BandBlock:
    """For the row of bands `at`, with what the row over it adds."""
    row = grid.rows[at]
    bands = [i for i, cell in enumerate(row) if is_band(cell)]
    upper = grid.rows[gap[-1]] if gap else []
    if upper and _has_twins([row[i] for i in bands]):  # once under "L1", and again under "L2"
        in_hertz = [f"{c} Hz" if i in bands and is_number(c) else c for i, c in enumerate(row)]
        return BandBlock(_joined([upper, in_hertz]), above=gap[:-1])
    if any(names_frequency(str(cell_at(upper, i))) for i in bands):  # it spans the bands
        row = [cell_at(upper, i) if cell == "" else cell for i, cell in enumerate(row)]
    return BandBlock(row, above=gap)


def _heads(row: Row, lower: list[Row], first: Row, column: int) -> bool:
    """Whether a row is part of a header, and not a line such as 'Operator, A. Smith' over it."""
    corner, rest = str(cell_at(row, column)), row[:column] + row[column + 1 :]
    is_corner = not corner or names_frequency(corner)
    if not lower:
        return 2 * filled(rest) >= filled(first) - 1 or bool(corner and is_corner and filled(rest))
    has_roles = any(read_label(str(cell)).role for cell in rest)
    if _has_twins(_joined(lower, column)):
        return (is_corner or has_roles) and filled(row) > 1
    gives_corner = bool(corner) and cell_at(lower[0], column) == ""
    return is_corner and ":" not in corner and (has_roles or gives_corner)


def _totals_under_header(grid: Grid, gap: list[int], column: int) -> list[int]:
    """Rows of numbers such as 'LAeq, 99.1' may stand between 'Frequency' and its first band."""
    for count, at in enumerate(gap[: -_DEEPEST_HEADER - 1 : -1]):
        row = grid.rows[at]
        corner, rest = str(cell_at(row, column)), row[:column] + row[column + 1 :]
        if names_frequency(corner):
            return gap[len(gap) - count :]
        if not corner or not all(is_number(cell) for cell in rest if cell != ""):
            break
    return []


def header_down(grid: Grid, gap: list[int], first: Row, column: int) -> BandBlock | None:
    """The header at the foot of `gap`, for bands that run down `column` from the row `first`."""
    stack: list[Row] = []
    units: Row = []
    totals = _totals_under_header(grid, gap, column)
    above = gap[: len(gap) - len(totals)]
    while above and len(stack) < _DEEPEST_HEADER:
        row = grid.rows[above[-1]]
        corner, rest = str(cell_at(row, column)), row[:column] + row[column + 1 :]
        is_units = is_units_row(row) or (names_frequency(corner) and is_units_row(rest))
        if is_units and not stack and not units:
            units = [*row[:column], corner if is_unit(corner) else "", *row[column + 1 :]]
        elif not says_nothing(row):
            if not _heads(row, stack, first, column):
                break
            stack.insert(0, row)
        above.pop()
    if stack:
        return BandBlock(_joined(stack, column), units, above + totals, column)
    return BandBlock(units, [], above + totals, column) if units else None


def _runs_down(grid: Grid, at: int, column: int, expected: Container[str]) -> bool:
    """Whether bands start at this cell: under 'Frequency', or plainly in their order."""
    gap = list(range(max(at - 2 * _DEEPEST_HEADER, 0), at))
    block = header_down(grid, gap, grid.rows[at], column) or BandBlock([])
    heading = read_heading(block.corner)
    if letters(block.corner) in expected or heading.name not in ("", "id", FREQUENCY):
        return False
    cells = [cell_at(row, column) for row in grid.rows[at : at + 2 * HEADER_DEPTH]]
    bands = {read_heading(cell, block.unit).band for cell in cells} - {0}
    if heading.name == FREQUENCY:
        return bool(bands)
    goes_on = all(is_band(cell, block.unit) or is_infrasound(cell) for cell in cells[1:3])
    is_plain = bands_in_order(cells[:40]) >= 8 and not heading.units
    return goes_on and (is_plain or (names_frequency(block.corner) and len(bands) > 2))


def first_band(grid: Grid, expected: Container[str]) -> tuple[int, int | None] | None:
    """The row of bands; or the row and the column where they start to run down."""
    for at, row in enumerate(grid.rows[:HEADER_DEPTH]):
        if is_row_of_bands(row):
            return at, None
        for column, cell in enumerate(row[:_FURTHEST_COLUMN]):
            is_first = not at or not is_number(cell_at(grid.rows[at - 1], column))
            may_be_band = is_band(cell) or is_band(cell, "khz") or is_infrasound(cell)
            if is_first and may_be_band and _runs_down(grid, at, column, expected):
                return at, column
    return None


_MOST_ROWS_OF_A_METER = 5_000  # a longer table is not searched for further rows of bands


def _next_block_down(
    grid: Grid, gap: list[int], at: int, column: int, last: BandBlock | None
) -> BandBlock:
    """With a header of its own, or else with that of the `last` block."""
    block = header_down(grid, gap, grid.rows[at], column)
    if last is None:
        return block or BandBlock([""] * len(grid.rows[at]), [], gap, column)
    if block and (not block.corner or names_frequency(block.corner) or block.corner == last.corner):
        return block
    return BandBlock(last.header, last.units, gap, column)


def _goes_on_beside(row: Row, block: BandBlock) -> bool:
    """The second half of a folded spectrum may be longer than the first."""
    pairs = zip(block.header, row, strict=False)
    return any(title == block.corner != "" and is_band(cell, block.unit) for title, cell in pairs)


def _blocks_down(grid: Grid, start: int, column: int) -> tuple[list[BandBlock], list[int]]:
    blocks: list[BandBlock] = []
    strays: list[Note] = []
    gap, unit, is_low = list(range(start)), "", True
    for at, row in enumerate(grid.rows[start:], start):
        cell = cell_at(row, column)
        is_low = (is_low or bool(gap)) and is_infrasound(cell)
        if at == start or is_low or is_band(cell, unit):
            if gap or not blocks:
                blocks.append(
                    _next_block_down(grid, gap, at, column, blocks[-1] if blocks else None)
                )
                gap, unit = [], blocks[-1].unit
            blocks[-1].rows.append(at)
        elif cell == "" and not gap and _goes_on_beside(row, blocks[-1]):
            blocks[-1].rows.append(at)
        elif is_number(str(cell).casefold().removesuffix("hz")) and filled(row) > 1:
            strays.append(
                Note(
                    f"{grid.name}, row {grid.numbers[at]}: {quoted(cell)} is not a third-octave"
                    " band. Correct the frequency.",
                    Say.IMPOSSIBLE,
                )
            )
        elif not says_nothing(row):
            gap.append(at)
    refuse_all(strays)
    return _rejoined(grid, blocks, column), gap


def _rejoined(grid: Grid, blocks: list[BandBlock], column: int) -> list[BandBlock]:
    """A page break or a remark in the middle of one spectrum does not start another."""
    kept = blocks[:1]
    for block in blocks[1:]:
        last = kept[-1]
        seen = (cell_at(grid.rows[at], column) for at in last.rows)
        starts_anew = cell_at(grid.rows[block.rows[0]], column) in seen
        if block.header == last.header and not starts_anew:
            last.rows += block.rows
            last.above = block.above + last.above
        else:
            kept.append(block)
    return kept


def _is_remark(row: Row, bands: list[int]) -> bool:
    """Whether a row under a header of bands is a title, a footnote or a stated fact."""
    if filled(row) > min(4, len(bands)):
        return False
    first = str(next(cell for cell in row if cell != ""))
    if filled(row) == 1:
        is_title = first[0] in "#[" or ":" in first or "=" in first or read_label(first).role
        return bool(is_title) or is_footnote(row)
    under = [cell for i in bands if (cell := cell_at(row, i)) != ""]
    is_key = first.endswith((":", "=")) or room_size(first) or read_heading(first).name == "Rw"
    return len(bands) > 4 and (bool(is_key) or bool(under and not any(map(is_number, under))))


def _blocks_across(grid: Grid, start: int) -> tuple[list[BandBlock], list[int]]:
    blocks: list[BandBlock] = []
    gap, bands = list(range(start)), list[int]()
    may_have_more = len(grid.rows) < _MOST_ROWS_OF_A_METER
    for at, row in enumerate(grid.rows[start:], start):
        if at == start or (may_have_more and bands_in_order(row) > 2 and is_row_of_bands(row)):
            while blocks and blocks[-1].rows and filled(grid.rows[blocks[-1].rows[-1]]) < 3:
                gap.insert(0, blocks[-1].rows.pop())  # the title of this block
            blocks.append(header_across(grid, at, gap))
            gap, bands = [], [i for i, cell in enumerate(row) if is_band(cell)]
        elif _is_remark(row, bands) or (gap and filled(row) == 1):
            gap += [] if says_nothing(row) else [at]
        else:
            if gap and blocks[-1].rows:
                blocks.append(BandBlock(blocks[-1].header))
            blocks[-1].above += gap
            blocks[-1].rows.append(at)
            gap = []
    return blocks, gap


def find_blocks(grid: Grid, expected: Container[str]) -> tuple[list[BandBlock], list[int]]:
    """The blocks of a table of spectra, if the grid is one, and the rows left under the last."""
    if (start := first_band(grid, expected)) is None:
        return [], []
    at, column = start
    return _blocks_across(grid, at) if column is None else _blocks_down(grid, at, column)
