"""From levels in two rooms to sound insulation, by ISO 10140 and ISO 16283.

Levels are in dB, times in s, volumes in m³ and areas in m². Every array has a column a band, with
NaN for a band that was not measured.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from optiwall.acoustics.bands import BAND_COUNT, FREQUENCIES
from optiwall.arrays import Floats, Indices, Mask

SABINE_CONSTANT = 0.16  # s/m, as both standards define it
REFERENCE_TIME, REFERENCE_ABSORPTION = 0.5, 10.0
CLEAR_IN_LABORATORY, CLEAR_IN_FIELD = 15.0, 10.0  # above the background, for no correction
LEAST_MARGIN, LARGEST_CORRECTION = 6.0, 1.3
SMALL_ROOM_M3 = 25.0
CORNER_BANDS = FREQUENCIES <= 80


class Readings(NamedTuple):
    """Spectra, and the number of the source position or specimen to which each belongs."""

    values: Floats
    owners: Indices

    def mean(self, count: int) -> Floats:
        """For each of `count` owners, over the readings that have the band."""
        known = ~np.isnan(self.values)
        total, number = np.zeros((2, count, BAND_COUNT))
        np.add.at(total, self.owners, np.where(known, self.values, 0))
        np.add.at(number, self.owners, known)
        return total / np.where(number > 0, number, np.nan)

    def energy_mean(self, count: int) -> Floats:
        """L = 10 lg(Σ 10^(Lᵢ/10)/n)."""
        return 10 * np.log10(Readings(10 ** (self.values / 10), self.owners).mean(count))

    def highest(self, count: int) -> Floats:
        highest = np.full((count, BAND_COUNT), np.nan)
        np.fmax.at(highest, self.owners, self.values)
        return highest


@dataclass(frozen=True)
class Levels:
    """What was measured on some specimens. A tapping machine has no source-room readings."""

    specimens: Indices  # of each source position
    source: Readings  # these two belong to source positions
    receiving: Readings
    source_corners: Readings  # and the rest to specimens: the loudest for each source position
    receiving_corners: Readings
    background: Readings
    times: Readings
    absorption: Readings  # in m², where it is given in place of the times
    source_volume: Floats  # NaN if it is not known
    volume: Floats  # of the receiving room; NaN if it is not known
    area: Floats
    is_impact: Mask


@dataclass(frozen=True)
class Reduction:
    """Each quantity by its symbol, NaN where it cannot be had, and the averages behind them."""

    spectra: dict[str, Floats]
    limited_in_laboratory: Mask
    limited_in_field: Mask
    averages: dict[str, Floats]  # L1, L2 before its correction, B2 and T
    lacks_corners: Mask
    difference: Floats  # L1 − L2, by the field's rules


def without_background(level: Floats, background: Floats, clear: float) -> tuple[Floats, Mask]:
    """The corrected level, and where the correction is fixed, so that the result is only a limit.

    >>> without_background(np.array([50.0, 48, 44]), np.array(40.0), CLEAR_IN_FIELD)[0].round(2)
    array([50.  , 47.25, 42.7 ])
    """
    margin = (level - background).round(9)
    is_limit = margin <= LEAST_MARGIN
    subtracted = -10 * np.log10(1 - 10 ** (-np.maximum(margin, LEAST_MARGIN) / 10))
    correction = np.where(is_limit, LARGEST_CORRECTION, np.where(margin < clear, subtracted, 0))
    return level - correction, is_limit


def is_small(volume: Floats) -> Mask:
    """Whether a room's corners count: ISO 16283 first rounds its volume to a whole m³."""
    return np.floor(volume + 0.5) < SMALL_ROOM_M3


def _with_corners(level: Floats, corner: Floats, applies: Mask) -> Floats:
    """ISO 16283's low-frequency level: 10 lg((10^(Lcorner/10) + 2 × 10^(L/10))/3)."""
    combined = 10 * np.log10((10 ** (corner / 10) + 2 * 10 ** (level / 10)) / 3)
    return np.where(applies & ~np.isnan(corner), combined, level)


