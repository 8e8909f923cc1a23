"""One wall in two rooms: its paths, their shares, and what limits the result."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from optiwall.acoustics.ratings import FIELD_RATINGS, as_printed, laboratory_rating, term_of
from optiwall.acoustics.weighting import HALF_UP
from optiwall.arrays import Floats
from optiwall.building.assumptions import element_words, rooms_notes
from optiwall.building.elements import Partitions
from optiwall.building.paths import all_paths, decibels, room_term, transmission
from optiwall.building.rooms import STUD, Opening, Rooms
from optiwall.results import Result, json_value
from optiwall.text.notes import Note, Say
from optiwall.walls.market import USUAL_SITE_ALLOWANCE_DB, Market

if TYPE_CHECKING:
    import pandas as pd

WORTHWHILE_DB = 1.0  # the least gain in the room for which a better wall is said to pay
LARGEST_REMEDY_DB = 10.0  # past this, it is more use to name a further flank


def to_tenths(level: Floats) -> Floats:
    return np.floor(level * 10 + HALF_UP) / 10


class SharedPath(NamedTuple):
    """One path between the rooms, and its share of the sound.

    Attributes
    ----------
    flank : str
        The element that it goes through: a flank, an opening, or "separating".
    path : str
        "Dd", "Ff", "Fd" or "Df", as ISO 12354-1 names them.
    R : float
        Its weighted sound reduction index, referred to the separating area, in dB.
    share : float
        The fraction of the sound in the receiving room that comes this way.
    """

    flank: str
    path: str
    R: float
    share: float


class Element(NamedTuple):
    """The wall, an opening or a flank, with all its paths together.

    Attributes
    ----------
    name : str
    taken_as : str
        What it is taken to be, in words.
    R : float
        The weighted sound reduction index of its paths together, in dB.
    share : float
        The fraction of the sound in the receiving room that comes by them.
    """

    name: str
    taken_as: str
    R: float
    share: float


class Remedy(NamedTuple):
    """What must improve for the rooms to meet a target.

    Attributes
    ----------
    elements : tuple of str
        The flanks or openings.
    by_db : float
        How much each of them must improve.
    needs_better_wall : bool
        Whether the wall alone misses the target. Then `by_db` is for a perfect wall.
    """

    elements: tuple[str, ...]
    by_db: float
    needs_better_wall: bool


@dataclass(frozen=True, repr=False)
class Building(Result, report="flanking"):
    """The sound insulation between two rooms, and the share of each path in it.

    Attributes
    ----------
    ratings : dict
        R'w and DnT,w in dB, and each with +C and +Ctr where the wall's terms are known.
    notes : list of Note
        What was assumed, and what should be checked.
    rooms : Rooms
        The rooms, with their flanks.
    paths : list of SharedPath
        Each path of the first rating. The direct path through the wall is first.

    Examples
    --------
    >>> import optiwall
    >>> wall, ceiling = {"Rw": 54, "area_m2": 10}, {"name": "ceiling", "Dnfw": 54, "length_m": 4.5}
    >>> building = optiwall.flanking({"volume_m3": 40, "separating": wall, "flank": [ceiling]})
    >>> building.ratings["R'w"]
    51.0
    >>> [(path.flank, round(path.share, 2)) for path in building.paths]
    [('separating', 0.5), ('ceiling', 0.5)]
    """

    ratings: dict[str, float]
    notes: list[Note]
    rooms: Rooms = field(repr=False)
    _partition: Partitions = field(repr=False)
    _paths: dict[str, list[SharedPath]] = field(repr=False)  # by term; the wall's own is first

    @property
    def first_rating(self) -> str:
        """R'w, unless an opening is rated only with an adaptation term."""
        return next(iter(self.ratings))

    @property
    def is_built_in(self) -> bool:
        """Whether the wall is built into its flanks, so that its mass affects their paths."""
        return any(path.path == "Fd" for path in self.paths)

    @property
    def paths(self) -> list[SharedPath]:
        return self.paths_of(self.first_rating)

    def paths_of(self, name: str) -> list[SharedPath]:
        return self._paths[term_of(name)]

    def wall_rating(self, name: str) -> float:
        """The laboratory rating of the wall that a field rating rests on."""
        return float(self._partition.rated[term_of(name)].whole[0])

    def _energies(self, name: str) -> tuple[float, dict[str, float]]:
        """The energy through the wall, and through each other element from the worst down."""
        offset = float(room_term(name, self._partition.size)[0])
        wall, *rest = self.paths_of(name)
        others: dict[str, float] = {}
        for path in rest:
            others[path.flank] = others.get(path.flank, 0) + float(transmission(path.R + offset))
        by_size = dict(sorted(others.items(), key=lambda item: -item[1]))
        return float(transmission(wall.R + offset)), by_size

    def elements(self, name: str = "R'w") -> list[Element]:
        """The wall, its openings, and each flank, even one that has no path."""
        paths, words = self.paths_of(name), element_words(self.rooms, self._partition)
        direct = [path.flank for path in paths if path.path == "Dd"]
        return [
            Element(
                key,
                words.get(key, "an opening"),
                float(decibels(sum(transmission(p.R) for p in paths if p.flank == key))),
                sum(path.share for path in paths if path.flank == key),
            )
            for key in dict.fromkeys([*direct, *words])
        ]

    def ceiling(self, name: str = "R'w") -> float:
        """The rating if nothing came straight through the wall; infinite if all does."""
        return float(decibels(sum(self._energies(name)[1].values())))

    def with_wall_rated(self, name: str, ratings: Floats) -> Floats:
        """The field rating with walls of other laboratory ratings, and the same flanking."""
        wall, others = self._energies(name)
        changed = wall * transmission(ratings - self.wall_rating(name))
        return decibels(changed + sum(others.values()))

    def stops_paying_at(self, name: str = "R'w") -> float:
        """The wall's rating that brings the rooms within WORTHWHILE_DB of their ceiling."""
        wall, others = self._energies(name)
        allowed = sum(others.values()) * (transmission(-WORTHWHILE_DB) - 1)
        return self.wall_rating(name) + float(decibels(allowed / wall))

    def remedy(self, name: str, target: float) -> Remedy | None:
        """The fewest elements whose improvement meets a target.

        None if it is met, or if only the wall stands in the way.
        """
        wall, others = self._energies(name)
        allowed, energies = float(transmission(target)), list(others.values())
        needs_better_wall = wall >= allowed
        allowed -= 0 if needs_better_wall else wall
        if self.ratings[name] >= target or sum(energies) <= allowed:
            return None
        for count in range(1, len(energies) + 1):
            spare = max(allowed - sum(energies[count:]), 0)
            by_db = float(decibels(spare / sum(energies[:count])))
            next_is_good_enough = count == len(energies) or energies[count] < spare
            if by_db <= LARGEST_REMEDY_DB or next_is_good_enough:
                break
        return Remedy(tuple(others)[:count], math.ceil(by_db * 10) / 10, needs_better_wall)

    def to_dict(self) -> dict[str, Any]:
        paths = [path._asdict() | {"R": to_tenths(np.array(path.R))} for path in self.paths]
        assumed = element_words(self.rooms, self._partition)
        ratings = {name: self.ratings.get(name) for name in FIELD_RATINGS}
        return json_value(ratings | {"paths": paths, "taken_as": assumed, "notes": self.notes})

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(self.to_dict()["paths"])


