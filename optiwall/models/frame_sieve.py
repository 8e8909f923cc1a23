"""Which `frame` walls can reach a rating, decided from as few bands as it takes.

The shortfalls under a contour may sum to 32 dB. Those of any few bands must do so too, and most
walls fail that at once. A sum of decibels is a product of τ, so no logarithm is needed.
"""

from typing import NamedTuple

import numpy as np

from optiwall.acoustics.bands import BAND_COUNT, BANDS, FREQUENCIES
from optiwall.acoustics.jit import kernel
from optiwall.acoustics.plates import forced_radiation
from optiwall.acoustics.ratings import Contour
from optiwall.arrays import Floats, Indices, Records
from optiwall.models.frame_kernel import (
    FrameConstants,
    LeafTerms,
    PairTerms,
    WallTerms,
    band_terms,
    core_terms,
    pair_terms,
    through,
    wall_terms,
)

LANES = 64  # pairs of leaves that go side by side, so that the loops use vector instructions
# Where stud walls fall shortest: the resonance, then coincidence. The order changes only the speed.
WEAKEST_FIRST = (125, 160, 200, 100, 250, 315, 2500, 3150, 400, 2000, 500, 630, 1600, 4000)
ROUNDING_DB = 1e-6


class Reference(NamedTuple):
    """A contour as the sieve takes it."""

    bands: Indices
    per_limit: Floats  # 1/τ of the contour at a rating of 0, less the most that rounding can give
    most: float  # the greatest product of τ over the contour's

    @classmethod
    def of(cls, contour: Contour) -> "Reference":
        first = BANDS.index(contour.first_band)
        rated = BANDS[first : first + len(contour.shape)]
        order = np.array(
            [rated.index(b) for b in dict.fromkeys(WEAKEST_FIRST + rated) if b in rated]
        )
        levels = np.array(contour.shape)[order] - 0.5 / contour.steps_a_decibel - ROUNDING_DB
        return cls(first + order, 10 ** (levels / 10), 10 ** (contour.total_shortfall / 10))


@kernel
def frame_sieve(
    cores: Records,
    leaf_a: Indices,
    leaf_b: Indices,
    ends: Indices,
    ratings: Floats,
    found: Indices,
    terms: LeafTerms,
    constants: FrameConstants,
    reference: Reference,
) -> int:
    """Write the core and the pair of each wall that may reach its rating, and give their count.

    On core c, the pairs from `ends[c, i]` up to `ends[c, i + 1]` need `ratings[i]`. The cores have
    one size, and no middle leaf.
    """
    by_band, count = np.empty((4, BAND_COUNT)), 0
    for band in range(BAND_COUNT):
        frequency = FREQUENCIES[band]
        by_band[0, band], by_band[1, band], by_band[2, band] = band_terms(frequency, constants)
        by_band[3, band] = 2 * forced_radiation(
            frequency, cores[0]["width_m"], cores[0]["height_m"]
        )
    of_cores, scales = [core_terms(core, constants) for core in cores], 10 ** (ratings / 10)
    pairs, walls = np.ones((9, LANES)), np.ones((7, LANES))
    airborne, radiated = np.ones((BAND_COUNT, LANES)), np.ones((BAND_COUNT, LANES))
    product, run = np.empty(LANES), np.zeros(len(cores), np.intp)
    for first in range(ends[:, 0].min(), ends[:, -1].max(), LANES):
        for lane in range(min(LANES, len(leaf_a) - first)):
            a, b = leaf_a[first + lane], leaf_b[first + lane]
            for at, term in enumerate(pair_terms(terms, a, b, constants)):
                pairs[at, lane] = term
            for band in reference.bands:
                airborne[band, lane] = terms.airborne[a, band] * terms.airborne[b, band]
                radiated[band, lane] = terms.radiation[a, band] * terms.radiation[b, band]
        for number in range(len(cores)):
            start, stop = ends[number, 0], ends[number, -1]
            if stop <= first or start >= first + LANES:
                continue
            core, core_mass, at = of_cores[number], cores[number]["mass"], run[number]
            for lane in range(LANES):
                product[lane] = 1.0 if start <= first + lane < stop else np.inf
            while at < len(ratings) - 1 and ends[number, at + 1] <= first:
                at += 1
            run[number], needed = at, scales[at]  # the ratings rise, so the first is the least
            for lane in range(LANES):
                p = pairs[:, lane]
                pair = PairTerms(p[0], p[1], p[2], p[3], p[4], p[5], p[6], p[7], p[8])
                for at, term in enumerate(wall_terms(core, core_mass, 0.0, pair, constants)):
                    walls[at, lane] = term
            left = 0
            for at, band in enumerate(reference.bands):
                stiffened, slope, limit, forced = (
                    by_band[0, band],
                    by_band[1, band],
                    by_band[2, band],
                    by_band[3, band],
                )
                left, per_limit = 0, needed * reference.per_limit[at]
                for lane in range(LANES):
                    wall = WallTerms(
                        walls[0, lane],
                        walls[1, lane],
                        walls[2, lane],
                        walls[3, lane],
                        walls[4, lane],
                        walls[5, lane],
                        walls[6, lane],
                    )
                    sides = airborne[band, lane], radiated[band, lane]
                    weights = forced, 1.0, 1.0, slope
                    passed = through(
                        wall, core.plates, band, sides[0], sides[1], weights, constants
                    )
                    excess = (stiffened * passed + limit) * per_limit
                    product[lane] *= excess if excess > 1 else 1.0
                    left += product[lane] <= reference.most
                if not left:
                    break
            for lane in range(LANES if left else 0):
                if product[lane] <= reference.most:
                    found[count] = number * len(leaf_a) + first + lane
                    count += 1
    return count
