"""Table 1 of Zakharov and Saltykov."""

import math
from collections.abc import Iterator

import optiwall
from optiwall.acoustics.bands import BANDS
from tools.conformance.row import STUDIES, Row, agrees, departs

OCTAVES = (100, 200, 400, 800, 1600, 3200)
# As printed, and as recomputed from the paper's text.
TABLE = {
    "One leaf": ((32, 38, 34, 40, 46, 52), (31.6, 37.7, 33.7, 39.7, 45.7, 51.7)),
    "R_a": ((13, 26, 39, 51, 63, 75), (12.7, 26.2, 38.5, 50.6, 62.7, 74.7)),
    "Direct path": ((44, 64, 39, 51, 91, 103), (44.4, 63.8, 72.2, 90.3, 91.5, 103.5)),
}
DECIBELS_A_DECADE = {"One leaf": 20, "R_a": 40, "Direct path": 40}
SIX_FOR_TWO_PI = "The table uses 6 for the 2π of eq. 1."


def rows() -> Iterator[Row]:
    workings = optiwall.predict(STUDIES / "zakharov_2020.csv", method="zakharov").workings()
    found = workings.frequencies
    yield agrees("c_dil, m/s", 2465, found["ultimate, leaf a"] * 2 * math.pi * 0.08, 0.5)
    yield agrees("f_L, Hz", 326, found["coincidence a"], 0.5)
    yield agrees("f0, Hz", 43, found["resonance"], 0.5)
    yield departs(
        "f_ult of the gap, Hz", 1417, found["ultimate, air gap"], 1353, 0.5, SIX_FOR_TWO_PI
    )
    yield departs(
        "f_ult of the leaf, Hz", 5135, found["ultimate, leaf a"], 4904, 0.5, SIX_FOR_TWO_PI
    )
    for name, (printed_row, right_row) in TABLE.items():
        for octave, printed, right in zip(OCTAVES, printed_row, right_row, strict=True):
            band = min(octave, 3150)
            computed = workings.curves[name][BANDS.index(band)]
            computed += DECIBELS_A_DECADE[name] * math.log10(octave / band)
            reason = "Carried from the 3150 Hz band along the curve's slope." * (octave != band)
            if abs(printed - right) > 1:
                reason = "The paper repeats R_a here, and leaves out the leaf."
            yield departs(f"{name} at {octave} Hz, dB", printed, computed, right, 0.06, reason)
