"""Whether walls meet the targets: as predicted, and with their margins taken off."""

from dataclasses import dataclass, replace

import numpy as np

from optiwall.acoustics.composite import combined_rating
from optiwall.acoustics.ratings import FIELD_RATINGS, laboratory_rating
from optiwall.arrays import Floats, Indices, Mask
from optiwall.building.in_rooms import InRooms
from optiwall.models.method import Method
from optiwall.search.request import Search
from optiwall.walls.batch import WallBatch

FARTHEST_ERROR_DB, HALVINGS = 100.0, 32


@dataclass(frozen=True)
class Verdicts:
    """For walls that share a method."""

    search: Search
    method: Method
    walls: WallBatch
    ratings: dict[str, Floats]  # of the walls alone
    in_rooms: InRooms | None  # if a target depends on the rooms

    @classmethod
    def of(cls, search: Search, method: Method, walls: WallBatch) -> "Verdicts":
        names, in_rooms = search.wall_ratings, None
        ratings = dict(zip(names, method.rate(walls, names), strict=True))
        if search.rooms and search.targets.keys() & FIELD_RATINGS:
            in_rooms = InRooms.of(
                search.rooms, method, walls, search.targets, search.options.openings, ratings
            )
        return cls(search, method, walls, ratings, in_rooms)

    def take(self, rows: Indices) -> "Verdicts":
        return replace(
            self,
            walls=self.walls.take(rows),
            ratings={name: values[rows] for name, values in self.ratings.items()},
            in_rooms=self.in_rooms and self.in_rooms.take(rows),
        )

    def _rooms_for(self, name: str) -> InRooms | None:
        return self.in_rooms if name in FIELD_RATINGS else None

    def _with_openings(self, name: str, overrated_db: Floats | float = 0.0) -> Floats:
        name = laboratory_rating(name)  # with no rooms, R′w is from a method that gives it itself
        rating = self.ratings[name] - overrated_db
        if not self.search.options.openings:
            return rating
        openings = [
            (opening.area_m2, opening.ratings[name]) for opening in self.search.options.openings
        ]
        area = self.walls.column("width_m") * self.walls.column("height_m")
        return combined_rating(rating, area, openings)

    def achieved(self, name: str) -> Floats:
        """A target's rating as predicted, with the study's doors and windows."""
        rooms = self._rooms_for(name)
        return rooms.value(name) if rooms else self._with_openings(name)

    def safely_achieved(self, name: str) -> Floats:
        """The same with the margin taken off; NaN for a wall that has none."""
        if rooms := self._rooms_for(name):
            return rooms.safe_value(name, self.search.options.confidence)
        return self._with_openings(
            name, self.method.margin(self.walls, self.search.options.confidence)
        )

    def shortfall(self) -> Floats:
        """Decibels by which each wall misses its hardest target; 0 or less if it passes."""
        each = [
            least - self.achieved(name) for name, least in self.search.least_predictions.items()
        ]
        return np.maximum.reduce(each).round(6)

    def is_safe(self) -> Mask:
        """For walls that pass. The margin is held against the target, without a safety term."""
        safe = self.method.can_be_safe(self.walls)
        for name, target in self.search.targets.items():
            safe = safe & ((target - self.safely_achieved(name)).round(6) <= 0)
        return safe

    def _chance(self, name: str, target: float) -> Floats:
        if rooms := self._rooms_for(name):
            return rooms.pass_chance(name, target)
        high = np.full(len(self.walls), FARTHEST_ERROR_DB)
        low = -high
        for _ in range(HALVINGS):  # by how much the wall may be overrated, and still pass
            middle = (low + high) / 2
            passes = self._with_openings(name, middle) >= target
            low, high = np.where(passes, middle, low), np.where(passes, high, middle)
        return self.method.pass_chance(self.walls, high.round(5))

    def pass_chance(self) -> Floats:
        """Of the target that is least likely to be met; NaN for a wall that is never safe."""
        chance = np.minimum.reduce([self._chance(*each) for each in self.search.targets.items()])
        return np.where(self.method.can_be_safe(self.walls), chance, np.nan)
