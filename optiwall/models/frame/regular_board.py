"""What regular gypsum board really weighs.

The catalogue lists one density for it. But the board sold in metric sizes is heavier than that, and
the North American board lighter, by enough to move a rating by three points between them.
"""

import numpy as np

from optiwall.arrays import Floats
from optiwall.walls.batch import WallBatch
from optiwall.walls.catalogue import builtin_catalogue

REGULAR_BOARD = "gypsum"
INCH_SIZES_MM = (6.35, 12.7, 15.9)  # ⅜ inch is left out, for 9.5 mm is a metric size too
_SAME_SIZE_MM = 0.11


def heaviness(walls: WallBatch, metric: float, inch: float) -> Floats:
    """Each leaf's mass as built over its listed mass, given that ratio for each sort of board.

    The catalogue lists one density for regular gypsum board. But the board sold in metric sizes
    is heavier than that, and the North American board lighter, by enough to move a rating by three
    points between them. A mass or a density that the user gave stands as it is.
    """
    stacks, catalogue = walls.stacks, walls.catalogue
    listed = builtin_catalogue().product(REGULAR_BOARD, "board").density_kg_m3
    densities = catalogue.column("density_kg_m3")
    names = np.array([*(product.name for product in catalogue.products), ""])
    is_regular = ((names == REGULAR_BOARD) & (densities == listed))[stacks.product]
    in_inches = np.zeros(is_regular.shape, dtype=bool)
    for size in INCH_SIZES_MM:
        in_inches |= np.abs(stacks.sold_mm - size) < _SAME_SIZE_MM
    masses = stacks.sheets * stacks.thickness_mm * densities[stacks.product]
    excess = (masses * is_regular * (np.where(in_inches, inch, metric) - 1)).sum(axis=1)
    return 1 + np.isnan(walls.weighed) * excess / np.maximum(masses.sum(axis=1), 1e-30)
