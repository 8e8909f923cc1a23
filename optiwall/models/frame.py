"""`frame`: stud walls, calibrated on measured ones. The default method for them."""

from itertools import product
from typing import ClassVar

import numpy as np

from optiwall.acoustics.bands import BAND_COUNT
from optiwall.acoustics.jit import in_chunks
from optiwall.arrays import Floats, Indices, Records
from optiwall.models.fitted import FittedMethod
from optiwall.models.frame_kernel import (
    FrameConstants,
    LeafTerms,
    fill_leaf_terms,
    frame_kernel,
    resonance_frequencies,
)
from optiwall.models.method import (
    WALL_SIZES,
    Range,
    Workings,
    needs_boards,
    needs_materials,
    needs_studs,
    needs_two_leaves,
    run_transmission_kernel,
    untested,
)
from optiwall.text.notes import Note, Say
from optiwall.walls.batch import WallBatch
from optiwall.walls.columns import DEEPEST_CHANNEL_MM
from optiwall.walls.framings import FRAMING_NAMES
from optiwall.walls.leaves import NO_LEAF
from optiwall.walls.parts.cavity import Fill, MiddleLeaf
from optiwall.walls.parts.frame import Channels, Studs
from optiwall.walls.wall_table import Flag

MOST_LEAVES_KEPT = 10_000
FULL_SHARE = 0.8  # of the gap: more fill than this is nothing new
UNLIKE_MASS_RATIO = 1.25  # sides are unlike from here, or with more sheets on one
DAMPED_LOSS = 0.04  # a leaf with a higher loss factor holds damped board
_PATHS = ("Spring path", "Cavity path", "Stud path", "Edge path", "Laboratory limit")
_ALL_PATHS = (1.0,) * len(_PATHS)
_CHANNELS = ("", ", channels", ", channels on both sides")
_SHEETS = ("1 sheet", "2 sheets", "3 sheets")  # in the leaf that has more
_UNLIKE = ("", ", unlike sides")
_MIDDLE, _DAMPED = ("", ", middle leaf"), ("", ", damped board")
_CLIPS_ARE_LITTLE_TESTED = Note(
    "Isolation clips are taken as softer channels, by a factor that rests on two tests.",
    Say.UNTESTED,
    "channel_depth_mm",
)
_SPACING_IS_INFERRED = Note(
    "No reference gives a timber wall without channels at two spacings, so that step is inferred"
    " from different publishers' walls.",
    Say.DOUBTFUL,
    "stud_spacing_mm",
)


