"""What people act on: curves, a map of two factors, and the worth of a practical step."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from optiwall.arrays import Floats
from optiwall.errors import InputError
from optiwall.models.method import Method
from optiwall.uncertainty.factors import Factor
from optiwall.uncertainty.response import COST, respond
from optiwall.uncertainty.variation import Variation
from optiwall.walls.batch import any_flag
from optiwall.walls.columns import USUAL_SPACINGS_MM
from optiwall.walls.cost import wall_costs

POINTS = 41
GAP_STEP_MM = 25.0
_MAP_FACTORS = ("stud_spacing_mm", "gap_mm")


@dataclass(frozen=True)
class Curve:
    """The output against one factor, with the others as in the wall itself."""

    factor: str
    values: list[Any]
    output: Floats


@dataclass(frozen=True)
class Map:
    """The output on a grid: `output[j, i]` is at `x[i]`, `y[j]`."""

    factors: tuple[str, str]
    x: Floats
    y: Floats
    output: Floats


@dataclass(frozen=True)
class Step:
    """`gain_db` is None where the method does not model the step."""

    factor: str
    start: Any
    end: Any
    gain_db: float | None
    cost_added: float | None
    in_range: bool


def curves(variation: Variation, method: Method, output: str) -> list[Curve]:
    def curve(factor: Factor) -> Curve:
        grid = factor.grid(POINTS)
        # The wall's own fill stays as it is unless this factor is the one that moves the gap.
        alone = Variation.about(variation.wall, variation.catalogue, [factor])
        subject = variation if factor.name == "fill_mm" and variation.fill_scale_mm else alone
        return Curve(
            factor.name,
            grid.tolist(),
            respond(method, subject.walls({factor.name: grid}), output)[:, 0],
        )

    return [curve(factor) for factor in variation.factors]


def contour_map(variation: Variation, method: Method, output: str) -> Map | None:
    """Spacing against gap if both vary; otherwise the first two numeric factors."""
    numeric = [f for f in variation.factors if not f.is_text and f.name != "channels"]
    numeric.sort(key=lambda f: _MAP_FACTORS.index(f.name) if f.name in _MAP_FACTORS else 2)
    if len(numeric) < 2:
        return None
    x, y = (np.linspace(f.grid(2).min(), f.grid(2).max(), POINTS) for f in numeric[:2])
    names = numeric[0].name, numeric[1].name
    pair = Variation.about(variation.wall, variation.catalogue, numeric[:2])
    grid = {name: values.ravel() for name, values in zip(names, np.meshgrid(x, y), strict=True)}
    return Map(names, x, y, respond(method, pair.walls(grid), output)[:, 0].reshape(POINTS, POINTS))


def practical_steps(variation: Variation, method: Method, output: str) -> list[Step]:
    """25 mm more gap, 400 to 600 mm spacing, and any other factor from end to end."""
    wall, moves = variation.wall, []
    if wall["gap_mm"]:
        moves.append(Factor("gap_mm", levels=(float(wall["gap_mm"]), wall["gap_mm"] + GAP_STEP_MM)))
    if wall["stud_spacing_mm"]:
        moves.append(Factor("stud_spacing_mm", levels=USUAL_SPACINGS_MM))
    for factor in variation.factors:
        if factor.name not in _MAP_FACTORS:
            first, *others = factor.grid(2).tolist()
            moves += [Factor(factor.name, levels=(first, other)) for other in others]

    steps = []
    for move in moves:
        try:
            walls = Variation.about(wall, variation.catalogue, [move]).walls(
                {move.name: move.grid(2)}
            )
        except InputError:  # possible only together with a change in another factor
            continue
        before, after = respond(method, walls, method.gives[0] if output == COST else output)
        gain = float(after[0] - before[0]) if np.abs(after - before).max() > 1e-9 else None
        in_range = not any_flag(method.out_of_range(walls), 2).any()
        added = float(np.diff(wall_costs(walls))[0])
        start, end = move.levels
        steps.append(
            Step(move.name, start, end, gain, None if np.isnan(added) else added, in_range)
        )
    return steps
