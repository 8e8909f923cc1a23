"""The report of `calibrate`."""

import numpy as np

from optiwall.lab.calibration import Calibration
from optiwall.models.frame.first_form.constants import PRIORS
from optiwall.reports.document import Report, Table
from optiwall.reports.validate import (
    agreement_figures,
    agreement_tables,
    error_words,
    skipped_notes,
)


def calibration_report(result: Calibration, for_page: bool = True) -> Report:
    judged = result.cross_validated or result.fitted
    answer = [f"On the fitted walls themselves, {error_words(result.fitted)}."]
    if result.cross_validated:
        families = len(set(judged._agreement.measured_walls.families))
        answer.insert(
            0, f"Leaving out each of {families} wall families in turn, {error_words(judged)}."
        )
    if len(rms := judged._agreement.rms[~np.isnan(judged._agreement.rms)]):
        answer.append(
            f"The spectra{', left out likewise,' * bool(result.cross_validated)} are within"
            f" {rms.max():.1f} dB RMS from 100 to 3150 Hz."
        )
    margin = (
        "There are too few walls for a margin."
        if result.margin_db is None
        else f"The one-sided 90 % margin is {result.margin_db:g} dB."
    )
    answer.append(f"{margin} A fit saved by --save FILE.json is used with --method FILE.json.")
    rows = [
        [name, value, PRIORS[name].value, PRIORS[name].meaning]
        for name, value in result.constants.items()
    ]
    constants = Table(
        "constants",
        "Constants",
        {"Constant": "", "Fitted": ".3g", "Physical prior": ".3g", "Meaning": ""},
        rows,
    )
    method = (
        "Robust least squares on unrounded ratings and on spectra, with a log-normal prior on"
        f" each of the {len(rows)} constants, centred on the {result.anchor} values. Each fold"
        " starts afresh from the prior."
    )
    tables = [*agreement_tables(judged, False), constants]
    subject = "Cross-validated" if result.cross_validated else "Fitted"
    notes = [*result.notes, *skipped_notes(judged)]
    return Report(
        "Calibration of the frame model",
        answer,
        tables,
        notes,
        [method],
        agreement_figures(judged, subject),
        result.seed,
    )
