"""`calibrate`: a method's constants fitted to measured walls."""

from itertools import compress

from optiwall.commands.command import command
from optiwall.commands.subjects import load_measured
from optiwall.files.model_file import write_calibration
from optiwall.lab.calibration import Calibrated, Calibration, calibrate_method, method_to_calibrate
from optiwall.lab.validation import Agreement, Validation, validate_methods
from optiwall.models.fitted import FittedMethod
from optiwall.models.registry import builtin_methods
from optiwall.options.laboratory import CalibrateOptions
from optiwall.text.errors import quoted, some_of, unknown
from optiwall.text.notes import Note, Say, option

ODD_ERROR_DB = 10


def _fitted_method(name: str) -> FittedMethod:
    methods = {each.name: each for each in builtin_methods() if isinstance(each, FittedMethod)}
    if (method := methods.get(str(name).strip().casefold())) is None:
        raise unknown("method to calibrate", str(name), methods, "method")
    return method


def _notes(fit: Calibrated) -> list[Note]:
    notes, publishers = [], set(fit.fitted.measured_walls.publishers)
    if len(publishers) == 1:
        text = (
            "The walls are taken as one supplier's, and the fit is for that supplier alone."
            " For walls from several, add a publisher column."
        )
        notes.append(Note(text, Say.ASSUMED, "publisher"))
    elif "" in publishers:
        text = "The walls that name no publisher are taken as of one more."
        notes.append(Note(text, Say.ASSUMED, "publisher"))
    if fit.anchor == "builtin":
        text = (
            "The fit builds on the built-in calibration. If your walls are among the reference"
            " walls, they count twice, and the cross-validation flatters it."
        )
    else:
        text = (
            "The fit rests on these walls alone, so no other kind of wall is called safe with it."
            f" To keep the built-in evidence, give {option('anchor', 'builtin')}."
        )
    notes.append(Note(text, Say.METHOD, "anchor"))
    if odd := list(compress(fit.fitted.measured_walls.ids, abs(fit.fitted.errors) > ODD_ERROR_DB)):
        text = (
            f"Even when fitted, these walls are out by more than {ODD_ERROR_DB}:"
            f" {some_of(list(map(quoted, odd)), 10)}. Check their ratings and descriptions."
        )
        notes.append(Note(text, Say.DOUBTFUL, ids=odd))
    if fit.unseen_families is None:
        text = "The walls are all of one family, so the fit cannot be cross-validated."
        notes.append(Note(text, Say.UNTESTED, "family"))
    return notes


@command(CalibrateOptions)
def calibrate(options: CalibrateOptions) -> Calibration:
    """Fit a method to measured walls, and cross-validate the fit by family and by publisher.

    Returns
    -------
    Calibration

    Examples
    --------
    >>> tests = [{"leaf_a": f"{size} concrete", "Rw": rating}
    ...          for size, rating in ((100, 47), (120, 50), (150, 53), (200, 58), (250, 61))]
    >>> calibrate(tests).method
    'leaf'
    """
    asked = None if options.method is None else _fitted_method(options.method)
    data, notes = load_measured(options)
    builtin, progress = method_to_calibrate(data, asked), options.progress or (lambda *_: None)
    fit = calibrate_method(builtin, data, options.anchor, options.seed, progress)
    if options.save is not None:
        write_calibration(options.save, fit.method)

    def judged(agreement: Agreement | None) -> Validation | None:
        return Validation.of(agreement, (fit.method,), []) if agreement else None

    used = fit.fitted.measured_walls
    kinds = dict.fromkeys(builtin.kinds[kind] for kind in builtin.kind_of(used.walls))
    is_for_one = len(set(used.publishers)) == 1
    return Calibration(
        constants=fit.method.fit.constants,
        anchor=fit.anchor,
        seed=options.seed,
        margin_db=fit.fitted.coverage[1],
        cross_validated=judged(fit.unseen_families),
        fitted=Validation.of(fit.fitted, (fit.method,), []),
        notes=notes + _notes(fit),
        method=type(builtin).name,
        offsets_db={kind: fit.method.fit.kinds[kind].offset_db for kind in kinds if is_for_one},
        unseen_publishers=judged(fit.unseen_publishers),
        builtin=Validation.of(validate_methods(used, [builtin]), (builtin,), []),
    )
