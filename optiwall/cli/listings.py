"""`optiwall methods` and `optiwall catalogue`."""

from pathlib import Path
from typing import Annotated

import optiwall
from optiwall.cli import common
from optiwall.cli.common import Outcome, option


def methods() -> Outcome:
    """List the methods and their measured error."""
    from optiwall.reports.methods import methods_report

    return common.outcome(optiwall.methods(), methods_report)


def catalogue(
    catalogue: common.Catalogue = None,
    save: Annotated[
        Path | None, option("Export it to edit: TOML, CSV or xlsx.", metavar="FILE")
    ] = None,
) -> Outcome:
    """List or export the products and prices."""
    from optiwall.reports.catalogue import catalogue_report

    return common.outcome(optiwall.catalogue(catalogue, save=save), catalogue_report, save)
