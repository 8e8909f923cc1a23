"""The paths between two rooms, by the simplified model of ISO 12354-1.

D and F are the separating and the flanking element in the source room, and d and f the same in
the receiving room. Numbers in brackets are the equations of EN 12354-1:2000.
"""

from collections.abc import Iterator, Sequence
from statistics import fmean
from typing import NamedTuple

import numpy as np

from optiwall.acoustics.weighting import NEPERS_A_DECIBEL
from optiwall.arrays import Floats, Mask
from optiwall.building.elements import (
    Partitions,
    flank_rating,
    heavy_term,
    two_leaf_limit,
    two_linings,
)
from optiwall.building.junctions import (
    CLT_CONTINUOUS,
    CLT_CUT,
    PARTED,
    least_index,
    reduction_indices,
)
from optiwall.building.rooms import CAVITY, CLT, WALL, Flank, Opening, Rooms, Size, kind_of
from optiwall.text.errors import InputError
from optiwall.text.notes import Say
from optiwall.walls.parts.connections import ELASTIC_EDGES, PARTED_EDGES

SEPARATING = "separating"
REFERENCE_AREA_M2 = 10.0
FLOOR_TEST_LENGTH_M, WALL_TEST_LENGTH_M = 4.5, 2.5  # ISO 12354-1:2017, 4.4.2


class Path(NamedTuple):
    """One path between the rooms, for each wall of a batch.

    `R` is referred to the separating area. It is infinite for a wall without this path.
    """

    element: str
    route: str  # Dd, Ff, Fd or Df
    R: Floats
    wall_part: float  # how much of a change in the wall's rating it takes


def transmission(level: Floats | float) -> Floats:
    return np.exp(-NEPERS_A_DECIBEL * level)


def decibels(transmitted: Floats | float) -> Floats:
    with np.errstate(divide="ignore"):
        return -10 * np.log10(transmitted)


def room_term(name: str, size: Size) -> Floats:
    """DnT = R′ + 10 lg(0.32 V/S) (5b)."""
    return 10 * np.log10(0.32 * size.depth) if name.startswith("DnT") else np.zeros(1)


def tested_length(flank: Flank) -> float:
    usual = WALL_TEST_LENGTH_M if kind_of(flank) == WALL else FLOOR_TEST_LENGTH_M
    return flank.lab_length_m or usual


def _light_paths(rooms: Rooms, flank: Flank, walls: Partitions, term: str) -> Iterator[Path]:
    """R_Ff = Dn,f,w + 10 lg(l_lab/l) + 10 lg(S/10)."""
    scale = tested_length(flank) / walls.size.length(flank) * walls.size.area / REFERENCE_AREA_M2
    rating = flank_rating(flank, term, rooms.junctions)
    yield Path(flank.name, "Ff", rating + 10 * np.log10(scale), 0.0)


def runs_past(flank: Flank, walls: Partitions) -> Mask:
    """Where the wall does nothing to stop a heavy flank, which then has K_min (DIN 4109-2)."""
    if flank.junction in (CLT_CONTINUOUS, CLT_CUT):
        return ~walls.is_held & (flank.junction == CLT_CONTINUOUS)
    return ~walls.is_held | (walls.construction == CLT)


def _heavy_paths(rooms: Rooms, flank: Flank, walls: Partitions, term: str) -> Iterator[Path]:
    """R_ij = (Ri + Rj)/2 + ΔR_ij + K_ij + 10 lg(S/l) (28a)."""
    assert flank.junction and flank.mass_kg_m2
    size, wall, length = walls.size, walls.rated[term], walls.size.length(flank)
    own, area = flank_rating(flank, term, rooms.junctions), length * size.depth
    area = area if flank.area_m2 is None else np.array([flank.area_m2])
    coupling = 10 * np.log10(size.area / length)
    if flank.junction == PARTED:
        coupling = np.where(walls.construction == CAVITY, np.inf, coupling)
    ratio = np.log10(walls.mass / flank.mass_kg_m2)
    straight, corner = reduction_indices(
        flank.junction, np.where(walls.is_held, ratio, 0.0), rooms.junctions
    )
    straight = np.where(runs_past(flank, walls), -np.inf, straight)
    straight = np.maximum(straight, least_index(length, area, area))
    linings = two_linings(flank.lining_source_db, flank.lining_receiving_db)
    yield Path(flank.name, "Ff", own + linings + coupling + straight, 0.0)
    if not walls.is_held.any():
        return
    corner = np.maximum(corner, least_index(length, area, size.area))
    unlined = np.where(walls.is_held, (own + wall.at_junction) / 2 + corner + coupling, np.inf)
    for route, on_flank, on_wall in (
        ("Fd", flank.lining_source_db, wall.receiving_gain),
        ("Df", flank.lining_receiving_db, wall.source_gain),
    ):
        linings = two_linings(on_flank, on_wall) if on_flank else on_wall
        yield Path(flank.name, route, unlined + linings, 0.5)


def is_parted(rooms: Rooms, walls: Partitions) -> Mask:
    """Where nothing rigid joins the leaves of a two-leaf wall at their edges."""
    return (walls.edges == ELASTIC_EDGES) | ((walls.edges == PARTED_EDGES) & rooms.is_parted)


def direct_rating(rooms: Rooms, walls: Partitions, term: str) -> Floats:
    """The rating of the direct path: the wall's own, capped by DIN 4109-2 for a cavity wall."""
    wall = walls.rated[term]
    is_capped = (walls.construction == CAVITY) & ~walls.is_apparent
    if not is_capped.any():
        return wall.whole
    unlined = [
        flank.mass_kg_m2
        for flank in rooms.flanks
        if flank.mass_kg_m2 and min(flank.lining_source_db, flank.lining_receiving_db) <= 0
    ]
    flank_mass = fmean(unlined) if unlined else None
    limit = two_leaf_limit(walls.mass, is_parted(rooms, walls), walls.joint_db, flank_mass)
    excess = np.maximum(wall.bare - limit - heavy_term(walls.mass, term), 0)
    return wall.whole - excess * is_capped


def _direct_paths(
    rooms: Rooms, walls: Partitions, term: str, openings: Sequence[Opening]
) -> Iterator[Path]:
    area, open_area = walls.size.area, sum(opening.area_m2 for opening in openings)
    if (area <= open_area).any():
        raise InputError(
            f"the openings have {open_area:g} m², and the separating wall only {area.min():g} m²."
            " Give its area with the openings included.",
            Say.CONFLICT,
            "area_m2",
        )
    solid = direct_rating(rooms, walls, term) + decibels(1 - open_area / area)
    yield Path(SEPARATING, "Dd", solid, 1.0)
    for opening in openings:
        level = opening.ratings[f"Rw{term}"] + decibels(opening.area_m2 / area)
        yield Path(opening.name, "Dd", level, 0.0)


def all_paths(
    rooms: Rooms, walls: Partitions, term: str, openings: Sequence[Opening] = ()
) -> Iterator[Path]:
    """Every path between the rooms. An apparent rating includes flanking, so it gets no more."""
    yield from _direct_paths(rooms, walls, term, openings)
    for flank in rooms.flanks:
        for path in (_light_paths if flank.is_light else _heavy_paths)(rooms, flank, walls, term):
            if walls.is_apparent.any():
                path = path._replace(R=np.where(walls.is_apparent, np.inf, path.R))
            yield path
