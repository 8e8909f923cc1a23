"""What a search can minimise.

Each is a sum of a part for the core and a part for the faces, on which the search's floors rest.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from optiwall.search.blocks import Measure
from optiwall.text.errors import InputError
from optiwall.text.notes import Say
from optiwall.walls.batch import WallBatch
from optiwall.walls.carbon import FOSSIL, Carbon
from optiwall.walls.cost import Costs
from optiwall.walls.takeoff import DECIMALS


class Aim(NamedTuple):
    superlative: str
    unit: str  # empty for money
    attribute: str  # of a Design
    measure_for: Callable[[WallBatch], Measure]  # from a batch's tables


def _carbon_for(tables: WallBatch) -> Measure:
    carbon = Carbon.of(tables)
    if any(np.isnan(part).any() for part in carbon):
        lacking = [p.name for p in tables.catalogue.products if getattr(p, FOSSIL) is None]
        raise InputError(
            f"carbon cannot be minimised, for it is not known for {', '.join(lacking[:5])}. Give"
            f" {FOSSIL} in your catalogue.",
            Say.MISSING,
            "minimise",
        )
    return carbon.total


AIMS = {
    "cost": Aim("cheapest", "", "cost", lambda tables: Costs.of(tables).total),
    "carbon": Aim("lowest-carbon", "kg CO₂e/m²", "carbon_kg_m2", _carbon_for),
    "thickness": Aim(
        "thinnest", "mm", "thickness_mm", lambda _: lambda walls: walls.thickness_mm.round(DECIMALS)
    ),
    "mass": Aim(
        "lightest", "kg/m²", "mass_kg_m2", lambda _: lambda walls: walls.mass_kg_m2.round(DECIMALS)
    ),
}
