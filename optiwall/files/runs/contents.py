"""What the columns of runs hold: levels, measurements and their repeats, or the runs' numbers."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from optiwall.acoustics.bands import BAND_COLUMNS
from optiwall.arrays import Floats
from optiwall.files.runs import titles
from optiwall.files.tables.columns import Table, TableColumn
from optiwall.files.tables.headings import read_heading
from optiwall.lab.orthogonal_arrays import combination_codes
from optiwall.text.errors import InputError
from optiwall.text.quantities import is_missing, parse_quantity
from optiwall.text.words import tidy
from optiwall.walls.wall_table import Labels

ACOUSTIC = (*BAND_COLUMNS, "Rw", "STC")
USUAL_MOST_LEVELS = 6
_TERMS = re.compile(r"\s*[(（]\s*C\s*[;,；/]\s*C[ _]?tr\s*[)）]", re.IGNORECASE)
_DATE = re.compile(r"\d{1,4}[-./年]\s?\w{1,3}[-./月]\s?\d")
_CODES = {*map(str, range(-1, 7)), "+", "-", "I", "II", "III", "IV", "V", ""}


def response_name(title: str) -> str:
    """A band or a rating goes by its usual name, however it is headed."""
    meaning = read_heading(_TERMS.sub("", title)).name
    return meaning if meaning in ACOUSTIC else title


def is_acoustic(name: str) -> bool:
    return name in ACOUSTIC or titles.names_a_rating(name)


def _as_number(text: str, table: Table) -> float | None:
    for unit in ("", "db"):
        try:
            number = parse_quantity(text, unit, decimal_mark=table.decimal_mark)
        except InputError:
            continue
        return None if np.isnan(number) else number
    return None


class Contents:
    """One column, read as levels and as numbers."""

    def __init__(self, table: Table, column: TableColumn) -> None:
        self._table, self.column, self.title = table, column, column.title
        self.name = column.heading.name if column.heading.name in ACOUSTIC else column.title
        self.name = response_name(self.name) if _TERMS.search(self.name) else self.name
        self._codes, self._texts = table.labels(column)
        blank = [is_missing(t) and t.casefold() not in ("none", "-", "na") for t in self._texts]
        self.is_blank = np.array(blank)[self._codes]

    @cached_property
    def levels(self) -> Labels:
        """Levels that differ only in case, spacing or a full stop are one. Numbers are sorted."""
        numbers = [_as_number(text, self._table) for text in self._texts]
        texts = [tidy(text) for text in self._texts]
        plain = [text.casefold().rstrip(".") for text in texts]
        keys = [text if n is None else n for text, n in zip(plain, numbers, strict=True)]
        shown = {
            key: f"{key:.12g}" if isinstance(key, float) else text
            for key, text in zip(keys[::-1], texts[::-1], strict=True)
        }
        order = list(dict.fromkeys(keys))
        if None not in numbers:
            order.sort(key=float)
        position = {key: index for index, key in enumerate(order)}
        codes = np.array([position[key] for key in keys])[self._codes]
        return Labels(codes, [shown[key] for key in order])

    @cached_property
    def numbers(self) -> Floats:
        """NaN for a cell that holds none."""
        numbers = [_as_number(text.lstrip("≥≤<>= "), self._table) for text in self._texts]
        return np.array(numbers, dtype=float)[self._codes]

    @cached_property
    def _runs_a_level(self) -> np.ndarray:
        return np.unique(self.levels.codes[~self.is_blank], return_counts=True)[1]

    @property
    def is_numeric(self) -> bool:
        """An empty column counts, since it is a response that is yet to be measured."""
        return 2 * (~np.isnan(self.numbers)).sum() >= (~self.is_blank).sum()

    @property
    def is_constant(self) -> bool:
        return len(self._runs_a_level) == 1

    @property
    def is_mostly_blank(self) -> bool:
        return 2 * self.is_blank.sum() > len(self.is_blank)

    @property
    def has_few_levels(self) -> bool:
        """A factor's levels come up again and again, and a measurement's values do not."""
        counts = self._runs_a_level
        if len(counts) > max(2, counts.sum() / 2):
            return False
        is_even = len(counts) <= USUAL_MOST_LEVELS or counts.max() <= 2 * counts.min()
        return is_even or not self.is_numeric or 4 * (counts == 1).sum() < len(counts) <= 20

    @property
    def holds_codes(self) -> bool:
        """Such as 1, 2 and 3, as the columns of an array are printed."""
        return self.has_few_levels and not self.is_mostly_blank and set(self.levels.texts) <= _CODES

    @property
    def is_measured(self) -> bool:
        if is_acoustic(self.name):
            return True
        if titles.names_an_adaptation_term(self.title) and self.is_numeric:
            known = self.numbers[~np.isnan(self.numbers)]
            if len(known) and known.max() <= 0 and len(self.levels.texts) > 1:
                return known.min() < -1 or not self.is_planned  # -1 and 0 may be coded levels
        return self.is_numeric and not self.has_few_levels

    @property
    def is_planned(self) -> bool:
        """It has a few levels, and each as often as the others."""
        return self.has_few_levels and len(set(self._runs_a_level)) == 1

    @property
    def is_titled_as_bookkeeping(self) -> bool:
        is_bare = titles.says(self.title, "run.number", "run.remark")
        return is_bare or titles.names_a_counter(self.title)

    @property
    def holds_remarks(self) -> bool:
        """It is titled so, and does not hold levels that are set as often as each other."""
        is_set = self.is_planned and not (self.is_constant or self.is_blank.any())
        is_dated = any(map(_DATE.match, self._texts))
        return titles.says(self.title, "run.remark") and (is_dated or not is_set)

    @property
    def numbers_the_runs(self) -> bool:
        """It counts from 1 in any order, or upward from anywhere. A few runs may be gone.

        A count that comes round again looks like a factor, so its title must name runs or repeats.
        """
        numbers, size = self.numbers, len(self.numbers)
        if titles.names_a_counter(self.title) and _counts_up(sorted(self.levels.texts)):
            return True
        if is_acoustic(self.name) or (numbers % 1 != 0).any():
            return False
        if self.is_titled_as_bookkeeping and not self.has_few_levels:
            return True
        is_dense = len(set(numbers)) == size > 2 and np.ptp(numbers) < 1.25 * size
        return bool(is_dense and (0 <= numbers.min() <= 2 or (np.diff(numbers) > 0).all()))

    def names_the_runs(self, factors: Sequence["Contents"]) -> bool:
        """Each of its values belongs to one combination of the other factors' levels."""
        others = [other.levels for other in factors if other is not self]
        count = len(self.levels.texts)
        fewer = [labels.codes for labels in others if len(labels.texts) < count]
        if fewer and count == len(self.is_blank):
            return True
        return (
            len(fewer) > 1
            and combination_codes([self.levels.codes, *fewer]).max() + 1 == count
            and combination_codes(fewer).max() + 1 > max(codes.max() + 1 for codes in fewer)
        )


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
    may_be_set = len(column.title) == 1 and column.has_few_levels and not (column.numbers % 1).any()
    if titles.names_a_statistic(column.title) and not may_be_set:
        return True
    values = np.column_stack([column.numbers, *(repeat.numbers for repeat in repeats)])
    values = values[~np.isnan(values).any(axis=1)]
    if len(values) < 3:
        return False
    given, means = values[:, 0], values[:, 1:].mean(axis=1)
    rounding = 0.5 if (given % 1 == 0).all() else 0.05
    slack = min(rounding * 1.001, np.ptp(means) / 10)
    return any(np.abs(given - means * count).max() <= slack for count in (1, len(repeats)))
