"""The columns that describe a wall, part by part. `--help` loads this, so it imports nothing heavy.

A numeric column is a Column, and a text column is its meaning.
"""

from typing import Any, NamedTuple

CHANNEL_DEPTH_MM = 13.0
CLIP_DEPTH_MM = 41.0  # of a usual isolation clip with its hat channel
DEEPEST_CHANNEL_MM = 25.0  # anything deeper stands on clips
USUAL_SPACINGS_MM = (400.0, 600.0)
LABORATORY_WIDTH_M, LABORATORY_HEIGHT_M = 4.0, 2.5
TEST_OFFSET = "test_offset_db"


class Column(NamedTuple):
    """A numeric column. `low` and `high` bound what is possible, not what a method can predict."""

    unit: str
    low: float
    high: float
    meaning: str
    usual: float = 0.0  # for a wall that has the column's part, and does not give it
    is_usual_said: bool = True  # whether a note then says so
    plausible: tuple[float, float] | None = None  # outside it, a warning offers another unit


Columns = dict[str, Column | str]
WallRow = dict[str, Any]  # one wall, or a part of one: a text, a number or None for each column

OF_STUDS: Columns = {
    "framing": "wood, wood-staggered, wood-double, steel, steel-loadbearing, steel-double,"
    " steel-acoustic, steel-braced or none",
    "stud_depth_mm": Column("mm", 10, 1000, "Stud depth", plausible=(25, 400)),
    "stud_spacing_mm": Column("mm", 100, 3000, "Stud spacing", plausible=(200, 1500)),
}
OF_CHANNELS: Columns = {
    "channels": Column("", 0, 2, "Sides with resilient channels: 0, 1 (side a) or 2"),
    "channel_spacing_mm": Column("mm", 100, 3000, "Channel spacing", usual=400),
    "channel_depth_mm": Column(
        "mm",
        10,
        100,
        "Channel depth; over 25 mm they stand on clips",
        usual=CHANNEL_DEPTH_MM,
        is_usual_said=False,
    ),
}
OF_LEAVES: Columns = {
    "leaf_a": "Layers of side a, such as '2x12.5 gypsum'",
    "leaf_b": "Layers of side b; none for a single leaf",
    "thickness_a_mm": Column("mm", 1, 1500, "Replaces the thickness of leaf a's thickest layer"),
    "thickness_b_mm": Column("mm", 1, 1500, "Replaces the thickness of leaf b's thickest layer"),
    "mass_a_kg_m2": Column("kg/m2", 0.5, 4000, "Weighed mass of leaf a"),
    "mass_b_kg_m2": Column("kg/m2", 0.5, 4000, "Weighed mass of leaf b"),
}
OF_MIDDLE_LEAF: Columns = {
    "leaf_middle": "Boards between the rows of a double frame; the gap includes them"
}
OF_GAP: Columns = {
    "gap_mm": Column(
        "mm", 5, 2000, "Clear depth from leaf to leaf, channels included", plausible=(10, 1000)
    )
}
OF_FILL: Columns = {
    "fill": "none, glass-wool, mineral-wool, polyester, cellulose, or your own",
    "fill_mm": Column("mm", 0, 2000, "Fill thickness", plausible=(12, 1000)),
    "fill_density_kg_m3": Column(
        "kg/m3", 2, 500, "Weighed density of the fill", plausible=(5, 250)
    ),
}
OF_TIES: Columns = {"ties": "Between two solid leaves: none, flexible or rigid"}
OF_EDGES: Columns = {
    "edges": "Of two solid leaves: rigid, elastic (edge strips) or parted (separate floors)"
}
OF_PANELS: Columns = {
    "panel": "Anti-resonant panels inside leaf b, such as '12.5 gypsum-fibre'",
    "panel_layer_mm": Column(
        "mm", 1, 200, "Elastic layer under the anti-resonant panels", usual=12.5
    ),
}
OF_LININGS: Columns = {
    "lining_a": "Layers of a lining on face a, such as '12.5 gypsum'",
    "lining_a_fixing": "bonded (glue, dabs or screwed flat), battens, channels or free-standing",
    "lining_a_gap_mm": Column("mm", 0, 1000, "Clear depth from face a to its lining"),
    "lining_a_fill": "The fill behind it; a bonded lining with a fill is a laminate",
    "lining_a_fill_mm": Column("mm", 0, 1000, "Thickness of the fill behind the lining on face a"),
    "lining_b": "Layers of a lining on face b",
    "lining_b_fixing": "As for face a",
    "lining_b_gap_mm": Column("mm", 0, 1000, "As for face a"),
    "lining_b_fill": "As for face a",
    "lining_b_fill_mm": Column("mm", 0, 1000, "As for face a"),
}
OF_SIZE: Columns = {
    "width_m": Column("m", 0.3, 100, "Wall width", usual=LABORATORY_WIDTH_M),
    "height_m": Column("m", 0.3, 50, "Wall height", usual=LABORATORY_HEIGHT_M),
}
_OF_A_TEST: Columns = {
    TEST_OFFSET: Column(
        "db", -40, 40, "Added to every band: a test of the wall less its prediction"
    )
}
# The columns that one method alone reads.
OWN_COLUMNS: dict[str, Columns] = {
    "erofeev": OF_PANELS,
    "zakharov": {"flanking_db": Column("db", 0, 40, "Flanking allowance over one leaf")},
    "c125": {
        "flank_walls_kg_m2": Column("kg/m2", 5, 5000, "Mean mass of the adjoining walls"),
        "flank_floors_kg_m2": Column("kg/m2", 5, 5000, "Mean mass of floor and ceiling"),
        "edge_fixity": Column("", 0.5, 1, "0.8 for hinged leaves, 1 for built-in ones"),
        "coupling_db": Column("db", -40, 40, "Correction for coupling of the leaves"),
    },
}
# Every column, under its heading in --help.
COLUMN_GROUPS: dict[str, Columns] = {
    "Frame": OF_STUDS | OF_CHANNELS,
    "Leaves": OF_LEAVES | OF_MIDDLE_LEAF,
    "Cavity": OF_GAP | OF_FILL | OF_TIES | OF_EDGES,
    "Linings": OF_LININGS,
    "Size": OF_SIZE,
    "A tested wall": _OF_A_TEST,
    **{f"For the method {name} alone": columns for name, columns in OWN_COLUMNS.items()},
}


