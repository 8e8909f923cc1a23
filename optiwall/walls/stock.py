"""What can be built from a market's products. Searches, changes and next tests all start here."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from optiwall.walls.catalogue import Catalogue, Product
from optiwall.walls.columns import LINING_PARTS
from optiwall.walls.framings import FRAMINGS, WOOD_STAGGERED
from optiwall.walls.geometry import DAB_MM, gap_for_mm
from optiwall.walls.leaves import Layer
from optiwall.walls.market import Market
from optiwall.walls.parts.connections import BONDED, CHANNELS, FIXINGS, FREE_STANDING
from optiwall.walls.parts.linings import BESIDE_FRAME_MM

THINNEST_USUAL_BOARD_MM = 12.0
DEEPEST_LINING_STUD_MM = 100.0
STAGGER_MM = (20.0, 55.0)  # by how much the plates may be wider than staggered studs


class Backing(NamedTuple):
    """What lies behind a lining's boards."""

    fixing: int = BONDED
    gap_mm: float = 0.0
    fill: str = "none"
    fill_mm: float = 0.0

    @property
    def frame_mm(self) -> float:
        """The depth of its battens or studs."""
        return 0.0 if self.fixing == BONDED else self.gap_mm - float(BESIDE_FRAME_MM[self.fixing])

    @property
    def is_scant(self) -> bool:
        """Whether it has a fill, and that is under half of the gap."""
        return 0 < self.fill_mm < self.gap_mm / 2

    def columns(self, side: str) -> dict[str, object]:
        values = FIXINGS[self.fixing], self.gap_mm, self.fill, self.fill_mm
        return {f"lining_{side}{part}": v for part, v in zip(LINING_PARTS[1:], values, strict=True)}


@dataclass(frozen=True)
class Stock:
    """A catalogue's products in the sizes that a market sells, and any that the user priced."""

    catalogue: Catalogue
    market: Market

    def sizes(self, name: str, kind: str) -> list[float]:
        return self.market.sizes(self.catalogue.product(name, kind))

    def products(self, kind: str) -> list[Product]:
        return [p for p in self.catalogue.products if p.kind == kind and self.market.sizes(p)]

    def layers(self, kind: str) -> list[Layer]:
        """One of each product of a kind, in each size."""
        return [
            Layer(1, size, position)
            for position, product in enumerate(self.catalogue.products)
            if product.kind == kind
            for size in self.market.sizes(product)
        ]

    def board_sizes(self, board: Product) -> list[float]:
        """The usual ones. No merchant has both 12.5 and 12.7 mm: of twins, a priced one wins."""
        kept: list[float] = []
        for size in sorted(self.market.sizes(board), key=lambda at: at in board.illustrative_sizes):
            is_twin = any(abs(size / other - 1) <= 0.03 for other in kept)
            if size >= THINNEST_USUAL_BOARD_MM and not is_twin:
                kept.append(size)
        return sorted(kept)

    @cached_property
    def boards(self) -> list[Layer]:
        """One sheet of each gypsum board in each usual size, thinnest first."""
        return [
            Layer(1, size, position)
            for position, product in enumerate(self.catalogue.products)
            if product.kind == "board" and product.group == "gypsum"
            for size in self.board_sizes(product)
        ]

    @cached_property
    def lining_boards(self) -> list[Layer]:
        """One sheet of each gypsum board, in its thinnest usual size."""
        thinnest = {board.product: board for board in reversed(self.boards)}
        return list(reversed(thinnest.values()))

    def fills(self, room_mm: float) -> list[tuple[Product, float]]:
        """Each fill in each thickness that fits."""
        fitting = [fill for fill in self.layers("fill") if fill.thickness_mm <= room_mm + 1e-9]
        return [(self.catalogue.products[fill.product], fill.thickness_mm) for fill in fitting]

    def gaps(
        self, framing: int, stud_mm: float, beside_mm: float, plates: Iterable[float] | None = None
    ) -> list[float]:
        """The gaps that these studs give: on stocked plates, or with the market's row clearance."""
        layout = FRAMINGS[framing]
        if framing == WOOD_STAGGERED:
            plates = self.sizes(layout.track, "track") if plates is None else plates
            return [p + beside_mm for p in plates if STAGGER_MM[0] <= p - stud_mm <= STAGGER_MM[1]]
        clearance = layout.clearance_mm
        if layout.track_rows == 2:
            clearance = max(clearance, self.market.row_clearance_mm)
        return [float(gap_for_mm(framing, stud_mm, beside_mm, clearance))]

    def lining_gaps(self, fixing: int) -> list[float]:
        """The usual gaps behind a lining. A market without its studs takes the catalogue's."""
        if fixing == BONDED:
            return [DAB_MM]
        stud = self.catalogue.product("steel" if fixing == FREE_STANDING else "batten", "stud")
        depths = self.market.sizes(stud) or stud.sizes
        if fixing == FREE_STANDING:
            depths = [depth for depth in depths if depth <= DEEPEST_LINING_STUD_MM]
        elif fixing == CHANNELS:
            depths = [0.0, *depths]
        return [depth + float(BESIDE_FRAME_MM[fixing]) for depth in depths]

    def backings(self, fixing: int) -> Iterator[Backing]:
        """Each usual gap of a fixing: empty, and with each fill that is not scant in it."""
        for gap in self.lining_gaps(fixing):
            filled = (Backing(fixing, gap, fill.name, size) for fill, size in self.fills(gap))
            yield Backing(fixing, gap)
            yield from (each for each in filled if fixing != BONDED and not each.is_scant)
