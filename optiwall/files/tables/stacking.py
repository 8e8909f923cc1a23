"""The blocks of a file of spectra as one table, with a column a band.

The lines round the blocks may state the room's volume and the wall's area.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress, islice
from typing import Any

from optiwall.files.tables.band_blocks import BandBlock, cell_at
from optiwall.files.tables.grid import Grid, Row
from optiwall.files.tables.headings import FREQUENCY, is_band, is_unit, read_heading
from optiwall.files.tables.labels import SOURCE, names_frequency, read_label, room_size
from optiwall.files.tables.layout import Layout, filled, line_of, rows_under
from optiwall.files.tables.schema import Heading, without_unit
from optiwall.files.tables.turning import turned, unfolded
from optiwall.text.errors import InputError, quoted, some_of
from optiwall.text.notes import Note, Say
from optiwall.text.quantities import AREAS, DIMENSION_OF, VOLUMES, parse_quantity, unit_named
from optiwall.text.words import concept, tidy

_STATED = re.compile(r"(?<![\w.,^])(?:(?<=[:=;] )\d{1,3} \d{3}|\d{1,6})(?:[.,]\d+)*", re.ASCII)
_BARE_END = re.compile(r"\s*(?:$|;|, )")
_WORD = re.compile(r"[^\s()\[\];:,=]+")
_DIMENSIONS = {"area_m2": AREAS, "volume_m3": VOLUMES, "source_volume_m3": VOLUMES}


def _unit_at_start(text: str) -> tuple[str, int]:
    """The unit of area or volume with which a text starts, and where it ends."""
    words = list(islice(_WORD.finditer(text), 3))
    for last in words[::-1]:
        stated = text[words[0].start() : last.end()]
        if DIMENSION_OF.get(unit := unit_named(stated)) in (AREAS, VOLUMES):
            return unit, last.end()
        if concept("series.foreign_size").is_all_of(stated):
            return stated, last.end()
    return "", 0


def _key(before: str) -> tuple[str, str]:
    """The cell before a value, and the one before that if it is a symbol or a unit; its unit."""
    cells = [cell for cell in before.split(";") if cell.strip()]
    is_short = cells and (len(cells[-1].strip()) < 5 or is_unit(cells[-1]))
    key = " ".join(cells[-2:] if is_short else cells[-1:]).strip(" ,")[-200:]
    units = (_unit_at_start(key[word.start() :])[0] for word in _WORD.finditer(key))
    return key, next(filter(None, units), "")


def stated_sizes(rows: Sequence[Row], delimiter: str) -> dict[str, str]:
    """The rooms' volumes and the wall's area as cells, where the lines agree on them.

    >>> stated_sizes([["Volumen Senderaum", "60"], ["V = 52.5 m³; S = 96 sq. ft."]], ";")
    {'source_volume_m3': '60', 'volume_m3': '52.5 m3', 'area_m2': '96 ft2'}
    """
    found: dict[str, dict[str, str]] = {}  # each size's cells, by their digits
    section = ""
    for row in rows:
        line, start = tidy(line_of(row, " ; "))[:1000], 0
        if delimiter == ",":  # a comma inside a number has split its cell
            line = re.sub(r"(?<=\d) ; (?=\d)", ",", line)
        if filled(row) == 1 and not re.search(r"[:=]\s*\d", line):
            section = read_label(line).role
        for match in _STATED.finditer(line):
            after = line[match.end() :]
            unit, length = _unit_at_start(after)
            if match.start() < start or not (unit or _BARE_END.match(after)):
                continue
            (key, in_key), start = _key(line[start : match.start()]), match.end() + length
            unit = unit or in_key
            name = room_size(f"{key} {unit}")
            if section == SOURCE and name == "volume_m3" and not read_label(key).role:
                name = "source_volume_m3"
            if name and DIMENSION_OF.get(unit) in (None, _DIMENSIONS[name]):
                digits = re.sub(r"\.0*$|(?<=\.\d)0+$", "", match[0].replace(",", "."))
                cells = found.setdefault(name, {})
                cells[digits] = max(cells.get(digits, ""), f"{match[0]} {unit}".strip(), key=len)
    stated = {name: list(cells.values()) for name, cells in found.items()}
    return {name: cells[0] for name, cells in stated.items() if _agree(name, cells)}


def _agree(name: str, cells: list[str]) -> bool:
    """Whether all the statements of a size are of one size, as 52.4 m3 and 1850 ft3 are."""
    try:
        sizes = [parse_quantity(cell, name.rpartition("_")[2]) for cell in cells]
    except InputError:
        return len(cells) == 1  # which is reported when it is read
    return len(cells) == 1 or (
        all(" " in cell for cell in cells) and max(sizes) <= 1.01 * min(sizes)
    )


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
    return turned(unfolded(layout, block.column), block.column, grid.name)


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


def _continues(first: Layout, second: Layout) -> bool:
    """Whether the second block holds further bands of the same rows."""

    def names(layout: Layout) -> list[Row]:
        is_name = [not is_band(title) for title in layout.header]
        return [[cell for cell in compress(row, is_name) if cell != ""] for row in layout.rows]

    before, after = ({h.band for h in each.headings} - {0} for each in (first, second))
    return bool(before and after) and not before & after and names(first) == names(second)


def _with_halves_joined(blocks: Sequence[BandBlock], grid: Grid) -> list[tuple[BandBlock, Layout]]:
    """A row of bands that is too long for a page goes on in a block under it."""
    kept: list[tuple[BandBlock, Layout]] = []
    for block in blocks:
        layout = _block_layout(grid, block)
        if not kept or block.above or not _continues(last := kept[-1][1], layout):
            kept.append((block, layout))
            continue
        is_new = list(map(is_band, layout.header))
        last.header = [*last.header, *compress(layout.header, is_new)]
        last.headings += compress(layout.headings, is_new)
        last.rows = [
            [*a, *compress(b, is_new)] for a, b in zip(last.rows, layout.rows, strict=True)
        ]
    return kept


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
    pairs = _with_halves_joined([block for block in blocks if block.rows] or blocks[:1], grid)
    blocks, layouts = zip(*pairs, strict=True)
    sections = [_section_title(grid, block) for block in blocks] if blocks[1:] else [""]
    names = [str(cell_at(row, 0)) for layout in layouts for row in layout.rows]
    has_roles = sum(bool(read_label(section).role) for section in sections) > 1
    is_sectioned = any(sections) and (has_roles or len(set(names)) < len(names))
    shared = sizes_in(above + below)
    for block, layout, section in zip(blocks, layouts, sections, strict=True):
        if is_sectioned:
            _name_rows(layout, section)
        for name, value in (sizes_in(block.above) | shared).items():
            if all(heading.name != name for heading in layout.headings):
                layout.add_column(without_unit(name), Heading(name), value, len(layout.header))
    layout = _stacked(layouts) if layouts[1:] else layouts[0]
    layout.title = "\n".join(line_of(grid.rows[at]) for at in above)
    if unread := [quoted(line_of(grid.rows[at])) for at in below[:100] if not sizes_in([at])]:
        lines = some_of(unread, 5)
        layout.notes.append(
            Note(f"In {grid.name}, lines under the table are left out: {lines}.", Say.UNUSED)
        )
    return layout
