"""A report before it has a form. The terminal and the HTML page both show this."""

import importlib
import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import singledispatch
from typing import TYPE_CHECKING, Any, NamedTuple

from optiwall.results import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure as Drawing

MOST_ROWS_SHOWN = 500
_UNPRINTABLE = re.compile(
    "[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)


def printable(text: str) -> str:
    """Text without the control characters that could steer a terminal or break a page."""
    return _UNPRINTABLE.sub("\ufffd", text)


@dataclass(frozen=True)
class ReportTable:
    """`columns` maps each heading to the format of its numbers. `slug` names the CSV file."""

    slug: str
    title: str
    columns: dict[str, str]
    rows: Sequence[Sequence[Any]]
    note: str = ""
    in_terminal: bool = True
    on_page: bool = True
    is_form: bool = False  # the user fills it in, so a later run must not replace it

    def shown_rows(self) -> list[list[str]]:
        formats = list(self.columns.values())
        return [list(map(_cell, row, formats)) for row in self.rows[:MOST_ROWS_SHOWN]]

    def is_numeric(self) -> list[bool]:
        return [bool(spec) for spec in self.columns.values()]

    def footnote(self) -> str:
        hidden = len(self.rows) - MOST_ROWS_SHOWN
        more = f"{hidden:,} more rows are in the --json output and the CSV files of --out."
        return " ".join(filter(None, [more if hidden > 0 else "", self.note]))


def _cell(value: Any, spec: str) -> str:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return "–"
    if isinstance(value, str) or not spec:
        return printable(" ".join(str(value).split()))
    return format(
        value, spec if "z" in spec or spec[-1] == "d" else re.sub(r"^([+]?)", r"\1z", spec)
    )


class Figure(NamedTuple):
    """`tips` gives the text to show when the artist with that gid is pointed at."""

    slug: str
    caption: str
    drawing: "Drawing"
    tips: dict[str, str] | None = None
    is_sheet: bool = False  # a form that takes a printed page of its own
    walls: dict[str, dict[str, Any]] | None = None  # the wall-table row that a gid stands for


@dataclass(frozen=True)
class Report:
    """`answer` comes first. `figures` is called only for a page, since matplotlib loads slowly."""

    title: str
    answer: list[str]
    tables: list[ReportTable] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    method: list[str] = field(default_factory=list)
    figures: Callable[[], Iterable[Figure]] = list
    seed: int | None = None
    background: list[str] = field(default_factory=list)  # notes that only --details and pages show
    main_figure: str = ""  # how the name of the one that a notebook shows starts; else the first
    main_table: str = ""


@singledispatch
def build_report(result: Result, for_page: bool = True) -> Report:
    """The module of each report registers its function here, by the result's type."""
    raise NotImplementedError(type(result))


def report_of(result: Result, for_page: bool = True) -> Report:
    """The report of any result. Only one `for_page` has the tables that are only for CSV."""
    importlib.import_module(f"optiwall.reports.{result._report_module}")
    return build_report(result, for_page)


def frame_table(slug: str, frame: Any) -> ReportTable:
    """A DataFrame in full, as a CSV file alone."""
    rows = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    return ReportTable(slug, "", dict.fromkeys(map(str, frame.columns), ""), rows, "", False, False)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def listed(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
