"""The method behind a calibration by 0.1.0: the first form of `frame`, with one margin."""

from typing import Any

import numpy as np

from optiwall.acoustics.bands import BAND_COUNT
from optiwall.acoustics.jit import in_chunks
from optiwall.arrays import Floats, Records
from optiwall.models.frame.first_form.constants import FrameConstants
from optiwall.models.frame.first_form.kernel import (
    LeafTerms,
    fill_leaf_terms,
    frame_kernel,
    resonance_frequency,
)
from optiwall.models.kernels import run_transmission_kernel
from optiwall.models.method import UNTESTED, Accuracy, Method, Range, Workings
from optiwall.models.needs import (
    needs_boards,
    needs_materials,
    needs_no_middle,
    needs_no_panels,
    needs_plain_frame,
    needs_studs,
    needs_two_leaves,
)
from optiwall.models.rating_errors import USUAL_CONFIDENCE
from optiwall.walls.batch import Flag, WallBatch
from optiwall.walls.framings import STEEL, STEEL_DOUBLE, STEEL_LOADBEARING, WOOD_DOUBLE

# Among the walls of the calibration that came with 0.1.0, in kg/m² and mm.
HEAVIEST_MEASURED_LEAF, THINNEST_MEASURED_BOARD = 25.0, 12.0
MOST_LEAVES_KEPT = 10_000
_PATHS = {
    "Spring path alone": (1.0, 0.0, 0.0),
    "Cavity path alone": (0.0, 1.0, 0.0),
    "Stud path alone": (0.0, 0.0, 1.0),
}


class Frame(Method):
    name = "frame"
    covers = "Boards on wood or steel studs: single, staggered or double; channels; any fill"
    citation = "After Sharp and Davy, with constants fitted to measured walls"
    ranges = (
        Range("gap_mm", 45, 310),
        Range("stud_depth_mm", 45, 200),
        Range("stud_spacing_mm", 300, 650),
        Range("channel_spacing_mm", 400, 650),
        Range("leaf_mass_kg_m2", 5.5, 48),
        Range("leaf_board_mm", 9, 20),
        Range("leaf_sheets", 1, 3),
        Range("fill_share_of_gap", 0.3, 1),
        Range("flow_resistivity", 2, 60),
        Range("width_m", 2, 12),
        Range("height_m", 2, 5),
    )

    def __init__(
        self, constants: FrameConstants, accuracy: Accuracy | None = None, name: str = "frame"
    ) -> None:
        self.constants, self.accuracy, self.name = constants, accuracy, name
        self._kept_terms: tuple[Records, LeafTerms] | None = None

    def parameters(self) -> Any:
        return self.constants._asdict()

    def margin(self, walls: WallBatch, confidence: float = USUAL_CONFIDENCE) -> Floats:
        """To two decimals, as it was saved."""
        return self.rating_error(walls).margin(confidence, decimals=2)

    def refusals(self, walls: WallBatch) -> list[Flag]:
        needs = (needs_studs, needs_two_leaves, needs_boards, needs_no_panels)
        unknown_then = (needs_plain_frame, needs_no_middle)
        return [need(walls) for need in (*needs, *unknown_then, needs_materials)]

    def cautions(self, walls: WallBatch) -> list[Flag]:
        framing, channels = walls.cores["framing"], walls.cores["channels"]
        soft_frame = np.isin(framing, (STEEL, STEEL_DOUBLE, WOOD_DOUBLE))
        untested = {
            "boards other than gypsum": walls.where_leaf(~walls.leaves["is_all_gypsum"]),
            f"a leaf over {HEAVIEST_MEASURED_LEAF:g} kg/m²": walls.where_leaf(
                walls.leaves["mass"] > HEAVIEST_MEASURED_LEAF
            ),
            f"boards under {THINNEST_MEASURED_BOARD:g} mm": walls.where_leaf(
                walls.leaves["thickest_mm"] < THINNEST_MEASURED_BOARD
            ),
            "channels on both sides": walls.where_core(channels == 2),
            "channels on light steel or a double frame": walls.where_core(
                soft_frame & (channels > 0)
            ),
            "load-bearing steel without channels": walls.where_core(
                (framing == STEEL_LOADBEARING) & (channels == 0)
            ),
        }
        return [
            Flag(rows, f"No reference wall has {what}: {UNTESTED}.")
            for what, rows in untested.items()
        ]

    def leaf_terms(self, leaves: Records) -> LeafTerms:
        """The last table's terms are kept, for a search brings the same one again and again."""
        if (kept := self._kept_terms) and kept[0] is leaves:
            return kept[1]
        size = len(leaves)
        by_band = (size, BAND_COUNT)
        terms = LeafTerms(*(np.ones(shape) for shape in (size, size, size, by_band, by_band)))

        def fill(rows: slice) -> None:
            fill_leaf_terms(
                leaves[rows], self.constants, LeafTerms(*(term[rows] for term in terms))
            )

        in_chunks(fill, size)
        self._kept_terms = (leaves, terms) if size <= MOST_LEAVES_KEPT else None
        return terms

    def own_spectra(self, walls: WallBatch) -> Floats:
        terms = self.leaf_terms(walls.leaves)
        return run_transmission_kernel(frame_kernel, walls, terms, self.constants, (1.0, 1.0, 1.0))

    def workings(self, wall: WallBatch) -> Workings:
        terms = self.leaf_terms(wall.leaves)
        sides = [wall.leaf_a[0], wall.leaf_b[0]]
        masses, bays = wall.leaves["mass"][sides], terms.bay_compliance[sides]
        core = wall.core_of(0, optional=())
        return Workings(
            {
                "resonance": resonance_frequency(core, masses, bays, self.constants),
                "coincidence a": terms.critical[sides[0]],
                "coincidence b": terms.critical[sides[1]],
            },
            {
                name: run_transmission_kernel(frame_kernel, wall, terms, self.constants, weights)[0]
                for name, weights in _PATHS.items()
            },
        )
