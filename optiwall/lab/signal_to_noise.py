"""Taguchi's signal-to-noise ratios. A higher one is always better."""

from collections.abc import Mapping

import numpy as np

from optiwall.arrays import Floats
from optiwall.lab.orthogonal_arrays import combination_codes
from optiwall.text.errors import InputError, quoted
from optiwall.text.notes import Say, option
from optiwall.walls.problems import Labels

FORMULAS = {
    "higher": "−10 lg(mean of 1/y²)",
    "lower": "−10 lg(mean of y²)",
    "nominal": "20 lg(mean / standard deviation)",
}
_NEEDS = {
    "higher": "values above 0",
    "lower": "values that are not negative and not all 0",
    "nominal": "two or more repeats that differ, with a mean above 0",
}


def ratio(repeats: Floats, better: str) -> float:
    """One run's ratio in dB, or NaN where it has none.

    >>> round(ratio(np.array([15.6, 9.5, 16.9, 19.9, 19.6, 19.6, 20.0, 19.1]), "higher"), 3)
    24.025
    """
    if better == "higher" and repeats.min() > 0:
        return float(-10 * np.log10((repeats**-2).mean()))
    if better == "lower" and repeats.min() >= 0 and repeats.any():
        return float(-10 * np.log10((repeats**2).mean()))
    if better == "nominal" and repeats.mean() > 0 and np.ptp(repeats):
        return float(20 * np.log10(repeats.mean() / repeats.std(ddof=1)))
    return np.nan


def run_ratios(
    factors: Mapping[str, Labels], name: str, values: Floats, better: str
) -> tuple[dict[str, Labels], Floats]:
    """The runs' levels and their ratios, NaN for a run without values.

    A run's repeats lie across its row of `values`, or else in the rows that share its levels.
    """
    runs = np.arange(len(values))
    if values.shape[1] == 1:
        runs = combination_codes([labels.codes for labels in factors.values()])
    first_rows = np.unique(runs, return_index=True)[1]
    ratios = np.full(len(first_rows), np.nan)
    for run, row in enumerate(first_rows):
        repeats = values[runs == run].ravel()
        if not len(repeats := repeats[~np.isnan(repeats)]):
            continue
        ratios[run] = ratio(repeats, better)
        if not np.isfinite(ratios[run]):
            levels = ", ".join(f"{factor} {f.texts[f.codes[row]]}" for factor, f in factors.items())
            with_target = f" with {option('target')} and" if better == "nominal" else ""
            raise InputError(
                f"the {better}-is-better signal-to-noise ratio needs {_NEEDS[better]}, and"
                f" {quoted(name)} has {', '.join(f'{value:g}' for value in repeats[:8])} at"
                f" {levels}. Name the repeats with {option('repeats')}, or analyse the values"
                f" themselves,{with_target} without {option('signal_to_noise', True)}.",
                Say.IMPOSSIBLE,
                "signal_to_noise",
            )
    return {name: Labels(f.codes[first_rows], f.texts) for name, f in factors.items()}, ratios
