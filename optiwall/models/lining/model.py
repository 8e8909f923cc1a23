"""`lining`: boards on either face of a wall that another method describes."""

import copy
from typing import Any, ClassVar, NamedTuple, cast

import numpy as np

from optiwall.acoustics.bands import BAND_COUNT, FREQUENCIES
from optiwall.acoustics.jit import in_chunks
from optiwall.arrays import Floats, Indices, Mask
from optiwall.models.cavity import is_all_mortared, is_mortared
from optiwall.models.fitted import Fit, FittedMethod
from optiwall.models.lining.constants import LiningConstants
from optiwall.models.lining.kernel import (
    LiningTerms,
    fill_lining_terms,
    lining_kernel,
    resonance_frequency,
)
from optiwall.models.method import Method, Range, Workings, not_modelled
from optiwall.models.rating_errors import RatingError
from optiwall.text.notes import Note
from optiwall.walls.batch import Flag, WallBatch
from optiwall.walls.catalogue import MATERIAL_GROUPS
from optiwall.walls.connections import FIXINGS
from optiwall.walls.framings import NO_FRAME
from optiwall.walls.linings import NO_LINING

CEILING_DB_AN_OCTAVE = 6.0
USUAL_LEAF_KG_M2 = 200.0
THINNEST_TOLD_APART_MM = 5.0  # a board that lies flat has some air behind it too
_CONCRETE_GROUP = MATERIAL_GROUPS.index("concrete")
_LN_TAU_A_DB = -np.log(10) / 10


def _lining_values(walls: WallBatch, quantity: str) -> Floats:
    """For each of a batch's linings, what a validity range names."""
    if quantity == "lining_gap_mm":
        return walls.linings["gap_mm"]
    return walls.leaves["mass"][walls.linings["leaf"]]


class LiningRange(Range):
    def outside(self, walls: WallBatch) -> Mask:
        beyond = self._beyond(_lining_values(walls, self.quantity))
        return beyond[walls.lining_a] | beyond[walls.lining_b]


class _Face(NamedTuple):
    """The distinct linings of one face, which of them each wall has, and how they sit on it."""

    terms: LiningTerms
    lining_of: Indices
    bypass: Floats  # the share of the sound that the spring has no say in
    pores_mm: Floats


