"""The factors of a sensitivity study: what may vary, and over what."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from optiwall import limits
from optiwall.arrays import Floats
from optiwall.errors import InputError, quoted, unknown
from optiwall.models.columns import NUMBER_COLUMNS, TEXT_COLUMNS, WALL_COLUMNS
from optiwall.models.method import Method
from optiwall.walls.batch import WallBatch
from optiwall.walls.catalogue import LEAF_KINDS, Catalogue
from optiwall.walls.checks import range_problem
from optiwall.walls.columns import FILL_PROPERTIES, LEAF_PROPERTIES, USUAL_SPACINGS_MM, Column
from optiwall.walls.quantities import parse_quantity

FILL_FRACTION = "fill_fraction"
USUAL_RATIOS = (0.7, 1.5)


@dataclass(frozen=True)
class Factor:
    """Uniform from `low` to `high`, or equally likely among `levels`."""

    name: str
    low: float = 0.0
    high: float = 0.0
    levels: tuple[Any, ...] = ()

    @property
    def is_text(self) -> bool:
        return self.name in TEXT_COLUMNS

    def at(self, unit: Floats) -> np.ndarray:
        """The values at points from 0 to 1."""
        if not self.levels:
            return self.low + (self.high - self.low) * unit
        picks = np.minimum((unit * len(self.levels)).astype(np.intp), len(self.levels) - 1)
        return np.array(self.levels)[picks]

    def grid(self, points: int) -> np.ndarray:
        return np.array(self.levels) if self.levels else np.linspace(self.low, self.high, points)

    def __str__(self) -> str:
        if self.levels:
            return ", ".join(level if self.is_text else f"{level:g}" for level in self.levels)
        return f"{self.low:g} to {self.high:g}"


def _variable(catalogue: Catalogue) -> dict[str, Column | None]:
    columns: dict[str, Column | None] = {name: NUMBER_COLUMNS.get(name) for name in WALL_COLUMNS}
    columns[FILL_FRACTION] = Column("", 0, 1, "Fill thickness over the gap")
    for kinds, properties in ((LEAF_KINDS, LEAF_PROPERTIES), (("fill",), FILL_PROPERTIES)):
        for material in catalogue.names(*kinds):
            columns |= {f"{material}.{name}": column for name, column in properties.items()}
    return columns


def parse_factor(name: str, values: Any, catalogue: Catalogue) -> Factor:
    """`values` is 'LOW:HIGH', 'a,b,c', a (low, high) tuple, or a list of levels."""
    variable = _variable(catalogue)
    by_spelling = {known.replace("-", "_").casefold(): known for known in variable}
    known = by_spelling.get(name.strip().replace("-", "_").casefold())
    if known is None:
        raise unknown("factor", name, variable)
    if isinstance(values, str):
        values = tuple(values.split(":")) if ":" in values else values.split(",")
    try:
        return _factor(known, values, variable[known])
    except InputError as error:
        raise InputError(f"factor {known}: {error}") from None


def _factor(name: str, values: Any, column: Column | None) -> Factor:
    is_range = isinstance(values, tuple) and len(values) == 2 and column is not None
    if not isinstance(values, list | tuple):
        values = [values]
    if column is None:
        parsed: list[Any] = [str(value).strip() for value in values]
    else:
        parsed = [parse_quantity(value, column.unit) for value in values]
        for given, number in zip(values, parsed, strict=True):
            if np.isnan(number):
                raise InputError(f"{quoted(given)} is not a number. Give LOW:HIGH or a,b,c.")
            if problem := range_problem(name, number, column):
                raise InputError(problem)
    if len(set(parsed)) < 2:
        raise InputError(
            "it has one value, so it does not vary. Give two different bounds or levels."
        )
    if not is_range:
        return Factor(name, levels=tuple(dict.fromkeys(parsed)))
    low, high = parsed
    if low > high:
        raise InputError(f"the low bound {low:g} is above the high bound {high:g}. Swap them.")
    if name == "channels":
        return Factor(name, levels=tuple(map(float, range(int(low), int(high) + 1))))
    return Factor(name, low, high)


def check_factors(factors: Sequence[Factor]) -> None:
    names = [factor.name for factor in factors]
    if len(names) > limits.FACTORS:
        raise InputError(f"a study takes {limits.FACTORS} factors at most. Vary fewer.")
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f"factor {twice[0]} is given twice. Give it once.")
    if "fill_mm" in names and FILL_FRACTION in names:
        raise InputError(f"fill_mm and {FILL_FRACTION} are the same thing. Vary one of them.")


def usual_factors(wall: WallBatch, method: Method) -> list[Factor]:
    """Stud spacing and gap about this wall; for masonry, leaf thickness in place of spacing."""
    spacing, gap = wall.column("stud_spacing_mm")[0], wall.column("gap_mm")[0]
    if spacing and gap:
        low, high = USUAL_SPACINGS_MM
        factors = [Factor("stud_spacing_mm", min(low, spacing), max(high, spacing))]
    else:
        thickness = wall.leaf_column("thickest_mm")[0][0]
        low, high = (max(1, thickness * ratio) for ratio in USUAL_RATIOS)
        factors = [Factor("thickness_a_mm", low, high)]
    if not gap:
        return factors
    low, high = (5.0 * round(gap * ratio / 5) for ratio in USUAL_RATIOS)
    for span in method.ranges:
        if span.quantity == "gap_mm" and span.low <= gap <= span.high and span.low < span.high:
            low, high = max(low, span.low), min(high, span.high)
    return [*factors, Factor("gap_mm", max(5.0, min(low, gap)), max(high, gap))]
