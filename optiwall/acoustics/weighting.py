"""Single-number ratings of spectra: those of the table, and of impact sound (ISO 717-2).

A missing band (NaN) makes NaN of just the ratings that need it. The continuous form of a rating
leaves out every rounding.
"""

import math
from functools import cache

import numpy as np

from optiwall.acoustics.bands import BANDS, OCTAVES
from optiwall.acoustics.jit import formula, in_chunks, kernel
from optiwall.acoustics.ratings import RATING_COLUMNS, RATINGS, Contour, Source
from optiwall.arrays import Floats

NEPERS_A_DECIBEL = math.log(10) / 10
HALF_UP = 0.5 + 1e-9  # 20.45 is stored as 20.4499..., and must round up all the same


LANES = 128  # spectra that a kernel takes side by side, so that its loops use vector instructions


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
    _exponents(spectra, sources[0].takes_tenths and not continuous, transmission)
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
        if isinstance(rule := RATINGS[name].in_thirds, Contour):
            out[rows] = contour_rating(spectra[rows], rule, continuous)
        else:
            out[rows] = _source_ratings(spectra[rows], (rule,), continuous)[0]

    in_chunks(rate_chunk, len(spectra))
    return out


def all_ratings(spectra: Floats, continuous: bool = False) -> dict[str, Floats]:
    """RATING_COLUMNS for (n, 21) third octaves, or for (n, 7) octaves from 63 to 4000 Hz."""
    spectra = np.ascontiguousarray(spectra, dtype=np.float64)
    in_thirds = spectra.shape[1] == len(BANDS)
    rules = {r.column: r.in_thirds if in_thirds else r.in_octaves for r in RATINGS.values()}
    out = {name: np.empty(len(spectra)) for name in RATING_COLUMNS}
    by_rounding: dict[bool, dict[str, Source]] = {}  # each of these takes one pass over the bands
    for name, rule in rules.items():
        if isinstance(rule, Source):
            by_rounding.setdefault(rule.takes_tenths, {})[name] = rule

    def rate_chunk(rows: slice) -> None:
        chunk = spectra[rows]
        for name, rule in rules.items():
            if not isinstance(rule, Source):
                out[name][rows] = contour_rating(chunk, rule, continuous) if rule else np.nan
        for sources in by_rounding.values():
            levels = _source_ratings(chunk, tuple(sources.values()), continuous)
            for name, level in zip(sources, levels, strict=True):
                out[name][rows] = level if name in RATINGS else level - out["Rw"][rows]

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
