"""`rate`: single-number ratings of measured spectra."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from optiwall.acoustics.bands import BAND_COUNT, BANDS
from optiwall.errors import InputError
from optiwall.files.spectrum_tables import Spectra, limit_warning, read_spectra
from optiwall.files.tables.columns import TableSource, read_table
from optiwall.lab.ratings import Ratings


def _array_spectra(array: Any, bands: Sequence[int] | None) -> Spectra:
    bands = list(BANDS if bands is None else bands)
    try:
        values = np.atleast_2d(np.asarray(array, dtype=np.float64))
    except (TypeError, ValueError):
        raise InputError(
            "the spectra are not an array of numbers. Give one of shape (n, 21)."
        ) from None
    if (
        values.ndim != 2
        or values.shape[1] != len(bands)
        or len(set(bands) & set(BANDS)) < len(bands)
    ):
        raise InputError(
            f"the spectra have shape {values.shape}. Give (n, 21) for 50 to 5000 Hz, or name the"
            " nominal frequency of each column with bands=[...]."
        )
    if bands != list(BANDS):
        given, values = values, np.full((len(values), BAND_COUNT), np.nan)
        values[:, [BANDS.index(band) for band in bands]] = given
    if np.isinf(values).any():
        raise InputError("the spectra hold an infinite value. Use NaN for a missing band.")
    return Spectra(np.arange(1, len(values) + 1), values, np.zeros((0, BAND_COUNT), bool), bands)


def rate(
    spectra: TableSource | np.ndarray | Sequence[Any],
    *,
    bands: Sequence[int] | None = None,
    continuous: bool = False,
    volume_m3: float | None = None,
    area_m2: float | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> Ratings:
    """Rw with its adaptation terms, STC and OITC, for an (n, 21) array or a table.

    Data with octave bands alone are rated as octaves. A table of L1, L2 and T needs the receiving
    room's volume and the wall's area. `continuous` leaves out every rounding.

    >>> rate(np.full((1, 21), 40.0)).Rw
    array([40.])
    """
    notes: list[str] = []
    is_list = isinstance(spectra, list | tuple) and not any(
        isinstance(row, dict) for row in spectra[:1]
    )
    if isinstance(spectra, np.ndarray) or is_list:
        read = _array_spectra(spectra, bands)
    else:
        table = read_table(spectra, sheet, encoding)
        read, notes = read_spectra(table, volume_m3, area_m2), table.notes
        table.problems.refuse()
        if not read.bands:
            raise InputError(f"{table.name}: has no bands. Head them like R125, '125 Hz' or 1k.")
    flagged = np.flatnonzero(read.is_limit.any(axis=1)).tolist()
    warnings = {row: [limit_warning(read.is_limit[row])] for row in flagged}
    return Ratings(
        read.ratings(continuous),
        read.values,
        read.ids,
        read.in_octaves,
        read.is_derived,
        continuous,
        notes,
        warnings,
    )
