"""A table of runs, as the factors and responses of an analysis of variance."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from optiwall import limits
from optiwall.acoustics.bands import BAND_COLUMNS
from optiwall.acoustics.weighting import rating
from optiwall.arrays import Floats
from optiwall.files.runs.contents import Contents, is_acoustic
from optiwall.files.runs.roles import NamedColumns, Roles
from optiwall.files.runs.titles import names_a_statistic, says
from optiwall.files.tables.columns import Table, TableColumn
from optiwall.files.tables.schema import Heading
from optiwall.lab.design_terms import Terms, with_curvature
from optiwall.text.errors import InputError, quoted, some_of
from optiwall.text.notes import Note, Say
from optiwall.walls.wall_table import Labels

FEWEST_RUNS_OVER_TOTALS = 4
FAR_FROM_ZERO_DB = 10  # where most values lie above this, a 0 stands for "not measured"


class Runs(NamedTuple):
    """A response has a row for each run and a column for each repeat."""

    factors: dict[str, Labels]
    responses: dict[str, Floats]
    pool: list[str]
    notes: list[Note]
    terms: Terms


def _first_rows(table: Table, size: int) -> Table:
    columns = [replace(column, cells=column.cells.iloc[:size]) for column in table.columns]
    return replace(table, size=size, columns=columns)


def _count_runs(table: Table) -> int:
    """How many rows stand over the totals and ranges that were worked out by hand.

    Such a row comes last, and shows two of three signs: a label unlike those of the runs, no
    result, and cells that are not the factors' levels.
    """
    first, *others = columns = [Contents(table, column) for column in table.columns]
    labels, size = table.texts(first.column), table.size

    def is_named(row: int) -> bool:
        return says(labels[row], "run.level_total") or names_a_statistic(labels[row])

    def is_odd(row: int) -> bool:
        is_unnumbered = np.isnan(first.numbers[row]) and not np.isnan(first.numbers[0])
        return bool(is_unnumbered or first.is_blank[row] or (is_named(row) and not is_named(0)))

    numeric = [c for c in others if not np.isnan(c.numbers[:FEWEST_RUNS_OVER_TOTALS]).all()]
    while size and numeric and (is_odd(size - 1) or numeric[-1].is_blank[size - 1]):
        size -= 1
    if not FEWEST_RUNS_OVER_TOTALS <= size < table.size:
        return table.size
    above = _first_rows(table, size)
    pairs = list(zip(columns, (Contents(above, c) for c in above.columns), strict=True))[1:]
    results = [c for c, top in pairs if top.is_measured] or numeric[-1:]
    # A grand total is no result either: it is far above every run's.
    largest = [np.nanmax(np.abs(c.numbers[:size]), initial=0) for c in results]
    lacking = [
        c.is_blank | (c.numbers > 3 * most) for c, most in zip(results, largest, strict=True)
    ]
    has_none = np.all(lacking, axis=0)
    factors = [c.levels.codes for c, top in pairs if c not in results and top.has_few_levels]
    strange = sum((~np.isin(codes, codes[:size]) for codes in factors), np.zeros(table.size))
    end = table.size
    while end > size and labels[end - 1] not in filter(None, labels[:size]):
        row = end - 1
        if sum([is_odd(row), bool(has_none[row]), bool(2 * strange[row] > len(factors))]) < 2:
            break
        end = row
    # A row with a result and a label of its own, such as a centre point, is still a run.
    return next((r for r in range(end, table.size) if has_none[r] or is_named(r)), table.size)


def _without_totals(table: Table) -> Table:
    if not table.columns or (size := _count_runs(table)) == table.size:
        return table
    labels = [label or "one with no label" for label in table.texts(table.columns[0])[size:]]
    text = f"The last rows are taken for totals, and left out: {some_of(labels)}."
    return replace(_first_rows(table, size), notes=[*table.notes, Note(text, Say.READ_AS)])


def _check_levels(table: Table, name: str, column: Contents, has_centre: bool) -> None:
    table.problems.add(
        column.is_blank, name, "has no level. Give one, or delete the row.", Say.MISSING
    )
    runs = np.bincount(column.levels.codes)
    if runs.min() == 1 and runs.max() > 2 and not has_centre:
        lone = column.levels.texts[int(runs.argmin())]
        text = f"The level {quoted(lone)} of {name} has only one run. Is it misspelt?"
        table.notes.append(Note(text, Say.DOUBTFUL, name))


def _measurements(table: Table, responses: dict[str, list[Contents]]) -> dict[str, Floats]:
    found, limited, zeros = {}, 0, []
    for name, columns in responses.items():
        read = [
            table.measurements(TableColumn(c.name, Heading(), c.column.cells), "db")
            for c in columns
        ]
        values = np.column_stack([values for values, _ in read])
        limited += sum(int(is_limit.sum()) for _, is_limit in read)
        others = values[(values != 0) & ~np.isnan(values)]
        if is_acoustic(name) and (values == 0).any() and (others > FAR_FROM_ZERO_DB).all():
            values = np.where(values == 0, np.nan, values)
            zeros.append(name)
        is_filled = ~np.isnan(values).all(axis=0)
        found[name] = values[:, is_filled] if is_filled.any() else values
    if limited:
        table.notes.append(
            Note(
                f"{limited} values are limits of measurement (≥ or ≤), used as they stand.",
                Say.READ_AS,
            )
        )
    if zeros:
        table.notes.append(
            Note(f"A value of 0 is taken as not measured in {', '.join(zeros)}.", Say.READ_AS)
        )
    return found


def _rated(responses: dict[str, Floats]) -> dict[str, Floats]:
    """Rw of each repeat of each run, if the bands allow it."""
    shapes = {responses[band].shape for band in BAND_COLUMNS if band in responses}
    if len(shapes) != 1:
        return {}
    nothing = np.full(shapes.pop(), np.nan)
    spectra = np.column_stack([responses.get(band, nothing).ravel() for band in BAND_COLUMNS])
    rated = rating(spectra).reshape(nothing.shape)
    return {} if np.isnan(rated).all() else {"Rw": rated}


def read_runs(table: Table, named: NamedColumns, wants_repeats: bool = False) -> Runs:
    """With `wants_repeats`, responses named like y1, y2 and y3 are repeats of one."""
    if table.size > limits.ANOVA_RUNS:
        raise InputError(
            f"anova takes {limits.ANOVA_RUNS:,} runs at most. Use fewer.", Say.TOO_LARGE
        )
    table = _without_totals(table)
    roles = Roles(table, named, wants_repeats)
    responses = _measurements(table, roles.responses)
    levels = {name: column.levels for name, column in roles.factors.items()}
    factors, terms = with_curvature(levels, Terms(roles.interactions))
    for name, column in roles.factors.items():
        if name in factors:
            _check_levels(table, name, column, name in terms.centre)
        else:
            text = f"Left out as marking the centre points: {quoted(name)}."
            table.notes.append(Note(text, Say.UNUSED, columns=[name]))
    table.problems.refuse()
    if not (named.responses or named.repeats) and np.isnan(responses.get("Rw", np.nan)).all():
        responses |= _rated(responses)
    return Runs(factors, responses, roles.pool, table.notes, terms)
