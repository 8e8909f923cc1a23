"""Whether walls meet the targets: as predicted, and with their margins taken off."""

from dataclasses import dataclass, replace

import numpy as np

from optiwall.acoustics.composite import combined_rating
from optiwall.arrays import Floats, Indices, Mask
from optiwall.models.method import Method
from optiwall.search.spec import SearchSpec
from optiwall.walls.batch import WallBatch


@dataclass(frozen=True)
class Verdicts:
    """For walls that share a method."""

    spec: SearchSpec
    method: Method
    walls: WallBatch
    ratings: dict[str, Floats]  # of the walls alone, for each target

    @classmethod
    def of(cls, spec: SearchSpec, method: Method, walls: WallBatch) -> "Verdicts":
        names = list(spec.targets)
        return cls(spec, method, walls, dict(zip(names, method.rate(walls, names), strict=True)))

    def take(self, rows: Indices) -> "Verdicts":
        ratings = {name: values[rows] for name, values in self.ratings.items()}
        return replace(self, walls=self.walls.take(rows), ratings=ratings)

    def _area(self) -> Floats:
        return self.walls.column("width_m") * self.walls.column("height_m")

    def achieved(self, name: str, margin: Floats | float = 0.0) -> Floats:
        """A target's rating, with the study's doors and windows."""
        rating = self.ratings[name] - margin
        if not self.spec.openings:
            return rating
        openings = [(opening.area_m2, opening.ratings[name]) for opening in self.spec.openings]
        return combined_rating(rating, self._area(), openings)

    def shortfall(self, margin: Floats | float = 0.0) -> Floats:
        """Under the target that is missed most."""
        each = [target - self.achieved(name, margin) for name, target in self.spec.targets.items()]
        return np.maximum.reduce(each).round(6)

    def is_safe(self) -> Mask:
        margin = self.method.margin(self.walls, self.spec.confidence)
        return self.method.can_be_safe(self.walls) & (self.shortfall(margin) <= 0)

    def pass_chance(self) -> Floats:
        """By how much the wall may be overrated and still pass, as a chance."""
        low, high = np.full(len(self.walls), -100.0), np.full(len(self.walls), 100.0)
        for _ in range(32):
            middle = (low + high) / 2
            passes = self.shortfall(middle) <= 0
            low, high = np.where(passes, middle, low), np.where(passes, high, middle)
        return self.method.pass_chance(self.walls, high.round(5))
