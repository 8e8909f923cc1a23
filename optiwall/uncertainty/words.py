"""Factors in a reader's words."""

import re

from optiwall.models.columns import NUMBER_COLUMNS

_OF_A_LINING = {
    "fixing": "fixing of",
    "gap_mm": "gap behind",
    "fill": "fill behind",
    "fill_mm": "fill thickness behind",
}
_WORDS = {
    "gap_mm": "gap depth",
    "fill_mm": "fill thickness",
    "fill_fraction": "filled share of the gap",
    "channels": "sides with channels",
    "mass_a_kg_m2": "mass of leaf a",
    "mass_b_kg_m2": "mass of leaf b",
    "thickness_a_mm": "thickness of leaf a",
    "thickness_b_mm": "thickness of leaf b",
    "leaf_middle": "middle leaf",
    **{
        f"lining_{side}_{part}": f"{what} lining {side}"
        for side in "ab"
        for part, what in _OF_A_LINING.items()
    },
    "flanking_db": "flanking allowance",
    "flank_walls_kg_m2": "mass of the flanking walls",
    "flank_floors_kg_m2": "mass of the flanking floors",
    "poisson": "Poisson's ratio",
    "mass": "mass of each layer",
    # Quantities that only validity ranges have
    "leaf_board_mm": "thickest layer",
    "leaf_sheets": "sheets a leaf",
    "both_leaves_kg_m2": "mass of both leaves",
    "fill_share_of_gap": "filled share of the gap",
}
_UNITS = {
    "_kpa_s_m2": "kPa·s/m²",
    "_kg_m2": "kg/m²",
    "_kg_m3": "kg/m³",
    "_gpa": "GPa",
    "_mm": "mm",
    "_db": "dB",
    "_m": "m",
}
_IN_TEXT = {*NUMBER_COLUMNS, *_WORDS, "leaf_mass_kg_m2", "flow_resistivity"}


def _suffix(name: str) -> str:
    return next((suffix for suffix in _UNITS if name.endswith(suffix)), "")


def unit_of(name: str) -> str:
    return _UNITS.get(_suffix(name), "")


def words(name: str) -> str:
    """Without its unit.

    >>> words("stud_spacing_mm"), words("glass-wool.density_kg_m3")
    ('stud spacing', 'glass-wool density')
    """
    material, _, column = name.rpartition(".")
    plain = _WORDS.get(column) or column.removesuffix(_suffix(column)).replace("_", " ")
    return f"{material} {plain}".strip()


def with_unit(name: str) -> str:
    """For an axis or a row of a table.

    >>> with_unit("stud_spacing_mm"), with_unit("lining_a_fixing")
    ('stud spacing (mm)', 'fixing of lining a')
    """
    return f"{words(name)} ({unit_of(name)})" if unit_of(name) else words(name)


def worded(text: str) -> str:
    """A method's sentence with its column names in words.

    >>> worded("Outside the validity range of frame: gap_mm 45 to 310.")
    'Outside the validity range of frame: gap depth (mm) 45 to 310.'
    """
    return re.sub(
        r"\b[a-z]+(?:_[a-z0-9]+)+\b",
        lambda found: with_unit(found[0]) if found[0] in _IN_TEXT else found[0],
        text,
    )
