"""`optiwall plan` and `optiwall anova`."""

from pathlib import Path
from typing import Annotated

import optiwall
from optiwall.cli import common
from optiwall.cli.common import Outcome, argument, option


def plan(
    factor: Annotated[
        list[str] | None,
        option("A factor, as spacing_mm=400,450,600. Repeat for each.", metavar="NAME=LEVELS"),
    ] = None,
    responses: Annotated[
        str, option("The columns to fill in; R100 to R3150 if not given.", metavar="A,B")
    ] = "",
    replicates: Annotated[int, option("How often to test each wall.", metavar="N")] = 1,
    seed: Annotated[int, option("The seed of the run order; 1 if not given.", metavar="N")] = 1,
    save: Annotated[
        Path | None, option("Write the run sheet: CSV or xlsx.", metavar="FILE")
    ] = None,
) -> Outcome:
    """Plan tests from the smallest orthogonal array."""
    from optiwall.reports.plan import plan_report

    factors = common.named_values(factor, "--factor", "spacing_mm=400,450,600")
    result = optiwall.plan(
        factors, responses=responses, replicates=replicates, seed=seed, save=save
    )
    return common.outcome(result, plan_report, save)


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
    sheet: common.Sheet = None,
    encoding: common.Encoding = None,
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
    return common.outcome(result, anova_report)
