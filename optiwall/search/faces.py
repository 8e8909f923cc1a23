"""The faces of a space's walls: the leaves and linings that they share, and the pairs of those."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from optiwall import limits
from optiwall.arrays import Indices, Mask
from optiwall.search.leaf_choices import ABSENT, LeafOption, is_masonry
from optiwall.search.lining_choices import BARE, LiningOption
from optiwall.text.errors import InputError
from optiwall.text.notes import Say
from optiwall.walls.batch import WallBatch
from optiwall.walls.catalogue import Catalogue
from optiwall.walls.cores import Cores
from optiwall.walls.leaves import Stacks, leaf_records
from optiwall.walls.parts.linings import read_linings
from optiwall.walls.wall_table import Problems, WallTable


def _numbered(options: Iterable) -> dict:
    return {option: row for row, option in enumerate(dict.fromkeys(options))}


class SharedTables:
    """`tables` is a batch of no walls. `leaf` and `lining` give each option's row in it."""

    def __init__(
        self, catalogue: Catalogue, leaves: Iterable[LeafOption], linings: Iterable[LiningOption]
    ) -> None:
        self.lining: dict[LiningOption, int] = _numbered([BARE, *linings])
        boards = [LeafOption(lining.boards) for lining in self.lining]
        self.leaf: dict[LeafOption, int] = _numbered([ABSENT, *leaves, *boards])
        stacks = Stacks.of([option.layers for option in self.leaf])
        weighed = np.array([option.weighed for option in self.leaf], dtype=np.float64)
        records = leaf_records(stacks, catalogue, weighed, {})
        backings = WallTable.of_rows([lining.backing.columns("a") for lining in self.lining])
        # The options were made to fit, so there are no problems to report.
        lining_records, _ = read_linings(
            backings, "a", self.leaf_rows(boards), records, catalogue, Problems(str)
        )
        none = np.empty(0, dtype=np.intp)
        self.tables = WallBatch(
            catalogue=catalogue,
            cores=Cores({}),
            leaves=records,
            stacks=stacks,
            weighed=weighed,
            core=none,
            leaf_a=none,
            leaf_b=none,
            linings=lining_records,
        )
        # The two leaves of a cavity wall are alike when one is the other turned round.
        turned = (
            self.leaf.get(option._replace(layers=option.layers[::-1]), row)
            if is_masonry(option.layers, catalogue)
            else row
            for option, row in self.leaf.items()
        )
        self.leaf_likeness = np.minimum(np.fromiter(turned, np.intp), np.arange(len(self.leaf)))
        self.lining_likeness = np.arange(len(self.lining))

    def leaf_rows(self, options: Iterable[LeafOption]) -> Indices:
        return np.array([self.leaf[option] for option in options], dtype=np.intp)

    def lining_rows(self, options: Iterable[LiningOption]) -> Indices:
        return np.array([self.lining[option] for option in options], dtype=np.intp)


class Pairs(NamedTuple):
    """Rows of a table for sides a and b."""

    first: Indices
    second: Indices
    asymmetry: np.ndarray  # 0 if the sides are alike; else ±1, and -1 times that for its mirror
    has_mirror: Mask  # among these pairs

    @classmethod
    def every(cls, side_a: Indices, side_b: Indices, likeness: Indices) -> "Pairs":
        """Rows that have the same `likeness` are alike."""
        like_a, like_b = likeness[side_a], likeness[side_b]
        asymmetry = (like_a[:, None] > like_b).astype(np.int8) - (like_a[:, None] < like_b)
        mirrored = np.isin(like_a, like_b)[:, None] & np.isin(like_b, like_a)
        first, second = np.repeat(side_a, len(side_b)), np.tile(side_b, len(side_a))
        return cls(first, second, asymmetry.ravel(), mirrored.ravel())

    @classmethod
    def listed(cls, first: Indices, second: Indices, likeness: Indices) -> "Pairs":
        like_a, like_b = likeness[first], likeness[second]
        mirrored = np.isin(like_b * len(likeness) + like_a, like_a * len(likeness) + like_b)
        return cls(first, second, np.sign(like_a - like_b).astype(np.int8), mirrored)

    @classmethod
    def alone(cls, rows: Indices) -> "Pairs":
        """Single leaves, which are the same from either side. Row 0 is the absent one."""
        return cls(
            rows, np.zeros_like(rows), np.zeros(len(rows), np.int8), np.ones(len(rows), bool)
        )


def faces_of(
    tables: WallBatch, leaves: Pairs, linings: Pairs, alike: bool | None, once: bool
) -> WallBatch:
    """Each pair of leaves with each pair of linings.

    `alike` keeps just those with like sides, or just the others. With `once`, a pair whose mirror
    image is there too appears one way only.
    """
    if len(leaves.first) * len(linings.first) > limits.SEARCH_LEAVES**2:
        raise InputError(
            f"the choices give over {limits.SEARCH_LEAVES**2:,} pairs of leaves and linings. List"
            " fewer of them.",
            Say.TOO_LARGE,
        )
    asymmetry = np.where(leaves.asymmetry[:, None], leaves.asymmetry[:, None], linings.asymmetry)
    keep = ~(once & (asymmetry < 0) & leaves.has_mirror[:, None] & linings.has_mirror)
    if alike is not None:
        keep &= (asymmetry == 0) == alike
    leaf, lining = np.nonzero(keep)
    is_lined = linings.first.any() or linings.second.any()
    return replace(
        tables,
        core=np.broadcast_to(np.intp(0), len(leaf)),
        leaf_a=leaves.first[leaf],
        leaf_b=leaves.second[leaf],
        lined=(linings.first[lining], linings.second[lining]) if is_lined else None,
    )
