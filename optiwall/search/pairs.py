"""Pairs of leaves and of linings, and the faces that they make together."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from optiwall import limits
from optiwall.arrays import Indices, Mask
from optiwall.text.errors import InputError
from optiwall.text.notes import Say
from optiwall.walls.batch import WallBatch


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
