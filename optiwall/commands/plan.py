"""`plan`: a series of laboratory tests."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from optiwall.acoustics.bands import BAND_COLUMNS, RATED_BANDS
from optiwall.commands.arguments import check_seed
from optiwall.files.disk import PathLike, write_files
from optiwall.files.runs.roles import split_names
from optiwall.files.spreadsheets import spreadsheet
from optiwall.lab.orthogonal_arrays import RunPlan, plan_runs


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
    levels = {name.strip(): split_names(values) for name, values in factors.items()}
    columns = split_names(responses) or BAND_COLUMNS[RATED_BANDS]
    result = plan_runs(levels, columns, replicates, check_seed(seed))
    if save is not None:
        rows = [list(run.values()) for run in result.runs]
        write_files(
            {Path(save): spreadsheet(Path(save), list(result.runs[0]), rows)}, replace=False
        )
    return result
