"""The report of `validate`."""

from collections import Counter
from collections.abc import Callable

import numpy as np

from optiwall.lab.validation import Validation
from optiwall.reports.document import Figure, Report, Table, counted, listed
from optiwall.reports.method_notes import error_sentence, method_paragraphs


def error_words(result: Validation) -> str:
    return (
        f"the mean absolute error is {result.mae:.2f} points on {counted(result.n, 'wall')}, with"
        f" {result.within_3:.0%} within 3 and a bias of {result.bias:+.2f}"
    )


def agreement_tables(result: Validation, walls_in_terminal: bool) -> list[Table]:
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


def skipped_notes(result: Validation) -> list[str]:
    return [
        f"{counted(count, 'wall')} left out: {reason}"
        for reason, count in Counter(result.skipped.values()).most_common(10)
    ]


def agreement_figures(result: Validation, subject: str) -> Callable[[], list[Figure]]:
    def figures() -> list[Figure]:
        from optiwall.reports.figures.laboratory import validation_figures

        return validation_figures(result, subject)

    return figures


def validation_report(result: Validation, for_page: bool = True) -> Report:
    notes = [
        *result.notes,
        *skipped_notes(result),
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
        [f"With {listed(list(result.by_method))}, {error_words(result)}."],
        agreement_tables(result, True),
        notes,
        method_paragraphs(result._methods),
        agreement_figures(result, "Predicted"),
    )
