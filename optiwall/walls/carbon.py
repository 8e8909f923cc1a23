"""Embodied carbon of a square metre of wall: fossil emissions from cradle to gate (A1 to A3).

The carbon that timber stores is kept apart. Set against the emissions, it would make a search add
wood to lower the total.
"""

from typing import Self

import numpy as np

from optiwall.arrays import Floats
from optiwall.text.notes import Note, Say
from optiwall.walls.batch import WallBatch
from optiwall.walls.catalogue import Product
from optiwall.walls.takeoff import Tally, added_up, layer_items, wall_items

FOSSIL, STORED = "carbon_kg_per_kg", "stored_carbon_kg_per_kg"


class Carbon(Tally):
    """In kg CO₂e. A part with a product that has no factor gets NaN."""

    @classmethod
    def of(cls, walls: WallBatch, factor: str = FOSSIL) -> Self:
        catalogue, cores, leaves = walls.catalogue, walls.cores, walls.leaves

        def rate(product: Product, size_mm: Floats) -> Floats:
            a_kilogram = getattr(product, factor)
            return product.unit_mass_kg(size_mm) * (np.nan if a_kilogram is None else a_kilogram)

        # The wall's own masses count, where they were weighed, and not the catalogue's.
        layers = list(layer_items(walls.stacks, ""))
        listed_mass = added_up(layers, len(leaves), catalogue, Product.unit_mass_kg)
        extra_share = leaves["mass"] / np.where(listed_mass > 0, listed_mass, np.inf) - 1
        extra_leaf = extra_share * added_up(layers, len(leaves), catalogue, rate)
        denser = cores["fill_density_kg_m3"] - catalogue.column("density_kg_m3")[cores["fill"]]
        extra_fill = denser * cores["fill_mm"] / 1000 * catalogue.column(factor)[cores["fill"]]
        listed = cls.at_rate(walls, rate)
        return listed._replace(
            of_core=listed.of_core + extra_fill, of_leaf=listed.of_leaf + extra_leaf
        )


def wall_carbon(walls: WallBatch) -> Floats:
    """kg CO₂e/m²; NaN for a wall with a product that has no factor."""
    return Carbon.of(walls).total(walls)


def stored_carbon(walls: WallBatch) -> Floats:
    """The kg CO₂/m² that the timber and cellulose in each wall took up as they grew."""
    return Carbon.of(walls, STORED).total(walls)


def carbon_notes(walls: WallBatch, wall: int) -> list[Note]:
    """What one wall's figure rests on."""
    used = (item.product[0] for item in wall_items(walls.take([wall])) if item.quantity[0])
    products = [walls.catalogue.products[at] for at in dict.fromkeys(used) if at >= 0]
    if lacking := [product.name for product in products if product.carbon_kg_per_kg is None]:
        text = f"Carbon is not known: give {FOSSIL} for {', '.join(lacking)} in your catalogue."
        return [Note(text, Say.MISSING, FOSSIL)]
    sources = {product.carbon_source.partition(":")[0] for product in products}
    words = {
        "Boverket": "Boverket's typical Swedish factors",
        "yours": "your own factors",
        "assumed": "assumed factors for "
        + ", ".join(p.label for p in products if p.carbon_source.startswith("assumed")),
    }
    origin = " and ".join(text for source, text in words.items() if source in sources)
    text = f"Carbon is fossil, A1 to A3, from {origin}. Small differences mean nothing."
    return [Note(text, Say.METHOD, FOSSIL)]
