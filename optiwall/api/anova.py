"""`anova`: range and variance analysis of a table of runs."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from optiwall.api.arguments import as_list
from optiwall.errors import unknown
from optiwall.files.run_tables import read_runs
from optiwall.files.tables.columns import TableSource, read_table

if TYPE_CHECKING:
    from optiwall.lab.anova_result import AnovaResult


def anova(
    runs: TableSource,
    *,
    factors: Sequence[str] = (),
    responses: Sequence[str] = (),
    error: str = "residual",
    pool: Sequence[str] = (),
    alpha: float = 0.05,
    sheet: str | None = None,
    encoding: str | None = None,
) -> "AnovaResult":
    """Range analysis and analysis of variance for each response of a table of runs.

    `error` is "residual", or "smallest" for the convention of Liu and others. `pool` names
    factors whose variation is added to the residual.
    """
    from optiwall.lab.anova import analyse_runs

    factors, responses = as_list(factors), as_list(responses)
    table = read_table(runs, sheet, encoding, expected=[*factors, *responses])
    levels, values = read_runs(table, factors, responses)
    by_case = {name.casefold(): name for name in levels}
    for name in as_list(pool):
        if name.casefold() not in by_case:
            raise unknown("factor to pool", name, levels)
    pooled = [by_case[name.casefold()] for name in as_list(pool)]
    result = analyse_runs(levels, values, error, pooled, alpha)
    return replace(result, notes=[*table.notes, *result.notes])
