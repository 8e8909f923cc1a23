"""The report of `refit`."""

from typing import TYPE_CHECKING

from optiwall.reports.document import Figure, Report, Table, counted, frame_table

if TYPE_CHECKING:
    from optiwall.lab.refit_result import RefitResult


_SYMBOLS = {
    "intercept": "",
    "log_mass": " (lg m1 + lg m2)",
    "gap": " C",
    "fill_density": " D",
    "fill_thickness": " T",
    "stud_spacing": " S",
}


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
