"""Planning and analysing a series of laboratory tests."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from optiwall.acoustics.bands import BAND_COLUMNS, RATED_BANDS
from optiwall.api.options import as_list, check_seed
from optiwall.errors import unknown
from optiwall.files.disk import PathLike, write_files
from optiwall.files.run_tables import read_runs
from optiwall.files.spreadsheets import spreadsheet
from optiwall.files.tables.columns import TableSource, read_table
from optiwall.lab.orthogonal_arrays import RunPlan, plan_runs

if TYPE_CHECKING:
    from optiwall.lab.anova import AnovaResult


def plan(
    factors: Mapping[str, Sequence[Any]],
    *,
    responses: Sequence[str] = (),
    replicates: int = 1,
    seed: int = 1,
    save: PathLike | None = None,
) -> RunPlan:
    """A run sheet from the smallest orthogonal array that fits, in a seeded random order.

    Its empty response columns are R100 to R3150 unless `responses` names others. `save` writes
    it as CSV or xlsx, and never over an existing file.

    >>> plan({"spacing": [400, 450, 600], "fill": ["glass", "rock", "none"]}).array
    'L9'
    """
    levels = {name.strip(): as_list(values) for name, values in factors.items()}
    columns = as_list(responses) or BAND_COLUMNS[RATED_BANDS]
    result = plan_runs(levels, columns, replicates, check_seed(seed))
    if save is not None:
        rows = [list(run.values()) for run in result.runs]
        write_files(
            {Path(save): spreadsheet(Path(save), list(result.runs[0]), rows)}, replace=False
        )
    return result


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
