"""The ratings of walls where they will stand, with their margins and their chances of passing."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from optiwall.acoustics.composite import combined_rating, wall_rating_needed
from optiwall.acoustics.ratings import FIELD_RATINGS, laboratory_rating, term_of
from optiwall.arrays import Floats, Indices, Mask
from optiwall.building.elements import is_for_two_leaf_rule
from optiwall.building.in_rooms import InRooms
from optiwall.building.one_wall import to_tenths
from optiwall.building.rooms import Opening, Rooms
from optiwall.models.cavity import Cavity
from optiwall.models.method import Method
from optiwall.models.rating_errors import RatingError, deviations
from optiwall.options.declaration import USUAL_CONFIDENCE
from optiwall.walls.batch import WallBatch

FLANKING_SD_DB = 2.0  # of the simplified model (EN 12354-1:2000, clause 5)
_FARTHEST_DEVIATIONS, _HALVINGS = 12.0, 30


@dataclass(frozen=True)
class Conditions:
    """Where the walls stand, and how sure a safe rating must be."""

    rooms: Rooms | None = None
    openings: tuple[Opening, ...] = ()
    confidence: float = USUAL_CONFIDENCE
    tested: WallBatch | None = (
        None  # an existing wall, which needs no margin if it is left as it is
    )
    is_published: bool = False  # the walls' own ratings are from tests, and take no margin

    def field_ratings(self, method: Method) -> list[str]:
        """Those that rest on a rating which both the method and every opening give."""
        offered = [method.gives, *(opening.ratings for opening in self.openings)]
        names = FIELD_RATINGS if self.rooms else ()
        return [name for name in names if all(laboratory_rating(name) in each for each in offered)]


@dataclass(frozen=True)
class Assessment:
    """Walls that share a method. What is said of each depends on that wall alone."""

    method: Method
    walls: WallBatch
    conditions: Conditions
    ratings: dict[str, Floats]  # of the walls alone
    in_rooms: InRooms | None  # if a rating that was asked for depends on the rooms

    @classmethod
    def of(
        cls,
        method: Method,
        walls: WallBatch,
        conditions: Conditions,
        names: Iterable[str],
        rated: Mapping[str, Floats] | None = None,
        continuous: bool = False,
    ) -> "Assessment":
        """For these laboratory or field ratings.

        `rated` holds the walls' own ratings, if the caller has them already. With `continuous`,
        those are not rounded to whole decibels.
        """
        names, rooms, in_rooms = list(names), conditions.rooms, None
        if rated is None:
            own = list(dict.fromkeys(map(laboratory_rating, names)))
            rated = dict(zip(own, method.rate(walls, own, continuous), strict=True))
        if rooms and (fields := [name for name in names if name in FIELD_RATINGS]):
            needed = {own: rated[own] for own in map(laboratory_rating, fields)}
            in_rooms = InRooms.of(rooms, method, walls, needed, conditions.openings, continuous)
        return cls(method, walls, conditions, dict(rated), in_rooms)

    def take(self, rows: Indices) -> "Assessment":
        return replace(
            self,
            walls=self.walls.take(rows),
            ratings={name: values[rows] for name, values in self.ratings.items()},
            in_rooms=self.in_rooms and self.in_rooms.take(rows),
        )

    def _rooms_for(self, name: str) -> InRooms | None:
        """With no rooms, R′w is from a method that gives it itself."""
        return self.in_rooms if name in FIELD_RATINGS else None

    def _openings(self, name: str) -> tuple[Floats, list[tuple[float, float]]]:
        """The whole area of each wall, and each opening's area and rating."""
        own, area = (
            laboratory_rating(name),
            self.walls.column("width_m") * self.walls.column("height_m"),
        )
        return area, [(each.area_m2, each.ratings[own]) for each in self.conditions.openings]

    def unrounded(self, name: str, overrated_db: Floats | float = 0.0) -> Floats:
        """A rating with the rooms and openings, if the wall were that much worse than predicted."""
        if rooms := self._rooms_for(name):
            return rooms.rating(name, overrated_db)
        rating = self.ratings[laboratory_rating(name)] - overrated_db
        return (
            combined_rating(rating, *self._openings(name)) if self.conditions.openings else rating
        )

    def value(self, name: str) -> Floats:
        """A rating as predicted. One in rooms is given to 0.1 dB."""
        return to_tenths(self.unrounded(name)) if self._rooms_for(name) else self.unrounded(name)

    @cached_property
    def _is_tested(self) -> Mask:
        tested = self.conditions.tested
        if tested is None:
            return np.full(len(self.walls), self.conditions.is_published)
        return np.isclose(self.walls.mass_kg_m2, tested.mass_kg_m2[0]) & np.isclose(
            self.walls.thickness_mm, tested.thickness_mm[0]
        )

    def rests_on_standard(self, name: str) -> Mask:
        """Where DIN 4109-2's calculation for two leaves stands in for the tests that are lacking.

        The prediction is never above it, and the margin for flanking is over its safety term.
        """
        rooms = self._rooms_for(name)
        if not rooms or term_of(name) or not isinstance(self.method, Cavity):
            return np.zeros(len(self.walls), dtype=bool)
        return is_for_two_leaf_rule(rooms.rooms, self.walls)

    def _needs_no_margin(self, name: str) -> Mask:
        return self._is_tested | self.rests_on_standard(name)

    def error(self, name: str = "Rw") -> RatingError:
        """The error of the wall's own rating. Rooms may change its size, and so its error."""
        rooms = self._rooms_for(name)
        error = self.method.rating_error(rooms.built if rooms else self.walls)
        error = error.widened(self.method.term_sd_db(laboratory_rating(name)))
        exempt = self._needs_no_margin(name)
        return error.but_none_for(exempt) if exempt.any() else error

    def _lowered(
        self, name: str, bias: Floats, scatter: Floats, of_flanks: Floats | float
    ) -> Floats:
        """A field rating less the wall's bias, and less two independent errors of one sign."""
        likely = self.unrounded(name, bias)
        by_wall = likely - self.unrounded(name, bias + scatter)
        return likely - np.copysign(np.hypot(by_wall, of_flanks), of_flanks)

    @cached_property
    def _safe_values(self) -> dict[str, Floats]:
        """Kept, for a schedule holds the same walls against many targets."""
        return {}

    def safe_value(self, name: str) -> Floats:
        """What is reached with the confidence; NaN for a wall with no margin.

        In rooms the wall's margin goes through its own paths, and what that costs is added in
        quadrature to the margin of the flanking model, which is the least that is taken off.
        """
        if name not in self._safe_values:
            self._safe_values[name] = self._safe_value(name)
        return self._safe_values[name]

    def _safe_value(self, name: str) -> Floats:
        error, confidence = self.error(name), self.conditions.confidence
        if not self._rooms_for(name):
            return self.unrounded(name, error.margin(confidence))
        of_flanks = deviations(confidence) * FLANKING_SD_DB
        both = self._lowered(name, error.bias, error.margin(confidence) - error.bias, of_flanks)
        return to_tenths(np.minimum(both, self.unrounded(name) - of_flanks))

    def chance(self, name: str, target: float) -> Floats:
        """The highest confidence with which a target is met; NaN for a wall with no margin."""
        error = self.error(name)
        if not self._rooms_for(name):
            needed = wall_rating_needed(target, *self._openings(name))
            return error.chance_within((self.ratings[laboratory_rating(name)] - needed).round(5))
        high = np.full(len(self.walls), _FARTHEST_DEVIATIONS)
        low = -high
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            reached = self._lowered(name, error.bias, middle * error.sd, middle * FLANKING_SD_DB)
            passes = to_tenths(reached) >= target
            low, high = np.where(passes, middle, low), np.where(passes, high, middle)
        return RatingError(0 * error.bias, np.ones(1)).chance_within(high)

    @cached_property
    def _is_backed(self) -> Mask:
        return self.method.can_be_safe(self.walls)

    def can_be_safe(self, names: Iterable[str] = ("Rw",)) -> Mask:
        """Where the evidence backs a margin for each of these ratings, and so a chance."""
        exempt = np.logical_and.reduce([self._needs_no_margin(name) for name in names])
        return self._is_backed | exempt

    def shortfall(self, targets: Mapping[str, float]) -> Floats:
        """Decibels by which each wall misses its hardest target; 0 or less if it passes."""
        each = [target - self.value(name) for name, target in targets.items()]
        return np.maximum.reduce(each).round(6)

    def is_safe(self, targets: Mapping[str, float]) -> Mask:
        """Which walls meet every target with their margins taken off."""
        each = [(least - self.safe_value(name)).round(6) <= 0 for name, least in targets.items()]
        return np.logical_and.reduce([self.can_be_safe(targets), *each])

    def pass_chance(self, targets: Mapping[str, float]) -> Floats:
        """Of the target that is least likely to be met; NaN for a wall that is never safe."""
        chance = np.minimum.reduce([self.chance(*each) for each in targets.items()])
        return np.where(self.can_be_safe(targets), chance, np.nan)
