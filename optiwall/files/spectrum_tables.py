"""Measured spectra from a table: results by band, or the levels and times that give them."""

import numpy as np

from optiwall.acoustics.bands import BAND_COUNT
from optiwall.arrays import Indices
from optiwall.files.spectra.levels import LacksRoom, reduced_spectra
from optiwall.files.spectra.options import SIZES, LentSize, SpectraOptions, checked, size_by_row
from optiwall.files.spectra.results import stated_spectra
from optiwall.files.spectra.roles import raw_roles
from optiwall.files.spectra.series import Series, read_series
from optiwall.files.tables.columns import Table
from optiwall.files.tables.sources import unused_options
from optiwall.lab.spectra import QUANTITIES, SYMBOLS, Spectra, bands_in_words
from optiwall.text.errors import InputError, quoted, some_of
from optiwall.text.notes import Note, Say

__all__ = [
    "Spectra",
    "checked",
    "read_measurements",
    "read_spectra",
    "spectra_by_id",
    "unused_sizes",
]


def _check_headings(table: Table) -> None:
    """Add a note for each heading that is nearly a band, or its ratings would silently be null."""
    for column in table.columns:
        title = column.title.casefold().removeprefix("r").removesuffix("hz").strip()
        if not column.heading.name and title.isdecimal() and 45 < int(title[:9]) < 5600:
            table.notes.append(
                Note(
                    f"The column {quoted(column.title)} is not a third-octave band, and is"
                    " ignored.",
                    Say.UNUSED,
                    column.title,
                )
            )


def _ids(series: Series) -> np.ndarray:
    """The name of its row; and that of its columns, where a row holds several of one quantity."""
    table = series.table
    ids = table.ids()[series.rows]
    if len(np.unique(series.sets)) < 2:
        return ids
    has_names = table.id_column() is not None or table.size > 1
    headings = [series.headings[number] for number in series.sets.tolist()]
    pairs = zip(ids.tolist(), headings, strict=True)
    return np.array([f"{name}, {own}" if has_names else own for name, own in pairs], dtype=object)


def _read(
    table: Table, options: SpectraOptions, of_walls: bool
) -> tuple[Spectra, list[list[int]] | Indices]:
    """The spectra, and the row or rows of the table that each comes from."""
    _check_headings(table)
    series = read_series(table, options.names)
    if not series.bands and not of_walls:
        raise InputError(
            f"{table.name}: has no bands. Head them like R125, '125 Hz' or 1k.", Say.MISSING
        )
    if (roles := raw_roles(series, options)) is not None:
        said = len(table.notes)
        try:
            return reduced_spectra(series, roles, options)
        except LacksRoom:
            if not (is_result := np.isin(roles, SYMBOLS)).any():
                raise
        table.notes[said:] = [
            Note(
                f"With no volume and area, the levels are not used: {series.names(~is_result)}.",
                Say.UNUSED,
            )
        ]
        series = series.take(is_result)
    series, quantities = stated_spectra(series, options, of_walls)
    spectra = Spectra(_ids(series), series.values, series.is_limit, series.bands, quantities)
    return spectra, series.rows


def read_measurements(table: Table, options: SpectraOptions) -> Spectra:
    """Every spectrum of a table, of whatever quantity.

    All that was assumed, left out or not used is added to `table.notes`.
    """
    spectra, rows = _read(table, options, of_walls=False)
    if spectra.reduction is None and any(
        QUANTITIES[code].is_field for code in np.unique(spectra.quantities)
    ):
        spectra = spectra.in_room(*(size_by_row(table, name, options)[rows] for name in SIZES))
    table.problems.refuse()
    if not len(spectra.ids):
        raise InputError(
            f"{table.name}: has no numbers under its bands. Give values in dB.", Say.MISSING
        )
    table.notes += [*unused_sizes(spectra, options), *table.unused_note()]
    return spectra


def unused_sizes(spectra: Spectra, options: SpectraOptions) -> list[Note]:
    unused = {name: getattr(options, name) for name in SIZES if name not in spectra.sizes}
    if all(size is None for size in unused.values()):
        return []
    held = " and ".join(SYMBOLS[code] for code in np.unique(spectra.quantities))
    if spectra.reduction is None:
        return unused_options(f"these are values of {held} already, and not raw levels", **unused)
    return unused_options(f"{held} does not depend on it", **unused)


def _other_quantities(spectra: Spectra) -> str:
    others = [QUANTITIES[code] for code in np.unique(spectra.quantities).tolist() if code]
    return " and ".join(f"{other.symbol} ({other.words})" for other in others)


def read_spectra(table: Table) -> Spectra:
    """Laboratory R for each row of a table of walls. Any other quantity is left out, with a note.

    Problems are left in `table.problems`, for the caller to report with its own.
    """
    found, rows = _read(table, SpectraOptions(), of_walls=True)
    if isinstance(rows, list):
        if any(own[1:] for own in rows):
            raise InputError(
                f"{table.name}: has several rows of levels for one wall. Reduce them with `rate`,"
                " or give them to `refit` as a file of their own.",
                Say.AMBIGUOUS,
            )
        rows = np.array([own[0] for own in rows])
    is_laboratory = found.quantities == 0
    if others := _other_quantities(found):
        cause = f"{table.name}: holds {others}, which is not a laboratory's R"
        if not (is_laboratory.any() or table.find("Rw") or table.find("STC")):
            raise InputError(
                f"{cause}. Give laboratory results, which have no flanking in them.", Say.IMPOSSIBLE
            )
        names = some_of([quoted(name) for name in found.ids[~is_laboratory].tolist()], 12)
        table.notes.append(Note(f"{cause}, so these spectra are left out: {names}.", Say.UNUSED))
    if len(set(rows[is_laboratory].tolist())) < is_laboratory.sum():
        raise InputError(
            f"{table.name}: has several spectra of R for one wall. Keep one.", Say.AMBIGUOUS
        )
    values = np.full((table.size, BAND_COUNT), np.nan)
    is_limit = np.zeros(values.shape, dtype=bool)
    values[rows[is_laboratory]] = found.values[is_laboratory]
    is_limit[rows[is_laboratory]] = found.is_limit[is_laboratory]
    return Spectra(table.ids(), values, is_limit, found.bands, np.zeros(table.size, dtype=np.intp))


def spectra_by_id(
    table: Table,
    volume_m3: float | None = None,
    area_m2: float | None = None,
    lent_size: LentSize | None = None,
) -> Spectra:
    """Laboratory R for each specimen of a measurement file, under ids that are distinct texts.

    Any other quantity is refused. All that there is to say is added to `table.notes`.
    """
    found = read_measurements(table, SpectraOptions(volume_m3, area_m2, lent_size=lent_size))
    if others := _other_quantities(found):
        raise InputError(
            f"{table.name}: holds {others}, which is not a laboratory's R. Give laboratory"
            " results.",
            Say.IMPOSSIBLE,
        )
    ids = np.array([str(name) for name in found.ids.tolist()], dtype=object)
    names, counts = np.unique(ids, return_counts=True)
    if (counts > 1).any():
        twice = quoted(names[counts > 1][0])
        raise InputError(
            f"{table.name}: several spectra have the id {twice}. Give each its own.",
            Say.AMBIGUOUS,
            "id",
        )
    table.notes += [
        Note(
            f"{ids[row]}: the values at {bands_in_words(found.is_limit[row])} Hz are limits of"
            " measurement.",
            Say.LIMIT,
        )
        for row in np.flatnonzero(found.is_limit.any(axis=1))[:20].tolist()
    ]
    return Spectra(ids, found.values, found.is_limit, found.bands, found.quantities)