class Lining(FittedMethod):
    """A method for lined walls: the spectrum of `base`, plus each lining's ΔR by band."""

    name = "lining"
    covers = "Boards on any wall: bonded, or on battens, channels or a free-standing frame"
    citation = "After Vigran, with constants fitted to measured walls"
    takes_linings = True
    ranges = (LiningRange("lining_mass_kg_m2", 5, 45), LiningRange("lining_gap_mm", 0, 200))
    constants_type = LiningConstants
    kinds = ("lined stud wall", "lined cavity wall", "lined masonry", "lined CLT or board")
    variants = FIXINGS
    far_factors: ClassVar = {
        "the bare wall's mass": 1.4,
        "the mass between its two linings": 1.5,
        "its lining's mass": 1.5,
        "its gap": 1.8,
    }

    def __init__(self, fit: Fit, base: Method) -> None:
        super().__init__(fit)
        self.base = base

    def on(self, base: Method) -> "Lining":
        """The same linings, on the walls of another method. It is no more accurate than that."""
        lined = copy.copy(self)
        lined.base, lined.name = base, f"{base.name}+{self.name}"
        lined.caveat, lined.kind_of_result = base.caveat, base.kind_of_result
        if self.accuracy and (not base.accuracy or base.accuracy.mae > self.accuracy.mae):
            lined.accuracy = base.accuracy
        return lined

    def parameters(self) -> Any:
        return [super().parameters(), self.base.parameters()]

    def draws(self, count: int, seed: int) -> list[Method]:
        """Draw i rests on draw i of the base, so that the gain can be taken draw by draw."""
        drawn = cast(list[Lining], super().draws(count, seed + 2))
        for lining, base in zip(drawn, self.base.draws(count, seed), strict=False):
            lining.base = base
        return [*drawn]

    def refusals(self, walls: WallBatch) -> list[Flag]:
        return [
            Flag(~walls.is_lined, not_modelled("it is for lined walls")),
            *self.base.refusals(walls.bare()),
        ]

    def cautions(self, walls: WallBatch) -> list[Flag]:
        """What the base says of the bare wall is said once, even if it holds for the lining too."""
        merged: dict[Note, Mask] = {}
        for flag in (*self.base.cautions(walls.bare()), *super().cautions(walls)):
            merged[flag.note] = flag.rows | merged.get(flag.note, False)
        return [Flag(rows, note) for note, rows in merged.items()]

    def out_of_range(self, walls: WallBatch) -> list[Flag]:
        return [*self.base.out_of_range(walls.bare()), *super().out_of_range(walls)]

    def omitted_paths(self, walls: WallBatch) -> list[Flag]:
        return self.base.omitted_paths(walls.bare())

    def unread(self, walls: WallBatch) -> list[Flag]:
        return self.base.unread(walls.bare())

    def is_apparent(self, walls: WallBatch) -> Mask:
        return self.base.is_apparent(walls.bare())

    def kind_of(self, walls: WallBatch) -> Indices:
        tests = [walls.column("framing") != NO_FRAME, ~walls.is_single, is_all_mortared(walls)]
        return np.select(tests, range(len(tests)), len(tests))

    def variant_of(self, walls: WallBatch) -> Indices:
        """The looser fixing of the two, which does most for the wall."""
        fixing = walls.linings["fixing"]
        return np.maximum(fixing[walls.lining_a], fixing[walls.lining_b])

    def descriptors(self, walls: WallBatch) -> dict[str, Floats]:
        boards, gap_mm = (
            np.maximum(values[walls.lining_a], values[walls.lining_b])
            for values in (_lining_values(walls, span.quantity) for span in self.ranges)
        )
        mass, stands_off = np.add(*walls.leaf_column("mass")), walls.linings["gap_mm"] > 0
        is_between = stands_off[walls.lining_a] & stands_off[walls.lining_b]
        return {
            "the bare wall's mass": mass,
            # Two gains add up to the largest of all, and were tested on fewer walls than one was.
            "the mass between its two linings": np.where(is_between, mass, USUAL_LEAF_KG_M2),
            "its lining's mass": boards,
            "its gap": np.maximum(gap_mm, THINNEST_TOLD_APART_MM),
        }

    def rating_error(self, walls: WallBatch) -> RatingError:
        """Away from the measured lined walls, never less than the bare wall's and a step's."""
        own, bare = super().rating_error(walls).sd, self.base.rating_error(walls.bare())
        least = np.hypot(bare.sd, self.step_scatter_db)
        if isinstance(self.base, FittedMethod):
            least[self.can_be_safe(walls)] = 0
        return RatingError(bare.bias, np.maximum(own, least))

    def can_be_safe(self, walls: WallBatch) -> Mask:
        return super().can_be_safe(walls) & self.base.can_be_safe(walls.bare())

    def _face(self, walls: WallBatch, side: str) -> _Face:
        linings = np.append(getattr(walls, f"lining_{side}"), NO_LINING)  # which so stays first
        distinct, lining_of = np.unique(linings, return_inverse=True)
        size = len(distinct)
        terms = LiningTerms(*(np.empty(shape) for shape in (*[size] * 5, (size, BAND_COUNT))))
        fill_lining_terms(walls.linings[distinct], walls.leaves, self.constants, terms)
        behind = np.where(walls.is_single | (side == "a"), walls.leaf_a, walls.leaf_b)
        leaf, k = walls.leaves[behind], self.constants
        is_unplastered = leaf["thickest_mm"] == leaf["thickness_mm"]
        is_porous = is_unplastered & (leaf["void_share"] > 0) & (leaf["group"] == _CONCRETE_GROUP)
        round_it = k.bypass * (leaf["mass"] / USUAL_LEAF_KG_M2) ** k.bypass_exponent
        # Screwed flat to timber or board, which are true where masonry is rough, it traps no air.
        is_tight = (walls.linings["gap_mm"][linings[:-1]] == 0) & ~is_mortared(leaf)
        bypass = np.where(is_tight, 1.0, round_it / (1 + round_it))
        return _Face(terms, lining_of[:-1], bypass, k.pore_air_mm * is_porous)

    def _share(self, walls: WallBatch, sides: str) -> Floats:
        """τ with the linings of these faces, over τ without them."""
        share, mass = np.ones((len(walls), BAND_COUNT)), np.add(*walls.leaf_column("mass"))
        for side in sides:
            lining_kernel(*self._face(walls, side), mass, share)
        dip = np.maximum(share - 1, 0) * 10 ** (-self.constants.deepest_dip_db / 10)
        return share / (1 + dip)

    def model_spectra(self, walls: WallBatch) -> Floats:
        out = self.base.own_spectra(walls.bare())
        ceiling = self.constants.ceiling_db + CEILING_DB_AN_OCTAVE * np.log2(FREQUENCIES / 500)

        def line(rows: slice) -> None:
            share = self._share(walls.take(rows), "ab")
            # The laboratory's own flanking limits the gain, and takes nothing from the bare wall.
            flanking = np.exp(_LN_TAU_A_DB * np.maximum(ceiling - out[rows], 0))
            share += np.maximum(1 - share, 0) * flanking
            out[rows] = np.maximum(out[rows] - 10 * np.log10(share), 0)

        in_chunks(line, len(walls))
        return out

    def workings(self, wall: WallBatch) -> Workings:
        frequencies = dict(self.base.workings(wall.bare()).frequencies)
        curves = {"Bare wall": self.base.own_spectra(wall.bare())[0]}
        (mass,) = np.add(*wall.leaf_column("mass"))
        for side in "ab":
            terms, (row,), (bypass,), (pores_mm,) = self._face(wall, side)
            if row != NO_LINING:
                curves[f"ΔR, lining {side}"] = -10 * np.log10(self._share(wall, side)[0])
            if row != NO_LINING and bypass < 1:
                resonance = resonance_frequency(terms, row, mass, pores_mm)
                frequencies[f"resonance, lining {side}"] = resonance
        return Workings(frequencies, curves)
