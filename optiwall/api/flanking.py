"""`flanking`: R′w and DnT,w between two rooms, and the share of each path."""

import os
from collections.abc import Mapping

from optiwall.building.assumptions import tested_notes
from optiwall.building.one_wall import Building
from optiwall.building.partitions import tested_partition
from optiwall.errors import InputError
from optiwall.files.rooms_file import RoomsSource, read_rooms


def flanking(rooms: RoomsSource) -> Building:
    """The simplified model of ISO 12354-1, for a rooms file or a mapping of its shape.

    >>> wall, ceiling = {"Rw": 54, "area_m2": 10}, {"name": "ceiling", "Dnfw": 54, "length_m": 4.5}
    >>> flanking({"volume_m3": 40, "separating": wall, "flank": [ceiling]}).ratings
    {"R'w": 51.0, 'DnT,w': 52.1}
    """
    read = read_rooms(rooms)
    if read.separating is None:
        name = "the rooms" if isinstance(rooms, Mapping) else os.fspath(rooms)
        remedy = "Add a [separating] table with the wall's Rw, mass_kg_m2 and area_m2"
        if read.preset:
            remedy = f"Write it out with 'optiwall init --rooms {read.preset}' and add the wall"
        raise InputError(
            f"{name}, separating: no wall is given. {remedy}; or give these rooms to 'optiwall"
            " predict' or 'optiwall optimise' with --rooms."
        )
    partition = tested_partition(read, read.separating)
    return Building.of(read, partition, (), tested_notes(read, read.separating))
