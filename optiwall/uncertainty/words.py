"""Factors in a reader's words."""

from optiwall.models.columns import NUMBER_COLUMNS
from optiwall.text.notes import Note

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
    """A factor's name in a reader's words, without its unit.

    >>> words("stud_spacing_mm"), words("glass-wool.density_kg_m3")
    ('stud spacing', 'glass-wool density')
    """
    material, _, column = name.rpartition(".")
    plain = _WORDS.get(column) or column.removesuffix(_suffix(column)).replace("_", " ")
    return f"{material} {plain}".strip()


def with_unit(name: str) -> str:
    """A factor's name in words, with its unit, for an axis or a row of a table.

    >>> with_unit("stud_spacing_mm"), with_unit("lining_a_fixing")
    ('stud spacing (mm)', 'fixing of lining a')
    """
    return f"{words(name)} ({unit_of(name)})" if unit_of(name) else words(name)


def column_words(name: str) -> str:
    """A column as a sentence names it. A plain word, or an unknown name, stays as it is."""
    return with_unit(name) if "_" in name and name in _IN_TEXT else name


def worded(note: Note) -> Note:
    """The note with words in place of its field, and of any other `columns` in its values.

    >>> worded(Note("frame ignores flanking_db.", Say.UNUSED, "flanking_db"))
    'frame ignores flanking allowance (dB).'
    """
    text = f" {note}"  # with the space, a name is not taken for the end of a longer one
    for name in (note.field, *note.values.get("columns", ())):
        text = text.replace(f" {name}", f" {column_words(name)}")
    return Note(text[1:], note.code, note.field, **note.values)
