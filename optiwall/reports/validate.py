"""The report of `validate`."""

from collections import Counter
from collections.abc import Callable
from dataclasses import astuple

import numpy as np

from optiwall.lab.validation import Validation
from optiwall.models.method import Accuracy
from optiwall.reports.document import Figure, Report, ReportTable, build_report, counted
from optiwall.reports.wording import error_note, method_paragraphs
from optiwall.text.notes import Note, Say, listed

ERROR_COLUMNS = {"Walls": "d", "Mean error": ".2f", "Bias": "+.2f", "Within 3": ".0%"}
MOST_WALLS_IN_TERMINAL = 15


def error_words(result: Validation) -> str:
    return (
        f"the mean absolute error is {result.mae:.2f} points on {counted(result.n, 'wall')}, with"
        f" {result.within_3:.0%} within 3 and a bias of {result.bias:+.2f}"
    )


def _group_table(
    slug: str, heading: str, groups: dict[str, Accuracy], in_terminal: bool
) -> ReportTable:
    rows = [[name or "unnamed", a.n, a.mae, a.bias, a.within_3] for name, a in groups.items()]
    return ReportTable(
        slug, f"By {heading.lower()}", {heading: "", **ERROR_COLUMNS}, rows, in_terminal=in_terminal
    )


def _steps_table(result: Validation, in_terminal: bool) -> ReportTable:
    return ReportTable(
        "steps",
        "Steps between walls that differ in one thing",
        {"More of": "", "Pairs": "d", "Measured": "+.1f", "Predicted": "+.1f"}
        | {"Mean error": ".2f", "Bias": "+.2f"},
        [[name, *astuple(steps)] for name, steps in result.steps.items()],
        in_terminal=in_terminal,
    )


def _walls_table(result: Validation, in_terminal: bool) -> ReportTable:
    frame = result.to_frame()
    frame["id"] = frame["id"] + np.where(frame["in_range"], "", " *")
    columns = {
        "id": ("Id", ""),
        "method": ("Method", ""),
        "rating": ("Rating", ""),
        "measured": ("Measured", "g"),
        "predicted": ("Predicted", "g"),
        "error": ("Error", ".3g"),
        "margin_db": ("Margin", "g"),
        "spectrum_rms": ("Spectrum RMS", ".1f"),
    }
    rows = frame[list(columns)].to_numpy().tolist()
    note = "" if frame["in_range"].all() else "* Outside the validity range."
    return ReportTable("walls", "Each wall", dict(columns.values()), rows, note, in_terminal)


def agreement_tables(result: Validation, in_terminal: bool) -> list[ReportTable]:
    """The errors by group, by step and by wall. A terminal lists the walls only if few."""
    groups = result.by_framing | (
        {f"method {k}": v for k, v in result.by_method.items()} if len(result.by_method) > 1 else {}
    )
    tables = [_group_table("by_framing", "Framing", groups, in_terminal)]
    if len(result.by_publisher) > 1:
        tables.append(_group_table("by_publisher", "Publisher", result.by_publisher, False))
    if result.steps:
        tables.append(_steps_table(result, in_terminal))
    return [*tables, _walls_table(result, in_terminal and result.n <= MOST_WALLS_IN_TERMINAL)]


def skipped_notes(result: Validation) -> list[Note]:
    return [
        Note(f"{counted(count, 'wall')} left out: {reason}", Say.UNUSED, "walls")
        for reason, count in Counter(result.skipped.values()).most_common(10)
    ]


def agreement_figures(result: Validation, subject: str) -> Callable[[], list[Figure]]:
    def figures() -> list[Figure]:
        from optiwall.reports.figures.laboratory import validation_figures

        return validation_figures(result, subject)

    return figures


@build_report.register
def validation_report(result: Validation, for_page: bool = True) -> Report:
    notes = [
        *result.notes,
        *skipped_notes(result),
        *(method.caveat for method in result.methods if method.caveat),
    ]
    if fitted := [
        method
        for method in result.methods
        if method.accuracy and method.parameters() and not method.caveat
    ]:
        text = (
            f"Walls that a method was fitted to flatter it. For comparison, {error_note(fitted[0])}"
        )
        notes.append(Note(text, Say.DOUBTFUL, "method"))
    answer = [f"With {listed(list(result.by_method))}, {error_words(result)}."]
    if result.covered is not None:
        answer.append(
            f"{result.covered:.0%} of the walls that have a margin are overrated by no more than"
            f" it; the mean margin is {result.mean_margin_db:g} dB."
        )
    return Report(
        "Predictions against measurements",
        answer,
        agreement_tables(result, True),
        notes,
        method_paragraphs(result.methods),
        agreement_figures(result, "Predicted"),
    )
