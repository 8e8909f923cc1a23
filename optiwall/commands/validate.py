"""`validate`: a method held against measured walls."""

from optiwall.commands.command import command
from optiwall.commands.loading import load_method
from optiwall.commands.subjects import load_measured
from optiwall.lab.validation import Validation, validate_methods
from optiwall.models.registry import candidates
from optiwall.options.laboratory import ValidateOptions


@command(ValidateOptions)
def validate(options: ValidateOptions) -> Validation:
    """Predictions beside the measured Rw, STC, RA or spectra of one or more wall tables.

    Walls that the method cannot describe are listed in `skipped`.

    Returns
    -------
    Validation

    Examples
    --------
    >>> validate({"leaf_a": "200 concrete", "Rw": 57}).n
    1
    """
    method = load_method(options.method)
    (data, notes), methods = load_measured(options, method), candidates(method)
    return Validation.of(validate_methods(data, methods, options.confidence), methods, notes)
