"""The leading walls found so far, and the values above which no wall can matter.

A wall's value is what the search minimises: its cost, unless another aim is set.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from optiwall.arrays import Floats

FRONT_REACH_DB = 8  # the front of value against rating runs this far past the target
LOWEST_LEVEL = -200
# Slots beside the whole decibels of headroom: safe walls, those of them with like sides, and the
# highest rated wall whatever its value.
SAFE, HIGHEST, SYMMETRIC = 1000, 1001, 1002


class Candidate(NamedTuple):
    """Ordered by merit: lower value, cheaper, higher rated, thinner, then first in the space."""

    value: float
    cost: float
    shortfall: float  # under the target that it misses most; 0 or less passes
    thickness_mm: float
    block: int
    number: int


class Bounds(NamedTuple):
    """The highest value at which a wall of some block can still matter.

    They rest on values alone, so they hold however R behaves.
    """

    by_level: Floats  # from LOWEST_LEVEL: to be on the front, or the best of its framing
    if_safe: float
    highest_level: float  # while none passes, a wall that reaches it matters at any value
    lowest: float = -math.inf  # walls of less value are settled already

    @classmethod
    def of_safe_walls(cls, low: float, high: float) -> "Bounds":
        return cls(-NO_BOUNDS.by_level, high, math.inf, low)

    @property
    def any_wall(self) -> float:
        return max(self.by_level[-1], self.if_safe)


NO_BOUNDS = Bounds(np.full(FRONT_REACH_DB - LOWEST_LEVEL + 1, math.inf), math.inf, -math.inf)


def _by_rating(candidate: Candidate) -> tuple[float, Candidate]:
    return candidate.shortfall, candidate


def _value(candidate: Candidate | None) -> float:
    return candidate.value if candidate else math.inf


@dataclass
class Leaders:
    """The best candidate for each (framing, slot), and how many walls were predicted."""

    slots: dict[tuple[int, int], Candidate] = field(default_factory=dict)
    predicted: int = 0

    def offer(self, framing: int, slot: int, candidate: Candidate) -> None:
        held = self.slots.get((framing, slot), candidate)
        self.slots[framing, slot] = min(
            candidate, held, key=_by_rating if slot == HIGHEST else None
        )

    def merge(self, other: "Leaders") -> None:
        self.predicted += other.predicted
        for (framing, slot), candidate in other.slots.items():
            self.offer(framing, slot, candidate)

    def _among(self, slots: Iterable[int], framing: int | None = None) -> Candidate | None:
        wanted = set(slots)
        held = self.slots.items()
        return min((c for (f, s), c in held if s in wanted and framing in (None, f)), default=None)

    def best(self, framing: int | None = None) -> Candidate | None:
        return self._among(range(FRONT_REACH_DB + 1), framing)

    def safe(self) -> Candidate | None:
        return self._among([SAFE])

    def symmetric(self) -> Candidate | None:
        return self._among([SYMMETRIC])

    def highest(self) -> Candidate | None:
        """Exact only if no wall passes, for only then is none skipped."""
        held = (candidate for (_, slot), candidate in self.slots.items() if slot == HIGHEST)
        return min(held, key=_by_rating, default=None)

    def front(self) -> list[Candidate]:
        """By rising rating, each wall that no higher-rated one matches on value."""
        front: list[Candidate] = []
        for level in sorted({s for _, s in self.slots if s <= FRONT_REACH_DB}, reverse=True):
            leader = self._among([level])
            if leader and (not front or leader.value < front[-1].value):
                front.append(leader)
        return front[::-1]

    def bounds(self, framing: int, has_like_sides: bool) -> Bounds:
        front = NO_BOUNDS.by_level.copy()
        for (_, slot), candidate in self.slots.items():
            if slot <= FRONT_REACH_DB:
                front[slot - LOWEST_LEVEL] = min(front[slot - LOWEST_LEVEL], candidate.value)
        front = np.minimum.accumulate(front[::-1])[::-1]
        passing = slice(-LOWEST_LEVEL, None)
        front[passing] = np.maximum(front[passing], _value(self.best(framing)))
        if_safe, highest = (
            _value(self.symmetric() if has_like_sides else self.safe()),
            self.highest(),
        )
        level = -highest.shortfall if highest else -math.inf
        return Bounds(front, if_safe, math.inf if self.best() else level)

    def to_json(self) -> dict[str, Any]:
        slots = [[*slot, *candidate] for slot, candidate in sorted(self.slots.items())]
        return {"slots": slots, "predicted": self.predicted}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Leaders":
        slots = {(framing, slot): Candidate(*rest) for framing, slot, *rest in stored["slots"]}
        return cls(slots, stored["predicted"])
