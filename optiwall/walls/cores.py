"""The core of a wall, which is all but its leaves: frame, cavity, fill, size and surroundings."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from optiwall.arrays import Floats, Indices, Mask, Record, Records
from optiwall.walls.catalogue import Catalogue
from optiwall.walls.columns import (
    CHANNEL_DEPTH_MM,
    LABORATORY_HEIGHT_M,
    LABORATORY_WIDTH_M,
    TEST_OFFSET,
    WALL_NUMBERS,
)
from optiwall.walls.fills import density_and_resistivity
from optiwall.walls.framings import CLEARANCE_MM, DEPTHS_IN_GAP, FRAMINGS, NO_FRAME, STUD_ROWS
from optiwall.walls.leaves import Stacks
from optiwall.walls.wall_table import WallTable, given_or

USUAL_CHANNEL_SPACING_MM = 400.0
USUAL_PANEL_LAYER_MM = 12.5
PANEL_LAYER_PRODUCT = "polyester-mat"
FEW_CORES = 4096
ROUNDING_MM = 1.0  # 3.5 inches is 88.9 mm, and takes an 89 mm batt

CORE = np.dtype(
    [
        ("framing", "i8"),  # a position in FRAMINGS
        ("stud_depth_mm", "f8"),
        ("stud_spacing_mm", "f8"),
        ("gap_mm", "f8"),
        ("channels", "f8"),
        ("channel_spacing_mm", "f8"),
        ("channel_depth_mm", "f8"),
        ("fill", "i8"),  # a position in the catalogue, or -1
        ("fill_mm", "f8"),
        ("fill_density_kg_m3", "f8"),
        ("flow_resistivity", "f8"),  # kPa s/m²
        ("width_m", "f8"),
        ("height_m", "f8"),
        ("mass", "f8"),  # of all that lies between the leaves, kg/m²
        ("middle", "i8"),  # boards between the rows of studs: a position in the table of leaves
        ("middle_mm", "f8"),
        ("ties", "i8"),  # a position in TIES
        ("edges", "i8"),  # a position in EDGES
    ],
    align=True,
)

# Few walls have panels, so a table holds these only if one of its cores does.
NO_PANEL = {
    "panel": -1,  # a position in the catalogue
    "panel_mm": 0.0,
    "panel_mass": 0.0,
    "panel_layer_mm": 0.0,
    "panel_layer_modulus": 0.0,  # Pa
}
CORE_FIELDS: tuple[str, ...] = CORE.names or ()


class Cores:
    """A table of cores, held by column. Kernels get CORE records, made a few at a time.

    A column that only one method reads passes through untouched, if the wall table gave it.
    """

    def __init__(self, columns: Mapping[str, Records]) -> None:
        self._columns = dict(columns)
        self._records: dict[tuple[str, ...], Records] = {}

    def __len__(self) -> int:
        return len(self._columns["framing"])

    def __getitem__(self, name: str) -> Records:
        return self.optional(name) if name in NO_PANEL else self._columns[name]

    def optional(self, name: str) -> Records:
        """A column that the table may lack. It is then NaN."""
        if name in self._columns:
            return self._columns[name]
        return np.broadcast_to(NO_PANEL.get(name, np.nan), len(self))

    @property
    def extras(self) -> list[str]:
        """The columns that passed through."""
        return [name for name in self._columns if name not in (*CORE_FIELDS, *NO_PANEL)]

    def with_column(self, name: str, values: Records) -> "Cores":
        return Cores(self._columns | {name: values})

    def take(self, rows: Indices | Mask | slice) -> "Cores":
        return Cores({name: values[rows] for name, values in self._columns.items()})

    def records(self, optional: tuple[str, ...] = ()) -> Records:
        """CORE records, each followed by these optional columns."""
        if optional not in self._records:
            columns = {name: self[name] for name in CORE_FIELDS}
            columns |= {name: self.optional(name) for name in optional}
            fields = [*CORE.descr, *((name, columns[name].dtype) for name in optional)]
            records = np.empty(len(self), dtype=np.dtype(fields, align=True))
            for name, values in columns.items():
                records[name] = values
            self._records[optional] = records
        return self._records[optional]

    def records_for(
        self, wanted: Indices, optional: tuple[str, ...] = ()
    ) -> tuple[Records, Indices]:
        """Records that include the wanted cores, and where in them each one is."""
        if len(self) <= FEW_CORES:
            return self.records(optional), wanted
        first, last = wanted.min(), wanted.max()
        if last - first < 2 * len(wanted):
            return self.take(slice(first, last + 1)).records(optional), wanted - first
        distinct, positions = np.unique(wanted, return_inverse=True)
        return self.take(distinct).records(optional), positions


def stud_products(catalogue: Catalogue, kind: str) -> Indices:
    """The stud or track of each framing, as positions in the catalogue."""
    names = [getattr(framing, kind) for framing in FRAMINGS]
    return np.array([catalogue.position(name, kind) if name else -1 for name in names])


def frame_depth_mm(cores: Cores | Record) -> Floats:
    """The gap without the channels."""
    return cores["gap_mm"] - cores["channel_depth_mm"] * cores["channels"]


def channel_depth_mm(row: Mapping[str, Any]) -> float:
    """Of the channels that a wall-table row has, or would get."""
    return row.get("channel_depth_mm") or CHANNEL_DEPTH_MM


def _depths(table: WallTable, framing: Indices, taken_mm: Floats) -> tuple[Floats, Floats]:
    """Stud depth and gap: where one is missing, the framing's usual layout gives it."""
    beyond_studs = CLEARANCE_MM[framing] + taken_mm
    depths = DEPTHS_IN_GAP[framing]
    stud, gap = table.number("stud_depth_mm"), table.number("gap_mm")
    stud = given_or(stud, (gap - beyond_studs) / np.maximum(depths, 1))
    return stud, given_or(gap, depths * stud + beyond_studs)


