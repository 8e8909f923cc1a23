"""`refit`: the wood-frame regression fitted to measured walls."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from optiwall.commands.arguments import as_list, usual_market
from optiwall.commands.measured_walls import Sources, load_measured
from optiwall.files.disk import PathLike, recording_inputs
from optiwall.files.market_file import load_market
from optiwall.files.model_file import write_model
from optiwall.files.spectra.options import size_given
from optiwall.text.errors import InputError
from optiwall.text.quantities import parse_quantity

if TYPE_CHECKING:
    from optiwall.lab.refit_result import RefitResult

MOST_SUGGESTIONS = 50


def refit(
    walls: Sources,
    *,
    response: str = "Rw",
    hold: Sequence[str] | Mapping[str, float | None] = (),
    terms: Sequence[str] = (),
    robust: bool = False,
    shrink: bool = False,
    suggest: int = 3,
    market: PathLike | None = None,
    volume_m3: float | str | None = None,
    area_m2: float | str | None = None,
    save: PathLike | None = None,
    catalogue: PathLike | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> "RefitResult":
    """Fit the six coefficients of the wood-frame regression to measured Rw or STC.

    `hold` names coefficients to keep at their published values, or maps them to other values.
    `terms` may add "channels" and "framing". `save` writes a model for `method=`.

    `walls` may list measurement files too, which are joined to the walls by id. Raw levels need
    `volume_m3` and `area_m2`. `suggest` is how many of `market`'s walls to propose for testing.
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
    if suggest not in range(MOST_SUGGESTIONS + 1):
        raise InputError(f"suggest must be a whole number from 0 to {MOST_SUGGESTIONS}.")
    response = {"rw": "Rw", "stc": "STC"}.get(response.casefold(), response)
    with recording_inputs():  # so that the model is not saved over a market's file
        sizes = size_given("volume_m3", volume_m3), size_given("area_m2", area_m2)
        data, notes = load_measured(walls, catalogue, sheet, encoding, save, *sizes)
        stock = load_market(market or usual_market([response]), data.walls.catalogue)
        if market is not None and not suggest:
            notes.append("The market is not used, since no walls are to be suggested.")
        result = refit_regression(
            data, stock, response, held, as_list(terms), robust, shrink, notes, int(suggest)
        )
        if save is not None:
            write_model(save, result.regression, result.accuracy)
    return result
