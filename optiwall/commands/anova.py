"""`anova`: range and variance analysis of a table of runs."""

import math
from collections.abc import Sequence
from dataclasses import replace

from optiwall.files.runs.roles import NamedColumns, possible_titles
from optiwall.files.runs.table import read_runs
from optiwall.files.runs.titles import lower_is_better
from optiwall.files.tables.columns import TableSource, read_table
from optiwall.lab.anova import SENSES, Goal, analyse_runs
from optiwall.lab.anova_result import AnovaResult
from optiwall.lab.variance_table import ErrorTerm
from optiwall.text.errors import InputError, unknown

_TAGUCHIS_WORDS = {"larger": "higher", "smaller": "lower"}


def _sense(better: str | None, target: float | None) -> str | None:
    if better is not None:
        better = _TAGUCHIS_WORDS.get(better.casefold(), better.casefold())
        if better not in SENSES:
            raise unknown("value of --better", better, SENSES)
    if target is None:
        return better
    if better not in (None, "nominal") or not math.isfinite(target):
        raise InputError("--target is the nominal value: a number, given with --better nominal.")
    return "nominal"


def anova(
    runs: TableSource,
    *,
    factors: Sequence[str] = (),
    responses: Sequence[str] = (),
    repeats: Sequence[str] = (),
    better: str | None = None,
    target: float | None = None,
    signal_to_noise: bool = False,
    error: str = "residual",
    pool: Sequence[str] = (),
    alpha: float = 0.05,
    sheet: str | None = None,
    encoding: str | None = None,
) -> AnovaResult:
    """Range analysis and analysis of variance for each response of a table of runs.

    `repeats` names columns that hold one response several times. `better` is "higher", "lower"
    or "nominal"; by default each response's title decides. Nominal means nearest to `target`, or
    without one the least scatter. `signal_to_noise` analyses Taguchi's ratio of each run.

    `error` is "residual", or "smallest" for the convention of Liu and others. `pool` names
    factors whose variation is added to the residual.
    """
    better, named = _sense(better, target), NamedColumns(factors, responses, repeats, pool)
    signal_to_noise = signal_to_noise or (better == "nominal" and target is None)
    table = read_table(runs, sheet, encoding, expected=possible_titles(*named))
    read = read_runs(table, named, wants_repeats=signal_to_noise)
    senses = {
        name: better or ("lower" if lower_is_better(name) else "higher") for name in read.responses
    }
    goal = Goal(senses, target, signal_to_noise)
    result = analyse_runs(read.factors, read.responses, ErrorTerm(error, read.pool, alpha), goal)
    notes = [*result.notes, *read.notes]
    if better is None and (lower := [name for name in senses if senses[name] == "lower"]):
        notes.append(
            f"By its title, lower is taken as better for {', '.join(lower)}. --better overrides it."
        )
    return replace(result, notes=notes)
