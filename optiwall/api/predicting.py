"""Rating spectra and predicting walls."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from optiwall.acoustics.bands import BAND_COUNT, BANDS
from optiwall.api.options import is_study_file, load_catalogue, load_method
from optiwall.arrays import Floats
from optiwall.errors import InputError, unknown
from optiwall.files.disk import PathLike
from optiwall.files.spectrum_tables import Spectra, limit_warning, read_spectra
from optiwall.files.tables.columns import Table, TableSource, read_table
from optiwall.files.wall_tables import WallsRead, read_walls
from optiwall.lab.ratings import Ratings
from optiwall.models.method import Method
from optiwall.models.prediction import predict_batch
from optiwall.models.registry import builtin_methods, candidates, refusal
from optiwall.models.results import Comparison, Prediction
from optiwall.walls.batch import Flag


def _array_spectra(array: Any, bands: Sequence[int] | None) -> Spectra:
    bands = list(BANDS if bands is None else bands)
    try:
        values = np.atleast_2d(np.asarray(array, dtype=np.float64))
    except (TypeError, ValueError):
        raise InputError(
            "the spectra are not an array of numbers. Give one of shape (n, 21)."
        ) from None
    if (
        values.ndim != 2
        or values.shape[1] != len(bands)
        or len(set(bands) & set(BANDS)) < len(bands)
    ):
        raise InputError(
            f"the spectra have shape {values.shape}. Give (n, 21) for 50 to 5000 Hz, or name the"
            " nominal frequency of each column with bands=[...]."
        )
    if bands != list(BANDS):
        given, values = values, np.full((len(values), BAND_COUNT), np.nan)
        values[:, [BANDS.index(band) for band in bands]] = given
    if np.isinf(values).any():
        raise InputError("the spectra hold an infinite value. Use NaN for a missing band.")
    return Spectra(np.arange(1, len(values) + 1), values, np.zeros((0, BAND_COUNT), bool), bands)


def rate(
    spectra: TableSource | np.ndarray | Sequence[Any],
    *,
    bands: Sequence[int] | None = None,
    continuous: bool = False,
    volume_m3: float | None = None,
    area_m2: float | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> Ratings:
    """Rw with its adaptation terms, STC and OITC, for an (n, 21) array or a table.

    Data with octave bands alone are rated as octaves. A table of L1, L2 and T needs the receiving
    room's volume and the wall's area. `continuous` leaves out every rounding.

    >>> rate(np.full((1, 21), 40.0)).Rw
    array([40.])
    """
    notes: list[str] = []
    is_list = isinstance(spectra, list | tuple) and not any(
        isinstance(row, dict) for row in spectra[:1]
    )
    if isinstance(spectra, np.ndarray) or is_list:
        read = _array_spectra(spectra, bands)
    else:
        table = read_table(spectra, sheet, encoding)
        read, notes = read_spectra(table, volume_m3, area_m2), table.notes
        table.problems.refuse()
        if not read.bands:
            raise InputError(f"{table.name}: has no bands. Head them like R125, '125 Hz' or 1k.")
    flagged = np.flatnonzero(read.is_limit.any(axis=1)).tolist()
    warnings = {row: [limit_warning(read.is_limit[row])] for row in flagged}
    return Ratings(
        read.ratings(continuous),
        read.values,
        read.ids,
        read.in_octaves,
        read.is_derived,
        continuous,
        notes,
        warnings,
    )


class Subject(NamedTuple):
    """Walls as a caller gave them, and the method that was asked for."""

    table: Table
    read: WallsRead
    method: Method | None

    def predicted(self, methods: Sequence[Method], rows: list[int] | None = None) -> Prediction:
        read, size = self.read, len(self.read.walls)
        flags = [*read.assumed, *(Flag(np.ones(size, dtype=bool), hint) for hint in read.hints)]
        picked = slice(None) if rows is None else rows
        flags = [Flag(flag.rows[picked], flag.text) for flag in flags]
        problems = read.problems if rows is None or size == 1 else None
        predicted = predict_batch(read.walls.take(picked), methods, flags, problems)

        def measured() -> Floats | None:
            try:  # only a report draws them, and nothing in them may stop a prediction
                spectra = read_spectra(self.table)
            except InputError:
                return None
            return spectra.values[picked] if spectra.bands else None

        index = self.table.index if rows is None else None
        return Prediction(predicted, read.ids[picked], read.notes, index, measured)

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
    if is_study_file(walls):
        from optiwall.files.study_file import read_study

        study = read_study(walls)
        table = read_table(study.one_wall(), name=f"{study.name}, wall")
        method, catalogue = method or study.method, catalogue or study.catalogue
    else:
        table = read_table(walls, sheet, encoding)
    return Subject(table, read_walls([table], load_catalogue(catalogue)), load_method(method))


def predict(
    walls: TableSource,
    *,
    method: PathLike | None = None,
    catalogue: PathLike | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> Prediction:
    """R, ratings and cost for a wall table: a file, a DataFrame, or one or more mappings.

    With no `method`, each wall gets the best-validated one that applies.

    >>> predict({"leaf_a": "200 concrete"}).to_frame().loc[0, "method"]
    'iso12354'
    """
    subject = load_subject(walls, method, catalogue, sheet, encoding)
    return subject.predicted(candidates(subject.method))


def compare(
    wall: TableSource,
    *,
    id: str | None = None,
    method: PathLike | None = None,
    catalogue: PathLike | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> Comparison:
    """One wall under every method that applies, and under `method` if it is a saved model."""
    subject = load_subject(wall, method, catalogue, sheet, encoding)
    rows, walls = subject.one_row(id), subject.read.walls
    methods = dict.fromkeys(filter(None, [*builtin_methods(), subject.method]))
    reasons = {each: refusal(walls, rows[0], each) for each in methods}
    if all(reasons.values()):
        subject.predicted(list(methods), rows)  # refuses, with each method's reason
    return Comparison(
        walls.row(rows[0]),
        {each.name: subject.predicted([each], rows) for each in methods if not reasons[each]},
        {each.name: reason for each, reason in reasons.items() if reason},
        subject.read.notes,
    )
