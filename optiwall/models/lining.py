"""`lining`: boards on either face of a wall that another method describes.

A lining is a mass on a spring, with paths that bridge the spring.
"""

import copy
from typing import Annotated, Any, ClassVar, NamedTuple, cast

import numpy as np

from optiwall.acoustics.bands import BAND_COUNT, FREQUENCIES
from optiwall.acoustics.jit import formula, in_chunks, kernel
from optiwall.acoustics.plates import AIR_MODULUS, critical_frequency, spring_resonance
from optiwall.arrays import Floats, Indices, Mask, Record, Records
from optiwall.models.cavity import is_all_mortared, is_mortared, undamped_share
from optiwall.models.fitted import Fit, FittedMethod, Prior
from optiwall.models.method import Method, Range, Workings, not_modelled
from optiwall.models.rating_errors import RatingError
from optiwall.text.notes import Note
from optiwall.walls.batch import WallBatch
from optiwall.walls.catalogue import MATERIAL_GROUPS
from optiwall.walls.framings import NO_FRAME
from optiwall.walls.geometry import ROUNDING_MM
from optiwall.walls.leaves import NO_LEAF
from optiwall.walls.parts.connections import BATTENS, BONDED, CHANNELS, FIXINGS
from optiwall.walls.parts.linings import NO_LINING
from optiwall.walls.wall_table import Flag

USUAL_CRITICAL_HZ = 2800.0  # of the board for which the bridges are given
COINCIDENCE_GAIN = 3.0  # of a bridge, once the boards radiate their free waves
CEILING_DB_AN_OCTAVE = 6.0
USUAL_LEAF_KG_M2 = 200.0
THINNEST_TOLD_APART_MM = 5.0  # a board that lies flat has some air behind it too
_CONCRETE_GROUP = MATERIAL_GROUPS.index("concrete")
_LN_TAU_A_DB = -np.log(10) / 10


class LiningConstants(NamedTuple):
    """The fitted constants, all positive.

    A bridge is the share of the bare wall's sound that a fixing lets through.
    """

    empty_spring: Annotated[float, Prior(1.8, 0.15, "Stiffness of an empty gap, over ρc²/d")]
    filled_spring: Annotated[float, Prior(0.8, 0.2, "Stiffness of a filled gap, over ρc²/d")]
    trapped_air_mm: Annotated[float, Prior(4.0, 0.5, "Air behind a board that lies flat, mm")]
    pore_air_mm: Annotated[float, Prior(10.0, 0.7, "Air in the pores of bare hollow block, mm")]
    laminate_modulus: Annotated[float, Prior(0.15, 0.7, "Fibres of a bonded fill, MPa")]
    dab_spring: Annotated[float, Prior(9.0, 0.4, "Boards spanning between dabs, MN/m³")]
    batten_spring: Annotated[float, Prior(1.5, 0.5, "Boards spanning between battens, MN/m³")]
    channel_spring: Annotated[float, Prior(0.5, 0.7, "Channels, MN/m³")]
    gap_loss: Annotated[float, Prior(0.3, 0.2, "Loss factor of a deep, empty gap's resonance")]
    fill_loss: Annotated[float, Prior(0.25, 0.4, "Loss factor that a fill adds")]
    viscous_mm: Annotated[float, Prior(6.0, 0.3, "An empty gap this thin has twice the loss")]
    empty_field: Annotated[float, Prior(0.7, 0.6, "Oblique sound in an empty gap, over (f0/f)²")]
    deepest_dip_db: Annotated[float, Prior(10.0, 0.2, "The most that resonances take from a band")]
    bonded_bridge: Annotated[float, Prior(0.3, 0.3, "Bridge of dabs, glue or screws")]
    batten_bridge: Annotated[float, Prior(0.065, 0.5, "Bridge of battens at 600 mm")]
    channel_bridge: Annotated[float, Prior(0.02, 0.5, "Bridge of channels at 600 mm")]
    laminate_bridge: Annotated[float, Prior(0.02, 0.7, "Bridge of a bonded fill")]
    free_bridge: Annotated[float, Prior(0.005, 0.7, "Bridge of a free-standing frame's edges")]
    bypass: Annotated[float, Prior(0.02, 1.0, "Share that goes round, on a wall of 200 kg/m²")]
    bypass_exponent: Annotated[float, Prior(1.5, 0.3, "That share rises as mass to this power")]
    coupling_mass: Annotated[float, Prior(30.0, 1.0, "On this, a second lining gains half, kg/m²")]
    ceiling_db: Annotated[float, Prior(75.0, 0.05, "The most that a laboratory shows at 500 Hz")]


class LiningTerms(NamedTuple):
    """What depends on a lining alone."""

    mass: Floats  # of its boards
    soft_depth_mm: Floats  # of the air that would be as stiff as the gap
    fixing_spring: Floats  # N/m³
    loss: Floats
    oblique: Floats  # the strength of the resonances above f0, which a fill damps
    bridge: Floats  # by band


