"""The blocks of a file of spectra as one table, with a column a band."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from optiwall.files.tables.band_headers import BandBlock, cell_at
from optiwall.files.tables.grid import Grid, some_of
from optiwall.files.tables.headings import FREQUENCY, Heading, read_heading
from optiwall.files.tables.labels import names_frequency, read_label
from optiwall.files.tables.layout import Layout, filled, line_of, rows_under
from optiwall.files.tables.remarks import stated_sizes
from optiwall.files.tables.turning import turned
from optiwall.text.errors import quoted
from optiwall.text.notes import Note, Say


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
