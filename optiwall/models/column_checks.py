"""Checks on the columns that one method alone reads."""

import numpy as np

from optiwall.models.columns import OWN_NUMBERS
from optiwall.walls.checks import check_ranges
from optiwall.walls.problems import Problems
from optiwall.walls.wall_table import WallTable


def check_own_columns(table: WallTable, problems: Problems) -> None:
    check_ranges(table, OWN_NUMBERS, problems)
    walls, floors = (np.isnan(table.number(f"flank_{part}_kg_m2")) for part in ("walls", "floors"))
    problems.add(
        problems.unreported(walls != floors),
        "flank_walls_kg_m2",
        "and flank_floors_kg_m2 go together. Give both, or neither.",
    )
