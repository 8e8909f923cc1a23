"""Single-number ratings: Rw and its terms (ISO 717-1), STC (ASTM E413), OITC (ASTM E1332).

A rating is either a contour pushed up against the spectrum or an energy sum under a source
spectrum. A missing band (NaN) makes NaN of just the ratings that need it. The continuous form of
a rating leaves out every rounding.
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from optiwall.acoustics.bands import BANDS, OCTAVES
from optiwall.acoustics.jit import formula, in_chunks, kernel
from optiwall.arrays import Floats
from optiwall.text.errors import unknown

NEPERS_A_DECIBEL = math.log(10) / 10
HALF_UP = 0.5 + 1e-9  # 20.45 is stored as 20.4499..., and must round up all the same


@dataclass(frozen=True)
class Contour:
    """A reference curve, relative to its value at 500 Hz, and the rules for fitting it."""

    first_band: int
    shape: tuple[float, ...]
    total_shortfall: float
    steps_a_decibel: float
    largest_shortfall: float = math.inf


@dataclass(frozen=True)
class Source:
    """A source spectrum in dB, normalised so that its energy sums to about 0 dB."""

    first_band: int
    levels: tuple[float, ...]


# fmt: off
RW_CONTOUR = Contour(100, (-19, -16, -13, -10, -7, -4, -1, 0, 1, 2, 3, 4, 4, 4, 4, 4), 32, 10)
RW_OCTAVE_CONTOUR = Contour(125, (-16, -7, 0, 3, 4), 10, 10)
STC_CONTOUR = Contour(125, (-16, -13, -10, -7, -4, -1, 0, 1, 2, 3, 4, 4, 4, 4, 4, 4), 32, 1, 8)

_PINK = (-40, -36, -33, -29, -26, -23, -21, -19, -17, -15, -13, -12, -11, -10, -9, -9, -9, -9, -9)
_PINK_TO_5000 = (*(level - 1 for level in _PINK), -10, -10)
_TRAFFIC = (-25, -23, -21, -20, -20, -18, -16, -15, -14, -13, -12, -11, -9, -8, -9, -10, -11, -13,
            -15, -16, -18)
_OUTDOOR = (103, 102, 101, 98, 97, 95, 94, 93, 93, 91, 90, 89, 89, 88, 88, 87, 85, 84)
_A_WEIGHTING = (-22.5, -19.1, -16.1, -13.4, -10.9, -8.6, -6.6, -4.8, -3.2, -1.9, -0.8, 0, 0.6, 1.0,
                1.2, 1.3, 1.2, 1.0)
# fmt: on

OITC_SOURCE = Source(80, tuple(o + a - 100.13 for o, a in zip(_OUTDOOR, _A_WEIGHTING, strict=True)))
TERMS = {
    "C": Source(100, _PINK[3:]),
    "Ctr": Source(100, _TRAFFIC[3:19]),
    "C50_3150": Source(50, _PINK),
    "Ctr50_3150": Source(50, _TRAFFIC[:19]),
    "C50_5000": Source(50, _PINK_TO_5000),
    "Ctr50_5000": Source(50, _TRAFFIC),
    "C100_5000": Source(100, _PINK_TO_5000[3:]),
    "Ctr100_5000": Source(100, _TRAFFIC[3:]),
}
# The 63 Hz and 4 kHz octaves, and C up to 5000 Hz, are the thirds above summed and rounded.
OCTAVE_TERMS = {
    "C": Source(125, (-21, -14, -8, -5, -4)),
    "Ctr": Source(125, (-14, -10, -7, -4, -6)),
    "C50_3150": Source(63, (-31, -21, -14, -8, -5, -4)),
    "Ctr50_3150": Source(63, (-18, -14, -10, -7, -4, -6)),
    "C50_5000": Source(63, (-32, -22, -15, -9, -6, -5, -5)),
    "Ctr50_5000": Source(63, (-18, -14, -10, -7, -4, -6, -11)),
    "C100_5000": Source(125, (-22, -15, -9, -6, -5, -5)),
    "Ctr100_5000": Source(125, (-14, -10, -7, -4, -6, -11)),
}
RATING_COLUMNS = ("Rw", "C", "Ctr", "STC", "OITC", *list(TERMS)[2:])
RATING_NAMES = ("Rw", *(f"Rw+{term}" for term in TERMS), "STC", "OITC")

LANES = 128  # spectra that a kernel takes side by side, so that its loops use vector instructions


def rating_name(text: str) -> str:
    """The name of a rating as people type it.

    >>> rating_name("rw + Ctr,50-3150")
    'Rw+Ctr50_3150'
    """

    def letters(name: str) -> str:
        return "".join(filter(str.isalnum, name)).casefold()

    for name in RATING_NAMES:
        if letters(name) == letters(text):
            return name
    raise unknown("rating", text, RATING_NAMES)


@formula
def _contour_positions(headroom: Floats, total_shortfall: float, position: Floats) -> None:
    """For each column, the p at which the sum of max(p - headroom, 0) equals `total_shortfall`.

    Newton's method from above ends exactly, for the sum is convex and piecewise linear. Whole
    numbers stay exact in floating point, so a shortfall of just 32.0 dB is accepted.
    """
    total, short = np.empty(LANES), np.empty(LANES)
    position[:] = math.inf
    for _ in range(len(headroom)):
        total[:], short[:] = total_shortfall, 0.0
        for band in range(len(headroom)):
            for lane in range(LANES):
                is_short = 1.0 if headroom[band, lane] < position[lane] else 0.0
                total[lane] += is_short * headroom[band, lane]  # a missing band spreads its NaN
                short[lane] += is_short
        moved = 0
        for lane in range(LANES):
            step = total[lane] / short[lane]
            moved += step < position[lane]
            position[lane] = step
        if not moved:
            return


@kernel
def _fit_contour(
    spectra: Floats,
    first: int,
    shape: Floats,
    total_shortfall: float,
    largest_shortfall: float,
    steps: float,
    out: Floats,
) -> None:
    """The contour's value at 500 Hz. Data are counted in `steps` a decibel; 0 is unrounded."""
    headroom, position, least = np.zeros((len(shape), LANES)), np.empty(LANES), np.empty(LANES)
    scale = steps if steps else 1.0
    for start in range(0, len(spectra), LANES):
        block = spectra[start : start + LANES]
        least[:] = math.inf
        for band in range(len(shape)):
            for lane in range(len(block)):
                headroom[band, lane] = block[lane, first + band]
            reference = shape[band] * scale
            for lane in range(len(block)):
                value = headroom[band, lane]
                value = (np.floor(value * steps + HALF_UP) if steps else value) - reference
                headroom[band, lane] = value
                least[lane] = value if value < least[lane] else least[lane]
        _contour_positions(headroom, total_shortfall * scale, position)
        for lane in range(len(block)):
            highest = least[lane] + largest_shortfall * scale
            found = highest if position[lane] > highest else position[lane]
            out[start + lane] = np.floor(found / scale) if steps else found