def numeric(*groups: Columns) -> dict[str, Column]:
    return {name: c for group in groups for name, c in group.items() if isinstance(c, Column)}


NUMBER_COLUMNS = numeric(*COLUMN_GROUPS.values())
TEXT_COLUMNS = {
    name: meaning
    for group in COLUMN_GROUPS.values()
    for name, meaning in group.items()
    if isinstance(meaning, str)
}
WALL_COLUMNS = (*TEXT_COLUMNS, *NUMBER_COLUMNS)
OWN_NUMBERS = numeric(*OWN_COLUMNS.values())
# Those that every kernel gets, as fields of a wall's core.
CORE_COLUMNS = COLUMN_GROUPS["Frame"] | COLUMN_GROUPS["Cavity"] | OF_SIZE
LINING_PARTS = ("", "_fixing", "_gap_mm", "_fill", "_fill_mm")
LINING_COLUMNS = tuple(OF_LININGS)
FILL_COLUMNS = ("fill", "lining_a_fill", "lining_b_fill")
LAYER_COLUMNS = ("leaf_a", "leaf_b", "leaf_middle", "lining_a", "lining_b")

# Properties of a product that can vary from wall to wall, as `gypsum.density_kg_m3`.
LEAF_PROPERTIES = {
    "density_kg_m3": Column("kg/m3", 50, 12000, "Density"),
    "modulus_gpa": Column("", 0.01, 300, "Young's modulus"),
    "loss_factor": Column("", 0.0001, 1, "Internal loss factor"),
    "poisson": Column("", 0, 0.49, "Poisson's ratio"),
}
FILL_PROPERTIES = {
    "density_kg_m3": NUMBER_COLUMNS["fill_density_kg_m3"],
    "flow_resistivity_kpa_s_m2": Column("", 0.1, 500, "Flow resistivity"),
}