class CoreParts(NamedTuple):
    """The text columns of a wall table, as positions in the lists that they name."""

    framing: Indices
    fill: Indices
    panels: Stacks
    middle: Indices
    ties: Indices
    edges: Indices


def make_cores(
    table: WallTable,
    parts: CoreParts,
    leaves: Records,
    has_cavity: Mask,
    catalogue: Catalogue,
) -> Cores:
    """The cores with every default applied. What a wall does not have is 0."""
    framing, fill, panels = parts.framing, parts.fill, parts.panels
    framed = framing != NO_FRAME
    channels = table.number_or("channels", 0.0)
    middle_mm = leaves["thickness_mm"][parts.middle]
    channel_depth = table.number_or("channel_depth_mm", CHANNEL_DEPTH_MM)
    taken_mm = channel_depth * channels + middle_mm
    stud, gap = _depths(table, framing, taken_mm)
    gap = np.where(has_cavity, gap, 0.0)
    stud = np.where(framed, given_or(stud, 0.0), 0.0)
    spacing = np.where(framed, table.number_or("stud_spacing_mm", 0.0), 0.0)
    channel_spacing = table.number_or("channel_spacing_mm", USUAL_CHANNEL_SPACING_MM)

    fill_mm = table.number_or("fill_mm", gap - taken_mm)
    fill_mm = np.where((fill >= 0) & has_cavity, fill_mm, 0.0)
    fill = np.where(fill_mm > 0, fill, -1)
    weighed = table.number("fill_density_kg_m3")
    density, resistivity = density_and_resistivity(fill, weighed, catalogue, table.numbers)

    panel, panel_mm = panels.product[:, 0], panels.thickness_mm[:, 0]
    panel_mass = panel_mm / 1000 * catalogue.column("density_kg_m3")[panel]
    panel_layer = table.number_or("panel_layer_mm", USUAL_PANEL_LAYER_MM)
    stud_mass = catalogue.column("mass_kg_m_per_mm")[stud_products(catalogue, "stud")][framing]
    studs_a_metre = STUD_ROWS[framing] * 1000 / np.where(spacing > 0, spacing, np.inf)

    columns = {
        "framing": framing,
        "stud_depth_mm": stud,
        "stud_spacing_mm": spacing,
        "gap_mm": gap,
        "channels": channels,
        "channel_spacing_mm": np.where(channels > 0, channel_spacing, 0.0),
        "channel_depth_mm": np.where(channels > 0, channel_depth, 0.0),
        "fill": fill,
        "fill_mm": np.where(fill_mm <= gap + ROUNDING_MM, np.minimum(fill_mm, gap), fill_mm),
        "fill_density_kg_m3": density,
        "flow_resistivity": resistivity,
        "width_m": table.number_or("width_m", LABORATORY_WIDTH_M),
        "height_m": table.number_or("height_m", LABORATORY_HEIGHT_M),
        "mass": studs_a_metre * stud_mass * stud
        + density * fill_mm / 1000
        + panel_mass
        + leaves["mass"][parts.middle],
        "middle": parts.middle,
        "middle_mm": middle_mm,
        "ties": parts.ties,
        "edges": parts.edges,
    }
    if (panel >= 0).any():
        mat = catalogue.product(PANEL_LAYER_PRODUCT, "elastic")
        columns |= {
            "panel": panel,
            "panel_mm": panel_mm,
            "panel_mass": panel_mass,
            "panel_layer_mm": np.where(panel >= 0, panel_layer, 0.0),
            "panel_layer_modulus": 1e9 * mat.modulus_gpa,
        }
    for name, values in table.numbers.items():
        if name == TEST_OFFSET or not (name in WALL_NUMBERS or name in NO_PANEL or "." in name):
            columns[name] = values
    return Cores({name: np.broadcast_to(values, table.size) for name, values in columns.items()})
