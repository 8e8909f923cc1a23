"""The products in a square metre of wall, and adding up a figure such as cost over them."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple, Self

import numpy as np

from optiwall.arrays import Floats, Indices, Records
from optiwall.walls.batch import WallBatch
from optiwall.walls.catalogue import Catalogue, Product
from optiwall.walls.cores import Cores
from optiwall.walls.leaves import Stacks
from optiwall.walls.parts import CORE_PARTS
from optiwall.walls.parts.linings import (
    lining_items,
    lining_tracks,
)
from optiwall.walls.parts.part import Item

DECIMALS = 6  # equal totals compare equal, in whatever order they were summed
STRIPPED = "stripped"  # a column of the cores of work that starts by taking the boards off side a
FEW_PRODUCTS = 32  # up to here, a pass over the rows for each is quicker than sorting them

Rate = Callable[[Product, Floats], Floats]  # for one unit of a product, at each size


def core_items(cores: Cores, catalogue: Catalogue) -> Iterator[Item]:
    for part in CORE_PARTS:
        yield from part.take_off(cores, catalogue)
    if STRIPPED in cores.extras:
        whole = np.ones(len(cores))
        yield Item(
            "side a", np.full(len(cores), catalogue.position("stripping", "finish")), whole, whole
        )


def layer_items(stacks: Stacks, part: str) -> Iterator[Item]:
    for layer in zip(stacks.product.T, stacks.thickness_mm.T, stacks.sheets.T, strict=True):
        yield Item(part, *layer)


def leaf_items(stacks: Stacks, leaves: Records, catalogue: Catalogue, part: str) -> Iterator[Item]:
    yield from layer_items(stacks, part)
    joints = np.where(leaves["sheets"] > 0, catalogue.position("joints", "finish"), -1)
    yield Item(part, joints, np.ones(len(leaves)), np.ones(len(leaves)))


def _whole_lining(one: WallBatch, position: Indices, part: str) -> Iterator[Item]:
    lining, catalogue = one.linings[position], one.catalogue
    yield from leaf_items(
        one.stacks.take(lining["leaf"]), one.leaves[lining["leaf"]], catalogue, part
    )
    yield from lining_items(lining, catalogue, part)
    yield lining_tracks(lining, catalogue, part, one.column("height_m")[0])


def wall_items(one: WallBatch) -> list[Item]:
    """Of a batch of one wall, from side a to side b."""
    catalogue = one.catalogue
    return [
        *_whole_lining(one, one.lining_a, "lining a"),
        *leaf_items(one.stacks.take(one.leaf_a), one.leaves[one.leaf_a], catalogue, "side a"),
        *core_items(one.cores.take(one.core), catalogue),
        *layer_items(one.stacks.take(one.cores["middle"][one.core]), "middle"),
        *leaf_items(one.stacks.take(one.leaf_b), one.leaves[one.leaf_b], catalogue, "side b"),
        *_whole_lining(one, one.lining_b, "lining b"),
    ]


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
