"""How high a wall may stand: a screen by deflection or slenderness, not a structural design."""

from dataclasses import dataclass, replace

import numpy as np

from optiwall import limits
from optiwall.arrays import Floats, Mask, Records
from optiwall.text.errors import InputError
from optiwall.text.notes import Note, Say
from optiwall.walls.batch import WallBatch
from optiwall.walls.build_ups import BuildUp
from optiwall.walls.framings import FRAMINGS, STEEL, STEEL_BRACED, STEEL_LOADBEARING
from optiwall.walls.leaves import NO_LEAF
from optiwall.walls.parts.connections import FREE_STANDING
from optiwall.walls.parts.linings import LINING_SPACING_MM, lining_frame
from optiwall.walls.wall_table import Flag

# The sections are assumed, as the usual ones. docs/markets.md says how the results compare.
STEEL_GPA, TIMBER_GPA = 205.0, 9.0
TIMBER_WIDTH_MM = 38.0
CW_DEPTHS_MM = (50.0, 75.0, 100.0, 150.0)
# Boards screwed to both flanges stiffen the lightest stud by at least this factor.
BOARDED_BOTH_SIDES = 1.4
# A deep, thin web buckles before the stud deflects, so no more stiffness than this counts.
MOST_DRYWALL_STUD_N_M2 = 52e3
MOST_LOADBEARING_STUD_N_M2 = 125e3

SAME_SPACING = 0.95  # 600 and 625 mm are one spacing in a maker's table
_IS_TIMBER = np.array([framing.stud == "wood" for framing in FRAMINGS])


@dataclass(frozen=True)
class HeightRule:
    """Studs may bend by height/`deflection_limit`. Masonry has a height/thickness limit."""

    load_pa: float = 240.0
    deflection_limit: float = 240.0
    slenderness: float = 30.0
    tables: tuple[BuildUp, ...] = ()  # makers' heights, which take the place of the studs' bending

    def __post_init__(self) -> None:
        for name, (low, high) in limits.HEIGHT_RULE.items():
            if not low <= getattr(self, name) <= high:
                raise InputError(
                    f"{name}: {getattr(self, name):g} is not possible. Give a value from {low} to"
                    f" {high}, such as {getattr(HeightRule, name):g}.",
                    Say.IMPOSSIBLE,
                    name,
                )

    def overridden_by(self, options: object) -> "HeightRule":
        """The rule with those of its figures that a command's options give."""
        given = {name: getattr(options, name) for name in limits.HEIGHT_RULE}
        return replace(self, **{name: value for name, value in given.items() if value is not None})

    def sentence(self) -> Note:
        tables = "makers' tables, " if self.tables else ""
        return Note(
            f"Height is screened by {tables}a deflection of height/{self.deflection_limit:g} under"
            f" {self.load_pa:g} Pa, or {self.slenderness:g} times the thickness of masonry. That is"
            " no structural design.",
            Say.METHOD,
            "height_m",
        )

    def span_m(self, stiffness_n_m: Floats) -> Floats:
        """Of a simply supported strip 1 m wide: δ = 5 p H⁴/(384 EI) = H/n."""
        return np.cbrt(384 * stiffness_n_m / (5 * self.deflection_limit * self.load_pa))


def _lipped_channel(depth: Floats, flange: float, lip: float, thickness: float) -> Floats:
    """EI in N m² of a thin-walled steel section, from its sizes in mm."""
    web = depth - thickness
    inertia = thickness * (web**3 / 12 + flange * web**2 / 2 + lip * (web - lip) ** 2 / 2)
    return STEEL_GPA * inertia / 1000


def _drywall_stud(depth_mm: Floats, boards: Floats | float = 1.0) -> Floats:
    """EI in N m²: a 0.6 mm CW stud at the depths in which that is made, and else 25 gauge."""
    lightest = boards * _lipped_channel(depth_mm, 31.3, 4.8, 0.48)
    cw = np.isin(depth_mm, CW_DEPTHS_MM) * _lipped_channel(depth_mm - 1.2, 49.4, 5.7, 0.6)
    return np.minimum(np.maximum(lightest, cw), MOST_DRYWALL_STUD_N_M2)


