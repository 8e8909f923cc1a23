"""The products in a square metre of wall, from which cost, carbon and an order are worked out."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from optiwall.arrays import Floats, Indices, Records
from optiwall.walls.batch import WallBatch
from optiwall.walls.catalogue import Catalogue
from optiwall.walls.columns import CHANNEL_DEPTH_MM, DEEPEST_CHANNEL_MM
from optiwall.walls.connections import BONDED, CHANNELS, ELASTIC_EDGES, FREE_STANDING, TIES
from optiwall.walls.cores import PANEL_LAYER_PRODUCT, Cores, frame_depth_mm, stud_products
from optiwall.walls.framings import STEEL_BRACED, STUD_ROWS, TRACK_ROWS, WOOD_STAGGERED
from optiwall.walls.leaves import NO_LEAF, Stacks
from optiwall.walls.linings import LINING_SPACING_MM, lining_frame


class Item(NamedTuple):
    """One line of the bill, for many cores or leaves at once. Product -1 is no product."""

    part: str
    product: Indices
    size_mm: Floats
    quantity: Floats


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
    on_clips = cores["channel_depth_mm"] > DEEPEST_CHANNEL_MM
    channel = np.where((channels > 0) & ~on_clips, catalogue.position("resilient", "channel"), -1)
    yield Item("channels", channel, CHANNEL_DEPTH_MM * whole, channels)
    clips = np.where(on_clips, catalogue.position("clip-channel", "strip"), -1)
    yield Item("channels", clips, whole, channels)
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
