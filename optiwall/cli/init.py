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
    path: Annotated[Path, argument("Where to write it; study.toml if not given.", "[FILE]")] = Path(
        "study.toml"
    ),
    as_json: Annotated[bool, option("Print JSON alone.", "--json")] = False,
) -> None:
    """Write a commented study file to start from."""
    written = optiwall.init(path)
    advice = f"Wrote {path}. Edit it, then run:\n  optiwall optimise {shlex.quote(str(path))}"
    print(json.dumps(written.to_dict()) if as_json else advice)
