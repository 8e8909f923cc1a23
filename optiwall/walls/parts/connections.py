"""How two solid leaves are joined to each other, and a lining to its wall."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from optiwall.arrays import Mask, Record
from optiwall.text.errors import unknown
from optiwall.text.notes import Say
from optiwall.text.quantities import is_missing
from optiwall.text.words import meaning_in
from optiwall.walls.catalogue import Catalogue, plain_name
from optiwall.walls.columns import OF_EDGES, OF_TIES
from optiwall.walls.cores import Cores
from optiwall.walls.framings import NO_FRAME
from optiwall.walls.parts.part import Item, Part, Reading, assumed
from optiwall.walls.wall_table import Flag

if TYPE_CHECKING:
    from optiwall.walls.batch import WallBatch
    from optiwall.walls.descriptions import Wording

UNNAMED = -1
TIES = ("none", "flexible", "rigid")
NO_TIES, FLEXIBLE_TIES, RIGID_TIES = range(3)
EDGES = ("rigid", "elastic", "parted")
RIGID_EDGES, ELASTIC_EDGES, PARTED_EDGES = range(3)
FIXINGS = ("bonded", "battens", "channels", "free-standing")
BONDED, BATTENS, CHANNELS, FREE_STANDING = range(4)


def connection_code(text: str, names: tuple[str, ...]) -> int:
    """The position of a word in TIES, EDGES or FIXINGS, however it is spelt; or UNNAMED."""
    name = meaning_in("connection", text) or plain_name(text)
    if name in names:
        return names.index(name)
    if is_missing(text):
        return UNNAMED
    raise unknown("choice", text, names)


class _Connection(Part):
    """A text column whose first word is the usual one. A wall has the part if it has another."""

    names: tuple[str, ...]
    word_order = 1

    def assumption(self, reading: Reading) -> str:
        raise NotImplementedError

    def is_in(self, core: Any) -> Mask:
        return core[self.noun] > 0

    def read(self, reading: Reading) -> None:
        code = partial(connection_code, names=self.names)
        reading.named[self.noun] = reading.table.codes(self.noun, code, UNNAMED, reading.problems)
        reading.core[self.noun] = np.maximum(reading.named[self.noun], 0)

    def check(self, reading: Reading, walls: "WallBatch") -> None:
        reading.refuse(
            self.is_in(walls.cores) & ~_is_cavity_wall(walls.cores),
            self.noun,
            Say.CONFLICT,
            "is for two leaves without studs. Leave it out; rows of studs that are tied together"
            " are the framing steel-braced.",
        )

    def assumptions(self, reading: Reading, walls: "WallBatch") -> Iterator[Flag]:
        is_unnamed = (reading.named[self.noun] == UNNAMED) & _is_cavity_wall(walls.cores)
        yield assumed(
            is_unnamed, self.noun, f"{self.noun} is not given: {self.assumption(reading)}."
        )


def _is_cavity_wall(core: Any) -> Mask:
    return (core["framing"] == NO_FRAME) & (core["gap_mm"] > 0)


class Ties(_Connection):
    noun, refusal, columns, names = "ties", "it does not model ties", OF_TIES, TIES

    def assumption(self, reading: Reading) -> str:
        return "none are assumed"

    def take_off(self, cores: Cores, catalogue: Catalogue) -> Iterator[Item]:
        ties = np.array([-1, *(catalogue.position(f"{name}-ties", "fixing") for name in TIES[1:])])
        yield Item("ties", ties[cores["ties"]], np.ones(len(cores)), np.ones(len(cores)))

    def words(self, wording: "Wording", core: Record) -> str:
        """The edges are said in the same phrase."""
        ties = ("no", "flexible", "rigid")[core["ties"]]
        edges = ("a shared base and edges", "elastic strips round one leaf", "separate floors")
        return (
            f"two leaves with {ties} ties and {edges[core['edges']]}"
            if _is_cavity_wall(core)
            else ""
        )


class Edges(_Connection):
    noun, refusal, columns, names = "edges", "it does not model such edges", OF_EDGES, EDGES

    def read(self, reading: Reading) -> None:
        super().read(reading)
        if reading.are_floors_parted:
            is_open = (reading.named["edges"] == UNNAMED) & (reading.core["framing"] == NO_FRAME)
            reading.core["edges"][is_open & reading.has_cavity] = PARTED_EDGES

    def assumption(self, reading: Reading) -> str:
        if reading.are_floors_parted:
            return "the leaves are assumed to be parted, as the floors of these rooms are"
        return "the leaves are assumed to share a rigid base and edges"

    def take_off(self, cores: Cores, catalogue: Catalogue) -> Iterator[Item]:
        strip = np.where(
            cores["edges"] == ELASTIC_EDGES, catalogue.position("edge-strip", "strip"), -1
        )
        yield Item(
            "edges", strip, np.ones(len(cores)), 2 / cores["height_m"] + 2 / cores["width_m"]
        )
