"""The reports of `validate`, `calibrate` and `refit`."""

from collections import Counter
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from optiwall.lab.calibration import Calibration
from optiwall.lab.validation import Validation
from optiwall.models.frame.constants import PRIORS
from optiwall.reports.document import Figure, Report, Table, counted, frame_table, listed
from optiwall.reports.shared import error_sentence, method_paragraphs

if TYPE_CHECKING:
    from optiwall.lab.regression import RefitResult

_SYMBOLS = {
    "intercept": "",
    "log_mass": " (lg m1 + lg m2)",
    "gap": " C",
    "fill_density": " D",
    "fill_thickness": " T",
    "stud_spacing": " S",
}


def _errors(result: Validation) -> str:
    return (
        f"the mean absolute error is {result.mae:.2f} points on {counted(result.n, 'wall')}, with"
        f" {result.within_3:.0%} within 3 and a bias of {result.bias:+.2f}"
    )


def _agreement_tables(result: Validation, walls_in_terminal: bool) -> list[Table]:
    groups = result.by_framing | (
        {f"method {k}": v for k, v in result.by_method.items()} if len(result.by_method) > 1 else {}
    )
    frame = result.to_frame()
    frame["id"] = frame["id"] + np.where(frame["in_range"], "", " *")
    names = {
        "id": "",
        "method": "",
        "rating": "",
        "measured": "g",
        "predicted": "g",
        "error": ".3g",
        "spectrum_rms": ".1f",
    }
    columns = {
        name.replace("_rms", " RMS").capitalize().replace("rms", "RMS"): spec
        for name, spec in names.items()
    }
    return [
        Table(
            "by_framing",
            "By framing",
            {"Framing": "", "Walls": "d", "Mean error": ".2f", "Bias": "+.2f", "Within 3": ".0%"},
            [[name, a.n, a.mae, a.bias, a.within_3] for name, a in groups.items()],
        ),
        Table(
            "walls",
            "Each wall",
            columns,
            frame[list(names)].to_numpy().tolist(),
            "* Outside the validity range." * (not frame["in_range"].all()),
            walls_in_terminal,
        ),
    ]


def _skipped(result: Validation) -> list[str]:
    return [
        f"{counted(count, 'wall')} left out: {reason}"
        for reason, count in Counter(result.skipped.values()).most_common(10)
    ]


def _agreement_figures(result: Validation, subject: str) -> Callable[[], list[Figure]]:
    def figures() -> list[Figure]:
        from optiwall.reports.figures.laboratory import validation_figures

        return validation_figures(result, subject)

    return figures


def validation_report(result: Validation, for_page: bool = True) -> Report:
    notes = [
        *result.notes,
        *_skipped(result),
        *(method.caveat for method in result._methods if method.caveat),
    ]
    if fitted := [
        method
        for method in result._methods
        if method.accuracy and method.parameters() and not method.caveat
    ]:
        notes.append(
            "Walls that a method was fitted to flatter it. For comparison,"
            f" {error_sentence(fitted[0])}"
        )
    return Report(
        "Predictions against measurements",
        [f"With {listed(list(result.by_method))}, {_errors(result)}."],
        _agreement_tables(result, True),
        notes,
        method_paragraphs(result._methods),
        _agreement_figures(result, "Predicted"),
    )


def calibration_report(result: Calibration, for_page: bool = True) -> Report:
    judged = result.cross_validated or result.fitted
    answer = [f"On the fitted walls themselves, {_errors(result.fitted)}."]
    if result.cross_validated:
        families = len(set(judged._agreement.measured_walls.families))
        answer.insert(
            0, f"Leaving out each of {families} wall families in turn, {_errors(judged)}."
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
    tables = [*_agreement_tables(judged, False), constants]
    subject = "Cross-validated" if result.cross_validated else "Fitted"
    notes = [*result.notes, *_skipped(judged)]
    return Report(
        "Calibration of the frame model",
        answer,
        tables,
        notes,
        [method],
        _agreement_figures(judged, subject),
        result.seed,
    )


def refit_report(result: "RefitResult", for_page: bool = True) -> Report:
    terms = [
        f"{value:+.4g}{_SYMBOLS.get(name, f' [{name}]')}"
        for name, value in result.coefficients.items()
    ]
    formula = " ".join(f"{term[0]} {term[1:]}" for term in terms).removeprefix("+ ")
    answer = [
        f"Refitted to {counted(result.n, 'wall')}, the formula misses a left-out wall by"
        f" {result.loo_rmse:.2f} dB RMS; the published one misses the same walls by"
        f" {result.published_rmse:.2f}.",
        f"{result.response} = {formula}",
        "m1 and m2 are the leaf masses in kg/m². The gap C, fill thickness T and stud spacing S"
        " are in metres, and the fill density D in kg/m³.",
    ]
    rows = [
        [name + " (held)" * bool(t.held), t.value, t.low, t.high, t.published, t.vif]
        for name, t in result.terms.items()
    ]
    columns = {
        "Term": "",
        "Value": ".4g",
        "95 % from": ".4g",
        "to": ".4g",
        "Published": "g",
        "VIF": ".1f",
    }
    influential = [
        [r.id, r.measured, r.fitted, r.left_out, r.leverage, r.cooks_distance]
        for r in result.rows
        if r.influential
    ]
    row_columns = {
        "id": "",
        "Measured": "g",
        "Fitted": ".1f",
        "Left out": ".1f",
        "Leverage": ".2f",
        "Cook's distance": ".2f",
    }
    errors = [
        ["refitted, leave-one-out", result.loo_rmse, result.loo_mae],
        ["published", result.published_rmse, result.published_mae],
    ]
    tables = [
        Table(
            "coefficients",
            "Coefficients",
            columns,
            rows,
            "VIF: variance inflation, from collinearity; over 10 is high.",
        ),
        Table(
            "errors",
            "Error on the same rows, dB",
            {"Formula": "", "RMS": ".2f", "Mean absolute": ".2f"},
            errors,
        ),
        Table(
            "influential",
            "Influential rows",
            row_columns,
            influential,
            "Check these first: the fit leans on each of them.",
        ),
    ]
    if for_page:
        import pandas as pd

        tables.append(frame_table("rows", pd.DataFrame(map(vars, result.rows))))
    notes = [*result.notes, *["No row is influential."] * (not influential)]
    notes += ["The published formula is for Rw, and is compared here with STC."] * (
        result.response == "STC"
    )
    method = (
        f"The regression of Liu, Ge, Sun and Yang, fitted by {result.estimator} (statsmodels). A"
        " row is influential if its Cook's distance is over 0.5 and over 4/n, if it alone fixes a"
        " coefficient, or if a robust fit gives it under half weight."
    )

    def figures() -> list[Figure]:
        from optiwall.reports.figures.laboratory import refit_figures

        return refit_figures(result)

    return Report("Refit of the wood-frame regression", answer, tables, notes, [method], figures)
