"""The commands and their flags, made from their options. Each loads its libraries as it runs."""

import inspect
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import MISSING, fields
from pathlib import Path
from typing import Annotated, Any, cast

import typer
from typer.core import TyperCommand

from optiwall.cli.output import run_command
from optiwall.options import COMMANDS
from optiwall.options.declaration import Option, Options, Shape, flags_of
from optiwall.text.errors import InputError, quoted
from optiwall.text.notes import Say, as_flag
from optiwall.version import VERSION
from optiwall.walls.columns import (
    COLUMN_GROUPS,
    LAYER_COLUMNS,
    NUMBER_COLUMNS,
    WALL_COLUMNS,
)

_NAME_AND_VALUE = (Shape.TARGETS, Shape.LABORATORY_RATINGS, Shape.BY_NAME, Shape.FACTORS)
_OTHER_SPELLINGS = {"optimize": "optimise"}
_DETAILS = Option("Also show the secondary tables.", group="Output")
_WORKINGS = Option("Add each wall's workings and bill of materials.", group="Output")
_JSON = Option("Print JSON alone.", flags=("--json",), group="Output")
_OUT = Option(
    "Write an HTML report and its summary, CSV tables and SVG figures.", "DIR", group="Output"
)


class GroupedCommand(TyperCommand):
    """Lists options under headings. Typer does that only with Rich, which would slow --help."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        groups: dict[str, list[tuple[str, str]]] = {"Arguments": [], "Options": []}
        for parameter in self.get_params(ctx):
            if record := parameter.get_help_record(ctx):
                usual = "Arguments" if parameter.param_type_name == "argument" else "Options"
                heading = getattr(parameter, "rich_help_panel", None) or usual
                name = record[0].partition(" <")[0]  # without the type, which is always text
                groups.setdefault(heading, []).append((name, record[1]))
        for heading, records in groups.items():
            if records:
                with formatter.section(heading):
                    formatter.write_dl(records)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"optiwall {VERSION}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool,
        typer.Option(
            "--version", help="Print the version.", callback=_print_version, is_eager=True
        ),
    ] = False,
) -> None:
    """Design walls against airborne sound.

    Start with: optiwall optimise --target 52

    Exit status: 0 done, 1 no wall meets the target, 2 bad input or unwritable output, 70 a fault
    in optiwall, 130 interrupted, 141 a closed pipe.
    """


def _parameter(
    name: str, option: Option, is_switch: bool = False, is_required: bool = False
) -> inspect.Parameter:
    """Every value is taken as text, for the option's own check to convert."""
    kind: Any = bool if is_switch else list[str] if option.is_repeated else str
    if option.is_argument:
        described = typer.Argument(help=option.help, metavar=option.metavar, show_default=False)
    else:
        is_said = not option.is_repeated or option.group
        described = typer.Option(
            *flags_of(name, option),
            help=option.help if is_said else f"{option.help} Can be repeated.",
            metavar=None if is_switch else option.metavar,
            show_default=False,
            rich_help_panel=option.group,
        )
    return inspect.Parameter(
        name,
        inspect.Parameter.KEYWORD_ONLY,
        annotation=Annotated[kind if is_required else kind | None, described],
        default=inspect.Parameter.empty if is_required else None,
    )


def _wall_flags() -> Iterator[inspect.Parameter]:
    for group, columns in COLUMN_GROUPS.items():
        for name, column in columns.items():
            meaning, metavar = (
                (column, "TEXT") if isinstance(column, str) else (column.meaning, "N")
            )
            yield _parameter(name, Option(f"{meaning}.", metavar, group=group))


