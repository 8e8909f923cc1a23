"""What a search is asked: targets, limits, and the choices for each wall column."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from optiwall import limits
from optiwall.building.field_ratings import laboratory_rating
from optiwall.building.rooms import Opening
from optiwall.models.rating_errors import USUAL_CONFIDENCE
from optiwall.text.errors import InputError, unknown

SAME_AS_A = "same"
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
                f"{name}: a range may hold {limits.VALUES_IN_A_RANGE:,} values. Use a larger step."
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


@dataclass(frozen=True)
class SearchSpec:
    """A column that `choices` leaves out takes the usual choices for each framing."""

    targets: dict[str, float]
    choices: dict[str, Choice] = field(default_factory=dict)
    max_thickness_mm: float | None = None
    max_mass_kg_m2: float | None = None
    openings: tuple[Opening, ...] = ()
    mix_apparent: bool = False
    trials: int | None = None
    seed: int = 1
    confidence: float = USUAL_CONFIDENCE
    existing: bool = False  # the choices describe a wall that is there, and the work on it
    tested: dict[str, float] | None = None  # one rating of that wall
    minimise: str = "cost"
    height_rule: dict[str, float] | None = None  # what the user sets of the market's
    existing_linings: str = ""  # the faces, of a and b, whose lining is there already

    @property
    def wall_ratings(self) -> list[str]:
        """The ratings of the wall alone that the targets rest on."""
        return list(dict.fromkeys(map(laboratory_rating, self.targets)))


def faces_named(text: str) -> str:
    """The letters of the faces that `existing_linings` names."""
    faces = {"none": "", "a": "a", "b": "b", "both": "ab"}
    if (name := str(text).strip().casefold()) not in faces:
        raise unknown("existing_linings", str(text), faces)
    return faces[name]


def one_wall(choices: Mapping[str, Choice], remedy: str) -> dict[str, Any]:
    """The wall-table columns of choices that leave nothing to choose."""
    wall: dict[str, Any] = {}
    for name, choice in choices.items():
        if not isinstance(choice, tuple) or len(choice) != 1:
            raise InputError(f"wall.{name}: {remedy}")
        wall[name] = choice[0]
    if wall.get("leaf_b") == SAME_AS_A:
        wall["leaf_b"] = wall.get("leaf_a")
        if "thickness_b_mm" not in wall:
            repeated = {"thickness_b_mm": "thickness_a_mm", "mass_b_kg_m2": "mass_a_kg_m2"}
            wall = {b: wall[a] for b, a in repeated.items() if a in wall} | wall
    if wall.get("lining_b") == SAME_AS_A:
        del wall["lining_b"]
        wall = {name.replace("lining_a", "lining_b"): value for name, value in wall.items()} | wall
    return wall
