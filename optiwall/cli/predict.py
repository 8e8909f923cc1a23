"""`optiwall predict`."""

from functools import partial
from typing import Annotated

import optiwall
from optiwall.cli.command import Outcome, outcome
from optiwall.cli.options import (
    Catalogue,
    Confidence,
    DeflectionLimit,
    Encoding,
    Load,
    Method,
    Rooms,
    Sheet,
    Slenderness,
    WallFile,
    option,
    wall_source,
)


def predict(
    walls: WallFile = None,
    confidence: Confidence = None,
    rooms: Rooms = None,
    load_pa: Load = None,
    deflection_limit: DeflectionLimit = None,
    slenderness: Slenderness = None,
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
        rooms=rooms,
        load_pa=load_pa,
        deflection_limit=deflection_limit,
        slenderness=slenderness,
        method=method,
        catalogue=catalogue,
        sheet=sheet,
        encoding=encoding,
    )
    shown = outcome(result, partial(prediction_report, details=details))
    return shown._replace(document=partial(result._rows, details))
