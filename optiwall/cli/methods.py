"""`optiwall methods`."""

import optiwall
from optiwall.cli.command import Outcome, outcome


def methods() -> Outcome:
    """List the methods and their measured error."""
    from optiwall.reports.methods import methods_report

    return outcome(optiwall.methods(), methods_report)
