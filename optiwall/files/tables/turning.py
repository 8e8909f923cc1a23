"""A table with a row a band, turned so that each band is a column."""

import re
from collections import Counter
from itertools import pairwise
from typing import Any

from optiwall.files.tables.grid import Row
from optiwall.files.tables.headings import FREQUENCY, band_heading, is_band, read_heading
from optiwall.files.tables.labels import SOURCE, names_frequency, names_specimen, read_label
from optiwall.files.tables.layout import Layout
from optiwall.files.tables.schema import Heading
from optiwall.text.errors import InputError, quoted, some_of
from optiwall.text.notes import Note, Say
from optiwall.text.quantities import is_missing

_STARTS_AS_A_NUMBER = re.compile(r"[\s≥≤⩾⩽<>=(]*[-+−]?[.,]?\d+(?:[.,]\d*)?\s*(?:[*)]|m?s|dB.*)?$")


def is_number(cell: Any) -> bool:
    if isinstance(cell, str):
        return bool(_STARTS_AS_A_NUMBER.match(cell))
    return isinstance(cell, int | float)


def _title(layout: Layout, column: int) -> str:
    """With its unit, if that stands in a row of its own and says more than dB."""
    title = str(layout.header[column]) or f"column {column + 1}"
    below = set(layout.headings[column].units) - set(read_heading(title).units) - {"db"}
    return f"{title} ({below.pop()})" if below else title


def transposed(layout: Layout, column: int, names: Row, others: list[int]) -> Layout:
    """Each of the `others` becomes a row, named by its heading."""
    titles = [_title(layout, i) for i in others]
    return Layout(
        ["id", *names],
        [Heading("id"), *map(read_heading, names)],
        [
            [title, *(row[i] for row in layout.rows)]
            for title, i in zip(titles, others, strict=True)
        ],
        [f"column {quoted(title)}" for title in titles],
        layout.notes,
        layout.title,
    )


def _carried_down(cells: Row, bands: list[str]) -> Row:
    """A name may be written only beside the first band of its spectrum."""
    if any(cell != "" and band != bands[0] for cell, band in zip(cells, bands, strict=True)):
        return cells
    carried, last = [], ""
    for cell in cells:
        carried.append(last := last if cell == "" else cell)
    return carried


def _describes_spectra(title: str, heading: Heading, cells: Row, bands: list[str]) -> bool:
    """Whether a column tells spectra apart, or describes them, and is not itself a spectrum."""
    counts, band_count = Counter(cells), len(set(bands))
    given = [cell for cell in counts if not is_missing(cell)]
    is_text, repeats = not any(map(is_number, given)), band_count < len(bands)
    is_known = heading.name not in ("", FREQUENCY, *("R", "L1", "L2", "T"))
    if is_known and not (heading.name == "id" and heading.is_synonym):  # "Wall" may head values
        return is_text or repeats or len(given) < 2
    if min(counts.values()) < band_count / 2:  # a name stands beside a whole spectrum
        return False
    if not repeats:
        is_telling = names_specimen(title) or any(read_label(str(cell)).role for cell in given)
        return is_text and "" not in counts and is_telling
    if is_text:
        return True
    role = read_label(title).role
    is_counting = all(str(cell).isdecimal() and int(cell) < 20 for cell in given)
    if role == SOURCE:
        return is_counting
    return not role and (len(given) > 1 or is_counting)


def _place(title: Any, cell: Any) -> str:
    return f"{str(title)[:40]} {quoted(cell)}".strip()


def _long_form(
    layout: Layout, keys: dict[int, Row], values: list[int], bands: Row, name: str
) -> Layout:
    """A row for each combination of the `keys`, and a column for each of the `values` by band."""
    sizes = [i for i in keys if layout.headings[i].name not in ("", "id")]
    naming = [i for i in keys if i not in sizes]
    if all(layout.headings[i].name != "id" for i in naming):
        naming += [i for i in sizes if "" not in keys[i]]
    headings = [read_heading(band) for band in bands]
    spectra: dict[tuple[Any, ...], dict[tuple[int, int], Any]] = {}
    for at, (row, heading) in enumerate(zip(layout.rows, headings, strict=True)):
        cells = spectra.setdefault(tuple(keys[i][at] for i in naming), {})
        given = [((i, 0), column[at]) for i, column in keys.items()]
        given += [((i, heading.band), row[i]) for i in values if heading.band]
        for (i, band), cell in given:
            if cell != "" and cells.setdefault((i, band), cell) != cell:
                what = f"{layout.header[i]} at {band} Hz" if band else layout.header[i]
                raise InputError(
                    f"{name}, row {layout.places[at]}: {what} is given twice, with different"
                    " values. Keep one, or add an id or position column to tell them apart.",
                    Say.CONFLICT,
                )
    present = sorted({heading.band for heading in headings} - {0})
    columns = [(i, 0) for i in keys] + [(i, band) for i in values for band in present]
    titles = {i: _title(layout, i) for i in values}
    is_unstated = len(values) == 1 and not read_label(titles[values[0]]).role

    def heading_of(i: int, band: int) -> Heading:
        found = band_heading(band, titles[i]) if band else layout.headings[i]
        return found._replace(name=f"R{band}") if band and is_unstated else found

    return Layout(
        [f"{titles[i]} {band}" if band else layout.header[i] for i, band in columns],
        [heading_of(*column) for column in columns],
        [[cells.get(column, "") for column in columns] for cells in spectra.values()],
        [", ".join(map(_place, (layout.header[i] for i in naming), key[:3])) for key in spectra],
        layout.notes,
        layout.title,
    )


