"""What a study measures of a wall: a rating in the laboratory or in rooms, or its cost."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from optiwall.acoustics.ratings import laboratory_rating
from optiwall.acoustics.weighting import rating
from optiwall.arrays import Floats, Indices, Mask
from optiwall.assessment.assessment import Assessment, Conditions
from optiwall.building.rooms import Rooms
from optiwall.models.lining import Lining
from optiwall.models.method import Method, not_modelled
from optiwall.models.registry import by_method, candidates
from optiwall.text.errors import InputError
from optiwall.text.notes import Note, Say
from optiwall.walls.batch import WallBatch
from optiwall.walls.cost import wall_costs
from optiwall.walls.wall_table import Flag

COST = "cost"
_NUDGE_DB = 0.01


@dataclass(frozen=True)
class Output:
    """A study may add a lining or take one off, so it holds one method in both forms."""

    name: str
    bare: Method
    lined: Method | None
    rooms: Rooms | None = None  # only for a field rating
    overrated_db: float = 0.0  # how much worse than predicted the wall is, against its flanks

    @classmethod
    def by(cls, method: Method, name: str, rooms: Rooms | None = None) -> "Output":
        if isinstance(method, Lining):
            return cls(name, method.base, method, rooms)
        return cls(name, method, next(iter(candidates(method)[1:]), None), rooms)

    @property
    def in_decibels(self) -> "Output":
        """The output that steps and changes are measured by."""
        return replace(self, name=self.bare.gives[0]) if self.name == COST else self

    def groups(self, walls: WallBatch) -> Iterator[tuple[Method, Indices, WallBatch]]:
        chosen = (walls.is_lined & (self.lined is not None)).astype(np.intp)
        return by_method(walls, (self.bare, self.lined or self.bare), chosen)

    def method_of(self, wall: WallBatch) -> Method:
        return next(self.groups(wall))[0]

    def each(self, walls: WallBatch, find: Callable[[Method, WallBatch], Floats]) -> Floats:
        """What `find` gives for each wall, under the form of the method that suits it."""
        parts = [(find(method, group), rows) for method, rows, group in self.groups(walls)]
        found = np.empty((len(walls), *parts[0][0].shape[1:]))
        for part, rows in parts:
            found[rows] = part
        return found

    def flags(
        self, walls: WallBatch, find: Callable[[Method, WallBatch], list[Flag]]
    ) -> list[Flag]:
        """Those of `find` that some wall raises."""
        raised: dict[Note, Mask] = {}
        for method, rows, group in self.groups(walls):
            for flag in (flag for flag in find(method, group) if flag.rows.any()):
                raised.setdefault(flag.note, np.zeros(len(walls), dtype=bool))[rows] |= flag.rows
        return [Flag(rows, note) for note, rows in raised.items()]

    def out_of_range(self, walls: WallBatch) -> list[Flag]:
        return self.flags(walls, lambda method, group: method.out_of_range(group))

    def cautions(self, walls: WallBatch) -> list[Flag]:
        return self.flags(
            walls, lambda method, group: [*method.omitted_paths(group), *method.cautions(group)]
        )

    def refusals(self, walls: WallBatch) -> list[Flag]:
        def find(method: Method, group: WallBatch) -> list[Flag]:
            unlined = Flag(
                group.is_lined & (self.lined is None), not_modelled("it does not model linings")
            )
            return [unlined, *method.refusals(group)]

        return self.flags(walls, find)

    def of(self, walls: WallBatch, continuous: bool = True) -> Floats:
        """The output for each wall in column 0, then R by band if it rests on a spectrum."""
        if self.name != COST and (refused := self.refusals(walls)):
            raise InputError(
                f"{self.bare.name} cannot describe some of these walls: {refused[0].note}. Narrow"
                " the factors, or use another method.",
                Say.NOT_MODELLED,
            )
        return self.of_described(walls, continuous)

    def of_described(self, walls: WallBatch, continuous: bool = True) -> Floats:
        """The same, for walls that the method is known to describe."""
        if self.name == COST:
            return wall_costs(walls)[:, None]
        return self.each(walls, lambda method, group: self._rate(method, group, continuous))

    def _rate(self, method: Method, walls: WallBatch, continuous: bool) -> Floats:
        name = laboratory_rating(self.name)
        if method.has_spectra:
            spectra = method.spectra(walls)
            rated = rating(spectra, name, continuous)
        else:
            spectra, rated = np.empty((len(walls), 0)), method.rate(walls, [name], continuous)[0]
        if self.rooms:
            assessed = Assessment.of(
                method, walls, Conditions(self.rooms), [self.name], {name: rated}, continuous
            )
            rated = (
                assessed.unrounded(self.name, self.overrated_db)
                if continuous
                else assessed.value(self.name)
            )
        return np.column_stack([rated, spectra])

    def reach(self, walls: WallBatch) -> Floats:
        """How much of an error in each wall's own rating reaches the output: in rooms, not all."""
        if not self.rooms:
            return np.ones(len(walls))
        worse = replace(self, overrated_db=self.overrated_db + _NUDGE_DB)
        return (self.of_described(walls) - worse.of_described(walls))[:, 0] / _NUDGE_DB

    def assessed(self, walls: WallBatch, find: Callable[[Assessment], Floats]) -> Floats:
        """What `find` gives for each wall, which is assessed as `optimise` would."""
        conditions = Conditions(self.rooms)
        return self.each(
            walls, lambda method, group: find(Assessment.of(method, group, conditions, [self.name]))
        )

    def pass_chance(self, walls: WallBatch, target: float) -> Floats:
        """With the model's error; NaN for a wall that is never safe."""
        return self.assessed(walls, lambda assessed: assessed.pass_chance({self.name: target}))
