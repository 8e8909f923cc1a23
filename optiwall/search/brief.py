"""What a search is to do: the study, with the catalogue and the methods that it names."""

from dataclasses import dataclass

import numpy as np

from optiwall.errors import InputError
from optiwall.models.anchored import anchored
from optiwall.models.method import Method
from optiwall.models.prediction import Predicted, predict_batch
from optiwall.models.registry import NO_METHOD, assign, candidates, explain_refusal
from optiwall.search.blocks import Measure, on_each_core
from optiwall.search.new_walls import new_walls
from optiwall.search.space import Space
from optiwall.search.spec import SearchSpec
from optiwall.search.supply import Supply
from optiwall.search.upgrades import existing_wall, upgrades
from optiwall.search.usable import Usable, limit_of
from optiwall.walls.batch import WallBatch
from optiwall.walls.catalogue import Catalogue
from optiwall.walls.cost import Costs


@dataclass(frozen=True)
class Brief:
    """It can be pickled, and so sent to another process."""

    spec: SearchSpec
    catalogue: Catalogue
    method: Method | None = None

    @property
    def supply(self) -> Supply:
        return Supply(self.spec, self.catalogue)

    @property
    def existing(self) -> Predicted | None:
        """The wall that is already there, as the methods predict it without its test."""
        if not self.spec.existing:
            return None
        wall, assumed = existing_wall(self.spec, self.catalogue)
        return predict_batch(wall, candidates(self.method), assumed)

    @property
    def shift_db(self) -> float:
        """Whole decibels, so that every rating moves alike."""
        if not (self.spec.tested and (existing := self.existing)):
            return 0.0
        ((name, tested),) = self.spec.tested.items()
        method = existing.method(0)
        if name not in method.gives:
            raise InputError(f"{method.name} does not give {name}, so it cannot use that test.")
        return float(np.floor(tested - method.rate(existing.walls, [name])[0][0] + 1e-9))

    @property
    def usable(self) -> Usable:
        methods, existing = candidates(self.method), self.existing
        if existing is None:
            return Usable(methods)
        if self.spec.tested:
            was_tested = self.spec.tested.keys() >= self.spec.targets.keys()
            shift_db, wall = self.shift_db, existing.walls if was_tested else None
            methods = tuple(anchored(method, shift_db, wall) for method in methods)
        outside = existing.method(0).out_of_range(existing.walls)
        return Usable(methods, frozenset(limit_of(flag) for flag in outside if flag.rows[0]))

    def space(self, keep_mirrors: bool = False) -> Space:
        supply = self.supply

        def measure_for(tables: WallBatch) -> Measure:
            return Costs.of(tables).total

        if self.spec.existing:
            return upgrades(supply, measure_for)
        return new_walls(supply, measure_for, self.method is not None, keep_mirrors)

    def check(self, space: Space) -> None:
        methods, kinds = candidates(self.method), set()
        if self.method and (lacking := set(self.spec.targets) - set(self.method.gives)):
            raise InputError(
                f"{self.method.name} gives {self.method.gives[0]} alone, so it cannot aim at"
                f" {min(lacking)}. Change the target or the method."
            )
        for block in space.blocks:
            walls = on_each_core(block.faces)
            chosen = assign(walls, methods)
            for position, method in enumerate(methods):
                kinds |= set(np.unique(method.is_apparent(walls)[chosen == position]))
            smallest = (walls.column("width_m") * walls.column("height_m")).min()
            if (opened := sum(opening.area_m2 for opening in self.spec.openings)) >= smallest:
                raise InputError(
                    f"the openings take {opened:g} m² of a {smallest:g} m² wall. Give the wall's"
                    " width_m and height_m, openings included."
                )
        if len(kinds) > 1 and not self.spec.mix_apparent:
            raise InputError(
                "the flanking columns give apparent R′ for the masonry, while the stud walls get"
                " laboratory R, and the two do not compare. Search them apart, or set"
                " mix_apparent = true under [search] to rank them together all the same."
            )

    def why_none(self, space: Space) -> str:
        methods = candidates(self.method)
        firsts = [(block, block.walls(np.array([0]))) for block in space.blocks]
        for block, wall in firsts:
            if (chosen := assign(wall, methods)[0]) == NO_METHOD:
                continue
            if not block.spans_its_supports(wall)[0]:
                return "The boards cannot span the studs. Use thicker boards or closer studs."
            for flag in methods[chosen].out_of_range(wall):
                if flag.rows[0]:
                    return f"{flag.text} A search stays inside it: change the choices."
        reason = explain_refusal(firsts[0][1], 0, methods)
        return f"For one, {reason}"
