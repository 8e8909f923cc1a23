"""The 21 third-octave bands from 50 to 5000 Hz."""

import numpy as np

BANDS = (
    50, 63, 80, 100, 125, 160, 200, 250, 315, 400, 500,
    630, 800, 1000, 1250, 1600, 2000, 2500, 3150, 4000, 5000,
)  # fmt: skip
OCTAVES = BANDS[1::3]
BAND_COUNT = len(BANDS)
BAND_COLUMNS = tuple(f"R{band}" for band in BANDS)

# The published methods work their examples at the nominal centres, so every method does.
FREQUENCIES = np.array(BANDS, dtype=np.float64)
HALF_BAND = 10**0.05  # the ratio of a band's upper edge to its centre
RATED_BANDS = slice(BANDS.index(100), BANDS.index(3150) + 1)
