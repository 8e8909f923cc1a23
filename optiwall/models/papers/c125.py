"""`c125`: homogeneous walls by the Romanian norm C 125, as worked by Buzatu and others."""

import math
from dataclasses import replace

import numpy as np

from optiwall.acoustics.bands import BAND_COUNT, FREQUENCIES, HALF_BAND
from optiwall.acoustics.jit import formula, kernel
from optiwall.acoustics.weighting import rating
from optiwall.arrays import Floats, Indices, Mask, Record, Records
from optiwall.models.method import (
    Accuracy,
    Method,
    Range,
    Workings,
    needs_materials,
    needs_no_studs,
    not_modelled,
    run_kernel,
    unread_connections,
)
from optiwall.text.notes import Note, Say
from optiwall.walls.batch import WallBatch
from optiwall.walls.catalogue import MATERIAL_GROUPS
from optiwall.walls.columns import OWN_COLUMNS
from optiwall.walls.leaves import NO_LEAF
from optiwall.walls.parts.cavity import Fill
from optiwall.walls.parts.connections import Edges, Ties
from optiwall.walls.wall_table import Flag

READS = tuple(OWN_COLUMNS["c125"])
HINGED = 0.8
EXAMPLE_MASS = 250.0  # kg/m²: the paper takes ΔRc = 0 for a wall heavier than this
HIGHEST_SAFE_RESONANCE = 63.0  # Hz, two bands under the rated range
ROWS = ("R1", "R2", "ΔRa", "ΔRb1", "ΔRb2", "ΔRc", "Ri")
TOTAL = ROWS.index("Ri")
AIR_PATH_ALONE = Note(
    "c125 takes the air path alone, and reads far too high for leaves that share a base or ties.",
    Say.DOUBTFUL,
)
NOT_FOR_BOARDS = Note(
    "c125's absorption term is meant for heavy leaves, and reads too low for boards.", Say.DOUBTFUL
)
UNDER_ONE_LEAF = Note(
    "This is less than c125 gives for one of the leaves alone, which is not credible: its flanking"
    " term for two leaves (eq. 6) holds only between far heavier flanks. Leave out the flanking"
    " columns, and use 'optiwall flanking'.",
    Say.DOUBTFUL,
    "flank_walls_kg_m2",
)

# The coincidence table: the plateau in dB, then fB and fC times the mass.
_COINCIDENCE = {
    "concrete": (38, 19000, 85000),
    "clay": (37, 17000, 77000),
    "aac": (29, 6700, 43000),
    "gypsum": (25, 5000, 38000),
    "glass": (27, 5300, 53000),
    "wood": (19, 2100, 13600),
}
COINCIDENCE = np.array([_COINCIDENCE.get(group, (0, 1, 1)) for group in MATERIAL_GROUPS], float)


def _by_band(values: tuple[float, ...]) -> Floats:
    """Octaves from 125 Hz, or thirds from 100 Hz, over all bands; the end values are held."""
    known = FREQUENCIES[4::3] if len(values) == 6 else FREQUENCIES[3:19]
    return np.interp(np.log(FREQUENCIES), np.log(known), values)


# Absorption coefficients: the two rows of Table 7, and the rest from the absorption table.
_AERATED = _by_band((0.02,) * 6 + (0.03,) * 6 + (0.04, 0.04, 0.05, 0.05))
_BRICKWORK = _by_band((0.02, 0.02, 0.03, 0.04, 0.05, 0.07))
_PANELLING = _by_band((0.20, 0.10, 0.05, 0.05, 0.05, 0.05))
FACE_ABSORPTION = np.array(
    [{"aac": _AERATED, "wood": _PANELLING}.get(group, _BRICKWORK) for group in MATERIAL_GROUPS]
)
GLASS_WOOL = _by_band((0.10, 0.25, 0.45, 0.60, 0.70, 0.70))
MINERAL_WOOL = _by_band(
    (0.08, 0.08, 0.12, 0.16, 0.2, 0.35, 0.4, 0.65, 0.7, 0.82, 0.94, 0.96, 0.98, 1, 0.96, 0.98)
)
BAND_EDGES = 1000 * HALF_BAND ** np.arange(-27.0, 16.0, 2)


