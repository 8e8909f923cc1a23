"""A result in a Python session or a notebook: a line of text, a piece of HTML, or a figure."""

import importlib
import re
import secrets
import textwrap
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from optiwall.reports.document import Figure, Report, counted, printable
from optiwall.text.errors import InputError, unknown

if TYPE_CHECKING:
    from matplotlib.figure import Figure as Drawing

LONGEST_TEXT, MOST_ROWS, MOST_NOTES = 160, 12, 8
MOST_ROWS_SUMMED_UP = 1000  # past this, a repr just counts them


class View(NamedTuple):
    module: str  # in this package
    function: str
    figure: str = ""  # how the main figure's name starts; else it is the first
    table: str = ""  # the same for the main table


VIEWS = {
    "SearchResult": View("optimise", "search_report", "cost_against_rating", "by_framing"),
    "Design": View("optimise", "design_report"),
    "Prediction": View("predict", "prediction_report", "spectrum"),
    "Comparison": View("compare", "comparison_report"),
    "SensitivityResult": View("sensitivity", "sensitivity_report"),
    "Building": View("flanking", "flanking_report"),
    "Ratings": View("rate", "ratings_report"),
    "RunPlan": View("plan", "plan_report"),
    "AnovaResult": View("anova", "anova_report"),
    "RefitResult": View("refit", "refit_report"),
    "Validation": View("validate", "validation_report"),
    "Calibration": View("calibrate", "calibration_report"),
    "MethodList": View("methods", "methods_report"),
    "CatalogueListing": View("catalogue", "catalogue_report"),
    "CodeList": View("codes", "codes_report"),
}


def _report(result: Any, for_page: bool) -> Report:
    view = VIEWS[type(result).__name__]
    module = importlib.import_module(f"optiwall.reports.{view.module}")
    return getattr(module, view.function)(result, for_page)


def short_text(result: Any) -> str:
    name = type(result).__name__
    if hasattr(result, "__len__") and len(result) > MOST_ROWS_SUMMED_UP:
        return f"<{name}: {counted(len(result), 'row')}>"
    headline = printable(_report(result, False).answer[0])
    return f"<{name}: {textwrap.shorten(headline, LONGEST_TEXT, placeholder=' …')}>"


def _figure(report: Report, start: str) -> Figure | None:
    """Figures come one at a time, and those after the wanted one are never drawn."""
    first = None
    for figure in report.figures():
        if figure.slug.startswith(start):
            return figure
        first = first or figure
    return first


def _svg(figure: Figure) -> str:
    from optiwall.reports.figures.style import house_style, svg_text

    with house_style():
        return svg_text(figure)


def plot(result: Any, name: str | None) -> "Drawing":
    from optiwall.reports.figures.style import house_style

    report = _report(result, False)
    with house_style():
        if name is None:
            figure = _figure(report, VIEWS[type(result).__name__].figure)
        else:
            figures = {figure.slug: figure for figure in report.figures()}
            if figures and name not in figures:
                raise unknown("figure", name, figures)
            figure = figures.get(name)
    if figure is None:
        raise InputError("this result has no figure. Use to_frame() for its table.")
    # A notebook shows a figure by this, whether or not pyplot has been set up.
    figure.drawing._repr_svg_ = partial(_svg, figure)  # type: ignore[attr-defined]
    return figure.drawing


def html(result: Any) -> str:
    from markupsafe import Markup

    from optiwall.reports.figures.style import house_style
    from optiwall.reports.page import rendered

    report, view = _report(result, False), VIEWS[type(result).__name__]
    with house_style():
        figure = _figure(report, view.figure)
    tables = [table for table in report.tables if table.on_page and len(table.rows)]
    table = next(
        (t for t in tables if t.slug.startswith(view.table)), tables[0] if tables else None
    )
    notes = list(dict.fromkeys(report.notes))
    # Two outputs of one notebook may hold the same figure, and so the same ids.
    own = secrets.token_hex(3)
    svg = (
        re.sub(r'(?<= id=")|(?<=href="#)|(?<="url\(#)|(?<=: url\(#)', f"n{own}", _svg(figure))
        if figure
        else ""
    )
    return rendered(
        "notebook.html",
        answer=report.answer,
        table=table and replace(table, rows=table.rows[:MOST_ROWS]),
        more_rows=max(0, len(table.rows) - MOST_ROWS) if table else 0,
        caption=figure.caption if figure else "",
        svg=Markup(svg),
        notes=notes[:MOST_NOTES],
        more_notes=max(0, len(notes) - MOST_NOTES),
    )


def write(result: Any, folder: Path) -> Path:
    from optiwall.reports.page import write_report

    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: is a file. A report needs the name of a folder.")
    return write_report(_report(result, True), folder, "", {})
