"""`validate`: a method held against measured walls."""

from optiwall.commands.arguments import load_method
from optiwall.commands.measured_walls import Sources, load_measured
from optiwall.files.disk import PathLike
from optiwall.lab.validation import Validation, validate_methods
from optiwall.models.rating_errors import USUAL_CONFIDENCE
from optiwall.models.registry import candidates


def validate(
    walls: Sources,
    *,
    method: PathLike | None = None,
    confidence: float | None = None,
    catalogue: PathLike | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> Validation:
    """Predictions beside the measured Rw, STC, RA or spectra of one or more wall tables.

    Walls that the method cannot describe are listed in `skipped`.
    """
    data, notes = load_measured(walls, catalogue, sheet, encoding)
    methods = candidates(load_method(method))
    confidence = USUAL_CONFIDENCE if confidence is None else confidence
    return Validation.of(validate_methods(data, methods, confidence), methods, notes)
