"""Text with commas, semicolons, tabs or bars as a grid."""

import csv
import io
import re
import sys
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from optiwall import limits
from optiwall.files.tables.decoding import decode
from optiwall.files.tables.grid import (
    HEADER_DEPTH,
    Grid,
    Recognised,
    Row,
    collect,
    is_too_large,
    too_large,
)
from optiwall.text.errors import InputError
from optiwall.text.notes import Say

_DELIMITERS = "\t;,|"
_WIDEST_SHEET = 16_384  # a spreadsheet may write this many cells a row, nearly all empty
_SPACED_NUMBERS = re.compile(r"(?<!\S)-?\d+(?:[.,]\d+)?(?!\S)")
_DECIMAL = re.compile(r"[^\d.,]{0,3}(?:\d*([.,])(?:\d{1,2}|\d{4,})|0([.,])\d+)[^\d.,]{0,6}")


def _csv_rows(text: str, delimiter: str, name: str) -> Iterator[tuple[int, Row]]:
    ended = False

    def lines() -> Iterator[str]:
        nonlocal ended
        # StringIO would hold four bytes a character.
        source = io.BytesIO(text.encode("utf-8", "surrogatepass"))
        for line in io.TextIOWrapper(source, "utf-8", "surrogatepass", newline=""):
            if len(line) > _WIDEST_SHEET and line.count(delimiter) > _WIDEST_SHEET:
                raise too_large(name)
            yield line
        ended = True

    reader = csv.reader(lines(), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for row in reader:
            # A quotation mark that is never closed would swallow the rows after it.
            if ended and reader.line_num > line:
                raise csv.Error("a quotation mark is not closed")
            yield line, row
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            f"{name}, row {line}: {error}. Check its quotation marks.", Say.UNREADABLE
        ) from None


def _check_size(rows: Iterator[tuple[int, Row]], name: str) -> None:
    """A pass that keeps nothing, so that a file over the limits costs no memory."""
    count = widest = cells = 0
    for _, row in rows:
        cells += len(row)
        if len(row) > widest and any(row[widest:]):
            widest = max(i + 1 for i, cell in enumerate(row) if cell)
        count += any(row)
        if is_too_large(count, widest) or cells > limits.CELLS + HEADER_DEPTH * limits.COLUMNS:
            raise too_large(name)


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
        # "R, dB;T, s" split at its commas has known words too, but in cells with semicolons.
        names = (
            [cell for cell in row if ";" not in cell and "\t" not in cell.strip()] for row in rows
        )
        return max(map(recognised, names), default=0), max(widths.values(), default=0)

    return max(_DELIMITERS, key=merit)


def _with_tabs_for_spaces(text: str, recognised: Recognised) -> str:
    """Some meters set their columns out with spaces alone."""
    head = text[:100_000].splitlines()[:HEADER_DEPTH]
    tabled = [line for line in head if len(_SPACED_NUMBERS.findall(line)) > 1]
    if len(tabled) < 2 or any(re.search(r"[\t;|]|[^\d],|,\D", line) for line in tabled):
        return text
    for gap in (r" {2,}|(?<=\d) (?=-?\d)", " +"):
        if any(recognised(re.split(gap, line.strip())) > 1 for line in head):
            return re.sub(gap, "\t", re.sub(r"(?m)^ +", "", text))
    return text


def _decimal_mark(rows: list[Row], delimiter: str) -> str | None:
    """The mark that the file's unambiguous numbers use, if they agree."""
    matches = (_DECIMAL.fullmatch(cell) for row in rows[:2000] for cell in row)
    marks = {match[1] or match[2] for match in matches if match}
    if not marks and delimiter == ";":
        return ","
    return marks.pop() if len(marks) == 1 else None


def read_text(content: bytes, name: str, encoding: str | None, recognised: Recognised) -> Grid:
    text, notes = decode(content, name, encoding)
    if max(text.count("\n"), text.count("\r")) > 2 * (limits.ROWS + HEADER_DEPTH):
        raise too_large(name)
    text = _with_tabs_for_spaces(text, recognised) if len(text) < 10**6 else text
    declared = re.match(r'"?sep=(.)"?(?=[\r\n])', text, flags=re.IGNORECASE)
    delimiter = (
        declared[1] if declared and declared[1] in _DELIMITERS else _delimiter(text, recognised)
    )
    text = text[declared.end() :] if declared else text
    _check_size(_csv_rows(text, delimiter, name), name)
    # Cells repeat, and one copy of each keeps a file at the limits within a gigabyte or so.
    rows = _csv_rows(text, delimiter, name)
    grid = collect(name, ((n, list(map(sys.intern, map(str.strip, row)))) for n, row in rows))
    grid.decimal_mark = _decimal_mark(grid.rows, delimiter)
    grid.notes, grid.delimiter = notes, delimiter
    return grid
