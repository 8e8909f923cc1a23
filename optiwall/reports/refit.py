"""The report of `refit`."""

import re

from optiwall.lab.refit_result import RefitResult
from optiwall.reports.document import (
    Figure,
    Report,
    ReportTable,
    build_report,
    counted,
    csv_table,
    frame_table,
)
from optiwall.text.notes import Note, Say, listed

MOST_ROWS_NAMED = 8
_UNITS = dict.fromkeys(("gap", "fill_thickness", "stud_spacing"), "dB/m")  # the others are in dB
_UNITS |= {"fill_density": "dB per kg/m³", "channels": "dB a side"}


def _next_tests(result: RefitResult) -> list[ReportTable]:
    """The walls to test, and the same as a wall table."""
    if not result.next_tests:
        return []
    columns = {"Wall": "", "Frees": "", "Error after": ".2f"}
    rows = [
        [test.in_brief, ", ".join(test.frees) or None, test.formula_error_db]
        for test in result.next_tests
    ]
    if not any(test.frees for test in result.next_tests):
        del columns["Frees"]
        rows = [[wall, error] for wall, _, error in rows]
    note = (
        f"The formula's own error over stocked walls is now {result.formula_error_db:.2f} dB RMS."
    )
    names = list(dict.fromkeys(name for test in result.next_tests for name in test.wall))
    walls = [
        [f"next-{number}", *map(test.wall.get, names)]
        for number, test in enumerate(result.next_tests, 1)
    ]
    return [
        ReportTable(
            "next_tests", f"Walls to test next (market: {result.market})", columns, rows, note
        ),
        csv_table("next_walls", ["id", *names], walls),
    ]


def _notes(result: RefitResult) -> list[Note]:
    notes = list(result.notes)
    if ids := [row.id for row in result.rows if row.influential]:
        first = listed(ids[:MOST_ROWS_NAMED])
        text = f"The fit leans on {counted(len(ids), 'row')}; check {first} first."
        notes.append(Note(text, Say.DOUBTFUL, "walls"))
    else:
        notes.append(Note("No row is influential.", Say.METHOD))
    if result.response == "STC":
        text = "The published formula is for Rw, and is compared here with STC."
        notes.append(Note(text, Say.METHOD, "response"))
    return notes


@build_report.register
def refit_report(result: RefitResult, for_page: bool = True) -> Report:
    terms = [
        f"{value:+.4g}" + ("" if name == "intercept" else f" × {name}")
        for name, value in result.coefficients.items()
    ]
    formula = " ".join(f"{term[0]} {term[1:]}" for term in terms).removeprefix("+ ")
    formula = re.sub("^- ", "-", formula)
    answer = [
        f"Refitted to {counted(result.n, 'wall')}, the formula misses a left-out wall by"
        f" {result.loo_rmse:.2f} dB RMS; the published one misses the same walls by"
        f" {result.published_rmse:.2f}. The refit's 90 % margin is about"
        f" {result.margin_db:.1f} dB.",
        f"{result.response} = {formula}, in dB. log_mass is lg m1 + lg m2, with the masses of the"
        " leaves in kg/m². Lengths are in metres, and the density is in kg/m³.",
    ]
    rows = [
        [
            f"{name} (held)" if t.held else name,
            _UNITS.get(name, "dB"),
            t.value,
            t.low,
            t.high,
            t.published,
            t.vif,
        ]
        for name, t in result.terms.items()
    ]
    columns = {
        "Term": "",
        "Unit": "",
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
        ReportTable(
            "coefficients",
            "Coefficients",
            columns,
            rows,
            "VIF: variance inflation, from collinearity; over 10 is high.",
        ),
        ReportTable(
            "errors",
            "Error on the same rows, dB",
            {"Formula": "", "RMS": ".2f", "Mean absolute": ".2f"},
            errors,
            in_terminal=False,
        ),
        ReportTable(
            "influential",
            "Influential rows",
            row_columns,
            influential,
            "Check these first: the fit leans on each of them.",
            in_terminal=False,
        ),
        *_next_tests(result),
    ]
    if for_page:
        import pandas as pd

        tables.append(frame_table("rows", pd.DataFrame(map(vars, result.rows))))
    method = (
        f"The regression of Liu, Ge, Sun and Yang, fitted by {result.estimator}. A"
        " row is influential if its Cook's distance is over 0.5 and over 4/n, if it alone fixes a"
        " coefficient, or if a robust fit gives it under half weight."
    )

    def figures() -> list[Figure]:
        from optiwall.reports.figures.laboratory import refit_figures

        return refit_figures(result)

    title = "Refit of the wood-frame regression"
    return Report(title, answer, tables, _notes(result), [method], figures)
