"""The report of `compare`."""

from dataclasses import replace

import numpy as np

from optiwall.commands.compare import Comparison
from optiwall.reports.document import Figure, Report, ReportTable, build_report
from optiwall.reports.predict import SUMMARY, summary_rows, warning_notes
from optiwall.reports.wording import band_table, method_paragraphs
from optiwall.text.notes import listed
from optiwall.walls.descriptions import describe


@build_report.register
def comparison_report(result: Comparison, for_page: bool = True) -> Report:
    first = next(iter(result.predictions.values()))
    walls = first.predicted.walls
    methods = [p.predicted.method(0) for p in result.predictions.values()]
    sentences = []
    for apparent in (False, True):
        rated = {
            name: p.Rw[0]
            for name, p in result.predictions.items()
            if p.predicted.is_apparent[0] == apparent and not np.isnan(p.Rw[0])
        }
        values = listed([f"{rw:g} with the method {name}" for name, rw in rated.items()])
        spread = f", a spread of {np.ptp(list(rated.values())):.3g} dB" if len(rated) > 1 else ""
        if rated:
            rating = "Apparent R′w" if apparent else "Laboratory Rw"
            sentences.append(f"{rating} is {values}{spread}.")
    rows = [
        [
            *summary_rows(prediction)[0][1:-1],
            method.accuracy.mae if method.accuracy else "unvalidated",
        ]
        for prediction, method in zip(result.predictions.values(), methods, strict=True)
    ]
    columns = {name: spec for name, spec in SUMMARY.items() if name not in ("id", "Cost")} | {
        "Mean error": ".1f"
    }
    curves = {
        (f"{name} (R′)" if p.predicted.is_apparent[0] else name): p.R[0]
        for name, p in result.predictions.items()
        if not np.isnan(p.R).all()
    }
    tables = [
        ReportTable("methods", "Each method that applies", columns, rows),
        replace(band_table("bands", "By band, dB", curves), in_terminal=False),
        ReportTable(
            "refused",
            "Methods that do not apply",
            {"Method": "", "Why": ""},
            list(result.refused.items()),
        ),
    ]

    def figures() -> list[Figure]:
        from optiwall.reports.figures.section import section_figure
        from optiwall.reports.figures.spectra import overlay_figure

        measured = first.measured()
        drawn = curves | (
            {} if measured is None or np.isnan(measured).all() else {"Measured": measured[0]}
        )
        spectra = [overlay_figure("spectra", "The wall under each method.", drawn)] if drawn else []
        return spectra + (
            [] if walls.is_masses_only[0] else [section_figure("section", "The wall", walls, 0)]
        )

    notes = [
        *result.notes,
        *(text for prediction in result.predictions.values() for text in warning_notes(prediction)),
    ]
    answer = [" ".join(sentences) or "No method gives Rw for this wall.", describe(walls, 0)]
    return Report(
        "One wall under every method", answer, tables, notes, method_paragraphs(methods), figures
    )
