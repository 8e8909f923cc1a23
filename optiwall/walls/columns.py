"""The columns of the wall table. `--help` loads this file, so it imports nothing heavy."""

from typing import NamedTuple

CHANNEL_DEPTH_MM = 13.0
USUAL_SPACINGS_MM = (400.0, 600.0)
LABORATORY_WIDTH_M, LABORATORY_HEIGHT_M = 4.0, 2.5


class Column(NamedTuple):
    """A numeric column. `low` and `high` bound what is possible, not what a method can predict."""

    unit: str
    low: float
    high: float
    meaning: str


NUMBER_COLUMNS = {
    "stud_depth_mm": Column("mm", 10, 1000, "Stud depth"),
    "stud_spacing_mm": Column("mm", 100, 3000, "Stud spacing"),
    "gap_mm": Column("mm", 5, 2000, "Clear depth from leaf to leaf, channels included"),
    "channels": Column("", 0, 2, "Sides with resilient channels: 0, 1 (side a) or 2"),
    "channel_spacing_mm": Column("mm", 100, 3000, "Channel spacing"),
    "fill_mm": Column("mm", 0, 2000, "Fill thickness"),
    "fill_density_kg_m3": Column("kg/m3", 2, 500, "Weighed density of the fill"),
    "mass_a_kg_m2": Column("kg/m2", 0.5, 4000, "Weighed mass of leaf a"),
    "mass_b_kg_m2": Column("kg/m2", 0.5, 4000, "Weighed mass of leaf b"),
    "thickness_a_mm": Column("mm", 1, 1500, "Replaces the thickness of leaf a's thickest layer"),
    "thickness_b_mm": Column("mm", 1, 1500, "Replaces the thickness of leaf b's thickest layer"),
    "width_m": Column("m", 0.3, 100, "Wall width"),
    "height_m": Column("m", 0.3, 50, "Wall height"),
    "panel_layer_mm": Column("mm", 1, 200, "Elastic layer under the anti-resonant panels"),
    "flanking_db": Column("db", 0, 40, "Flanking allowance over one leaf (zakharov)"),
    "flank_walls_kg_m2": Column("kg/m2", 5, 5000, "Mean mass of the adjoining walls (c125)"),
    "flank_floors_kg_m2": Column("kg/m2", 5, 5000, "Mean mass of floor and ceiling (c125)"),
    "edge_fixity": Column("", 0.5, 1, "0.8 for hinged leaves, 1 for built-in ones (c125)"),
    "coupling_db": Column("db", -40, 40, "Correction for coupling of the leaves (c125)"),
}
TEXT_COLUMNS = {
    "framing": "wood, wood-staggered, wood-double, steel, steel-loadbearing, steel-double or none",
    "leaf_a": "Layers of side a, such as '2x12.5 gypsum'",
    "leaf_b": "Layers of side b; none for a single leaf",
    "fill": "none, glass-wool, mineral-wool, polyester, cellulose, or your own",
    "panel": "Anti-resonant panels inside leaf b, such as '12.5 gypsum-fibre' (erofeev)",
}
WALL_COLUMNS = (*TEXT_COLUMNS, *NUMBER_COLUMNS)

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
