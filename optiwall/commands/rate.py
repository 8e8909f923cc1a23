"""`rate`: single-number ratings of measured spectra."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from optiwall.acoustics.bands import BAND_COUNT, BANDS
from optiwall.commands.command import command
from optiwall.files.spectra.options import OPTION_OF_ROLE, SpectraOptions
from optiwall.files.spectrum_tables import read_measurements, unused_sizes
from optiwall.files.tables.columns import read_table
from optiwall.files.tables.overrides import Overrides
from optiwall.files.tables.sources import unused_options
from optiwall.lab.ratings import Ratings, rate_spectra
from optiwall.lab.spectra import QUANTITIES, Spectra, quantity_named
from optiwall.options.laboratory import RateOptions
from optiwall.text.errors import InputError
from optiwall.text.notes import Note, Say, option


def _array_spectra(array: Any, bands: Sequence[int] | None, options: SpectraOptions) -> Spectra:
    bands = list(BANDS if bands is None else bands)
    try:
        values = np.atleast_2d(np.asarray(array, dtype=np.float64))
    except (TypeError, ValueError):
        raise InputError(
            "the spectra are not an array of numbers. Give one of shape (n, 21).",
            Say.IMPOSSIBLE,
            "spectra",
        ) from None
    if (
        values.ndim != 2
        or values.shape[1] != len(bands)
        or len(set(bands) & set(BANDS)) < len(bands)
    ):
        raise InputError(
            f"the spectra have shape {values.shape}. Give (n, 21) for 50 to 5000 Hz, or name the"
            " nominal frequency of each column with bands=[...].",
            Say.IMPOSSIBLE,
            "spectra",
        )
    if bands != list(BANDS):
        given, values = values, np.full((len(values), BAND_COUNT), np.nan)
        values[:, [BANDS.index(band) for band in bands]] = given
    if np.isinf(values).any():
        raise InputError(
            "the spectra hold an infinite value. Use NaN for a missing band.",
            Say.IMPOSSIBLE,
            "spectra",
        )
    count, quantity = len(values), options.quantity or QUANTITIES[0]
    codes = np.broadcast_to(np.intp(QUANTITIES.index(quantity)), count)
    read = Spectra(np.arange(1, count + 1), values, np.zeros((0, BAND_COUNT), bool), bands, codes)
    if not quantity.is_field:
        return read
    sizes = (np.full(count, size or np.nan) for size in (options.volume_m3, options.area_m2))
    return read.in_room(*sizes)


@command(RateOptions)
def rate(options: RateOptions) -> Ratings:
    """Rw or its like, with its adaptation terms, STC and OITC, for an (n, 21) array or a table.

    Raw levels need the receiving room's volume and the wall's area. Data with octave bands alone
    are rated as octaves.

    Returns
    -------
    Ratings

    Examples
    --------
    >>> rate(np.full((1, 21), 40.0)).Rw
    array([40.])
    """
    spectra: Any = options.spectra
    named = {
        role: [names] if isinstance(names, str) else list(names)
        for role, name in OPTION_OF_ROLE.items()
        if (names := getattr(options, name))
    }
    quantity = quantity_named(options.quantity) if options.quantity else None
    reading = SpectraOptions(options.volume_m3, options.area_m2, quantity, named)
    is_list = isinstance(spectra, list | tuple) and not any(
        isinstance(row, dict) for row in spectra[:1]
    )
    if isinstance(spectra, np.ndarray) or is_list:
        read = _array_spectra(spectra, options.bands, reading)
        for_tables = (*OPTION_OF_ROLE.values(), "column", "sheet", "encoding")
        notes = unused_options(
            "this is an array", **{n: getattr(options, n) or None for n in for_tables}
        )
        return rate_spectra(read, options.continuous, [*notes, *unused_sizes(read, reading)])
    overrides = Overrides(options.column or {})
    table = read_table(
        spectra, options.sheet, options.encoding, overrides=overrides, expected=reading.names
    )
    overrides.check_all_found()
    if options.bands is not None:
        text = f"{option('bands')} is not used, for {table.name} names its own bands."
        table.notes.append(Note(text, Say.UNUSED, "bands"))
    read = read_measurements(table, reading)
    return rate_spectra(read, options.continuous, table.notes, table.name)