class Frame(FittedMethod):
    name = "frame"
    covers = (
        "Boards on wood or steel studs: single, staggered, double or braced; channels; any fill"
    )
    citation = "After Sharp and Davy, with constants fitted to measured walls"
    parts = (Studs, Channels, Fill, MiddleLeaf)
    needs = (needs_studs, needs_two_leaves, needs_boards, needs_materials)
    ranges = (
        Range("gap_mm", 45, 310),
        Range("stud_depth_mm", 45, 200),
        Range("stud_spacing_mm", 300, 650),
        Range("channel_spacing_mm", 400, 650),
        Range("leaf_mass_kg_m2", 5.5, 49),
        Range("leaf_board_mm", 9, 20),
        Range("leaf_sheets", 1, 3),
        Range("fill_share_of_gap", 0.25, 1),
        Range("flow_resistivity", 2, 60),
        *WALL_SIZES,
    )
    constants_type = FrameConstants
    kinds = tuple(map("".join, product(FRAMING_NAMES, _CHANNELS, _MIDDLE, _DAMPED)))
    variants = tuple(map("".join, product(_SHEETS, _UNLIKE)))
    between: ClassVar = {"2 sheets, unlike sides": ("1 sheet", "2 sheets")}
    far_factors: ClassVar = {
        "the mass of its leaves": 1.4,
        "how unlike its leaves are": 2.5,
        "the thickness of its boards": 1.5,
        "the material of its boards": 1.5,
        "its gap": 1.5,
        "its stud spacing": 1.8,
        "its fill": 1.6,
    }

    def _start(self) -> None:
        super()._start()
        self._kept_terms: tuple[Records, LeafTerms] | None = None

    def cautions(self, walls: WallBatch) -> list[Flag]:
        other_boards = walls.where_leaf(~walls.leaves["is_all_gypsum"])
        on_clips = walls.where_core(walls.cores["channel_depth_mm"] > DEEPEST_CHANNEL_MM)
        return [
            *super().cautions(walls),
            Flag(other_boards, untested("boards other than gypsum")),
            Flag(on_clips, _CLIPS_ARE_LITTLE_TESTED),
        ]

    def step_cautions(self, wall: WallBatch) -> list[Note]:
        core = wall.core_of(0)
        if FRAMING_NAMES[core["framing"]] == "wood" and not core["channels"]:
            return [_SPACING_IS_INFERRED]
        return []

    def kind_of(self, walls: WallBatch) -> Indices:
        cores = walls.cores
        layout = cores["framing"] * len(_CHANNELS) + cores["channels"].astype(np.intp)
        layout = layout * len(_MIDDLE) + (cores["middle"] != NO_LEAF)
        is_damped = walls.where_leaf(walls.leaves["loss_factor"] > DAMPED_LOSS)
        return (layout * len(_DAMPED))[walls.core] + is_damped

    def variant_of(self, walls: WallBatch) -> Indices:
        sheets = np.clip(walls.leaves["sheets"], 1, len(_SHEETS)).astype(np.intp) - 1
        on_a, on_b, (mass_a, mass_b) = (
            sheets[walls.leaf_a],
            sheets[walls.leaf_b],
            walls.leaf_column("mass"),
        )
        is_heavier = np.maximum(mass_a, mass_b) > UNLIKE_MASS_RATIO * np.minimum(mass_a, mass_b)
        return np.maximum(on_a, on_b) * len(_UNLIKE) + (is_heavier | (on_a != on_b))

    def descriptors(self, walls: WallBatch) -> dict[str, Floats]:
        mass_a, mass_b = walls.leaf_column("mass")
        gap = walls.column("gap_mm")
        filled_share = np.minimum(walls.column("fill_mm") / gap, FULL_SHARE)
        values = (
            (mass_a + mass_b) / 2,
            np.maximum(mass_a, mass_b) / np.minimum(mass_a, mass_b),
            np.minimum(*walls.leaf_column("thickest_mm")),
            1.0 + walls.where_leaf(~walls.leaves["is_all_gypsum"]),
            gap,
            walls.column("stud_spacing_mm"),
            0.5 + filled_share,  # so that an empty gap is at a finite distance
        )
        return dict(zip(self.far_factors, values, strict=True))

    def leaves_of(self, walls: WallBatch) -> Records:
        return walls.leaves

    def leaf_terms(self, walls: WallBatch) -> LeafTerms:
        """The last table's terms are kept, for a search brings the same one again and again."""
        leaves, constants = walls.leaves, self.constants
        if (kept := self._kept_terms) and kept[0] is leaves:
            return kept[1]
        size = len(leaves)
        terms = LeafTerms(*(np.ones(shape) for shape in [size] * 5 + [(size, BAND_COUNT)] * 2))
        as_built = self.leaves_of(walls)

        def fill(rows: slice) -> None:
            part = LeafTerms(*(term[rows] for term in terms))
            fill_leaf_terms(as_built[rows], constants, part)

        in_chunks(fill, size)
        self._kept_terms = (leaves, terms) if size <= MOST_LEAVES_KEPT else None
        return terms

    def _insulation(self, walls: WallBatch, paths: tuple[float, ...]) -> Floats:
        terms = self.leaf_terms(walls)
        return run_transmission_kernel(frame_kernel, walls, terms, self.constants, paths)

    def model_spectra(self, walls: WallBatch) -> Floats:
        return self._insulation(walls, _ALL_PATHS)

    def workings(self, wall: WallBatch) -> Workings:
        terms, a, b = self.leaf_terms(wall), wall.leaf_a[0], wall.leaf_b[0]
        core = wall.core_of(0, optional=())
        outer, middle = resonance_frequencies(core, a, b, terms, self.constants)
        frequencies = {"resonance": outer}
        if core["middle"] != NO_LEAF:
            frequencies["resonance, middle leaf"] = middle
        frequencies |= {"coincidence a": terms.critical[a], "coincidence b": terms.critical[b]}
        curves = {
            f"{name} alone": self._insulation(wall, tuple(alone))[0] + self.offsets(wall)[0]
            for name, alone in zip(_PATHS, np.eye(len(_PATHS)).tolist(), strict=True)
        }
        return Workings(frequencies, curves)
