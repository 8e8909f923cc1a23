"""Every wall that could be a type of a job, from one sweep that all its requirements share.

A wall is left out only if another meets all that it meets, and costs no more at the lowest and at
the highest height. Cost is linear in 1/height, so the other then costs no more at any height.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from optiwall.acoustics.jit import in_threads
from optiwall.arrays import Floats, Indices, Mask
from optiwall.assessment.assessment import Assessment
from optiwall.models.registry import NO_METHOD, by_method
from optiwall.search.blocks import Block
from optiwall.search.request import Search
from optiwall.search.running import Progress, space_of
from optiwall.search.sweep import WALLS_A_CHUNK
from optiwall.search.usable import Usable
from optiwall.walls.batch import WallBatch
from optiwall.walls.cost import Costs
from optiwall.walls.framings import NO_FRAME
from optiwall.walls.parts.connections import PARTED_EDGES

CHUNKS_A_ROUND = 2
ALL_LIMITS, ANY_WALL = "all limits", "any wall"


def height_of(requirement: Search) -> float:
    return requirement.numbers("height_m")[0]


class Candidates(NamedTuple):
    meets: Mask  # by wall and requirement
    cost: Floats  # by wall: at the highest and at the lowest height
    place: Indices  # by wall: its block and its number

    def take(self, rows: Indices | Mask | list[int]) -> "Candidates":
        return Candidates(self.meets[rows], self.cost[rows], self.place[rows])

    def undominated(self, *others: "Candidates") -> "Candidates":
        """Of these and the others, by rising cost. Of equal walls, the first stays."""
        walls = Candidates(*map(np.concatenate, zip(self, *others, strict=True)))
        rest = np.lexsort((-walls.meets.sum(axis=1), walls.cost[:, 1], walls.cost[:, 0]))
        packed, kept = np.packbits(walls.meets, axis=1), []
        while len(rest):
            kept.append(first := rest[0])
            meets_more = (packed[rest] & ~packed[first]).any(axis=1)
            rest = rest[meets_more | (walls.cost[rest, 1] < walls.cost[first, 1])]
        return walls.take(kept)

    def ceiling(self, wanted: Mask) -> Floats:
        """For each set of requirements, a cost at which one of these meets them all."""
        packed = np.packbits(wanted, axis=1)
        _, first, which = np.unique(packed.view(f"V{packed.shape[1]}").ravel(), True, True)
        lacks = wanted[first].astype(np.float32) @ ~self.meets.T > 0
        cheapest = np.where(lacks, np.inf, self.cost[:, 1]).min(axis=1, initial=np.inf)
        return np.where(wanted[first].any(axis=1), cheapest, -np.inf)[which]


@dataclass
class Sweep:
    """`freed_by` holds for each requirement the limits without which some wall is safe.

    It is complete for a requirement that no wall meets, since no wall is skipped for that one.
    """

    requirements: Sequence[Search]
    freed_by: dict[int, set[str]] = field(default_factory=lambda: defaultdict(set))

    @cached_property
    def heights(self) -> list[float]:
        return [height_of(each) for each in self.requirements]

    @cached_property
    def blocks(self) -> list[Block]:
        """At the greatest height, where each wall costs least. Codes and rooms can add walls."""
        spaces = {
            (each.constructions, each.is_in_parted_rooms, each.tells_sides_apart): each
            for each in self.requirements
        }
        tallest = (each.at_height(max(self.heights)) for each in spaces.values())
        return [block for each in tallest for block in space_of(each).blocks]

    @cached_property
    def _situations(self) -> list[list[int]]:
        """The requirements that share a prediction: those of one height, in the same rooms."""
        shared = defaultdict(list)
        for at, each in sorted(enumerate(self.requirements), key=lambda e: e[1].fire_minutes):
            shared[height_of(each), id(each.rooms)].append(at)
        return list(shared.values())

    def wall(self, place: Indices, height_m: float) -> WallBatch:
        return self.blocks[place[0]].walls(place[1:]).compacted().with_size("height_m", height_m)

    def _meets(self, block: Block, walls: WallBatch, situation: list[int]) -> Mask:
        """Which of these walls are safe for each requirement of a situation."""
        asked = [self.requirements[at] for at in situation]
        first, meets = asked[0], np.zeros((len(walls), len(asked)), dtype=bool)
        names = dict.fromkeys(name for each in asked for name in each.targets)
        usable = Usable.of(first)
        chosen = usable.method_of(block, walls)
        if block.framing == NO_FRAME and "edges" not in first.choices:  # the building decides
            is_parted = walls.column("edges") == PARTED_EDGES
            chosen[~walls.is_single & (is_parted != first.is_in_parted_rooms)] = NO_METHOD
        for method, rows, group in by_method(walls, usable.methods, chosen):
            for at in situation:
                self.freed_by[at].add(ANY_WALL)
            if not first.rooms:  # in rooms, a standard can stand in for the evidence
                rows = rows[method.can_be_safe(group)]
            if not len(rows):
                continue
            group = walls.take(rows)
            assessed = Assessment.of(method, group, first.conditions, names)
            screens = first.screens(group, group)
            for column, (at, each) in enumerate(zip(situation, asked, strict=True)):
                is_safe = assessed.shortfall(each.least_predictions) <= 0
                if is_safe.any() and (is_safe := is_safe & assessed.is_safe(each.targets)).any():
                    limits = each.limits(screens)
                    broken = np.sum([~within for within in limits.values()], axis=0)
                    meets[rows, column] = is_safe & (broken == 0)
                    nearly = is_safe & (broken == 1)
                    self.freed_by[at] |= {ALL_LIMITS}
                    self.freed_by[at] |= {name for name in limits if (nearly & ~limits[name]).any()}
        return meets

    def _settle(
        self, number: int, tables: dict[float, WallBatch], known: Candidates, chunk: Indices
    ) -> Candidates:
        block, ends = self.blocks[number], (max(self.heights), min(self.heights))

        def at_height(numbers: Indices, height_m: float) -> WallBatch:
            return replace(block.walls(numbers), cores=tables[height_m].cores)

        cost = [Costs.of(tables[h]).total(at_height(chunk, h)) for h in ends]
        walls = Candidates(
            np.ones((len(chunk), len(self.requirements)), dtype=bool),  # until it is shown not to
            np.column_stack(cost),
            np.column_stack([np.full(len(chunk), number), chunk]),
        )
        # The hardest go first: a dear wall that fails them is beaten by a cheap one for the rest.
        hardness = known.ceiling(np.eye(len(self.requirements), dtype=bool))
        for situation in sorted(self._situations, key=lambda each: -hardness[each].max()):
            standing = at_height(walls.place[:, 1], self.heights[situation[0]])
            walls.meets[:, situation] = self._meets(block, standing, situation)
            walls = walls.take(walls.cost[:, 0] < known.ceiling(walls.meets))
            if not len(walls.cost):
                break
        return walls

    def _rounds(self, progress: Progress) -> Iterator[tuple[int, int, int]]:
        """Runs of each block's cores. The cheap ones of all blocks go first, to bound the rest."""
        step = CHUNKS_A_ROUND * WALLS_A_CHUNK
        runs = [
            (number, start, min(start + step, block.size))
            for number, block in enumerate(self.blocks)
            for start in range(0, block.size, step)
        ]
        for done, run in enumerate(sorted(runs, key=lambda run: run[1])):
            progress(done, len(runs))
            yield run

    def candidates(self, progress: Progress) -> Candidates:
        count = len(self.requirements)
        known = Candidates(np.zeros((0, count), bool), np.zeros((0, 2)), np.zeros((0, 2), np.intp))
        tables = [
            {height: block.faces.with_size("height_m", height) for height in set(self.heights)}
            for block in self.blocks
        ]
        for number, start, stop in self._rounds(progress):
            bound = known.ceiling(np.ones((1, count), dtype=bool))[0]
            while start < stop:
                numbers, start = self.blocks[number].next_within(bound, start, stop, stop - start)
                chunks = [each for each in np.array_split(numbers, CHUNKS_A_ROUND) if len(each)]
                settle = partial(self._settle, number, tables[number], known)
                known = known.undominated(*in_threads(settle, chunks))
        return known

    def costs(self, walls: Candidates) -> Floats:
        """For 1 m² of each wall at each requirement's height; infinite where it fails that."""
        inverse = 1 / np.array(self.heights) - 1 / max(self.heights)
        share = inverse / (inverse.max() or 1)
        cost = walls.cost[:, :1] + np.diff(walls.cost) * share
        return np.where(walls.meets, cost, np.inf)
