"""Tables as CSV or xlsx, in which users' text stays text."""

import csv
import io
import math
import re
from collections.abc import Iterable, Sequence
from itertools import chain
from pathlib import Path
from typing import Any

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_NUMBER = re.compile(r"[+-]?\d+(\.\d+)?")
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]")


def _blank_if_unknown(value: Any) -> Any:
    return "" if value is None or (isinstance(value, float) and not math.isfinite(value)) else value


def _csv_cell(value: Any) -> Any:
    """A leading apostrophe stops a spreadsheet from running text as a formula."""
    value = _blank_if_unknown(value)
    if isinstance(value, str) and _FORMULA.match(value) and not _NUMBER.fullmatch(value):
        return f"'{value}"
    return f"{value:.10g}" if isinstance(value, float) else value


def csv_text(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    """With a byte-order mark if it needs one for Excel to read it as UTF-8."""
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\r\n")
    writer.writerows(map(_csv_cell, row) for row in chain([header], rows))
    text = buffer.getvalue()
    return text if text.isascii() else f"\ufeff{text}"


def _xlsx_bytes(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> bytes:
    import openpyxl

    book, buffer = openpyxl.Workbook(), io.BytesIO()
    sheet = book.worksheets[0]
    for number, row in enumerate(chain([header], rows), 1):
        for column, value in enumerate(map(_blank_if_unknown, row), 1):
            if value == "":
                continue
            is_text = isinstance(value, str)
            cell = sheet.cell(number, column, _CONTROL.sub(" ", value) if is_text else value)
            if is_text:
                cell.data_type = "s"
    book.save(buffer)
    return buffer.getvalue()


def spreadsheet(path: Path, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str | bytes:
    """The content for `path`: xlsx if its name says so, and otherwise CSV."""
    return _xlsx_bytes(header, rows) if path.suffix.lower() == ".xlsx" else csv_text(header, rows)
