"""Products, lengths and prices as a market says them. Without a market, they are plain metric."""

from fractions import Fraction
from typing import NamedTuple

from optiwall.text.quantities import unit_factor
from optiwall.walls.catalogue import SIZELESS_KINDS, Catalogue, Product, builtin_catalogue
from optiwall.walls.market import Listing, Market

INCH_MM, SQUARE_FOOT_M2 = unit_factor("in", "mm"), unit_factor("ft2", "m2")


def inches(length_mm: float) -> str:
    """To the nearest eighth, or sixteenth if under an inch.

    >>> inches(92), inches(15.9), inches(609.6)
    ('3-5/8 in', '5/8 in', '24 in')
    """
    steps = 16 if length_mm < INCH_MM else 8
    whole, part = divmod(Fraction(round(length_mm / INCH_MM * steps), steps), 1)
    return f"{'-'.join(str(figure) for figure in (whole, part) if figure) or 0} in"


def feet(length_mm: float) -> str:
    """Rounded down to the inch, so that a limit is not overstated."""
    whole, rest = divmod(int(length_mm / INCH_MM + 1e-6), 12)
    return f"{whole} ft {rest} in" if rest else f"{whole} ft"


def is_imperial(market: Market | None) -> bool:
    return market is not None and market.imperial


def length_words(length_mm: float, market: Market | None) -> str:
    return sized_words(length_mm, inches(length_mm) if is_imperial(market) else "")


def height_words(height_m: float, market: Market | None) -> str:
    metric = f"{round(height_m, 2):g} m"
    return f"{metric} ({feet(1000 * height_m)})" if is_imperial(market) else metric


def sized_words(size_mm: float, size_name: str) -> str:
    """A trade's name for a size stands alone if it holds the size, as 'CW 75' does."""
    figure = f"{round(size_mm, 3):g}"
    if figure in size_name.split():
        return size_name
    return f"{figure} mm ({size_name})" if size_name else f"{figure} mm"


def brief_length(length_mm: float, market: Market | None) -> str:
    """In the market's unit alone, for a drawing or a table."""
    return inches(length_mm) if is_imperial(market) else f"{round(length_mm, 1):g} mm"


def currency_of(catalogue: Catalogue, market: Market | None) -> str:
    """The built-in prices are of no country, so while all are those, they pass as the market's."""
    is_own = catalogue.currency != builtin_catalogue().currency or catalogue.exchange_rate
    is_own = is_own or any(product.own_sizes for product in catalogue.products)
    return catalogue.currency if is_own or not (market and market.currency) else market.currency


class Money(NamedTuple):
    """How a market shows the cost of an area of wall."""

    currency: str
    area: str
    area_m2: float

    @classmethod
    def of(cls, catalogue: Catalogue, market: Market | None) -> "Money":
        area = ("sq ft", SQUARE_FOOT_M2) if is_imperial(market) else ("m²", 1.0)
        return cls(currency_of(catalogue, market), *area)

    @property
    def unit(self) -> str:
        return f"{self.currency}/{self.area}"

    def figure(self, cost_a_m2: float) -> str:
        return f"{cost_a_m2 * self.area_m2:.2f}"

    def words(self, cost_a_m2: float) -> str:
        return f"{self.figure(cost_a_m2)} {self.unit}"

    def area_words(self, area_m2: float) -> str:
        return f"{round(area_m2 / self.area_m2, 1):,.7g} {self.area}"


def _listing(product: Product, market: Market | None) -> Listing:
    return (market and market.stock_of(product)) or Listing(product.kind, product.name, ())


def local_label(product: Product, market: Market | None) -> str:
    """A label that the user's catalogue gives comes before the market's."""
    builtin = builtin_catalogue()
    at = builtin.find(product.name, product.kind)
    is_relabelled = at is not None and builtin.products[at].label != product.label
    return product.label if is_relabelled else _listing(product, market).name or product.label


def size_name(product: Product, size_mm: float, market: Market | None) -> str:
    """The market's own word for a size, if it has one."""
    if product.kind in SIZELESS_KINDS:
        return ""
    own = _listing(product, market).size_name(size_mm)
    return own or (inches(size_mm) if is_imperial(market) else "")


def mass_to_ask_for(product: Product, size_mm: float, market: Market | None) -> str:
    """Boards and blocks of one name differ in weight, and a lighter one insulates less."""
    if product.kind not in ("board", "masonry"):
        return ""
    is_board = product.kind == "board"
    mass = product.density_kg_m3 * (size_mm / 1000 if is_board else 1)
    if is_board:
        metric, imperial = f"{mass:.1f} kg/m²", f"{mass / unit_factor('psf', 'kg/m2'):.1f} psf"
    else:
        metric, imperial = f"{mass:g} kg/m³", f"{mass / unit_factor('pcf', 'kg/m3'):.0f} pcf"
    return f"at least {metric} or {imperial}" if is_imperial(market) else f"at least {metric}"


class ProductWords(NamedTuple):
    """One size of a product."""

    size: str
    noun: str
    details: tuple[str, ...]

    @classmethod
    def of(
        cls, product: Product, size_mm: float, market: Market | None, with_mass: bool = True
    ) -> "ProductWords":
        noun, _, detail = local_label(product, market).partition(", ")
        size = sized_words(size_mm, size_name(product, size_mm, market))
        mass = mass_to_ask_for(product, size_mm, market) if market and with_mass else ""
        details = tuple(filter(None, (detail, mass)))
        return cls("" if product.kind in SIZELESS_KINDS else size, noun, details)

    @classmethod
    def brief(cls, product: Product, size_mm: float, market: Market | None) -> "ProductWords":
        """With the same name, but one unit and no details."""
        full = cls.of(product, size_mm, market, with_mass=False)
        in_inches = full.size and is_imperial(market) and size_name(product, size_mm, market)
        return cls(in_inches or full.size, full.noun, ())

    def words(self, plural: bool = False) -> str:
        noun = f"{self.noun}s" if plural else self.noun
        details = f" ({', '.join(self.details)})" if self.details else ""
        return f"{self.size} {noun}{details}".strip()
