"""What the commands share: options, output, progress and exit status."""

import contextlib
import functools
import inspect
import json
import logging
import shlex
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import typer

from optiwall.errors import InputError, quoted
from optiwall.passwords import hide_passwords
from optiwall.walls.columns import NUMBER_COLUMNS, TEXT_COLUMNS

NO_WALL, BAD_INPUT, OWN_FAULT, INTERRUPTED = 1, 2, 70, 130
QUIET_SECONDS = 1.0  # work that is over sooner shows no progress bar


def option(text: str, *names: str, metavar: str | None = None) -> Any:
    return typer.Option(*names, help=text, metavar=metavar, show_default=False)


def argument(text: str, metavar: str) -> Any:
    return typer.Argument(help=text, metavar=metavar, show_default=False)


Method = Annotated[str | None, option("A method by name, or a saved model.", metavar="NAME|FILE")]
Catalogue = Annotated[
    Path | None, option("Your prices and products: TOML, CSV or xlsx.", metavar="FILE")
]
Sheet = Annotated[str | None, option("The sheet of an xlsx file.", metavar="NAME")]
Encoding = Annotated[
    str | None, option("The code page of a CSV file, such as cp1250.", metavar="NAME")
]
Seed = Annotated[int | None, option("The seed of everything random; 1 if not given.", metavar="N")]
WallId = Annotated[str | None, option("Which wall of the table.", "--id", metavar="ID")]
WallFile = Annotated[
    Path | None, argument("A wall table or study file; or give one wall by options.", "[FILE]")
]
MeasuredFiles = Annotated[
    list[Path], argument("Wall tables with measured Rw, STC or spectra.", "FILE...")
]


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
    meanings = TEXT_COLUMNS | {name: column.meaning for name, column in NUMBER_COLUMNS.items()}
    return [
        _keyword(
            name,
            Annotated[
                str | None, option(f"{meaning}.", metavar="TEXT" if name in TEXT_COLUMNS else "N")
            ],
        )
        for name, meaning in meanings.items()
    ]


def _show(result: Outcome, as_json: bool, out: Path | None, inputs: dict[Path, str]) -> None:
    from optiwall.reports.terminal import print_message, print_report

    report = result.report(out is not None) if out or not as_json else None
    if as_json:
        document = result.document()
        print(json.dumps(document, indent=1, allow_nan=False))
        for note in (
            result.notes if isinstance(document, list) else ()
        ):  # a list has no room for them
            print_message(f"Note: {note}", sys.stderr)
    elif report:
        print_report(report)
    sys.stdout.flush()
    if result.saved:
        print_message(f"Saved {result.saved}", sys.stderr)
    if out and report:
        logging.getLogger("matplotlib").setLevel(logging.ERROR)  # it remarks on its font cache
        from optiwall.reports.page import write_report

        typed = shlex.join(["optiwall", *map(hide_passwords, sys.argv[1:])])
        print_message(f"Wrote {write_report(report, out, typed, inputs)}", sys.stderr)


def command(function: Callable[..., Outcome]) -> Callable[..., None]:
    """Adds --json and --out. A parameter called `columns` becomes a flag for each wall column."""
    own = inspect.signature(function).parameters
    flags = _wall_flags() if "columns" in own else []

    @functools.wraps(function)
    def run(as_json: bool, out: Path | None, **values: Any) -> None:
        from optiwall.files.disk import recording_inputs

        if flags:
            given = {flag.name: values.pop(flag.name) for flag in flags}
            values["columns"] = {name: value for name, value in given.items() if value is not None}
        if out is not None and out.exists() and not out.is_dir():
            raise InputError(f"{out}: is a file. --out needs the name of a folder.")
        with recording_inputs() as inputs:
            result = function(**values)
            _show(result, as_json, out, inputs)
        raise typer.Exit(result.status)

    parameters = [p.replace(kind=p.KEYWORD_ONLY) for p in own.values() if p.name != "columns"]
    parameters += [
        _keyword("as_json", Annotated[bool, option("Print JSON alone.", "--json")], False),
        _keyword(
            "out",
            Annotated[
                Path | None,
                option("Write an HTML report, CSV tables and SVG figures.", metavar="DIR"),
            ],
        ),
        *flags,
    ]
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


def wall_source(file: Path | None, columns: dict[str, str] | None) -> Any:
    if file is not None and columns:
        flag = next(iter(columns)).replace("_", "-")
        raise InputError(f"both a file and --{flag} are given. Describe the wall in one way.")
    if file is None and not columns:
        raise InputError(
            "no wall is given. Name a file, or give options such as --framing steel"
            " --stud-depth-mm 75 --stud-spacing-mm 600 --leaf-a '2x12.5 gypsum' --leaf-b '2x12.5"
            " gypsum'."
        )
    return file or columns


def named_values(texts: list[str] | None, flag: str, example: str) -> dict[str, str]:
    """NAME=VALUE options as a mapping."""
    values: dict[str, str] = {}
    for text in texts or ():
        name, equals, value = (part.strip() for part in text.partition("="))
        if not (name and equals and value):
            raise InputError(
                f"{flag} {quoted(text)} needs a name and a value. Write it like {flag} {example}."
            )
        if name in values:
            raise InputError(f"{flag} gives {quoted(name)} twice. Give it once.")
        values[name] = value
    return values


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
