"""A report before it has a form. The terminal and the HTML page both show this."""

import importlib
import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import singledispatch
from typing import TYPE_CHECKING, Any, NamedTuple

from optiwall.results import Result
from optiwall.text.notes import Note, Weight, as_flag
from optiwall.walls.columns import WallRow

if TYPE_CHECKING:
    from matplotlib.figure import Figure as Drawing

MOST_ROWS_SHOWN = 500
NOTE_TITLES = {Weight.ACT: "To act on", Weight.ASSUMED: "Assumed", Weight.BACKGROUND: "Background"}
BULLET = "- "
_UNPRINTABLE = re.compile(
    "[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)


def printable(text: str) -> str:
    """Text without the control characters that could steer a terminal or break a page."""
    return _UNPRINTABLE.sub("\ufffd", text)


@dataclass(frozen=True)
class ReportTable:
    """A table of a report.

    `columns` maps each heading to the format of its numbers. `slug` names the CSV file.
    """

    slug: str
    title: str
    columns: dict[str, str]
    rows: Sequence[Sequence[Any]]
    note: str = ""
    in_terminal: bool = True
    on_page: bool = True
    leads: bool = False  # it is part of the answer, so a page shows it before the figures
    is_workbook_too: bool = False  # it is written as xlsx beside its CSV
    is_form: bool = False  # the user fills it in, so a later run must not replace it

    def shown_rows(self) -> list[list[str]]:
        formats = list(self.columns.values())
        return [list(map(_cell, row, formats)) for row in self.rows[:MOST_ROWS_SHOWN]]

    def is_numeric(self) -> list[bool]:
        return [bool(spec) for spec in self.columns.values()]

    def footnote(self) -> str:
        hidden = len(self.rows) - MOST_ROWS_SHOWN
        if hidden <= 0:
            return self.note
        more = (
            f"{hidden:,} more rows are in the {as_flag('json')} output and the CSV files of"
            f" {as_flag('out')}."
        )
        return f"{more} {self.note}" if self.note else more


def _cell(value: Any, spec: str) -> str:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return "–"
    if isinstance(value, str) or not spec:
        return printable(" ".join(str(value).split()))
    return format(
        value, spec if "z" in spec or spec[-1] == "d" else re.sub(r"^([+]?)", r"\1z", spec)
    )


class Figure(NamedTuple):
    """A drawing with its caption. `tips` gives the text to show on pointing at each gid."""

    slug: str
    caption: str
    drawing: "Drawing"
    tips: dict[str, str] | None = None
    is_sheet: bool = False  # a form that takes a printed page of its own
    walls: dict[str, WallRow] | None = None  # the wall-table row that a gid stands for


@dataclass(frozen=True)
class Report:
    """All that is shown of one result, starting with the paragraphs of `answer`.

    `figures` is called only for a page, since matplotlib loads slowly.
    """

    title: str
    answer: list[str]
    tables: list[ReportTable] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    method: list[str] = field(default_factory=list)
    figures: Callable[[], Iterable[Figure]] = list
    seed: int | None = None
    background: list[Note] = field(default_factory=list)  # shown only in detail, and on pages
    main_figure: str = ""  # a notebook shows the figure whose slug starts so, else the first
    main_table: str = ""
    in_summary: tuple[str, ...] = ()  # the slugs of a summary's figures; with none, it has none
    project: str = ""

    def note_groups(self, with_background: bool) -> dict[str, list[Note]]:
        """Under their headings, so that what the reader must act on stands apart."""
        notes = dict.fromkeys(self.notes + self.background * with_background)
        groups = {title: [n for n in notes if n.weight is w] for w, title in NOTE_TITLES.items()}
        return {title: group for title, group in groups.items() if group}


@singledispatch
def build_report(result: Result, for_page: bool = True) -> Report:
    """The module of each report registers its function here, by the result's type."""
    raise NotImplementedError(type(result))


def report_of(result: Result, for_page: bool = True, **more: bool) -> Report:
    """The report of any result. Only one `for_page` has the tables that are only for CSV."""
    importlib.import_module(f"optiwall.reports.{result._report_module}")
    return replace(build_report(result, for_page, **more), project=result._project)


def csv_table(
    slug: str, headings: Iterable[str], rows: Sequence[Sequence[Any]], is_form: bool = False
) -> ReportTable:
    """A table that is written as a CSV file, and not shown."""
    columns = dict.fromkeys(headings, "")
    return ReportTable(slug, "", columns, rows, in_terminal=False, on_page=False, is_form=is_form)


def frame_table(slug: str, frame: Any) -> ReportTable:
    """A DataFrame in full, as a CSV file alone."""
    rows = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    return csv_table(slug, map(str, frame.columns), rows)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def bulleted(items: Iterable[str]) -> str:
    """A list, as a paragraph of an answer holds it."""
    return "\n".join(BULLET + " ".join(item.split()) for item in items)
