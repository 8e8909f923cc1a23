"""Rewrite the generated tables of docs/accuracy.md from the reference walls: `make calibrate`."""

import re
import sys
from typing import Any

import numpy as np
import pandas as pd

import optiwall
from optiwall.acoustics.bands import BANDS
from optiwall.files.disk import write_files
from tools import reference
from tools.markdown import table

PAGE = reference.ROOT / "docs" / "accuracy.md"
_ERROR_COLUMNS = ("Walls", "Mean absolute error", "Bias", "Within 3")


def dips(spectrum: np.ndarray) -> tuple[int, int]:
    """The band of the lowest R up to 250 Hz, and of the lowest from 1600 Hz."""
    return BANDS[int(spectrum[:8].argmin())], BANDS[15 + int(spectrum[15:].argmin())]


def _errors(figures: Any) -> list[object]:
    return [figures.n, f"{figures.mae:.2f}", f"{figures.bias:+.2f}", f"{figures.within_3:.0%}"]


def _frame_tables() -> dict[str, str]:
    calibration = optiwall.calibrate(reference.FILES, anchor="physics", seed=1)
    unseen = calibration.cross_validated
    assert unseen
    rows = [["**All, cross-validated**", *_errors(unseen)]]
    rows += [[f"`{name}`", *_errors(figures)] for name, figures in unseen.by_framing.items()]
    frame = unseen.to_frame()
    for name, errors in frame.groupby("rating")["error"]:
        rows.append(
            [
                f"Judged by {name}",
                len(errors),
                f"{errors.abs().mean():.2f}",
                f"{errors.mean():+.2f}",
                f"{(errors.abs() <= 3).mean():.0%}",
            ]
        )
    rows.append(["All, on the fitted walls themselves", *_errors(calibration.fitted)])

    left_out, fitted, spectra = unseen._agreement, calibration.fitted._agreement, []
    for wall in np.flatnonzero(~np.isnan(fitted.rms)):
        curves = fitted.measured_walls.spectra[wall], fitted.spectra[wall], left_out.spectra[wall]
        low, high = (" / ".join(map(str, bands)) for bands in zip(*map(dips, curves), strict=True))
        family = fitted.measured_walls.families[wall]
        spectra.append([family, f"{fitted.rms[wall]:.1f}", f"{left_out.rms[wall]:.1f}", low, high])
    spectra_header = ("Wall", "RMS, fitted", "RMS, left out", "Low dip, Hz", "Coincidence dip, Hz")
    return {"frame": table(("", *_ERROR_COLUMNS), rows), "spectra": table(spectra_header, spectra)}


def _methods_table() -> str:
    rows = []
    for method in optiwall.methods()._methods:
        known = method.accuracy
        figures = (
            [*_errors(known), f"{known.margin_db:g}"]
            if known
            else [0, "unvalidated", "", "", "none"]
        )
        rows.append([f"`{method.name}`", *figures])
    return table(("Method", *_ERROR_COLUMNS, "`margin_db`"), rows)


def _refit_table() -> str:
    walls = pd.read_csv(reference.STC_WALLS)
    wood = walls[walls["framing"].str.startswith("wood")]
    cases = {
        "Single studs, no channels": (
            wood[(wood["framing"] == "wood") & (wood["channels"] == 0)],
            (),
        ),
        "All wood framings, six coefficients": (wood, ()),
        "All wood framings, `--terms channels,framing`": (wood, ("channels", "framing")),
    }
    rows = []
    for name, (chosen, terms) in cases.items():
        fit = optiwall.refit(chosen, response="STC", terms=terms)
        rows.append(
            [
                name,
                fit.n,
                f"{fit.published_rmse:.1f}",
                f"{fit.loo_rmse:.1f}",
                ", ".join(fit.held) or "none",
            ]
        )
    return table(("Rows", "Walls", "Published, RMS", "Refitted, leave-one-out RMS", "Held"), rows)


if __name__ == "__main__":
    if not reference.present():
        sys.exit(reference.ABSENT)
    text = PAGE.read_text("utf-8")
    for name, content in (
        _frame_tables() | {"methods": _methods_table(), "refit": _refit_table()}
    ).items():
        start, end = f"<!-- generated: {name} -->\n", "<!-- end -->"
        text = re.sub(
            f"{start}.*?{end}", f"{start}{content}\n{end}", text, count=1, flags=re.DOTALL
        )
    write_files({PAGE: text})
