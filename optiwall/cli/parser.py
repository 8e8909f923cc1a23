"""The commands, gathered into one parser. Each loads its libraries only when it runs."""

import importlib
from typing import Annotated

import typer

from optiwall.cli import COMMANDS
from optiwall.cli.command import command
from optiwall.cli.grouped_help import GroupedCommand
from optiwall.cli.optimise import optimise
from optiwall.version import VERSION

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 80},
)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"optiwall {VERSION}")
        raise typer.Exit


@app.callback()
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


for _name in COMMANDS:
    _function = getattr(importlib.import_module(f"optiwall.cli.{_name}"), _name)
    # `init` writes a file to edit, and `app` serves pages: neither has a report.
    app.command(cls=GroupedCommand)(_function if _name in ("init", "app") else command(_function))
app.command("optimize", cls=GroupedCommand, hidden=True)(command(optimise))
