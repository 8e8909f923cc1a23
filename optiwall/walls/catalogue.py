"""Products, their physical properties, stocked sizes and prices."""

import re
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cache, cached_property, lru_cache
from importlib import resources

import numpy as np

from optiwall.arrays import Floats, Mask
from optiwall.text.errors import nearest, quoted, unknown
from optiwall.text.notes import Note
from optiwall.text.quantities import LENGTHS, is_unit_of
from optiwall.text.words import looks_misspelt, meaning_in
from optiwall.walls.columns import CHANNEL_DEPTH_MM
from optiwall.walls.trade_names import read_trade_name, traded_product

LEAF_KINDS = ("board", "masonry", "plaster")
UNIT_OF_KIND = dict.fromkeys(
    (*LEAF_KINDS, "fill", "elastic", "finish", "fixing"), "m²"
) | dict.fromkeys(("stud", "track", "channel", "strip"), "m")
SIZELESS_KINDS = ("finish", "fixing", "strip")  # priced under the size 1
ONE_SIZE_OF_KIND = dict.fromkeys(SIZELESS_KINDS, 1.0) | {"channel": CHANNEL_DEPTH_MM}
SIXTEENTH_MM = 25.4 / 16
FIRE_TYPES = ("none", "standard", "fire")  # of a board, rising; no rule counts the first
MATERIAL_GROUPS = ("other", "concrete", "clay", "aac", "gypsum", "glass", "wood")


@lru_cache(maxsize=1024)
def plain_name(text: str) -> str:
    """A name in lower case with single hyphens, spelt the British way."""
    words = re.split(r"[\s_‐‑–-]+", text.strip().casefold().replace("fiber", "fibre"))
    return "-".join(filter(None, words))


@dataclass(frozen=True)
class Goods:
    """One size of a product as the user's price list has it. What is 0 or empty is not known."""

    title: str = ""
    code: str = ""
    sides_mm: tuple[float, ...] = ()  # a sheet's width and length, or the length of a stud
    unit: str = ""  # packs or pieces, if it is sold so
    measure: float = 0.0  # of one of those, in UNIT_OF_KIND


@dataclass(frozen=True)
class Product:
    """Something that can be bought. Prices are by size in mm, for one UNIT_OF_KIND."""

    kind: str
    name: str
    label: str
    prices: dict[float, float]
    labour: float = 0.0
    group: str = "other"
    density_kg_m3: float = 0.0
    modulus_gpa: float = 0.0
    poisson: float = 0.3
    loss_factor: float = 0.01
    flow_resistivity_kpa_s_m2: float = 0.0
    span_ratio: float = 50.0
    fire_type: str = "none"
    void_share: float = 0.0  # of a hollow unit's volume
    mass_kg_m_per_mm: float = 0.0
    mass_kg: float = 0.0  # of one unit of a product that has no size
    carbon_kg_per_kg: float | None = None  # CO₂e, fossil, A1 to A3
    stored_carbon_kg_per_kg: float | None = None
    carbon_source: str = ""
    made_to_order: bool = False
    illustrative_sizes: frozenset[float] = field(default_factory=frozenset)
    illustrative_labour: bool = False
    has_own_density: bool = False  # the user gave it, so no market's takes its place
    derived_sizes: frozenset[float] = field(default_factory=frozenset)  # priced from the others
    goods: dict[float, Goods] = field(default_factory=dict)  # by size

    @property
    def sizes(self) -> list[float]:
        return sorted(self.prices)

    @property
    def own_sizes(self) -> list[float]:
        """Those that the user priced or added."""
        return sorted(self.prices.keys() - self.illustrative_sizes)

    def stocked_size(self, size: float) -> float:
        """The stocked size that this one stands for, as 89 mm for 3.5 in; or else itself."""
        is_in_inches = abs(size - SIXTEENTH_MM * round(size / SIXTEENTH_MM)) < 0.006
        nearest = min(self.prices, key=lambda at: (round(abs(at - size), 6), -at), default=size)
        slack = min(0.011 * size, 0.51) if is_in_inches else min(0.002 * size, 0.2)
        return nearest if abs(nearest - size) <= slack else size

    def with_derived_prices(self) -> "Product":
        """The derived sizes priced in line with the rest, so that they follow a user's prices."""
        if not self.derived_sizes:
            return self
        given = {at: price for at, price in self.prices.items() if at not in self.derived_sizes}
        sizes = sorted(self.derived_sizes)
        derived = replace(self, prices=given).price(np.array(sizes))
        rounded = {at: float(f"{price:.5g}") for at, price in zip(sizes, derived, strict=True)}
        return replace(self, prices=given | rounded)

    def price(self, size: Floats) -> Floats:
        """Interpolated between stocked sizes, and in proportion to size beyond them."""
        sizes = self.sizes
        stocked = np.interp(size, sizes, [self.prices[known] for known in sizes])
        return stocked * size / np.clip(size, sizes[0], sizes[-1])

    def unit_mass_kg(self, size: Floats) -> Floats:
        """Of one UNIT_OF_KIND."""
        return self.mass_kg + size * (self.mass_kg_m_per_mm or self.density_kg_m3 / 1000)

    def supplies(self, size: float) -> bool:
        if self.made_to_order:
            return self.sizes[0] <= size <= self.sizes[-1]
        return any(abs(size - stocked) < 1e-6 for stocked in self.prices)

    def price_is_illustrative(self, size: Floats) -> Mask:
        """Whether a built-in price has any part in the price of each size."""
        is_builtin = [known in self.illustrative_sizes for known in self.sizes]
        return np.interp(size, self.sizes, is_builtin) > 1e-6


