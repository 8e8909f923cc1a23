"""Finding spectra among a meter's other lines: blocks of rows, each under its own header."""

from collections.abc import Collection

from optiwall.files.tables.band_headers import (
    BandBlock,
    bands_in_order,
    cell_at,
    first_band,
    header_across,
    header_down,
    is_infrasound,
    is_row_of_bands,
)
from optiwall.files.tables.grid import Grid, Row
from optiwall.files.tables.headings import is_band, read_heading
from optiwall.files.tables.labels import names_frequency, read_label, room_size
from optiwall.files.tables.layout import filled, is_footnote, says_nothing
from optiwall.files.tables.turning import is_number
from optiwall.text.errors import quoted, refuse_all
from optiwall.text.notes import Note, Say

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


def find_blocks(grid: Grid, expected: Collection[str]) -> tuple[list[BandBlock], list[int]]:
    """The blocks of a table of spectra, if the grid is one, and the rows left under the last."""
    if (start := first_band(grid, expected)) is None:
        return [], []
    at, column = start
    return _blocks_across(grid, at) if column is None else _blocks_down(grid, at, column)
