"""Loading the walls that `predict`, `compare` and `sensitivity` take."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from optiwall.arrays import Floats
from optiwall.commands.arguments import is_study_file, load_catalogue, load_method
from optiwall.commands.prediction_result import Prediction
from optiwall.files.disk import PathLike
from optiwall.files.spectrum_tables import read_spectra
from optiwall.files.tables.columns import Table, TableSource, read_table
from optiwall.files.wall_tables import WallsRead, read_walls
from optiwall.models.method import Method
from optiwall.models.prediction import predict_batch
from optiwall.models.rating_errors import USUAL_CONFIDENCE
from optiwall.text.errors import InputError, unknown
from optiwall.walls.batch import Flag

if TYPE_CHECKING:
    from optiwall.files.study_file import Study


class Subject(NamedTuple):
    """Walls as a caller gave them, and the method that was asked for."""

    table: Table
    read: WallsRead
    method: Method | None
    study: "Study | None" = None

    def predicted(
        self,
        methods: Sequence[Method],
        rows: list[int] | None = None,
        confidence: float = USUAL_CONFIDENCE,
    ) -> Prediction:
        read, size = self.read, len(self.read.walls)
        flags = [*read.assumed, *(Flag(np.ones(size, dtype=bool), hint) for hint in read.hints)]
        picked = slice(None) if rows is None else rows
        flags = [Flag(flag.rows[picked], flag.note) for flag in flags]
        problems = read.problems if rows is None or size == 1 else None
        predicted = predict_batch(read.walls.take(picked), methods, flags, problems, confidence)

        def measured() -> Floats | None:
            try:  # only a report draws them, and nothing in them may stop a prediction
                spectra = read_spectra(self.table)
            except InputError:
                return None
            return spectra.values[picked] if spectra.bands else None

        index = self.table.index if rows is None else None
        return Prediction(predicted, read.ids[picked], read.notes, index, measured)

    def unused(self, command: str, *used: str) -> list[str]:
        """Notes on the columns, and the keys of a study file, that this command does not read."""
        return self.table.unused_note() + (self.study.unused(command, *used) if self.study else [])

    def one_row(self, wall_id: str | None) -> list[int]:
        ids = [str(name) for name in self.read.ids]
        if wall_id is None and len(ids) > 1:
            raise InputError(
                f"{self.table.name}: has {len(ids)} walls, and this command takes one. Choose it"
                f" with --id, such as --id {ids[0]!r}."
            )
        if wall_id is not None and wall_id not in ids:
            raise InputError(f"{self.table.name}: {unknown('id', wall_id, ids[:1000])}")
        if ids.count(wall_id or "") > 1:
            raise InputError(f"{self.table.name}: several walls have that id. Give each its own.")
        return [0 if wall_id is None else ids.index(wall_id)]


def load_subject(
    walls: TableSource,
    method: PathLike | None,
    catalogue: PathLike | None,
    sheet: str | None,
    encoding: str | None,
) -> Subject:
    """`walls` may also be a study file that fixes one wall."""
    study = None
    if is_study_file(walls):
        from optiwall.files.study_file import read_study

        study = read_study(walls)
        table = read_table(study.one_wall(), sheet, encoding, name=f"{study.name}, wall")
        method, catalogue = method or study.method, catalogue or study.catalogue
    else:
        table = read_table(walls, sheet, encoding)
    return Subject(
        table, read_walls([table], load_catalogue(catalogue)), load_method(method), study
    )
