"""`optiwall rate`."""

from pathlib import Path
from typing import Annotated, Any

import optiwall
from optiwall.cli.command import Outcome, outcome
from optiwall.cli.options import Encoding, Sheet, argument, option


def _naming(what: str) -> Any:
    group = "Naming columns or rows of raw levels (each may be repeated)"
    return option(what, metavar="NAME", group=group)


def rate(
    spectra: Annotated[Path, argument("Results by band, or raw levels and times.", "FILE")],
    quantity: Annotated[
        str | None,
        option(
            "What the values are, or which to work out from raw levels: R, R', DnT, Dn or Ln.",
            metavar="NAME",
        ),
    ] = None,
    volume_m3: Annotated[
        str | None, option("The receiving room's volume.", "--volume-m3", "--volume", metavar="N")
    ] = None,
    area_m2: Annotated[
        str | None, option("The wall's area.", "--area-m2", "--area", metavar="N")
    ] = None,
    continuous: Annotated[bool, option("Leave out every rounding.", "--continuous")] = False,
    source: Annotated[list[str] | None, _naming("The level in the source room.")] = None,
    receiving: Annotated[list[str] | None, _naming("The level in the receiving room.")] = None,
    background: Annotated[list[str] | None, _naming("Its background noise.")] = None,
    reverberation: Annotated[list[str] | None, _naming("Its reverberation time.")] = None,
    sheet: Sheet = None,
    encoding: Encoding = None,
) -> Outcome:
    """Rate measured spectra or raw levels: Rw, R'w, DnT,w, Ln,w and STC."""
    from optiwall.reports.rate import ratings_report

    result = optiwall.rate(
        spectra,
        continuous=continuous,
        quantity=quantity,
        volume_m3=volume_m3,
        area_m2=area_m2,
        source=source,
        receiving=receiving,
        background=background,
        reverberation=reverberation,
        sheet=sheet,
        encoding=encoding,
    )
    return outcome(result, ratings_report)
