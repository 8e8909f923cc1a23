"""What a user's file says of each product, laid over the built-in products."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from optiwall.files.schemas import NotNegative, Positive, Schema, flattened
from optiwall.text.errors import (
    MOST_PROBLEMS_SHOWN,
    InputError,
    quoted,
    refuse_all,
    some_of,
    unknown,
)
from optiwall.text.notes import Note, Say
from optiwall.text.quantities import parse_quantity
from optiwall.walls.catalogue import (
    LEAF_KINDS,
    ONE_SIZE_OF_KIND,
    PROPERTIES,
    PROPERTIES_OF_KIND,
    Catalogue,
    Goods,
    Product,
    find_named,
    name_key,
    plain_name,
)

NEEDED = dict.fromkeys(LEAF_KINDS, ("density_kg_m3", "modulus_gpa"))
NEEDED["fill"] = ("density_kg_m3", "flow_resistivity_kpa_s_m2")
_THINNEST_MM = dict.fromkeys(("stud", "track", "fill"), 8.0)  # anything less is in inches
MOST_NAMED_IN_A_NOTE = 6
GoodsByProduct = dict[tuple[str, str], dict[float, Goods]]  # by kind and name, then by size


class Entry(Schema):
    """What a file says of one product. Whatever it leaves out stays as it is."""

    label: Annotated[str, Field(min_length=1, max_length=200)] | None = None
    prices: dict[str, Any] = Field(default_factory=dict)
    labour: NotNegative | None = None
    group: Literal["other", "concrete", "clay", "aac", "gypsum", "glass", "wood"] | None = None
    density_kg_m3: Annotated[float, Field(ge=2, le=12_000)] | None = None
    modulus_gpa: Annotated[float, Field(ge=1e-6, le=300)] | None = None
    poisson: Annotated[float, Field(ge=0, lt=0.5)] | None = None
    loss_factor: Annotated[float, Field(ge=1e-4, le=1)] | None = None
    flow_resistivity_kpa_s_m2: Annotated[float, Field(ge=0.1, le=500)] | None = None
    span_ratio: Positive | None = None
    fire_type: Literal["none", "standard", "fire"] | None = None
    void_share: Annotated[float, Field(ge=0, le=0.8)] | None = None
    mass_kg_m_per_mm: Annotated[float, Field(gt=0, le=1)] | None = None
    made_to_order: bool | None = None
    mass_kg: Annotated[float, Field(ge=0, le=100)] | None = None
    carbon_kg_per_kg: Annotated[float, Field(ge=0, le=50)] | None = None
    stored_carbon_kg_per_kg: Annotated[float, Field(ge=0, le=3.67)] | None = None

    def defines(self, kind: str) -> bool:
        """Whether it says enough to be a product of its own."""
        return kind in NEEDED and all(getattr(self, key) for key in (*NEEDED[kind], "prices"))


class Remarks:
    """Notes on how a catalogue was read. Each is said once, with the items that it applies to."""

    def __init__(self) -> None:
        self._items: dict[tuple[str, Say], dict[str, None]] = {}

    def add(self, remark: str, item: str, code: Say = Say.READ_AS) -> None:
        self._items.setdefault((remark, code), {})[item] = None

    def notes(self) -> list[Note]:
        notes = []
        for (remark, code), items in self._items.items():
            listed = some_of(list(items), MOST_NAMED_IN_A_NOTE * (4 if code is Say.UNUSED else 1))
            notes.append(Note(f"In your catalogue, {remark}: {listed}.", code, "catalogue"))
        return notes


def given_prices(kind: str, entry: Entry) -> dict[float, float]:
    prices: dict[float, float] = {}
    for key, value in flattened(entry.prices).items():
        size, price = parse_quantity(key, "mm"), parse_quantity(value)
        if not (_THINNEST_MM.get(kind, 1) <= size <= 2000 and 0 <= price < 1e12):
            raise InputError(
                f"a price of {quoted(value)} for size {quoted(key)} is not possible. Give a size in"
                " millimetres or with its unit, and a price of 0 or more.",
                Say.IMPOSSIBLE,
                "prices",
            )
        if prices.setdefault(size, price) != price:
            raise InputError(f"{size:g} mm has two prices. Keep one.", Say.CONFLICT, "prices")
    return prices


def _new_product(kind: str, name: str, entry: Entry, builtin: Catalogue) -> Product:
    if not entry.defines(kind):
        lacking = [key for key in (*NEEDED.get(kind, ()), "prices") if not getattr(entry, key)]
        error = unknown(kind, name, builtin.names(kind))
        if kind not in NEEDED:
            raise error
        how = f"To add it as a new product, give its {' and '.join(lacking)}."
        raise InputError(f"{error} {how}", Say.UNKNOWN, given=name)
    plain = plain_name(name)
    if not re.fullmatch(r"[^\W\d][\w-]{1,59}", plain) or plain in ("none", "same"):
        raise InputError(
            "a name must start with a letter, and hold letters, digits and hyphens.",
            Say.IMPOSSIBLE,
            "name",
        )
    usual = next(product for product in builtin.products if product.kind == kind)
    is_gypsum = "gypsum" in plain or (kind == "board" and "plaster" in plain)
    group = "gypsum" if is_gypsum else "other"
    stores_none = entry.carbon_kg_per_kg is not None and entry.group != "wood"
    return Product(
        kind,
        plain,
        name,
        {},
        usual.labour,
        group,
        stored_carbon_kg_per_kg=0.0 if stores_none else None,
        illustrative_labour=True,
    )


def _nearest(goods: Mapping[float, Goods], size: float) -> Goods:
    """A listed size may have been taken as a stocked one."""
    return goods[min(goods, key=lambda listed: abs(listed - size))]


class _Overlay:
    def __init__(self, builtin: Catalogue) -> None:
        self.builtin, self.products = builtin, list(builtin.products)
        self.positions = {(p.kind, name_key(p.name)): at for at, p in enumerate(self.products)}
        self.remarks = Remarks()

    def position(self, kind: str, name: str, entry: Entry) -> int:
        """The place of the entry's product in the list, where it is added if it is new.

        A product that is given in full is the user's own, even if its name is a trade name.
        """
        at = find_named(self.positions, name, LEAF_KINDS if kind in LEAF_KINDS else (kind,))
        if at is None and not entry.defines(kind):
            at = self.builtin.find(name, kind)
            if at is not None:
                reading = f"{quoted(name)} as {self.products[at].name}"
                self.remarks.add("trade names are read", reading)
        if at is None:
            self.products.append(_new_product(kind, name, entry, self.builtin))
            at = self.positions[kind, name_key(name)] = len(self.products) - 1
        elif (old := self.products[at]).kind != kind:
            if old.name != "clt" or not entry.defines(kind):  # 0.1.0 let a user's CLT be a board
                raise InputError(
                    f"{old.name} is a {old.kind} already. Give that kind, or another name.",
                    Say.CONFLICT,
                    "kind",
                )
            self.products[at] = _new_product(kind, name, entry, self.builtin)
        return at

    def prices(self, old: Product, entry: Entry) -> dict[float, float]:
        given = given_prices(old.kind, entry)
        if (only := ONE_SIZE_OF_KIND.get(old.kind)) and given.keys() - {only}:
            size = only if only in given else min(given, key=lambda size: abs(size - only))
            self.remarks.add(
                "a product with one size takes one price", f"{old.name} that of {size:g} mm"
            )
            return {only: given[size]}
        prices = {}
        for size, price in given.items():
            stocked = old.stocked_size(size)
            if stocked in given or stocked in prices:
                stocked = size
            if stocked != size:
                self.remarks.add(
                    "sizes are taken as the stocked ones", f"{size:g} as {stocked:g} mm"
                )
            if not price:
                self.remarks.add("a price of 0 is taken as free", f"{old.name} {stocked:g} mm")
            prices[stocked] = price
        return prices

    def add(self, kind: str, name: str, entry: Entry, goods: Mapping[float, Goods]) -> None:
        at = self.position(kind, name, entry)
        old, given = self.products[at], entry.model_dump(exclude_none=True, exclude={"prices"})
        for key in [key for key in given if key in PROPERTIES]:
            if key not in PROPERTIES_OF_KIND[kind]:
                self.remarks.add(
                    "these mean nothing, and are not used", f"{key} of a {kind}", Say.UNUSED
                )
                del given[key]
        prices = self.prices(old, entry)
        listed = {size: _nearest(goods, size) for size in prices if goods}

        # An export repeats the labels. What it has unchanged is as illustrative as it was.
        is_exported = entry.label == old.label and bool(old.prices)

        def is_copied(figure: float, builtin: float) -> bool:
            return math.isclose(figure, builtin, rel_tol=1e-4)

        copied = {
            size
            for size, price in prices.items()
            if is_exported and is_copied(price, old.price(np.array([size]))[0])
        }
        same_labour = entry.labour is None or (is_exported and is_copied(entry.labour, old.labour))
        same_density = entry.density_kg_m3 is None or (
            is_exported and is_copied(entry.density_kg_m3, old.density_kg_m3)
        )
        same_factor = entry.carbon_kg_per_kg in (None, old.carbon_kg_per_kg)
        self.products[at] = replace(
            old,
            **given,
            prices=old.prices | prices,
            illustrative_sizes=old.illustrative_sizes.difference(prices) | copied,
            illustrative_labour=old.illustrative_labour and same_labour,
            has_own_density=old.has_own_density or not same_density,
            carbon_source=old.carbon_source if same_factor else "yours",
            derived_sizes=old.derived_sizes.difference(prices),
            goods=old.goods | {size: each for size, each in listed.items() if each != Goods()},
        ).with_derived_prices()


def overlaid(
    builtin: Catalogue,
    entries: Mapping[str, Mapping[str, Entry]],
    goods: GoodsByProduct,
    where: str,
) -> Catalogue:
    """The built-in catalogue with the user's entries, which are by kind and name."""
    overlay = _Overlay(builtin)
    problems: list[Note] = []
    for kind, named in entries.items():
        for name, entry in named.items():
            try:
                overlay.add(kind, name, entry, goods.get((kind, name), {}))
            except InputError as error:
                place = f"{where}, {kind} {quoted(name)}"
                problems += [problem.after(place) for problem in error.problems]
                if len(problems) > 10 * MOST_PROBLEMS_SHOWN:  # suggesting names is slow
                    refuse_all(problems)
    refuse_all(problems)
    notes = (*builtin.notes, *overlay.remarks.notes())
    return replace(builtin, products=tuple(overlay.products), notes=notes)
