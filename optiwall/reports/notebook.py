"""A result in a Python session or a notebook: a line of text, a piece of HTML, or a figure."""

import re
import secrets
import textwrap
from collections.abc import Sized
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from optiwall.reports.document import Figure, Report, counted, printable, report_of
from optiwall.results import Result
from optiwall.text.errors import InputError, unknown
from optiwall.text.notes import Say

if TYPE_CHECKING:
    from matplotlib.figure import Figure as Drawing

LONGEST_TEXT, MOST_ROWS, MOST_NOTES = 160, 12, 8
MOST_ROWS_SUMMED_UP = 1000  # past this, a repr just counts them


def short_text(result: Result) -> str:
    name = type(result).__name__
    if isinstance(result, Sized) and len(result) > MOST_ROWS_SUMMED_UP:
        return f"<{name}: {counted(len(result), 'row')}>"
    headline = printable(report_of(result, False).answer[0])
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


def plot(result: Result, name: str | None) -> "Drawing":
    from optiwall.reports.figures.style import house_style

    report = report_of(result, False)
    with house_style():
        if name is None:
            figure = _figure(report, report.main_figure)
        else:
            figures = {figure.slug: figure for figure in report.figures()}
            if figures and name not in figures:
                raise unknown("figure", name, figures, "name")
            figure = figures.get(name)
    if figure is None:
        raise InputError("this result has no figure. Use to_frame() for its table.", Say.MISSING)
    # A notebook shows a figure by this, whether or not pyplot has been set up.
    figure.drawing._repr_svg_ = partial(_svg, figure)  # type: ignore[attr-defined]
    return figure.drawing


def html(result: Result) -> str:
    from markupsafe import Markup

    from optiwall.reports.figures.style import house_style
    from optiwall.reports.page import rendered

    report = report_of(result, False)
    with house_style():
        figure = _figure(report, report.main_figure)
    tables = [table for table in report.tables if table.on_page and len(table.rows)]
    table = next(
        (t for t in tables if t.slug.startswith(report.main_table)), tables[0] if tables else None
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


def write(result: Result, folder: Path) -> Path:
    from optiwall.reports.page import write_report

    if folder.exists() and not folder.is_dir():
        raise InputError(
            f"{folder}: is a file. A report needs the name of a folder.", Say.UNWRITABLE, "folder"
        )
    return write_report(report_of(result, True), folder, "", {})