def _level_difference(levels: Levels, in_field: bool) -> tuple[Floats, Mask]:
    """D, from the mean transmission of the source positions; and its limits of measurement."""
    specimens, count = levels.specimens, len(levels.volume)
    clear = CLEAR_IN_FIELD if in_field else CLEAR_IN_LABORATORY
    background = levels.background.energy_mean(count)[specimens]
    source = levels.source.energy_mean(len(specimens))
    source[levels.is_impact[specimens]] = 0.0
    receiving, is_limit = without_background(
        levels.receiving.energy_mean(len(specimens)), background, clear
    )
    if in_field:
        small = is_small(levels.volume)[specimens, None] & CORNER_BANDS
        # A source room of unknown size is taken as small, since its corners were measured.
        small_source = is_small(np.nan_to_num(levels.source_volume))[specimens, None] & CORNER_BANDS
        corner, is_low = without_background(
            levels.receiving_corners.energy_mean(count)[specimens], background, clear
        )
        source = _with_corners(
            source, levels.source_corners.energy_mean(count)[specimens], small_source
        )
        receiving, is_limit = _with_corners(receiving, corner, small), is_limit | (is_low & small)
    difference = -Readings(receiving - source, specimens).energy_mean(count)
    return difference, Readings(is_limit.astype(float), specimens).highest(count) > 0


def reduce_levels(levels: Levels) -> Reduction:
    """R and Ln by the laboratory's rule for background noise, and the rest by the field's."""
    count, volume = len(levels.volume), levels.volume[:, None]
    times, stated = levels.times.mean(count), levels.absorption.mean(count)
    times = np.where(np.isnan(times), SABINE_CONSTANT * volume / stated, times)
    absorption = np.where(np.isnan(times), stated, SABINE_CONSTANT * volume / times)
    for_area = 10 * np.log10(levels.area[:, None] / absorption)
    for_absorption = 10 * np.log10(REFERENCE_ABSORPTION / absorption)
    for_time = 10 * np.log10(times / REFERENCE_TIME)

    laboratory, limited_in_laboratory = _level_difference(levels, in_field=False)
    field, limited_in_field = _level_difference(levels, in_field=True)
    airborne = np.where(levels.is_impact, np.nan, 1.0)[:, None]
    impact = np.where(levels.is_impact, -1.0, np.nan)[:, None]  # its level is −D from 0 dB
    spectra = {
        "R": airborne * (laboratory + for_area),
        "R'": airborne * (field + for_area),
        "DnT": airborne * (field + for_time),
        "Dn": airborne * (field + for_absorption),
        "Dn,e": airborne * (laboratory + for_absorption),
        "Ln": impact * (laboratory + for_absorption),
        "L'n": impact * (field + for_absorption),
        "L'nT": impact * (field + for_time),
    }
    spectra |= {"Dn,f": spectra["Dn,e"], "D2m,nT": spectra["DnT"]}

    def room_average(readings: Readings) -> Floats:
        return Readings(readings.values, levels.specimens[readings.owners]).energy_mean(count)

    averages = {
        "L1": room_average(levels.source),
        "L2": room_average(levels.receiving),
        "B2": levels.background.energy_mean(count),
        "T": times,
    }

    def lacks(corners: Readings, volume: Floats) -> Mask:
        uncovered = np.isnan(corners.highest(count)) & ~np.isnan(field) & CORNER_BANDS
        return is_small(volume) & uncovered.any(axis=1)

    return Reduction(
        spectra,
        limited_in_laboratory,
        limited_in_field,
        averages,
        lacks(levels.receiving_corners, levels.volume)
        | lacks(levels.source_corners, levels.source_volume),
        airborne * field,
    )


def room_terms(volume: Floats, area: Floats) -> dict[tuple[str, str], tuple[Floats, list[str]]]:
    """What to add to one field quantity to get another, and which sizes that takes.

    DnT = R′ + 10 lg(0.32 V/S) = Dn + 10 lg(0.032 V), and R′ = Dn + 10 lg(S/10).
    """
    standard_absorption = SABINE_CONSTANT * volume / REFERENCE_TIME
    both = 10 * np.log10(standard_absorption / area)
    by_volume = 10 * np.log10(standard_absorption / REFERENCE_ABSORPTION)
    return {
        ("R'", "DnT"): (both, ["volume_m3", "area_m2"]),
        ("DnT", "R'"): (-both, ["volume_m3", "area_m2"]),
        ("Dn", "DnT"): (by_volume, ["volume_m3"]),
        ("Dn", "R'"): (10 * np.log10(area / REFERENCE_ABSORPTION), ["area_m2"]),
        ("L'n", "L'nT"): (-by_volume, ["volume_m3"]),
        ("L'nT", "L'n"): (by_volume, ["volume_m3"]),
    }
