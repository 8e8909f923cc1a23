"""`optiwall plan`."""

from pathlib import Path
from typing import Annotated

import optiwall
from optiwall.cli.command import Outcome, outcome
from optiwall.cli.options import (
    named_values,
    option,
)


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

    factors = named_values(factor, "--factor", "spacing_mm=400,450,600")
    result = optiwall.plan(
        factors, responses=responses, replicates=replicates, seed=seed, save=save
    )
    return outcome(result, plan_report, save)
