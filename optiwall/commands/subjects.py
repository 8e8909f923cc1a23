"""Loading the walls and the measurements that a command is about. Only these need pandas."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from optiwall.arrays import Floats, Mask
from optiwall.assessment.prediction import Predicted, predict_batch
from optiwall.commands.loading import load_method, load_products
from optiwall.files.disk import PathLike, check_writable, recording_inputs
from optiwall.files.measured_tables import join_measurements, read_measured
from optiwall.files.spectrum_tables import read_spectra
from optiwall.files.tables.columns import Table, TableSource, read_table
from optiwall.files.tables.overrides import Overrides
from optiwall.files.wall_tables import WallsRead, read_walls
from optiwall.lab.measured_walls import MeasuredWalls
from optiwall.models.method import Method
from optiwall.options.declaration import USUAL_CONFIDENCE
from optiwall.options.design import CompareOptions, PredictOptions, SensitivityOptions
from optiwall.options.laboratory import CalibrateOptions, RefitOptions, ValidateOptions
from optiwall.text.errors import InputError, about, unknown
from optiwall.text.notes import Note, Say, option
from optiwall.walls.batch import WallBatch
from optiwall.walls.columns import TEST_OFFSET
from optiwall.walls.market import Market
from optiwall.walls.wall_table import Flag

INCH_BOARDS_MM = (12.7, 15.9)


class Subject(NamedTuple):
    """Walls as a caller gave them, and the method that was asked for."""

    table: Table
    read: WallsRead
    method: Method | None
    market: Market

    def predicted(
        self,
        methods: Sequence[Method],
        rows: list[int] | None = None,
        confidence: float = USUAL_CONFIDENCE,
    ) -> Predicted:
        """Of all the walls, or of some rows, with what was assumed about them."""
        read, size = self.read, len(self.read.walls)
        flags = [*read.assumed, *(Flag(np.ones(size, dtype=bool), hint) for hint in read.hints)]
        picked = slice(None) if rows is None else rows
        flags = [Flag(flag.rows[picked], flag.note) for flag in flags]
        problems = read.problems if rows is None or size == 1 else None
        return predict_batch(read.walls.take(picked), methods, flags, problems, confidence)

    def measured_spectra(self, rows: list[int] | None) -> Floats | None:
        """Those that the table holds. Only a report draws them, so a fault stops nothing."""
        try:
            spectra = read_spectra(self.table)
        except InputError:
            return None
        return spectra.values[slice(None) if rows is None else rows] if spectra.bands else None

    def one_row(self, wall_id: str | None) -> list[int]:
        ids = [str(name) for name in self.read.ids]
        with about("id", self.table.name):
            if wall_id is None and len(ids) > 1:
                raise InputError(
                    f"has {len(ids)} walls, and this command takes one. Choose it with"
                    f" {option('id')}, such as {option('id', ids[0])}.",
                    Say.AMBIGUOUS,
                )
            if wall_id is not None and wall_id not in ids:
                raise unknown("id", wall_id, ids[:1000])
            if ids.count(wall_id or "") > 1:
                raise InputError("several walls have that id. Give each its own.", Say.AMBIGUOUS)
        return [0 if wall_id is None else ids.index(wall_id)]


def _of_another_market(walls: WallBatch, market: PathLike | None) -> list[Flag]:
    """Walls with boards in inch sizes, if Europe's products were taken for want of a market."""
    has_inches: Mask = np.isin(walls.stacks.thickness_mm, INCH_BOARDS_MM).sum(axis=1) > 0
    text = (
        "Its boards are in inch sizes, but the masses and the rules for fire and height are"
        f" Europe's. For North America's, give {option('market', 'north-america')}."
    )
    rows = walls.where_leaf(has_inches & (market is None))
    return [Flag(rows, Note(text, Say.ASSUMED, "market"))] if rows.any() else []


def load_subject(
    walls: TableSource, options: PredictOptions | CompareOptions | SensitivityOptions
) -> Subject:
    """`walls` may also be a study file that fixes one wall."""
    overrides, name = Overrides(options.column or {}), ""
    if study := options.study_file:
        remedy = "this command needs one wall. Give one value, and put what varies under [vary]."
        with about(place=study.name):
            walls, name = study.wall.one_wall(remedy), f"{study.name}, wall"
    table = read_table(walls, options.sheet, options.encoding, overrides=overrides, name=name)
    method = load_method(options.method)
    catalogue, market = load_products(options.catalogue, options.market, overrides, method)
    rooms = None if isinstance(options, CompareOptions) else options.rooms
    read = read_walls([table], catalogue, bool(rooms and rooms.is_parted))
    read.assumed.extend(_of_another_market(read.walls, options.market))
    return Subject(table, read, method, market)


def load_measured(
    options: RefitOptions | ValidateOptions | CalibrateOptions,
    method: Method | None = None,
) -> tuple[MeasuredWalls, list[Note]]:
    """Read the inputs, and refuse at once if the model is to be saved over one of them.

    An input without walls holds measurements, which are joined to the walls by id.
    """
    walls: Any = options.walls
    several = isinstance(walls, list | tuple) and all(
        isinstance(source, str | os.PathLike | pd.DataFrame) for source in walls
    )
    sizes = (options.volume_m3, options.area_m2) if isinstance(options, RefitOptions) else ()
    overrides = Overrides(options.column or {})
    with recording_inputs():
        tables = [
            read_table(source, options.sheet, options.encoding, overrides=overrides)
            for source in (walls if several and walls else [walls])
        ]
        for table in tables:
            if table.find(TEST_OFFSET):
                raise InputError(
                    f"{table.name}: {TEST_OFFSET} would hide the very error that these tests are"
                    " to show. Delete the column.",
                    Say.CONFLICT,
                    TEST_OFFSET,
                )
        catalogue, _ = load_products(options.catalogue, options.market, overrides, method)
        measured = read_measured(join_measurements(tables, *sizes), catalogue)
        if not isinstance(options, ValidateOptions) and options.save is not None:
            check_writable(Path(options.save))
    return measured
