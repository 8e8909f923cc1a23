"""The stocked walls that a laboratory could add to those it has tested."""

from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement, product
from typing import Any, TypeVar

import numpy as np

from optiwall.walls.batch import WallBatch
from optiwall.walls.build import build_walls
from optiwall.walls.catalogue import Catalogue, Product
from optiwall.walls.framings import FRAMINGS
from optiwall.walls.market import Market
from optiwall.walls.wall_table import WallTable

Option = TypeVar("Option")
MOST_OF_A_KIND = 3  # a straight line is fixed best by its ends, so few are needed between


def _ends_and_middle(options: Sequence[Option], count: int = MOST_OF_A_KIND) -> list[Option]:
    if len(options) <= count:
        return list(options)
    return [options[round(place)] for place in np.linspace(0, len(options) - 1, count)]


def _stocked(catalogue: Catalogue, market: Market, kind: str) -> list[Product]:
    return [item for item in catalogue.products if item.kind == kind and market.sizes(item)]


def _leaves(tested: WallBatch, market: Market) -> list[str]:
    """One or two layers of the boards tested so far, or of plain plasterboard, lightest first."""
    catalogue, stocked = tested.catalogue, _stocked(tested.catalogue, market, "board")
    used = np.unique(tested.stacks.product[np.union1d(tested.leaf_a, tested.leaf_b)])
    names = {"gypsum", *(catalogue.products[position].name for position in used if position >= 0)}
    by_mass = sorted(
        (layers * size * board.density_kg_m3, f"{layers}x{size:g} {board.name}")
        for board in [board for board in stocked if board.name in names] or stocked
        for size in market.sizes(board)
        for layers in (1, 2)
    )
    return _ends_and_middle([leaf for _, leaf in by_mass])


def _frames(
    tested: WallBatch, market: Market, vary_channels: bool
) -> Iterator[tuple[dict[str, Any], float]]:
    """Frames of the kinds tested so far, each with the room that it has for a fill."""
    codes, sides = (set(map(int, np.unique(tested.column(n)))) for n in ("framing", "channels"))
    for code, channels in product(
        sorted(codes), sorted(sides | {0, 1} if vary_channels else sides)
    ):
        framing = FRAMINGS[code]
        depths = market.sizes(tested.catalogue.product(framing.stud, "stud"))
        spacings = sorted(market.stud_spacings_mm)
        for depth, spacing in product(_ends_and_middle(depths), _ends_and_middle(spacings)):
            frame = {"framing": framing.name, "stud_depth_mm": depth, "stud_spacing_mm": spacing}
            frame["channels"] = channels
            if channels:
                frame["channel_spacing_mm"] = max(market.channel_spacings_mm)
            yield frame, framing.depths_in_gap * depth + framing.clearance_mm


def _fills(tested: WallBatch, market: Market, room_mm: float) -> Iterator[dict[str, Any]]:
    """An empty cavity only if one was tested, since no straight line leads to it."""
    if not tested.column("fill_mm").all():
        yield {"fill": "none", "fill_mm": 0}
    fills = sorted(_stocked(tested.catalogue, market, "fill"), key=lambda f: f.density_kg_m3)
    for fill in _ends_and_middle(fills):
        for size in _ends_and_middle([size for size in market.sizes(fill) if size <= room_mm]):
            yield {"fill": fill.name, "fill_mm": size}


def stocked_walls(
    tested: WallBatch, market: Market, vary_channels: bool = False
) -> WallBatch | None:
    """None if the market stocks nothing of the kind."""
    pairs = list(combinations_with_replacement(_leaves(tested, market), 2))
    rows = [
        frame | fill | {"leaf_a": heavier, "leaf_b": lighter}
        for frame, room_mm in _frames(tested, market, vary_channels)
        for fill in _fills(tested, market, room_mm)
        for lighter, heavier in pairs
    ]
    return build_walls(WallTable.of_rows(rows), tested.catalogue)[0] if rows else None
