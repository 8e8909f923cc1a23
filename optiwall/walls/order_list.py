"""What to order for whole walls: sheets, lengths, packs and blocks, with their prices."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from optiwall.arrays import Floats
from optiwall.walls.batch import WallBatch
from optiwall.walls.catalogue import UNIT_OF_KIND, Goods, Product
from optiwall.walls.local_names import ProductWords, feet, mass_to_ask_for
from optiwall.walls.market import Listing, Market
from optiwall.walls.parts.linings import LINING_SPACING_MM
from optiwall.walls.takeoff import wall_items


@dataclass(frozen=True)
class OrderLine:
    """One line of an order. Money is in the catalogue's currency.

    Attributes
    ----------
    product : str
        By the name in the user's price list, if it is there.
    size_mm : float or None
    quantity : float
        In `unit`, with the waste allowance.
    unit : str
    each : str
        How large one `unit` is, where that is a piece or a pack.
    code : str
        The product's code in the user's price list.
    price : float
        Of one `unit`.
    material : float
        Of the whole quantity.
    labour : float
        For what is built, and so not for the waste.
    own_price, own_labour : bool
        Whether each is the user's figure, and not an illustrative one.
    """

    product: str
    size_mm: float | None
    quantity: float
    unit: str
    each: str = ""
    code: str = ""
    price: float = 0.0
    material: float = 0.0
    labour: float = 0.0
    own_price: bool = False
    own_labour: bool = False


class _Amount(NamedTuple):
    quantity: float
    unit: str
    each: str = ""
    measure: float = 1.0  # of one unit, in the m² or m that the product is priced by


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

    def stock(self, product: Product, size: float) -> Listing:
        """The user's sheets or lengths, or the market's, or those of a like product."""
        like = (row for row in self.market.stock if row.kind == product.kind and row.lengths_mm)
        usual = self.market.stock_of(product) or next(like, Listing(product.kind, product.name, ()))
        sides = product.goods.get(size, Goods()).sides_mm
        return replace(usual, width_mm=sides[0], lengths_mm=sides[-1:]) if sides else usual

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
        count = _strips(columns, self.height_mm, length)
        return _Amount(count, "sheets", each, stock.width_mm * length / 1e6)

    def studs(self, stock: Listing, count: int) -> _Amount:
        """Never spliced."""
        if max(stock.lengths_mm, default=0) < self.height_mm - 0.5:
            each = f"{self.measures(self.height_mm)}, cut to order"
            return _Amount(count, "lengths", each, self.height_mm / 1000)
        length = _best_length(count, self.height_mm, stock.lengths_mm)
        pieces = _strips(count, self.height_mm, length)
        return _Amount(pieces, "lengths", self.measures(length), length / 1000)

    def runs(self, stock: Listing, count: int) -> _Amount:
        """Along the wall, end to end."""
        total = count * self.width_mm
        if not stock.lengths_mm:
            return _Amount(total / 1000, "m")
        length = min(stock.lengths_mm, key=lambda length: length * _whole(total / length))
        return _Amount(total / length, "lengths", self.measures(length), length / 1000)

    def amount(self, product: Product, size: float, count: float) -> _Amount:
        """`count` is of layers, of studs or of runs."""
        stock, area = self.stock(product, size), count * self.area_m2
        goods = product.goods.get(size, Goods())
        if goods.measure and not goods.sides_mm and UNIT_OF_KIND[product.kind] == "m²":
            return _Amount(
                area / goods.measure, goods.unit, f"{goods.measure:.4g} m²", goods.measure
            )
        if product.kind == "board" and stock.width_mm:
            return self.sheets(stock, round(count))
        if product.kind == "stud":
            return self.studs(stock, round(count))
        if product.kind in ("track", "channel"):
            return self.runs(stock, round(count))
        if pack := stock.pack_area_m2(size):
            return _Amount(area / pack, "packs", f"{pack:g} m²", pack)
        if stock.face_mm:
            deep = max(1, round(size / stock.unit_mm)) if stock.unit_mm else 1
            face = " × ".join(f"{side:.0f}" for side in stock.face_mm)
            unit = "bricks" if stock.unit_mm else "blocks"
            pieces = deep * area * 1e6 / math.prod(stock.face_mm)
            return _Amount(pieces, unit, f"{face} mm with joints", area / pieces)
        if product.kind == "masonry" and product.made_to_order:
            return _Amount(area * size / 1000, "m³", measure=1000 / size)
        return _Amount(area, UNIT_OF_KIND[product.kind])


def _needs(one: WallBatch, site: _Site) -> Iterator[tuple[int, float, _Amount, float]]:
    """Each product's position and size, how much of it the wall takes, and the labour."""
    spacings = {
        "studs": one.column("stud_spacing_mm")[0],
        "channels": one.column("channel_spacing_mm")[0],
    }
    needs: dict[tuple[int, float], Floats] = defaultdict(lambda: np.zeros(2))
    for part, (position,), (size,), (count,) in wall_items(one):
        if position < 0 or not count:
            continue
        product = one.catalogue.products[position]
        labour = count * product.labour * site.area_m2
        if product.kind in ("stud", "channel"):
            spacing = spacings.get(part, LINING_SPACING_MM)
            across = site.width_mm if product.kind == "stud" else site.height_mm
            count = round(count * spacing / 1000) * (_whole(across / spacing) + 1)
        elif product.kind == "track":
            count *= site.height_mm / 1000
        elif product.kind == "fill" and size not in product.goods:
            count, size = site.stock(product, size).layers(size)
        needs[position, float(size)] += count, labour
    for (position, size), (count, labour) in needs.items():
        yield position, size, site.amount(one.catalogue.products[position], size, count), labour


