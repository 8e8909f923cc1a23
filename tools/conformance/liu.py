"""The regression and the tables of Liu, Ge, Sun and Yang. liu_tables.csv holds what they print."""

import csv
from collections.abc import Iterator
from pathlib import Path

import optiwall
from tools.conformance.row import STUDIES, Row, agrees, departs

NINE_WALLS = (45.04, 45.79, 50.43, 51.74, 56.63, 48.84, 53.86, 48.98, 54.37)
FACTORS = ("stud", "spacing_mm", "layers", "fill")
SECOND_SMALLEST = "At 125 Hz the paper divides by the second smallest sum of squares."
STRAY_ERROR = "The paper's F ratios use 4.162 with 2 degrees of freedom, not this row."
# By (band, factor, quantity): the right value, from the paper's own means, and the reason.
SLIPS = {
    ("125", "stud", "F"): (60.867 / (4.736 / 2), SECOND_SMALLEST),
    ("125", "spacing_mm", "F"): (6.302 / 4.736, SECOND_SMALLEST),
    ("100", "error", "ss"): (4.162, STRAY_ERROR),
    ("100", "error", "df"): (2, STRAY_ERROR),
}


def regression_rows() -> Iterator[Row]:
    computed = optiwall.predict(STUDIES / "liu_nine_walls.csv", method="liu").Rw
    for run, (worked, rw) in enumerate(zip(NINE_WALLS, computed, strict=True), 1):
        yield agrees(f"Rw of wall {run}, by the printed formula", worked, rw, 0.005)


def _tolerance(quantity: str, value: float) -> float:
    """The runs are rebuilt from means that are printed to three decimals."""
    if quantity in ("ss", "F"):
        return 0.005 + value * (0.001 if quantity == "ss" else 0.005)
    return {"df": 0, "F_critical": 0.003 * value}.get(quantity, 0.002)


def table_rows() -> Iterator[Row]:
    result = optiwall.anova(STUDIES / "liu_l9_reconstructed.csv", factors=FACTORS, error="smallest")
    with Path(__file__).with_name("liu_tables.csv").open() as file:
        for table, band, factor, quantity, text in list(csv.reader(file))[1:]:
            analysis, printed = result.responses[f"R{band}"], float(text)
            if factor == "error":
                computed = getattr(analysis, f"error_{quantity}")
            elif quantity.startswith("mean"):
                computed = list(analysis.factors[factor].means.values())[int(quantity[-1]) - 1]
            else:
                computed = getattr(analysis.factors[factor], quantity)
            right, reason = SLIPS.get((band, factor, quantity), (printed, ""))
            what = f"Table {table}, {band} Hz, {factor}: {quantity}"
            yield departs(what, printed, computed, right, _tolerance(quantity, right), reason)

    fill = result.responses["R200"].factors["fill"]
    reason = "The text calls the fill significant, though its F is under the critical 19."
    yield Row("Text, 200 Hz: p of the fill", "under 0.05", fill.p, 0.05, 1, reason)
    layers = result.responses["R100"].factors["layers"]
    best = list(layers.means).index(layers.best) + 1
    yield departs("Text, 100 Hz: best level of layers", 1, best, 2, 0, "Its Table 3 gives level 2.")
