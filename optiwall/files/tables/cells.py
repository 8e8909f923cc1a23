"""A CSV file or a worksheet as rows of cells, before anything is known of their meaning."""

import csv
import io
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from optiwall import limits
from optiwall.errors import InputError, quoted, unknown
from optiwall.files.disk import PathLike, read_bytes
from optiwall.files.tables.decoding import decode

HEADER_DEPTH = 60  # rows in which the header is looked for
_DELIMITERS = "\t;,|"
_DECIMAL = re.compile(r"[^\d.,]{0,3}(?:\d*([.,])(?:\d{1,2}|\d{4,})|0([.,])\d+)[^\d.,]{0,6}")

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


def _collect(name: str, numbered_rows: Iterable[tuple[int, Iterable[Any]]]) -> Grid:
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
            raise _too_large(name)
        if any(cell != "" for cell in row):
            grid.rows.append(row)
            grid.numbers.append(number)
    return grid


def _too_large(name: str) -> InputError:
    return InputError(
        f"{name}: is over the limit of {limits.ROWS:,} rows, {limits.COLUMNS:,} columns or"
        f" {limits.CELLS:,} cells. Split it."
    )


def _csv_rows(text: str, delimiter: str, name: str) -> Iterator[tuple[int, Row]]:
    source = io.StringIO(text, newline="")
    reader = csv.reader(source, delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for row in reader:
            # A quotation mark that is never closed would swallow the rows after it.
            if (
                reader.line_num > line
                and source.tell() == len(text)
                and row[-1].endswith(("\n", "\r"))
            ):
                raise csv.Error("a quotation mark is not closed")
            yield line, row
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{name}, row {line}: {error}. Check its quotation marks.") from None


def _delimiter(text: str, recognised: Recognised) -> str:
    """The one that yields the most column names, and then the most rows of one width."""

    def merit(delimiter: str) -> tuple[int, int]:
        sample = io.StringIO(text[:100_000], newline="")
        try:
            rows = list(islice(csv.reader(sample, delimiter=delimiter), HEADER_DEPTH))
        except csv.Error:
            return 0, 0
        rows = [row[: limits.COLUMNS] for row in rows if len(row) > 1]
        widths = Counter(map(len, rows))
        return max(map(recognised, rows), default=0), max(widths.values(), default=0)

    return max(_DELIMITERS, key=merit)


def _decimal_mark(rows: list[Row], delimiter: str) -> str | None:
    """The mark that the file's unambiguous numbers use, if they agree."""
    matches = (_DECIMAL.fullmatch(cell) for row in rows[:2000] for cell in row)
    marks = {match[1] or match[2] for match in matches if match}
    if not marks and delimiter == ";":
        return ","
    return marks.pop() if len(marks) == 1 else None


def _read_text(content: bytes, name: str, encoding: str | None, recognised: Recognised) -> Grid:
    text, notes = decode(content, name, encoding)
    if max(text.count("\n"), text.count("\r")) > 2 * (limits.ROWS + HEADER_DEPTH):
        raise _too_large(name)
    declared = re.match(r'"?sep=(.)"?(?=[\r\n])', text, flags=re.IGNORECASE)
    delimiter = (
        declared[1] if declared and declared[1] in _DELIMITERS else _delimiter(text, recognised)
    )
    grid = _collect(name, _csv_rows(text[declared.end() :] if declared else text, delimiter, name))
    grid.decimal_mark, grid.notes, grid.delimiter = (
        _decimal_mark(grid.rows, delimiter),
        notes,
        delimiter,
    )
    return grid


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
        if rows := _collect(name, _sheet_rows(sheet, HEADER_DEPTH)).rows:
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


def _read_workbook(content: bytes, name: str, wanted: str | None, recognised: Recognised) -> Grid:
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
            grid = _collect(label, _sheet_rows(book[title]))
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


def read_grid(
    path: PathLike, sheet: str | None, encoding: str | None, recognised: Recognised
) -> Grid:
    """The kind of file is told from its content, not its name."""
    content, name = read_bytes(path), str(path)
    if content.startswith(b"PK\x03\x04"):
        return _read_workbook(content, name, sheet, recognised)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            f"{name}: is an old or encrypted Excel file. Save it as plain xlsx or CSV."
        )
    return _read_text(content, name, encoding, recognised)
