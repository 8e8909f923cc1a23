"""The figures of a wall that the page shows in large type."""

from collections.abc import Mapping
from typing import Any

from optiwall.workbench.jobs.job import Tile

_SIZES = (
    ("thickness_mm", "Thickness", "g", "mm"),
    ("mass_kg_m2", "Mass", ".0f", "kg/m²"),
    ("carbon_kg_m2", "Carbon", ".0f", "kg CO₂e/m²"),
    ("max_height_m", "Height limit", ".2f", "m"),
)


def wall_tiles(wall: Mapping[str, Any], currency: str) -> list[Tile]:
    """From a wall as its JSON has it. What is not known is left out."""
    return [
        Tile(label, format(wall[key], spec), unit)
        for key, label, spec, unit in (("cost", "Cost", ".2f", f"{currency}/m²"), *_SIZES)
        if wall[key] is not None
    ]
