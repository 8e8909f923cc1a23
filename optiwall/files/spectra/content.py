"""What the values of a series show it to be, whatever its label says."""

from typing import NamedTuple

import numpy as np

from optiwall.acoustics.bands import BAND_COUNT, BANDS
from optiwall.arrays import Floats, Mask
from optiwall.files.spectra.series import Series
from optiwall.lab.spectra import bands_in_words
from optiwall.text.notes import Note, Say

LOWEST_DB, HIGHEST_DB = -30.0, 170.0
_MOST_ROWS_SUMMED, _MOST_COMPARED = 2_000, 100
_ROWS_AT_ONCE = 4_096  # so that the work stays in the processor's cache
_DECADES = np.arange(BAND_COUNT) / 10  # third octaves


class Shapes(NamedTuple):
    """Insulation rises with frequency from a low start. Each of the others is something else."""

    rises: Mask
    is_seconds: Mask
    is_loud: Mask  # as the level in a source room is
    falls: Mask  # as impact levels do, and the level in a receiving room
    is_high_and_flat: Mask  # as the impact level under a bare slab is


def shapes_of(values: Floats) -> Shapes:
    """From the straight line through each series, whose slope is in dB a decade."""
    if len(values) > _ROWS_AT_ONCE:
        parts = map(shapes_of, np.array_split(values, -(-len(values) // _ROWS_AT_ONCE)))
        return Shapes(*map(np.concatenate, zip(*parts, strict=True)))
    known = ~np.isnan(values)
    count = np.maximum(known.sum(axis=1), 1)
    given = np.where(known, values, 0)
    mean, centre = given.sum(axis=1) / count, known @ _DECADES / count
    spread = known @ _DECADES**2 / count - centre**2
    covariance = given @ _DECADES / count - mean * centre
    variance = np.einsum("ij,ij->i", given, given) / count - mean**2
    slope = covariance / np.maximum(spread, 1e-9)
    is_steady = slope * covariance > 0.5 * variance  # the line explains half of it
    at_125 = mean + slope * (_DECADES[BANDS.index(125)] - centre)
    is_long = count >= 3
    is_small = (given >= 0).all(axis=1) & (given < 20).all(axis=1) & (mean > 0)
    is_loud = is_long & (mean >= 75) & (at_125 >= 70) & (slope < 12)
    return Shapes(
        is_long & (slope > 4) & ~is_loud,
        is_long & is_small & (mean < 8) & (slope < 0.5),
        is_loud,
        (count >= 5) & (slope < -5) & is_steady & (mean >= 8) & ~is_loud,
        (count >= 5) & (at_125 >= 58) & (slope < 9) & (variance > 0) & ~is_loud,
    )


def clear_placeholders(series: Series, always: Mask | bool = False) -> None:
    """A 0 beside far higher values stands for a band that was not measured.

    Among other small values it is real, as for a thin screen, but not in the series `always`.
    """
    rows = np.flatnonzero((series.values == 0).any(axis=1))
    sizes = np.abs(series.values[rows])
    is_given = sizes > 0

    def nearest(step: int) -> Floats:
        last = np.maximum.accumulate(
            np.where(is_given[:, ::step], np.arange(BAND_COUNT), 0), axis=1
        )
        return np.nan_to_num(np.take_along_axis(sizes[:, ::step], last, axis=1)[:, ::step])

    mean = np.nansum(sizes, axis=1) / np.maximum(is_given.sum(axis=1), 1)
    is_never_zero = (mean >= 25) | (mean == 0) | np.broadcast_to(always, len(series))[rows]
    cleared = np.zeros(series.values.shape, dtype=bool)
    cleared[rows] = (sizes == 0) & (
        (np.maximum(nearest(1), nearest(-1)) >= 10) | is_never_zero[:, None]
    )
    series.values[cleared] = np.nan
    for pattern in np.unique(cleared[rows], axis=0)[:20]:
        if pattern.any():
            series.table.notes.append(
                Note(
                    f"The 0 at {bands_in_words(pattern)} Hz is taken to mean not measured, in"
                    f" {series.names(np.all(cleared == pattern, axis=1))}.",
                    Say.READ_AS,
                )
            )


def turn_signs(series: Series) -> None:
    """Calculation sheets write a loss as a negative number, so that rows can be added up."""
    values = series.values
    is_negative = ~np.any(values > 0, axis=1) & np.any(values < 0, axis=1)
    if is_negative.any():
        values[is_negative] = np.abs(values[is_negative])
        series.table.notes.append(
            Note(
                f"Every value of {series.names(is_negative)} is negative. They are taken as losses"
                " written with minus signs, and the signs are reversed.",
                Say.READ_AS,
            )
        )


def sums_among(values: Floats, is_called_total: Mask) -> Mask:
    """The series that add up all the others, or the two or more before them since the last sum."""
    is_sum = np.zeros(len(values), dtype=bool)
    has_values = (~np.isnan(values)).sum(axis=1) >= 3
    if not 3 <= len(values) <= _MOST_ROWS_SUMMED:
        return is_sum

    def adds_up(at: int, parts: Mask) -> bool:
        if not has_values[at] or (parts & has_values).sum() < 2:
            return False
        totals = [np.nansum(values[parts], axis=0)]
        if is_called_total[at]:  # of energy
            totals.append(
                10 * np.log10(np.nansum(10 ** (values[parts].clip(max=300) / 10), axis=0) + 1e-30)
            )
        is_whole = not (np.nan_to_num(values[at]) % 1).any()
        rounding = (0.5 if is_whole and is_called_total[at] else 0.05) * (parts.sum() + 1) + 1e-6
        return any(not (np.abs(total - values[at]) > rounding).any() for total in totals)

    # A sum of losses is larger than any of its parts, so few series need to be tried.
    places, size = np.arange(len(values)), np.abs(np.nan_to_num(values)).sum(axis=1)
    start = 0
    for at in places[is_called_total | (size > np.roll(size, 1))].tolist():
        if adds_up(at, (places >= start) & (places < at)) or adds_up(at, (places != at) & ~is_sum):
            is_sum[at], start = True, at + 1
    return is_sum


def differences_among(values: Floats, is_called_so: Mask) -> Mask:
    """Those so called whose values agree: too small for a wall, or one series less another."""
    found, others = np.zeros_like(is_called_so), values[~is_called_so][:_MOST_COMPARED]
    for at in np.flatnonzero(is_called_so)[:_MOST_COMPARED].tolist():
        known = ~np.isnan(values[at])
        own, rest = values[at, known], others[:, known]
        is_small = np.abs(own).sum() <= 20 * known.sum()
        found[at] = is_small or (np.abs(rest[:, None] - rest - own) <= 1).all(axis=2).any()
    return found


def check_decibels(series: Series, which: Mask | bool = True) -> None:
    outside = (series.values < LOWEST_DB) | (series.values > HIGHEST_DB)
    series.report(
        outside & np.reshape(which, (-1, 1)),
        lambda value: (
            f"{value:g} dB is not possible. Check for a missing decimal mark, and leave"
            " a band that was not measured empty."
        ),
    )
