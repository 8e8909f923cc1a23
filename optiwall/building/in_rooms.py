"""A batch of walls in two rooms: the paths between them, and the field ratings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from optiwall.acoustics.ratings import term_of
from optiwall.arrays import Floats, Indices, Mask
from optiwall.building.assumptions import wall_notes
from optiwall.building.elements import Partitions, as_built, predicted_partitions, rows_of
from optiwall.building.one_wall import Building, rate_building
from optiwall.building.paths import all_paths, decibels, room_term, transmission
from optiwall.building.rooms import Opening, Rooms
from optiwall.models.method import Method
from optiwall.walls.batch import WallBatch


class _Transmitted(NamedTuple):
    """The paths' energy, by how much of an error in the wall's rating each takes."""

    wall: Floats  # all of it
    corners: Floats  # half
    others: Floats  # none

    def rating(self, overrated_db: Floats | float = 0.0) -> Floats:
        half = transmission(-overrated_db / 2)
        return decibels((self.wall * half + self.corners) * half + self.others)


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
        rated: Mapping[str, Floats],
        openings: Sequence[Opening] = (),
        continuous: bool = False,
    ) -> "InRooms":
        """For the field ratings that rest on `rated`, the walls' own laboratory ratings."""
        built, ratings = as_built(rooms, walls), dict(rated)
        if built is not walls:
            ratings = dict(zip(rated, method.rate(built, list(rated), continuous), strict=True))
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
        traits.append(walls.joint_db)
        traits += [values for rated in walls.rated.values() for values in rated]
        traits += [self.walls.column(name) for name in ("width_m", "height_m", "edges")]
        table = np.column_stack(np.broadcast_arrays(*traits))
        return np.unique(table, axis=0, return_index=True, return_inverse=True)[1:]

    @property
    def built(self) -> WallBatch:
        return as_built(self.rooms, self.walls)

    def rating(self, name: str, overrated_db: Floats | float = 0.0) -> Floats:
        """A field rating, unrounded, if the wall were that much worse than predicted."""
        apparent = self._transmitted[term_of(name)].rating(overrated_db)
        return apparent + room_term(name, self._partitions.size)

    def building(self, wall: int = 0) -> Building:
        """One wall's paths, as `flanking` returns them."""
        one, partition = self.walls.take([wall]), self._partitions.take([wall])
        notes = wall_notes(self.rooms, self.method, one, partition)
        return rate_building(self.rooms, partition, self.openings, notes)
