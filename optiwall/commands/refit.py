"""`refit`: the wood-frame regression fitted to measured walls."""

from optiwall.commands.command import command
from optiwall.commands.loading import usual_market
from optiwall.commands.subjects import load_measured
from optiwall.files.disk import recording_inputs
from optiwall.files.market_file import load_market
from optiwall.files.model_file import write_model
from optiwall.files.option_values import as_list
from optiwall.lab.refit_result import RefitResult
from optiwall.lab.regression import refit_regression
from optiwall.options.laboratory import RefitOptions


@command(RefitOptions)
def refit(options: RefitOptions) -> RefitResult:
    """Fit the six coefficients of the wood-frame regression to measured Rw or STC.

    `walls` may list measurement files too, which are joined to the walls by id.

    Returns
    -------
    RefitResult

    Examples
    --------
    >>> walls = [{"mass_a_kg_m2": m, "mass_b_kg_m2": 10, "gap_mm": gap, "stud_spacing_mm": 600,
    ...           "Rw": 30 + m / 2 + gap / 20} for m in (8, 12, 16) for gap in (70, 90, 140)]
    >>> round(refit(walls, suggest=0).coefficients["gap"])  # dB a metre
    50
    """
    with recording_inputs():  # so that the model is not saved over a market's file
        data, notes = load_measured(options)
        market = load_market(
            options.market or usual_market([options.response]), data.walls.catalogue
        )
        result = refit_regression(
            data,
            market,
            response=options.response,
            hold=options.hold,
            further=as_list(options.terms),
            robust=options.robust,
            shrink=options.shrink,
            notes=notes,
            suggest=options.suggest,
        )
        if options.save is not None:
            write_model(options.save, result.regression, result.accuracy)
    return result
