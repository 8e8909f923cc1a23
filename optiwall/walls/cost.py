"""Cost a square metre of wall, in total and as a bill of materials."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from optiwall.arrays import Floats, Indices
from optiwall.walls.batch import WallBatch
from optiwall.walls.catalogue import SIZELESS_KINDS, UNIT_OF_KIND, Catalogue
from optiwall.walls.takeoff import (
    Item,
    core_items,
    layer_items,
    leaf_items,
    lining_items,
    lining_tracks,
    wall_items,
)

COST_DECIMALS = 6  # equal costs compare equal, in whatever order they were summed
FEW_PRODUCTS = 32  # up to here, a pass over the rows for each is quicker than sorting them


@dataclass(frozen=True)
class BillLine:
    """One line of a bill of materials, for a square metre of wall."""

    part: str
    product: str
    size_mm: float | None
    quantity: float
    unit: str
    material: float
    labour: float
    illustrative: bool


def _rows_by_product(products: Indices) -> Iterator[tuple[int, Indices]]:
    counts = np.bincount(products + 1)
    used = np.flatnonzero(counts[1:]).tolist()
    if len(used) <= FEW_PRODUCTS:
        return ((position, np.flatnonzero(products == position)) for position in used)
    order, ends = np.argsort(products), np.cumsum(counts)
    return ((position, order[ends[position] : ends[position + 1]]) for position in used)


def _total(items: Iterable[Item], size: int, catalogue: Catalogue) -> Floats:
    total = np.zeros(size)
    for _, products, size_mm, quantity in items:
        for position, rows in _rows_by_product(products):
            product = catalogue.products[position]
            total[rows] += quantity[rows] * (product.price(size_mm[rows]) + product.labour)
    return total


class Costs(NamedTuple):
    """The cost of each core, leaf and lining in a batch's tables."""

    of_core: Floats
    of_leaf: Floats
    of_lining: Floats
    of_lining_tracks: Floats  # in a wall 1 m high

    @classmethod
    def of(cls, walls: WallBatch) -> "Costs":
        catalogue, cores, leaves, linings = (
            walls.catalogue,
            walls.cores,
            walls.leaves,
            walls.linings,
        )
        of_leaf = _total(leaf_items(walls.stacks, leaves, catalogue, ""), len(leaves), catalogue)
        of_leaf[(leaves["mass"] > 0) & (leaves["thickness_mm"] == 0)] = np.nan
        of_core = _total(core_items(cores, catalogue), len(cores), catalogue)
        if cores["middle"].any():
            of_core += _total(layer_items(walls.stacks, ""), len(leaves), catalogue)[
                cores["middle"]
            ]
        behind = _total(lining_items(linings, catalogue, ""), len(linings), catalogue)
        tracks = _total([lining_tracks(linings, catalogue, "", 1.0)], len(linings), catalogue)
        return cls(of_core, of_leaf, of_leaf[linings["leaf"]] + behind, tracks)

    def total(self, walls: WallBatch) -> Floats:
        cost = self.of_core[walls.core] + (self.of_leaf[walls.leaf_a] + self.of_leaf[walls.leaf_b])
        if walls.lined:
            cost += walls.both_linings(self.of_lining)
            cost += walls.both_linings(self.of_lining_tracks) / walls.column("height_m")
        if walls.catalogue.floor_price:
            cost += walls.catalogue.floor_price * _floor_taken(walls)
        return cost.round(COST_DECIMALS)


def _floor_taken(walls: WallBatch) -> Floats:
    return walls.thickness_mm / 1000 / walls.column("height_m")


def wall_costs(walls: WallBatch) -> Floats:
    """Materials and labour for a square metre of each wall; NaN for one of unknown boards."""
    return Costs.of(walls).total(walls)


def bill_of_materials(walls: WallBatch, wall: int) -> list[BillLine]:
    """What a square metre of one wall takes, from side a to side b. No waste is allowed for."""
    one, catalogue = walls.take([wall]), walls.catalogue
    lines = []
    for part, (position,), size_mm, (quantity,) in wall_items(one):
        if position < 0 or not quantity:
            continue
        product, size = catalogue.products[position], float(size_mm[0])
        lines.append(
            BillLine(
                part,
                product.label,
                None if product.kind in SIZELESS_KINDS else size,
                float(quantity),
                UNIT_OF_KIND[product.kind],
                float(quantity * product.price(size_mm)[0]),
                float(quantity * product.labour),
                product.price_is_illustrative(size) or product.illustrative_labour,
            )
        )
    if catalogue.floor_price:
        area = float(_floor_taken(one)[0])
        value = area * catalogue.floor_price
        lines.append(BillLine("floor", "floor area taken", None, area, "m²", value, 0.0, False))
    return lines
