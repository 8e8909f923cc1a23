"""What makes a function a command: its wall options, its output and its exit status."""

import functools
import inspect
import json
import logging
import shlex
import sys
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

from optiwall.cli.exit_status import Finished
from optiwall.cli.options import OUTPUT, option
from optiwall.models.columns import NUMBER_COLUMNS, OWN_COLUMNS, TEXT_COLUMNS
from optiwall.text.errors import InputError
from optiwall.text.passwords import hide_passwords
from optiwall.walls.columns import COLUMN_GROUPS

if TYPE_CHECKING:
    from optiwall.files.disk import Input

MOST_ROWS_INDENTED = 1000


class Outcome(NamedTuple):
    """`report` and `document` are called only if they are needed."""

    document: Callable[[], Any]
    report: Callable[[bool], Any]
    status: int = 0
    saved: Path | None = None
    notes: Sequence[str] = ()


def outcome(result: Any, presenter: Callable[..., Any], saved: Path | None = None) -> Outcome:
    return Outcome(
        result.to_dict, functools.partial(presenter, result), 0, saved, getattr(result, "notes", ())
    )


def _keyword(name: str, annotation: Any, default: Any = None) -> inspect.Parameter:
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, annotation=annotation, default=default
    )


def _wall_flags() -> list[inspect.Parameter]:
    groups = {
        **COLUMN_GROUPS,
        **{f"For the method {name} alone": tuple(own) for name, own in OWN_COLUMNS.items()},
    }

    def flag(name: str, group: str) -> inspect.Parameter:
        is_text = name in TEXT_COLUMNS
        meaning = TEXT_COLUMNS[name] if is_text else NUMBER_COLUMNS[name].meaning
        described = option(f"{meaning}.", metavar="TEXT" if is_text else "N", group=group)
        return _keyword(name, Annotated[str | None, described])

    return [flag(name, group) for group, names in groups.items() for name in names]


def _output_flags() -> list[inspect.Parameter]:
    details = option("Also show the secondary tables.", "--details", group=OUTPUT)
    as_json = option("Print JSON alone.", "--json", group=OUTPUT)
    out = option("Write an HTML report, CSV tables and SVG figures.", metavar="DIR", group=OUTPUT)
    return [
        _keyword("details", Annotated[bool, details], False),
        _keyword("as_json", Annotated[bool, as_json], False),
        _keyword("out", Annotated[Path | None, out]),
    ]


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


def _print(result: Outcome, report: Any, as_json: bool, details: bool) -> None:
    from optiwall.reports.terminal import print_message, print_report

    if as_json:
        document = result.document()
        if isinstance(document, dict):
            print(json.dumps(document, indent=1, allow_nan=False))
        else:  # rows, which have no room for notes
            _print_rows(iter(document))
            for note in result.notes:
                print_message(f"Note: {note}", sys.stderr)
    elif report:
        print_report(report, details)
    sys.stdout.flush()
    if result.saved:
        print_message(f"Saved {result.saved}", sys.stderr)


def _write_page(report: Any, out: Path, inputs: "dict[Path, Input]") -> None:
    logging.getLogger("matplotlib").setLevel(logging.ERROR)  # it remarks on its font cache
    from optiwall.reports.page import write_report
    from optiwall.reports.terminal import print_message

    typed = shlex.join(["optiwall", *map(hide_passwords, sys.argv[1:])])
    print_message(f"Wrote {write_report(report, out, typed, inputs)}", sys.stderr)


def _show(
    result: Outcome, as_json: bool, details: bool, out: Path | None, inputs: "dict[Path, Input]"
) -> None:
    report = result.report(out is not None) if out or not as_json else None
    unprinted = None
    try:
        _print(result, report, as_json, details)
    except OSError as error:  # a reader that left early, as `head` does, still gets its page
        unprinted = error
    if out and report:
        _write_page(report, out, inputs)
    if unprinted:
        raise unprinted


def command(function: Callable[..., Outcome]) -> Callable[..., None]:
    """Adds --details, --json and --out. A function with its own `details` is given that too.

    A parameter called `columns` becomes a flag for each wall column.
    """
    own = inspect.signature(function).parameters
    flags = _wall_flags() if "columns" in own else []

    @functools.wraps(function)
    def run(as_json: bool, out: Path | None, **values: Any) -> None:
        from optiwall.files.disk import recording_inputs

        details = values["details"] if "details" in own else values.pop("details")
        if flags:
            given = {flag.name: values.pop(flag.name) for flag in flags}
            values["columns"] = {name: value for name, value in given.items() if value is not None}
        if out is not None and out.exists() and not out.is_dir():
            raise InputError(f"{out}: is a file. --out needs the name of a folder.")
        with recording_inputs() as inputs:
            result = function(**values)
            _show(result, as_json, details, out, inputs)
        raise Finished(result.status)

    parameters = [p.replace(kind=p.KEYWORD_ONLY) for p in own.values() if p.name != "columns"]
    parameters += [flag for flag in _output_flags() if flag.name not in own] + flags
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run