def _parameters(command: str, options: type[Options]) -> Iterator[inspect.Parameter]:
    for field in fields(cast(Any, options)):
        option = options.declared()[field.name]
        if option.flags is not None:
            is_switch = options.type_of(field.name) in (bool, bool | None)
            is_required = (
                field.default is MISSING and option.is_argument and not option.takes_columns
            )
            yield _parameter(field.name, option, is_switch, is_required)
    if command not in ("init", "app"):  # one writes a file to edit, and the other serves pages
        yield _parameter("details", _WORKINGS if command == "predict" else _DETAILS, is_switch=True)
    if command != "app":
        yield _parameter("as_json", _JSON, is_switch=True)
    if command not in ("init", "app"):
        yield _parameter("out", _OUT)
    if any(option.takes_columns for option in options.declared().values()):
        yield from _wall_flags()


def _named_values(name: str, option: Option, texts: list[str]) -> dict[str, str]:
    """NAME=VALUE flags as a mapping. A rating with no name is an Rw."""
    flag, values = flags_of(name, option)[0], dict[str, str]()
    for text in texts:
        is_rw = "=" not in text and option.shape in (Shape.TARGETS, Shape.LABORATORY_RATINGS)
        key, equals, value = (p.strip() for p in (f"Rw={text}" if is_rw else text).partition("="))
        if not (key and equals and value):
            remedy = f"Write it like {flag} {option.example}."
            raise InputError(
                f"{flag} {quoted(text)} needs a name and a value. {remedy}", Say.MISSING, name
            )
        if key in values:
            raise InputError(f"{flag} gives {quoted(key)} twice. Give it once.", Say.CONFLICT, name)
        values[key] = value
    return values


def _choice(column: str, text: str) -> Any:
    """a,b,c lists the choices for a column, and LOW:HIGH[:STEP] gives a range."""
    if column in NUMBER_COLUMNS and 1 <= text.count(":") <= 2:
        return dict(zip(("min", "max", "step"), text.split(":"), strict=False))
    return text.split(";" if column in (*LAYER_COLUMNS, "panel") else ",")


def _one_source(file: str | None, columns: Mapping[str, str]) -> Any:
    if file is not None and columns:
        flag = as_flag(next(iter(columns)))
        raise InputError(
            f"both a file and {flag} are given. Describe the wall in one way.", Say.CONFLICT
        )
    if file is None and not columns:
        raise InputError(
            "no wall is given. Name a file, or give options such as --framing steel"
            " --stud-depth-mm 75 --stud-spacing-mm 600 --leaf-a '2x12.5 gypsum' --leaf-b '2x12.5"
            " gypsum'.",
            Say.MISSING,
        )
    return columns if file is None else file


def _keywords(options: type[Options], typed: Mapping[str, Any]) -> dict[str, Any]:
    """What was typed, as the keywords of the command's function."""
    columns = {n: text for n, text in typed.items() if n in WALL_COLUMNS and text is not None}
    keywords = {}
    for name, option in options.declared().items():
        value = typed.get(name)
        if option.shape is Shape.WALL_CHOICES:
            value = {column: _choice(column, text) for column, text in columns.items()}
        elif option.takes_columns:
            value = _one_source(value, columns)
        elif option.shape in _NAME_AND_VALUE:
            value = _named_values(name, option, [value] if isinstance(value, str) else value or [])
        keywords[name] = value
    return keywords


def _callback(command: str, options: type[Options]) -> Callable[..., None]:
    def run(
        details: bool = False, as_json: bool = False, out: str | None = None, **typed: Any
    ) -> None:
        folder = None if out is None else Path(out)
        run_command(command, _keywords(options, typed), bool(details), bool(as_json), folder)

    parameters = list(_parameters(command, options))
    vars(run)["__signature__"] = inspect.Signature(parameters)
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


def make_app(arguments: Collection[str] | None = None) -> typer.Typer:
    """The command line. To start sooner, only the commands among `arguments` get their flags."""
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 80},
    )
    app.callback()(_root)
    for name, command in ({name: name for name in COMMANDS} | _OTHER_SPELLINGS).items():
        options = COMMANDS[command]
        run = (
            _callback(command, options) if arguments is None or name in arguments else lambda: None
        )
        app.command(name, cls=GroupedCommand, help=options.__doc__, hidden=name != command)(run)
    return app
