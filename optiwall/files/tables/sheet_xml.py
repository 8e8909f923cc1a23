"""What openpyxl's fast mode does not tell of a sheet: its size, merged cells and bare formulas."""

import io
import re
from typing import NamedTuple

from openpyxl.utils import column_index_from_string, range_boundaries
from openpyxl.xml.functions import iterparse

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