def _of_frames(walls: WallBatch, rule: HeightRule) -> Floats:
    """For each core; NaN where it has no studs. Each row of a double frame stands alone."""
    cores = walls.cores
    framing, depth, spacing = cores["framing"], cores["stud_depth_mm"], cores["stud_spacing_mm"]
    is_boarded = (framing == STEEL) & (cores["channels"] == 0) & (cores["gap_mm"] > 0)
    stud = np.select(
        [_IS_TIMBER[framing], framing == STEEL_LOADBEARING],
        [
            TIMBER_GPA * TIMBER_WIDTH_MM * depth**3 / 12 / 1000,
            np.minimum(_lipped_channel(depth, 30.9, 4.8, 0.88), MOST_LOADBEARING_STUD_N_M2),
        ],
        _drywall_stud(depth, np.where(is_boarded, BOARDED_BOTH_SIDES, 1.0)),
    )
    stud *= np.where(framing == STEEL_BRACED, 2, 1)  # braced rows bend together
    return rule.span_m(stud * 1000 / np.where((depth > 0) & (spacing > 0), spacing, np.nan))


def _of_leaves(walls: WallBatch, rule: HeightRule) -> Floats:
    """For each leaf on its own. Masonry cracks before it bends; a board or timber panel bends."""
    stacks, products = walls.stacks, walls.catalogue.products
    is_laid = np.array([*(p.kind == "masonry" and p.group != "wood" for p in products), False])
    laid_mm = (is_laid[stacks.product] * stacks.thickness_mm).max(axis=1)
    height = np.where(
        laid_mm > 0, rule.slenderness * laid_mm / 1000, rule.span_m(walls.leaves["stiffness"])
    )
    height[walls.leaves["thickness_mm"] == 0] = np.nan
    height[NO_LEAF] = np.inf
    return height


def _of_linings(walls: WallBatch, rule: HeightRule) -> Floats:
    linings: Records = walls.linings
    stud = _drywall_stud(lining_frame(linings, walls.catalogue)[1])
    alone = rule.span_m(stud * 1000 / LINING_SPACING_MM)
    return np.where(linings["fixing"] == FREE_STANDING, alone, np.inf)


def _by_tables(walls: WallBatch, rule: HeightRule, calculated: Floats) -> Floats:
    """A table's height stands for its own studs and spacing. Stiffer ones get at least as much."""
    cores, listed, is_tabled = walls.cores, np.full(len(walls), np.nan), np.zeros(len(walls), bool)
    stricter = min(rule.span_m(np.ones(1))[0] / HeightRule().span_m(np.ones(1))[0], 1)
    for table in rule.tables:
        if (rows := table.is_in(walls)).any():
            heights = _whole_cm(stricter * table.height_m(cores))[walls.core]
            np.fmax(listed, heights, out=listed, where=rows)
            is_own = np.isin(cores["stud_depth_mm"], [depth for depth, _ in table.heights_m])
            is_own &= cores["stud_spacing_mm"] >= SAME_SPACING * table.max_stud_spacing_mm
            is_tabled |= rows & is_own[walls.core]
    return np.where(is_tabled, listed, np.fmax(listed, calculated))


def _whole_cm(height_m: Floats) -> Floats:
    return np.floor(height_m * 100 + 1e-6) / 100


def max_height_m(walls: WallBatch, rule: HeightRule) -> Floats:
    """The height of each wall's weakest part, rounded down; NaN for a wall of unknown make-up."""
    of_frame, of_leaf = _whole_cm(_of_frames(walls, rule)), _whole_cm(_of_leaves(walls, rule))
    height = _by_tables(walls, rule, of_frame[walls.core])
    is_solid = walls.leaves["is_masonry"]
    if is_solid.any():  # studs do not hold up a solid leaf
        of_solid = np.where(is_solid, of_leaf, np.inf)
        height = np.minimum(height, np.minimum(of_solid[walls.leaf_a], of_solid[walls.leaf_b]))
    if np.isnan(of_frame).any():
        alone = np.minimum(of_leaf[walls.leaf_a], of_leaf[walls.leaf_b])
        height = np.where(np.isnan(height), alone, height)
    if walls.lined:
        of_lining = _whole_cm(_of_linings(walls, rule))
        height = np.minimum(height, np.minimum(*(of_lining[side] for side in walls.lined)))
    return height


def is_too_high(walls: WallBatch, rule: HeightRule) -> Mask:
    return walls.column("height_m") > max_height_m(walls, rule) + 1e-9


def height_flags(walls: WallBatch, rule: HeightRule) -> list[Flag]:
    too_high = is_too_high(walls, rule)
    text = "The wall is too high for its build-up: height_m is over max_height_m."
    return [Flag(too_high, Note(text, Say.LIMIT, "height_m"))] if too_high.any() else []
