"""`rate`: single-number ratings of measured spectra."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from optiwall.acoustics.bands import BAND_COUNT, BANDS
from optiwall.files.spectra.options import OPTION_OF_ROLE, Options, size_given
from optiwall.files.spectrum_tables import read_measurements, unused_sizes
from optiwall.files.tables.columns import TableSource, read_table
from optiwall.files.tables.sources import unused_options
from optiwall.lab.ratings import Ratings, rate_spectra
from optiwall.lab.spectra import QUANTITIES, Spectra, quantity_named
from optiwall.text.errors import InputError

Names = str | Sequence[str] | None


def _array_spectra(array: Any, bands: Sequence[int] | None, options: Options) -> Spectra:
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
    count, quantity = len(values), options.quantity or QUANTITIES[0]
    codes = np.broadcast_to(np.intp(QUANTITIES.index(quantity)), count)
    read = Spectra(np.arange(1, count + 1), values, np.zeros((0, BAND_COUNT), bool), bands, codes)
    if not quantity.is_field:
        return read
    sizes = (np.full(count, size or np.nan) for size in (options.volume_m3, options.area_m2))
    return read.in_room(*sizes)


def rate(
    spectra: TableSource | np.ndarray | Sequence[Any],
    *,
    bands: Sequence[int] | None = None,
    continuous: bool = False,
    quantity: str | None = None,
    volume_m3: float | str | None = None,
    area_m2: float | str | None = None,
    source: Names = None,
    receiving: Names = None,
    background: Names = None,
    reverberation: Names = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> Ratings:
    """Rw or its like, with its adaptation terms, STC and OITC, for an (n, 21) array or a table.

    `quantity` says what the values are, or which to work out from raw levels: R, R', DnT, Dn or
    Ln. Raw levels need the receiving room's volume and the wall's area. `source`, `receiving`,
    `background` and `reverberation` name their columns or rows, if the headings are not known.
    Data with octave bands alone are rated as octaves. `continuous` leaves out every rounding.

    >>> rate(np.full((1, 21), 40.0)).Rw
    array([40.])
    """
    given = dict(zip(OPTION_OF_ROLE, (source, receiving, background, reverberation), strict=True))
    named = {
        role: [names] if isinstance(names, str) else list(map(str, names))
        for role, names in given.items()
        if names
    }
    sizes = size_given("volume_m3", volume_m3), size_given("area_m2", area_m2)
    options = Options(*sizes, quantity_named(quantity) if quantity else None, named)
    is_list = isinstance(spectra, list | tuple) and not any(
        isinstance(row, dict) for row in spectra[:1]
    )
    if isinstance(spectra, np.ndarray) or is_list:
        read = _array_spectra(spectra, bands, options)
        for_tables = {OPTION_OF_ROLE[role]: names for role, names in named.items()}
        notes = unused_options("this is an array", **for_tables, sheet=sheet, encoding=encoding)
        return rate_spectra(read, continuous, [*notes, *unused_sizes(read, options)])
    table = read_table(spectra, sheet, encoding, expected=options.names)
    if bands is not None:
        table.notes.append(f"bands= is not used, for {table.name} names its own bands.")
    return rate_spectra(read_measurements(table, options), continuous, table.notes, table.name)
