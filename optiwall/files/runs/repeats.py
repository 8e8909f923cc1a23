"""Columns that hold repeats of one response, such as y1, y2 and y3."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from optiwall.files.runs.contents import Contents, is_acoustic, response_name
from optiwall.files.runs.titles import names_a_statistic

_SERIES = ("I II III IV V VI VII VIII IX X", "a b c d e f g h", "A B C D E F G H")
_INDEX = re.compile(r"\d+|(?<![^\W_])(?:[IVX]{1,4}|[a-hA-H])(?![^\W_])")
_ORDINAL_ENDING = re.compile(r"(?<=\d)(?:st|nd|rd|th|ère|re|er|ème|e|º|ª)\b")
UNNAMED = "response"
# The scatter within runs over that within columns, which is about 1 if no factor has any effect.
MOST_SCATTER, CLOSE_SCATTER = 1.5, 0.5


def _stem(before: str, after: str) -> str:
    text = re.sub(r"[(\[][\s#]*[)\]]", "", f"{before.rstrip(' _.#-')} {after.lstrip(' _.-')}")
    return " ".join(text.split()) or UNNAMED


def _counts_up(indices: list[str]) -> bool:
    if all(index.isdecimal() for index in indices):
        numbers = sorted(map(int, indices))
        return numbers[0] < 2 and numbers == list(range(numbers[0], numbers[0] + len(numbers)))
    return any(indices == series.split()[: len(indices)] for series in _SERIES)


def numbered_alike(columns: Sequence[Contents]) -> Iterator[tuple[str, list[Contents]]]:
    """Each set of columns whose titles are the same, or differ by a count, with its name."""
    by_title, by_stem = defaultdict(list), defaultdict(list)
    for column in columns:
        by_title[column.title].append(column)
        title = _ORDINAL_ENDING.sub("", column.title)
        for index in _INDEX.finditer(title):
            stem = _stem(title[: index.start()], title[index.end() :])
            by_stem[stem, index[0].isdecimal()].append((index[0], column))
    sets = [(title, alike) for title, alike in by_title.items() if title and len(alike) > 1]
    for (stem, _), members in by_stem.items():
        if len(members) > 1 and _counts_up([index for index, _ in members]):
            sets.append((stem, [column for _, column in members]))
    taken: set[Contents] = set()
    for stem, alike in sorted(sets, key=lambda named: -len(named[1])):
        if taken.isdisjoint(alike):
            taken.update(alike)
            yield response_name(stem), alike


def agree(name: str, columns: Sequence[Contents], scatter: float = MOST_SCATTER) -> bool:
    """Repeats differ no more than runs do, as different quantities such as L1 and L2 would."""
    values = np.column_stack([column.numbers for column in columns])
    values = values[:, ~np.isnan(values).all(axis=0)]
    values = values[~np.isnan(values).any(axis=1)]
    if is_acoustic(name) or min(values.shape) < 2:
        return True
    within_runs, within_columns = (values.var(axis=axis, ddof=1).mean() for axis in (1, 0))
    return bool(within_runs <= scatter**2 * within_columns)


def summarises(column: Contents, repeats: Sequence[Contents]) -> bool:
    """Whether a column is worked out from the repeats, by its title or by holding their mean."""
    if column.is_planned:  # a setting that the response follows
        return False
    if names_a_statistic(column.title):
        return True
    values = np.column_stack([column.numbers, *(repeat.numbers for repeat in repeats)])
    values = values[~np.isnan(values).any(axis=1)]
    if len(values) < 3:
        return False
    given, means = values[:, 0], values[:, 1:].mean(axis=1)
    rounding = 0.5 if (given % 1 == 0).all() else 0.05
    slack = min(rounding * 1.001, np.ptp(means) / 10)
    return any(np.abs(given - means * count).max() <= slack for count in (1, len(repeats)))
