"""The four checks on `erofeev`. The paper gives them in words and graphs, not in numbers."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

import optiwall
from optiwall.acoustics.bands import BANDS
from tools.conformance.row import STUDIES, Row, agrees

SIZES = {
    (2.0, 1.2): (166.7, 200),
    (4.2, 2.5): (79.8, 80),
    (6.0, 3.0): (63.9, 80),
    (2.2, 2.65): (101.3, 125),
}
FITTED = "One constant of the closure is fitted to this check."


def rows() -> Iterator[Row]:
    walls = pd.read_csv(STUDIES / "erofeev_2023.csv")
    for (width, height), (limit, band) in SIZES.items():
        sized = walls[:1].assign(width_m=width, height_m=height)
        found = optiwall.predict(sized, method="erofeev").workings().frequencies
        yield agrees(f"Check 1: n0 = 1 for {width} × {height} m, Hz", limit, found["n0 = 1"], 0.05)
        yield agrees(f"Check 1: f_b for {width} × {height} m, Hz", band, found["f_b"], 0)

    prediction = optiwall.predict(walls, method="erofeev")
    figure_4, figure_5 = prediction.workings(0), prediction.workings(1)
    resonant, inertial, total, _ = figure_4.curves.values()
    yield agrees("Check 2: f_msm, Hz", 74, figure_4.frequencies["resonance"], 1)
    yield agrees("Check 2: coincidence, Hz", 2700, figure_4.frequencies["coincidence a"], 50)
    yield Row("Check 2: lower peak of τ, Hz", "near 74", BANDS[np.argmin(total[:7])], 63, 80)
    yield Row(
        "Check 2: upper peak of τ, Hz", "near 2700", BANDS[13 + np.argmin(total[13:])], 2500, 3150
    )

    under = figure_5.curves["Eq. 19 in every band"] - figure_5.curves["Result"]
    for band, difference in zip(BANDS[:4], under, strict=False):
        yield Row(f"Check 3: eq. 19 less eq. 20 at {band} Hz, dB", "2 to 8", difference, 2, 8)
    yield agrees("Check 3: their largest difference from f_b up, dB", 0, np.abs(under[4:]).max(), 0)

    for band, lead in zip(BANDS, inertial - resonant, strict=True):
        what = f"Check 4: τr over τi at {band} Hz, dB"
        if band <= 125:
            yield Row(what, "slightly under 0", lead, -6, 0, FITTED)
        else:
            yield Row(what, "over 0", lead, 0, math.inf, FITTED * (band == 160))
