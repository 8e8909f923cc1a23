"""The columns of the wall table: those of any wall, and those that one method alone reads.

`--help` loads this file, so it imports nothing heavy.
"""

from optiwall.walls.columns import WALL_NUMBERS, WALL_TEXTS, Column

# A numeric column is a Column, and a text column is its meaning.
OWN_COLUMNS: dict[str, dict[str, Column | str]] = {
    "erofeev": {
        "panel": "Anti-resonant panels inside leaf b, such as '12.5 gypsum-fibre'",
        "panel_layer_mm": Column("mm", 1, 200, "Elastic layer under the anti-resonant panels"),
    },
    "zakharov": {"flanking_db": Column("db", 0, 40, "Flanking allowance over one leaf")},
    "c125": {
        "flank_walls_kg_m2": Column("kg/m2", 5, 5000, "Mean mass of the adjoining walls"),
        "flank_floors_kg_m2": Column("kg/m2", 5, 5000, "Mean mass of floor and ceiling"),
        "edge_fixity": Column("", 0.5, 1, "0.8 for hinged leaves, 1 for built-in ones"),
        "coupling_db": Column("db", -40, 40, "Correction for coupling of the leaves"),
    },
}
_OWN = {name: column for columns in OWN_COLUMNS.values() for name, column in columns.items()}
OWN_NUMBERS = {name: column for name, column in _OWN.items() if isinstance(column, Column)}

NUMBER_COLUMNS = WALL_NUMBERS | OWN_NUMBERS
TEXT_COLUMNS = WALL_TEXTS | {name: text for name, text in _OWN.items() if isinstance(text, str)}
WALL_COLUMNS = (*TEXT_COLUMNS, *NUMBER_COLUMNS)
