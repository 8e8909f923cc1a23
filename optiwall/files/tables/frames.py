"""DataFrames and mappings, as they come from a program."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from optiwall import limits
from optiwall.files.tables.grid import Grid
from optiwall.files.tables.headings import is_band
from optiwall.files.tables.labels import names_frequency
from optiwall.text.errors import InputError
from optiwall.text.notes import Say


def is_one_row(source: Any) -> bool:
    return isinstance(source, Mapping) and not any(
        isinstance(value, list | tuple | np.ndarray) for value in source.values()
    )


def as_frame(source: Any) -> pd.DataFrame:
    """An index that names the rows becomes the column `id`."""
    if isinstance(source, pd.DataFrame):
        frame = source
    elif isinstance(source, Mapping):
        frame = pd.DataFrame([source] if is_one_row(source) else dict(source))
    else:
        frame = pd.DataFrame(list(source))
    if len(frame) > limits.ROWS * 10:
        raise InputError(
            f"the table is over the limit of {limits.ROWS * 10:,} rows. Split it.", Say.TOO_LARGE
        )
    names_spectra = pd.api.types.is_string_dtype(frame.index) and any(map(is_band, frame.columns))
    if (frame.index.name == "id" or names_spectra) and "id" not in frame.columns:
        return frame.assign(id=frame.index)
    return frame


def with_bands_down(frame: pd.DataFrame, name: str) -> Grid | None:
    """The grid of the file that it would make, if a column or its index holds frequencies."""
    if frame.index.name is not None and names_frequency(str(frame.index.name)):
        frame = frame.reset_index(allow_duplicates=True)
    for at, title in enumerate(frame.columns):
        if names_frequency(str(title)) and not is_band(title):
            bands = set(filter(is_band, frame.iloc[:200, at].dropna().tolist()))
            if len(bands) > 2:
                rows = frame.astype(object).where(frame.notna(), "").to_numpy().tolist()
                return Grid(name, [list(frame.columns), *rows], list(range(-1, len(rows))))
    return None
