"""The flanks and the separating wall, as the flanking model sees them.

Each is rated from its mass in kg/m², from a test, or by a method.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from optiwall.acoustics.ratings import term_of
from optiwall.arrays import Floats, Indices, Mask
from optiwall.building.junctions import CLT_CONTINUOUS, CLT_CUT
from optiwall.building.rooms import (
    CAVITY,
    CLT,
    CONSTRUCTIONS,
    SOLID,
    STUD,
    Flank,
    Rooms,
    Separating,
    Size,
)
from optiwall.models.cavity import is_mortared
from optiwall.models.method import Method
from optiwall.walls.batch import WallBatch
from optiwall.walls.catalogue import MATERIAL_GROUPS
from optiwall.walls.columns import LABORATORY_HEIGHT_M, LABORATORY_WIDTH_M
from optiwall.walls.cores import Cores
from optiwall.walls.parts.connections import ELASTIC_EDGES, NO_TIES, PARTED_EDGES, RIGID_EDGES
from optiwall.walls.parts.linings import NO_LINING

ISO_LAW_FROM_KG_M2 = 150.0
ASSUMED_C = -2.0
LOWEST_CTR, HIGHEST_CTR = -7.0, -1.0

# DIN 4109-2's rule for two leaves. It is for untied ones: what ties take off is assumed.
PARTED_BONUS_DB, SHARED_BASE_BONUS_DB, WIDE_JOINT_DB, TIES_DB = 12.0, 6.0, 2.0, -3.0
LEAST_JOINT_MM, WIDE_JOINT_MM, LEAST_LEAF_KG_M2 = 30.0, 50.0, 150.0


def masonry_rw(mass: Floats | float, standard: str) -> Floats:
    """DIN 4109-32's 30.9 lg m − 22.2, or ISO 12354-1 annex B's 37.5 lg m − 42.

    ISO's law ends at 150 kg/m². Below, it is continued at the slope of CTE DB-HR's, 16.6 lg m.

    >>> masonry_rw(np.array([484, 219, 67]), "iso").round(1)
    array([58.7, 45.8, 33.8])
    """
    if standard == "din":
        return 30.9 * np.log10(mass) - 22.2
    lighter = np.minimum(np.log10(mass / ISO_LAW_FROM_KG_M2), 0)
    return 37.5 * np.log10(mass) - 42 - (37.5 - 16.6) * lighter


def timber_rw(mass: Floats | float) -> Floats:
    """Solid timber, as VBAcoustic has it: 25 lg m − 7."""
    return 25 * np.log10(mass) - 7


def heavy_term(mass: Floats | float, term: str) -> Floats | float:
    """Ctr = 16 − 9 lg m, from −7 to −1 (ISO 12354-1 annex B). C is assumed."""
    if term == "+Ctr":
        return np.clip(16 - 9 * np.log10(mass), LOWEST_CTR, HIGHEST_CTR)
    return ASSUMED_C if term else 0.0


def two_leaf_limit(
    mass: Floats, is_parted: Mask, joint_db: Floats, flank_mass: float | None
) -> Floats:
    """R′w = 28 lg(m1 + m2) − 18 + ΔR_Tr − K (DIN 4109-2), for two leaves of this total mass.

    ΔR_Tr is 12 dB where all is parted, and 6 on a shared base. K = 0.6 + 5.5 lg(m_leaf/m_flanks)
    counts only with the 12, and where the flanks are the lighter. So does `joint_db`.
    """
    ratio = np.log10(mass / 2 / (flank_mass or mass))
    through_flanks = np.where(ratio > 0, 0.6 + 5.5 * ratio, 0.0)
    bonus = np.where(is_parted, PARTED_BONUS_DB + joint_db - through_flanks, SHARED_BASE_BONUS_DB)
    return 28 * np.log10(mass) - 18 + bonus


def flank_rating(flank: Flank, term: str, standard: str) -> float:
    """A heavy flank's Rw or a light one's Dn,f,w, with an adaptation term."""
    mass, given = flank.mass_kg_m2, {"": 0.0, "+C": flank.C, "+Ctr": flank.Ctr}[term]
    if mass is None:
        assert flank.Dnfw is not None
        assumed = LOWEST_CTR if term == "+Ctr" else ASSUMED_C
        return flank.Dnfw + (assumed if given is None else given)
    is_timber = flank.junction in (CLT_CONTINUOUS, CLT_CUT)
    rating = flank.Rw or (timber_rw(mass) if is_timber else masonry_rw(mass, standard))
    return float(rating + (heavy_term(mass, term) if given is None else given))


HEAVIEST_STUD_WALL_KG_M2 = 100.0
BEYOND_ANY_SOLID_WALL_DB = 5.0  # over DIN's mass law, the higher of the two

Rater = Callable[[WallBatch, list[str]], list[Floats]]


class Rated(NamedTuple):
    """One laboratory rating of each wall, and what the paths round its corners take of it."""

    whole: Floats
    bare: Floats  # without linings
    at_junction: Floats  # of the structure that the flanks shake
    source_gain: Floats  # by the lining on side a
    receiving_gain: Floats


@dataclass(frozen=True)
class Partitions:
    """A batch of separating walls, as the flanking model sees them.

    An array of one value stands for every wall, so that like walls cost almost nothing.
    """

    size: Size
    construction: Indices  # a position in CONSTRUCTIONS
    mass: Floats  # of the solid leaves, kg/m²; 1 where there are none
    edges: Indices  # a position in EDGES
    joint_db: Floats  # what the joint between two leaves adds to DIN's rule for them
    is_apparent: Mask
    rated: dict[str, Rated]  # by adaptation term

    @property
    def is_held(self) -> Mask:
        """Whether the wall is built into its flanks, so that vibration turns the corner."""
        is_loose = (self.construction == CAVITY) & (self.edges == ELASTIC_EDGES)
        return (self.construction != STUD) & ~is_loose

    def take(self, rows: Indices | Mask | list[int]) -> "Partitions":
        def taken(arrays: Sequence[Any]) -> list[Any]:
            return [rows_of(values, rows) for values in arrays]

        traits = ("construction", "mass", "edges", "joint_db", "is_apparent")
        return replace(
            self,
            size=Size(*taken(self.size)),
            rated={term: Rated(*taken(values)) for term, values in self.rated.items()},
            **{name: rows_of(getattr(self, name), rows) for name in traits},
        )


def rows_of(values: Any, rows: Indices | Mask | list[int]) -> Any:
    return values if len(values) == 1 else values[rows]


def _collapsed(values: Any) -> Any:
    return values[:1] if len(values) and (values == values[0]).all() else values


def two_linings(first: Floats | float, second: Floats | float) -> Floats:
    """The larger gain and half the smaller; of two losses, the worse and half the other.

    ISO 12354-1:2017, (22) and (23). A gain of 0 is no lining, so the other counts in full.
    """
    low, high = np.minimum(first, second), np.maximum(first, second)
    return np.where(high > 0, high + low / 2, low + high / 2)


def outdoes_its_mass(rating: float, mass: float) -> bool:
    """Whether no solid element of this mass has this Rw."""
    return bool(rating > masonry_rw(mass, "din") + BEYOND_ANY_SOLID_WALL_DB)


def construction_of(wall: Separating) -> int:
    """The construction that is named; else a stud wall, if it is light and outdoes its mass."""
    if wall.construction:
        return CONSTRUCTIONS.index(wall.construction)
    if wall.mass_kg_m2 is None:
        return STUD
    is_light = wall.mass_kg_m2 < HEAVIEST_STUD_WALL_KG_M2
    return STUD if is_light and outdoes_its_mass(wall.Rw, wall.mass_kg_m2) else SOLID


def _as_one_leaf(bare: Floats, mass: Floats, kind: Indices, term: str, standard: str) -> Floats:
    """The rating of two leaves as one: a cavity does nothing for sound that enters at the edge."""
    by_mass = np.where(kind == CLT, timber_rw(mass), masonry_rw(mass, standard))
    return np.minimum(bare, by_mass + heavy_term(mass, term))


def tested_partition(rooms: Rooms, wall: Separating) -> Partitions:
    kind, mass = np.array([construction_of(wall)]), np.array([wall.mass_kg_m2 or 1.0])
    gains = np.array([wall.lining_source_db]), np.array([wall.lining_receiving_db])
    rated = {}
    for term, value in {"": 0.0, "+C": wall.C, "+Ctr": wall.Ctr}.items():
        if value is not None:
            bare = at_junction = np.array([wall.Rw + value])
            if kind[0] == CAVITY:
                at_junction = _as_one_leaf(bare, mass, kind, term, rooms.junctions)
            rated[term] = Rated(bare + two_linings(*gains), bare, at_junction, *gains)
    size = rooms.size(np.array([LABORATORY_WIDTH_M]), np.array([LABORATORY_HEIGHT_M]))
    return Partitions(
        size, kind, mass, np.array([PARTED_EDGES]), np.zeros(1), np.array([False]), rated
    )


def _structure(walls: WallBatch) -> tuple[Indices, Floats]:
    """Each wall's construction, and the mass of its solid leaves."""
    leaves = walls.leaves
    if not walls.where_leaf(leaves["is_masonry"]).any():
        return np.array([STUD]), np.ones(1)
    solid_mass = leaves["mass"] * leaves["is_masonry"]
    side_a, side_b = solid_mass[walls.leaf_a], solid_mass[walls.leaf_b]
    heavier = np.where(side_a >= side_b, walls.leaf_a, walls.leaf_b)
    is_timber = (leaves["group"] == MATERIAL_GROUPS.index("wood"))[heavier]
    mass = side_a + side_b
    kind = np.select([mass == 0, is_timber, side_a * side_b > 0], [STUD, CLT, CAVITY], SOLID)
    return _collapsed(kind), np.where(mass > 0, mass, 1.0)


