"""A table of runs, as the factors and responses of an analysis of variance."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from optiwall.acoustics.bands import BAND_COLUMNS
from optiwall.acoustics.ratings import rating
from optiwall.arrays import Floats
from optiwall.errors import InputError, quoted, unknown
from optiwall.files.tables.columns import Column, Table
from optiwall.files.tables.headings import Heading, letters, read_heading
from optiwall.lab.orthogonal_arrays import BOOKKEEPING
from optiwall.walls.problems import Labels
from optiwall.walls.quantities import is_missing, parse_quantity, tidy

_ACOUSTIC = (*BAND_COLUMNS, "Rw", "STC")
_NOT_DATA = {letters(name) for name in (*BOOKKEEPING, "id", "no", "order", "replicate", "notes")}


def find_column(table: Table, name: str) -> Column:
    """By its title, then by its title in any spelling, then by its meaning."""

    def bare(title: str) -> str:
        return letters(re.sub(r"[(\[][^()\[\]]*[)\]]$", "", title))

    meaning = read_heading(name).name
    for matches in (
        [c for c in table.columns if c.title == name.strip()],
        [c for c in table.columns if letters(name) and letters(c.title) == letters(name)],
        [c for c in table.columns if letters(name) and bare(c.title) == letters(name)],
        [c for c in table.columns if meaning and c.heading.name == meaning],
    ):
        if len(matches) > 1:
            raise InputError(f"{table.name}: two columns are called {quoted(name)}. Rename one.")
        if matches:
            return matches[0]
    raise InputError(f"{table.name}: {unknown('column', name, [c.title for c in table.columns])}")


def _as_number(text: str, table: Table) -> float | None:
    try:
        number = parse_quantity(text, decimal_mark=table.decimal_mark)
    except InputError:
        return None
    return None if np.isnan(number) else number


def _levels(table: Table, column: Column, name: str) -> Labels:
    """Levels that differ only in case or spacing are one. Numbers are put in order."""
    codes, texts = table.labels(column)
    blank = [is_missing(text) and text.casefold() not in ("none", "-", "na") for text in texts]
    table.problems.add(np.array(blank)[codes], name, "has no level. Give one, or delete the row.")
    numbers = [_as_number(text, table) for text in texts]
    keys = [tidy(t).casefold() if n is None else n for t, n in zip(texts, numbers, strict=True)]
    shown = {
        k: f"{k:.12g}" if isinstance(k, float) else tidy(t)
        for k, t in zip(keys[::-1], texts[::-1], strict=True)
    }
    order = list(dict.fromkeys(keys))
    if None not in numbers:
        order.sort(key=float)
    runs = Counter(keys[code] for code in codes.tolist())
    if (lone := [shown[key] for key in order if runs[key] == 1]) and max(runs.values()) > 2:
        table.notes.append(
            f"The level {quoted(lone[0])} of {name} has only one run. Is it misspelt?"
        )
    position = {key: index for index, key in enumerate(order)}
    return Labels(np.array([position[key] for key in keys])[codes], [shown[key] for key in order])


def _is_numeric(table: Table, column: Column) -> bool:
    texts = [text for text in table.labels(column).texts[:200] if not is_missing(text)]
    return 2 * sum(_as_number(text.lstrip("≥≤<>= "), table) is not None for text in texts) >= len(
        texts
    )


def read_runs(
    table: Table, factor_names: Sequence[str], response_names: Sequence[str]
) -> tuple[dict[str, Labels], dict[str, Floats]]:
    """Unless they are named, the responses are the bands and ratings, or else the numeric columns
    that are not factors; and the factors are all the other columns."""
    factors = {name.strip(): find_column(table, name) for name in factor_names}
    named = [find_column(table, name) for name in response_names]
    taken = [id(column) for column in (*factors.values(), *named)]
    if len(set(taken)) < len(taken):
        raise InputError("a column is named twice among the factors and responses. Name it once.")
    rest = [c for c in table.columns if id(c) not in taken and letters(c.title) not in _NOT_DATA]
    acoustic = [
        column for name in _ACOUSTIC if (column := table.find(name)) and id(column) not in taken
    ]
    if not factors:
        if not (named or acoustic):
            raise InputError(
                f"{table.name}: cannot tell factors from responses. Give --factors a,b,c."
            )
        factors = {c.title: c for c in rest if c.heading.name not in _ACOUSTIC}
        table.notes.append(f"These columns are taken as the factors: {', '.join(factors)}.")
    columns = named or acoustic or [column for column in rest if _is_numeric(table, column)]
    if not columns or not factors:
        lacking = "factor" if columns else "response"
        raise InputError(
            f"{table.name}: has no {lacking} column. Add one, or name it with --{lacking}s."
        )

    responses, limited = {}, 0
    for column in columns:
        name = column.heading.name if column.heading.name in _ACOUSTIC else column.title
        if name in responses:
            raise InputError(f"{table.name}: two columns are called {quoted(name)}. Rename one.")
        responses[name], is_limit = table.measurements(Column(name, Heading(), column.cells), "db")
        limited += int(is_limit.sum())
    if limited:
        table.notes.append(
            f"{limited} values are limits of measurement (≥ or ≤), used as they stand."
        )
    levels = {name: _levels(table, column, name) for name, column in factors.items()}
    table.problems.refuse()
    if not named and "Rw" not in responses:
        nothing = np.full(table.size, np.nan)
        rated = rating(np.column_stack([responses.get(band, nothing) for band in BAND_COLUMNS]))
        if not np.isnan(rated).all():
            responses["Rw"] = rated
    return levels, responses
