"""`optiwall predict`, `compare` and `rate`."""

from functools import partial
from pathlib import Path
from typing import Annotated

import optiwall
from optiwall.cli import common
from optiwall.cli.common import Outcome, argument, option


def predict(
    walls: common.WallFile = None,
    method: common.Method = None,
    catalogue: common.Catalogue = None,
    details: Annotated[
        bool, option("Add each wall's workings and bill of materials.", "--details")
    ] = False,
    sheet: common.Sheet = None,
    encoding: common.Encoding = None,
    columns: dict[str, str] | None = None,
) -> Outcome:
    """Predict R, ratings and cost for walls."""
    from optiwall.reports.predict import prediction_report

    source = common.wall_source(walls, columns)
    result = optiwall.predict(
        source, method=method, catalogue=catalogue, sheet=sheet, encoding=encoding
    )
    shown = common.outcome(result, partial(prediction_report, details=details))
    return shown._replace(document=partial(result.to_dict, details))


def compare(
    wall: common.WallFile = None,
    wall_id: common.WallId = None,
    method: Annotated[
        str | None, option("A saved model, to set beside the others.", metavar="FILE")
    ] = None,
    catalogue: common.Catalogue = None,
    sheet: common.Sheet = None,
    encoding: common.Encoding = None,
    columns: dict[str, str] | None = None,
) -> Outcome:
    """Show one wall under every method that applies."""
    from optiwall.reports.compare import comparison_report

    source = common.wall_source(wall, columns)
    result = optiwall.compare(
        source, id=wall_id, method=method, catalogue=catalogue, sheet=sheet, encoding=encoding
    )
    return common.outcome(result, comparison_report)


def rate(
    spectra: Annotated[Path, argument("R by band, or L1, L2 and T by band.", "FILE")],
    volume_m3: Annotated[
        float | None,
        option("The receiving room, for L1, L2 and T.", "--volume-m3", "--volume", metavar="N"),
    ] = None,
    area_m2: Annotated[
        float | None, option("The wall, for L1, L2 and T.", "--area-m2", "--area", metavar="N")
    ] = None,
    continuous: Annotated[bool, option("Leave out every rounding.", "--continuous")] = False,
    sheet: common.Sheet = None,
    encoding: common.Encoding = None,
) -> Outcome:
    """Rate measured spectra: Rw, C, Ctr, STC and OITC."""
    from optiwall.reports.rate import ratings_report

    result = optiwall.rate(
        spectra,
        continuous=continuous,
        volume_m3=volume_m3,
        area_m2=area_m2,
        sheet=sheet,
        encoding=encoding,
    )
    return common.outcome(result, ratings_report)
