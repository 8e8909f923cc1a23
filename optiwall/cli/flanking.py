"""`optiwall flanking`."""

from typing import Annotated

import optiwall
from optiwall.cli.command import Outcome, outcome
from optiwall.cli.options import argument


def flanking(
    rooms: Annotated[str, argument("A rooms file; 'init --rooms' writes one.", "ROOMS.toml")],
) -> Outcome:
    """Predict R'w and DnT,w between two rooms, path by path."""
    from optiwall.reports.flanking import flanking_report

    return outcome(optiwall.flanking(rooms), flanking_report)
