"""Finding the table in a grid: its header, its units row, and which way its bands run."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

from optiwall.errors import InputError, quoted, refuse_all
from optiwall.files.tables.grid import HEADER_DEPTH, Grid, Row
from optiwall.files.tables.headings import (
    EXTRA_BAND,
    FREQUENCY,
    RAW_QUANTITIES,
    is_unit,
    letters,
    read_heading,
)
from optiwall.walls.quantities import is_missing

_OTHER_UNIT = re.compile(
    r"[(\[][^()\[\]]+[)\]]|(?:[€$£¥]|EUR|USD|GBP|CAD|AUD|CHF)(?:/m[2²]?)?|%|GPa|kg"
)


@dataclass
class Layout:
    """A header, and rows as wide as it is. `places` says where in the file each row is."""

    header: Row
    units: list[str]
    rows: list[Row]
    places: list[int] | list[str]
    notes: list[str] = field(default_factory=list)


def count_names(cells: Row, expected: Collection[str] = ()) -> int:
    """How much a row looks like a header. Bare numbers might be data, so it takes three."""
    worded: set[str] = set()
    numbered: set[str] = set()
    for cell in cells:
        if name := read_heading(cell).name or str(cell) * (letters(str(cell)) in expected):
            (worded if any(map(str.isalpha, str(cell))) else numbered).add(name)
    numbers = sum(str(cell).replace(".", "").replace(",", "").isdigit() for cell in cells)
    return len(worded) + (len(numbered) if len(numbered) >= max(3, 0.7 * numbers) else 0)


def _filled(row: Row) -> int:
    return sum(cell != "" for cell in row)


def _says_nothing(row: Row) -> bool:
    """A ruled line, a row of dashes, or the fence of text that was pasted from Markdown."""
    return all(isinstance(cell, str) and not cell.strip("-–—=_`() []") for cell in row)


def _is_units_row(row: Row) -> bool:
    cells = [str(cell) for cell in row if not is_missing(str(cell).strip("()[] "))]
    label = bool(cells) and letters(cells[0]) in ("unit", "units")
    return len(cells) > label and all(
        is_unit(cell) or _OTHER_UNIT.fullmatch(cell) for cell in cells[label:]
    )


def _header_row(grid: Grid, expected: Collection[str]) -> int:
    """The first of the rows with most column names, among those about as wide as the table."""
    head = grid.rows[:HEADER_DEPTH]
    widest = max(map(_filled, head))
    merits = [count_names(row, expected) for row in head]
    wide = [i for i, row in enumerate(head) if _filled(row) > widest / 2 or merits[i] >= 3]
    return max(wide, key=lambda i: merits[i] if merits[i] > 1 or i == wide[0] else 0)


def _is_band(cell: Any, unit: str = "") -> bool:
    name = read_heading(cell, unit).name
    return name == EXTRA_BAND or name[1:].isdigit()


def _headed_frequency(head: list[Row]) -> tuple[int, int] | None:
    """The row and column of a heading such as 'Frequency' that has bands under it."""
    for at, row in enumerate(head):
        if any(
            sum(map(_is_band, under)) > max(3, _filled(under) / 2) for under in head[at : at + 2]
        ):
            continue  # the heading stands beside a row of bands, or spans one
        for column, heading in enumerate(map(read_heading, row)):
            if heading.name == FREQUENCY and _filled(row) > 1:
                below = [str(other[column]) for other in head[at + 1 : at + 4] if other[column:]]
                unit = next(filter(is_unit, [*heading.units, *below]), "")
                if any(_is_band(cell, unit) for cell in below):
                    return at, column
    return None


def _names_down(grid: Grid, expected: Collection[str], across: int) -> tuple[Grid, int, int] | None:
    """If the first column holds the names or bands: the grid, its header row and that column."""
    head = grid.rows[:HEADER_DEPTH]
    starts = [[cell != "" for cell in row].index(True) for row in head if _filled(row) > 1]
    column = min(starts, default=0)
    cells = [row[column] if row[column:] else "" for row in head]
    down, top = count_names(cells, expected), head[across][column:][:1]
    if down < max(3, len(head) / 2) or down <= count_names(head[across], expected):
        return None
    if any(letters(str(cell)) in expected or str(cell).endswith("mm") for cell in top):
        return None  # an ordinary column whose values happen to be 100, 125, 160
    first = next((i for i, c in enumerate(cells) if read_heading(c).name not in ("", "id")), 0)
    above = [
        i for i in range(first) if _filled(head[i][column + 1 :]) and not _is_units_row(head[i])
    ]
    if above:
        return grid, above[-1], column
    header = [f"column {i + 1}" for i in range(max(map(len, grid.rows[first:])))]
    rows, numbers = [header, *grid.rows[first:]], [0, *grid.numbers[first:]]
    return replace(grid, rows=rows, numbers=numbers), 0, column


def _data_rows(grid: Grid, at: int, notes: list[str]) -> list[tuple[int, Row]]:
    """The numbered rows under the header, without repeats of it, comments and footnotes."""
    header = grid.rows[at]
    body = [
        (number, row)
        for number, row in zip(grid.numbers[at + 1 :], grid.rows[at + 1 :], strict=True)
        if row != header and not _says_nothing(row)
        if not (str(row[0]).startswith("# ") and _filled(row) < 3)
    ]
    while _filled(header) > 2 and len(body) > 1 and _is_footnote(body[-1][1]):
        notes.append(f"{grid.name}, row {body.pop()[0]} is taken for a footnote, and left out.")
    return body


def _is_footnote(row: Row) -> bool:
    return _filled(row) == 1 and bool(re.match(r"\D\S* ", str(row[0])))


def _check_widths(grid: Grid, header: Row, body: list[tuple[int, Row]]) -> None:
    """A decimal comma in a comma-separated row shifts every cell after it."""
    all_are_longer = all(len(row) > len(header) for _, row in body)

    def is_shifted(row: Row) -> bool:
        if len(row) <= len(header) or _filled(row[len(header) :]):
            return len(row) > len(header)
        could_split = any(a[-1:].isdigit() and b[:1].isdigit() for a, b in pairwise(row))
        return could_split and grid.delimiter == "," and not all_are_longer

    shifted = [number for number, row in body if is_shifted(row)]
    remedy = "If it has decimal commas, put them in quotation marks or save with semicolons."
    problems = [f"{grid.name}, row {n}: has more cells than the header. {remedy}" for n in shifted]
    refuse_all(problems)


def _across(grid: Grid, at: int) -> Layout:
    header = grid.rows[at]
    width = max(i + 1 for i, cell in enumerate(header) if cell != "" or not grid.delimiter)
    title = " ".join(str(cell) for row in grid.rows[:at] for cell in row if cell != "")
    notes = [f"{grid.name} is headed: {title.lstrip('# ')[:300]}"] if title else []
    body = _data_rows(grid, at, notes)
    # A heading that is merged down into the units row is not a unit.
    under = (
        [cell if [cell] != header[i : i + 1] else "" for i, cell in enumerate(body[0][1])]
        if body
        else []
    )
    units = list(map(str, under)) if _is_units_row(under) else []
    body = body[1:] if units else body
    if grid.delimiter:
        _check_widths(grid, header, body)
        if short := [str(number) for number, row in body if len(row) < width]:
            notes.append(
                f"{grid.name}, row {', '.join(short[:10])}: has fewer cells than the header, and"
                " the last ones are taken as empty."
            )
    rows = [row if len(row) == width else (row + [""] * width)[:width] for _, row in body]
    layout = Layout(
        header[:width], (units + [""] * width)[:width], rows, [n for n, _ in body], notes
    )
    return layout if grid.delimiter else _without_spills(layout)


def _without_spills(layout: Layout) -> Layout:
    """Cells that are merged only to be wider give a column that repeats the one before it."""
    for i in range(len(layout.header) - 1, 0, -1):
        if layout.header[i] in (layout.header[i - 1], "") and all(
            row[i] in (row[i - 1], "") for row in layout.rows
        ):
            layout.header[i] = ""
            for row in layout.rows:
                row[i] = ""
    return layout


def _band_names(layout: Layout, column: int, grid: Grid) -> list[Any]:
    """The cells of the column that runs down, as headings that carry their own unit."""
    units = read_heading(layout.header[column], layout.units[column]).units
    cells = [f"{row[column]} kHz" if "khz" in units else row[column] for row in layout.rows]
    strays = [
        f"{grid.name}, row {place}: {quoted(cell)} is not a third-octave band. Correct the"
        " frequency."
        for place, cell in zip(layout.places, cells, strict=True)
        if str(cell)[:1].isdigit() and not read_heading(cell).name
    ]
    refuse_all(strays)
    return cells


def _turned(layout: Layout, column: int, grid: Grid) -> Layout:
    """One row for each specimen, from a table with a row for each band."""
    bands = _band_names(layout, column, grid)
    headings = [read_heading(*pair) for pair in zip(layout.header, layout.units, strict=True)]
    names = [heading.name for heading in headings]
    others = [
        i for i in range(len(names)) if i != column and any(row[i] != "" for row in layout.rows)
    ]
    if (
        "id" not in [names[i] for i in others if "R" in names or "L1" in names]
        and "L1" not in names
    ):
        labels = [layout.header[i] or f"column {i + 1}" for i in others]
        rows = [
            [label, *(row[i] for row in layout.rows)]
            for label, i in zip(labels, others, strict=True)
        ]
        places = [f"column {quoted(label)}" for label in labels]
        return Layout(["id", *bands], [""] * (len(bands) + 1), rows, places, layout.notes)

    # The long form: R, or L1, L2 and T, by band, for one specimen or for several with an id.
    specimens: dict[Any, dict[tuple[str, str], Any]] = {}
    for place, band, row in zip(layout.places, bands, layout.rows, strict=True):
        cells = specimens.setdefault(row[names.index("id")] if "id" in names else "", {})
        named = read_heading(band).name
        for i in (i for i in others if names[i] not in ("", "id") and row[i] != ""):
            by_band = names[i] in ("R", *RAW_QUANTITIES)
            if by_band and not named[1:].isdigit():
                continue
            key = f"{names[i]} {named[1:]}" if by_band else names[i].partition("_m")[0]
            if cells.setdefault((key, "".join(headings[i].units[:1])), row[i]) != row[i]:
                raise InputError(
                    f"{grid.name}, row {place}: {key} is given twice, with different values. Keep"
                    " one, or add an id column to tell specimens apart."
                )
    keys = list(dict.fromkeys(key for cells in specimens.values() for key in cells))
    rows = [[name, *(cells.get(key, "") for key in keys)] for name, cells in specimens.items()]
    header, units = ["id", *(key for key, _ in keys)], ["", *(unit for _, unit in keys)]
    return Layout(
        header, units, rows, [f"specimen {quoted(n)}" if n else "" for n in specimens], layout.notes
    )


def find_layout(grid: Grid, expected: Collection[str] = ()) -> Layout:
    """`expected` holds the `letters` of further column names, such as the factors of an ANOVA."""
    if not grid.rows:
        raise InputError(f"{grid.name}: is empty. Give a table with a header row.")
    if headed := _headed_frequency(grid.rows[:HEADER_DEPTH]):
        return _turned(_across(grid, headed[0]), headed[1], grid)
    across = _header_row(grid, expected)
    if down := _names_down(grid, expected, across):
        grid, at, column = down
        return _turned(_across(grid, at), column, grid)
    return _across(grid, across)
