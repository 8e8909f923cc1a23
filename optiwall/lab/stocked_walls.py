"""The stocked walls that a laboratory could add to those it has tested."""

from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement, product
from typing import TypeVar

import numpy as np

from optiwall.walls.batch import WallBatch
from optiwall.walls.build import build_walls
from optiwall.walls.columns import CHANNEL_DEPTH_MM, WallRow
from optiwall.walls.framings import FRAMINGS
from optiwall.walls.market import Market
from optiwall.walls.stock import Stock
from optiwall.walls.wall_table import WallTable

Option = TypeVar("Option")
MOST_OF_A_KIND = 3  # a straight line is fixed best by its ends, so few are needed between


def _ends_and_middle(options: Sequence[Option], count: int = MOST_OF_A_KIND) -> list[Option]:
    if len(options) <= count:
        return list(options)
    return [options[round(place)] for place in np.linspace(0, len(options) - 1, count)]


def _leaves(tested: WallBatch, stock: Stock) -> list[str]:
    """One or two layers of the boards tested so far, or of plain plasterboard, lightest first."""
    used = np.unique(tested.stacks.product[np.union1d(tested.leaf_a, tested.leaf_b)])
    names = {"gypsum", *(stock.catalogue.products[at].name for at in used if at >= 0)}
    boards = stock.products("board")
    by_mass = sorted(
        (layers * size * board.density_kg_m3, f"{layers}x{size:g} {board.name}")
        for board in [board for board in boards if board.name in names] or boards
        for size in stock.market.sizes(board)
        for layers in (1, 2)
    )
    return _ends_and_middle([leaf for _, leaf in by_mass])


def _frames(
    tested: WallBatch, stock: Stock, vary_channels: bool
) -> Iterator[tuple[WallRow, float]]:
    """Frames of the kinds tested so far, each with the room that it has for a fill."""
    codes, sides = (set(map(int, np.unique(tested.column(n)))) for n in ("framing", "channels"))
    spacings = _ends_and_middle(sorted(stock.market.stud_spacings_mm))
    for code, channels in product(
        sorted(codes), sorted(sides | {0, 1} if vary_channels else sides)
    ):
        framing, beside = FRAMINGS[code], channels * CHANNEL_DEPTH_MM
        depths = [
            depth for depth in stock.sizes(framing.stud, "stud") if stock.gaps(code, depth, 0)
        ]
        for depth, spacing in product(_ends_and_middle(depths), spacings):
            gap = stock.gaps(code, depth, beside)[-1]
            frame = {"framing": framing.name, "stud_depth_mm": depth, "stud_spacing_mm": spacing}
            frame |= {"channels": channels, "gap_mm": gap}
            if channels:
                frame["channel_spacing_mm"] = max(stock.market.channel_spacings_mm)
            yield frame, gap - beside


def _fills(tested: WallBatch, stock: Stock, room_mm: float) -> Iterator[WallRow]:
    """An empty cavity only if one was tested, since no straight line leads to it."""
    if not tested.column("fill_mm").all():
        yield {"fill": "none", "fill_mm": 0}
    for fill in _ends_and_middle(sorted(stock.products("fill"), key=lambda f: f.density_kg_m3)):
        for size in _ends_and_middle([size for each, size in stock.fills(room_mm) if each is fill]):
            yield {"fill": fill.name, "fill_mm": size}


def stocked_walls(
    tested: WallBatch, market: Market, vary_channels: bool = False
) -> WallBatch | None:
    """The walls that could be tested next; None if the market stocks nothing of the kind."""
    stock = Stock(tested.catalogue, market)
    pairs = list(combinations_with_replacement(_leaves(tested, stock), 2))
    rows = [
        frame | fill | {"leaf_a": heavier, "leaf_b": lighter}
        for frame, room_mm in _frames(tested, stock, vary_channels)
        for fill in _fills(tested, stock, room_mm)
        for lighter, heavier in pairs
    ]
    return build_walls(WallTable.of_rows(rows), tested.catalogue)[0] if rows else None
