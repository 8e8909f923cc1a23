"""A worksheet's size, errors and bare formulas, from the XML of an xlsx or ods file.

python-calamine would lay out any size in memory, and reads the other two as empty cells.
"""

import io
import re
import zipfile
from collections.abc import Callable, Sequence
from functools import partial, reduce
from typing import Any, NamedTuple

from defusedxml.ElementTree import fromstring, iterparse

from optiwall import limits
from optiwall.files.tables.grid import is_too_large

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
    """What python-calamine does not tell. Rows and columns count from 1."""

    uncalculated: tuple[int, str] | None = None  # the row and text of a formula with no value
    errors: Sequence[tuple[int, int, str]] = ()  # the row, column and text of each, as #DIV/0!
    merged: Sequence[tuple[int, int, int, int]] = ()  # first column and row, last column and row


def _column_number(letters: str) -> int:
    return reduce(lambda number, letter: 26 * number + ord(letter) - 64, letters, 0)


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
        column = _column_number(named[1].decode()) if named else row.count(cell_tag)
        rows, last_row, last_column = rows + 1, number, max(last_column, column)
        if is_too_large(rows, last_column):
            break
    return Extent(rows, number if 0 <= start < stop else last_row, last_column)


def marks_of(xml: bytes, awaits_calculation: bool) -> Marks:
    """`awaits_calculation` is a workbook's own word that a program wrote it without calculating.

    Such programs store nothing for a formula, or an empty text, or 0 for every one.
    """
    if not re.search(rb"""[<:]f[\s/>]|\st=["']e["']""", xml):
        return Marks()
    errors, zeros, number, has_results = [], None, 0, False
    for _, element in iterparse(io.BytesIO(xml)):
        tag = element.tag.rpartition("}")[2]
        if tag == "row":
            number = int(element.get("r", number + 1))
            for place, cell in enumerate(element, 1):
                parts = {part.tag.rpartition("}")[2]: part.text or "" for part in cell}
                if cell.get("t") == "e":
                    column = _column_number(cell.get("r", "").rstrip("0123456789")) or place
                    errors.append((number, column, parts.get("v") or "#ERROR"))
                if "f" not in parts or "is" in parts:
                    continue
                stored, formula = parts.get("v"), (number, f"={parts['f']}")
                may_be_empty = cell.get("t") == "str" and (
                    not awaits_calculation or '""' in parts["f"] or not parts["f"]
                )
                if stored is None or not (stored or may_be_empty):
                    return Marks(formula)
                zeros = zeros or (formula if stored == "0" else None)
                has_results |= stored != "0"
            element.clear()
    return Marks(zeros if awaits_calculation and not has_results else None, errors)


class SheetGuard(NamedTuple):
    extent: Extent
    marks: Callable[[], Marks]  # slow, so only for a sheet that is read


def _attributes(element: Any) -> dict[str, str]:
    return {name.rpartition("}")[2]: value for name, value in element.attrib.items()}


def _xlsx_guards(archive: zipfile.ZipFile, book: str) -> dict[str, SheetGuard]:
    folder, settings = book.removesuffix("workbook.xml"), archive.read(book)
    links = fromstring(archive.read(f"{folder}_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target") for link in links}
    awaits_calculation = bool(re.search(rb"""fullCalcOnLoad=["'](1|true)""", settings))
    guards = {}
    for sheet in map(_attributes, fromstring(settings).iterfind("{*}sheets/{*}sheet")):
        target = targets[sheet["id"]]
        xml = archive.read(target[1:] if target.startswith("/") else folder + target)
        guards[sheet["name"]] = SheetGuard(
            extent_of(xml), partial(marks_of, xml, awaits_calculation)
        )
    return guards


def _ods_guard(table: Any) -> SheetGuard:
    rows = number = last_row = last_column = 0
    uncalculated, errors, merged = None, [], []
    for row in table.iterfind(".//{*}table-row"):
        column, repeats = 0, int(_attributes(row).get("number-rows-repeated", 1))
        for cell in row:
            said, place = _attributes(cell), (column + 1, number + 1)
            column += int(said.get("number-columns-repeated", 1))
            if "value-type" in said:
                rows += repeats if last_row <= number else 0
                last_row, last_column = number + repeats, max(last_column, column)
            elif "formula" in said:
                uncalculated = uncalculated or (number + 1, said["formula"].partition(":")[2])
            if said.get("value-type") == "error":
                errors.append((number + 1, column, "".join(cell.itertext())))
            wide, high = (int(said.get(f"number-{way}-spanned", 1)) for way in ("columns", "rows"))
            if wide * high > 1:
                merged.append((*place, place[0] + wide - 1, place[1] + high - 1))
        number += repeats
    return SheetGuard(
        Extent(rows, last_row, last_column), lambda: Marks(uncalculated, errors, merged)
    )


def sheet_guards(archive: zipfile.ZipFile) -> dict[str, SheetGuard] | None:
    """By each sheet's title. None if the archive is neither an xlsx nor an ods file."""
    parts = archive.namelist()
    if book := next((part for part in parts if part.endswith("/workbook.xml")), None):
        return _xlsx_guards(archive, book)
    if "content.xml" not in parts:
        return None
    tables = fromstring(archive.read("content.xml")).iterfind(".//{*}spreadsheet/{*}table")
    return {_attributes(table)["name"]: _ods_guard(table) for table in tables} or None
