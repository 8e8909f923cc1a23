"""The batched sweep inside a trial: it settles a set of walls exactly."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from optiwall.acoustics.composite import combined_rating
from optiwall.arrays import Floats, Indices, Mask
from optiwall.models.method import Method
from optiwall.models.registry import NO_METHOD, assign
from optiwall.search.blocks import Block
from optiwall.search.leaders import FRONT_REACH_DB, HIGHEST, SAFE, Candidate, Leaders
from optiwall.search.space import Space
from optiwall.search.spec import SearchSpec
from optiwall.walls.batch import WallBatch, any_flag

WALLS_A_CHUNK = 32_768  # the cost bound tightens after each; the kernels spread it over the cores
LOWEST_SLOT = -200


def with_openings(spec: SearchSpec, walls: WallBatch, name: str, rating: Floats) -> Floats:
    """A rating of each wall together with the study's doors and windows."""
    if not spec.openings:
        return rating
    openings = [(opening.area_m2, opening.ratings[name]) for opening in spec.openings]
    return combined_rating(rating, walls.column("width_m") * walls.column("height_m"), openings)


def _cheapest_in_each(slots: Indices, cost: Floats, *tie_breaks: Floats) -> Indices:
    """For each slot that occurs, the position of its cheapest wall."""
    lowest = np.full(slots.max() + 1, np.inf)
    np.minimum.at(lowest, slots, cost)
    tied = np.flatnonzero(cost == lowest[slots])
    tied = tied[np.lexsort([key[tied] for key in reversed(tie_breaks)])]
    return tied[np.unique(slots[tied], return_index=True)[1]]


@dataclass(frozen=True)
class Sweeper:
    spec: SearchSpec
    space: Space
    methods: Sequence[Method]

    def method_of(self, block: Block, walls: WallBatch) -> Indices:
        """The method for each wall; NO_METHOD if it cannot be built or is out of range."""
        chosen = assign(walls, self.methods)
        usable = block.spans_its_supports(walls)
        for position, method in enumerate(self.methods):
            if (its_own := chosen == position).any():
                usable &= ~(its_own & any_flag(method.out_of_range(walls), len(walls)))
        return np.where(usable, chosen, NO_METHOD)

    def _within_limits(self, walls: WallBatch) -> Mask:
        within = np.ones(len(walls), dtype=bool)
        if self.spec.max_thickness_mm is not None:
            within &= walls.thickness_mm <= self.spec.max_thickness_mm + 1e-9
        if self.spec.max_mass_kg_m2 is not None:
            within &= walls.mass_kg_m2 <= self.spec.max_mass_kg_m2 + 1e-9
        return within

    def _shortfall(self, walls: WallBatch, ratings: list[Floats], margin: Floats | float) -> Floats:
        shortfalls = [
            target - with_openings(self.spec, walls, name, rating - margin)
            for (name, target), rating in zip(self.spec.targets.items(), ratings, strict=True)
        ]
        return np.maximum.reduce(shortfalls).round(6)

    def _settle(self, block_number: int, numbers: Indices, bound: float) -> Leaders:
        block = self.space.blocks[block_number]
        walls = block.walls(numbers)
        chosen = self.method_of(block, walls)
        found = Leaders(walls=int((chosen != NO_METHOD).sum()))
        costs = block.costs.total(walls)
        chosen[(costs > bound) | ~self._within_limits(walls)] = NO_METHOD
        for position, method in enumerate(self.methods):
            rows = np.flatnonzero(chosen == position)
            if not len(rows):
                continue
            found.predicted += len(rows)
            group, cost = walls.take(rows), costs[rows]
            ratings = method.rate(group, list(self.spec.targets))
            shortfall, thickness = self._shortfall(group, ratings, 0.0), group.thickness_mm.round(6)
            level = np.clip(np.floor(-shortfall), LOWEST_SLOT, FRONT_REACH_DB).astype(np.intp)
            is_safe = self._shortfall(group, ratings, method.margin(group)) <= 0
            is_highest = shortfall == shortfall.min()
            for slots in (
                level,
                np.where(is_safe, SAFE, level),
                np.where(is_highest, HIGHEST, level),
            ):
                for best in _cheapest_in_each(slots - LOWEST_SLOT, cost, shortfall, thickness):
                    merit = (float(key[best]) for key in (cost, shortfall, thickness))
                    place = block_number, int(numbers[rows[best]])
                    found.offer(block.framing, int(slots[best]), Candidate._make((*merit, *place)))
        return found

    def sweep(
        self, block: int, count: int, numbers: Callable[[Indices], Indices], known: Leaders | None
    ) -> Leaders:
        """Settle the walls `numbers(0 … count)` of a block. Those that cost more than `known`
        walls allow are counted but not predicted; with None, all are predicted."""
        found, so_far = Leaders(), Leaders(dict(known.slots) if known else {})
        for start in range(0, count, WALLS_A_CHUNK):
            chunk = numbers(np.arange(start, min(start + WALLS_A_CHUNK, count)))
            bound = so_far.cost_bound(self.space.blocks[block].framing) if known else math.inf
            result = self._settle(block, chunk, bound)
            found.merge(result)
            so_far.merge(result)
        return found
