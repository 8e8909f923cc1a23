"""The cheapest walls found so far, and the cost above which no wall can matter."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

FRONT_REACH_DB = 8  # the front of cost against rating runs this far past the target
SAFE = 1000  # the slot, beside the whole decibels of headroom, for walls that pass with the margin
HIGHEST = 1001  # the slot for the highest rated wall, whatever it costs


class Candidate(NamedTuple):
    """Ordered by merit: cheaper, then higher rated, then thinner, then first in the space."""

    cost: float
    shortfall: float  # under the target that it misses most; 0 or less passes
    thickness_mm: float
    block: int
    number: int


def _by_rating(candidate: Candidate) -> tuple[float, Candidate]:
    return candidate.shortfall, candidate


@dataclass
class Leaders:
    """The best candidate for each (framing, slot), and how many walls were settled."""

    slots: dict[tuple[int, int], Candidate] = field(default_factory=dict)
    walls: int = 0
    predicted: int = 0

    def offer(self, framing: int, slot: int, candidate: Candidate) -> None:
        held = self.slots.get((framing, slot), candidate)
        self.slots[framing, slot] = min(
            candidate, held, key=_by_rating if slot == HIGHEST else None
        )

    def merge(self, other: "Leaders") -> None:
        self.walls += other.walls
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

    def highest(self) -> Candidate | None:
        """Exact only if no wall passes, for only then is none skipped."""
        held = (candidate for (_, slot), candidate in self.slots.items() if slot == HIGHEST)
        return min(held, key=_by_rating, default=None)

    def front(self) -> list[Candidate]:
        """By rising rating, each wall that no higher-rated one matches on cost."""
        front: list[Candidate] = []
        for slot in sorted({slot for _, slot in self.slots} - {SAFE, HIGHEST}, reverse=True):
            cheapest = self._among([slot])
            if cheapest and (not front or cheapest.cost < front[-1].cost):
                front.append(cheapest)
        return front[::-1]

    def cost_bound(self, framing: int) -> float:
        """No dearer wall of this framing can be its cheapest, the safe one, or on the front.

        The bound rests on cost alone, so it holds however R behaves.
        """
        rivals = self.best(framing), self.safe(), self._among([FRONT_REACH_DB])
        return max(rival.cost if rival else math.inf for rival in rivals)

    def to_json(self) -> dict[str, Any]:
        slots = [[*slot, *candidate] for slot, candidate in sorted(self.slots.items())]
        return {"slots": slots, "walls": self.walls, "predicted": self.predicted}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Leaders":
        slots = {(framing, slot): Candidate(*rest) for framing, slot, *rest in stored["slots"]}
        return cls(slots, stored["walls"], stored["predicted"])
