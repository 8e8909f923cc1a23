"""`optiwall codes`."""

from typing import Annotated

import optiwall
from optiwall.cli.command import Outcome, outcome
from optiwall.cli.options import argument


def codes(
    which: Annotated[
        str | None, argument("A key, a country, or a file of your own rules.", "[KEY|FILE]")
    ] = None,
) -> Outcome:
    """List the legal minimums that --code can set as the target."""
    from optiwall.reports.codes import codes_report

    return outcome(optiwall.codes(which), codes_report)