def unfolded(layout: Layout, column: int) -> Layout:
    """Several columns of bands side by side, each with its own values, as one column of them.

    Values under one heading are one spectrum, unless they give a band twice.
    """
    titles = [re.sub(r"\.\d$", "", str(title)) for title in layout.header]  # pandas numbers twins
    unit = "khz" if "khz" in layout.headings[column].units else ""

    def bands_in(i: int) -> Row:
        return [read_heading(row[i], unit).band or row[i] for row in layout.rows]

    def holds_bands(i: int) -> bool:
        if titles[i] != titles[column] and not names_frequency(titles[i]):
            return False
        cells = [row[i] for row in layout.rows if row[i] != ""]
        return 2 * sum(is_band(cell, unit) for cell in cells) > max(len(cells), 2)

    starts = [column, *filter(holds_bands, range(column + 1, len(titles)))]
    halves = [bands_in(i) for i in starts] if starts[1:] else []
    given = [[band for band in half if band != ""] for half in halves]
    if all(half == halves[0] for half in halves) or any(len(set(g)) < len(g) for g in given):
        return layout
    merged: list[tuple[int, dict[Any, Any]]] = []  # a column's place, and its cells by band
    lead = column if all(titles[i - column : i] == titles[:column] for i in starts) else 0
    edges = [0, *(i - lead for i in starts[1:]), len(titles)]  # columns may precede the bands
    for bands, (start, end) in zip(halves, pairwise(edges), strict=True):
        for i in range(start, end):
            cells = {
                band: row[i] for band, row in zip(bands, layout.rows, strict=True) if band != ""
            }
            twins = (
                own for at, own in merged if titles[at] == titles[i] and not own.keys() & cells
            )
            if (twin := merged[column][1] if i in starts[1:] else next(twins, None)) is None:
                merged.append((i, cells))
            else:
                twin.update(cells)
    bands = list(merged[column][1])
    note = Note(f"The {len(starts)} columns of bands side by side are read as one.", Say.READ_AS)
    return Layout(
        [layout.header[i] for i, _ in merged],
        [layout.headings[i] for i, _ in merged],
        [[cells.get(band, "") for _, cells in merged] for band in bands],
        [f"{band} Hz" for band in bands],
        [*layout.notes, note],
        layout.title,
    )


def turned(layout: Layout, column: int, name: str) -> Layout:
    """`column` holds the bands, and perhaps some other names, such as Rw."""
    in_kilohertz = "khz" in layout.headings[column].units
    bands = [
        f"{row[column]} kHz" if in_kilohertz and is_number(row[column]) else row[column]
        for row in layout.rows
    ]
    names = [str(read_heading(band).band or band) for band in bands]
    columns = dict(enumerate(map(list, zip(*layout.rows, strict=True))))
    others = [
        i
        for i, cells in columns.items()
        if cells != columns[column] and any(c != "" for c in cells)
    ]
    keys = {}
    for i in others:
        cells = _carried_down(columns[i], names) if len(set(names)) < len(names) else columns[i]
        if _describes_spectra(str(layout.header[i]), layout.headings[i], cells, names):
            keys[i] = cells
    if not keys and len(set(names)) == len(names):
        return transposed(layout, column, bands, others)
    long = _long_form(layout, keys, [i for i in others if i not in keys], bands, name)
    if unread := [str(band) for band in bands if not read_heading(band).band]:
        rows = some_of(list(dict.fromkeys(unread)), 20)
        long.notes.append(
            Note(f"In {name}, rows outside 50 to 5000 Hz are not used: {rows}.", Say.UNUSED)
        )
    return long
