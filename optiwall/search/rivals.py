"""The safe walls beside the answer: the nearest in price, and the trade of cost against carbon."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from optiwall.arrays import Floats, Indices, Mask
from optiwall.search.leaders import Bounds, Candidate
from optiwall.search.sweep import WALLS_A_CHUNK, Sweeper
from optiwall.walls.batch import WallBatch
from optiwall.walls.carbon import Carbon
from optiwall.walls.cost import spending

FIRST_MOVE, LARGEST_MOVE = 0.01, 0.32  # shares of a price
MOST_WALLS_SCANNED, WALLS_SAMPLED = 8_000_000, 6_000


class Rival(NamedTuple):
    """A wall that wins if each price may move by `move` of itself, up or down."""

    move: float
    block: int
    number: int


def _safe_among(sweeper: Sweeper, block: int, numbers: Indices) -> Indices:
    found = [np.empty(0, dtype=np.intp)]
    for usable, assessed in (
        sweeper.assessed(sweeper.space.blocks[block], numbers) if len(numbers) else ()
    ):
        passing = np.flatnonzero(assessed.shortfall(sweeper.search.least_predictions) <= 0)
        if len(passing):
            found.append(usable[passing[assessed.take(passing).is_safe(sweeper.search.targets)]])
    return np.sort(np.concatenate(found))


def _work(sweeper: Sweeper, block: int, numbers: Indices) -> WallBatch:
    return sweeper.space.blocks[block].work(sweeper.space.blocks[block].walls(numbers))


def _safe_costing(sweeper: Sweeper, low: float, high: float) -> Iterator[tuple[int, Indices]]:
    for number, block in enumerate(sweeper.space.blocks):
        start = 0
        while start < block.size:
            numbers, start = sweeper.next_within(
                number, Bounds.of_safe_walls(low, high), start, block.size
            )
            cost = block.measure(block.walls(numbers))
            safe = _safe_among(sweeper, number, numbers[(low <= cost) & (cost <= high)])
            if len(safe):
                yield number, safe


def nearest_rival(sweeper: Sweeper, winner: Candidate) -> Rival | None:
    """The safe wall that needs the least move in prices to cost no more than the cheapest does.

    It needs (its cost − the winner's)/Σ |the difference in what they spend on each product|. That
    is at least (its cost − the winner's)/(their sum), which bounds the walls worth looking at.
    """
    own = spending(_work(sweeper, winner.block, np.array([winner.number])).compacted())
    nearest, low, move = None, winner.cost, FIRST_MOVE
    while True:
        high = winner.cost * (1 + move) / (1 - move)
        for block, numbers in _safe_costing(sweeper, low, high):
            spent = spending(_work(sweeper, block, numbers).compacted())
            apart = np.zeros(len(numbers))
            for product in sorted(spent.keys() | own.keys()):
                apart += np.abs(spent.get(product, 0.0) - own.get(product, 0.0))
            cost = sweeper.space.blocks[block].measure(sweeper.space.blocks[block].walls(numbers))
            differs = apart > 1e-6  # not just turned round
            moves = np.where(differs, (cost - winner.cost) / np.maximum(apart, 1e-6), np.inf).round(
                6
            )
            rival = Rival(float(moves.min()), block, int(numbers[moves.argmin()]))
            nearest = min(rival, nearest or rival)
        if nearest and nearest.move <= move:
            return nearest
        if move >= LARGEST_MOVE:
            return None
        low, move = high, min(2 * move, nearest.move if nearest else 1, LARGEST_MOVE)


class CarbonTrade(NamedTuple):
    """Safe walls as rows of cost, carbon, block and number."""

    front: Floats  # by rising cost: each has less carbon than every cheaper one
    sample: Floats
    is_exact: bool  # else the space was too large to look at every wall


def _undominated(points: Floats) -> Floats:
    points = points[np.lexsort((points[:, 1], points[:, 0]))]
    lowest_before = np.minimum.accumulate(np.r_[np.inf, points[:-1, 1]])
    return points[points[:, 1] < lowest_before]


def carbon_trade(sweeper: Sweeper, known: list[Candidate], most_cost: float) -> CarbonTrade:
    """Among the safe walls that cost up to `most_cost`. `known` are some of them."""
    blocks = sweeper.space.blocks
    carbons = [Carbon.of(block.work(block.faces.take([0]))) for block in blocks]

    def safe_points(
        block: int, numbers: Indices, worth: Callable[[Floats, Floats], Mask]
    ) -> Floats:
        work = _work(sweeper, block, numbers)
        cost, carbon = sweeper.costs[block].total(work), carbons[block].total(work)
        points = np.column_stack([cost, carbon, np.full(len(cost), block), numbers])
        wanted = (cost <= most_cost) & ~np.isnan(carbon) & worth(cost, carbon)
        return points[np.isin(numbers, _safe_among(sweeper, block, numbers[wanted]))]

    def any_wall(cost: Floats, carbon: Floats) -> Mask:
        return cost >= 0

    def beats_the_front(cost: Floats, carbon: Floats) -> Mask:
        return carbon < np.r_[np.inf, front[:, 1]][np.searchsorted(front[:, 0], cost, "right")]

    def spaced(block: int, among: int) -> Indices:
        step = max(1.0, sweeper.space.size / among)
        return (np.arange(0, blocks[block].size, step)).astype(np.intp)

    sample = np.concatenate(
        [safe_points(b, spaced(b, WALLS_SAMPLED), any_wall) for b in range(len(blocks))]
    )
    leaders = [safe_points(each.block, np.array([each.number]), any_wall) for each in known]
    front = _undominated(np.concatenate([sample, *leaders]))
    for block in range(len(blocks)):
        numbers = spaced(block, MOST_WALLS_SCANNED)
        for start in range(0, len(numbers), 4 * WALLS_A_CHUNK):
            found = safe_points(block, numbers[start : start + 4 * WALLS_A_CHUNK], beats_the_front)
            front = _undominated(np.concatenate([front, found]))
    return CarbonTrade(front, sample, sweeper.space.size <= MOST_WALLS_SCANNED)
