"""A sheet of an xlsx file as a grid.

Its size, merged cells and bare formulas come from its XML, as openpyxl's fast mode omits them.
"""

import io
import re
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from typing import Any, NamedTuple

import openpyxl
from openpyxl.utils import column_index_from_string, range_boundaries
from openpyxl.xml.functions import iterparse

from optiwall import limits
from optiwall.files.tables.grid import (
    HEADER_DEPTH,
    Grid,
    Recognised,
    collect,
    is_too_large,
    too_large,
)
from optiwall.files.tables.labels import RAW_ROLES, RECEIVING, SOURCE, read_label
from optiwall.text.errors import InputError, about, quoted, unknown
from optiwall.text.notes import Note, Say, option

_ROOT = re.compile(rb"<(\w+:)?worksheet[\s>]")
_ROW_NUMBER = re.compile(rb"""[^>]*?\sr=["'](\d+)""")
_COLUMN_LETTERS = re.compile(rb"""[^>]*?\sr=["']([A-Z]{1,3})\d""")


class Extent(NamedTuple):
    """The range of the cells that hold something. Formatting may go much further."""

    rows: int
    last_row: int
    last_column: int

    @property
    def is_too_large(self) -> bool:
        return is_too_large(self.rows, self.last_column) or self.last_row > 2 * limits.ROWS


class Marks(NamedTuple):
    merged: list[tuple[int, int, int, int]]  # first column and row, last column and row; from 1
    uncalculated: tuple[int, str] | None  # the row and text of a formula with no stored value


def extent_of(xml: bytes) -> Extent:
    """By searching the bytes, for parsing a sheet that is over the limits would take minutes."""
    root = _ROOT.search(xml)
    prefix = (root[1] or b"") if root else b""
    row_tag, cell_tag = b"<%srow" % prefix, b"<%sc" % prefix
    value, text, formula = (b"<" + prefix + tag for tag in (b"v", b"is", b"f"))
    rows = number = last_row = last_column = 0
    start, stop = xml.find(row_tag), xml.rfind(b"</%ssheetData" % prefix)
    while 0 <= start < stop and number <= 2 * limits.ROWS:
        end = xml.find(row_tag, start + 1, stop)
        row, start = xml[start : end if end > 0 else stop], end
        number = int(stated[1]) if (stated := _ROW_NUMBER.match(row)) else number + 1
        if (last := max(row.rfind(value), row.rfind(text), row.rfind(formula))) < 0:
            continue
        named = _COLUMN_LETTERS.match(row, max(row.rfind(cell_tag, 0, last), 0))
        column = column_index_from_string(named[1].decode()) if named else row.count(cell_tag)
        rows, last_row, last_column = rows + 1, number, max(last_column, column)
        if is_too_large(rows, last_column):
            break
    return Extent(rows, number if 0 <= start < stop else last_row, last_column)


def marks_of(xml: bytes, awaits_calculation: bool) -> Marks:
    """`awaits_calculation` is a workbook's own word that a program wrote it without calculating.

    Such programs store nothing for a formula, or an empty text, or 0 for every one.
    """
    if not re.search(rb"[<:](?:f|mergeCell)[\s/>]", xml):
        return Marks([], None)
    merged, zeros, number, has_results = [], None, 0, False
    for _, element in iterparse(io.BytesIO(xml)):
        tag = element.tag.rpartition("}")[2]
        if tag == "mergeCell":
            merged.append(range_boundaries(element.get("ref")))
        elif tag == "row":
            number = int(element.get("r", number + 1))
            for cell in element:
                parts = {part.tag.rpartition("}")[2]: part.text or "" for part in cell}
                if "f" not in parts or "is" in parts:
                    continue
                stored, place = parts.get("v"), (number, f"={parts['f']}")
                may_be_empty = cell.get("t") == "str" and (
                    not awaits_calculation or '""' in parts["f"] or not parts["f"]
                )
                if stored is None or not (stored or may_be_empty):
                    return Marks([], place)
                zeros = zeros or (place if stored == "0" else None)
                has_results |= stored != "0"
            element.clear()
    return Marks(merged, zeros if awaits_calculation and not has_results else None)  # type: ignore[arg-type]


def _cells(name: str, sheet: Any, rows: int, columns: int) -> Grid:
    sheet.reset_dimensions()  # programs often store the wrong ones
    if not rows or not columns:
        return Grid(name, [], [])
    values = sheet.iter_rows(max_row=rows, max_col=columns, values_only=True)
    cells = (
        ["" if c is None else c.strip() if isinstance(c, str) else c for c in row] for row in values
    )
    return collect(name, enumerate(cells, 1))


