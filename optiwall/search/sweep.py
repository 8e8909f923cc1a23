"""The batched sweep inside a trial: it settles a set of walls exactly."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from optiwall.acoustics.jit import in_threads
from optiwall.arrays import Floats, Indices
from optiwall.assessment.assessment import Assessment
from optiwall.models.registry import NO_METHOD, by_method
from optiwall.search.blocks import Block, Space
from optiwall.search.leaders import (
    FRONT_REACH_DB,
    HIGHEST,
    LOWEST_LEVEL,
    NO_BOUNDS,
    SAFE,
    SYMMETRIC,
    Bounds,
    Candidate,
    Leaders,
)
from optiwall.search.request import Search
from optiwall.search.sieve import Sieve
from optiwall.search.usable import Usable
from optiwall.walls.cost import Costs

WALLS_A_CHUNK = 32_768  # a thread's share
CHUNKS_A_ROUND = 8  # the bounds tighten after each round
SCOUTED_ONE_IN, MOST_SCOUTED = 300, 20_000  # of a block
GOLDEN_RATIO = (1 + 5**0.5) / 2


def _leading_in_each(slots: Indices, *merits: Floats) -> Indices:
    """For each slot that occurs, the position of its leading wall. Ties go to the first."""
    lowest = np.full(slots.max(initial=0) + 1, np.inf)
    np.minimum.at(lowest, slots, merits[0])
    tied = np.flatnonzero(merits[0] == lowest[slots])
    tied = tied[np.lexsort([merit[tied] for merit in reversed(merits)])]
    return tied[np.unique(slots[tied], return_index=True)[1]]


@dataclass(frozen=True)
class Sweeper:
    search: Search
    space: Space

    @cached_property
    def usable(self) -> Usable:
        return Usable.of(self.search)

    @cached_property
    def costs(self) -> list[Costs]:
        """For each block."""
        return [Costs.of(block.work(block.faces.take([0]))) for block in self.space.blocks]

    @cached_property
    def _sieves(self) -> list[Sieve | None]:
        return [Sieve.of(self.search, block, self.usable) for block in self.space.blocks]

    def next_within(self, block: int, bounds: Bounds, start: int, stop: int) -> tuple[Indices, int]:
        """A round of the walls from `start` that may matter, and where to go on."""
        if sieve := self._sieves[block]:
            return sieve.next_within(bounds, start, stop)
        most = WALLS_A_CHUNK * CHUNKS_A_ROUND
        return self.space.blocks[block].next_within(bounds.any_wall, start, stop, most)

    def assessed(self, block: Block, numbers: Indices) -> Iterator[tuple[Indices, Assessment]]:
        """Method by method, those of the walls that are usable and within the limits."""
        search, walls = self.search, block.walls(numbers)
        chosen = self.usable.method_of(block, walls)
        chosen[~search.within_limits(walls, block.work(walls))] = NO_METHOD
        for method, rows, group in by_method(walls, self.usable.methods, chosen):
            yield numbers[rows], Assessment.of(method, group, search.conditions, search.targets)

    def _settle(self, block_number: int, bounds: Bounds, chunk: Indices) -> Leaders:
        block, found = self.space.blocks[block_number], Leaders()
        for numbers, assessed in self.assessed(block, chunk):
            found.predicted += len(numbers)
            value = block.measure(assessed.walls)
            shortfall = assessed.shortfall(self.search.least_predictions)
            level = np.clip(np.floor(-shortfall), LOWEST_LEVEL, FRONT_REACH_DB).astype(np.intp)
            on_front = np.flatnonzero(value <= bounds.by_level[level - LOWEST_LEVEL])
            safe = np.flatnonzero((shortfall <= 0) & (value <= bounds.if_safe))
            safe = safe[assessed.take(safe).is_safe(self.search.targets)] if len(safe) else safe
            roles = {SAFE: safe, HIGHEST: np.flatnonzero(shortfall == shortfall.min())}
            roles |= {SYMMETRIC: safe} if block.has_like_sides else {}

            rows = np.concatenate([on_front, *roles.values()])
            slots = np.concatenate(
                [level[on_front], *(np.full(len(r), s) for s, r in roles.items())]
            )
            walls = block.work(assessed.walls.take(rows))
            is_cost = self.search.options.minimise == "cost"
            cost = value[rows] if is_cost else self.costs[block_number].total(walls)
            merits = value[rows], cost, shortfall[rows], walls.thickness_mm.round(6)
            for leader in _leading_in_each(slots - LOWEST_LEVEL, *merits):
                merit = (float(each[leader]) for each in merits)
                place = block_number, int(numbers[rows[leader]])
                found.offer(block.framing, int(slots[leader]), Candidate._make((*merit, *place)))
        return found

    def settle(self, block: int, numbers: Indices, bounds: Bounds = NO_BOUNDS) -> Leaders:
        """The leaders among these walls of a block, which are in rising order."""
        chunks = [numbers[at : at + WALLS_A_CHUNK] for at in range(0, len(numbers), WALLS_A_CHUNK)]
        found = Leaders()
        for result in in_threads(partial(self._settle, block, bounds), chunks):
            found.merge(result)
        return found

    def sweep(self, block_number: int, start: int, stop: int, known: Leaders) -> Leaders:
        """Settle a run of a block's walls, skipping those that `known` walls show cannot matter."""
        block, found, so_far = (
            self.space.blocks[block_number],
            Leaders(),
            Leaders(dict(known.slots)),
        )
        while start < stop:
            bounds = so_far.bounds(block.framing, block.has_like_sides)
            numbers, start = self.next_within(block_number, bounds, start, stop)
            result = self.settle(block_number, numbers, bounds)
            found.merge(result)
            so_far.merge(result)
        return found

    def scout(self) -> Leaders:
        """An even sample of every block, whose leaders bound the value of all the rest."""
        found = Leaders()
        for number, block in enumerate(self.space.blocks):
            count = min(block.size // SCOUTED_ONE_IN, MOST_SCOUTED)
            share = (np.arange(count) + 0.5) / max(count, 1)
            scattered = np.arange(count) * GOLDEN_RATIO % 1
            # The leaders have faces from the cheap end, so the sample leans that way.
            faces = (scattered**2 * len(block.faces)).astype(np.intp)
            cores = (share * len(block.cores)).astype(np.intp)
            bounds = found.bounds(block.framing, block.has_like_sides)
            within = block.core_floor[cores] + block.face_floor[faces] <= bounds.any_wall
            found.merge(
                self.settle(number, np.unique((cores * len(block.faces) + faces)[within]), bounds)
            )
        return found
