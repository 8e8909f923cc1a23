"""The vibration reduction index K of a junction, in dB at 500 Hz.

Each function takes M = lg(separating mass / flanking mass), and gives K for the path straight
along the flank (Ff) and for those round the corner (Fd and Df).
"""

import math
from collections.abc import Callable

import numpy as np

from optiwall.arrays import Floats

CROSS, TEE, FLEXIBLE_TEE, PARTED = "cross", "T", "T-flexible", "parted"
CLT_CONTINUOUS, CLT_CUT = "clt-continuous", "clt-cut"
JUNCTIONS = (CROSS, TEE, FLEXIBLE_TEE, PARTED, CLT_CONTINUOUS, CLT_CUT)
INTERLAYER_DB = 10 * math.log10(500 / 125)  # for E/t of about 100 MN/m³ (E.5)
CLT_CORNER_DB = 14.0

StraightAndCorner = tuple[Floats, Floats]


def iso_cross(ratio: Floats) -> StraightAndCorner:
    """EN 12354-1:2000, E.3."""
    corner = 8.7 + 5.7 * ratio**2
    return corner + 17.1 * ratio, corner


def iso_tee(ratio: Floats) -> StraightAndCorner:
    """EN 12354-1:2000, E.4."""
    corner = 5.7 + 5.7 * ratio**2
    return corner + 14.1 * ratio, corner


def din_cross(ratio: Floats) -> StraightAndCorner:
    """DIN 4109-32."""
    straight = np.where(ratio < 0.182, iso_cross(ratio)[0], 9.6 + 11 * ratio)
    return straight, 5.7 + 15.4 * ratio**2


def din_tee(ratio: Floats) -> StraightAndCorner:
    """DIN 4109-32."""
    straight = np.where(ratio < 0.215, iso_tee(ratio)[0], 8 + 6.8 * ratio)
    return straight, 4.7 + 5.7 * ratio**2


RIGID: dict[str, dict[str, Callable[[Floats], StraightAndCorner]]] = {
    "iso": {CROSS: iso_cross, TEE: iso_tee},
    "din": {CROSS: din_cross, TEE: din_tee},
}


def reduction_indices(junction: str, ratio: Floats, standard: str) -> StraightAndCorner:
    """K of a junction, straight on and round the corner.

    A parted flank that the wall gives no cavity to end at is taken as a T.
    Solid timber has Binderholz's measured means, which lie under those of ISO 12354-1 annex F.

    >>> np.round(reduction_indices("cross", np.log10(460 / 287), "iso"), 1)
    array([12.4,  8.9])
    """
    if junction in (CLT_CONTINUOUS, CLT_CUT):
        cut = 12 + 10 * np.minimum(ratio, math.log10(2))  # not measured under heavier walls
        straight = cut if junction == CLT_CUT else np.full_like(ratio, 3.0)
        return straight, np.full_like(ratio, CLT_CORNER_DB)
    straight, corner = RIGID[standard][CROSS if junction == CROSS else TEE](ratio)
    if junction == FLEXIBLE_TEE:
        return straight + 2 * INTERLAYER_DB, corner + INTERLAYER_DB
    return straight, corner


def least_index(length: Floats, area_i: Floats, area_j: Floats) -> Floats:
    """K_min = 10 lg[l (1/Si + 1/Sj)] (29): that of an element which nothing interrupts."""
    return 10 * np.log10(length * (1 / area_i + 1 / area_j))