def _choose_sheets(
    book: Any, extents: dict[str, Extent], name: str, wanted: str | None, recognised: Recognised
) -> list[str]:
    """One sheet; or several, if each holds one part of a measurement, such as 'L1'."""
    titles = [sheet.title for sheet in book.worksheets]
    if wanted is not None:
        for title in titles:
            if title.strip().casefold() == wanted.strip().casefold():
                return [title]
        if wanted.isdecimal() and 1 <= int(wanted) <= len(titles):
            return [titles[int(wanted) - 1]]
        with about("sheet", name):
            raise unknown("sheet", wanted, titles)
    merits = {}
    for sheet in (sheet for sheet in book.worksheets if sheet.sheet_state == "visible"):
        _, depth, width = extents[sheet._worksheet_path]
        if rows := _cells(name, sheet, min(depth, HEADER_DEPTH), min(width, limits.COLUMNS)).rows:
            merits[sheet.title] = max(map(recognised, [*rows, [row[0] for row in rows]]))
    suited = [title for title, merit in merits.items() if merit >= 2] or list(merits)
    roles = {read_label(title).role for title in suited}
    if len(suited) > 1 and not {SOURCE, RECEIVING} <= roles <= set(RAW_ROLES):
        raise InputError(
            f"{name}: has several sheets with data ({', '.join(map(quoted, suited))}). Choose one"
            f" with {option('sheet')}.",
            Say.AMBIGUOUS,
            "sheet",
        )
    return suited or titles[:1]


def _fill_merged(grid: Grid, merged: list[tuple[int, int, int, int]]) -> None:
    """A merged cell's value holds through its range, but a title across the page stays one cell."""
    is_alone = [sum(cell != "" for cell in row) == 1 for row in grid.rows] if merged else []
    filled = 0
    for left, top, right, bottom in merged:
        first, stop = bisect_left(grid.numbers, top), bisect_right(grid.numbers, bottom)
        if first == stop or grid.numbers[first] != top or left > len(grid.rows[first]):
            continue
        if (value := grid.rows[first][left - 1]) == "":
            continue
        width = min(right, len(grid.rows[first])) - left + 1
        if (filled := filled + width * (stop - first)) > limits.CELLS:  # ranges that overlap
            raise too_large(grid.name)
        for row in grid.rows[first + is_alone[first] : stop]:
            row[left - 1 : left - 1 + width] = [value] * width


def _read(content: bytes, name: str, wanted: str | None, recognised: Recognised) -> Grid:
    archive = zipfile.ZipFile(io.BytesIO(content))
    if sum(entry.file_size for entry in archive.infolist()) > limits.UNPACKED_XLSX_BYTES:
        raise InputError(
            f"{name}: unpacks to over the limit of {limits.UNPACKED_XLSX_BYTES // 10**6} MB."
            " Split it, or save it as CSV.",
            Say.TOO_LARGE,
        )
    parts = [part for part in archive.namelist() if part.endswith(".xml")]
    extents = {part: extent_of(archive.read(part)) for part in parts}
    oversize = [extent.is_too_large for extent in extents.values() if extent.rows]
    if any(oversize) and (wanted is None or all(oversize)):  # before the slow loading of its text
        raise too_large(name)
    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    settings = b"".join(archive.read(part) for part in parts if part.endswith("workbook.xml"))
    awaits_calculation = bool(re.search(rb"""fullCalcOnLoad=["'](1|true)""", settings))

    def read_sheet(sheet: Any) -> Grid:
        label = f"{name}, sheet {quoted(sheet.title)}" if len(book.worksheets) > 1 else name
        if (extent := extents[sheet._worksheet_path]).is_too_large:
            raise too_large(label)
        marks = marks_of(archive.read(sheet._worksheet_path), awaits_calculation)
        if marks.uncalculated:
            row, formula = marks.uncalculated
            raise InputError(
                f"{label}, row {row}: the formula {quoted(formula)} has no stored value. Open the"
                " file in a spreadsheet program and save it again.",
                Say.UNREADABLE,
            )
        grid = _cells(label, sheet, extent.last_row, extent.last_column)
        _fill_merged(grid, marks.merged)
        return grid

    titles = _choose_sheets(book, extents, name, wanted, recognised)
    grids = {title: read_sheet(book[title]) for title in titles}
    return _one_under_another(name, grids) if titles[1:] else grids[titles[0]]


def _one_under_another(name: str, grids: dict[str, Grid]) -> Grid:
    """Each under its title, as a meter writes such blocks in a text file."""
    width = max(len(grid.rows[0]) for grid in grids.values())
    rows = [row for title, grid in grids.items() for row in ([title], *grid.rows)]
    numbers = [number for grid in grids.values() for number in (0, *grid.numbers)]
    note = Note(
        f"The sheets {', '.join(map(quoted, grids))} of {name} are read together.",
        Say.READ_AS,
        "sheet",
    )
    return Grid(name, [row + [""] * (width - len(row)) for row in rows], numbers, notes=[note])


def read_workbook(content: bytes, name: str, wanted: str | None, recognised: Recognised) -> Grid:
    try:
        with warnings.catch_warnings(action="ignore"):
            return _read(content, name, wanted, recognised)
    except InputError:
        raise
    except Exception as error:  # openpyxl has no exception of its own for a damaged file
        raise InputError(
            f"{name}: cannot be read as xlsx ({type(error).__name__}). Save it again as xlsx or"
            " CSV.",
            Say.UNREADABLE,
        ) from None
