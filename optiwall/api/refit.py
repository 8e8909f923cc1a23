"""`refit`: the wood-frame regression fitted to measured walls."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from optiwall.api.arguments import as_list
from optiwall.api.measured_walls import Sources, load_measured
from optiwall.errors import InputError
from optiwall.files.disk import PathLike
from optiwall.files.model_file import write_model
from optiwall.walls.quantities import parse_quantity

if TYPE_CHECKING:
    from optiwall.lab.refit_result import RefitResult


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
    data, notes = load_measured(walls, catalogue, sheet, encoding, save)
    response = {"rw": "Rw", "stc": "STC"}.get(response.casefold(), response)
    result = refit_regression(data, response, held, as_list(terms), robust, shrink, notes)
    if save is not None:
        write_model(save, result._regression, result._accuracy)
    return result
