"""Holding methods against measured walls, and fitting them to those walls."""

import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from optiwall.api.options import as_list, check_seed, load_catalogue, load_method
from optiwall.errors import InputError
from optiwall.files.disk import PathLike, check_writable, recording_inputs
from optiwall.files.model_file import write_model
from optiwall.files.tables.columns import TableSource, read_table
from optiwall.files.wall_tables import read_measured
from optiwall.lab.calibration import Calibration
from optiwall.lab.measured_walls import MeasuredWalls
from optiwall.lab.validation import Validation, validate_methods
from optiwall.models.frame.model import Frame
from optiwall.models.registry import candidates
from optiwall.walls.quantities import parse_quantity

if TYPE_CHECKING:
    from optiwall.lab.regression import RefitResult

Sources = TableSource | Sequence[PathLike]


def _measured(
    walls: Any,
    catalogue: PathLike | None,
    sheet: str | None,
    encoding: str | None,
    save: PathLike | None = None,
) -> tuple[MeasuredWalls, list[str]]:
    """Reads the inputs, and refuses at once if `save` is one of them."""
    several = isinstance(walls, list | tuple) and all(
        isinstance(w, str | os.PathLike) for w in walls
    )
    with recording_inputs():
        tables = [
            read_table(source, sheet, encoding)
            for source in (walls if several and walls else [walls])
        ]
        measured = read_measured(tables, load_catalogue(catalogue))
        if save is not None:
            check_writable(Path(save))
    return measured


def validate(
    walls: Sources,
    *,
    method: PathLike | None = None,
    catalogue: PathLike | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> Validation:
    """Predictions beside the measured Rw, STC or spectra of one or more wall tables.

    Walls that the method cannot describe are listed in `skipped`.
    """
    data, notes = _measured(walls, catalogue, sheet, encoding)
    methods = candidates(load_method(method))
    return Validation.of(validate_methods(data, methods), methods, notes)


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

    data, notes = _measured(walls, catalogue, sheet, encoding, save)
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


def refit(
    walls: Sources,
    *,
    response: str = "Rw",
    hold: Sequence[str] | Mapping[str, float | None] = (),
    terms: Sequence[str] = (),
    robust: bool = False,
    shrink: bool = False,
    save: PathLike | None = None,
    catalogue: PathLike | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> "RefitResult":
    """Fit the six coefficients of the wood-frame regression to measured Rw or STC.

    `hold` names coefficients to keep at their published values, or maps them to other values.
    `terms` may add "channels" and "framing". `save` writes a model for `method=`.
    """
    from optiwall.lab.regression import refit_regression

    held = dict(hold) if isinstance(hold, Mapping) else dict.fromkeys(as_list(hold))
    for name, value in held.items():
        if value is not None:
            held[name] = parse_quantity(value)
            if not abs(held[name] or 0) < 1e6:
                raise InputError(
                    f"hold {name}: give a number, or the name alone for the published value."
                )
    data, notes = _measured(walls, catalogue, sheet, encoding, save)
    response = {"rw": "Rw", "stc": "STC"}.get(response.casefold(), response)
    result = refit_regression(data, response, held, as_list(terms), robust, shrink, notes)
    if save is not None:
        write_model(save, result._regression, result._accuracy)
    return result
