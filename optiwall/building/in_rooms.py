"""A batch of walls in two rooms: field ratings, with their margins and chances."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from optiwall.acoustics.ratings import FIELD_RATINGS, FIELD_TERMS, laboratory_rating, term_of
from optiwall.arrays import Floats, Indices, Mask
from optiwall.building.assumptions import wall_notes
from optiwall.building.elements import Partitions, as_built, predicted_partitions, rows_of
from optiwall.building.one_wall import Building, rate_building, to_tenths
from optiwall.building.paths import all_paths, decibels, room_term, transmission
from optiwall.building.rooms import Opening, Rooms
from optiwall.models.method import Method
from optiwall.models.rating_errors import RatingError, deviations
from optiwall.options.declaration import USUAL_CONFIDENCE
from optiwall.walls.batch import WallBatch

MODEL_SD_DB = 2.0  # of the simplified model (EN 12354-1:2000, clause 5)
_FARTHEST_DEVIATIONS, _HALVINGS = 12.0, 30


def can_be_in_rooms(method: Method, openings: Sequence[Opening]) -> bool:
    """Whether the wall and its doors share a rating that a field value rests on."""
    given = [method.gives, *(opening.ratings for opening in openings)]
    return any(all(f"Rw{term}" in each for each in given) for term in FIELD_TERMS)


class _Transmitted(NamedTuple):
    """The paths' energy, by how much of an error in the wall's rating each takes."""

    wall: Floats  # all of it
    corners: Floats  # half
    others: Floats  # none

    def rating(self, overrated_db: Floats | float = 0.0) -> Floats:
        half = transmission(-overrated_db / 2)
        return decibels((self.wall * half + self.corners) * half + self.others)

    def lowered(self, bias: Floats, scatter: Floats, model_scatter: Floats | float) -> Floats:
        """The rating less the wall's bias, and less two independent errors of one sign."""
        likely = self.rating(bias)
        by_wall = likely - self.rating(bias + scatter)
        return likely - np.copysign(np.hypot(by_wall, model_scatter), model_scatter)


@dataclass(frozen=True)
class InRooms:
    """Walls that share a method. What is said of each depends on that wall alone."""

    rooms: Rooms
    method: Method
    walls: WallBatch
    openings: tuple[Opening, ...]
    _partitions: Partitions
    _transmitted: dict[str, _Transmitted]  # by adaptation term

    @classmethod
    def of(
        cls,
        rooms: Rooms,
        method: Method,
        walls: WallBatch,
        names: Iterable[str] | None = None,
        openings: Sequence[Opening] = (),
        rated: Mapping[str, Floats] | None = None,
        continuous: bool = False,
    ) -> "InRooms":
        """For the field ratings among `names`; by default all that method and openings allow.

        `rated` holds any laboratory ratings of the walls that the caller has already. With
        `continuous`, the walls' ratings are not rounded to whole decibels.
        """
        offered = [method.gives, *(opening.ratings for opening in openings)]
        if names is None:
            names = [n for n in FIELD_RATINGS if all(laboratory_rating(n) in o for o in offered)]
        needed = list(dict.fromkeys(laboratory_rating(n) for n in names if n in FIELD_RATINGS))
        built = as_built(rooms, walls)
        ratings = dict(rated or {}) if built is walls else {}
        if lacking := [name for name in needed if name not in ratings]:
            ratings |= dict(zip(lacking, method.rate(built, lacking, continuous), strict=True))
        ratings = {name: ratings[name] for name in needed}
        partitions = predicted_partitions(rooms, method, built, ratings, continuous)
        transmitted = {}
        for term in partitions.rated:
            sums = {1.0: np.zeros(len(walls)), 0.5: np.zeros(1), 0.0: np.zeros(1)}
            for path in all_paths(rooms, partitions, term, openings):
                sums[path.wall_part] = sums[path.wall_part] + transmission(path.R)
            transmitted[term] = _Transmitted(*sums.values())
        return cls(rooms, method, walls, tuple(openings), partitions, transmitted)

    def take(self, rows: Indices | Mask | list[int]) -> "InRooms":
        transmitted = {
            term: _Transmitted(sums.wall[rows], *(rows_of(part, rows) for part in sums[1:]))
            for term, sums in self._transmitted.items()
        }
        return replace(
            self,
            walls=self.walls.take(rows),
            _partitions=self._partitions.take(rows),
            _transmitted=transmitted,
        )

    def distinct(self) -> tuple[Indices, Indices]:
        """One wall for each different `building`, and which of those each wall is like."""
        walls = self._partitions
        traits = [*walls.size, walls.construction, walls.mass, walls.edges, walls.is_apparent]
        traits += [values for rated in walls.rated.values() for values in rated]
        traits += [self.walls.column(name) for name in ("width_m", "height_m", "edges")]
        table = np.column_stack(np.broadcast_arrays(*traits))
        return np.unique(table, axis=0, return_index=True, return_inverse=True)[1:]

    def _error(self) -> RatingError:
        return self.method.rating_error(as_built(self.rooms, self.walls))

    def _in_room(self, name: str, apparent: Floats) -> Floats:
        return to_tenths(apparent + room_term(name, self._partitions.size))

    def unrounded(self, name: str, overrated_db: Floats | float = 0.0) -> Floats:
        """A field rating, if the wall were that much worse than it is predicted to be."""
        apparent = self._transmitted[term_of(name)].rating(overrated_db)
        return apparent + room_term(name, self._partitions.size)

    def value(self, name: str) -> Floats:
        """A field rating as predicted, with the openings, to 0.1 dB."""
        return to_tenths(self.unrounded(name))

    def safe_value(self, name: str, confidence: float = USUAL_CONFIDENCE) -> Floats:
        """What the rooms reach with this confidence; NaN for a wall with no margin.

        The wall's margin goes through its own paths, and what that costs is added in quadrature
        to the margin of the flanking model, which is the least that is taken off.
        """
        sums, error = self._transmitted[term_of(name)], self._error()
        model_margin = deviations(confidence) * MODEL_SD_DB
        both = sums.lowered(error.bias, error.margin(confidence) - error.bias, model_margin)
        return self._in_room(name, np.minimum(both, sums.rating() - model_margin))

    def pass_chance(self, name: str, target: float) -> Floats:
        """The highest confidence with which the target is met; NaN for a wall with no margin."""
        sums, error = self._transmitted[term_of(name)], self._error()
        high = np.full(len(self.walls), _FARTHEST_DEVIATIONS)
        low = -high
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            reached = sums.lowered(error.bias, middle * error.sd, middle * MODEL_SD_DB)
            passes = self._in_room(name, reached) >= target
            low, high = np.where(passes, middle, low), np.where(passes, high, middle)
        return RatingError(0 * error.bias, np.ones(1)).chance_within(high)

    def building(self, wall: int = 0) -> Building:
        """One wall's paths, as `flanking` returns them."""
        one, partition = self.walls.take([wall]), self._partitions.take([wall])
        notes = wall_notes(self.rooms, self.method, one, partition)
        return rate_building(self.rooms, partition, self.openings, notes)
