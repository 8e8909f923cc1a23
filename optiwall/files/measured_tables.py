"""Walls with what was measured on them, from their own tables or from files joined by id."""

from collections.abc import Mapping, Sequence
from pathlib import PurePath
from typing import Any

import numpy as np
import pandas as pd

from optiwall.acoustics.bands import BAND_COLUMNS
from optiwall.acoustics.weighting import all_ratings
from optiwall.arrays import Floats, Mask
from optiwall.files.spectra.options import SpectraOptions, checked, size_by_row
from optiwall.files.spectrum_tables import read_spectra, spectra_by_id
from optiwall.files.tables.columns import Table, TableColumn
from optiwall.files.tables.headings import EACH_SIDE
from optiwall.files.tables.schema import Heading
from optiwall.files.tables.sources import unused_options
from optiwall.files.wall_tables import read_walls
from optiwall.lab.measured_walls import (
    BASES,
    MEASURED_RATINGS,
    TERM_NAMES,
    USUAL_BASIS,
    MeasuredWalls,
    construction_family,
)
from optiwall.lab.spectra import Spectra
from optiwall.text.errors import InputError, quoted, some_of
from optiwall.text.notes import Note, Say
from optiwall.text.quantities import is_missing
from optiwall.text.words import tidy
from optiwall.walls.catalogue import Catalogue, plain_name
from optiwall.walls.wall_table import given_or

STATED_RATINGS = ("Rw", "STC")
Measured = dict[str, float]  # by column name


def _key(name: object) -> str:
    return tidy(str(name)).casefold()


def holds_walls(table: Table) -> bool:
    return any(
        column.heading.name in ("leaf_a", EACH_SIDE, "mass_a_kg_m2") for column in table.columns
    )


def _ids(table: Table) -> list[str]:
    column = table.id_column()
    return table.texts(column) if column else [""] * table.size


def _put(table: Table, name: str, values: Sequence[Any] | np.ndarray) -> None:
    table.columns[:] = [column for column in table.columns if column.heading.name != name]
    table.columns.append(TableColumn(name, Heading(name), pd.Series(values, dtype=np.float64)))


def _sizes_by_wall(walls: Sequence[Table], name: str) -> dict[str, float]:
    """The room's volume or the wall's area by id, where the wall tables give it."""
    return {
        _key(wall): size
        for source in walls
        if source.find(name)
        for wall, size in zip(
            _ids(source), checked(source, name, source.numbers(name)), strict=True
        )
    }


def _measurements(
    table: Table, walls: Sequence[Table], sizes: Mapping[str, float | None]
) -> list[tuple[str, Measured]]:
    """The id and the values of each specimen in a measurement file.

    A file of one specimen may give its id by its own name, as W3.csv does.
    """
    stem = PurePath(table.name.partition(", ")[0]).stem
    wall_ids = {_key(wall) for source in walls for wall in _ids(source)}
    lent = {name: _sizes_by_wall(walls, name) for name, size in sizes.items() if size is None}
    stated = {name: table.numbers(name) for name in STATED_RATINGS if table.find(name)}
    found: list[tuple[str, Measured]] = [
        (wall, {name: values[row] for name, values in stated.items()})
        for row, wall in enumerate(_ids(table) if stated else ())
    ]
    is_unnamed = not any(wall for wall, _ in found)
    if stated and not any(column.heading.band for column in table.columns):
        table.problems.refuse()
        table.notes += table.unused_note()
        table.notes += unused_options(f"{table.name} holds no raw levels", **sizes)
    else:
        spectra = spectra_by_id(
            table,
            sizes["volume_m3"],
            sizes["area_m2"],
            lambda name, wall: lent[name].get(_key(wall or stem), np.nan),
        )
        is_unnamed = spectra.ids.tolist() == ["1"] and "1" not in _ids(table)
        found += [
            (wall, dict(zip(BAND_COLUMNS, values, strict=True)))
            for wall, values in zip(spectra.ids, spectra.values.tolist(), strict=True)
        ]
    ids = {_key(wall) for wall, _ in found}
    is_own = not ids.isdisjoint(wall_ids) and not is_unnamed
    if len(ids) == 1 and _key(stem) in wall_ids and not is_own:
        return [(stem, values) for _, values in found]
    if is_unnamed:
        raise InputError(
            f"{table.name}: has neither walls (leaf_a) nor an id to join it to them. Add an id"
            " column, or name the file for its wall.",
            Say.MISSING,
            "id",
        )
    return found


