"""The fill of a cavity or a lining: its name, and its properties."""

from collections.abc import Mapping

import numpy as np

from optiwall.arrays import Floats, Indices
from optiwall.text.quantities import is_missing
from optiwall.walls.catalogue import Catalogue, plain_name
from optiwall.walls.wall_table import given_or

NO_FILL, FILL_NOT_GIVEN = -1, -2


def fill_code(text: str, catalogue: Catalogue) -> int:
    """A position in the catalogue, NO_FILL or FILL_NOT_GIVEN."""
    if plain_name(text) in ("none", "empty", "air", "no"):
        return NO_FILL
    return FILL_NOT_GIVEN if is_missing(text) else catalogue.position(text, "fill")


def named_or_usual(named: Indices, fill_mm: Floats, catalogue: Catalogue) -> Indices:
    """A fill that has a thickness and no name is glass wool."""
    usual = np.where(fill_mm > 0, catalogue.position("glass-wool", "fill"), NO_FILL)
    return np.where(named == FILL_NOT_GIVEN, usual, named)


def _property(
    name: str, fill: Indices, catalogue: Catalogue, varied: Mapping[str, Floats]
) -> Floats:
    values = catalogue.column(name)[fill]
    for key in varied:
        material, _, varied_name = key.rpartition(".")
        if varied_name == name and material in catalogue.names("fill"):
            values = np.where(fill == catalogue.position(material, "fill"), varied[key], values)
    return values


def density_and_resistivity(
    fill: Indices, weighed: Floats, catalogue: Catalogue, varied: Mapping[str, Floats]
) -> tuple[Floats, Floats]:
    """In kg/m³ and kPa s/m². The resistivity goes as the density to the power 1.5."""
    density = given_or(weighed, _property("density_kg_m3", fill, catalogue, varied))
    density = np.where(fill >= 0, density, 0.0)
    packing = np.maximum(density, 0) / np.maximum(catalogue.column("density_kg_m3")[fill], 1e-9)
    resistivity = _property("flow_resistivity_kpa_s_m2", fill, catalogue, varied)
    return density, resistivity * packing * np.sqrt(packing)
