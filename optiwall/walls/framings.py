"""The kinds of stud frame, and how each is laid out."""

from typing import NamedTuple

import numpy as np

from optiwall.text.errors import unknown
from optiwall.text.quantities import tidy
from optiwall.walls.catalogue import plain_name


class Framing(NamedTuple):
    name: str
    stud: str  # the products
    track: str
    stud_rows: int
    track_rows: int
    depths_in_gap: int  # the usual gap is this many stud depths, plus the clearance
    clearance_mm: float
    words: str


FRAMINGS = (
    Framing("wood", "wood", "wood", 1, 1, 1, 0, "one row of"),
    Framing("wood-staggered", "wood", "wood", 2, 1, 1, 51, "two staggered rows of"),
    Framing("wood-double", "wood", "wood", 2, 2, 2, 25, "two separate rows of"),
    Framing("steel", "steel", "steel", 1, 1, 1, 0, "one row of"),
    Framing(
        "steel-loadbearing", "steel-loadbearing", "steel-loadbearing", 1, 1, 1, 0, "one row of"
    ),
    Framing("steel-double", "steel", "steel", 2, 2, 2, 5, "two separate rows of"),
    Framing("steel-acoustic", "steel-acoustic", "steel", 1, 1, 1, 0, "one row of"),
    Framing("steel-braced", "steel", "steel", 2, 2, 2, 5, "two cross-braced rows of"),
    Framing("none", "", "", 0, 0, 0, 0, ""),
)
FRAMING_NAMES = tuple(framing.name for framing in FRAMINGS)
WOOD, WOOD_STAGGERED, WOOD_DOUBLE, STEEL, STEEL_LOADBEARING, STEEL_DOUBLE = range(6)
STEEL_ACOUSTIC, STEEL_BRACED, NO_FRAME = range(6, 9)
STUD_ROWS = np.array([framing.stud_rows for framing in FRAMINGS])
TRACK_ROWS = np.array([framing.track_rows for framing in FRAMINGS])
DEPTHS_IN_GAP = np.array([framing.depths_in_gap for framing in FRAMINGS])
CLEARANCE_MM = np.array([framing.clearance_mm for framing in FRAMINGS], dtype=np.float64)

_SYNONYMS = {
    "wood": "timber wooden lumber cls holz bois madera legno hout",
    "steel": "metal metall métal stahl acier acero acciaio staal 轻钢龙骨",
    "double": "twin",
    "none": "masonry",
}
_NAME_OF_SYNONYM = {word: name for name, words in _SYNONYMS.items() for word in words.split()}


def framing_code(text: str) -> int:
    """The position in FRAMINGS of a framing, however it is spelt."""
    spelling = plain_name(tidy(text)).replace("load-bearing", "loadbearing")
    words = {_NAME_OF_SYNONYM.get(word, word) for word in spelling.split("-")}
    words -= {"stud", "studs", "frame", "framing", "single", "row", "rows"}
    words |= {"wood"} if words == {"staggered"} else set()
    for code, name in enumerate(FRAMING_NAMES):
        if words == set(name.split("-")):
            return code
    raise unknown("framing", text, FRAMING_NAMES)