def _rate_once_each(rate: Rater, walls: WallBatch, names: list[str]) -> Floats:
    """The ratings of a batch with many repeats, as a sweep has once a lining is taken off."""
    key = walls.core.astype(np.int64)
    for part in (walls.leaf_a, walls.leaf_b, walls.lining_a, walls.lining_b):
        if int(key.max()) * (int(part.max()) + 1) >= 2**62:
            key = np.unique(key, return_inverse=True)[1]
        key = key * (part.max() + 1) + part
    distinct, place = np.unique(key, return_inverse=True)
    example = np.empty(len(distinct), dtype=np.intp)
    example[place] = np.arange(len(walls))
    return np.array(rate(walls.take(example), names))[:, place]


def _without_linings(
    rate: Rater, walls: WallBatch, names: list[str], whole: Floats, is_solid: Mask
) -> tuple[Floats, Floats, Floats]:
    """The bare walls' ratings, and the gain by each lining alone: each is (names, walls)."""
    rows = np.flatnonzero(walls.is_lined & is_solid)
    if not len(rows):
        return whole, np.zeros((len(names), 1)), np.zeros((len(names), 1))
    bare = whole.copy()
    bare[:, rows] = _rate_once_each(rate, walls.take(rows).bare(), names)
    on_a, on_b = walls.lining_a != NO_LINING, walls.lining_b != NO_LINING
    gain_a, gain_b = (whole - bare) * on_a, (whole - bare) * on_b
    if len(rows := np.flatnonzero(on_a & on_b & is_solid)):
        both, absent = walls.take(rows), np.full(len(rows), NO_LINING)
        for gain, lined in ((gain_a, (both.lining_a, absent)), (gain_b, (absent, both.lining_b))):
            one_side = _rate_once_each(rate, replace(both, lined=lined), names)
            gain[:, rows] = one_side - bare[:, rows]
    return bare, gain_a, gain_b


