"""Finding the table in a grid: its header, and which way it runs."""

from collections.abc import Container
from dataclasses import replace
from itertools import groupby, islice

from optiwall.files.tables.band_blocks import find_blocks
from optiwall.files.tables.grid import HEADER_DEPTH, Grid, Row
from optiwall.files.tables.headings import EXTRA_BAND, is_band, read_heading
from optiwall.files.tables.labels import names_frequency, read_label
from optiwall.files.tables.layout import Layout, filled, is_units_row, rows_under
from optiwall.files.tables.stacking import stack_blocks
from optiwall.files.tables.turning import is_number, transposed, turned
from optiwall.text.errors import InputError, some_of
from optiwall.text.notes import Note, Say
from optiwall.text.words import concept, letters

_TITLE_DEPTH = 60  # only a meter writes more lines than this above its table
_BANDS_BEYOND_DOUBT = 5


def count_names(cells: Row, expected: Container[str] = ()) -> int:
    """How much a row looks like a header. Bare numbers might be data, so it takes three."""
    worded: set[str] = set()
    numbered: set[str] = set()
    for cell in cells:
        name = read_heading(cell).name or (str(cell) if letters(str(cell)) in expected else "")
        if any(map(str.isalpha, str(cell))):
            worded.add(name)
        elif name:
            numbered.add(str(cell) if name == EXTRA_BAND else name)
    numbers = sum(str(cell).replace(".", "").replace(",", "").isdigit() for cell in cells)
    has_bands = len(numbered) >= max(3, 0.7 * numbers) and any(n[0] == "R" for n in numbered)
    return len(worded - {""}) + (len(numbered) if has_bands else 0)


def count_known_words(cells: Row, expected: Container[str] = ()) -> int:
    """`count_names`, and the words of measurements too: for choosing a delimiter or a sheet."""
    short = [cell for cell in cells[:20] if isinstance(cell, str) and 1 < len(cell) < 40]
    worded = [cell for cell in short if not cell[0].isdigit() and not read_heading(cell).name]
    known = sum(bool(read_label(cell).role) or names_frequency(cell) for cell in worded)
    return count_names(cells, expected) + (known if known > 1 else 0)


def _is_data_under_words(rows: list[Row], at: int) -> bool:
    """A row under as many titles is no header if it holds figures, or its names recur under it.

    Its levels may be called L1 and L2, and its sizes may be 50, 100 and 400.
    """
    row = rows[at]
    bands = [cell for cell in row if is_band(cell)]
    if len(bands) >= _BANDS_BEYOND_DOUBT or any(map(_is_worded, bands)):
        return False
    recurs = any(
        other != row and any(a == b != "" for a, b in zip(row, other, strict=False))
        for other in rows[at + 1 : at + 10]
        if all(map(_is_worded, other))
    )
    return (recurs or any(map(is_number, row))) and any(
        len(set(filter(_is_worded, above))) >= filled(row) for above in rows[:at]
    )


def _with_row_names_headed(grid: Grid) -> Grid:
    """R and pandas print the number of each row, with no heading over it."""
    for at, header in enumerate(grid.rows[:_TITLE_DEPTH] if grid.delimiter else ()):
        width = len(header) + 1
        if width < 3 or not all(map(_is_worded, header)):
            continue
        length, rows = next(groupby(islice(grid.rows, at + 1, None), len), (0, iter(())))
        if length != width or len(body := list(rows)) < 3:
            continue
        names = {row[0] for row in body}
        is_counted = any(names == set(map(str, range(n, len(body) + n))) for n in (0, 1))
        is_headed = read_heading(header[0]).name == "id" or concept("remark.row_number").is_in(
            header[0]
        )
        may_be_split = grid.delimiter == "," and grid.decimal_mark != "."  # by a decimal comma
        ends_in_figures = all(is_number(row[-1]) or row[-1] == "NA" for row in body)
        if is_counted and ends_in_figures and not is_headed and not may_be_split:
            text = f"In {grid.name}, the first column has no heading, and is taken as row numbers."
            grid.notes.append(Note(text, Say.READ_AS))
            return replace(grid, rows=[*grid.rows[:at], ["", *header], *grid.rows[at + 1 :]])
    return grid


