"""`leaf`: one leaf of masonry, mass timber, board or glass. The default method for it.

Sound passes as forced waves, as free waves, and on the plateau of a thick wall.
"""

import math
from typing import Annotated, ClassVar, NamedTuple

import numpy as np

from optiwall.acoustics.bands import BAND_COUNT, FREQUENCIES
from optiwall.acoustics.jit import formula, in_chunks, kernel
from optiwall.acoustics.plates import (
    SOUND_SPEED,
    coincidence_radiation,
    critical_frequency,
    forced_radiation,
    mass_reactance,
    to_decibels,
)
from optiwall.arrays import Floats, Indices, Record, Records
from optiwall.models.fitted import FittedMethod, Prior
from optiwall.models.iso12354 import thick_wall_floor
from optiwall.models.method import (
    WALL_SIZES,
    Range,
    Workings,
    needs_materials,
    needs_one_leaf,
)
from optiwall.text.notes import Note, Say
from optiwall.walls.batch import WallBatch
from optiwall.walls.catalogue import MATERIAL_GROUPS
from optiwall.walls.framings import NO_FRAME
from optiwall.walls.parts.frame import Channels, Studs
from optiwall.walls.wall_table import Flag

AERATED_GROUP, WOOD_GROUP = MATERIAL_GROUPS.index("aac"), MATERIAL_GROUPS.index("wood")
HEAVIEST_FOR_EDGE_LOSS = 800.0  # kg/m², where ISO 12354-1's formula ends
BENDING_OVER_SHEAR_MODULUS = 3.0  # E/(1 − ν²) over κG, for ν = 0.2 and κ = 5/6
_ALL_TERMS = (1.0, 1.0, 1.0)
_TERMS = {
    "Forced waves alone": (1.0, 0.0, 0.0),
    "Free waves alone": (0.0, 1.0, 0.0),
    "Thick-wall plateau": (0.0, 0.0, 1.0),
}


class LeafConstants(NamedTuple):
    """The fitted constants, all positive.

    Hollow units are given for half voids and 1000 kg/m³ overall.
    """

    masonry_stiffness: Annotated[float, Prior(0.8, 0.3, "Masonry as built, over the catalogue's")]
    board_stiffness: Annotated[float, Prior(1.0, 0.1, "Boards as built, over the catalogue's")]
    grain_stiffness: Annotated[float, Prior(0.5, 0.6, "The same for wood boards, over both axes")]
    mounting_loss: Annotated[float, Prior(0.01, 0.7, "Loss factor added by joints and fixings")]
    edge_loss: Annotated[float, Prior(1.0, 0.4, "Loss into the test frame, over m/(485 √f)")]
    aerated_loss: Annotated[float, Prior(1.0, 0.5, "Loss in aerated block, over other masonry's")]
    forced_strength: Annotated[float, Prior(1.0, 0.3, "Forced transmission, over Sewell's")]
    peak_radiation: Annotated[float, Prior(0.5, 0.5, "σ² at coincidence, over Maidanik's limit")]
    board_width: Annotated[float, Prior(0.08, 0.4, "Relative width of a board's coincidence")]
    masonry_width: Annotated[float, Prior(0.2, 0.4, "The same for masonry, CLT and wood boards")]
    solid_shear: Annotated[float, Prior(1.0, 0.5, "Give in shear, over an isotropic plate's")]
    timber_shear: Annotated[float, Prior(0.5, 0.5, "(c/c_shear)² of cross-laminated timber")]
    hollow_shear: Annotated[float, Prior(0.2, 1.0, "(c/c_shear)² added by voids")]
    solid_plateau: Annotated[float, Prior(1.0, 0.7, "Thick-wall transmission, over annex B's")]
    hollow_plateau: Annotated[float, Prior(3.0, 1.0, "That added by voids, over annex B's")]
    web_exponent: Annotated[float, Prior(2.0, 0.4, "Voids matter as density falls, to this power")]