def rate_building(
    rooms: Rooms, partition: Partitions, openings: Sequence[Opening], notes: list[Note]
) -> Building:
    """The result for one separating wall. The notes on the rooms follow those that are given."""
    paths, totals = {}, {}
    for term in partition.rated:
        found = [p for p in all_paths(rooms, partition, term, openings) if p.R[0] < math.inf]
        energy = transmission(np.concatenate([path.R for path in found]))
        totals[term] = decibels(energy.sum())
        paths[term] = [
            SharedPath(path.element, path.route, float(path.R[0]), float(share))
            for path, share in zip(found, energy / energy.sum(), strict=True)
        ]
    ratings = {
        name: float(to_tenths(totals[term_of(name)] + room_term(name, partition.size))[0])
        for name in FIELD_RATINGS
        if term_of(name) in totals
    }
    return Building(ratings, [*notes, *rooms_notes(rooms, partition)], rooms, partition, paths)


def limit_sentence(building: Building, name: str = "R'w") -> str:
    """What limits the rooms, and where a better wall gains little. Empty if only the wall does."""
    ceiling = building.ceiling(name)
    if math.isinf(ceiling):
        return ""
    wall, *others = building.elements(name)
    worst = max(others, key=lambda element: element.share)
    knee = math.ceil(building.stops_paying_at(name))
    unless = ""
    if building.is_built_in:
        unless = ", unless it is heavier or lined"
    elif building.rooms.heavy_junctions:
        unless = ", unless its mass damps the flanks"
    has_openings = sum(path.path == "Dd" for path in building.paths) > 1
    cap = "Flanks and openings cap" if has_openings else "Flanking caps"
    return (
        f"Of the sound, {wall.share:.0%} comes straight through the wall and {worst.share:.0%} by"
        f" the {worst.name}. {cap} {as_printed(name)} at {ceiling:.1f} dB, so a"
        f" better wall gains only {WORTHWHILE_DB:g} dB"
        f" past {laboratory_rating(name)} {knee}{unless}."
    )


def site_notes(building: Building, name: str, market: Market) -> list[Note]:
    """A note if the calculation takes much less off the laboratory rating than practice does."""
    wall = building._partition
    allowance = (
        market.site_allowance_db if wall.construction[0] == STUD else USUAL_SITE_ALLOWANCE_DB
    )
    loss = building.wall_rating(name) - building.ratings[name]
    if wall.is_apparent[0] or loss >= allowance - WORTHWHILE_DB:
        return []
    text = (
        f"These rooms take only {max(loss, 0):.1f} dB off the wall's {laboratory_rating(name)},"
        f" where practice allows about {allowance:g} for flanking and workmanship. That would give"
        f" {as_printed(name)} {building.wall_rating(name) - allowance:g}."
    )
    return [Note(text, Say.DOUBTFUL, "rooms", loss_db=round(loss, 1), allowance_db=allowance)]


def remedy_sentence(building: Building, name: str, target: float, margin_db: float = 0.0) -> str:
    """Which flanks keep a wall from a target, with that margin to spare. Empty if none does."""
    remedy = building.remedy(name, round(target + margin_db, 6))
    if remedy is None:
        return ""
    goal = f"{as_printed(name)} {target:g}"
    if margin_db > 0:
        goal += f" with {margin_db:.1f} dB to spare"
    *first, last = (f"the {element}" for element in remedy.elements)
    must = f"{', '.join(first)} and {last} must each" if first else f"{last} must"
    must += " improve by"
    if remedy.needs_better_wall:
        return f"For {goal}, {must} at least {remedy.by_db:.1f} dB, and the wall must improve too."
    return f"For {goal} with this wall, {must} {remedy.by_db:.1f} dB."
