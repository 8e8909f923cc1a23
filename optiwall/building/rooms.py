"""Two rooms: the elements that flank the wall between them, as a rooms file gives them."""

from dataclasses import dataclass
from importlib import resources
from typing import NamedTuple

import numpy as np

from optiwall.arrays import Floats
from optiwall.building.junctions import PARTED
from optiwall.text.errors import InputError
from optiwall.text.notes import Say, option
from optiwall.text.words import group

PRESETS_FOLDER = resources.files("optiwall.building") / "presets"
PRESETS = tuple(sorted(file.name.removesuffix(".toml") for file in PRESETS_FOLDER.iterdir()))
ALONG_WIDTH, ALONG_HEIGHT = "width", "height"  # lengths that follow the separating wall
CONSTRUCTIONS = ("stud", "solid", "clt", "cavity")
STUD, SOLID, CLT, CAVITY = range(4)
FLOOR, CEILING, WALL = FLANK_KINDS = ("floor", "ceiling", "wall")


@dataclass(frozen=True)
class Opening:
    """A door or window in the separating wall.

    Attributes
    ----------
    name : str
    area_m2 : float
    ratings : dict
        Each laboratory rating that the targets rest on, in dB.
    """

    name: str
    area_m2: float
    ratings: dict[str, float]


@dataclass(frozen=True)
class Flank:
    """A floor, ceiling or wall that carries sound round the separating wall.

    A heavy flank has a mass and a junction, and a light one has `Dnfw`. None means "not given".

    Attributes
    ----------
    name, description : str
    length_m : float or str
        The length of its junction; or "width" or "height", to follow the separating wall.
    mass_kg_m2 : float or None
    junction : str or None
        How it meets the separating wall, such as "cross" or "T".
    Rw : float or None
        Its own rating, in dB. If None, it is taken from the mass.
    area_m2 : float or None
        Its area in one room.
    Dnfw : float or None
        The tested flanking level difference Dn,f,w, in dB.
    lab_length_m : float or None
        The length of the junction in that test.
    C, Ctr : float or None
        The adaptation terms of its rating, in dB.
    lining_source_db, lining_receiving_db : float
        The gain by its lining in each room.
    kind : str or None
        "floor", "ceiling" or "wall".
    """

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
    kind: str | None = None

    @property
    def is_light(self) -> bool:
        return self.Dnfw is not None


@dataclass(frozen=True)
class Separating:
    """A separating wall whose rating was tested or quoted.

    Attributes
    ----------
    Rw : float
        Its rating without the linings given here, in dB.
    mass_kg_m2 : float or None
    construction : str or None
        "stud", "solid", "clt" or "cavity".
    C, Ctr : float or None
        The adaptation terms of its rating, in dB.
    lining_source_db, lining_receiving_db : float
        The gain by its lining in each room.
    """

    Rw: float
    mass_kg_m2: float | None = None
    construction: str | None = None
    C: float | None = None
    Ctr: float | None = None
    lining_source_db: float = 0.0
    lining_receiving_db: float = 0.0


class Size(NamedTuple):
    """The size of each separating wall, and of the receiving room behind it, in metres."""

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
    """Two rooms, and the elements that flank the wall between them.

    Attributes
    ----------
    flanks : tuple of Flank
    volume_m3, depth_m : float or None
        The size of the receiving room. One of the two is given.
    area_m2 : float or None
        The area of the separating wall. If None, the wall's own is used.
    separating : Separating or None
        The rooms' own separating wall, if they have one.
    junctions : str
        The standard for rigid junctions and the mass law: "iso" or "din".
    preset : str
        The name of the preset; empty for a user's own rooms.
    """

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
        """The size of these walls in the rooms. The rooms' own area overrules a wall's width."""
        if self.area_m2 is not None:
            width = self.area_m2 / height
        if self.volume_m3 is None:
            return Size(width, height, np.array([self.depth_m]))
        return Size(width, height, self.volume_m3 / (width * height))


def are_alike(rooms: Rooms) -> bool:
    """Whether each flank is lined alike in both rooms, so that a wall may be turned round."""
    return all(flank.lining_source_db == flank.lining_receiving_db for flank in rooms.flanks)


# Words for each kind of flank, in order of precedence: a "wall under the roof" is a wall.
# A * stands for any letters.


def kind_of(flank: Flank) -> str:
    """The kind that is given; or else that of its name, or of the edge that it follows.

    >>> kind_of(Flank("Decke", 4.5)), kind_of(Flank("north", "width")), kind_of(Flank("north", 3))
    ('ceiling', 'floor', 'wall')
    """
    if flank.kind:
        return flank.kind
    named = next((kind for kind, words in group("flank").items() if words.is_in(flank.name)), WALL)
    return FLOOR if named == WALL and flank.length_m == ALONG_WIDTH else named


def rooms_needed(what: str) -> InputError:
    """The error for a field rating, or a rule that asks for one, with no rooms to meet it in."""
    return InputError(
        f"{what} is a value in a building, which depends on the rooms as well as the wall. Give"
        f" {option('rooms')} a rooms file, or a preset: {', '.join(PRESETS)}.",
        Say.MISSING,
        "rooms",
    )
