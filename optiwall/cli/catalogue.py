"""`optiwall catalogue`."""

from pathlib import Path
from typing import Annotated

import optiwall
from optiwall.cli.command import Outcome, outcome
from optiwall.cli.options import (
    Catalogue,
    Market,
    option,
)


def catalogue(
    catalogue: Catalogue = None,
    market: Market = None,
    save: Annotated[
        Path | None, option("Export it to edit: TOML, CSV or xlsx.", metavar="FILE")
    ] = None,
) -> Outcome:
    """List or export the products and prices."""
    from optiwall.reports.catalogue import catalogue_report

    return outcome(optiwall.catalogue(catalogue, market=market, save=save), catalogue_report, save)
