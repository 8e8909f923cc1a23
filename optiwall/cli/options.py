"""The options that several commands take."""

from pathlib import Path
from typing import Annotated, Any

import typer

from optiwall.text.errors import InputError, quoted

READING, OUTPUT, HEIGHT = "Reading the file", "Output", "The height screen"


def option(text: str, *names: str, metavar: str | None = None, group: str | None = None) -> Any:
    """`group` is the heading that --help lists it under."""
    return typer.Option(
        *names, help=text, metavar=metavar, show_default=False, rich_help_panel=group
    )


def argument(text: str, metavar: str) -> Any:
    return typer.Argument(help=text, metavar=metavar, show_default=False)


Method = Annotated[str | None, option("A method by name, or a saved model.", metavar="NAME|FILE")]
Catalogue = Annotated[
    Path | None, option("Your prices and products: TOML, CSV or xlsx.", metavar="FILE")
]
Sheet = Annotated[str | None, option("The sheet of an xlsx file.", metavar="NAME", group=READING)]
Encoding = Annotated[
    str | None,
    option("The code page of a CSV file, such as cp1250.", metavar="NAME", group=READING),
]
Seed = Annotated[int | None, option("The seed of everything random; 1 if not given.", metavar="N")]
Confidence = Annotated[
    float | None, option("How sure the margin is to be; 0.9 if not given.", metavar="N")
]
Rooms = Annotated[
    str | None,
    option(
        "The rooms on either side, for R'w and DnT,w: such as concrete-frame.",
        metavar="FILE|PRESET",
    ),
]
Market = Annotated[
    str | None,
    option("Whose stock: europe, uk, north-america, australia or china.", metavar="NAME|FILE"),
]
Load = Annotated[
    float | None, option("The pressure on studs; 240 if not given.", metavar="N", group=HEIGHT)
]
DeflectionLimit = Annotated[
    float | None, option("Studs may bend by height/N; 240 if not given.", metavar="N", group=HEIGHT)
]
Slenderness = Annotated[
    float | None,
    option("Masonry may be N thicknesses high; 30 if not given.", metavar="N", group=HEIGHT),
]
WallId = Annotated[str | None, option("Which wall of the table.", "--id", metavar="ID")]
WallFile = Annotated[
    Path | None, argument("A wall table or study file; or give one wall by options.", "[FILE]")
]
MeasuredFiles = Annotated[
    list[Path], argument("Wall tables with measured Rw, STC or spectra.", "FILE...")
]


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


Save = Annotated[Path | None, option("Write the model, for use as --method.", metavar="FILE.json")]