@formula
def coincidence(leaf: Record, k: LeafConstants) -> float:
    of_boards = k.grain_stiffness if leaf["group"] == WOOD_GROUP else k.board_stiffness
    as_built = k.masonry_stiffness if leaf["is_masonry"] else of_boards
    return critical_frequency(leaf["mass"], as_built * leaf["stiffness"])


@formula
def total_loss(frequency: float, leaf: Record, k: LeafConstants) -> float:
    """Internal loss, and what the edges carry into the test frame."""
    edges = k.edge_loss * min(leaf["mass"], HEAVIEST_FOR_EDGE_LOSS) / (485 * math.sqrt(frequency))
    loss = leaf["loss_factor"] + k.mounting_loss + edges
    return loss * k.aerated_loss if leaf["group"] == AERATED_GROUP else loss


@formula
def density(leaf: Record) -> float:
    return 1000 * leaf["mass"] / leaf["thickness_mm"]


@formula
def longitudinal_speed(leaf: Record) -> float:
    """From the bending stiffness, so that it holds for a plastered or a weighed leaf."""
    return 1000 * math.sqrt(12 * leaf["stiffness"] / leaf["mass"]) / leaf["thickness_mm"]


@formula
def hollowness(leaf: Record, k: LeafConstants) -> float:
    """1 for half voids at 1000 kg/m³. A lighter unit has thinner webs, and a grouted one none."""
    return 2 * leaf["void_share"] * (1000 / density(leaf)) ** k.web_exponent


@formula
def shear_give(leaf: Record, k: LeafConstants) -> float:
    """(c/c_shear)². Free waves cannot outrun shear waves, so a thick leaf has more modes."""
    if not leaf["is_masonry"]:
        return 0.0
    if leaf["group"] == WOOD_GROUP:
        return k.timber_shear
    solid = BENDING_OVER_SHEAR_MODULUS * (SOUND_SPEED / longitudinal_speed(leaf)) ** 2
    return k.solid_shear * solid + k.hollow_shear * hollowness(leaf, k)


@formula
def share_above_coincidence(ratio: float, width: float) -> float:
    """Rises from 0 to 1 as f/fc passes 1: no real leaf has one sharp critical frequency."""
    return 1 / (1 + ratio ** (-1 / width))


@formula
def free_radiation_squared(ratio: float, peak: float) -> float:
    """σ² = 1/(1 − fc/f) above coincidence, held to the peak that a finite leaf can reach."""
    inverse = min(1 / ratio, 1.0)
    return 1 / (1 - inverse + inverse / peak)


@kernel
def leaf_kernel(
    leaves: Records,
    widths: Floats,
    heights: Floats,
    k: LeafConstants,
    weights: tuple[float, float, float],
    transmission: Floats,
    losses: Floats,
) -> None:
    """τ and η of each leaf by band. `weights` multiply the forced, free and plateau terms."""
    for row in range(len(leaves)):
        leaf, width, height = leaves[row], widths[row], heights[row]
        critical, shear = coincidence(leaf, k), shear_give(leaf, k)
        is_uniform = not leaf["is_masonry"] and leaf["group"] != WOOD_GROUP
        spread = k.board_width if is_uniform else k.masonry_width
        peak = k.peak_radiation * coincidence_radiation(critical, width, height) ** 2
        impedance = density(leaf) * longitudinal_speed(leaf)
        thick = (k.solid_plateau + k.hollow_plateau * hollowness(leaf, k)) * leaf["is_masonry"]
        for band in range(BAND_COUNT):
            frequency = FREQUENCIES[band]
            ratio, loss = frequency / critical, total_loss(frequency, leaf, k)
            above = share_above_coincidence(ratio, spread)
            forced = 2 * k.forced_strength * forced_radiation(frequency, width, height)
            free = math.pi / (2 * loss) * free_radiation_squared(ratio, peak) * (1 / ratio + shear)
            waves = weights[0] * (1 - above) * forced + weights[1] * above * free
            plateau = weights[2] * thick * thick_wall_floor(impedance, loss)
            inertia = mass_reactance(frequency, leaf["mass"]) ** 2
            transmission[row, band] = min(waves / (waves + inertia) + plateau, 1.0)
            losses[row, band] = loss


