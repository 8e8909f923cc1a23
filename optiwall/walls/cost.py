"""Cost a square metre of wall, in total and as a bill of materials."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from optiwall.arrays import Floats, Mask
from optiwall.walls.batch import WallBatch
from optiwall.walls.catalogue import SIZELESS_KINDS, UNIT_OF_KIND, Product
from optiwall.walls.local_names import local_label, size_name
from optiwall.walls.market import Market
from optiwall.walls.takeoff import (
    Tally,
    wall_items,
)

# The rest are sundries, such as tracks and jointing, which few price lists have.
MAIN_KINDS = ("board", "masonry", "plaster", "fill", "stud", "channel")


@dataclass(frozen=True)
class BillLine:
    """One line of a bill of materials, for a square metre of wall.

    Attributes
    ----------
    part, product : str
        Where in the wall it goes, and what it is.
    size_mm : float or None
    size_name : str
        The market's name for the size, such as CW 75 or 5/8 in.
    quantity : float
        In `unit`, with no waste.
    unit : str
    material, labour : float
        In the catalogue's currency.
    illustrative : bool
        Whether either of those is a built-in figure, from no supplier.
    """

    part: str
    product: str
    size_mm: float | None
    quantity: float
    unit: str
    material: float
    labour: float
    illustrative: bool
    size_name: str = ""


def _fitted_price(product: Product, size_mm: Floats) -> Floats:
    return product.price(size_mm) + product.labour


class Costs(Tally):
    """Materials and labour."""

    @classmethod
    def of(cls, walls: WallBatch) -> Self:
        return cls.at_rate(walls, _fitted_price)

    def unrounded(self, walls: WallBatch) -> Floats:
        cost = super().unrounded(walls)
        if walls.catalogue.floor_price:
            cost += walls.catalogue.floor_price * _floor_taken(walls)
        return cost


def _floor_taken(walls: WallBatch) -> Floats:
    return walls.thickness_mm / 1000 / walls.column("height_m")


def wall_costs(walls: WallBatch) -> Floats:
    """Materials and labour for a square metre of each wall; NaN for one of unknown boards."""
    return Costs.of(walls).total(walls)


def illustrative_costs(walls: WallBatch) -> Floats:
    """The part of each wall's cost that rests on built-in figures."""

    def rate(product: Product, size_mm: Floats) -> Floats:
        material = product.price(size_mm) * product.price_is_illustrative(size_mm)
        return material + product.labour * product.illustrative_labour

    return Tally.at_rate(walls, rate).total(walls)


def is_priced_by_user(walls: WallBatch) -> Mask:
    """Walls whose main products all have the user's own prices."""

    def rate(product: Product, size_mm: Floats) -> Floats:
        return (product.price_is_illustrative(size_mm) & (product.kind in MAIN_KINDS)).astype(float)

    return Tally.at_rate(walls, rate).total(walls) == 0


def spending(walls: WallBatch) -> dict[int, Floats]:
    """Each wall's material and labour on each product in use, by position in the catalogue.

    With the floor under the wall, if that has a price, they add up to its cost.
    """
    in_tables: set[tuple[str, str]] = set()

    def noted(product: Product, size_mm: Floats) -> Floats:
        in_tables.add((product.kind, product.name))
        return np.zeros_like(size_mm)

    def spent_on(wanted: Product) -> Floats:
        def rate(product: Product, size_mm: Floats) -> Floats:
            return _fitted_price(product, size_mm) if product is wanted else np.zeros_like(size_mm)

        return Tally.at_rate(walls, rate).unrounded(walls)

    Tally.at_rate(walls, noted)
    positions = sorted(walls.catalogue.position(name, kind) for kind, name in in_tables)
    spent = {at: spent_on(walls.catalogue.products[at]) for at in positions}
    return {at: amounts for at, amounts in spent.items() if (amounts > 0).any()}


def bill_of_materials(walls: WallBatch, wall: int, market: Market | None = None) -> list[BillLine]:
    """What a square metre of one wall takes, from side a to side b. No waste is allowed for."""
    one, catalogue = walls.take([wall]), walls.catalogue
    lines = []
    for part, (position,), size_mm, (quantity,) in wall_items(one):
        if position < 0 or not quantity:
            continue
        product, size = catalogue.products[position], float(size_mm[0])
        lines.append(
            BillLine(
                part=part,
                product=local_label(product, market),
                size_mm=None if product.kind in SIZELESS_KINDS else size,
                quantity=float(quantity),
                unit=UNIT_OF_KIND[product.kind],
                material=float(quantity * product.price(size_mm)[0]),
                labour=float(quantity * product.labour),
                illustrative=bool(product.price_is_illustrative(size_mm)[0])
                or product.illustrative_labour,
                size_name=size_name(product, size, market),
            )
        )
    if catalogue.floor_price:
        area = float(_floor_taken(one)[0])
        value = area * catalogue.floor_price
        lines.append(
            BillLine(
                "floor",
                "floor area taken",
                None,
                area,
                "m²",
                material=value,
                labour=0.0,
                illustrative=False,
            )
        )
    return lines