@kernel
def _exponents(spectra: Floats, in_tenths: bool, out: Floats) -> None:
    """ln τ, of shape (bands, spectra)."""
    for start in range(0, len(spectra), LANES):
        block = spectra[start : start + LANES]
        for band in range(spectra.shape[1]):
            levels = out[band, start : start + LANES]
            for lane in range(len(block)):
                levels[lane] = block[lane, band]
            for lane in range(len(block)):
                level = np.floor(levels[lane] * 10 + HALF_UP) * 0.1 if in_tenths else levels[lane]
                levels[lane] = -NEPERS_A_DECIBEL * level


@kernel
def _transmitted_energy(transmission: Floats, energy: Floats, out: Floats) -> None:
    """The sum of 10^((L - R)/10) for each source, over just the bands that it has."""
    for start in range(0, transmission.shape[1], LANES):
        for source in range(len(energy)):
            total = out[source, start : start + LANES]
            total[:] = 0.0
            for band in range(len(transmission)):
                weight, through = energy[source, band], transmission[band, start : start + LANES]
                if weight:
                    for lane in range(len(total)):
                        total[lane] += weight * through[lane]


def _bands_of(spectra: Floats) -> tuple[int, ...]:
    return BANDS if spectra.shape[1] == len(BANDS) else OCTAVES


def contour_rating(spectra: Floats, contour: Contour, continuous: bool) -> Floats:
    out = np.empty(len(spectra))
    _fit_contour(
        spectra,
        _bands_of(spectra).index(contour.first_band),
        np.array(contour.shape, dtype=np.float64),
        float(contour.total_shortfall),
        float(contour.largest_shortfall),
        0.0 if continuous else float(contour.steps_a_decibel),
        out,
    )
    return out


@cache
def _energies(sources: tuple[Source, ...], bands: tuple[int, ...]) -> Floats:
    energy = np.zeros((len(sources), len(bands)))
    for row, source in enumerate(sources):
        first = bands.index(source.first_band)
        energy[row, first : first + len(source.levels)] = 10 ** (np.array(source.levels) / 10)
    return energy


