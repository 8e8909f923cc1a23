"""The report of `calibrate`."""

import numpy as np

from optiwall.lab.calibration import Calibration
from optiwall.lab.validation import Validation
from optiwall.models.fitted import FittedMethod
from optiwall.reports.document import Report, ReportTable, build_report
from optiwall.reports.validate import (
    ERROR_COLUMNS,
    agreement_figures,
    agreement_tables,
    error_words,
    skipped_notes,
)
from optiwall.text.notes import option


def _answer(result: Calibration, judged: Validation) -> list[str]:
    walls = judged.agreement.measured_walls
    if result.unseen_publishers:
        how = f"Leaving out each of {len(set(walls.publishers))} publishers in turn"
    elif result.cross_validated:
        how = f"Leaving out each of {len(set(walls.families))} wall families"
    else:
        how = "On the fitted walls themselves"
    answer = [f"{how}, {error_words(judged)}."]
    if len(rms := judged.agreement.rms[~np.isnan(judged.agreement.rms)]):
        answer[0] += f" The spectra are within {rms.max():.1f} dB RMS from 100 to 3150 Hz."
    if result.offsets_db:
        offsets = "; ".join(f"{db:+z.1f} for {kind}" for kind, db in result.offsets_db.items())
        answer.append(f"This supplier's offset from the model, in dB, is {offsets}.")
    before = result.builtin.mean_margin_db
    answer.append(
        f"The one-sided 90 % margin for walls like these is {result.margin_db:g} dB on average"
        + ("." if before is None else f", against {before:g} with the built-in calibration.")
        + f" A fit saved by {option('save', 'FILE.json')} is used with"
        f" {option('method', 'FILE.json')}."
    )
    return answer


def _comparison(result: Calibration) -> ReportTable:
    tests = {
        "Built-in calibration": result.builtin,
        "This fit, publishers left out": result.unseen_publishers,
        "This fit, families left out": result.cross_validated,
        "This fit, on its own walls": result.fitted,
    }
    return ReportTable(
        "comparison",
        "Before and after",
        {"Model": "", **ERROR_COLUMNS, "Mean margin": ".1f", "It covers": ".0%"},
        [
            [name, v.n, v.mae, v.bias, v.within_3, v.mean_margin_db, v.covered]
            for name, v in tests.items()
            if v
        ],
    )


@build_report.register
def calibration_report(result: Calibration, for_page: bool = True) -> Report:
    judged = result.unseen_publishers or result.cross_validated or result.fitted
    before = result.builtin.methods[0]
    assert isinstance(before, FittedMethod)
    constants = ReportTable(
        "constants",
        "Constants",
        {
            "Constant": "",
            "Fitted": ".3g",
            "Built in": ".3g",
            "Physical prior": ".3g",
            "Meaning": "",
        },
        [
            [name, result.constants[name], before.fit.constants[name], prior.value, prior.meaning]
            for name, prior in before.priors().items()
        ],
        in_terminal=False,
    )
    method = (
        "Robust least squares on unrounded ratings, adaptation terms and spectra, with an offset"
        " for each publisher and a log-normal prior on each of the"
        f" {len(result.constants)} constants, centred on the {result.anchor} values. Each fold is"
        " fitted again without its walls, and gives them their margins."
    )
    subject = "Fitted" if judged is result.fitted else "Cross-validated"
    return Report(
        f"Calibration of the {result.method} model",
        _answer(result, judged),
        [_comparison(result), *agreement_tables(judged, in_terminal=False), constants],
        notes=[*result.notes, *skipped_notes(judged)],
        method=[method],
        figures=agreement_figures(judged, subject),
        seed=result.seed,
    )
