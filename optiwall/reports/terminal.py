"""A report as text, at most 80 columns wide, and plain when it is piped."""

import shutil
import sys
import textwrap
from collections.abc import Iterable
from itertools import groupby
from typing import Literal, TextIO

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from optiwall.reports.document import BULLET, Report, ReportTable, printable
from optiwall.text.notes import Note, Say, Weight, as_flag

WIDTH, SHORT_TEXT = 80, 12
MORE = Note(
    f"Add {as_flag('details')} for the rest, or {as_flag('out', 'DIR')} for a report with figures.",
    Say.ADVICE,
    "details",
)
_RULE_UNDER_HEADER = box.Box("    \n    \n -- \n    \n    \n    \n    \n    \n", ascii=True)
_IN_ASCII = {
    "′": "'",
    "×": "x",
    "²": "2",
    "³": "3",
    "±": "+",
    "–": "-",
    "−": "-",
    "Δ": "d",
    "₂": "2",
    "‖": "||",
    "τ": "t",
}


def _console(stream: TextIO) -> Console:
    is_terminal = stream.isatty()
    width = min(WIDTH, shutil.get_terminal_size().columns) if is_terminal else WIDTH
    return Console(
        file=stream, width=width, force_terminal=is_terminal, highlight=False, emoji=False
    )


def _table(table: ReportTable, width: int) -> RichTable:
    rows, headings = table.shown_rows(), [printable(heading) for heading in table.columns]
    sizes = [max(cell_len(row[i]) for row in rows) for i in range(len(headings))]
    whole = [max(size, cell_len(heading)) for size, heading in zip(sizes, headings, strict=True)]
    is_tight = sum(whole) + 2 * (len(whole) - 1) > width
    shown = RichTable(box=_RULE_UNDER_HEADER, show_edge=False, padding=(0, 1, 0, 0), pad_edge=False)
    for heading, numeric, size in zip(headings, table.is_numeric(), sizes, strict=True):
        # Where room is short, long text and headings wrap so that numbers need not.
        longest_word = min(max(map(cell_len, heading.split()), default=1), SHORT_TEXT)
        fixed = max(size, longest_word) if is_tight and (numeric or size <= SHORT_TEXT) else None
        justify: Literal["left", "right"] = "right" if numeric else "left"
        shown.add_column(Text(heading), justify=justify, overflow="fold", width=fixed)
    for row in rows:
        shown.add_row(*map(Text, row))
    return shown


def _list(items: Iterable[tuple[str, str]]) -> RichTable:
    """Each item comes after its mark."""
    shown = RichTable.grid(padding=(0, 1))
    shown.add_column(width=1)
    shown.add_column(overflow="fold")
    for mark, item in items:
        shown.add_row(mark, Text(printable(item)))
    return shown


def encodable(text: str, stream: TextIO) -> str:
    """A stream that lacks a sign, as a Windows pipe may, gets a plain one in its place."""
    encoding = getattr(stream, "encoding", None) or "utf-8"
    for sign, stand_in in _IN_ASCII.items():
        if sign in text and not sign.encode(encoding, "ignore"):
            text = text.replace(sign, stand_in)
    return text.encode(encoding, "replace").decode(encoding)


def print_message(message: str, stream: TextIO) -> None:
    """An error or a notice. A path or a quoted name is never broken across lines."""
    for line in printable(message).split("\n"):
        indent = "  " if line.startswith("- ") else ""
        wrapped = textwrap.fill(
            line, WIDTH, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
        )
        print(encodable(wrapped, stream), file=stream)


def print_report(report: Report, details: bool = False) -> None:
    console = _console(sys.stdout)
    tables = [t for t in report.tables if len(t.rows) and (t.in_terminal or t.on_page)]
    has_more = report.background or not all(table.in_terminal for table in tables)
    with console.capture() as capture:
        for number, paragraph in enumerate(report.answer):
            for is_item, run in groupby(paragraph.split("\n"), lambda x: x.startswith(BULLET)):
                if is_item:
                    console.print(_list(("-", line.removeprefix(BULLET)) for line in run))
                else:
                    console.print(Text(printable("\n".join(run)), style="" if number else "bold"))
            console.print()
        for table in (table for table in tables if details or table.in_terminal):
            console.print(Text(printable(table.title), style="bold"))
            console.print(_table(table, console.width))
            if table.footnote():
                console.print(Text(printable(table.footnote())))
            console.print()
        notes = [note for group in report.note_groups(details).values() for note in group]
        marked = [("!" if note.weight is Weight.ACT else "-", note) for note in notes]
        if marked := marked + [("-", MORE)] * bool(has_more and not details):
            console.print(_list(marked))
    lines = capture.get().rstrip().split("\n")
    print(encodable("\n".join(line.rstrip() for line in lines), sys.stdout))
