"""What a part of a wall declares, and what it reads a wall table through."""

from collections import ChainMap
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from optiwall.arrays import Floats, Indices, Mask, Record, Records
from optiwall.text.notes import Note, Say
from optiwall.walls.catalogue import Catalogue
from optiwall.walls.columns import Columns
from optiwall.walls.cores import NO_PANEL, Cores
from optiwall.walls.framings import NO_FRAME
from optiwall.walls.wall_table import Flag, Problems, WallTable

if TYPE_CHECKING:
    from optiwall.walls.batch import WallBatch
    from optiwall.walls.descriptions import Wording


class Item(NamedTuple):
    """One line of a take-off, for many cores or leaves at once. Product -1 is no product."""

    part: str
    product: Indices
    size_mm: Floats
    quantity: Floats  # in 1 m² of wall


@dataclass
class Reading:
    """A wall table on its way to a batch. The parts fill in `core`, one after another."""

    table: WallTable
    catalogue: Catalogue
    problems: Problems
    leaves: Records
    has_cavity: Mask
    middle: Indices  # each row's middle leaf, as a position in `leaves`
    usual_framing: Indices | int = NO_FRAME  # for a row that names none
    are_floors_parted: bool = False  # in the building, so that two leaves are parted unless named
    core: Any = field(default_factory=lambda: ChainMap({}, NO_PANEL))
    named: dict[str, Indices] = field(default_factory=dict)  # text columns, before any default

    def lacks(self, column: str) -> Mask:
        """The rows that leave a numeric column empty."""
        return np.isnan(self.table.number(column))

    def refuse(self, rows: Mask, column: str, code: Say, message: str, *values: Floats) -> None:
        """Report those of these rows that have no problem yet. Each {} takes a row's value."""
        if rows.any():
            self.problems.add(
                self.problems.unreported(rows),
                column,
                lambda row: message.format(*(f"{value[row]:g}" for value in values)),
                code,
            )


def assumed(rows: Mask, column: str, text: str) -> Flag:
    return Flag(rows, Note(text, Say.ASSUMED, column))


def unused(rows: Mask, column: str, reason: str, **values: str) -> Flag:
    return Flag(rows, Note(f"{column} is not used: {reason}.", Say.UNUSED, column, **values))


class Part:
    """Something that a wall may have. A method refuses a wall with a part that it does not list.

    A numeric column needs no code here. It becomes a field of the core, which holds its usual value
    if it is not given and 0 if the wall lacks the part, and a note says either.
    """

    noun: str  # as in "the wall has no ..."
    refusal: str  # why a method that does not list it cannot describe the wall
    columns: Columns
    word_order: int  # its place in a description; the leaves come at LEAVES_WORD_ORDER

    def is_in(self, core: Any) -> Mask:
        """Which of a table of cores have it."""
        raise NotImplementedError

    def is_in_walls(self, walls: "WallBatch") -> Mask:
        return walls.where_core(walls.cores.where(self.is_in))

    def read(self, reading: Reading) -> None:
        """Set the fields of the core that tell whether it is there, and any that need a rule."""

    def beside_studs_mm(self, core: Any) -> Floats | float:
        """The depth that it adds to the gap."""
        return 0.0

    def between_studs_mm(self, core: Any) -> Floats | float:
        """The depth that it takes up within the frame."""
        return 0.0

    def fit(self, reading: Reading, room_mm: Floats) -> None:
        """Set the fields that depend on the room which the gap leaves for the studs."""

    def mass_kg_m2(self, reading: Reading) -> Floats | float:
        return 0.0

    def check(self, reading: Reading, walls: "WallBatch") -> None:
        """Report the rows in which it cannot be as they say."""

    def assumptions(self, reading: Reading, walls: "WallBatch") -> Iterator[Flag]:
        """What is taken for granted about it, beyond its columns' usual values."""
        yield from ()

    def take_off(self, cores: Cores, catalogue: Catalogue) -> Iterator[Item]:
        yield from ()

    def words(self, wording: "Wording", core: Record) -> str:
        """Its phrase in a wall's description; empty if there is nothing to say."""
        return ""


LEAVES_WORD_ORDER = 10
