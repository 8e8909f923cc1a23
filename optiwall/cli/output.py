"""Running a command: its progress bar, its output and its exit status."""

import contextlib
import json
import logging
import shlex
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from itertools import chain, islice
from pathlib import Path
from typing import Any

import optiwall
from optiwall.cli import INTERRUPTED, NO_WALL, Finished
from optiwall.text.errors import InputError
from optiwall.text.notes import Say
from optiwall.text.passwords import hide_passwords

MOST_ROWS_INDENTED = 1000
QUIET_SECONDS = 1.0  # work that is over sooner shows no progress bar
_WORK = {"optimise": "Searching", "schedule": "Searching", "calibrate": "Cross-validating"}


@contextlib.contextmanager
def progress_bar(description: str) -> Iterator[Callable[[int, int], None]]:
    """A bar on standard error, if that is a terminal and the work turns out to be long."""
    with contextlib.ExitStack() as stack:
        started, bar = time.monotonic(), None

        def update(done: int, total: int) -> None:
            nonlocal bar
            if bar is None and sys.stderr.isatty() and time.monotonic() - started > QUIET_SECONDS:
                from rich.console import Console
                from rich.progress import Progress

                bar = stack.enter_context(Progress(console=Console(stderr=True), transient=True))
                bar.add_task(description)
            if bar is not None:
                bar.update(bar.task_ids[0], completed=done, total=total)

        yield update


def _print_rows(rows: Iterator[Any]) -> None:
    """A JSON list. A long one is streamed, with a row on each line."""
    first = list(islice(rows, MOST_ROWS_INDENTED + 1))
    if len(first) <= MOST_ROWS_INDENTED:
        print(json.dumps(first, indent=1, allow_nan=False))
        return
    encode = json.JSONEncoder(allow_nan=False).encode
    for number, row in enumerate(chain(first, rows)):
        sys.stdout.write((",\n" if number else "[\n") + encode(row))
    print("\n]")


def _print_json(result: Any, details: bool) -> None:
    from optiwall.reports.terminal import print_message

    document = result._streamed(details) if hasattr(result, "_streamed") else result.to_dict()
    if isinstance(document, dict):
        print(json.dumps(document, indent=1, allow_nan=False))
        return
    _print_rows(iter(document))
    for note in getattr(result, "notes", ()):  # rows have no room for them
        print_message(f"Note: {note}", sys.stderr)


_RUN_WITH_TEMPLATE = {
    "walls": "predict",
    "spectra": "rate",
    "levels": "rate",
    "runs": "anova",
    "schedule": "schedule",
    "systems": "optimise --target 45 --systems",
    "prices": "optimise --target 52 --catalogue",
}


def _print_template(result: Any, keywords: Mapping[str, Any], as_json: bool) -> None:
    usual = 'optimise --target "R\'w=53" --rooms' if keywords["rooms"] else "optimise"
    command = _RUN_WITH_TEMPLATE.get(str(keywords["table"]).strip().casefold(), usual)
    path = shlex.quote(str(result.path))
    advice = f"Wrote {result.path}. Edit it, then run:\n  optiwall {command} {path}"
    print(json.dumps(result.to_dict()) if as_json else advice)


def _call(command: str, keywords: dict[str, Any]) -> Any:
    if command in ("optimise", "schedule"):
        from optiwall.acoustics.jit import load_numba_without_blas

        load_numba_without_blas()
    with progress_bar(_WORK.get(command, "")) as progress:
        if "progress" in keywords:
            keywords["progress"] = progress
        return getattr(optiwall, command)(**keywords)


def run_command(
    command: str, keywords: dict[str, Any], details: bool, as_json: bool, out: Path | None
) -> None:
    """Call a command's function, and show its result as text, as JSON or as a page."""
    if command == "app":
        return optiwall.app(**keywords)
    if command == "init":
        return _print_template(optiwall.init(**keywords), keywords, as_json)
    from optiwall.files.disk import recording_inputs
    from optiwall.reports.document import report_of
    from optiwall.reports.terminal import print_message, print_report

    if out is not None and out.exists() and not out.is_dir():
        raise InputError(
            f"{out}: is a file. --out needs the name of a folder.", Say.UNWRITABLE, "out"
        )
    with recording_inputs() as inputs:
        result, report, unprinted = _call(command, keywords), None, None
        if out or not as_json:
            more = {"details": details} if command == "predict" else {}
            report = report_of(result, out is not None, **more)
        try:
            if report and not as_json:
                print_report(report, details)
            else:
                _print_json(result, details)
            sys.stdout.flush()
            if saved := keywords.get("save"):
                print_message(f"Saved {saved}", sys.stderr)
        except OSError as error:  # a reader that left early, as `head` does, still gets its page
            unprinted = error
        if out and report:
            logging.getLogger("matplotlib").setLevel(logging.ERROR)  # it remarks on its font cache
            from optiwall.reports.page import write_report

            typed = shlex.join(["optiwall", *map(hide_passwords, sys.argv[1:])])
            print_message(f"Wrote {write_report(report, out, typed, inputs)}", sys.stderr)
    if unprinted:
        raise unprinted
    if command == "optimise" and (result.interrupted or not result.best):
        raise Finished(INTERRUPTED if result.interrupted else NO_WALL)
    if command == "schedule" and not result.is_met:
        raise Finished(NO_WALL)
