"""`optiwall validate`."""

import optiwall
from optiwall.cli.command import Outcome, outcome
from optiwall.cli.options import Catalogue, Confidence, Encoding, MeasuredFiles, Method, Sheet


def validate(
    walls: MeasuredFiles,
    method: Method = None,
    confidence: Confidence = None,
    catalogue: Catalogue = None,
    sheet: Sheet = None,
    encoding: Encoding = None,
) -> Outcome:
    """Hold predictions against measured walls."""
    from optiwall.reports.validate import validation_report

    result = optiwall.validate(
        walls,
        method=method,
        confidence=confidence,
        catalogue=catalogue,
        sheet=sheet,
        encoding=encoding,
    )
    return outcome(result, validation_report)