def _fill_in(table: Table, measured: Mapping[str, Measured]) -> None:
    ids = _ids(table)
    for name in dict.fromkeys(name for values in measured.values() for name in values):
        own = table.numbers(name)
        joined = np.array([measured.get(_key(wall), {}).get(name, np.nan) for wall in ids])
        table.problems.add(
            np.abs(own - joined) > 0.05,
            name,
            "differs from the measurement file. Keep one.",
            Say.CONFLICT,
        )
        _put(table, name, np.where(np.isnan(joined), own, joined))


def _give_sizes(table: Table, sizes: Mapping[str, float | None]) -> None:
    """Put the volume and the area that options give into a wall table with raw levels."""
    if not any(column.heading.band and column.heading.series for column in table.columns):
        table.notes += unused_options(f"{table.name} holds no raw levels", **sizes)
        return
    options = SpectraOptions(sizes["volume_m3"], sizes["area_m2"])
    for name in (name for name, size in sizes.items() if size is not None):
        _put(table, name, size_by_row(table, name, options))


def join_measurements(
    tables: Sequence[Table], volume_m3: float | None = None, area_m2: float | None = None
) -> list[Table]:
    """The wall tables, with R or the ratings from the other tables in the rows of the same id."""
    sizes = {"volume_m3": volume_m3, "area_m2": area_m2}
    walls = [table for table in tables if holds_walls(table)] or list(tables)
    others = [table for table in tables if all(table is not other for other in walls)]
    if not others:
        for table in walls:
            _give_sizes(table, sizes)
        return walls

    ids = [wall for table in walls for wall in _ids(table) if wall]
    wall_ids, measured, strays = {_key(wall): wall for wall in ids}, dict[str, Measured](), []
    if len(wall_ids) < len(ids) or not ids:
        twice = pd.Series(ids)[pd.Series(map(_key, ids)).duplicated()].tolist()
        cause = f"two walls have the id {quoted(twice[0])}" if twice else "its walls have no id"
        raise InputError(
            f"{walls[0].name}: {cause}. Give each its own, to join the measurements.",
            Say.AMBIGUOUS if twice else Say.MISSING,
            "id",
        )
    for table in others:
        for wall, values in _measurements(table, walls, sizes):
            known = measured.setdefault(_key(wall), {})
            values = {name: value for name, value in values.items() if not np.isnan(value)}
            if any(known.get(name, value) != value for name, value in values.items()):
                raise InputError(
                    f"{table.name}: {quoted(wall)} is measured twice. Give each test its own id,"
                    " and its own row in the wall table.",
                    Say.CONFLICT,
                    "id",
                )
            known |= values
            if _key(wall) not in wall_ids:
                strays.append(quoted(wall))
        walls[0].notes += table.notes
    strays = list(dict.fromkeys(strays))
    if measured.keys().isdisjoint(wall_ids):
        raise InputError(
            f"no measurement has the id of a wall. The walls are {some_of(ids, 5)}, and the"
            f" measurements {some_of(strays, 5)}. Give them the same ids.",
            Say.CONFLICT,
            "id",
        )
    if strays:
        walls[0].notes.append(
            Note(f"No wall has the id of these measurements: {some_of(strays)}.", Say.UNUSED, "id")
        )
    if lacking := [wall for key, wall in wall_ids.items() if key not in measured]:
        walls[0].notes.append(
            Note(f"The measurement files have nothing for {some_of(lacking)}.", Say.DOUBTFUL, "id")
        )
    for table in walls:
        _fill_in(table, measured)
    return walls


FEWEST_OCTAVES = 4  # in a table of thirds, a row with fewer values may be just patchy
LOWEST_TERM_DB, HIGHEST_TERM_DB = -30, 3


