"""The choices that a study gives for each wall column: a list, a range or a layering."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from optiwall import limits
from optiwall.text.errors import InputError
from optiwall.text.notes import Note, Say
from optiwall.walls.columns import WallRow

SAME_AS_A = "same"
SAME_SIZE_MM = 0.45  # 3.5 in is the 89 mm that is stocked
_USUAL_STEP = {"mm": 5.0, "m": 0.1}


@dataclass(frozen=True)
class Span:
    """A range. A stocked size takes the stocked values in it, and anything else each step."""

    low: float
    high: float
    step: float | None = None

    def holds(self, value: float) -> bool:
        return self.low - 1e-9 <= value <= self.high + 1e-9

    def step_in(self, unit: str) -> float:
        return self.step or _USUAL_STEP.get(unit, 1.0 if self.high - self.low >= 1 else 0.1)

    def values(self, name: str, unit: str) -> list[float]:
        step = self.step_in(unit)
        if (self.high - self.low) / step >= limits.VALUES_IN_A_RANGE:
            raise InputError(
                f"{name}: a range may hold {limits.VALUES_IN_A_RANGE:,} values. Use a larger step.",
                Say.TOO_LARGE,
                name,
            )
        count = math.floor((self.high - self.low) / step + 1e-9) + 1
        return [round(self.low + step * index, 9) for index in range(count)]


@dataclass(frozen=True)
class Layering:
    """Every leaf of `fewest` to `most` layers of these boards, all alike unless `mixed`."""

    boards: tuple[str, ...]
    fewest: int = 1
    most: int = 3
    mixed: bool = False


Choice = tuple[float, ...] | tuple[str, ...] | Span | Layering


class Choices(dict[str, Choice]):
    """The choices by column. One that is left out takes the usual choices for each framing."""

    def __init__(
        self, columns: Mapping[str, Choice] | None = None, notes: Sequence[Note] = ()
    ) -> None:
        super().__init__(columns or {})
        self.notes = list(notes)  # on what builders' words were taken to mean

    def __or__(self, other: Any) -> "Choices":  # type: ignore[override]
        return Choices({**self, **other}, [*self.notes, *other.notes])

    def allow(self, name: str, value: float) -> bool:
        """Whether a numeric column may take this value."""
        choice = self.get(name)
        if isinstance(choice, tuple):
            return any(abs(float(listed) - value) <= SAME_SIZE_MM for listed in choice)
        return not isinstance(choice, Span) or choice.holds(value)

    def only(self, is_kept: Callable[[str], bool]) -> "Choices":
        return Choices({name: choice for name, choice in self.items() if is_kept(name)})

    def one_wall(self, remedy: str) -> WallRow:
        """The wall-table columns of choices that leave nothing to choose."""
        wall: WallRow = {}
        for name, choice in self.items():
            if not isinstance(choice, tuple) or len(choice) != 1:
                raise InputError(f"wall.{name}: {remedy}", Say.AMBIGUOUS, name)
            wall[name] = choice[0]
        if wall.get("leaf_b") == SAME_AS_A:
            wall["leaf_b"] = wall.get("leaf_a")
            if "thickness_b_mm" not in wall:
                repeated = {"thickness_b_mm": "thickness_a_mm", "mass_b_kg_m2": "mass_a_kg_m2"}
                wall = {b: wall[a] for b, a in repeated.items() if a in wall} | wall
        if wall.get("lining_b") == SAME_AS_A:
            del wall["lining_b"]
            wall = {name.replace("lining_a", "lining_b"): v for name, v in wall.items()} | wall
        return wall
