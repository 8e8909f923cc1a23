"""Orthogonal arrays, and run sheets made from the smallest one that fits."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from optiwall.arrays import Indices
from optiwall.results import Result
from optiwall.text.errors import InputError, quoted
from optiwall.text.notes import Say, as_flag

BOOKKEEPING = ("run", "array_row")
_GF4_PRODUCT = np.array([[0, 0, 0, 0], [0, 1, 2, 3], [0, 2, 3, 1], [0, 3, 1, 2]])
# Any two columns differ by each of 0, 1 and 2 equally often.
_DIFFERENCE_SCHEME = np.array(
    [[0, 0, 0, 0, 0, 0], [0, 0, 1, 1, 2, 2], [0, 1, 0, 2, 1, 2],
     [0, 2, 2, 1, 1, 0], [0, 1, 2, 0, 2, 1], [0, 2, 1, 2, 0, 1]]
)  # fmt: skip


def _linear(prime: int, digits: int) -> Indices:
    """The array in which each run is a vector and each column a direction, modulo a prime."""
    runs = np.array(list(product(range(prime), repeat=digits)))
    directions = [run[::-1] for run in runs if run.any() and run[run > 0][0] == 1]
    return runs @ np.array(directions).T % prime


def _paley_12() -> Indices:
    squares = {number * number % 11 for number in range(11)}
    shifts = [[int((column - row) % 11 in squares) for column in range(11)] for row in range(11)]
    return np.array([[0] * 11, *shifts])


def _sixteen(four_level_columns: int) -> Indices:
    """Five four-level columns, any of which may be split into three of two levels."""
    first, second = np.divmod(np.arange(16), 4)
    wide = [first, *(_GF4_PRODUCT[factor, first] ^ second for factor in range(4))]
    split = [b for c in wide[four_level_columns:] for b in (c >> 1, c & 1, (c >> 1) ^ (c & 1))]
    return np.column_stack([*wide[:four_level_columns], *split])


def arrays() -> Iterator[Indices]:
    """L4 to L27, as (runs, columns) of levels counted from 0."""
    eight = _linear(2, 3)
    yield from (
        _linear(2, 2),
        eight,
        np.column_stack([2 * eight[:, 0] + eight[:, 1], eight[:, 3:]]),
    )
    yield from (_linear(3, 2), _paley_12(), *map(_sixteen, range(6)))
    row, shift = np.divmod(np.arange(18), 3)
    developed = (_DIFFERENCE_SCHEME[row] + shift[:, None]) % 3
    yield from (np.column_stack([row // 3, row % 3, developed]), np.column_stack([row, developed]))
    yield from (_linear(5, 2), _linear(3, 3))


def combination_codes(columns: Sequence[Indices]) -> Indices:
    """A number for each combination of levels, counted in the order in which they first come."""
    _, first, codes = np.unique(
        np.column_stack(columns), axis=0, return_index=True, return_inverse=True
    )
    return first.argsort().argsort()[codes.ravel()]


def _columns_for(array: Indices, levels: Sequence[int]) -> list[int] | None:
    """For each factor, the narrowest free column that has enough levels."""
    widths = array.max(axis=0) + 1
    taken: dict[int, int] = {}
    for factor in sorted(range(len(levels)), key=lambda factor: -levels[factor]):
        free = [
            c
            for c, width in enumerate(widths)
            if width >= levels[factor] and c not in taken.values()
        ]
        if not free:
            return None
        taken[factor] = min(free, key=lambda column: widths[column])
    return [taken[factor] for factor in range(len(levels))]


@dataclass(frozen=True, repr=False)
class RunPlan(Result, report="plan"):
    """A run sheet from an orthogonal array: what `plan` returns.

    Attributes
    ----------
    array : str
        The array's name, such as "L9".
    runs : list of dict
        The runs in the order in which to test them. Each has its number, its row of the array, the
        level of each factor, and None for each response.
    factors : dict of str to list of str
        The levels of each factor.
    dummy_levels : list of str
        The factors in which some levels come up more often than others.
    residual_df : int
        The degrees of freedom that are left for the error.
    seed : int
        The seed of the random order.

    Examples
    --------
    >>> import optiwall
    >>> sheet = optiwall.plan({"fill": ["none", "wool"], "studs": ["wood", "steel"]})
    >>> sheet.array, len(sheet.runs)
    ('L4', 4)
    """

    array: str
    runs: list[dict[str, Any]]
    factors: dict[str, list[str]]
    dummy_levels: list[str]
    residual_df: int
    seed: int

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame(self.runs)


def _check(factors: Mapping[str, Sequence[str]], responses: Sequence[str]) -> None:
    if not factors:
        example = as_flag("factor", "spacing_mm=400,450,600")
        raise InputError(f"no factors are given. Give each like {example}.", Say.MISSING, "factors")
    for name, levels in factors.items():
        if (
            len({level.casefold() for level in levels}) != len(levels)
            or len(levels) < 2
            or "" in levels
        ):
            raise InputError(
                f"factor {quoted(name)} needs two or more different levels, like a,b,c.",
                Say.IMPOSSIBLE,
                "factors",
            )
    names = [name.casefold() for name in (*BOOKKEEPING, *factors, *responses)]
    if twice := [name for name in names if names.count(name) > 1 or not name]:
        raise InputError(
            f"the column name {quoted(twice[0])} is empty or taken. Choose another.", Say.CONFLICT
        )


def plan_runs(
    factors: Mapping[str, Sequence[str]], responses: Sequence[str], replicates: int, seed: int
) -> RunPlan:
    """A run sheet from the smallest array that fits, in random order.

    A factor with fewer levels than its column repeats some of them, as dummy levels.
    """
    _check(factors, responses)
    levels = [len(values) for values in factors.values()]
    fitting = [a[:, columns] for a in arrays() if (columns := _columns_for(a, levels))]
    if not fitting:
        raise InputError(
            "no array up to L27 fits. They take 15 factors of 2 levels, 13 of 3, 6 of 4 or 5, or"
            " one of 6 with six of 3. Drop a factor or a level.",
            Say.TOO_LARGE,
            "factors",
        )
    array = min(fitting, key=lambda array: (len(array), array.max(axis=0).sum()))
    widths = array.max(axis=0) + 1
    picks = np.array(levels) - 1 - (widths - 1 - array) * levels // widths
    order = np.random.default_rng(seed).permutation(len(array) * replicates) % len(array)
    runs = [
        dict(zip(BOOKKEEPING, (run + 1, row + 1), strict=True))
        | {
            name: values[pick]
            for (name, values), pick in zip(factors.items(), picks[row], strict=True)
        }
        | dict.fromkeys(responses)
        for run, row in enumerate(order.tolist())
    ]
    return RunPlan(
        f"L{len(array)}",
        runs,
        {name: list(values) for name, values in factors.items()},
        [name for name, count, width in zip(factors, levels, widths, strict=True) if count < width],
        len(runs) - 1 - sum(count - 1 for count in levels),
        seed,
    )
