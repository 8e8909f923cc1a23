"""The cells of a table, from a file of either kind or from a program's DataFrame or mappings."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from optiwall import limits
from optiwall.files.disk import PathLike, read_bytes
from optiwall.files.tables.delimited import read_text
from optiwall.files.tables.grid import Grid, Recognised
from optiwall.files.tables.headings import is_band
from optiwall.files.tables.labels import names_frequency
from optiwall.text.errors import InputError
from optiwall.text.notes import Note, Say, option


def unused_options(reason: str, **options: object) -> list[Note]:
    """A note for each option that is given, where none of them has a use.

    >>> unused_options("this is an array", volume_m3=50, sheet=None)
    ['volume_m3= is not used, for this is an array.']
    """
    given = [name for name, value in options.items() if value is not None]
    return [Note(f"{option(name)} is not used, for {reason}.", Say.UNUSED, name) for name in given]


def read_grid(
    path: PathLike, sheet: str | None, encoding: str | None, recognised: Recognised
) -> Grid:
    """The cells of a text file or a workbook. Its content tells its kind, and not its name."""
    content, name = read_bytes(path), str(path)
    if content.startswith((b"\xd0\xcf\x11\xe0", b"PK\x03\x04")):
        from optiwall.files.tables.workbooks import read_workbook

        grid = read_workbook(content, name, sheet, recognised)
        grid.notes += unused_options(f"{name} is a workbook", encoding=encoding)
    else:
        grid = read_text(content, name, encoding, recognised)
        grid.notes += unused_options(f"{name} is a text file, with no sheets", sheet=sheet)
    return grid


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
