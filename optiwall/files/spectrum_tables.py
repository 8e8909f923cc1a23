"""Measured spectra from a table: R by band, or the levels and times that give it."""

from dataclasses import dataclass

import numpy as np

from optiwall.acoustics.bands import BAND_COUNT, BANDS, OCTAVES
from optiwall.acoustics.composite import reduction_index
from optiwall.acoustics.ratings import all_ratings
from optiwall.arrays import Floats, Mask
from optiwall.errors import InputError, quoted
from optiwall.files.tables.columns import Table
from optiwall.files.tables.headings import RAW_QUANTITIES, read_heading

LOWEST_DB, HIGHEST_DB = -30.0, 170.0
_PLAUSIBLE = {"T": (0.02, 60.0, "s"), "volume_m3": (0.01, 1e5, "m³"), "area_m2": (0.01, 1e4, "m²")}


@dataclass(frozen=True)
class Spectra:
    """R of shape (n, 21), with NaN for a missing band."""

    ids: np.ndarray
    values: Floats
    is_limit: Mask  # given as '≥ 62.1' and used as 62.1
    bands: list[int]  # those that have a column
    is_derived: bool = False

    @property
    def in_octaves(self) -> bool:
        return set(self.bands) <= set(OCTAVES)

    def ratings(self, continuous: bool = False) -> dict[str, Floats]:
        return all_ratings(self.values[:, 1::3] if self.in_octaves else self.values, continuous)


def checked(table: Table, name: str, values: Floats, quantity: str = "") -> Floats:
    low, high, unit = _PLAUSIBLE.get(quantity or name, (LOWEST_DB, HIGHEST_DB, "dB"))
    table.problems.add(
        (values < low) | (values > high),
        name,
        lambda row: f"{values[row]:g} {unit} is not possible. Check for a missing decimal mark.",
    )
    return values


def _by_band(table: Table, prefix: str) -> tuple[Floats, Mask, list[int]]:
    values = np.full((table.size, BAND_COUNT), np.nan)
    is_limit, present = np.zeros(values.shape, dtype=bool), []
    for position, band in enumerate(BANDS):
        if column := table.find(f"{prefix}{band}"):
            values[:, position], is_limit[:, position] = table.measurements(column)
            checked(table, column.heading.name, values[:, position], prefix.rstrip("_"))
            present.append(band)
    return values, is_limit, present


def _check_headings(table: Table) -> None:
    """A misspelt band would silently turn ratings to null."""
    for column in table.columns:
        title = column.title.casefold().removeprefix("r").removesuffix("hz").strip()
        if not column.heading.name and title.isdecimal() and 45 < int(title) < 5600:
            table.notes.append(
                f"The column {quoted(column.title)} is not a third-octave band, and is ignored."
            )


def _room(table: Table, name: str, given: float | None, rows: list[int] | slice) -> Floats:
    values = table.numbers(name) if given is None else np.full(table.size, float(given))
    if np.isnan(values[rows]).any():
        option = name.replace("_", "-")
        raise InputError(
            f"{table.name}: L1, L2 and T need {name}. Give --{option}, or a column of that name."
        )
    low, high, unit = _PLAUSIBLE[name]
    if given is not None and not low <= given <= high:
        raise InputError(f"{name}: {given:g} is not possible. Give {low:g} to {high:g} {unit}.")
    return checked(table, name, values)[rows, None]


def read_spectra(
    table: Table, volume_m3: float | None = None, area_m2: float | None = None
) -> Spectra:
    """Problems are left in `table.problems`, for the caller to report with its own."""
    _check_headings(table)
    ids = table.ids()
    values, is_limit, bands = _by_band(table, "R")
    named = [read_heading(name).name for name in ids[:20]] if table.size <= 20 else []
    rows: list[int] | slice = slice(None)
    if "L1" in named and "L2" in named:  # a row for each quantity
        if sorted(named) != sorted(RAW_QUANTITIES):
            raise InputError(f"{table.name}: raw data need just the three rows L1, L2 and T.")
        source, receiving, times = (values[[named.index(name)]] for name in RAW_QUANTITIES)
        if (times <= 0).any():
            raise InputError(f"{table.name}: a reverberation time is not above 0. Correct it.")
        ids, is_limit, rows = np.array([1]), is_limit.max(axis=0, keepdims=True), [0]
    elif not bands and any(column.heading.name.startswith("L1_") for column in table.columns):
        levels, limited, present = zip(
            *(_by_band(table, f"{q}_") for q in RAW_QUANTITIES), strict=True
        )
        if not all(present):
            lacking = RAW_QUANTITIES[present.index([])]
            raise InputError(f"{table.name}: raw data need L1, L2 and T by band. Add {lacking}.")
        source, receiving, times = levels
        is_limit, bands = limited[0] | limited[1], present[0]
    else:
        return Spectra(ids, values, is_limit, bands)
    volume, area = (
        _room(table, "volume_m3", volume_m3, rows),
        _room(table, "area_m2", area_m2, rows),
    )
    with np.errstate(divide="ignore", invalid="ignore"):  # impossible values are reported already
        return Spectra(
            ids, reduction_index(source, receiving, times, volume, area), is_limit, bands, True
        )


def limit_warning(is_limit: Mask) -> str:
    """For one row of `Spectra.is_limit`."""
    bands = ", ".join(str(band) for band, flagged in zip(BANDS, is_limit, strict=True) if flagged)
    return f"The values at {bands} Hz are limits of measurement (≥ or ≤), used as they stand."