def _is_filled_and_untied(cores: Cores) -> Mask:
    return (cores["fill_mm"] >= LEAST_JOINT_MM) & (cores["ties"] == NO_TIES)


def _joint_db(cores: Cores) -> Floats:
    is_wide = _is_filled_and_untied(cores) & (cores["gap_mm"] >= WIDE_JOINT_MM)
    return np.select([is_wide, cores["ties"] != NO_TIES], [WIDE_JOINT_DB, TIES_DB])


def is_for_two_leaf_rule(rooms: Rooms, walls: WallBatch) -> Mask:
    """The walls that meet every condition of DIN 4109-2's calculation, in rooms that do too."""
    cores, leaves = walls.cores, walls.leaves
    is_parted = (cores["edges"] == PARTED_EDGES) & rooms.is_parted
    is_light = ~is_mortared(leaves) | (leaves["mass"] < LEAST_LEAF_KG_M2)
    fits = walls.where_core(is_parted & _is_filled_and_untied(cores))
    return fits & ~walls.where_leaf(is_light) & ~walls.is_lined if fits.any() else fits


def as_built(rooms: Rooms, walls: WallBatch) -> WallBatch:
    """The walls as they stand in these rooms: leaves on one floor have rigid edges."""
    edges = walls.cores["edges"]
    if not (rooms.runs_through and walls.where_core(edges == PARTED_EDGES).any()):
        return walls
    joined = np.where(edges == PARTED_EDGES, RIGID_EDGES, edges)
    return replace(walls, cores=walls.cores.with_column("edges", joined))


def predicted_partitions(
    rooms: Rooms, method: Method, walls: WallBatch, ratings: Mapping[str, Floats], continuous: bool
) -> Partitions:
    """Separating walls from their predicted Rw, Rw+C or Rw+Ctr. Side a faces the source room."""
    names, whole = list(ratings), np.array(list(ratings.values()))
    kind, mass = _structure(walls)
    rate = partial(method.rate, continuous=continuous)
    bare, gain_a, gain_b = _without_linings(rate, walls, names, whole, kind != STUD)
    has_two_leaves, rated = (kind != STUD) & ~walls.is_single, {}
    for row, term in enumerate(map(term_of, names)):
        at_junction = bare[row]
        if has_two_leaves.any():
            as_one = _as_one_leaf(bare[row], mass, kind, term, rooms.junctions)
            at_junction = np.where(has_two_leaves, as_one, at_junction)
        rated[term] = Rated(whole[row], bare[row], at_junction, gain_a[row], gain_b[row])
    width, height, edges = (
        _collapsed(walls.column(name)) for name in ("width_m", "height_m", "edges")
    )
    joint_db = _joint_db(walls.cores)[walls.core] if has_two_leaves.any() else np.zeros(1)
    is_apparent = _collapsed(method.is_apparent(walls))
    return Partitions(rooms.size(width, height), kind, mass, edges, joint_db, is_apparent, rated)
