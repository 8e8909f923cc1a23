"""A sheet of an xlsx, xls or ods file as a grid."""

import io
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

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
from optiwall.files.tables.sheet_xml import Marks, SheetGuard, sheet_guards
from optiwall.text.errors import InputError, about, quoted, unknown
from optiwall.text.notes import Note, Say, option


def _cell(value: Any) -> Any:
    """A workbook holds every number as a float, but a heading of 125 is no 125.0."""
    if isinstance(value, float):
        return int(value) if value.is_integer() and abs(value) < 1e15 else value
    return value.strip() if isinstance(value, str) else value


def _cells(name: str, sheet: Any, marks: Marks, most_rows: int | None = None) -> Grid:
    rows = sheet.to_python(skip_empty_area=False, nrows=most_rows) if sheet.end else []
    for row, column, text in marks.errors:
        if row <= len(rows) and column <= len(rows[0]):
            rows[row - 1][column - 1] = text
    return collect(name, ((number, list(map(_cell, row))) for number, row in enumerate(rows, 1)))


def _choose_sheets(
    book: Any, load: Callable[[str], Any], name: str, wanted: str | None, recognised: Recognised
) -> list[str]:
    """One sheet; or several, if each holds one part of a measurement, such as 'L1'."""
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    titles = [sheet.name for sheet in sheets]
    if wanted is not None:
        for title in titles:
            if title.strip().casefold() == wanted.strip().casefold():
                return [title]
        if wanted.isdecimal() and 1 <= int(wanted) <= len(titles):
            return [titles[int(wanted) - 1]]
        with about("sheet", name):
            raise unknown("sheet", wanted, titles)
    merits = {}
    for title in (sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible):
        if rows := _cells(name, load(title), Marks(), HEADER_DEPTH).rows:
            merits[title] = max(map(recognised, [*rows, [row[0] for row in rows]]))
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


def _fill_merged(grid: Grid, merged: Sequence[tuple[int, int, int, int]]) -> None:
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


def _guards(content: bytes, name: str) -> Mapping[str, SheetGuard]:
    """An xls file has none: it holds 65,536 rows at most, and a value with every formula."""
    if not content.startswith(b"PK"):
        return {}
    archive = zipfile.ZipFile(io.BytesIO(content))
    if sum(entry.file_size for entry in archive.infolist()) > limits.UNPACKED_XLSX_BYTES:
        raise InputError(
            f"{name}: unpacks to over the limit of {limits.UNPACKED_XLSX_BYTES // 10**6} MB."
            " Split it, or save it as CSV.",
            Say.TOO_LARGE,
        )
    if (guards := sheet_guards(archive)) is None:
        text = f"{name}: is a zip archive or a text document. Save its table as xlsx or CSV."
        raise InputError(text, Say.UNREADABLE)
    return guards


def _read(content: bytes, name: str, wanted: str | None, recognised: Recognised) -> Grid:
    guards = _guards(content, name)
    oversize = [guard.extent.is_too_large for guard in guards.values() if guard.extent.rows]
    if any(oversize) and (wanted is None or all(oversize)):
        raise too_large(name)
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    load = cache(book.get_sheet_by_name)

    def read_sheet(title: str) -> Grid:
        label = f"{name}, sheet {quoted(title)}" if len(book.sheet_names) > 1 else name
        guard = guards.get(title)
        if (
            guard.extent.is_too_large
            if guard
            else is_too_large(load(title).height, load(title).width)
        ):
            raise too_large(label)
        if (marks := guard.marks() if guard else Marks()).uncalculated:
            row, formula = marks.uncalculated
            raise InputError(
                f"{label}, row {row}: the formula {quoted(formula)} has no stored value. Open the"
                " file in a spreadsheet program and save it again.",
                Say.UNREADABLE,
            )
        grid, ranges = _cells(label, load(title), marks), load(title).merged_cell_ranges or ()
        merged = [(left + 1, top + 1, right + 1, low + 1) for (top, left), (low, right) in ranges]
        _fill_merged(grid, merged or marks.merged)
        return grid

    titles = _choose_sheets(book, load, name, wanted, recognised)
    grids = {title: read_sheet(title) for title in titles}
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
        return _read(content, name, wanted, recognised)
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a damaged file may raise anything, even a panic from Rust
        cause = (
            "has a password" if isinstance(error, PasswordError) else "cannot be read as a workbook"
        )
        raise InputError(
            f"{name}: {cause} ({type(error).__name__}). Save it again as plain xlsx or CSV.",
            Say.UNREADABLE,
        ) from None
