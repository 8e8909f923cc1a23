"""A market: what one region's merchants stock together, and what they call it."""

from dataclasses import dataclass, field, replace

from optiwall.walls.catalogue import Catalogue, Product
from optiwall.walls.fire import FireRule
from optiwall.walls.height import HeightRule

USUAL_SITE_ALLOWANCE_DB = 5.0  # what practice takes off a laboratory rating, for a building


@dataclass(frozen=True)
class Listing:
    """One product of the catalogue as a market sells it. What is 0 or empty is not known."""

    kind: str
    product: str
    sizes_mm: tuple[float, ...]
    source: str = "yours"
    name: str = ""  # the local one; what follows its first comma is a detail
    size_names: tuple[str, ...] = ()  # for each size
    two_layers_mm: tuple[float, ...] = ()  # sizes of fill that are also laid double
    pack_m2: tuple[float, ...] = ()  # for each size
    width_mm: float = 0.0  # of a sheet
    lengths_mm: tuple[float, ...] = ()
    face_mm: tuple[float, ...] = ()  # of a block, with its joints
    unit_mm: float = 0.0  # the width of a brick, where thicker walls are laid of several
    density_kg_m3: float = 0.0  # of a board, where it is not the catalogue's

    def layers(self, size: float) -> tuple[int, float]:
        """How many layers of which size make up this thickness."""
        is_doubled = size not in self.sizes_mm and size / 2 in self.two_layers_mm
        return (2, size / 2) if is_doubled else (1, size)

    def size_name(self, size: float) -> str:
        return dict(zip(self.sizes_mm, self.size_names, strict=False)).get(size, "")

    def pack_area_m2(self, size: float) -> float:
        return dict(zip(self.sizes_mm, self.pack_m2, strict=False)).get(size, 0.0)


@dataclass(frozen=True)
class Market:
    name: str
    title: str
    stud_spacings_mm: tuple[float, ...]
    channel_spacings_mm: tuple[float, ...]
    plaster_mm: float
    stock: tuple[Listing, ...]
    currency: str = ""  # in which the illustrative prices are shown
    imperial: bool = False  # feet and inches are shown beside the metric figures
    height: HeightRule = field(default_factory=HeightRule)
    source: str = "yours"  # of the spacings, the clearance and the plaster
    row_clearance_mm: float = 5.0  # the least between the rows of a double frame
    fire: tuple[FireRule, ...] = ()
    site_allowance_db: float = USUAL_SITE_ALLOWANCE_DB  # for a wall of studs

    def stock_of(self, product: Product) -> Listing | None:
        wanted = product.kind, product.name
        return next((row for row in self.stock if (row.kind, row.product) == wanted), None)

    def _density(self, product: Product) -> float:
        """That of a board as it is sold here; 0 if the catalogue's stands."""
        row = self.stock_of(product)
        return row.density_kg_m3 if row and not product.has_own_density else 0.0

    def sets_mass_of(self, product: Product) -> bool:
        return 0 < self._density(product) == product.density_kg_m3

    def with_its_masses(self, catalogue: Catalogue) -> Catalogue:
        """The catalogue, with each board as heavy as it is sold here."""
        if not any(row.density_kg_m3 for row in self.stock):
            return catalogue
        products = (
            replace(product, density_kg_m3=density)
            if (density := self._density(product))
            else product
            for product in catalogue.products
        )
        return replace(catalogue, products=tuple(products))

    def stocked_sizes(self, product: Product) -> list[float]:
        if product.name == "plaster":
            return [self.plaster_mm]
        row = self.stock_of(product)
        return sorted({*row.sizes_mm, *(2 * size for size in row.two_layers_mm)}) if row else []

    def sizes(self, product: Product) -> list[float]:
        """What a search uses unless sizes are named: those stocked, and any the user priced."""
        return sorted({*self.stocked_sizes(product), *product.own_sizes})
