"""The terms of a design that are not factors: interactions, and the curvature of centre points."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from optiwall.lab.orthogonal_arrays import combination_codes
from optiwall.text.words import concept
from optiwall.walls.wall_table import Labels

CURVATURE = "curvature"
_SIGNS = {"-": -1.0, "+": 1.0}


class DerivedTerm(NamedTuple):
    """A line of the analysis whose columns follow from the levels of its factors."""

    factors: Sequence[str]
    columns: Sequence[str]


class Terms(NamedTuple):
    """`centre` says how far each factor's middle level lies from its first toward its last."""

    derived: Mapping[str, DerivedTerm] = {}
    centre: Mapping[str, float] = {}


def follows_from(column: Labels, factors: Sequence[Labels]) -> bool:
    codes = [labels.codes for labels in factors]
    return bool(combination_codes([*codes, column.codes]).max() == combination_codes(codes).max())


def _middle(labels: Labels) -> tuple[int, float] | None:
    """Of three levels that are amounts, which is the middle one, and where it lies."""
    if len(labels.texts) != 3:
        return None
    found = [re.match(r"[-+]?\d+(?:[.,]\d+)?|[-+]$", text) for text in labels.texts]
    amounts = [_SIGNS.get(m[0]) or float(m[0].replace(",", ".")) for m in found if m]
    if len(set(amounts)) != 3:
        named = [i for i, text in enumerate(labels.texts) if concept("run.middle").is_all_of(text)]
        return (named[0], 0.5) if named else None
    middle = int(np.argsort(amounts)[1])
    first, last = np.delete(amounts, middle)
    return middle, float((amounts[middle] - first) / (last - first))


def with_curvature(factors: Mapping[str, Labels], terms: Terms) -> tuple[dict[str, Labels], Terms]:
    """Centre points are the only runs in which two or more crossed factors are at their middle.

    A column that only marks those runs gives way to the curvature.
    """
    alike: dict[bytes, dict[str, float]] = defaultdict(dict)
    for name, labels in factors.items():
        if middle := _middle(labels):
            alike[(labels.codes == middle[0]).tobytes()][name] = middle[1]
    for runs, centre in alike.items():
        pairs = combinations([factors[name].codes for name in centre], 2)
        is_crossed = any(combination_codes(pair).max() == 4 for pair in pairs)
        if is_crossed and CURVATURE not in factors:
            marks = Labels(np.frombuffer(runs, bool).astype(np.intp), ["corners", "centre"])
            used = {name for term in terms.derived.values() for names in term for name in names}
            kept = {n: f for n, f in factors.items() if n in used or not follows_from(f, [marks])}
            derived = {**terms.derived, CURVATURE: DerivedTerm((), [CURVATURE])}
            return kept | {CURVATURE: marks}, Terms(derived, centre)
    return dict(factors), terms
