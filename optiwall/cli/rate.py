"""`optiwall rate`."""

from pathlib import Path
from typing import Annotated

import optiwall
from optiwall.cli.command import Outcome, outcome
from optiwall.cli.options import (
    Encoding,
    Sheet,
    argument,
    option,
)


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
    sheet: Sheet = None,
    encoding: Encoding = None,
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
    return outcome(result, ratings_report)
