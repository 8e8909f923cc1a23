"""`cavity`: two leaves without studs. The default method for them."""

from typing import Any, ClassVar, cast

import numpy as np

from optiwall.acoustics.bands import BAND_COUNT
from optiwall.acoustics.jit import in_chunks
from optiwall.arrays import Floats, Indices, Mask, Records
from optiwall.models.fitted import Fit, FittedMethod
from optiwall.models.masonry.cavity_kernel import cavity_kernel, resonance_frequency
from optiwall.models.masonry.constants import CavityConstants
from optiwall.models.masonry.leaf import SingleLeaf, leaf_bands
from optiwall.models.masonry.leaf_kernel import WOOD_GROUP, coincidence
from optiwall.models.method import WALL_SIZES, Method, Range, Workings, run_transmission_kernel
from optiwall.models.needs import needs_materials, needs_no_panels, needs_no_studs, needs_two_leaves
from optiwall.walls.batch import Flag, WallBatch
from optiwall.walls.connections import EDGES, NO_TIES, RIGID_EDGES

_PATHS = {
    "Air path alone": (1.0, 0.0, 0.0),
    "Tie path alone": (0.0, 1.0, 0.0),
    "Edge path alone": (0.0, 0.0, 1.0),
}
BOARDS, TIMBER, MASONRY = range(3)


def is_mortared(leaves: Records) -> Mask:
    return leaves["is_masonry"] & (leaves["group"] != WOOD_GROUP)


def is_all_mortared(walls: WallBatch) -> Mask:
    return ~walls.where_leaf(~is_mortared(walls.leaves))


class Cavity(FittedMethod):
    name = "cavity"
    covers = "Two leaves of masonry, CLT or board without studs: the air, tie and edge paths"
    citation = "After Sharp and Hopkins, with constants fitted to measured walls"
    ranges = (
        Range("leaf_mass_kg_m2", 8, 450),
        Range("gap_mm", 20, 200),
        *WALL_SIZES,
    )
    constants_type = CavityConstants
    kinds = ("boards without studs", "double CLT", "cavity masonry")
    variants = (*(f"{edges} edges" for edges in EDGES), "tied or empty")
    far_factors: ClassVar = {"its lighter leaf": 1.4, "its heavier leaf": 1.4, "its gap": 1.6}

    def __init__(self, fit: Fit, leaf: SingleLeaf) -> None:
        super().__init__(fit)
        self.leaf = leaf

    def parameters(self) -> Any:
        return [super().parameters(), self.leaf.constants._asdict()]

    def draws(self, count: int, seed: int) -> list[Method]:
        drawn = cast(list[Cavity], super().draws(count, seed + 1))
        for cavity, leaf in zip(drawn, self.leaf.draws(count, seed), strict=True):
            cavity.leaf = cast(SingleLeaf, leaf)
        return [*drawn]

    def kind_of(self, walls: WallBatch) -> Indices:
        has_boards = walls.where_leaf(~walls.leaves["is_masonry"])
        return np.select([has_boards, is_all_mortared(walls)], [BOARDS, MASONRY], TIMBER)

    def variant_of(self, walls: WallBatch) -> Indices:
        """Ties and fill set a wall apart, unless mortared edges govern it."""
        edges = walls.column("edges")
        is_plain = (walls.column("ties") == NO_TIES) & (walls.column("fill_mm") > 0)
        return np.where(
            is_plain | (is_all_mortared(walls) & (edges == RIGID_EDGES)), edges, len(EDGES)
        )

    def descriptors(self, walls: WallBatch) -> dict[str, Floats]:
        masses = walls.leaf_column("mass")
        return {
            "its lighter leaf": np.minimum(*masses),
            "its heavier leaf": np.maximum(*masses),
            "its gap": walls.column("gap_mm"),
        }

    def refusals(self, walls: WallBatch) -> list[Flag]:
        needs = (needs_no_studs, needs_two_leaves, needs_no_panels, needs_materials)
        return [need(walls) for need in needs]

    def _insulation(self, walls: WallBatch, weights: tuple[float, float, float]) -> Floats:
        out = np.empty((len(walls), BAND_COUNT))

        def run(rows: slice) -> None:
            some = walls.take(rows)
            sides = [leaf_bands(some, s, self.leaf.constants) for s in (some.leaf_a, some.leaf_b)]
            out[rows] = run_transmission_kernel(
                cavity_kernel, some, *sides, self.constants, weights
            )

        in_chunks(run, len(walls))
        return out

    def model_spectra(self, walls: WallBatch) -> Floats:
        return self._insulation(walls, (1.0, 1.0, 1.0))

    def workings(self, wall: WallBatch) -> Workings:
        side_a, side_b = wall.leaves[[wall.leaf_a[0], wall.leaf_b[0]]]
        core = wall.core_of(0, optional=())
        curves = {name: self._insulation(wall, weights)[0] for name, weights in _PATHS.items()}
        return Workings(
            {
                "resonance": resonance_frequency(core, side_a, side_b, self.constants),
                "coincidence a": coincidence(side_a, self.leaf.constants),
                "coincidence b": coincidence(side_b, self.leaf.constants),
            },
            {name: curve for name, curve in curves.items() if np.isfinite(curve).all()},
        )
