"""What a view gives to keep: its report, its tables, and what repeats it."""

from collections.abc import Mapping
from pathlib import Path

from optiwall.files.disk import Input
from optiwall.files.spreadsheets import spreadsheet
from optiwall.reports.document import report_of
from optiwall.reports.page import PAGE_NAME, SUMMARY_NAME, page_text, summary_text
from optiwall.workbench.drawing import drawn_in_full
from optiwall.workbench.jobs.job import Run

COMMAND_NAME = "command.txt"


def download(run: Run, name: str, inputs: Mapping[Path, Input]) -> str | bytes | None:
    """The content of the file with this name; None if the run has no such file."""
    if name == COMMAND_NAME:
        return f"{run.command}\n"
    if name in run.files:
        return run.files[name]()
    report = report_of(run.result)
    if name == PAGE_NAME:
        return page_text(report, list(drawn_in_full(report.figures)), run.command, inputs)
    if name == SUMMARY_NAME and report.in_summary:
        return summary_text(report, list(drawn_in_full(report.figures, report.in_summary)))
    for table in report.tables:
        if name == f"{table.slug}.csv" or (table.is_workbook_too and name == f"{table.slug}.xlsx"):
            return spreadsheet(Path(name), list(table.columns), table.rows)
    return None
