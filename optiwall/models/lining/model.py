"""`lining`: boards on either face of a wall that another method describes."""

from typing import Any

import numpy as np

from optiwall.acoustics.bands import BAND_COUNT, FREQUENCIES
from optiwall.acoustics.jit import in_chunks
from optiwall.arrays import Floats, Indices, Mask
from optiwall.models.lining.constants import LiningConstants
from optiwall.models.lining.kernel import (
    LiningTerms,
    fill_lining_terms,
    lining_kernel,
    resonance_frequency,
)
from optiwall.models.method import Method, Workings
from optiwall.walls.batch import Flag, WallBatch
from optiwall.walls.catalogue import MATERIAL_GROUPS
from optiwall.walls.linings import NO_LINING

CEILING_DB_AN_OCTAVE = 6.0
_LN_TAU_A_DB = -np.log(10) / 10


class Lining(Method):
    """The spectrum of `base`, and each lining's ΔR by band."""

    covers = "Boards on any wall: bonded, or on battens, channels or a free-standing frame"
    citation = "After Vigran, with constants fitted to measured walls"

    def __init__(self, constants: LiningConstants, base: Method, name: str = "lining") -> None:
        self.constants, self.base, self.name = constants, base, name
        self.caveat, self.kind_of_result = base.caveat, base.kind_of_result

    def on(self, base: Method) -> "Lining":
        return Lining(self.constants, base, f"{base.name}+{self.name}")

    def parameters(self) -> Any:
        return [self.constants._asdict(), self.base.parameters()]

    def refusals(self, walls: WallBatch) -> list[Flag]:
        return [Flag(~walls.is_lined, "it is for lined walls"), *self.base.refusals(walls.bare())]

    def cautions(self, walls: WallBatch) -> list[Flag]:
        return self.base.cautions(walls.bare())

    def out_of_range(self, walls: WallBatch) -> list[Flag]:
        return self.base.out_of_range(walls.bare())

    def unread(self, walls: WallBatch) -> list[Flag]:
        return self.base.unread(walls.bare())

    def is_apparent(self, walls: WallBatch) -> Mask:
        return self.base.is_apparent(walls.bare())

    def _face(self, walls: WallBatch, side: str) -> tuple[LiningTerms, Indices, Floats, Floats]:
        """The distinct linings of one face, which each wall has, and the leaf's mass and pores."""
        distinct, lining_of = np.unique(
            np.append(getattr(walls, f"lining_{side}"), NO_LINING), return_inverse=True
        )
        size = len(distinct)
        terms = LiningTerms(*(np.empty(shape) for shape in (*[size] * 5, (size, BAND_COUNT))))
        fill_lining_terms(walls.linings[distinct], walls.leaves, self.constants, terms)
        leaf = np.where(walls.is_single | (side == "a"), walls.leaf_a, walls.leaf_b)
        leaves = walls.leaves
        is_porous = (
            (leaves["void_share"][leaf] > 0)
            & (leaves["group"][leaf] == MATERIAL_GROUPS.index("concrete"))
            & (leaves["thickest_mm"][leaf] == leaves["thickness_mm"][leaf])
        )
        return terms, lining_of[:-1], leaves["mass"][leaf], self.constants.pore_air_mm * is_porous

    def _share(self, walls: WallBatch, sides: str) -> Floats:
        """τ with the linings of these faces, over τ without them."""
        share, mass = np.ones((len(walls), BAND_COUNT)), np.add(*walls.leaf_column("mass"))
        for side in sides:
            lining_kernel(*self._face(walls, side), mass, self.constants, share)
            mass += walls.leaves["mass"][walls.linings["leaf"][getattr(walls, f"lining_{side}")]]
        dip = np.maximum(share - 1, 0) * 10 ** (-self.constants.deepest_dip_db / 10)
        return share / (1 + dip)

    def spectra(self, walls: WallBatch) -> Floats:
        out = self.base.spectra(walls.bare())
        ceiling = self.constants.ceiling_db + CEILING_DB_AN_OCTAVE * np.log2(FREQUENCIES / 500)

        def line(rows: slice) -> None:
            share = self._share(walls.take(rows), "ab")
            round_it = np.exp(_LN_TAU_A_DB * np.maximum(ceiling - out[rows], 0))
            share += np.maximum(1 - share, 0) * round_it
            out[rows] = np.maximum(out[rows] - 10 * np.log10(share), 0)

        in_chunks(line, len(walls))
        return out

    def workings(self, wall: WallBatch) -> Workings:
        bare = self.base.workings(wall.bare())
        frequencies = dict(bare.frequencies)
        curves = {"Bare wall": self.base.spectra(wall.bare())[0]}
        for side in "ab":
            terms, (row,), (mass,), (pores_mm,) = self._face(wall, side)
            if row != NO_LINING:
                frequencies[f"resonance, lining {side}"] = resonance_frequency(
                    terms, row, mass, pores_mm
                )
                curves[f"ΔR, lining {side}"] = -10 * np.log10(self._share(wall, side)[0])
        return Workings(frequencies, curves)
