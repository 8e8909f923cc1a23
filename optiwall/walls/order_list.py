"""What to order for one whole wall: sheets, lengths, packs and blocks."""

import math
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from optiwall.walls.batch import WallBatch
from optiwall.walls.catalogue import UNIT_OF_KIND, Product
from optiwall.walls.local_names import ProductWords, feet
from optiwall.walls.market import Listing, Market
from optiwall.walls.parts.linings import LINING_SPACING_MM
from optiwall.walls.takeoff import wall_items


@dataclass(frozen=True)
class OrderLine:
    """One line of an order, for the whole wall.

    Attributes
    ----------
    product : str
    size_mm : float or None
    quantity : float
        In `unit`, with the waste allowance.
    unit : str
    each : str
        How large one `unit` is, where that is a piece or a pack.
    """

    product: str
    size_mm: float | None
    quantity: float
    unit: str
    each: str = ""


class _Amount(NamedTuple):
    quantity: float
    unit: str
    each: str = ""


def _whole(count: float) -> int:
    return math.ceil(count - 1e-9)


def _strips(count: int, needed: float, stocked: float) -> int:
    """The stocked pieces that `count` strips take, if short ends are cut several from a piece."""
    full, rest = divmod(round(needed, 6), stocked)
    return count * int(full) + (_whole(count / (stocked // rest)) if rest > 0.5 else 0)


def _best_length(count: int, needed: float, lengths: tuple[float, ...]) -> float:
    """The one that wastes least, among those that are long enough if any is."""
    long_enough = [length for length in lengths if length >= needed - 0.5]
    return min(long_enough or lengths, key=lambda length: length * _strips(count, needed, length))


@dataclass(frozen=True)
class _Site:
    width_mm: float
    height_mm: float
    market: Market

    @property
    def area_m2(self) -> float:
        return self.width_mm * self.height_mm / 1e6

    def stock(self, product: Product) -> Listing:
        """What the market lacks is taken to come in the sheets or lengths of its like."""
        own = self.market.stock_of(product)
        like = (row for row in self.market.stock if row.kind == product.kind and row.lengths_mm)
        return own or next(like, Listing(product.kind, product.name, ()))

    def measures(self, *lengths_mm: float) -> str:
        metric = " × ".join(f"{length:.0f}" for length in lengths_mm) + " mm"
        return f"{metric} ({' × '.join(map(feet, lengths_mm))})" if self.market.imperial else metric

    def sheets(self, stock: Listing, layers: int) -> _Amount:
        """Stood upright."""
        columns = _strips(layers, self.width_mm, stock.width_mm)
        length = _best_length(columns, self.height_mm, stock.lengths_mm)
        each = self.measures(stock.width_mm, length)
        if length < self.height_mm - 0.5:
            each += ", jointed in the height"
        return _Amount(_strips(columns, self.height_mm, length), "sheets", each)

    def studs(self, stock: Listing, count: int) -> _Amount:
        """Never spliced."""
        if max(stock.lengths_mm, default=0) < self.height_mm - 0.5:
            return _Amount(count, "lengths", f"{self.measures(self.height_mm)}, cut to order")
        length = _best_length(count, self.height_mm, stock.lengths_mm)
        return _Amount(_strips(count, self.height_mm, length), "lengths", self.measures(length))

    def runs(self, stock: Listing, count: int) -> _Amount:
        """Along the wall, end to end."""
        total = count * self.width_mm
        if not stock.lengths_mm:
            return _Amount(total / 1000, "m")
        length = min(stock.lengths_mm, key=lambda length: length * _whole(total / length))
        return _Amount(total / length, "lengths", self.measures(length))

    def amount(self, product: Product, size: float, count: float) -> _Amount:
        """`count` is of layers, of studs or of runs."""
        stock, area = self.stock(product), count * self.area_m2
        if product.kind == "board" and stock.width_mm:
            return self.sheets(stock, round(count))
        if product.kind == "stud":
            return self.studs(stock, round(count))
        if product.kind in ("track", "channel"):
            return self.runs(stock, round(count))
        if pack := stock.pack_area_m2(size):
            return _Amount(area / pack, "packs", f"{pack:g} m²")
        if stock.face_mm:
            deep = max(1, round(size / stock.unit_mm)) if stock.unit_mm else 1
            face = " × ".join(f"{side:.0f}" for side in stock.face_mm)
            unit = "bricks" if stock.unit_mm else "blocks"
            pieces = deep * area * 1e6 / math.prod(stock.face_mm)
            return _Amount(pieces, unit, f"{face} mm with joints")
        if product.kind == "masonry" and product.made_to_order:
            return _Amount(area * size / 1000, "m³")
        return _Amount(area, UNIT_OF_KIND[product.kind])


def _counts(one: WallBatch, site: _Site) -> dict[tuple[int, float], float]:
    """The layers, studs or runs of each product and size."""
    spacings = {
        "studs": one.column("stud_spacing_mm")[0],
        "channels": one.column("channel_spacing_mm")[0],
    }
    counts: dict[tuple[int, float], float] = defaultdict(float)
    for part, (position,), (size,), (count,) in wall_items(one):
        if position < 0 or not count:
            continue
        product = one.catalogue.products[position]
        if product.kind in ("stud", "channel"):
            spacing = spacings.get(part, LINING_SPACING_MM)
            across = site.width_mm if product.kind == "stud" else site.height_mm
            count = round(count * spacing / 1000) * (_whole(across / spacing) + 1)
        elif product.kind == "track":
            count *= site.height_mm / 1000
        elif product.kind == "fill":
            count, size = site.stock(product).layers(size)
        counts[position, float(size)] += float(count)
    return counts


def order_list(walls: WallBatch, wall: int, market: Market, waste: float = 0.0) -> list[OrderLine]:
    """For the wall's width and height, with no openings. `waste` is a share, such as 0.1."""
    one, lines = walls.take([wall]), []
    width, height = (1000 * float(one.column(name)[0]) for name in ("width_m", "height_m"))
    site = _Site(width, height, market)
    for (position, size), count in _counts(one, site).items():
        product = walls.catalogue.products[position]
        net, unit, each = site.amount(product, size, count)
        gross = float(net * (1 + waste))
        named = ProductWords.of(product, size, market)
        quantity = _whole(gross) if each else round(gross, 2)
        lines.append(OrderLine(named.words(), size if named.size else None, quantity, unit, each))
    return lines
