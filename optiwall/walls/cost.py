"""Cost a square metre of wall, in total and as a bill of materials."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from optiwall.arrays import Floats, Indices, Records
from optiwall.walls.batch import WallBatch
from optiwall.walls.catalogue import SIZELESS_KINDS, UNIT_OF_KIND, Catalogue
from optiwall.walls.columns import CHANNEL_DEPTH_MM
from optiwall.walls.cores import PANEL_LAYER_PRODUCT, Cores, frame_depth_mm, stud_products
from optiwall.walls.framings import STUD_ROWS, TRACK_ROWS, WOOD_STAGGERED
from optiwall.walls.leaves import Stacks

COST_DECIMALS = 6  # equal costs compare equal, in whatever order they were summed


class Item(NamedTuple):
    """One line of the bill, for many cores or leaves at once. Product -1 is no product."""

    part: str
    product: Indices
    size_mm: Floats
    quantity: Floats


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


def _per_metre(rows: Floats | Indices, spacing_mm: Floats) -> Floats:
    return rows * 1000 / np.where(spacing_mm > 0, spacing_mm, np.inf)


def track_width_mm(cores: Cores) -> Floats:
    """Staggered studs share plates as wide as the frame."""
    staggered = cores["framing"] == WOOD_STAGGERED
    return np.where(staggered, frame_depth_mm(cores), cores["stud_depth_mm"])


def core_items(cores: Cores, catalogue: Catalogue) -> Iterator[Item]:
    framing, whole = cores["framing"], np.ones(len(cores))
    studs = _per_metre(STUD_ROWS[framing], cores["stud_spacing_mm"])
    yield Item("studs", stud_products(catalogue, "stud")[framing], cores["stud_depth_mm"], studs)
    tracks = 2 * TRACK_ROWS[framing] / cores["height_m"]
    yield Item("tracks", stud_products(catalogue, "track")[framing], track_width_mm(cores), tracks)
    channels = _per_metre(cores["channels"], cores["channel_spacing_mm"])
    channel = np.where(channels > 0, catalogue.position("resilient", "channel"), -1)
    yield Item("channels", channel, CHANNEL_DEPTH_MM * whole, channels)
    yield Item("fill", cores["fill"], cores["fill_mm"], whole)
    yield Item("panels", cores["panel"], cores["panel_mm"], whole)
    mat = np.where(cores["panel"] >= 0, catalogue.position(PANEL_LAYER_PRODUCT, "elastic"), -1)
    yield Item("panels", mat, cores["panel_layer_mm"], whole)


def leaf_items(stacks: Stacks, leaves: Records, catalogue: Catalogue, part: str) -> Iterator[Item]:
    for layer in zip(stacks.product.T, stacks.thickness_mm.T, stacks.sheets.T, strict=True):
        yield Item(part, *layer)
    joints = np.where(leaves["sheets"] > 0, catalogue.position("joints", "finish"), -1)
    yield Item(part, joints, np.ones(len(leaves)), np.ones(len(leaves)))


def _total(items: Iterator[Item], size: int, catalogue: Catalogue) -> Floats:
    total = np.zeros(size)
    for _, products, size_mm, quantity in items:
        for position in np.flatnonzero(np.bincount(products + 1)[1:]):
            product, rows = catalogue.products[position], np.flatnonzero(products == position)
            total[rows] += quantity[rows] * (product.price(size_mm[rows]) + product.labour)
    return total


class Costs(NamedTuple):
    """The cost of each core and leaf in a batch's tables."""

    of_core: Floats
    of_leaf: Floats

    @classmethod
    def of(cls, walls: WallBatch) -> "Costs":
        catalogue, cores, leaves = walls.catalogue, walls.cores, walls.leaves
        of_leaf = _total(leaf_items(walls.stacks, leaves, catalogue, ""), len(leaves), catalogue)
        of_leaf[(leaves["mass"] > 0) & (leaves["thickness_mm"] == 0)] = np.nan
        return cls(_total(core_items(cores, catalogue), len(cores), catalogue), of_leaf)

    def total(self, walls: WallBatch) -> Floats:
        cost = self.of_core[walls.core] + (self.of_leaf[walls.leaf_a] + self.of_leaf[walls.leaf_b])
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
    items = [
        *leaf_items(one.stacks.take(one.leaf_a), one.leaves[one.leaf_a], catalogue, "side a"),
        *core_items(one.cores.take(one.core), catalogue),
        *leaf_items(one.stacks.take(one.leaf_b), one.leaves[one.leaf_b], catalogue, "side b"),
    ]
    lines = []
    for part, (position,), size_mm, (quantity,) in items:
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