@formula
def plateau(leaf: Record) -> tuple[float, float, float]:
    """Step 2: the level of the coincidence plateau, and its ends fB and fC."""
    level, start, end = COINCIDENCE[leaf["group"]]
    return level, start / leaf["mass"], end / leaf["mass"]


@formula
def leaf_curve(frequency: float, leaf: Record) -> float:
    """Step 3: 6 dB an octave up to fB, flat to fC, 10 dB an octave to 2 fC, then 6."""
    level, start, end = plateau(leaf)
    if frequency < start:
        return max(0.0, level + 6 * math.log2(frequency / start))
    octaves = max(0.0, math.log2(frequency / end))
    return level + 10 * min(octaves, 1.0) + 6 * max(octaves - 1, 0.0)


@formula
def flanking_correction(core: Record, mass_a: float, mass_b: float) -> float:
    """Steps 6 and 7: ΔRa, by eqs 3 and 4 for one leaf and eqs 5 and 6 for two."""
    if math.isnan(core["flank_walls_kg_m2"]):
        return 0.0
    width, height = core["width_m"], core["height_m"]
    perimeter = 2 * (width + height)
    adjoining = 2 * (height * core["flank_walls_kg_m2"] + width * core["flank_floors_kg_m2"])
    if mass_b == 0:
        return -20 * math.log10(1 + perimeter * mass_a / adjoining)
    fixity = HINGED if math.isnan(core["edge_fixity"]) else core["edge_fixity"]
    return -40 * math.log10(1 + perimeter * (fixity * (mass_a + mass_b)) ** 1.3 / adjoining)


@formula
def mean_absorption(band: int, side_a: Record, side_b: Record, fill: float) -> float:
    """The mean of the cavity's two faces. A fill (0 if none) lines the heavier leaf."""
    face_a, face_b = FACE_ABSORPTION[side_a["group"], band], FACE_ABSORPTION[side_b["group"], band]
    if fill == 0:
        return (face_a + face_b) / 2
    return (fill + (face_a if side_a["mass"] <= side_b["mass"] else face_b)) / 2


@formula
def standing_wave_correction(band: int, gap: float, absorption: float) -> float:
    """Step 9: ΔRb2, in the bands that hold 170 n/d Hz."""
    order = math.ceil(BAND_EDGES[band] * gap / 170)
    if 170 * order / gap >= BAND_EDGES[band + 1] or absorption > 0.5:
        return 0.0
    return -6.0 if absorption < 0.1 else -4.0 if absorption <= 0.25 else -2.0


def resonance(gap: Floats, mass_a: Floats, mass_b: Floats) -> Floats:
    """Step 10: f0 = ½ √(k (1/m1 + 1/m2)), with k = 1.2e4/d."""
    return 0.5 * np.sqrt(1.2e4 / gap * (1 / mass_a + 1 / mass_b))


@kernel
def _c125_kernel(
    cores: Records,
    leaves: Records,
    core_of: Indices,
    leaf_a: Indices,
    leaf_b: Indices,
    out: Floats,
    mineral_wool: int,
    row: int,
) -> None:
    for wall in range(len(out)):
        core, side_a, side_b = cores[core_of[wall]], leaves[leaf_a[wall]], leaves[leaf_b[wall]]
        flanking = flanking_correction(core, side_a["mass"], side_b["mass"])
        for band in range(BAND_COUNT):
            first = leaf_curve(FREQUENCIES[band], side_a)
            second = cavity = standing = coupling = 0.0
            if side_b["mass"] > 0:
                second = leaf_curve(FREQUENCIES[band], side_b)
                fill = MINERAL_WOOL[band] if core["fill"] == mineral_wool else GLASS_WOOL[band]
                absorption = mean_absorption(band, side_a, side_b, fill * (core["fill"] >= 0))
                cavity = 10 * math.log10(absorption)  # step 8
                standing = standing_wave_correction(band, core["gap_mm"] / 1000, absorption)
                coupling = 0.0 if math.isnan(core["coupling_db"]) else core["coupling_db"]
            total = max(0.0, first + second + flanking + cavity + standing + coupling)
            out[wall, band] = (first, second, flanking, cavity, standing, coupling, total)[row]


