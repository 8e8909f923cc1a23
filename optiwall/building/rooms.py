"""Two rooms: the elements that flank the wall between them, as a rooms file gives them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from optiwall.arrays import Floats
from optiwall.building.junctions import PARTED

ALONG_WIDTH, ALONG_HEIGHT = "width", "height"  # lengths that follow the separating wall
CONSTRUCTIONS = ("stud", "solid", "clt", "cavity")
STUD, SOLID, CLT, CAVITY = range(4)
FLOOR, CEILING, WALL = FLANK_KINDS = ("floor", "ceiling", "wall")


@dataclass(frozen=True)
class Opening:
    """A door or window, with each laboratory rating that the targets rest on."""

    name: str
    area_m2: float
    ratings: dict[str, float]


@dataclass(frozen=True)
class Flank:
    """A heavy flank has a mass and a junction, and a light one `Dnfw`. None is "not given"."""

    name: str
    length_m: float | str
    description: str = ""
    mass_kg_m2: float | None = None
    junction: str | None = None
    Rw: float | None = None
    area_m2: float | None = None
    Dnfw: float | None = None
    lab_length_m: float | None = None
    C: float | None = None
    Ctr: float | None = None
    lining_source_db: float = 0.0
    lining_receiving_db: float = 0.0
    kind: str | None = None  # one of FLANK_KINDS

    @property
    def is_light(self) -> bool:
        return self.Dnfw is not None


@dataclass(frozen=True)
class Separating:
    """A tested or quoted wall. Its ratings are those without the linings given here."""

    Rw: float
    mass_kg_m2: float | None = None
    construction: str | None = None
    C: float | None = None
    Ctr: float | None = None
    lining_source_db: float = 0.0
    lining_receiving_db: float = 0.0


class Size(NamedTuple):
    """Of each separating wall, and of the receiving room behind it, in metres."""

    width: Floats
    height: Floats
    depth: Floats

    @property
    def area(self) -> Floats:
        return self.width * self.height

    def length(self, flank: Flank) -> Floats:
        if isinstance(flank.length_m, str):
            return self.width if flank.length_m == ALONG_WIDTH else self.height
        return np.array([flank.length_m])


@dataclass(frozen=True)
class Rooms:
    """The receiving room has a volume or a depth. `preset` is empty for a user's own rooms."""

    flanks: tuple[Flank, ...]
    volume_m3: float | None = None
    depth_m: float | None = None
    area_m2: float | None = None
    separating: Separating | None = None
    junctions: str = "iso"
    preset: str = ""

    @property
    def heavy_junctions(self) -> set[str]:
        return {flank.junction for flank in self.flanks if flank.junction}

    @property
    def is_parted(self) -> bool:
        """Whether every heavy flank stops at the cavity of a two-leaf wall."""
        return self.heavy_junctions == {PARTED}

    @property
    def runs_through(self) -> bool:
        """Whether there are heavy flanks, and none stops at a cavity."""
        return bool(self.heavy_junctions) and PARTED not in self.heavy_junctions

    def size(self, width: Floats, height: Floats) -> Size:
        """The rooms' own area overrules the wall's, which then keeps just its height."""
        if self.area_m2 is not None:
            width = self.area_m2 / height
        if self.volume_m3 is None:
            return Size(width, height, np.array([self.depth_m]))
        return Size(width, height, self.volume_m3 / (width * height))


def are_alike(rooms: Rooms) -> bool:
    """Whether each flank is lined alike in both rooms, so that a wall may be turned round."""
    return all(flank.lining_source_db == flank.lining_receiving_db for flank in rooms.flanks)
