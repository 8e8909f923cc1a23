"""`optiwall calibrate`."""

from typing import Annotated

import optiwall
from optiwall.cli.command import Outcome, outcome
from optiwall.cli.options import Catalogue, Encoding, MeasuredFiles, Save, Sheet, option
from optiwall.cli.progress import progress_bar


def calibrate(
    walls: MeasuredFiles,
    save: Save = None,
    method: Annotated[
        str | None, option("Which to fit; that of most walls if not given.", metavar="NAME")
    ] = None,
    anchor: Annotated[
        str | None,
        option("What the fit is drawn toward; builtin for few walls.", metavar="physics|builtin"),
    ] = None,
    seed: Annotated[
        int, option("The seed of the starting points and the folds; 1 if not given.", metavar="N")
    ] = 1,
    catalogue: Catalogue = None,
    sheet: Sheet = None,
    encoding: Encoding = None,
) -> Outcome:
    """Fit a method to measured walls, such as a supplier's tests."""
    from optiwall.reports.calibrate import calibration_report

    with progress_bar("Cross-validating") as progress:
        result = optiwall.calibrate(
            walls,
            save=save,
            method=method,
            anchor=anchor,
            seed=seed,
            catalogue=catalogue,
            sheet=sheet,
            encoding=encoding,
            progress=progress,
        )
    return outcome(result, calibration_report, save)