def _in_octaves(spectra: Spectra) -> Mask:
    measured = ~np.isnan(spectra.values)
    count = measured[:, 1::3].sum(axis=1)
    return (count == measured.sum(axis=1)) & (
        count >= (1 if spectra.in_octaves else FEWEST_OCTAVES)
    )


def _adaptation_term(table: Table, name: str) -> Floats:
    """C or Ctr. Anything else under so short a heading is left, and named as not used."""
    for column in table.columns:
        if column.title.strip().casefold() == name.casefold():
            values = np.array([_number(cell) for cell in column.cells.tolist()])
            if not ((values < LOWEST_TERM_DB) | (values > HIGHEST_TERM_DB)).any():
                table.labels(column)  # so that it counts as used
                return values
    return np.full(table.size, np.nan)


def _number(cell: Any) -> float:
    try:
        return float(str(cell).replace("−", "-").replace(",", "."))
    except ValueError:
        return np.nan if pd.isna(cell) or is_missing(str(cell)) else np.inf


def _texts(table: Table, name: str) -> list[str]:
    return table.texts(column) if (column := table.find(name)) else [""] * table.size


def _measured_fields(table: Table) -> tuple[dict[str, np.ndarray], int]:
    """The fields of MeasuredWalls that one table gives, and how many of its values are limits."""
    spectra = read_spectra(table)
    rw, stc, ra = (checked(table, name, table.numbers(name)) for name in MEASURED_RATINGS)
    in_octaves, rated = _in_octaves(spectra), all_ratings(spectra.values)
    # A stated rating was worked out from thirds, and is better than one from octaves.
    if (rows := in_octaves & np.isnan(stc) & np.isnan(ra)).any():
        rated["Rw"][rows] = all_ratings(spectra.values[rows, 1::3])["Rw"]
    columns = filter(None, map(table.find, MEASURED_RATINGS))
    limits = spectra.is_limit.sum() + sum(table.measurements(each)[1].sum() for each in columns)
    fields = {
        "rw": given_or(rw, rated["Rw"]),
        "stc": given_or(stc, rated["STC"]),
        "ra": ra,
        "terms": np.column_stack([_adaptation_term(table, name) for name in TERM_NAMES]),
        "spectra": spectra.values,
        "in_octaves": in_octaves,
    }
    return fields, int(limits)


def _publishers(names: list[str]) -> list[str]:
    """Spellings that differ only in case or spacing are one publisher."""
    spelt: dict[str, str] = {}
    return [spelt.setdefault("".join(name.casefold().split()), name) for name in names]


def read_measured(
    tables: Sequence[Table], catalogue: Catalogue
) -> tuple[MeasuredWalls, list[Note]]:
    """The walls with their measurements, and the notes that go with them."""
    parts, limits = zip(*map(_measured_fields, tables), strict=True)
    families, publishers, bases = (
        [text for table in tables for text in _texts(table, name)]
        for name in ("family", "publisher", "basis")
    )
    read = read_walls(tables, catalogue)
    notes = [*read.notes, *read.hints]
    for flag in read.assumed:
        text = f"{flag.note} (In {flag.rows.sum()} of {len(read.walls)} rows.)"
        notes.append(Note(text, flag.note.code, flag.note.field, **flag.note.values))
    if limited := sum(limits):
        notes.append(
            Note(
                f"{limited} values are limits of measurement (≥ or ≤), used as they stand.",
                Say.READ_AS,
            )
        )
    bases = [plain_name(basis).rstrip(".") or USUAL_BASIS for basis in bases]
    if strange := sorted(set(bases) - BASES.keys()):
        notes.append(
            Note(
                f"The basis {some_of(list(map(quoted, strange)), 5)} is none of {', '.join(BASES)},"
                f" and is taken as {USUAL_BASIS}.",
                Say.ASSUMED,
                "basis",
            )
        )
    measured = MeasuredWalls(
        walls=read.walls,
        ids=[str(name) for name in read.ids],
        families=[name or construction_family(read.walls, i) for i, name in enumerate(families)],
        publishers=_publishers(publishers),
        bases=[basis if basis in BASES else USUAL_BASIS for basis in bases],
        **{name: np.concatenate([part[name] for part in parts]) for name in parts[0]},
    )
    return measured, notes + [note for table in tables for note in table.unused_note()]