def _source_ratings(spectra: Floats, sources: tuple[Source, ...], continuous: bool) -> Floats:
    """X = -10 lg Σ 10^((L - R)/10), of shape (sources, spectra).

    NumPy takes the exp and the log, for its own use vector instructions and Numba's do not.
    """
    transmission, out = np.empty(spectra.shape[::-1]), np.empty((len(sources), len(spectra)))
    _exponents(spectra, not continuous and sources != (OITC_SOURCE,), transmission)
    with np.errstate(over="ignore", divide="ignore"):
        np.exp(transmission, out=transmission)
        _transmitted_energy(transmission, _energies(sources, _bands_of(spectra)), out)
        np.log10(out, out=out)
    out *= -10
    return out if continuous else np.floor(np.add(out, HALF_UP, out=out), out=out)


def rating(spectra: Floats, name: str = "Rw", continuous: bool = False) -> Floats:
    """One of RATING_NAMES for each row of an (n, 21) array.

    >>> rating(np.full((1, 21), 40.0), "Rw")
    array([40.])
    """
    spectra = np.ascontiguousarray(spectra, dtype=np.float64)
    out = np.empty(len(spectra))

    def rate_chunk(rows: slice) -> None:
        if name in ("Rw", "STC"):
            contour = RW_CONTOUR if name == "Rw" else STC_CONTOUR
            out[rows] = contour_rating(spectra[rows], contour, continuous)
        else:
            source = OITC_SOURCE if name == "OITC" else TERMS[name.removeprefix("Rw+")]
            out[rows] = _source_ratings(spectra[rows], (source,), continuous)[0]

    in_chunks(rate_chunk, len(spectra))
    return out


def all_ratings(spectra: Floats, continuous: bool = False) -> dict[str, Floats]:
    """RATING_COLUMNS for (n, 21) third octaves, or for (n, 7) octaves from 63 to 4000 Hz."""
    spectra = np.ascontiguousarray(spectra, dtype=np.float64)
    in_thirds = spectra.shape[1] == len(BANDS)
    contour, terms = (RW_CONTOUR, TERMS) if in_thirds else (RW_OCTAVE_CONTOUR, OCTAVE_TERMS)
    out = {name: np.empty(len(spectra)) for name in RATING_COLUMNS}

    def rate_chunk(rows: slice) -> None:
        chunk = spectra[rows]
        weighted = out["Rw"][rows] = contour_rating(chunk, contour, continuous)
        levels = _source_ratings(chunk, tuple(terms.values()), continuous)
        for name, level in zip(terms, levels, strict=True):
            out[name][rows] = level - weighted
        if in_thirds:
            out["STC"][rows] = contour_rating(chunk, STC_CONTOUR, continuous)
            out["OITC"][rows] = _source_ratings(chunk, (OITC_SOURCE,), continuous)[0]
        else:
            out["STC"][rows] = out["OITC"][rows] = np.nan

    in_chunks(rate_chunk, len(spectra))
    return out


# Negated, as the levels are: an excess over the curve is then a shortfall under it.
IMPACT_CONTOUR = Contour(100, (-2, -2, -2, -2, -2, -2, -1, 0, 1, 2, 3, 6, 9, 12, 15, 18), 32, 10)
IMPACT_OCTAVE_CONTOUR = Contour(125, (-2, -2, 0, 3, 16), 10, 10)
OCTAVE_ALLOWANCE = 5.0  # an octave holds three thirds
IMPACT_COLUMNS = ("Ln,w", "CI", "CI50_2500")


def impact_ratings(levels: Floats, continuous: bool = False) -> dict[str, Floats]:
    """IMPACT_COLUMNS for (n, 21) third octaves, or for (n, 7) octaves from 63 to 4000 Hz.

    CI = 10 lg Σ 10^(L/10) − 15 − Ln,w, summed from 100 Hz, or from 50 Hz, to 2500 Hz.

    >>> impact_ratings(np.full((1, 21), 60.0))["Ln,w"]
    array([66.])
    """
    in_thirds = levels.shape[1] == len(BANDS)
    levels = levels if continuous else np.floor(levels * 10 + HALF_UP) / 10
    contour = IMPACT_CONTOUR if in_thirds else IMPACT_OCTAVE_CONTOUR
    weighted = -contour_rating(np.ascontiguousarray(-levels), contour, continuous)
    weighted -= 0 if in_thirds else OCTAVE_ALLOWANCE
    bands = np.array(BANDS if in_thirds else OCTAVES)

    def term(lowest: int) -> Floats:
        summed = levels[:, (bands >= lowest) & (bands <= 2500)]
        total = 10 * np.log10((10 ** (summed / 10)).sum(axis=1))
        return (total if continuous else np.floor(total + HALF_UP)) - 15 - weighted

    return dict(zip(IMPACT_COLUMNS, (weighted, term(100), term(50)), strict=True))