def _line(
    product: Product, size: float, amount: _Amount, labour: float, market: Market
) -> OrderLine:
    named, goods = ProductWords.of(product, size, market), product.goods.get(size, Goods())
    words = named
    if goods.title:
        has_size = f"{size:g}" in goods.title.replace(",", ".")
        mass = tuple(filter(None, [mass_to_ask_for(product, size, market)]))
        words = ProductWords("" if has_size else named.size, goods.title, mass)
    quantity = _whole(amount.quantity) if amount.each else round(amount.quantity, 2)
    price = float(amount.measure * product.price(np.array([size]))[0])
    return OrderLine(
        words.words(),
        size if named.size else None,
        quantity,
        amount.unit,
        amount.each,
        goods.code,
        price=round(price, 4),
        material=round(quantity * price, 2),
        labour=round(labour, 2),
        own_price=not product.price_is_illustrative(np.array([size]))[0],
        own_labour=not product.illustrative_labour,
    )


def order_list(
    walls: Iterable[tuple[WallBatch, float | None]], market: Market, waste: float = 0.0
) -> list[OrderLine]:
    """For single walls of one catalogue, with no openings. `waste` is a share, such as 0.1.

    Each comes with the area to build at its height, or with None for its own width.
    """
    totals: dict[tuple[int, float, _Amount], Floats] = defaultdict(lambda: np.zeros(2))
    products: tuple[Product, ...] = ()
    for one, area_m2 in walls:
        width, height = (float(one.column(name)[0]) for name in ("width_m", "height_m"))
        site = _Site(1000 * (area_m2 / height if area_m2 else width), 1000 * height, market)
        products = one.catalogue.products
        for position, size, amount, labour in _needs(one, site):
            unit = amount._replace(quantity=0, measure=round(amount.measure, 9))
            totals[position, size, unit] += amount.quantity * (1 + waste), labour
    sizes = list(dict.fromkeys(key[:2] for key in totals))

    def place(item: tuple[tuple[int, float, _Amount], Floats]) -> int:
        """The lengths of one product stand together."""
        return sizes.index(item[0][:2])

    return [
        _line(products[position], size, unit._replace(quantity=gross), labour, market)
        for (position, size, unit), total in sorted(totals.items(), key=place)
        for gross, labour in [total.tolist()]
    ]
