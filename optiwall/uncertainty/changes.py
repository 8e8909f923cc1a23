"""The changes to a wall that can be built from stock, ranked by decibels for the money."""

from dataclasses import dataclass

import numpy as np

from optiwall.arrays import Floats, Mask
from optiwall.text.notes import Note
from optiwall.uncertainty.indices import NO_CHANGE
from optiwall.uncertainty.model_error import ModelError
from optiwall.uncertainty.stocked_changes import (
    REMOVAL,
    Stocked,
    changes_to_linings,
    changes_to_the_wall,
)
from optiwall.walls.batch import WallBatch, any_flag
from optiwall.walls.build import build_walls
from optiwall.walls.columns import WallRow
from optiwall.walls.cost import wall_costs
from optiwall.walls.geometry import supports_mm
from optiwall.walls.height import max_height_m
from optiwall.walls.market import Market
from optiwall.walls.wall_table import Flag, Problems, WallTable

NOTICEABLE_DB = 1.0  # within a kind, a change that gains less gives way to one that does not
LEAST_GAIN_DB = 0.05
LEAST_COST = 0.005


@dataclass(frozen=True)
class Change:
    """One change to the wall's design, with what it gains and what it costs.

    Attributes
    ----------
    kind : str
        The kind of change. Only the best of each kind is listed.
    change : str
        The change, in words.
    gain_db : float
        The gain in the rating.
    low, high : float
        The ends of the gain's 90 % interval, in dB.
    cost_added : float
        In the study's currency, for each m².
    db_per_cost : float or None
        The gain over the cost; None for a change that costs nothing.
    thickness_added_mm : float
    pass_chance : float or None
        The chance that the changed wall meets the target. None if there is no target, or if that
        wall is never called safe.
    in_range : bool
        False if the change takes the wall outside the method's validity range.
    warnings : list of Note
        Those that the change brings.
    wall : dict
        The changed wall, as columns of a wall table.
    """

    kind: str
    change: str
    gain_db: float
    low: float
    high: float
    cost_added: float
    db_per_cost: float | None
    thickness_added_mm: float
    pass_chance: float | None
    in_range: bool
    warnings: list[Note]
    wall: WallRow

    @property
    def surely_gains(self) -> bool:
        return self.low > 0 and not self.warnings


class _Lenient(Problems):
    """A change that gives an impossible wall is left out, and is no fault of the user's."""

    def refuse(self) -> None:
        pass


def _overspan_mm(walls: WallBatch) -> Floats:
    """How much further apart the supports are than the boards of either side can span."""
    sides = zip(supports_mm(walls.cores), walls.leaf_column("span_mm"), strict=True)
    over = [support[walls.core] - span for support, span in sides]
    return np.maximum(np.max(over, axis=0), 0)


def _stands(walls: WallBatch, wall: WallBatch, market: Market) -> Mask:
    """Whether each is high enough and its boards are held, or at least no less so than the wall."""
    needed = np.fmin(wall.column("height_m"), max_height_m(wall, market.height))
    is_too_low = max_height_m(walls, market.height) < needed
    return ~is_too_low & (_overspan_mm(walls) <= _overspan_mm(wall))


def _worth(gain: float, cost: float) -> tuple[int, float]:
    """A sort key: gains that cost nothing rank highest, then gains by price, then the rest."""
    if gain < LEAST_GAIN_DB:
        return 0, round(gain, 6)
    return (2, round(gain, 6)) if cost < LEAST_COST else (1, round(gain / cost, 9))


def _new_flags(flags: list[Flag], of_wall: list[Flag]) -> list[Flag]:
    known = {flag.note for flag in of_wall}
    return [flag for flag in flags if flag.note not in known]


def ranked_changes(error: ModelError, market: Market, target: float | None) -> list[Change]:
    """The best change of each kind. Those outside the validity range come last."""
    wall, output = error.wall, error.output
    stocked = Stocked(wall, market)
    if wall.is_masses_only[0]:
        return []
    candidates = [*changes_to_the_wall(stocked), *changes_to_linings(stocked)]
    if not candidates:
        return []
    problems = _Lenient(lambda _: "")
    table = WallTable.of_rows([stocked.row | dict(each.columns) for each in candidates])
    walls = build_walls(table, wall.catalogue, problems)[0]
    rows = np.flatnonzero(problems.unreported(np.ones(len(walls), dtype=bool)))
    walls = walls.take(rows)
    usable = _stands(walls, wall, market) & ~any_flag(output.refusals(walls), len(walls))
    if not usable.any():
        return []
    walls, candidates = walls.take(usable), [candidates[row] for row in rows[usable]]

    differences = output.of(walls) - output.of(wall)
    gains, costs = differences[:, 0].tolist(), (wall_costs(walls) - wall_costs(wall)).tolist()
    outside = _new_flags(output.out_of_range(walls), output.out_of_range(wall))
    in_range = ~any_flag(outside, len(walls))
    kinds: dict[str, list[int]] = {}
    for row in np.flatnonzero(np.abs(differences).max(axis=1) > NO_CHANGE).tolist():
        if candidates[row].kind != REMOVAL or gains[row] >= LEAST_GAIN_DB:
            kinds.setdefault(candidates[row].kind, []).append(row)
    best = [
        max(
            alike,
            key=lambda r: (in_range[r], gains[r] >= NOTICEABLE_DB, _worth(gains[r], costs[r])),
        )
        for alike in kinds.values()
    ]
    best.sort(key=lambda row: (in_range[row], _worth(gains[row], costs[row])), reverse=True)
    if not best:
        return []

    chosen = walls.take(best).compacted()
    lows, highs = error.step_bounds(wall, chosen)
    chances = np.full(len(best), np.nan) if target is None else output.pass_chance(chosen, target)
    cautions = _new_flags(output.cautions(walls), output.cautions(wall))
    thicker = walls.thickness_mm - wall.thickness_mm
    return [
        Change(
            kind=candidates[row].kind,
            change=candidates[row].words,
            gain_db=gains[row],
            low=float(low),
            high=float(high),
            cost_added=costs[row],
            db_per_cost=gains[row] / costs[row] if costs[row] >= LEAST_COST else None,
            thickness_added_mm=float(thicker[row]),
            pass_chance=None if np.isnan(chance) else float(chance),
            in_range=bool(in_range[row]),
            warnings=[flag.note for flag in (*outside, *cautions) if flag.rows[row]],
            wall=walls.row(row),
        )
        for row, low, high, chance in zip(best, lows, highs, chances, strict=True)
    ]
