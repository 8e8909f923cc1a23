"""What people act on: curves, a map of two factors, and the worth of a practical step."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from optiwall.arrays import Floats
from optiwall.text.errors import InputError
from optiwall.uncertainty.factors import Factor, own_value
from optiwall.uncertainty.indices import NO_CHANGE
from optiwall.uncertainty.model_error import DEVIATIONS, ModelError, step_size
from optiwall.uncertainty.output import COST, Output
from optiwall.uncertainty.variation import Variation
from optiwall.walls.batch import WallBatch
from optiwall.walls.columns import USUAL_SPACINGS_MM
from optiwall.walls.cost import wall_costs

POINTS = 41
GAP_STEP_MM = 25.0
SAME_WALL = 0.01  # in the output
_MAP_FACTORS = ("stud_spacing_mm", "gap_mm")


@dataclass(frozen=True)
class Curve:
    """The output against one factor, with the others as in the wall itself.

    Attributes
    ----------
    factor : str
    values : list
        The factor's values, in its own unit.
    output : ndarray
        The unrounded rating in dB, or the cost, at each value.
    low, high : ndarray
        The ends of the output's 90 % interval.
    step_low, step_high : ndarray
        The same if the wall's own output is right. They show how sure the slope is.
    own : float, str or None
        The factor's value in the wall itself. None if the wall leaves it to the method, which
        may take a board as heavier than the catalogue lists it.
    """

    factor: str
    values: list[Any]
    output: Floats
    low: Floats
    high: Floats
    step_low: Floats
    step_high: Floats
    own: Any


@dataclass(frozen=True)
class Map:
    """The output on a grid of two factors.

    Attributes
    ----------
    factors : tuple of str
    x, y : ndarray
        The values of the first factor and of the second, each in its own unit.
    output : ndarray
        The unrounded rating in dB, or the cost. `output[j, i]` is at `x[i]`, `y[j]`.
    """

    factors: tuple[str, str]
    x: Floats
    y: Floats
    output: Floats


@dataclass(frozen=True)
class Step:
    """A practical step in one factor, with what it gains and what it costs.

    Attributes
    ----------
    factor : str
    start, end : float or str
        The factor's values, in its own unit.
    gain_db : float or None
        The gain in the rating; None if the method does not model the factor.
    cost_added : float or None
        In the study's currency, for each m²; None if the wall cannot be priced.
    in_range : bool
        Whether both walls are within the method's validity range.
    low, high : float or None
        The ends of the gain's 90 % interval, in dB.
    """

    factor: str
    start: Any
    end: Any
    gain_db: float | None
    cost_added: float | None
    in_range: bool
    low: float | None = None
    high: float | None = None


class Move(NamedTuple):
    """A step that is yet to be rated, and the walls at its two ends."""

    factor: str
    start: Any
    end: Any
    walls: WallBatch

    def gain(self, output: Output) -> float | None:
        before, after = output.of(self.walls)
        return float(after[0] - before[0]) if np.abs(after - before).max() > NO_CHANGE else None


def _curve(variation: Variation, factor: Factor, error: ModelError) -> Curve:
    grid, own = factor.grid(POINTS), own_value(error.wall, factor.name)
    # The wall's own fill stays as it is unless this factor is the one that moves the gap.
    alone = Variation.plan(variation.wall, variation.catalogue, [factor])
    subject = variation if factor.name == "fill_mm" and variation.fill_scale_mm else alone
    walls = subject.walls({factor.name: grid})
    outputs, of_step, of_level = error.output.of(walls), np.zeros(len(grid)), np.zeros(len(grid))
    if error.output.name != COST:
        is_other = np.abs(outputs - error.output.of(error.wall)).max(axis=1) > NO_CHANGE
        sizes = is_other.astype(float) if factor.is_text else step_size(own, grid)
        of_step = DEVIATIONS * error.step_sd(error.wall, walls, sizes)
        of_level = np.maximum(DEVIATIONS * error.level_sd(walls), of_step)
    found = outputs[:, 0]
    if factor.name.endswith(("_kg_m2", "_kg_m3")) and own:
        as_given = error.output.of(subject.walls({factor.name: np.array([own])}))[0, 0]
        own = own if abs(as_given - error.output.of(error.wall)[0, 0]) < SAME_WALL else None
    return Curve(
        factor=factor.name,
        values=grid.tolist(),
        output=found,
        low=found - of_level,
        high=found + of_level,
        step_low=found - of_step,
        step_high=found + of_step,
        own=own,
    )


def curves(variation: Variation, error: ModelError) -> list[Curve]:
    """A curve for each factor, except one that can move only together with another."""
    found = []
    for factor in variation.factors:
        with suppress(InputError):
            found.append(_curve(variation, factor, error))
    return found


def contour_map(variation: Variation, output: Output) -> Map | None:
    """A map of spacing and gap if both vary; otherwise of the first two numeric factors."""
    numeric = [f for f in variation.factors if not f.is_text and f.name != "channels"]
    numeric.sort(key=lambda f: _MAP_FACTORS.index(f.name) if f.name in _MAP_FACTORS else 2)
    if len(numeric) < 2:
        return None
    x, y = (np.linspace(*factor.span, POINTS) for factor in numeric[:2])
    names = numeric[0].name, numeric[1].name
    grid = {name: values.ravel() for name, values in zip(names, np.meshgrid(x, y), strict=True)}
    try:
        walls = Variation.plan(variation.wall, variation.catalogue, numeric[:2]).walls(grid)
    except InputError:  # possible only together with a change in a third factor
        return None
    return Map(names, x, y, output.of(walls)[:, 0].reshape(POINTS, POINTS))


def practical_moves(variation: Variation, output: Output) -> list[Move]:
    """25 mm more gap, 400 to 600 mm spacing, and any other factor from end to end."""
    wall, pairs = variation.wall, []
    if wall["gap_mm"]:
        pairs.append(Factor("gap_mm", levels=(float(wall["gap_mm"]), wall["gap_mm"] + GAP_STEP_MM)))
    if wall["stud_spacing_mm"]:
        pairs.append(Factor("stud_spacing_mm", levels=USUAL_SPACINGS_MM))
    for factor in variation.factors:
        if factor.name not in _MAP_FACTORS:
            first, *others = factor.grid(2).tolist()
            pairs += [Factor(factor.name, levels=(first, other)) for other in others]

    moves = []
    for pair in pairs:
        with suppress(InputError):  # possible only together with a change in another factor
            alone = Variation.plan(wall, variation.catalogue, [pair])
            walls = alone.walls({pair.name: pair.grid(2)})
            if not output.refusals(walls):
                moves.append(Move(pair.name, pair.levels[0], pair.levels[1], walls))
    return moves


def step_of(move: Move, error: ModelError) -> Step:
    walls, gain = move.walls, move.gain(error.output)
    added = float(np.diff(wall_costs(walls))[0])
    cost, in_range = None if np.isnan(added) else added, not error.output.out_of_range(walls)
    step = Step(move.factor, move.start, move.end, gain, cost, in_range)
    if gain is None:
        return step
    size = step_size(move.start, move.end)
    half_width = DEVIATIONS * float(error.step_sd(walls.take([0]), walls.take([1]), size)[0])
    return replace(step, low=gain - half_width, high=gain + half_width)
