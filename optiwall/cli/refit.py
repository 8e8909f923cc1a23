"""`optiwall refit`."""

from typing import Annotated, Any

import optiwall
from optiwall.cli.command import Outcome, outcome
from optiwall.cli.options import (
    Catalogue,
    Encoding,
    Market,
    MeasuredFiles,
    Save,
    Sheet,
    option,
)


def refit(
    walls: MeasuredFiles,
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
    suggest: Annotated[
        int, option("How many stocked walls to suggest testing next; 3 if not given.", metavar="N")
    ] = 3,
    market: Market = None,
    volume_m3: Annotated[
        str | None, option("The receiving room's volume, for raw levels.", metavar="N")
    ] = None,
    area_m2: Annotated[str | None, option("The walls' area, for raw levels.", metavar="N")] = None,
    save: Save = None,
    catalogue: Catalogue = None,
    sheet: Sheet = None,
    encoding: Encoding = None,
) -> Outcome:
    """Refit the wood-frame Rw regression to your tests.

    A file without walls holds their measurements, raw or reduced, and is joined to them by id.
    """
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
        suggest=suggest,
        market=market,
        volume_m3=volume_m3,
        area_m2=area_m2,
        save=save,
        catalogue=catalogue,
        sheet=sheet,
        encoding=encoding,
    )
    return outcome(result, refit_report, save)
