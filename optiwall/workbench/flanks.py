"""The flanks of a built-in building, as fields that can be edited."""

import tomllib
from collections.abc import Iterator
from functools import cache
from typing import Any

import tomli_w

from optiwall.building.rooms import PRESETS
from optiwall.files.rooms_file import preset_text
from optiwall.text.errors import about
from optiwall.text.quantities import parse_quantity, unit_words
from optiwall.walls.descriptions import capitalised
from optiwall.workbench.forms import Field, Group
from optiwall.workbench.state import State

_EDITED = {
    "mass_kg_m2": ("mass", "kg/m2"),
    "lining_db": ("lining's gain", "db"),
    "Dnfw": ("Dn,f,w", "db"),
}


def _places(preset: str, rooms: dict[str, Any]) -> Iterator[tuple[str, dict[str, Any], str]]:
    """Each field's name, its flank and its key."""
    for at, flank in enumerate(rooms["flank"]):
        for key in ["Dnfw"] if "Dnfw" in flank else ["mass_kg_m2", "lining_db"]:
            if key in flank or not any(other.startswith("lining") for other in flank):
                yield f"flank_{preset.replace('-', '_')}_{at}_{key}", flank, key


@cache
def flank_group() -> Group:
    """Those of every building. Only the chosen one's are shown."""
    fields = [
        Field(
            name,
            f"{capitalised(flank['name'])}, {_EDITED[key][0]}",
            unit=unit_words(_EDITED[key][1]),
            empty=f"{flank.get(key, 0):g}",
            when=f"rooms={preset}",
        )
        for preset in PRESETS
        for name, flank, key in _places(preset, tomllib.loads(preset_text(preset)))
    ]
    return Group("The building's flanks", fields, is_folded=True, when="rooms!=")


def edited_rooms(state: State, preset: str) -> str | None:
    """A rooms file of the building with the user's figures; None if they gave none."""
    rooms, is_edited = tomllib.loads(preset_text(preset)), False
    for name, flank, key in _places(preset, rooms):
        if text := state.text(name):
            with about(name, ""):
                flank[key], is_edited = parse_quantity(text, _EDITED[key][1]), True
            flank["description"] = "with your figures"
    return tomli_w.dumps(rooms) if is_edited else None
