"""A report as one self-contained HTML page, with its tables as CSV and its figures as SVG."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from itertools import accumulate
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from optiwall.files.disk import Input, check_writable, write_files
from optiwall.files.spreadsheets import csv_text, spreadsheet
from optiwall.reports.document import NOTE_TITLES, Figure, Report, printable
from optiwall.reports.figures.style import house_style, svg_text
from optiwall.text.notes import Say, Weight
from optiwall.version import VERSION

PAGE_NAME, SUMMARY_NAME = "report.html", "summary.html"
# What fits two printed pages, beside the figures. A line is some 100 characters.
SUMMARY_LINES, SUMMARY_NOTE_LINES, SUMMARY_ROWS = 26, 22, 10
LONGEST_QUOTED_INPUT = 6000


def _quoted_input(path: Path) -> str:
    """A small text input is shown whole, so that the run can be repeated from the page."""
    try:
        if path.is_file() and path.stat().st_size <= LONGEST_QUOTED_INPUT:
            return path.read_text("utf-8-sig")
    except (OSError, UnicodeError):
        pass
    return ""


# Templates in which users' text stays text.
TEMPLATE_OPTIONS: dict[str, Any] = {
    "autoescape": True,
    "trim_blocks": True,
    "lstrip_blocks": True,
    "undefined": jinja2.StrictUndefined,
    "finalize": lambda value: value if isinstance(value, Markup) else printable(str(value)),
}


def rendered(template: str, **values: Any) -> str:
    """One of this package's templates."""
    loader = jinja2.PackageLoader("optiwall", "reports")
    environment = jinja2.Environment(loader=loader, **TEMPLATE_OPTIONS)
    return environment.get_template(template).render(**values)


def page_text(
    report: Report,
    figures: Sequence[tuple[Figure, str]],
    command: str,
    inputs: Mapping[Path, Input],
) -> str:
    """Each figure comes with its SVG. `inputs` holds the SHA-256 of each file that was read."""
    return rendered(
        "page.html",
        report=report,
        date=date.today().isoformat(),
        figures=[(figure, Markup(svg)) for figure, svg in figures],
        tables=[table for table in report.tables if table.on_page and len(table.rows)],
        to_act_on=NOTE_TITLES[Weight.ACT],
        command=command,
        inputs=[
            (path, digest, "" if is_confidential else _quoted_input(path))
            for path, (digest, is_confidential) in inputs.items()
            if digest
        ],
        version=VERSION,
    )


def _first_lines(texts: Sequence[str], most: int) -> Sequence[str]:
    """The first of these paragraphs that fit so many printed lines."""
    lengths = (sum(len(line) // 100 + 1 for line in text.split("\n")) + 0.5 for text in texts)
    return texts[: sum(total <= most for total in accumulate(lengths))]


def summary_text(report: Report, figures: Sequence[tuple[Figure, str]]) -> str:
    """The verdict, the layers, a few figures and the limits that matter, on two pages at most."""
    drawn = {figure.slug: (figure, Markup(svg)) for figure, svg in figures}
    notes = [note for group in report.note_groups(False).values() for note in group]
    notes = [note for note in notes if note.code is not Say.READ_AS]
    answer, limits = (
        _first_lines(report.answer, SUMMARY_LINES),
        _first_lines(notes, SUMMARY_NOTE_LINES),
    )
    tables = [table for table in report.tables if table.leads and len(table.rows)][:1]
    is_cut = len(answer) < len(report.answer) or len(limits) < len(notes)
    return rendered(
        "summary.html",
        report=report,
        date=date.today().isoformat(),
        answer=answer,
        tables=[replace(table, rows=table.rows[:SUMMARY_ROWS]) for table in tables],
        figures=[drawn[slug] for slug in report.in_summary if slug in drawn],
        limits=limits,
        is_cut=is_cut or any(len(table.rows) > SUMMARY_ROWS for table in tables),
        version=VERSION,
    )


def write_report(report: Report, folder: Path, command: str, inputs: Mapping[Path, Input]) -> Path:
    with house_style():
        figures = [(figure, svg_text(figure)) for figure in report.figures()]
    files: dict[Path, str | bytes] = {folder / f"{figure.slug}.svg": svg for figure, svg in figures}
    for table in (table for table in report.tables if len(table.rows)):
        path = folder / f"{table.slug}.csv"
        files[path] = text = csv_text(list(table.columns), table.rows)
        if table.is_form and path.is_file() and path.read_bytes() != text.encode():
            check_writable(path, replace=False)
        if table.is_workbook_too:
            book = path.with_suffix(".xlsx")
            files[book] = spreadsheet(book, list(table.columns), table.rows)
    files[folder / PAGE_NAME] = page_text(report, figures, command, inputs)
    if report.in_summary:
        files[folder / SUMMARY_NAME] = summary_text(report, figures)
    write_files(files)
    return folder / PAGE_NAME
