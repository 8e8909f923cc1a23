"""A report as one self-contained HTML page, with its tables as CSV and its figures as SVG."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from optiwall.files.disk import Input, check_writable, write_files
from optiwall.files.spreadsheets import csv_text, spreadsheet
from optiwall.reports.document import Figure, Report, printable
from optiwall.reports.figures.style import house_style, svg_text
from optiwall.version import VERSION

PAGE_NAME = "report.html"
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
        notes=list(dict.fromkeys(report.notes + report.background)),
        figures=[(figure, Markup(svg)) for figure, svg in figures],
        tables=[table for table in report.tables if table.on_page and len(table.rows)],
        command=command,
        inputs=[
            (path, digest, "" if is_confidential else _quoted_input(path))
            for path, (digest, is_confidential) in inputs.items()
            if digest
        ],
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
    write_files(files)
    return folder / PAGE_NAME
