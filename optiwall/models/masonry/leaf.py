"""`leaf`: one leaf of masonry, mass timber, board or glass. The default method for it."""

from typing import ClassVar, NamedTuple

import numpy as np

from optiwall.acoustics.bands import BAND_COUNT
from optiwall.acoustics.jit import in_chunks
from optiwall.acoustics.plates import to_decibels
from optiwall.arrays import Floats, Indices
from optiwall.models.fitted import FittedMethod
from optiwall.models.masonry.constants import LeafConstants
from optiwall.models.masonry.leaf_kernel import AERATED_GROUP, WOOD_GROUP, coincidence, leaf_kernel
from optiwall.models.method import WALL_SIZES, Range, Workings, not_modelled
from optiwall.models.needs import needs_materials
from optiwall.text.notes import Note, Say
from optiwall.walls.batch import Flag, WallBatch
from optiwall.walls.catalogue import MATERIAL_GROUPS
from optiwall.walls.framings import NO_FRAME

_ALL_TERMS = (1.0, 1.0, 1.0)
_TERMS = {
    "Forced waves alone": (1.0, 0.0, 0.0),
    "Free waves alone": (0.0, 1.0, 0.0),
    "Thick-wall plateau": (0.0, 0.0, 1.0),
}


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

    def refusals(self, walls: WallBatch) -> list[Flag]:
        return [
            Flag(~walls.is_single, not_modelled("it is for a single leaf")),
            needs_materials(walls),
        ]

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
