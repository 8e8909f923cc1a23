"""The `optiwall` command. Each subcommand loads its libraries only when it runs."""

import atexit
import gc
import importlib
import os
import sys
import traceback
from typing import Annotated

import typer

from optiwall.cli import COMMANDS
from optiwall.cli.command import BAD_INPUT, OWN_FAULT, command
from optiwall.cli.grouped_help import GroupedCommand
from optiwall.cli.optimise import optimise
from optiwall.errors import InputError
from optiwall.passwords import scrub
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

    Exit status: 0 done, 1 no wall meets the target, 2 bad input, 130 interrupted.
    """


for _name in COMMANDS:
    _function = getattr(importlib.import_module(f"optiwall.cli.{_name}"), _name)
    # `init` writes a file to edit, and has no report.
    app.command(cls=GroupedCommand)(_function if _name == "init" else command(_function))
app.command("optimize", cls=GroupedCommand, hidden=True)(command(optimise))


def run() -> None:
    # The matrices here are small, and idle BLAS threads would spin on the kernels' cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Libraries make most of the objects as they load, and none of those is ever garbage.
    gc.set_threshold(200_000, 20, 100)
    atexit.register(gc.freeze)
    try:
        app(prog_name="optiwall")
    except InputError as error:
        from optiwall.reports.terminal import print_message

        print_message(f"Error: {error}", sys.stderr)
        sys.exit(BAD_INPUT)
    except Exception:  # Python's own status, 1, would read as "no wall meets the target"
        trace = traceback.format_exc()
        for argument in sys.argv[1:]:
            trace = scrub(trace, argument)
        print(f"{trace}This is a fault in optiwall, not in your input.", file=sys.stderr)
        sys.exit(OWN_FAULT)