def _needs_coupling(reason: str) -> Note:
    text = f"{reason}, so ΔRc = 0 may overrate it: give coupling_db if you know it."
    return Note(text, Say.DOUBTFUL, "coupling_db")


def _needs_listed_material(walls: WallBatch) -> Flag:
    unlisted = walls.where_leaf(walls.leaves["group"] == MATERIAL_GROUPS.index("other"))
    reason = "its table lacks this material (give it a group in the catalogue)"
    return Flag(unlisted, not_modelled(reason))


class C125(Method):
    name = "c125"
    covers = "Single and double homogeneous walls without studs; flanking if it is given"
    citation = "Norm C 125, as worked by Buzatu, Stan Ivan, Mircea and Mircea"
    is_for_double_walls = True
    kind_of_result = "R, or R′ with flanking"
    parts = (Fill, Ties, Edges)
    needs = (needs_no_studs, needs_materials, _needs_listed_material)
    ranges = (Range("leaf_mass_kg_m2", 50, 800), Range("gap_mm", 40, 200))

    def __init__(self, accuracy: Accuracy | None = None) -> None:
        self.accuracy = accuracy

    def cautions(self, walls: WallBatch) -> list[Flag]:
        mass_a, mass_b = walls.leaf_column("mass")
        unknown = ~walls.is_single & walls.where_core(np.isnan(walls.cores.optional("coupling_db")))
        with np.errstate(divide="ignore"):
            lowest = resonance(walls.column("gap_mm") / 1000, mass_a, mass_b)
        of_boards = walls.where_leaf(~walls.leaves["is_masonry"])
        return [
            Flag(
                unknown & (mass_a + mass_b < EXAMPLE_MASS),
                _needs_coupling(f"The wall is lighter than {EXAMPLE_MASS:g} kg/m²"),
            ),
            Flag(
                unknown & (lowest > HIGHEST_SAFE_RESONANCE),
                _needs_coupling("The wall's resonance is near the rated range"),
            ),
            Flag(unknown & ~self.is_apparent(walls) & ~of_boards, AIR_PATH_ALONE),
            Flag(~walls.is_single & of_boards, NOT_FOR_BOARDS),
            Flag(self._is_under_one_leaf(walls), UNDER_ONE_LEAF),
        ]

    def _is_under_one_leaf(self, walls: WallBatch) -> Mask:
        """Two leaves between flanks that rate under the heavier one alone, between the same."""
        found = self.is_apparent(walls) & ~walls.is_single
        if found.any():
            both = walls.take(found)
            heavier = np.where(np.less(*both.leaf_column("mass")), both.leaf_b, both.leaf_a)
            alone = replace(both, leaf_a=heavier, leaf_b=np.full(len(both), NO_LEAF))
            found[found.copy()] = rating(self.spectra(both)) < rating(self.spectra(alone))
        return found

    def unread(self, walls: WallBatch) -> list[Flag]:
        return [*super().unread(walls), *unread_connections(walls, self.name)]

    def is_apparent(self, walls: WallBatch) -> Mask:
        return walls.where_core(~np.isnan(walls.cores.optional("flank_walls_kg_m2")))

    def _row(self, walls: WallBatch, row: int) -> Floats:
        return run_kernel(
            _c125_kernel,
            walls,
            walls.catalogue.position("mineral-wool", "fill"),
            row,
            optional=READS,
        )

    def own_spectra(self, walls: WallBatch) -> Floats:
        return self._row(walls, TOTAL)

    def workings(self, wall: WallBatch) -> Workings:
        frequencies = {}
        for side, leaf in zip("ab", wall.leaves[[wall.leaf_a[0], wall.leaf_b[0]]], strict=True):
            if leaf["mass"]:
                _, frequencies[f"fB, leaf {side}"], frequencies[f"fC, leaf {side}"] = plateau(leaf)
        shown: tuple[str, ...] = ("R1", "ΔRa", "Ri")
        if not wall.is_single[0]:
            gap = wall.column("gap_mm") / 1000
            frequencies["resonance"] = resonance(gap, *wall.leaf_column("mass"))[0]
            frequencies["first standing wave"] = 170 / gap[0]
            shown = ROWS
        return Workings(frequencies, {name: self._row(wall, ROWS.index(name))[0] for name in shown})