class LeafBands(NamedTuple):
    """τ and η by band for each distinct leaf, and which of them each wall has."""

    transmission: Floats
    loss: Floats
    of_wall: Indices


def leaf_bands(
    walls: WallBatch,
    side: Indices,
    constants: LeafConstants,
    weights: tuple[float, float, float] = _ALL_TERMS,
) -> LeafBands:
    """For the leaves `side` of a batch. Walls of one size share the work for a leaf."""
    widths, heights = walls.column("width_m"), walls.column("height_m")
    if np.ptp(widths) == np.ptp(heights) == 0:
        side, of_wall = np.unique(side, return_inverse=True)
    else:
        of_wall = np.arange(len(side))
    transmission, loss = np.empty((2, len(side), BAND_COUNT))
    leaf_kernel(walls.leaves[side], widths, heights, constants, weights, transmission, loss)
    return LeafBands(transmission, loss, of_wall)


class SingleLeaf(FittedMethod):
    name = "leaf"
    covers = "A single leaf: solid, aerated or hollow masonry, CLT, board or glass"
    citation = "After ISO 12354-1 annex B, with constants fitted to measured walls"
    parts = (Studs, Channels)
    needs = (needs_one_leaf, needs_materials)
    ranges = (
        Range("leaf_mass_kg_m2", 3.5, 720),
        Range("leaf_board_mm", 4, 365),
        *WALL_SIZES,
    )
    constants_type = LeafConstants
    kinds = ("board or glass", "aerated block", "CLT", "hollow masonry", "solid masonry")
    variants = MATERIAL_GROUPS
    far_factors: ClassVar = {"its mass": 1.5, "its thickness": 1.5, "its density": 1.3}

    def kind_of(self, walls: WallBatch) -> Indices:
        group, voids, is_masonry = (
            walls.leaves[name][walls.leaf_a] for name in ("group", "void_share", "is_masonry")
        )
        tests = [~is_masonry, group == AERATED_GROUP, group == WOOD_GROUP, voids > 0]
        return np.select(tests, range(len(tests)), len(tests))

    def variant_of(self, walls: WallBatch) -> Indices:
        return walls.leaves["group"][walls.leaf_a]

    def descriptors(self, walls: WallBatch) -> dict[str, Floats]:
        mass, thickness_mm = (walls.leaves[name][walls.leaf_a] for name in ("mass", "thickness_mm"))
        return {
            "its mass": mass,
            "its thickness": thickness_mm,
            "its density": 1000 * mass / thickness_mm,
        }

    def cautions(self, walls: WallBatch) -> list[Flag]:
        framed = walls.where_core(walls.cores["framing"] != NO_FRAME)
        left_out = Note(f"{self.name} leaves out the studs behind the leaf.", Say.UNUSED, "framing")
        return [Flag(framed, left_out), *super().cautions(walls)]

    def _insulation(self, walls: WallBatch, weights: tuple[float, float, float]) -> Floats:
        out = np.empty((len(walls), BAND_COUNT))

        def run(rows: slice) -> None:
            bands = leaf_bands(walls.take(rows), walls.leaf_a[rows], self.constants, weights)
            to_decibels(bands.transmission)
            out[rows] = bands.transmission[bands.of_wall]

        in_chunks(run, len(walls))
        return out

    def model_spectra(self, walls: WallBatch) -> Floats:
        return self._insulation(walls, _ALL_TERMS)

    def workings(self, wall: WallBatch) -> Workings:
        leaf = wall.leaves[wall.leaf_a[0]]
        curves = {name: self._insulation(wall, weights)[0] for name, weights in _TERMS.items()}
        return Workings(
            {"coincidence a": coincidence(leaf, self.constants)},
            {name: curve for name, curve in curves.items() if np.isfinite(curve).all()},
        )