_CARBON = ("carbon_kg_per_kg", "stored_carbon_kg_per_kg")
_OF_A_LEAF = ("group", "density_kg_m3", "modulus_gpa", "poisson", "loss_factor", "made_to_order")
PROPERTIES_OF_KIND = {
    "board": (*_OF_A_LEAF, "span_ratio", "fire_type", *_CARBON),
    "masonry": (*_OF_A_LEAF, "void_share", *_CARBON),
    "plaster": (*_OF_A_LEAF, *_CARBON),
    "fill": ("density_kg_m3", "flow_resistivity_kpa_s_m2", "made_to_order", *_CARBON),
    "elastic": ("density_kg_m3", "modulus_gpa", *_CARBON),
    "stud": ("mass_kg_m_per_mm", "made_to_order", *_CARBON),
    **dict.fromkeys(("track", "channel"), ("mass_kg_m_per_mm", *_CARBON)),
    **dict.fromkeys(SIZELESS_KINDS, ("mass_kg", *_CARBON)),
}
PROPERTIES = tuple(
    item.name
    for item in fields(Product)
    if any(item.name in names for names in PROPERTIES_OF_KIND.values())
)


@dataclass(frozen=True)
class Catalogue:
    """Every product on offer. Arrays of walls refer to a product by its position here."""

    products: tuple[Product, ...]
    currency: str
    floor_price: float = 0.0  # what a square metre of floor under the wall is worth
    caveat: Note | None = None  # said wherever its prices are shown
    exchange_rate: float | None = None  # by which the built-in prices were multiplied
    notes: tuple[Note, ...] = ()  # on how the user's file was read

    @cached_property
    def _positions(self) -> dict[tuple[str, str], int]:
        return {(p.kind, name_key(p.name)): at for at, p in enumerate(self.products)}

    @cached_property
    def _columns(self) -> dict[str, Floats]:
        return {}

    def names(self, *kinds: str) -> list[str]:
        return [product.name for product in self.products if product.kind in kinds]

    def find(self, name: str, *kinds: str) -> int | None:
        """Where the product is, however its name is spelt; None if there is no such product."""
        found = find_named(self._positions, name, kinds)
        if found is None and (traded := traded_product(name)):
            return find_named(self._positions, traded, kinds)
        return found

    def position(self, name: str, *kinds: str) -> int:
        if (position := self.find(name, *kinds)) is not None:
            return position
        what = "material" if len(kinds) > 1 else kinds[0]
        names = self.names(*kinds)
        raise unknown(what, name, [*names, "none"] if kinds == ("fill",) else names)

    def read_name(self, name: str, *kinds: str) -> tuple[int, str]:
        """A product in a user's words, and a sentence on any word that is passed over or assumed.

        A word that may be a size, a fixing or a misspelling is never passed over.
        """
        if (position := self.find(name, *kinds)) is not None:
            return position, ""
        traded = read_trade_name(name)
        has_grades = kinds == ("fill",)  # as in APR 1200; its thickness is read already
        may_matter = nearest(plain_name(name), self.names(*kinds), 0.85) or any(
            (is_unit_of(word, LENGTHS) if has_grades else any(map(str.isdigit, word)))
            or meaning_in("connection", word)
            or looks_misspelt(word, "product", "quality")
            for word in traded.passed_over
        )
        if may_matter or not traded.product or self.find(traded.product, *kinds) is None:
            return self.position(name, *kinds), ""  # which refuses it
        said = f"{quoted(name)} is taken as {traded.product}"
        if traded.passed_over:
            said += f", passing over {', '.join(map(quoted, traded.passed_over))}"
        return self.position(traded.product, *kinds), f"{said}."

    def product(self, name: str, *kinds: str) -> Product:
        return self.products[self.position(name, *kinds)]

    def column(self, name: str) -> Floats:
        """One property of every product, then a zero, which position -1 (no product) reads."""
        if name not in self._columns:
            values = np.array([*(getattr(p, name) for p in self.products), 0], dtype=np.float64)
            values.flags.writeable = False
            self._columns[name] = values
        return self._columns[name]


def name_key(name: str) -> str:
    """What all spellings of a name share."""
    return plain_name(name).replace("-", "")


def find_named(
    positions: Mapping[tuple[str, str], int], name: str, kinds: Sequence[str]
) -> int | None:
    """`positions` is by kind and `name_key`. A product's own name comes before an alias."""
    key = name_key(name)
    if not any((kind, key) in positions for kind in kinds):
        key = name_key(meaning_in("alias", plain_name(name)))
    return next((positions[kind, key] for kind in kinds if (kind, key) in positions), None)


@cache
def builtin_catalogue() -> Catalogue:
    """The catalogue that comes with optiwall. All its prices are illustrative."""
    text = (resources.files("optiwall.walls") / "builtin_catalogue.toml").read_text("utf-8")
    document = tomllib.loads(text)
    products = []
    for kind in UNIT_OF_KIND:
        for name, entry in document[kind].items():
            prices = {float(size): price for size, price in entry.pop("prices").items()}
            derived = frozenset(map(float, entry.pop("other_sizes", ())))
            entry |= {"illustrative_sizes": derived.union(prices), "illustrative_labour": True}
            entry.setdefault("stored_carbon_kg_per_kg", 0.0)
            product = Product(kind, name, prices=prices, derived_sizes=derived, **entry)
            products.append(product.with_derived_prices())
    return Catalogue(tuple(products), document["currency"])
