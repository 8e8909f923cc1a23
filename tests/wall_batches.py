"""Batches of walls for the tests that need no acoustic model."""

from examples import BLOCKS, STEEL, WOOD

from optiwall.walls.build import build_walls
from optiwall.walls.catalogue import builtin_catalogue
from optiwall.walls.wall_table import WallTable

EVERY_CONSTRUCTION = [
    WOOD | {"channels": 1},
    WOOD | {"framing": "wood-staggered"},
    STEEL | {"framing": "steel-braced", "leaf_middle": "12.5 gypsum"},
    STEEL | {"fill_mm": 40, "panel": "10 gypsum-fibre"},
    STEEL | {"lining_a": "15 gypsum-x", "lining_a_fixing": "channels", "lining_a_gap_mm": 38},
    BLOCKS | {"ties": "flexible", "edges": "elastic"},
    {"leaf_a": "100 clt", "lining_b": "12.5 gypsum", "lining_b_fixing": "free-standing"},
    {"leaf_a": "175 calcium-silicate", "lining_a": "12.5 gypsum", "lining_a_fill_mm": 40}
    | {"lining_a_fixing": "bonded"},
]


def batch(*walls, catalogue=None):
    return build_walls(WallTable.of_rows(walls), catalogue or builtin_catalogue())[0]
