"""The columns that describe any wall. `--help` loads this file, so it imports nothing heavy."""

from typing import NamedTuple

CHANNEL_DEPTH_MM = 13.0
CLIP_DEPTH_MM = 41.0  # of a usual isolation clip with its hat channel
DEEPEST_CHANNEL_MM = 25.0  # anything deeper stands on clips
USUAL_SPACINGS_MM = (400.0, 600.0)
TEST_OFFSET = "test_offset_db"
LABORATORY_WIDTH_M, LABORATORY_HEIGHT_M = 4.0, 2.5


class Column(NamedTuple):
    """A numeric column. `low` and `high` bound what is possible, not what a method can predict."""

    unit: str
    low: float
    high: float
    meaning: str


WALL_NUMBERS = {
    "stud_depth_mm": Column("mm", 10, 1000, "Stud depth"),
    "stud_spacing_mm": Column("mm", 100, 3000, "Stud spacing"),
    "gap_mm": Column("mm", 5, 2000, "Clear depth from leaf to leaf, channels included"),
    "channels": Column("", 0, 2, "Sides with resilient channels: 0, 1 (side a) or 2"),
    "channel_spacing_mm": Column("mm", 100, 3000, "Channel spacing"),
    "channel_depth_mm": Column("mm", 10, 100, "Channel depth; over 25 mm they stand on clips"),
    "fill_mm": Column("mm", 0, 2000, "Fill thickness"),
    "fill_density_kg_m3": Column("kg/m3", 2, 500, "Weighed density of the fill"),
    "mass_a_kg_m2": Column("kg/m2", 0.5, 4000, "Weighed mass of leaf a"),
    "mass_b_kg_m2": Column("kg/m2", 0.5, 4000, "Weighed mass of leaf b"),
    "thickness_a_mm": Column("mm", 1, 1500, "Replaces the thickness of leaf a's thickest layer"),
    "thickness_b_mm": Column("mm", 1, 1500, "Replaces the thickness of leaf b's thickest layer"),
    "width_m": Column("m", 0.3, 100, "Wall width"),
    "height_m": Column("m", 0.3, 50, "Wall height"),
    TEST_OFFSET: Column(
        "db", -40, 40, "Added to every band: a test of the wall less its prediction"
    ),
    "lining_a_gap_mm": Column("mm", 0, 1000, "Clear depth from face a to its lining"),
    "lining_a_fill_mm": Column("mm", 0, 1000, "Thickness of the fill behind the lining on face a"),
    "lining_b_gap_mm": Column("mm", 0, 1000, "As for face a"),
    "lining_b_fill_mm": Column("mm", 0, 1000, "As for face a"),
}
WALL_TEXTS = {
    "framing": "wood, wood-staggered, wood-double, steel, steel-loadbearing, steel-double,"
    " steel-acoustic, steel-braced or none",
    "leaf_a": "Layers of side a, such as '2x12.5 gypsum'",
    "leaf_b": "Layers of side b; none for a single leaf",
    "fill": "none, glass-wool, mineral-wool, polyester, cellulose, or your own",
    "leaf_middle": "Boards between the rows of a double frame; the gap includes them",
    "ties": "Between two solid leaves: none, flexible or rigid",
    "edges": "Of two solid leaves: rigid, elastic (edge strips) or parted (separate floors)",
    "lining_a": "Layers of a lining on face a, such as '12.5 gypsum'",
    "lining_a_fixing": "bonded (glue, dabs or screwed flat), battens, channels or free-standing",
    "lining_a_fill": "The fill behind it; a bonded lining with a fill is a laminate",
    "lining_b": "Layers of a lining on face b",
    "lining_b_fixing": "As for face a",
    "lining_b_fill": "As for face a",
}
LINING_PARTS = ("", "_fixing", "_gap_mm", "_fill", "_fill_mm")
LINING_COLUMNS = tuple(f"lining_{side}{part}" for side in "ab" for part in LINING_PARTS)
LAYER_COLUMNS = ("leaf_a", "leaf_b", "leaf_middle", "lining_a", "lining_b")
COLUMN_GROUPS = {
    "Frame": (
        "framing", "stud_depth_mm", "stud_spacing_mm",
        "channels", "channel_spacing_mm", "channel_depth_mm",
    ),
    "Leaves": (
        "leaf_a", "leaf_b", "leaf_middle", "thickness_a_mm", "thickness_b_mm",
        "mass_a_kg_m2", "mass_b_kg_m2",
    ),
    "Cavity": ("gap_mm", "fill", "fill_mm", "fill_density_kg_m3", "ties", "edges"),
    "Linings": LINING_COLUMNS,
    "Size": ("width_m", "height_m"),
    "A tested wall": (TEST_OFFSET,),
}  # fmt: skip

# Properties of a product that can vary from wall to wall, as `gypsum.density_kg_m3`.
LEAF_PROPERTIES = {
    "density_kg_m3": Column("kg/m3", 50, 12000, "Density"),
    "modulus_gpa": Column("", 0.01, 300, "Young's modulus"),
    "loss_factor": Column("", 0.0001, 1, "Internal loss factor"),
    "poisson": Column("", 0, 0.49, "Poisson's ratio"),
}
FILL_PROPERTIES = {
    "density_kg_m3": WALL_NUMBERS["fill_density_kg_m3"],
    "flow_resistivity_kpa_s_m2": Column("", 0.1, 500, "Flow resistivity"),
}
