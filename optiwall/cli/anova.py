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
        str, option("The factor columns; those with few levels if not given.", metavar="A,B")
    ] = "",
    responses: Annotated[
        str, option("The response columns; the measured ones if not given.", metavar="A,B")
    ] = "",
    repeats: Annotated[
        str, option("Columns that repeat one response; found if like y1,y2,y3.", metavar="A,B")
    ] = "",
    better: Annotated[
        str | None,
        option(
            "Which values are best; judged by the response's title if not given.",
            metavar="higher|lower|nominal",
        ),
    ] = None,
    target: Annotated[
        float | None, option("The nominal value, to come as near to as can be.", metavar="N")
    ] = None,
    signal_to_noise: Annotated[
        bool, option("Analyse Taguchi's ratio of each run's repeats.", "--signal-to-noise")
    ] = False,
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
        repeats=repeats,
        better=better,
        target=target,
        signal_to_noise=signal_to_noise,
        error=error,
        pool=pool,
        alpha=alpha,
        sheet=sheet,
        encoding=encoding,
    )
    return outcome(result, anova_report)
