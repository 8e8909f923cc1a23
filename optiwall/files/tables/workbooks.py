"""A sheet of an xlsx file as a grid."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any

from optiwall import limits
from optiwall.errors import InputError, quoted, unknown
from optiwall.files.tables.grid import HEADER_DEPTH, Grid, Recognised, collect


def _sheet_rows(sheet: Any, most: int | None = None) -> Iterator[tuple[int, Any]]:
    sheet.reset_dimensions()  # programs often store the wrong ones
    return islice(enumerate(sheet.iter_rows(values_only=True), 1), most)


def _choose_sheet(book: Any, name: str, wanted: str | None, recognised: Recognised) -> str:
    titles = [sheet.title for sheet in book.worksheets]
    if wanted is not None:
        for title in titles:
            if title.strip().casefold() == wanted.strip().casefold():
                return title
        if wanted.isdecimal() and 1 <= int(wanted) <= len(titles):
            return titles[int(wanted) - 1]
        raise InputError(f"{name}: {unknown('sheet', wanted, titles)}")
    merits = {}
    for sheet in (sheet for sheet in book.worksheets if sheet.sheet_state == "visible"):
        if rows := collect(name, _sheet_rows(sheet, HEADER_DEPTH)).rows:
            merits[sheet.title] = max(map(recognised, [*rows, [row[0] for row in rows]]))
    suited = [title for title, merit in merits.items() if merit >= 2] or list(merits)
    if len(suited) > 1:
        raise InputError(
            f"{name}: has several sheets with data ({', '.join(map(quoted, suited))}). Choose one"
            " with --sheet."
        )
    return (suited or titles)[0]


def _check_formulas(content: bytes, title: str, grid: Grid) -> None:
    """A formula that was never calculated would read as an empty cell."""
    import openpyxl

    stored = dict(zip(grid.numbers, grid.rows, strict=True))
    for number, row in _sheet_rows(
        openpyxl.load_workbook(io.BytesIO(content), read_only=True)[title]
    ):
        for column, cell in enumerate(row):
            if str(cell).startswith("=") and stored.get(number, [])[column : column + 1] in (
                [],
                [""],
            ):
                raise InputError(
                    f"{grid.name}, row {number}: the formula {quoted(cell)} has no stored value."
                    " Open the file in a spreadsheet program and save it again."
                )


def read_workbook(content: bytes, name: str, wanted: str | None, recognised: Recognised) -> Grid:
    import openpyxl

    try:
        with (
            zipfile.ZipFile(io.BytesIO(content)) as archive,
            warnings.catch_warnings(action="ignore"),
        ):
            if sum(entry.file_size for entry in archive.infolist()) > limits.UNPACKED_XLSX_BYTES:
                raise InputError(
                    f"{name}: unpacks to over the limit of {limits.UNPACKED_XLSX_BYTES // 10**6}"
                    " MB. Split it, or save it as CSV."
                )
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            title = _choose_sheet(book, name, wanted, recognised)
            label = f"{name}, sheet {quoted(title)}" if len(book.worksheets) > 1 else name
            grid = collect(label, _sheet_rows(book[title]))
            sheets = (archive.read(part) for part in archive.namelist() if "worksheets/" in part)
            if any(
                re.search(rb"</f>(?:<v ?/>|<v></v>)?</c>", _without_text_results(xml))
                for xml in sheets
            ):
                _check_formulas(content, title, grid)
    except InputError:
        raise
    except Exception as error:  # openpyxl has no exception of its own for a damaged file
        raise InputError(
            f"{name}: cannot be read as xlsx ({type(error).__name__}). Save it again as xlsx or"
            " CSV."
        ) from None
    return grid


def _without_text_results(xml: bytes) -> bytes:
    """A formula that gives '' has been calculated, and is marked as text."""
    return re.sub(rb't="str"><f[^<]*</f>', b"", xml)
