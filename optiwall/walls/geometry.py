"""How the sizes of a wall follow from each other. Each function takes one wall, or arrays."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from optiwall.arrays import Floats, Mask, Record
from optiwall.walls.cores import Cores
from optiwall.walls.framings import CLEARANCE_MM, TRACK_ROWS, WOOD_STAGGERED

ROUNDING_MM = 1.0  # 3.5 inches is 88.9 mm, and takes an 89 mm batt
LEAST_CLEARANCE_MM = 5.0  # between the rows of a double frame
DAB_MM = 10.0  # of adhesive behind a bonded lining
STUD_CLEARANCE_MM = 10.0  # between a wall and the free-standing studs of its lining
Sizes = Any  # a number, or an array of them


def gap_for_mm(framing: Any, stud_mm: Sizes, beside_mm: Sizes, clearance_mm: Sizes = None) -> Sizes:
    """The gap that holds these studs, and what lies beside them: channels and a middle leaf.

    The clearance between two rows of studs is the framing's usual one, unless it is given.
    """
    clearance_mm = CLEARANCE_MM[framing] if clearance_mm is None else clearance_mm
    return TRACK_ROWS[framing] * stud_mm + (clearance_mm + beside_mm)


def studs_for_mm(framing: Any, gap_mm: Sizes, beside_mm: Sizes) -> Sizes:
    """The depth of the studs that a gap holds in the framing's usual layout."""
    return (gap_mm - gap_for_mm(framing, 0.0, beside_mm)) / np.maximum(TRACK_ROWS[framing], 1)


def channels_mm(core: Cores | Record | Mapping[str, Any]) -> Sizes:
    """How much of the gap the channels take."""
    return core["channels"] * core["channel_depth_mm"]


def frame_depth_mm(core: Cores | Record) -> Sizes:
    """The gap without the channels."""
    return core["gap_mm"] - channels_mm(core)


def track_width_mm(cores: Cores) -> Floats:
    """The width of the tracks or plates. Staggered studs share plates as wide as the frame."""
    staggered = cores["framing"] == WOOD_STAGGERED
    return np.where(staggered, frame_depth_mm(cores), cores["stud_depth_mm"])


def supports_mm(cores: Cores) -> list[Floats]:
    """For sides a and b, the distance that the boards must span: between channels, or studs."""
    channels, studs = cores["channel_spacing_mm"], cores["stud_spacing_mm"]
    return [np.where(cores["channels"] > side, channels, studs) for side in (0, 1)]


def is_reversible(cores: Cores) -> Mask:
    """Which cores are the same from either side."""
    return (cores["channels"] != 1) & (cores["panel"] < 0)


def per_metre(rows: Sizes, spacing_mm: Floats) -> Floats:
    """The metres of stud or channel in a square metre of wall."""
    return rows * 1000 / np.where(spacing_mm > 0, spacing_mm, np.inf)