def _on_rows_above(grid: Grid, at: int) -> list[Note]:
    """A line over the header that has figures, and is as wide as the table, may be data."""
    rows = zip(grid.numbers[:at], grid.rows, strict=False)
    width = max(filled(grid.rows[at]), 2)
    lost = [str(n) for n, row in rows if filled(row) >= width and any(map(is_number, row))]
    text = (
        f"In {grid.name}, row {grid.numbers[at]} is taken as the header, so row {some_of(lost, 10)}"
        " over it is left out. If that is data, move it under the header."
    )
    return [Note(text, Say.DOUBTFUL)] if lost else []


def _is_worded(cell: object) -> bool:
    return isinstance(cell, str) and any(map(str.isalpha, cell))


def _header_row(grid: Grid, expected: Container[str]) -> int:
    """The first of the rows with most column names, among those about as wide as the table."""
    head = grid.rows[:_TITLE_DEPTH]
    widest = max(map(filled, head))
    merits = [
        0 if _is_data_under_words(head, at) else count_names(row, expected)
        for at, row in enumerate(head)
    ]
    wide = [i for i, row in enumerate(head) if filled(row) > widest / 2 or merits[i] >= 3]
    return max(wide, key=lambda i: merits[i] if merits[i] > 1 or i == wide[0] else 0)


def _names_down(grid: Grid, expected: Container[str], across: int) -> Layout | None:
    """The table turned, if its first column holds the names or a few bands."""
    head = grid.rows[:_TITLE_DEPTH]
    starts = [[cell != "" for cell in row].index(True) for row in head if filled(row) > 1]
    column = min(starts, default=0)
    cells = [row[column] if row[column:] else "" for row in head]
    down, top = count_names(cells, expected), head[across][column:][:1]
    if down < max(3, len(head) / 2) or down <= count_names(head[across], expected):
        return None
    if any(letters(str(cell)) in expected or str(cell).endswith("mm") for cell in top):
        return None  # an ordinary column whose values happen to be 100, 125, 160
    first = next((i for i, c in enumerate(cells) if read_heading(c).name not in ("", "id")), 0)
    above = [i for i in range(first) if filled(head[i][column + 1 :]) and not is_units_row(head[i])]
    if not above:
        header = [f"column {i + 1}" for i in range(max(map(len, grid.rows[first:])))]
        grid = replace(grid, rows=[header, *grid.rows[first:]], numbers=[0, *grid.numbers[first:]])
    layout = rows_under(grid, above[-1] if above else 0)
    names = [row[column] for row in layout.rows]
    if names and all(map(is_band, names)):
        return turned(layout, column, grid.name)
    others = [
        i for i in range(column + 1, len(layout.header)) if any(r[i] != "" for r in layout.rows)
    ]
    return transposed(layout, column, names, others)


def _names_walls(cells: Row) -> bool:
    return any(read_heading(cell).name in ("leaf_a", "mass_a_kg_m2") for cell in cells)


def find_layout(grid: Grid, expected: Container[str] = ()) -> Layout:
    """`expected` holds the `letters` of further column names, such as the factors of an ANOVA."""
    if not grid.rows:
        raise InputError(f"{grid.name}: is empty. Give a table with a header row.", Say.MISSING)
    grid = _with_row_names_headed(grid)
    across = _header_row(grid, expected)
    header = grid.rows[across]
    first_cells = [next(cell for cell in row if cell != "") for row in grid.rows[:HEADER_DEPTH]]
    has_frequency = any(names_frequency(str(cell)) for cell in header if not is_band(cell))
    is_of_walls = _names_walls(header) or _names_walls(first_cells)
    blocks, below = find_blocks(grid, expected) if has_frequency or not is_of_walls else ([], [])
    if blocks and blocks[0].column is None:
        # A row of sizes, such as 50, 100 and 400, under a better header is not a row of bands.
        is_outdone = count_names(blocks[0].header, expected) < count_names(header, expected)
        is_outdone = is_outdone or _is_data_under_words([header, blocks[0].header], 1)
        if is_of_walls or (
            is_outdone and sum(map(is_band, blocks[0].header)) < _BANDS_BEYOND_DOUBT
        ):
            blocks = []
    if blocks:
        return stack_blocks(grid, blocks, below)
    if layout := _names_down(grid, expected, across):
        return layout
    layout = rows_under(grid, across)
    layout.notes += _on_rows_above(grid, across)
    return layout
