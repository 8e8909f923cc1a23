"""The blocks of a file of spectra as one table, with a column a band.

The lines round the blocks may state the room's volume and the wall's area.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from optiwall.files.tables.band_blocks import BandBlock, cell_at
from optiwall.files.tables.grid import Grid, Row, some_of
from optiwall.files.tables.headings import FREQUENCY, read_heading
from optiwall.files.tables.labels import SOURCE, names_frequency, read_label, room_size
from optiwall.files.tables.layout import Layout, filled, line_of, rows_under
from optiwall.files.tables.schema import Heading
from optiwall.files.tables.turning import turned
from optiwall.text.errors import quoted
from optiwall.text.notes import Note, Say
from optiwall.text.words import tidy

_STATED = re.compile(
    r"(?<![\w.,^])(\d{1,6}(?:[.,]\d+)?)(?:\s*[(\[]?((?:m|ft)\^?[23])[)\]]?|(?=\s*(?:$|;|, )))",
    re.ASCII,
)
_UNIT_IN_KEY = re.compile(r"\b(?:m|ft)\^?[23]\b", re.ASCII)


def _line(row: Row, delimiter: str) -> str:
    """Its cells, separated by semicolons. A decimal comma that split a cell is put back."""
    line = tidy(line_of(row, " ; "))
    line = re.sub(r"(?<=\d) ; (?=\d)", ",", line) if delimiter == "," else line
    return re.sub(r" ; (?=[(\[]?(?:m|ft)\^?[23]\b)", " ", line)[:1000]


def _key(before: str) -> str:
    """The cell before a value; and the one before that, if it is only a symbol or a unit."""
    cells = [cell for cell in before.split(";") if cell.strip()]
    return " ".join(cells[-2:] if cells and len(cells[-1].strip()) < 5 else cells[-1:])


def stated_sizes(rows: Sequence[Row], delimiter: str) -> dict[str, str]:
    """The rooms' volumes and the wall's area as cells, where the lines give each just once.

    >>> stated_sizes([["Volumen Senderaum", "60"], ["V = 52,5 m³; S = 11 m²"]], ";")
    {'source_volume_m3': '60 m3', 'volume_m3': '52.5 m3', 'area_m2': '11 m2'}
    """
    found: dict[str, set[str]] = {}
    section = ""
    for row in rows:
        line, start = _line(row, delimiter), 0
        if filled(row) == 1 and not re.search(r"[:=]\s*\d", line):
            section = read_label(line).role
        for match in _STATED.finditer(line):
            key, start = _key(line[start : match.start()]), match.end()
            unit = match[2] or "".join(_UNIT_IN_KEY.findall(key)[:1])
            name = room_size(f"{key.strip(' ,')} {unit}")
            if section == SOURCE and name == "volume_m3" and not read_label(key).role:
                name = "source_volume_m3"
            if name and unit[-1:] in ("", name[-1]):
                number = f"{float(match[1].replace(',', '.')):g}"
                found.setdefault(name, set()).add(f"{number} {unit or name[-2:]}")
    return {name: values.pop() for name, values in found.items() if len(values) == 1}


def _block_layout(grid: Grid, block: BandBlock) -> Layout:
    rows, header = [grid.rows[at] for at in block.rows], block.header
    if not grid.delimiter or not filled(header):
        header = header + [""] * (max(map(len, rows), default=0) - len(header))
    above = [header, block.units] if block.units else [header]
    numbers = [0] * len(above) + [grid.numbers[at] for at in block.rows]
    layout = rows_under(replace(grid, rows=[*above, *rows], numbers=numbers), 0)
    if block.column is None or not layout.rows:
        return layout
    layout.headings[block.column] = Heading(FREQUENCY, (block.unit,))
    return turned(layout, block.column, grid.name)


def _section_title(grid: Grid, block: BandBlock) -> str:
    """The nearest line above that says what was measured; or else the nearest heading."""
    rows = [grid.rows[at] for at in block.above[::-1] if filled(grid.rows[at]) < 3]
    lines = [line_of(row).strip("#[]-=:* ") for row in rows if not stated_sizes([row], "")]
    plain = [line for line in lines if ":" not in line]
    with_role = (line for line in lines[:8] if read_label(line).role)
    return next(with_role, (plain or lines or [""])[0])


def _name_rows(layout: Layout, section: str) -> None:
    """Puts the title of its block before the name of each row."""
    names = [heading.name for heading in layout.headings]
    if (
        "id" not in names
        and (names[0] or layout.header[0])
        and not names_frequency(str(layout.header[0]))
    ):
        layout.add_column("id", Heading("id"), "", 0)
    at = names.index("id") if "id" in names else 0
    for row in layout.rows:
        row[at] = ", ".join(str(part) for part in (section, row[at]) if part != "")
    layout.header[at], layout.headings[at] = "id", Heading("id")


def _stacked(layouts: Sequence[Layout]) -> Layout:
    columns: dict[Any, tuple[Any, Heading]] = {}
    rows, places = [], []
    for layout in layouts:
        pairs = list(zip(layout.header, layout.headings, strict=True))
        names = [heading.name or title for title, heading in pairs]
        units = [frozenset(heading.units) - {"db"} for heading in layout.headings]
        keys = [(name, names[:i].count(name), units[i]) for i, name in enumerate(names)]
        for key, pair in zip(keys, pairs, strict=True):
            columns.setdefault(key, pair)
        rows += [dict(zip(keys, row, strict=True)) for row in layout.rows]
        places += [place if isinstance(place, str) else f"row {place}" for place in layout.places]
    return Layout(
        [title for title, _ in columns.values()],
        [heading for _, heading in columns.values()],
        [[row.get(key, "") for key in columns] for row in rows],
        places,
        list(dict.fromkeys(note for layout in layouts for note in layout.notes)),
    )


def _is_stated_rating(grid: Grid, at: int, block: BandBlock) -> bool:
    """A row such as 'Rw, 52' under a column of bands is turned with them."""
    row = grid.rows[at]
    if block.column is None or not 1 < filled(row) <= len(row) <= len(block.header):
        return False
    return read_heading(cell_at(row, block.column)).name in ("Rw", "STC")


def stack_blocks(grid: Grid, blocks: Sequence[BandBlock], below: list[int]) -> Layout:
    """`below` holds the rows under the last block."""

    def sizes_in(places: list[int]) -> dict[str, str]:
        return stated_sizes([grid.rows[at] for at in places], grid.delimiter)

    ratings = [at for at in below if len(blocks) == 1 and _is_stated_rating(grid, at, blocks[0])]
    blocks[0].rows += ratings
    below = [at for at in below if at not in ratings]
    above = sorted(at for block in blocks for at in block.above)
    blocks = [block for block in blocks if block.rows] or blocks[:1]
    layouts = [_block_layout(grid, block) for block in blocks]
    sections = [_section_title(grid, block) for block in blocks] if blocks[1:] else [""]
    names = [str(row[0]) for layout in layouts for row in layout.rows]
    has_roles = sum(bool(read_label(section).role) for section in sections) > 1
    is_sectioned = any(sections) and (has_roles or len(set(names)) < len(names))
    shared = sizes_in(above + below)
    for block, layout, section in zip(blocks, layouts, sections, strict=True):
        if is_sectioned:
            _name_rows(layout, section)
        for name, value in (sizes_in(block.above) | shared).items():
            if all(heading.name != name for heading in layout.headings):
                layout.add_column(name, Heading(name), value, len(layout.header))
    layout = _stacked(layouts) if layouts[1:] else layouts[0]
    layout.title = "\n".join(line_of(grid.rows[at]) for at in above)
    if unread := [quoted(line_of(grid.rows[at])) for at in below[:100] if not sizes_in([at])]:
        lines = some_of(unread, 5)
        layout.notes.append(
            Note(f"In {grid.name}, lines under the table are left out: {lines}.", Say.UNUSED)
        )
    return layout
