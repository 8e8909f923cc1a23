"""Cost a square metre of wall, in total and as a bill of materials."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from optiwall.arrays import Floats, Indices, Records
from optiwall.walls.batch import WallBatch
from optiwall.walls.catalogue import SIZELESS_KINDS, UNIT_OF_KIND, Catalogue
from optiwall.walls.columns import CHANNEL_DEPTH_MM
from optiwall.walls.connections import BONDED, CHANNELS, ELASTIC_EDGES, FREE_STANDING, TIES
from optiwall.walls.cores import PANEL_LAYER_PRODUCT, Cores, frame_depth_mm, stud_products
from optiwall.walls.framings import STEEL_BRACED, STUD_ROWS, TRACK_ROWS, WOOD_STAGGERED
from optiwall.walls.leaves import NO_LEAF, Stacks
from optiwall.walls.linings import LINING_SPACING_MM, lining_frame

COST_DECIMALS = 6  # equal costs compare equal, in whatever order they were summed
FEW_PRODUCTS = 32  # up to here, a pass over the rows for each is quicker than sorting them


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
    braces = np.where(framing == STEEL_BRACED, catalogue.position("braces", "fixing"), -1)
    yield Item("braces", braces, whole, whole)
    ties = np.array([-1, *(catalogue.position(f"{name}-ties", "fixing") for name in TIES[1:])])
    yield Item("ties", ties[cores["ties"]], whole, whole)
    strip = np.where(cores["edges"] == ELASTIC_EDGES, catalogue.position("edge-strip", "strip"), -1)
    yield Item("edges", strip, whole, 2 / cores["height_m"] + 2 / cores["width_m"])
    yield Item("fill", cores["fill"], cores["fill_mm"], whole)
    yield Item("panels", cores["panel"], cores["panel_mm"], whole)
    mat = np.where(cores["panel"] >= 0, catalogue.position(PANEL_LAYER_PRODUCT, "elastic"), -1)
    yield Item("panels", mat, cores["panel_layer_mm"], whole)


def layer_items(stacks: Stacks, part: str) -> Iterator[Item]:
    for layer in zip(stacks.product.T, stacks.thickness_mm.T, stacks.sheets.T, strict=True):
        yield Item(part, *layer)


def leaf_items(stacks: Stacks, leaves: Records, catalogue: Catalogue, part: str) -> Iterator[Item]:
    yield from layer_items(stacks, part)
    joints = np.where(leaves["sheets"] > 0, catalogue.position("joints", "finish"), -1)
    yield Item(part, joints, np.ones(len(leaves)), np.ones(len(leaves)))


def lining_items(linings: Records, catalogue: Catalogue, part: str) -> Iterator[Item]:
    """What lies behind a lining's boards, but for the tracks."""
    fixing, whole = linings["fixing"], np.ones(len(linings))
    is_bonded = (fixing == BONDED) & (linings["leaf"] != NO_LEAF)
    yield Item(
        part, np.where(is_bonded, catalogue.position("adhesive", "fixing"), -1), whole, whole
    )
    a_metre = whole * 1000 / LINING_SPACING_MM
    yield Item(part, *lining_frame(linings, catalogue), a_metre)
    channel = np.where(fixing == CHANNELS, catalogue.position("resilient", "channel"), -1)
    yield Item(part, channel, CHANNEL_DEPTH_MM * whole, a_metre)
    yield Item(part, linings["fill"], linings["fill_mm"], whole)


def lining_tracks(linings: Records, catalogue: Catalogue, part: str, height_m: float) -> Item:
    track = np.where(linings["fixing"] == FREE_STANDING, catalogue.position("steel", "track"), -1)
    return Item(
        part, track, lining_frame(linings, catalogue)[1], np.full(len(linings), 2 / height_m)
    )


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


def _lining_bill(one: WallBatch, position: Indices, part: str) -> Iterator[Item]:
    lining, catalogue = one.linings[position], one.catalogue
    yield from leaf_items(
        one.stacks.take(lining["leaf"]), one.leaves[lining["leaf"]], catalogue, part
    )
    yield from lining_items(lining, catalogue, part)
    yield lining_tracks(lining, catalogue, part, one.column("height_m")[0])


def bill_of_materials(walls: WallBatch, wall: int) -> list[BillLine]:
    """What a square metre of one wall takes, from side a to side b. No waste is allowed for."""
    one, catalogue = walls.take([wall]), walls.catalogue
    items = [
        *_lining_bill(one, one.lining_a, "lining a"),
        *leaf_items(one.stacks.take(one.leaf_a), one.leaves[one.leaf_a], catalogue, "side a"),
        *core_items(one.cores.take(one.core), catalogue),
        *layer_items(one.stacks.take(one.cores["middle"][one.core]), "middle"),
        *leaf_items(one.stacks.take(one.leaf_b), one.leaves[one.leaf_b], catalogue, "side b"),
        *_lining_bill(one, one.lining_b, "lining b"),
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
