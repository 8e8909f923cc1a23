"""The kinds of stud frame, and how each is laid out."""

from typing import NamedTuple

import numpy as np

from optiwall.text.errors import unknown
from optiwall.text.words import scan


class Framing(NamedTuple):
    """A kind of frame. `stud` and `track` name its products."""

    name: str
    stud: str
    track: str
    words: str = "one row of"
    stud_rows: int = 1
    track_rows: int = 1
    clearance_mm: float = 0  # the usual gap is a stud's depth for each row of tracks, and this


def _double(
    name: str, stud: str, clearance_mm: float, words: str = "two separate rows of"
) -> Framing:
    return Framing(name, stud, stud, words, stud_rows=2, track_rows=2, clearance_mm=clearance_mm)


FRAMINGS = (
    Framing("wood", "wood", "wood"),
    Framing(
        "wood-staggered", "wood", "wood", "two staggered rows of", stud_rows=2, clearance_mm=51
    ),
    _double("wood-double", "wood", 25),
    Framing("steel", "steel", "steel"),
    Framing("steel-loadbearing", "steel-loadbearing", "steel-loadbearing"),
    _double("steel-double", "steel", 5),
    Framing("steel-acoustic", "steel-acoustic", "steel"),
    _double("steel-braced", "steel", 5, "two cross-braced rows of"),
    Framing("none", "", "", "", stud_rows=0, track_rows=0),
)
FRAMING_NAMES = tuple(framing.name for framing in FRAMINGS)
WOOD, WOOD_STAGGERED, WOOD_DOUBLE, STEEL, STEEL_LOADBEARING, STEEL_DOUBLE = range(6)
STEEL_ACOUSTIC, STEEL_BRACED, NO_FRAME = range(6, 9)
STUD_ROWS = np.array([framing.stud_rows for framing in FRAMINGS])
TRACK_ROWS = np.array([framing.track_rows for framing in FRAMINGS])
CLEARANCE_MM = np.array([framing.clearance_mm for framing in FRAMINGS], dtype=np.float64)


def read_framing(text: str) -> tuple[int | None, list[str]]:
    """The position in FRAMINGS that some words mean, if any; and those that are not known."""
    concepts, unknown_words = scan(text, "frame")
    words = {name.removeprefix("frame.") for name in concepts} - {"plain"}
    words |= {"wood"} if words == {"staggered"} else set()
    codes = (code for code, name in enumerate(FRAMING_NAMES) if words == set(name.split("-")))
    return next(codes, None), unknown_words


def framing_code(text: str) -> int:
    """The position in FRAMINGS of a framing, however it is spelt."""
    if text in FRAMING_NAMES:
        return FRAMING_NAMES.index(text)
    code, unknown_words = read_framing(text)
    if code is None or unknown_words:
        raise unknown("framing", text, FRAMING_NAMES)
    return code