@formula
def is_laminate(lining: Record) -> bool:
    """Bonded boards that rest on their fill alone. With room beside the fill, dabs bridge it."""
    is_full = lining["fill_mm"] >= lining["gap_mm"] - ROUNDING_MM
    return lining["fixing"] == BONDED and lining["fill_mm"] > 0 and is_full


@formula
def fixing_terms(lining: Record, k: LiningConstants) -> tuple[float, float]:
    """The spring of a lining's fixing in N/m³, and its bridge."""
    if is_laminate(lining):
        return 1e9 * k.laminate_modulus / (lining["fill_mm"] + k.trapped_air_mm), k.laminate_bridge
    if lining["fixing"] == BONDED:
        return 1e6 * k.dab_spring, k.bonded_bridge
    if lining["fixing"] == BATTENS:
        return 1e6 * k.batten_spring, k.batten_bridge
    if lining["fixing"] == CHANNELS:
        return 1e6 * k.channel_spring, k.channel_bridge
    return 0.0, k.free_bridge


@kernel
def fill_lining_terms(
    linings: Records, leaves: Records, k: LiningConstants, terms: LiningTerms
) -> None:
    for row in range(len(linings)):
        lining = linings[row]
        if lining["leaf"] == NO_LEAF:  # the absent lining, whose terms are never read
            continue
        boards = leaves[lining["leaf"]]
        critical = critical_frequency(boards["mass"], boards["stiffness"])
        undamped = undamped_share(lining["fill_mm"], lining["flow_resistivity"])
        gap_mm = max(lining["gap_mm"], k.trapped_air_mm)
        empty_mm = gap_mm - lining["fill_mm"]
        terms.mass[row] = boards["mass"]
        terms.soft_depth_mm[row] = empty_mm / k.empty_spring + lining["fill_mm"] / k.filled_spring
        terms.fixing_spring[row], bridge = fixing_terms(lining, k)
        terms.loss[row] = k.gap_loss * (1 + (k.viscous_mm / gap_mm) ** 2)
        terms.loss[row] += k.fill_loss * (1 - undamped)
        terms.oblique[row] = k.empty_field * undamped
        for band in range(BAND_COUNT):
            radiating = 1 + COINCIDENCE_GAIN / (1 + (critical / FREQUENCIES[band]) ** 6)
            share = bridge * USUAL_CRITICAL_HZ / critical * radiating
            terms.bridge[row, band] = share / (1 + share)


@formula
def resonance_frequency(terms: LiningTerms, row: int, wall_mass: float, pores_mm: float) -> float:
    air = 1000 * AIR_MODULUS / (terms.soft_depth_mm[row] + pores_mm)
    return spring_resonance(air + terms.fixing_spring[row], terms.mass[row], wall_mass)


@kernel
def lining_kernel(
    terms: LiningTerms,
    lining_of: Indices,
    bypass_of: Floats,
    pores_mm: Floats,
    wall_mass: Floats,
    share: Floats,
) -> None:
    """Multiply `share` by τ with the lining of one face over τ without it.

    The boards resonate against the whole wall. For a double wall that is exact far below and far
    above its resonances.
    """
    for wall in range(len(share)):
        row = lining_of[wall]
        if row == NO_LINING:
            continue
        resonance = resonance_frequency(terms, row, wall_mass[wall], pores_mm[wall])
        heavier = 1 / (1 + terms.mass[row] / wall_mass[wall]) ** 2
        bypass = bypass_of[wall]
        damping = terms.loss[row] ** 2
        for band in range(BAND_COUNT):
            tuning = (FREQUENCIES[band] / resonance) ** 2
            sprung = (1 + damping) / ((1 - tuning) ** 2 + damping)
            sprung += terms.oblique[row] * tuning / (1 + tuning**2)
            rigid = bypass + (1 - bypass) * terms.bridge[row, band]
            share[wall, band] *= heavier * (rigid + (1 - rigid) * sprung)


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
        lined.takes_market_masses = self.takes_market_masses and base.takes_market_masses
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

    def term_sd_db(self, name: str) -> float:
        return max(super().term_sd_db(name), self.base.term_sd_db(name))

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
        shares, mass = np.ones((2, len(walls), BAND_COUNT)), np.add(*walls.leaf_column("mass"))
        for side, of_side in zip(sides, shares, strict=False):
            lining_kernel(*self._face(walls, side), mass, of_side)
        # A light wall couples its two linings, so the one that gains less adds only a part of that.
        better, other = shares.min(axis=0), shares.max(axis=0)
        part = 1 / (1 + (self.constants.coupling_mass / mass) ** 2)
        share = better * np.where(other < 1, other ** part[:, None], other)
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
