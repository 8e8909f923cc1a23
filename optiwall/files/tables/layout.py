"""A header and the rows under it, cleared of units rows, comments and footnotes."""

import re
from dataclasses import dataclass, field
from itertools import pairwise

from optiwall.files.tables.grid import Grid, Row
from optiwall.files.tables.headings import is_unit, read_heading
from optiwall.files.tables.schema import Heading
from optiwall.text.errors import refuse_all
from optiwall.text.notes import Note, Say
from optiwall.text.quantities import is_missing
from optiwall.text.words import concept

_OTHER_UNIT = re.compile(
    r"[(\[][^()\[\]]+[)\]]|%|GPa|kg|dB ?\(?[ACZ]\)?|per \D.{0,14}"
    r"|(?:[€$£¥]|EUR|USD|GBP|CAD|AUD|CHF|CNY|DKK|SEK|NOK|PLN)(?: ?/ ?.{1,15}| [^\d.,].{0,18})?"
)


@dataclass
class Layout:
    """A header, and rows as wide as it is. `places` says where in the file each row is."""

    header: Row
    headings: list[Heading]
    rows: list[Row]
    places: list[int] | list[str]
    notes: list[Note] = field(default_factory=list)
    title: str = ""  # the lines that stand over the table

    def add_column(self, title: str, heading: Heading, cell: object, at: int) -> None:
        self.header = [*self.header[:at], title, *self.header[at:]]
        self.headings = [*self.headings[:at], heading, *self.headings[at:]]
        self.rows = [[*row[:at], cell, *row[at:]] for row in self.rows]


def filled(row: Row) -> int:
    return len(row) - row.count("")


def line_of(row: Row, between: str = " ") -> str:
    return between.join(str(cell) for cell in row if cell != "")


def says_nothing(row: Row) -> bool:
    """A ruled line, a row of dashes, or the fence of text that was pasted from Markdown."""
    return all(isinstance(cell, str) and not cell.strip("-–—=_`() []") for cell in row)


def is_units_row(row: Row) -> bool:
    cells = [str(cell) for cell in row if not is_missing(str(cell).strip("()[] "))]
    label = bool(cells) and concept("remark.units").is_all_of(cells[0][:20])
    return len(cells) > label and all(
        is_unit(cell) or _OTHER_UNIT.fullmatch(cell) for cell in cells[label:]
    )


def _data_rows(grid: Grid, at: int, notes: list[Note]) -> list[tuple[int, Row]]:
    """The numbered rows under the header, without repeats of it, comments and footnotes."""
    header = grid.rows[at]
    body = [
        (number, row)
        for number, row in zip(grid.numbers[at + 1 :], grid.rows[at + 1 :], strict=True)
        if row != header and not says_nothing(row)
        if not (str(row[0]).startswith("# ") and filled(row) < 3)
    ]
    while filled(header) > 2 and len(body) > 1 and is_footnote(body[-1][1]):
        notes.append(
            Note(
                f"{grid.name}, row {body.pop()[0]} is taken for a footnote, and left out.",
                Say.READ_AS,
            )
        )
    return body


def is_footnote(row: Row) -> bool:
    return filled(row) == 1 and bool(re.match(r"\D\S* ", str(row[0])))


def _check_widths(grid: Grid, header: Row, body: list[tuple[int, Row]]) -> None:
    """A decimal comma in a comma-separated row shifts every cell after it."""
    all_are_longer = all(len(row) > len(header) for _, row in body)

    def is_shifted(row: Row) -> bool:
        if len(row) <= len(header) or filled(row[len(header) :]):
            return len(row) > len(header)
        could_split = any(a[-1:].isdigit() and b[:1].isdigit() for a, b in pairwise(row))
        return could_split and grid.delimiter == "," and not all_are_longer

    shifted = [number for number, row in body if is_shifted(row)]
    remedy = "If it has decimal commas, put them in quotation marks or save with semicolons."
    problems = [
        Note(f"{grid.name}, row {n}: has more cells than the header. {remedy}", Say.UNREADABLE)
        for n in shifted
    ]
    refuse_all(problems)


def _without_spills(layout: Layout) -> Layout:
    """Cells that are merged only to be wider give a column that repeats the one before it."""
    for i in range(len(layout.header) - 1, 0, -1):
        if layout.header[i] in (layout.header[i - 1], "") and all(
            row[i] in (row[i - 1], "") for row in layout.rows
        ):
            layout.header[i], layout.headings[i] = "", Heading()
            for row in layout.rows:
                row[i] = ""
    return layout


def rows_under(grid: Grid, at: int) -> Layout:
    """The table whose header is row `at` of the grid."""
    header, notes = grid.rows[at], list[Note]()
    body = _data_rows(grid, at, notes)
    named = max((i + 1 for i, cell in enumerate(header) if cell != ""), default=0)
    width = named if grid.delimiter else len(header)
    # A heading that is merged down into the units row is not a unit.
    first = map(str, body[0][1] if body else [])
    under = ["" if [cell] == header[i : i + 1] else cell for i, cell in enumerate(first)]
    units = under if is_units_row(under) else []
    body = body[1:] if units else body
    if grid.delimiter:
        _check_widths(grid, header, body)
        if short := [str(number) for number, row in body if len(row) < width]:
            notes.append(
                Note(
                    f"{grid.name}, row {', '.join(short[:10])}: has fewer cells than the header,"
                    " and the last ones are taken as empty.",
                    Say.READ_AS,
                )
            )
        while width < len(header) and any(filled(row[width:]) for _, row in body):
            width += 1  # a column with no heading
    layout = Layout(
        header[:width],
        list(map(read_heading, header[:width], units + [""] * width)),
        [row if len(row) == width else (row + [""] * width)[:width] for _, row in body],
        [number for number, _ in body],
        notes,
        "\n".join(map(line_of, grid.rows[:at])),
    )
    return layout if grid.delimiter else _without_spills(layout)
