"""`optiwall compare`."""

from typing import Annotated

import optiwall
from optiwall.cli.command import Outcome, outcome
from optiwall.cli.options import Catalogue, Encoding, Sheet, WallFile, WallId, option, wall_source


def compare(
    wall: WallFile = None,
    wall_id: WallId = None,
    method: Annotated[
        str | None, option("A saved model, to set beside the others.", metavar="FILE")
    ] = None,
    catalogue: Catalogue = None,
    sheet: Sheet = None,
    encoding: Encoding = None,
    columns: dict[str, str] | None = None,
) -> Outcome:
    """Show one wall under every method that applies."""
    from optiwall.reports.compare import comparison_report

    source = wall_source(wall, columns)
    result = optiwall.compare(
        source, id=wall_id, method=method, catalogue=catalogue, sheet=sheet, encoding=encoding
    )
    return outcome(result, comparison_report)
