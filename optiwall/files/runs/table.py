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
from optiwall.files.runs.titles import names_a_total_row
from optiwall.files.tables.columns import Table, TableColumn
from optiwall.files.tables.schema import Heading
from optiwall.text.errors import InputError, quoted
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


def _without_totals(table: Table) -> Table:
    """Sheets often end in the level totals and ranges that were worked out by hand."""
    labels, size = table.texts(table.columns[0]), table.size
    while size and names_a_total_row(labels[size - 1]) and labels.count(labels[size - 1]) == 1:
        size -= 1
    if size == table.size or size < FEWEST_RUNS_OVER_TOTALS or names_a_total_row(labels[0]):
        return table
    note = Note(
        f"The last rows are taken for totals, and left out: {', '.join(labels[size:])}.",
        Say.READ_AS,
    )
    columns = [replace(column, cells=column.cells.iloc[:size]) for column in table.columns]
    return replace(table, size=size, columns=columns, notes=[*table.notes, note])


def _levels(table: Table, name: str, column: Contents) -> Labels:
    table.problems.add(
        column.is_blank, name, "has no level. Give one, or delete the row.", Say.MISSING
    )
    runs = np.bincount(column.levels.codes)
    if runs.min() == 1 and runs.max() > 2:
        lone = column.levels.texts[int(runs.argmin())]
        table.notes.append(
            Note(
                f"The level {quoted(lone)} of {name} has only one run. Is it misspelt?",
                Say.DOUBTFUL,
                name,
            )
        )
    return column.levels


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
    factors = {name: _levels(table, name, column) for name, column in roles.factors.items()}
    table.problems.refuse()
    if not (named.responses or named.repeats) and np.isnan(responses.get("Rw", np.nan)).all():
        responses |= _rated(responses)
    return Runs(factors, responses, roles.pool, table.notes)
