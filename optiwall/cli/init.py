"""`optiwall init`."""

import json
import shlex
from pathlib import Path
from typing import Annotated

import optiwall
from optiwall.cli.options import (
    argument,
    option,
)


def init(
    path: Annotated[
        Path | None, argument("Where to write it; study.toml or rooms.toml if not given.", "[FILE]")
    ] = None,
    rooms: Annotated[
        str | None,
        option(
            "Write a rooms file instead: concrete-frame, masonry-house, terraced-house or"
            " timber-frame.",
            metavar="PRESET",
        ),
    ] = None,
    as_json: Annotated[bool, option("Print JSON alone.", "--json")] = False,
) -> None:
    """Write a commented study file, or a rooms file, to start from."""
    written = optiwall.init(path, rooms=rooms)
    arguments = "" if rooms is None else '--target "R\'w=53" --rooms '
    advice = (
        f"Wrote {written.path}. Edit it, then run:\n"
        f"  optiwall optimise {arguments}{shlex.quote(str(written.path))}"
    )
    print(json.dumps(written.to_dict()) if as_json else advice)
