"""Loading the measured walls that `validate`, `calibrate` and `refit` take."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from optiwall.commands.arguments import load_catalogue
from optiwall.files.disk import PathLike, check_writable, recording_inputs
from optiwall.files.measured_tables import join_measurements, read_measured
from optiwall.files.tables.columns import TableSource, read_table
from optiwall.lab.measured_walls import MeasuredWalls
from optiwall.text.errors import InputError
from optiwall.walls.columns import TEST_OFFSET

Sources = TableSource | Sequence[PathLike | pd.DataFrame]


def load_measured(
    walls: Any,
    catalogue: PathLike | None,
    sheet: str | None,
    encoding: str | None,
    save: PathLike | None = None,
    volume_m3: float | None = None,
    area_m2: float | None = None,
) -> tuple[MeasuredWalls, list[str]]:
    """Reads the inputs, and refuses at once if `save` is one of them.

    An input without walls holds measurements, which are joined to the walls by id.
    """
    several = isinstance(walls, list | tuple) and all(
        isinstance(w, str | os.PathLike | pd.DataFrame) for w in walls
    )
    with recording_inputs():
        tables = [
            read_table(source, sheet, encoding)
            for source in (walls if several and walls else [walls])
        ]
        for table in tables:
            if table.find(TEST_OFFSET):
                raise InputError(
                    f"{table.name}: {TEST_OFFSET} would hide the very error that these tests are"
                    " to show. Delete the column."
                )
        tables = join_measurements(tables, volume_m3, area_m2)
        measured = read_measured(tables, load_catalogue(catalogue))
        if save is not None:
            check_writable(Path(save))
    return measured
