"""`optiwall predict`."""

from functools import partial
from typing import Annotated

import optiwall
from optiwall.cli.command import Outcome, outcome
from optiwall.cli.options import (
    Catalogue,
    Confidence,
    Encoding,
    Method,
    Sheet,
    WallFile,
    option,
    wall_source,
)


def predict(
    walls: WallFile = None,
    confidence: Confidence = None,
    method: Method = None,
    catalogue: Catalogue = None,
    details: Annotated[
        bool, option("Add each wall's workings and bill of materials.", "--details")
    ] = False,
    sheet: Sheet = None,
    encoding: Encoding = None,
    columns: dict[str, str] | None = None,
) -> Outcome:
    """Predict R, ratings and cost for walls."""
    from optiwall.reports.predict import prediction_report

    source = wall_source(walls, columns)
    result = optiwall.predict(
        source,
        confidence=confidence,
        method=method,
        catalogue=catalogue,
        sheet=sheet,
        encoding=encoding,
    )
    shown = outcome(result, partial(prediction_report, details=details))
    return shown._replace(document=partial(result.to_dict, details))
