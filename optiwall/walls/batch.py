"""A batch of walls: what every method takes."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from optiwall.arrays import Floats, Indices, Mask, Record, Records
from optiwall.walls.catalogue import Catalogue
from optiwall.walls.columns import (
    CORE_COLUMNS,
    LABORATORY_HEIGHT_M,
    LABORATORY_WIDTH_M,
    OF_SIZE,
    TEST_OFFSET,
    WallRow,
    numeric,
)
from optiwall.walls.cores import NO_PANEL, Cores
from optiwall.walls.framings import FRAMING_NAMES, NO_FRAME
from optiwall.walls.leaves import NO_LEAF, Layer, Stacks, format_leaf
from optiwall.walls.parts.connections import EDGES, FIXINGS, TIES
from optiwall.walls.parts.linings import NO_LINING, UNLINED
from optiwall.walls.wall_table import Flag


def any_flag(flags: Sequence[Flag], size: int) -> Mask:
    flagged = np.zeros(size, dtype=bool)
    for flag in flags:
        flagged |= flag.rows
    return flagged


@dataclass(frozen=True)
class WallBatch:
    """Wall i is `cores[core[i]]` between `leaves[leaf_a[i]]` and `leaves[leaf_b[i]]`.

    Its faces carry `linings[lining_a[i]]` and `linings[lining_b[i]]`.

    A search makes millions of walls from a few thousand cores and leaves, so whatever depends on
    one of them alone is worked out once, in its table.
    """

    catalogue: Catalogue
    cores: Cores
    leaves: Records
    stacks: Stacks
    weighed: Floats  # for each leaf, the mass that the user gave, or NaN
    core: Indices
    leaf_a: Indices
    leaf_b: Indices
    linings: Records = field(default_factory=lambda: UNLINED)
    lined: tuple[Indices, Indices] | None = None  # None, which is quicker, if no wall is lined

    def __len__(self) -> int:
        return len(self.core)

    def take(self, rows: Indices | Mask | slice | list[int]) -> "WallBatch":
        return replace(
            self,
            core=self.core[rows],
            leaf_a=self.leaf_a[rows],
            leaf_b=self.leaf_b[rows],
            lined=self.lined and (self.lined[0][rows], self.lined[1][rows]),
        )

    @property
    def lining_a(self) -> Indices:
        return self.lined[0] if self.lined else np.zeros(len(self), dtype=np.intp)

    @property
    def lining_b(self) -> Indices:
        return self.lined[1] if self.lined else np.zeros(len(self), dtype=np.intp)

    @property
    def is_lined(self) -> Mask:
        if not self.lined:
            return np.zeros(len(self), dtype=bool)
        return (self.lining_a != NO_LINING) | (self.lining_b != NO_LINING)

    def bare(self) -> "WallBatch":
        """The same walls without their linings."""
        return replace(self, lined=None)

    def with_size(self, name: str, size_m: float) -> "WallBatch":
        """The same walls at another `width_m` or `height_m`."""
        sizes = np.full(len(self.cores), float(size_m))
        return replace(self, cores=self.cores.with_column(name, sizes))

    def compacted(self) -> "WallBatch":
        """The same walls, over tables that hold only what they use."""

        def kept(*used: Indices) -> tuple[Indices, list[Indices]]:
            """The rows to keep, the absent one first, and where each of `used` then is."""
            rows = np.unique(np.concatenate([[0], *used]))
            return rows, [np.searchsorted(rows, each) for each in used]

        core_rows, core = np.unique(self.core, return_inverse=True)
        lining_rows, lined = kept(self.lining_a, self.lining_b)
        cores, linings = self.cores.take(core_rows), self.linings[lining_rows]
        rows, (leaf_a, leaf_b, middle, boards) = kept(
            self.leaf_a, self.leaf_b, cores["middle"], linings["leaf"]
        )
        linings["leaf"] = boards
        return replace(
            self,
            cores=cores.with_column("middle", middle),
            leaves=self.leaves[rows],
            stacks=self.stacks.take(rows),
            weighed=self.weighed[rows],
            core=core,
            leaf_a=leaf_a,
            leaf_b=leaf_b,
            linings=linings,
            lined=(lined[0], lined[1]) if len(linings) > 1 else None,
        )

    def both_linings(self, values: Floats) -> Floats | float:
        """The sum over each wall's faces of a value for each of `linings`."""
        return values[self.lining_a] + values[self.lining_b] if self.lined else 0.0

    def core_of(self, wall: int, optional: tuple[str, ...] = tuple(NO_PANEL)) -> Record:
        return self.cores.take(self.core[[wall]]).records(optional)[0]

    def column(self, name: str) -> Floats:
        """A field of the core, for each wall."""
        return self.cores[name][self.core]

    def leaf_column(self, name: str) -> tuple[Floats, Floats]:
        """A field of the leaves, for sides a and b of each wall."""
        values = np.ascontiguousarray(self.leaves[name])
        return values[self.leaf_a], values[self.leaf_b]

    def where_core(self, condition: Mask) -> Mask:
        """The walls whose core meets a condition on `cores`."""
        return condition[self.core] if condition.any() else np.zeros(len(self), dtype=bool)

    def where_leaf(self, condition: Mask) -> Mask:
        """The walls with a leaf that meets a condition on `leaves`."""
        present = condition & (np.arange(len(condition)) != NO_LEAF)
        if not present.any():
            return np.zeros(len(self), dtype=bool)
        return present[self.leaf_a] | present[self.leaf_b]

    @property
    def test_offset_db(self) -> Floats:
        return np.nan_to_num(self.cores.optional(TEST_OFFSET))[self.core]

    @property
    def is_single(self) -> Mask:
        return self.leaf_b == NO_LEAF

    @property
    def is_masses_only(self) -> Mask:
        """Walls with a leaf known only by its weight, which only a regression can use."""
        return self.where_leaf(self.leaves["thickness_mm"] == 0)

    @property
    def thickness_mm(self) -> Floats:
        side_a, side_b = self.leaf_column("thickness_mm")
        bare_studs = np.where(self.is_single, self.column("stud_depth_mm"), 0.0)
        linings = self.both_linings(self.linings["thickness_mm"])
        return self.column("gap_mm") + bare_studs + (side_a + side_b) + linings

    @property
    def mass_kg_m2(self) -> Floats:
        side_a, side_b = self.leaf_column("mass")
        return self.column("mass") + (side_a + side_b) + self.both_linings(self.linings["mass"])

    def row(self, wall: int) -> WallRow:
        """The wall-table columns that describe one wall. Reading them back gives the same wall."""
        core, products = self.core_of(wall), self.catalogue.products
        side_a, side_b = self.leaf_a[wall], self.leaf_b[wall]
        row: WallRow = {
            "framing": FRAMING_NAMES[core["framing"]],
            **{name: _tidy(core[name]) or None for name in ("stud_depth_mm", "stud_spacing_mm")},
            "gap_mm": _tidy(core["gap_mm"]) or None,
            "channels": int(core["channels"]),
            "channel_spacing_mm": _tidy(core["channel_spacing_mm"]) or None,
            "leaf_a": format_leaf(self.stacks.leaf(side_a), self.catalogue) or None,
            "leaf_b": format_leaf(self.stacks.leaf(side_b), self.catalogue) or None,
            "fill": products[core["fill"]].name if core["fill"] >= 0 else "none",
            "fill_mm": _tidy(core["fill_mm"]),
        }
        if core["middle"] != NO_LEAF:
            row["leaf_middle"] = format_leaf(self.stacks.leaf(core["middle"]), self.catalogue)
        if core["framing"] == NO_FRAME and side_b != NO_LEAF:
            row |= {"ties": TIES[core["ties"]], "edges": EDGES[core["edges"]]}
        for side, position in zip("ab", self.lined or (), strict=False):
            if position[wall] != NO_LINING:
                row |= self._lining_columns(f"lining_{side}", self.linings[position[wall]])
        optional = {name: self.cores[name][self.core[wall]] for name in self.cores.extras}
        optional |= {"mass_a_kg_m2": self.weighed[side_a], "mass_b_kg_m2": self.weighed[side_b]}
        if core["fill"] >= 0 and core["fill_density_kg_m3"] != products[core["fill"]].density_kg_m3:
            optional["fill_density_kg_m3"] = core["fill_density_kg_m3"]
        for name, column in numeric(CORE_COLUMNS).items():
            if name not in (*row, *OF_SIZE, "fill_density_kg_m3") and core[name] not in (
                0,
                column.usual,
            ):
                optional[name] = core[name]
        if (core["width_m"], core["height_m"]) != (LABORATORY_WIDTH_M, LABORATORY_HEIGHT_M):
            optional |= {"width_m": core["width_m"], "height_m": core["height_m"]}
        if core["panel"] >= 0:
            row["panel"] = format_leaf((Layer(1, core["panel_mm"], core["panel"]),), self.catalogue)
            optional["panel_layer_mm"] = core["panel_layer_mm"]
        return row | {name: _tidy(value) for name, value in optional.items() if not np.isnan(value)}

    def _lining_columns(self, name: str, lining: Record) -> WallRow:
        fill = self.catalogue.products[lining["fill"]].name if lining["fill"] >= 0 else "none"
        return {
            name: format_leaf(self.stacks.leaf(lining["leaf"]), self.catalogue),
            f"{name}_fixing": FIXINGS[lining["fixing"]],
            f"{name}_gap_mm": _tidy(lining["gap_mm"]),
            f"{name}_fill": fill,
            f"{name}_fill_mm": _tidy(lining["fill_mm"]),
        }


def _tidy(value: float) -> float:
    number = round(float(value), 9)
    return int(number) if number.is_integer() else number
