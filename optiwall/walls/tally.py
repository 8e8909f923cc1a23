"""Adding up a figure, such as cost or carbon, over the products of a batch of walls."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple, Self

import numpy as np

from optiwall.arrays import Floats, Indices
from optiwall.walls.batch import WallBatch
from optiwall.walls.catalogue import Catalogue, Product
from optiwall.walls.takeoff import (
    Item,
    core_items,
    layer_items,
    leaf_items,
    lining_items,
    lining_tracks,
)

DECIMALS = 6  # equal totals compare equal, in whatever order they were summed
FEW_PRODUCTS = 32  # up to here, a pass over the rows for each is quicker than sorting them

Rate = Callable[[Product, Floats], Floats]  # for one unit of a product, at each size


def _rows_by_product(products: Indices) -> Iterator[tuple[int, Indices]]:
    counts = np.bincount(products + 1)
    used = np.flatnonzero(counts[1:]).tolist()
    if len(used) <= FEW_PRODUCTS:
        return ((position, np.flatnonzero(products == position)) for position in used)
    order, ends = np.argsort(products), np.cumsum(counts)
    return ((position, order[ends[position] : ends[position + 1]]) for position in used)


def added_up(items: Iterable[Item], size: int, catalogue: Catalogue, rate: Rate) -> Floats:
    total = np.zeros(size)
    for _, products, size_mm, quantity in items:
        if products.max(initial=-1) < 0:
            continue
        for position, rows in _rows_by_product(products):
            total[rows] += quantity[rows] * rate(catalogue.products[position], size_mm[rows])
    return total


class Tally(NamedTuple):
    """A figure for each core, leaf and lining in a batch's tables."""

    of_core: Floats
    of_leaf: Floats
    of_lining: Floats
    of_lining_tracks: Floats  # in a wall 1 m high

    @classmethod
    def at_rate(cls, walls: WallBatch, rate: Rate) -> Self:
        """A leaf that is known only by its weight gets NaN."""
        catalogue, stacks = walls.catalogue, walls.stacks
        cores, leaves, linings = walls.cores, walls.leaves, walls.linings

        def add(items: Iterable[Item], size: int) -> Floats:
            return added_up(items, size, catalogue, rate)

        of_leaf = add(leaf_items(stacks, leaves, catalogue, ""), len(leaves))
        of_leaf[(leaves["mass"] > 0) & (leaves["thickness_mm"] == 0)] = np.nan
        of_core = add(core_items(cores, catalogue), len(cores))
        if cores["middle"].any():
            of_core += add(layer_items(stacks, ""), len(leaves))[cores["middle"]]
        behind = add(lining_items(linings, catalogue, ""), len(linings))
        tracks = add([lining_tracks(linings, catalogue, "", 1.0)], len(linings))
        return cls(of_core, of_leaf, of_leaf[linings["leaf"]] + behind, tracks)

    def unrounded(self, walls: WallBatch) -> Floats:
        total = self.of_core[walls.core] + (self.of_leaf[walls.leaf_a] + self.of_leaf[walls.leaf_b])
        if walls.lined:
            total += walls.both_linings(self.of_lining)
            total += walls.both_linings(self.of_lining_tracks) / walls.column("height_m")
        return total

    def total(self, walls: WallBatch) -> Floats:
        return self.unrounded(walls).round(DECIMALS)
