"""`optiwall refit`, `validate` and `calibrate`."""

from pathlib import Path
from typing import Annotated, Any

import optiwall
from optiwall.cli import common
from optiwall.cli.common import Outcome, option

Save = Annotated[Path | None, option("Write the model, for use as --method.", metavar="FILE.json")]


def refit(
    walls: common.MeasuredFiles,
    response: Annotated[
        str, option("The rating to fit; Rw if not given.", metavar="Rw|STC")
    ] = "Rw",
    hold: Annotated[
        list[str] | None,
        option(
            "Keep a coefficient at its published value, or at yours. Can be repeated.",
            metavar="NAME[=N]",
        ),
    ] = None,
    terms: Annotated[str, option("Further terms: channels, framing.", metavar="A,B")] = "",
    robust: Annotated[bool, option("Give outliers less weight.", "--robust")] = False,
    shrink: Annotated[
        bool, option("Draw the estimates toward the published ones.", "--shrink")
    ] = False,
    save: Save = None,
    catalogue: common.Catalogue = None,
    sheet: common.Sheet = None,
    encoding: common.Encoding = None,
) -> Outcome:
    """Refit the wood-frame Rw regression to your tests."""
    from optiwall.reports.refit import refit_report

    items = (item.partition("=") for text in hold or () for item in text.split(","))
    held: dict[str, Any] = {
        name.strip(): value if equals else None for name, equals, value in items
    }
    result = optiwall.refit(
        walls,
        response=response,
        hold=held,
        terms=terms,
        robust=robust,
        shrink=shrink,
        save=save,
        catalogue=catalogue,
        sheet=sheet,
        encoding=encoding,
    )
    return common.outcome(result, refit_report, save)


def validate(
    walls: common.MeasuredFiles,
    method: common.Method = None,
    catalogue: common.Catalogue = None,
    sheet: common.Sheet = None,
    encoding: common.Encoding = None,
) -> Outcome:
    """Hold predictions against measured walls."""
    from optiwall.reports.validate import validation_report

    result = optiwall.validate(
        walls, method=method, catalogue=catalogue, sheet=sheet, encoding=encoding
    )
    return common.outcome(result, validation_report)


def calibrate(
    walls: common.MeasuredFiles,
    save: Save = None,
    anchor: Annotated[
        str | None,
        option("What the fit is drawn toward; builtin for few walls.", metavar="physics|builtin"),
    ] = None,
    seed: Annotated[
        int, option("The seed of the starting points; 1 if not given.", metavar="N")
    ] = 1,
    catalogue: common.Catalogue = None,
    sheet: common.Sheet = None,
    encoding: common.Encoding = None,
) -> Outcome:
    """Fit the frame model's constants to measured walls."""
    from optiwall.reports.calibrate import calibration_report

    with common.progress_bar("Cross-validating") as progress:
        result = optiwall.calibrate(
            walls,
            save=save,
            anchor=anchor,
            seed=seed,
            catalogue=catalogue,
            sheet=sheet,
            encoding=encoding,
            progress=progress,
        )
    return common.outcome(result, calibration_report, save)
