"""What people act on: curves, a map of two factors, and the worth of a practical step."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from optiwall.arrays import Floats
from optiwall.text.errors import InputError
from optiwall.uncertainty.factors import Factor, own_value
from optiwall.uncertainty.indices import NO_CHANGE, NOT_MODELLED
from optiwall.uncertainty.model_error import DEVIATIONS, ModelError
from optiwall.uncertainty.output import COST, Output
from optiwall.uncertainty.stocked_changes import WORTHWHILE_RATIO, Stocked
from optiwall.uncertainty.variation import Variation
from optiwall.walls.batch import WallBatch
from optiwall.walls.cost import wall_costs
from optiwall.walls.geometry import ROUNDING_MM

POINTS = 41
SLIGHT_DB = 0.5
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
        The factor's value in the wall itself. None if the wall leaves it to the method.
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
    verdict : str
        The gain and its interval in a few words, such as "a clear gain".
    in_gap_mm : float or None
        The deeper gap that a step to more fill needs; None if it is in the wall's own.
    """

    factor: str
    start: Any
    end: Any
    gain_db: float | None
    cost_added: float | None
    in_range: bool
    low: float | None = None
    high: float | None = None
    verdict: str = NOT_MODELLED
    in_gap_mm: float | None = None


class Move(NamedTuple):
    """A step that is yet to be rated, and the walls at its two ends."""

    factor: Factor  # its levels are the two ends
    walls: WallBatch
    in_gap_mm: float | None = None

    def gain(self, output: Output) -> float | None:
        before, after = output.of(self.walls)
        return float(after[0] - before[0]) if np.abs(after - before).max() > NO_CHANGE else None


def _curve(variation: Variation, factor: Factor, error: ModelError) -> Curve:
    grid, own = factor.grid(POINTS), own_value(error.wall, factor.name)
    alone, values = variation.only(factor), {factor.name: grid}
    if factor.name == "fill_mm":  # in a study that also deepens the gap, it may not all fit
        values["gap_mm"] = np.full(len(grid), float(variation.wall["gap_mm"]))
    walls = alone.walls(values)
    found = low = high = step_low = step_high = error.output.of(walls)[:, 0]
    if error.output.name != COST:
        bounds = error.step_bounds(error.wall, walls, factor.step_size(own, grid))
        step_low, step_high = (error.output.of(error.wall)[0, 0] + end for end in bounds)
        of_level = DEVIATIONS * error.level_sd(walls)
        low, high = np.minimum(found - of_level, step_low), np.maximum(found + of_level, step_high)
    return Curve(factor.name, grid.tolist(), found, low, high, step_low, step_high, own)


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
        walls = variation.only(*numeric[:2]).walls(grid)
    except InputError:  # possible only together with a change in a third factor
        return None
    return Map(names, x, y, output.of(walls)[:, 0].reshape(POINTS, POINTS))


def _ends_of_steps(variation: Variation, stocked: Stocked) -> Iterator[Factor]:
    """A step goes between the market's sizes, unless the study's range leaves those out."""
    usual = stocked.usual_steps()
    factors = {factor.name: factor for factor in variation.factors}
    for name in dict.fromkeys([*(name for name in usual if name in _MAP_FACTORS), *factors]):
        factor, ends = factors.get(name), usual.get(name)
        if factor is None or (
            ends and not factor.levels and factor.low <= ends[0] < ends[1] <= factor.high
        ):
            yield Factor(name, levels=usual[name])
        else:
            first, *others = factor.grid(2).tolist()
            yield from (Factor(name, levels=(first, other)) for other in others)


def _more_fill(variation: Variation, stocked: Stocked, gap_mm: float) -> Iterator[Move]:
    """As much of the wall's own fill as a deeper gap holds, which is a step of its own."""
    wall = variation.wall
    room = gap_mm - stocked.channels_mm - stocked.wall.column("middle_mm")[0] + ROUNDING_MM
    sizes = [size for fill, size in stocked.stock.fills(room) if fill.name == wall["fill"]]
    if sizes and sizes[-1] > WORTHWHILE_RATIO * wall["fill_mm"]:
        fill, gap = (
            Factor("fill_mm", levels=(float(wall["fill_mm"]), sizes[-1])),
            Factor("gap_mm", levels=(gap_mm, gap_mm)),
        )
        walls = variation.only(gap, fill).walls({each.name: each.grid(2) for each in (gap, fill)})
        yield Move(fill, walls, gap_mm if gap_mm != wall["gap_mm"] else None)


def practical_moves(variation: Variation, output: Output, stocked: Stocked) -> list[Move]:
    """A step in gap and one in spacing, any other factor from end to end, and then more fill."""
    moves = []
    for pair in _ends_of_steps(variation, stocked):
        with suppress(InputError):  # possible only together with a change in another factor
            moves.append(Move(pair, variation.only(pair).walls({pair.name: pair.grid(2)})))
    deeper = [move.factor.levels[1] for move in moves if move.factor.name == "gap_mm"]
    if deeper and not any(f.name.startswith("fill") for f in variation.factors):
        moves += _more_fill(variation, stocked, deeper[-1])
    return [move for move in moves if not output.refusals(move.walls)]


def _verdict(gain: float, low: float, high: float) -> str:
    noun, nearest = ("gain", low) if gain > 0 else ("loss", -high)
    if abs(gain) < SLIGHT_DB:
        return "little or no change"
    if nearest >= SLIGHT_DB:
        return f"a clear {noun}"
    return f"a likely {noun}" if abs(gain) >= 2 * SLIGHT_DB else f"perhaps a small {noun}"


def step_of(move: Move, error: ModelError) -> Step:
    walls, gain, (start, end) = move.walls, move.gain(error.output), move.factor.levels
    added = float(np.diff(wall_costs(walls))[0])
    cost, in_range = None if np.isnan(added) else added, not error.output.out_of_range(walls)
    step = Step(move.factor.name, start, end, gain, cost, in_range, in_gap_mm=move.in_gap_mm)
    if gain is None:
        return step
    bounds = error.step_bounds(walls.take([0]), walls.take([1]), move.factor.step_size(start, end))
    low, high = (float(each[0]) for each in bounds)
    return replace(step, low=low, high=high, verdict=_verdict(gain, low, high))
