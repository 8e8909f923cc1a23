"""`cavity`: two leaves without studs. The default method for them."""

from typing import Any

import numpy as np

from optiwall.acoustics.bands import BAND_COUNT
from optiwall.acoustics.jit import in_chunks
from optiwall.arrays import Floats
from optiwall.models.kernels import run_transmission_kernel
from optiwall.models.masonry.cavity_kernel import cavity_kernel, resonance_frequency
from optiwall.models.masonry.constants import CavityConstants
from optiwall.models.masonry.leaf import SingleLeaf, leaf_bands
from optiwall.models.masonry.leaf_kernel import coincidence
from optiwall.models.method import Method, Range, Workings
from optiwall.models.needs import needs_materials, needs_no_panels, needs_no_studs, needs_two_leaves
from optiwall.walls.batch import Flag, WallBatch

_PATHS = {
    "Air path alone": (1.0, 0.0, 0.0),
    "Tie path alone": (0.0, 1.0, 0.0),
    "Edge path alone": (0.0, 0.0, 1.0),
}


class Cavity(Method):
    name = "cavity"
    covers = "Two leaves of masonry, CLT or board without studs: the air, tie and edge paths"
    citation = "After Sharp and Hopkins, with constants fitted to measured walls"
    ranges = (
        Range("leaf_mass_kg_m2", 8, 450),
        Range("gap_mm", 20, 200),
        Range("width_m", 2, 12),
        Range("height_m", 2, 5),
    )

    def __init__(self, constants: CavityConstants, leaf: SingleLeaf) -> None:
        self.constants, self.leaf = constants, leaf

    def parameters(self) -> Any:
        return [self.constants._asdict(), self.leaf.parameters()]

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

    def spectra(self, walls: WallBatch) -> Floats:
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
