"""A build-up: the least that a wall must have for some rule of fire, height or a code to apply."""

from dataclasses import dataclass

import numpy as np

from optiwall.arrays import Floats, Mask
from optiwall.walls.batch import WallBatch
from optiwall.walls.catalogue import FIRE_TYPES
from optiwall.walls.cores import Cores
from optiwall.walls.framings import FRAMING_NAMES, TRACK_ROWS
from optiwall.walls.geometry import frame_depth_mm
from optiwall.walls.parts.connections import FREE_STANDING, TIES

SLACK_MM = 0.15  # 3.5 in is 88.9 mm, and counts as 89; but 12.5 mm board is not 12.7


@dataclass(frozen=True, kw_only=True)
class BuildUp:
    """A figure is the least that will do, and a list names what is allowed. Empty means any.

    So more or thicker boards, and a better fire type, never take a wall out of a build-up.
    """

    source: str = "yours"
    framing: tuple[str, ...] = ()
    channels: tuple[int, ...] = (0,)
    ties: tuple[str, ...] = ()
    stud_depth_mm: float = 0.0
    max_stud_spacing_mm: float = np.inf
    heights_m: tuple[tuple[float, float], ...] = ()  # the greatest height, from each stud depth on
    gap_mm: float = 0.0
    clearance_mm: float = 0.0  # between two rows of studs
    fill: tuple[str, ...] = ()
    fill_mm: float = 0.0
    fill_density_kg_m3: float = 0.0
    layers: tuple[int, int] = (0, 0)  # on one side and on the other, of boards like these:
    board_mm: float = 0.0
    board_kg_m2: float = 0.0
    fire_type: str = "standard"
    masonry_leaves: int = 0  # like these:
    masonry: tuple[str, ...] = ()
    masonry_mm: float = 0.0
    solid_mm: float = 0.0  # its thickness, less the share of its voids
    leaf_kg_m2: float = 0.0
    wall_kg_m2: float = 0.0  # of both leaves
    lining_kg_m2: float = 0.0  # of free-standing boards on each face

    def height_m(self, cores: Cores) -> Floats:
        """The greatest height for each core's studs; NaN if they are shallower than any listed."""
        depths, heights = zip(*self.heights_m, strict=True)
        listed = np.searchsorted(depths, cores["stud_depth_mm"] + SLACK_MM)
        return np.array([np.nan, *heights])[listed]

    def _has_frame(self, cores: Cores) -> Mask:
        def is_among(column: str, allowed: tuple[str, ...], names: tuple[str, ...]) -> Mask:
            return np.array([not allowed or name in allowed for name in names])[cores[column]]

        has = is_among("framing", self.framing, FRAMING_NAMES) & is_among("ties", self.ties, TIES)
        has &= np.isin(cores["channels"], self.channels)
        has &= cores["stud_spacing_mm"] <= self.max_stud_spacing_mm
        for name in ("stud_depth_mm", "gap_mm", "fill_mm", "fill_density_kg_m3"):
            has &= cores[name] + SLACK_MM >= getattr(self, name)
        if self.clearance_mm:
            studs = TRACK_ROWS[cores["framing"]] * cores["stud_depth_mm"] + cores["middle_mm"]
            has &= frame_depth_mm(cores) - studs + SLACK_MM >= self.clearance_mm
        return has

    def _has_boards(self, walls: WallBatch) -> Mask:
        stacks, products = walls.stacks, walls.catalogue.products
        rank = np.array([*(FIRE_TYPES.index(product.fire_type) for product in products), 0])
        mass = stacks.thickness_mm / 1000 * walls.catalogue.column("density_kg_m3")[stacks.product]
        counts = rank[stacks.product] >= FIRE_TYPES.index(self.fire_type)
        counts &= (stacks.thickness_mm + SLACK_MM >= self.board_mm) & (
            mass + 1e-9 >= self.board_kg_m2
        )
        sheets = (counts * stacks.sheets).sum(axis=1)
        on_a, on_b = sheets[walls.leaf_a], sheets[walls.leaf_b]
        return (np.minimum(on_a, on_b) >= min(self.layers)) & (
            np.maximum(on_a, on_b) >= max(self.layers)
        )

    def _has_masonry(self, walls: WallBatch) -> Mask:
        stacks, products = walls.stacks, walls.catalogue.products
        is_named = np.array([*(product.name in self.masonry for product in products), False])
        solid_mm = stacks.thickness_mm * (1 - walls.catalogue.column("void_share")[stacks.product])
        counts = is_named[stacks.product] & (solid_mm + SLACK_MM >= self.solid_mm)
        counts &= stacks.thickness_mm + SLACK_MM >= self.masonry_mm
        is_leaf = counts.any(axis=1) & (walls.leaves["mass"] >= self.leaf_kg_m2)
        return np.add(is_leaf[walls.leaf_a], is_leaf[walls.leaf_b], dtype=np.int8) >= max(
            self.masonry_leaves, 1
        )

    def is_in(self, walls: WallBatch) -> Mask:
        """Which walls have all of it, whatever their height."""
        has = walls.where_core(walls.cores.where(self._has_frame))
        if not has.any():
            return has
        if self.fill:
            names = np.array([*(product.name for product in walls.catalogue.products), ""])
            has &= walls.where_core(np.isin(names, self.fill)[walls.cores["fill"]])
        if any(self.layers):
            has &= self._has_boards(walls)
        if self.masonry:
            has &= self._has_masonry(walls)
        if self.wall_kg_m2:
            has &= np.add(*walls.leaf_column("mass")) >= self.wall_kg_m2
        if self.lining_kg_m2:
            boards = walls.leaves["mass"][walls.linings["leaf"]]
            is_panel = (walls.linings["fixing"] == FREE_STANDING) & (boards >= self.lining_kg_m2)
            has &= is_panel[walls.lining_a] & is_panel[walls.lining_b]
        return has

    def applies_to(self, walls: WallBatch) -> Mask:
        """Which walls have all of it, and are no higher than it allows."""
        has = self.is_in(walls)
        if self.heights_m and has.any():
            has &= walls.where_core(walls.cores["height_m"] <= self.height_m(walls.cores) + 1e-9)
        return has


@dataclass(frozen=True, kw_only=True)
class Construction(BuildUp):
    """One of the ways of building that a code allows, or that are usual under it."""

    name: str
