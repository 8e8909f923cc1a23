"""`optiwall anova`."""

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


def anova(
    runs: Annotated[Path, argument("A table with one run a row.", "FILE")],
    factors: Annotated[
        str, option("The factor columns; all but the responses if not given.", metavar="A,B")
    ] = "",
    responses: Annotated[
        str, option("The response columns; bands and ratings if not given.", metavar="A,B")
    ] = "",
    error: Annotated[
        str,
        option("The error term. 'smallest' overstates significance.", metavar="residual|smallest"),
    ] = "residual",
    pool: Annotated[str, option("Factors to pool with the residual.", metavar="A,B")] = "",
    alpha: Annotated[
        float, option("The level of significance; 0.05 if not given.", metavar="N")
    ] = 0.05,
    sheet: Sheet = None,
    encoding: Encoding = None,
) -> Outcome:
    """Range and variance analysis of a table of runs."""
    from optiwall.reports.anova import anova_report

    result = optiwall.anova(
        runs,
        factors=factors,
        responses=responses,
        error=error,
        pool=pool,
        alpha=alpha,
        sheet=sheet,
        encoding=encoding,
    )
    return outcome(result, anova_report)
