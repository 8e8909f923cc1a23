"""`calibrate`: a model's constants fitted to measured walls."""

from collections.abc import Callable

from optiwall.api.arguments import check_seed
from optiwall.api.measured_walls import Sources, load_measured
from optiwall.files.disk import PathLike
from optiwall.files.model_file import write_model
from optiwall.lab.calibration import Calibration
from optiwall.lab.validation import Validation
from optiwall.models.frame.first_form.model import Frame


def calibrate(
    walls: Sources,
    *,
    save: PathLike | None = None,
    anchor: str | None = None,
    seed: int = 1,
    catalogue: PathLike | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Calibration:
    """Fit the constants of `frame` to measured walls, and cross-validate the fit by family.

    The fit is drawn toward `anchor`: "physics" for general physical values, or "builtin" for the
    built-in calibration, which is the default for a small set of walls.
    """
    from optiwall.lab.calibration import calibrate_frame

    data, notes = load_measured(walls, catalogue, sheet, encoding, save)
    fit = calibrate_frame(data, anchor, check_seed(seed), progress or (lambda done, total: None))
    if fit.anchor == "builtin":
        notes.append(
            "The fit is anchored to the built-in calibration, and its margin is no smaller than"
            " that one's. If your walls are among the reference walls, the cross-validation"
            " flatters it."
        )
    if fit.cross_validated is None:
        notes.append("The walls are all of one family, so the fit cannot be cross-validated.")
    if save is not None:
        write_model(save, fit.constants, fit.accuracy)
    methods = (Frame(fit.constants, fit.accuracy),)
    unseen = Validation.of(fit.cross_validated, methods, []) if fit.cross_validated else None
    fitted = Validation.of(fit.fitted, methods, [])
    return Calibration(
        fit.constants._asdict(), fit.anchor, seed, fit.accuracy.margin_db, unseen, fitted, notes
    )
