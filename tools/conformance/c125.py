"""The worked example of Buzatu and others: their Tables 4 and 7."""

import math
from collections.abc import Iterator

import numpy as np

import optiwall
from optiwall.acoustics.bands import BANDS
from tools.conformance.row import STUDIES, Row, agrees, departs

# fmt: off
R1 = (24, 26, 29, 29, 29, 29, 29, 29, 29, 29, 29, 30.4, 33.8, 37, 39.8, 41.8, 43.8, 45.8, 47.8)
R2 = (30.7, 32.7, 34.7, 34.7, 37, 37, 37, 37, 37, 37, 37, 41, 44, 47.3, 49.3, 51.3, 53.3, 55.3,
      57.3)
RB1 = (0, 0, 0, -13, -13, -11.55, -10.46, -9.586, -7.212, -6.8, -4.7, -4.3, -3.67, -3.1, -3.01,
       -2.84, -2.84, -2.84, -2.84)
LAST_ROW = (89.2, 93.2, 98.2, 85.2, 87.5, 89, 90.04, 90.91, 93.29, 93.7, 95.8, 102, 108.6, 115.7,
            121, 125, 129, 133, 136.8)
# fmt: on
LOW_LEAF = "Printed 2 to 4 dB under the slopes that fit the second leaf."
ADDS_HERTZ = "The paper adds 44, a frequency in Hz, to decibels."


def rows() -> Iterator[Row]:
    prediction = optiwall.predict(STUDIES / "c125_buzatu.csv", method="c125")
    found, curves = prediction.workings().frequencies, prediction.workings().curves
    printed_ends = {
        "fB, leaf a": 67.67,
        "fC, leaf a": 434.34,
        "fB, leaf b": 106.25,
        "fC, leaf b": 481.25,
    }
    for name, printed in (printed_ends | {"first standing wave": 1700}).items():
        yield agrees(f"{name}, Hz", printed, found[name], 0.01)
    yield departs("f0, Hz", 44.15, found["resonance"], 22.15, 0.01, "Its own formula gives 22.15.")
    yield agrees("Impedance ratio", 0.725, 10 ** (-curves["ΔRa"][0] / 40) - 1, 0.0005)
    yield departs("ΔRa, dB", -9.5, curves["ΔRa"][0], -9.47, 0.005, "")
    yield agrees("ΔRb2 at 1600 Hz, dB", 0, curves["ΔRb2"][BANDS.index(1600)], 0)
    yield agrees("ΔRc, dB", 0, curves["ΔRc"][0], 0)

    for i, band in enumerate(BANDS[:19]):
        first, second, cavity, total = (curves[name][i] for name in ("R1", "R2", "ΔRb1", "Ri"))
        leaf_departs = band >= 500 or band < 80
        what = f"R1 at {band} Hz, dB"
        yield (
            departs(what, R1[i], first, R1[i] + 3, 1.05, LOW_LEAF)
            if leaf_departs
            else agrees(what, R1[i], first, 0.05)
        )
        what = f"R2 at {band} Hz, dB"
        if band == 100:
            yield departs(
                what,
                R2[i],
                second,
                37 + 6 * math.log2(100 / 106.25),
                0.05,
                "The paper repeats the 80 Hz cell.",
            )
        else:
            yield agrees(what, R2[i], second, 0.6)
        what = f"ΔRb1 at {band} Hz, dB"
        if band < 100:
            yield departs(
                what, 0, cavity, -13, 0.02, "Left out in the paper; the 100 Hz absorption is held."
            )
        else:
            yield agrees(what, RB1[i], cavity, 0.15)  # the paper rounds α_m to two decimals
        right = LAST_ROW[i] - 44 + (first - R1[i]) + (second - R2[i]) - 13 * (band < 100)
        yield departs(f"Ri at {band} Hz, dB", LAST_ROW[i], total, right, 0.6, ADDS_HERTZ)

    printed_leaves = np.add(R1, R2) + (curves["ΔRa"] + curves["ΔRb1"])[:19]
    rated = optiwall.rate([LAST_ROW, printed_leaves], bands=BANDS[:19]).Rw
    yield agrees("Rw of the printed last row", 102, rated[0], 0)
    yield departs("Rw from the printed leaves", 102, rated[1], 58, 0, ADDS_HERTZ)
    yield departs("Rw from the recomputed leaves", 102, prediction.Rw[0], 59, 0, ADDS_HERTZ)
