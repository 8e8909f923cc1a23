"""`calibrate`: a method's constants fitted to measured walls."""

from collections.abc import Callable
from itertools import compress

from optiwall.commands.arguments import check_seed
from optiwall.commands.measured_walls import Sources, load_measured
from optiwall.files.disk import PathLike
from optiwall.files.model_file import write_calibration
from optiwall.files.tables.columns import some_of
from optiwall.lab.calibration import Calibrated, Calibration, calibrate_method, method_to_calibrate
from optiwall.lab.validation import Agreement, Validation, validate_methods
from optiwall.models.fitted import FittedMethod
from optiwall.models.registry import builtin_methods
from optiwall.text.errors import quoted, unknown

ODD_ERROR_DB = 10


def _fitted_method(name: str) -> FittedMethod:
    methods = {each.name: each for each in builtin_methods() if isinstance(each, FittedMethod)}
    if (method := methods.get(str(name).strip().casefold())) is None:
        raise unknown("method to calibrate", str(name), methods)
    return method


def _notes(fit: Calibrated) -> list[str]:
    notes, publishers = [], set(fit.fitted.measured_walls.publishers)
    if len(publishers) == 1:
        notes.append(
            "The walls are taken as one supplier's, and the fit is for that supplier alone."
            " For walls from several, add a publisher column."
        )
    elif "" in publishers:
        notes.append("The walls that name no publisher are taken as of one more.")
    if fit.anchor == "builtin":
        notes.append(
            "The fit builds on the built-in calibration. If your walls are among the reference"
            " walls, they count twice, and the cross-validation flatters it."
        )
    else:
        notes.append(
            "The fit rests on these walls alone, so no other kind of wall is called safe with it."
            " To keep the built-in evidence, give --anchor builtin."
        )
    if odd := list(compress(fit.fitted.measured_walls.ids, abs(fit.fitted.errors) > ODD_ERROR_DB)):
        notes.append(
            f"Even when fitted, these walls are out by more than {ODD_ERROR_DB}:"
            f" {some_of(list(map(quoted, odd)), 10)}. Check their ratings and descriptions."
        )
    if fit.unseen_families is None:
        notes.append("The walls are all of one family, so the fit cannot be cross-validated.")
    return notes


def calibrate(
    walls: Sources,
    *,
    save: PathLike | None = None,
    method: str | None = None,
    anchor: str | None = None,
    seed: int = 1,
    catalogue: PathLike | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Calibration:
    """Fit a method to measured walls, and cross-validate the fit by family and by publisher.

    `method` is the one that most of the walls would get, if not given. The fit is drawn toward
    `anchor`: "physics" for general physical values, or "builtin" for the built-in calibration,
    which is the default for a small set of walls.
    """
    asked = None if method is None else _fitted_method(method)
    data, notes = load_measured(walls, catalogue, sheet, encoding, save)
    builtin = method_to_calibrate(data, asked)
    fit = calibrate_method(builtin, data, anchor, check_seed(seed), progress or (lambda *_: None))
    if save is not None:
        write_calibration(save, fit.method)

    def judged(agreement: Agreement | None) -> Validation | None:
        return Validation.of(agreement, (fit.method,), []) if agreement else None

    used = fit.fitted.measured_walls
    kinds = dict.fromkeys(builtin.kinds[kind] for kind in builtin.kind_of(used.walls))
    is_for_one = len(set(used.publishers)) == 1
    return Calibration(
        fit.method.fit.constants,
        fit.anchor,
        seed,
        fit.fitted.coverage[1],
        judged(fit.unseen_families),
        Validation.of(fit.fitted, (fit.method,), []),
        notes + _notes(fit),
        type(builtin).name,
        {kind: fit.method.fit.kinds[kind].offset_db for kind in kinds if is_for_one},
        judged(fit.unseen_publishers),
        Validation.of(validate_methods(used, [builtin]), (builtin,), []),
    )
