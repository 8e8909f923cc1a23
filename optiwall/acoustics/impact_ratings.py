"""Single-number ratings of impact sound levels (ISO 717-2), where lower is better."""

import numpy as np

from optiwall.acoustics.bands import BANDS, OCTAVES
from optiwall.acoustics.ratings import HALF_UP, Contour, contour_rating
from optiwall.arrays import Floats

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
