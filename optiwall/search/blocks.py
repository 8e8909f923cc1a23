"""A block of the design space: every one of some cores with every one of some faces."""

from dataclasses import dataclass, replace

import numpy as np

from optiwall.arrays import Floats, Indices, Mask
from optiwall.models.columns import OWN_NUMBERS
from optiwall.walls.batch import WallBatch
from optiwall.walls.cores import CORE_FIELDS
from optiwall.walls.cost import Costs
from optiwall.walls.framings import NO_FRAME


def is_core_column(name: str) -> bool:
    return name in CORE_FIELDS or name in OWN_NUMBERS


@dataclass(frozen=True)
class Block:
    """Walls of one framing. Wall number i has core i // pairs and pair of leaves i % pairs.

    `pairs` is a batch over the block's tables that lists the pairs of leaves. Cores and pairs
    are in order of cost, so that a cheap passing wall turns up early and rules out dear ones.
    """

    framing: int
    pairs: WallBatch
    costs: Costs

    @property
    def size(self) -> int:
        return len(self.pairs.cores) * len(self.pairs)

    def walls(self, numbers: Indices) -> WallBatch:
        core, pair = np.divmod(numbers, len(self.pairs))
        sides = self.pairs.leaf_a[pair], self.pairs.leaf_b[pair]
        return replace(self.pairs, core=core, leaf_a=sides[0], leaf_b=sides[1])

    def values(self, name: str) -> Floats:
        """A column's value for each core or, if it is a leaf's column, for each pair."""
        if is_core_column(name):
            return self.pairs.cores.optional(name)
        sides = self.pairs.leaf_column("mass" if name.startswith("mass") else "thickest_mm")
        return sides["_b_" in name]

    def spans_its_supports(self, walls: WallBatch) -> Mask:
        if self.framing == NO_FRAME:
            return np.ones(len(walls), dtype=bool)
        cores, (span_a, span_b) = walls.cores, walls.leaf_column("span_mm")
        support_a, support_b = (
            np.where(
                cores["channels"] > side, cores["channel_spacing_mm"], cores["stud_spacing_mm"]
            )
            for side in (0, 1)
        )
        return (span_a >= support_a[walls.core]) & (span_b >= support_b[walls.core])
