"""The changes to a wall that can be built from stock, ranked by decibels for the money."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from optiwall.arrays import Floats, Mask
from optiwall.uncertainty.indices import NO_CHANGE
from optiwall.uncertainty.model_error import DEVIATIONS, ModelError, step_sizes
from optiwall.uncertainty.stocked_changes import REMOVAL, Stocked, changes_to_the_wall
from optiwall.uncertainty.stocked_linings import changes_to_linings
from optiwall.walls.batch import Flag, WallBatch, any_flag
from optiwall.walls.build import build_walls
from optiwall.walls.cost import wall_costs
from optiwall.walls.height import max_height_m
from optiwall.walls.market import Market
from optiwall.walls.problems import Problems
from optiwall.walls.wall_table import WallTable

NOTICEABLE_DB = 1.0  # within a kind, a change that gains less gives way to one that does not
LEAST_GAIN_DB = 0.05
LEAST_COST = 0.005


@dataclass(frozen=True)
class Change:
    """One change to the wall's design, and `wall` with it made. `low` and `high` bound the gain.

    `db_per_cost` is None for a change that costs nothing, and `pass_chance` with no target or
    for a wall that is never safe.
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
    warnings: list[str]
    wall: dict[str, Any]

    @property
    def surely_gains(self) -> bool:
        return self.low > 0 and not self.warnings


class _Lenient(Problems):
    """A change that gives an impossible wall is left out, and is no fault of the user's."""

    def refuse(self) -> None:
        pass


def _overspan_mm(walls: WallBatch) -> Floats:
    """How much further apart the supports are than the boards of either side can span."""
    studs, channels = walls.column("stud_spacing_mm"), walls.column("channel_spacing_mm")
    over = [
        np.where(walls.column("channels") > side, channels, studs) - span
        for side, span in enumerate(walls.leaf_column("span_mm"))
    ]
    return np.maximum(np.max(over, axis=0), 0)


def _stands(walls: WallBatch, wall: WallBatch, market: Market) -> Mask:
    """Whether each is high enough and its boards are held, or at least no less so than the wall."""
    needed = np.fmin(wall.column("height_m"), max_height_m(wall, market.height))
    is_too_low = max_height_m(walls, market.height) < needed
    return ~is_too_low & (_overspan_mm(walls) <= _overspan_mm(wall))


def _worth(gain: float, cost: float) -> tuple[int, float]:
    """Gains that cost nothing come first, then gains by their price, then the rest."""
    if gain < LEAST_GAIN_DB:
        return 0, round(gain, 6)
    return (2, round(gain, 6)) if cost < LEAST_COST else (1, round(gain / cost, 9))


def _new_flags(flags: list[Flag], of_wall: list[Flag]) -> list[Flag]:
    known = {flag.note for flag in of_wall}
    return [flag for flag in flags if flag.note not in known]


def ranked_changes(error: ModelError, market: Market, target: float | None) -> list[Change]:
    """The best of each kind. Those outside the validity range come last."""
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
    reaches = DEVIATIONS * error.of_steps(wall, chosen, step_sizes(wall, chosen))
    chances = np.full(len(best), np.nan) if target is None else output.pass_chance(chosen, target)
    chances[~output.can_be_safe(chosen)] = np.nan
    cautions = _new_flags(output.cautions(walls), output.cautions(wall))
    thicker = walls.thickness_mm - wall.thickness_mm
    return [
        Change(
            candidates[row].kind,
            candidates[row].words,
            gains[row],
            float(gains[row] - reach),
            float(gains[row] + reach),
            costs[row],
            gains[row] / costs[row] if costs[row] >= LEAST_COST else None,
            float(thicker[row]),
            None if np.isnan(chance) else float(chance),
            bool(in_range[row]),
            [flag.note for flag in (*outside, *cautions) if flag.rows[row]],
            walls.row(row),
        )
        for row, reach, chance in zip(best, reaches, chances, strict=True)
    ]
