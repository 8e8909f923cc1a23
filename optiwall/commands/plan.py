"""`plan`: a series of laboratory tests."""

from pathlib import Path

from optiwall.acoustics.bands import BAND_COLUMNS, RATED_BANDS
from optiwall.commands.command import command
from optiwall.files.disk import write_files
from optiwall.files.runs.roles import split_names
from optiwall.files.spreadsheets import spreadsheet
from optiwall.lab.orthogonal_arrays import RunPlan, plan_runs
from optiwall.options.laboratory import PlanOptions


@command(PlanOptions)
def plan(options: PlanOptions) -> RunPlan:
    """A run sheet from the smallest orthogonal array that fits, in a seeded random order.

    `save` never replaces a file.

    Returns
    -------
    RunPlan

    Examples
    --------
    >>> plan({"spacing": [400, 450, 600], "fill": ["glass", "rock", "none"]}).array
    'L9'
    """
    levels = {name.strip(): split_names(values) for name, values in options.factors.items()}
    columns = split_names(options.responses) or BAND_COLUMNS[RATED_BANDS]
    result = plan_runs(levels, columns, options.replicates, options.seed)
    if options.save is not None:
        path, rows = Path(options.save), [list(run.values()) for run in result.runs]
        write_files({path: spreadsheet(path, list(result.runs[0]), rows)}, replace=False)
    return result
