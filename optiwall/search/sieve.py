"""Passing over the walls of a large block that cannot reach a rating at which they would matter."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from optiwall.acoustics.jit import in_threads
from optiwall.acoustics.ratings import RATINGS, Contour
from optiwall.arrays import Floats, Indices, Mask
from optiwall.models.frame import Frame
from optiwall.models.frame_sieve import Reference, frame_sieve
from optiwall.models.registry import assign
from optiwall.search.blocks import CORES_A_LOOK, ROUNDING, Block, on_each_core
from optiwall.search.leaders import LOWEST_LEVEL, Bounds
from optiwall.search.request import Search
from optiwall.search.usable import Usable
from optiwall.walls.columns import OF_SIZE

FEWEST_FACES = 5000  # with fewer, the sieve saves less than it costs
WALLS_A_ROUND, SHARES = 16_000_000, 8


@dataclass(frozen=True)
class Sieve:
    """It drops no wall that could be a leader, so the answer is the same without it."""

    block: Block
    method: Frame
    reference: Reference
    least: float  # what a wall must reach to pass
    least_safe: float  # and, at the very least, to be safe
    usable_cores: Mask  # False only where no wall on the core is usable

    @classmethod
    def of(cls, search: Search, block: Block, usable: Usable) -> "Sieve | None":
        """None, unless `frame` alone rates the walls, and a target is a laboratory's contour."""
        method, cores, options = usable.methods[0], block.cores, search.options
        rules = {name: RATINGS[name].in_thirds for name in search.targets if name in RATINGS}
        name, rule = next(((n, r) for n, r in rules.items() if isinstance(r, Contour)), ("", None))
        if rule is None or type(method) is not Frame or len(block.faces) < FEWEST_FACES:
            return None
        probes = on_each_core(block.faces), block.faces
        is_special = options.openings or options.existing or method.has_offsets or cores.extras
        if is_special or cores["middle"].any() or any(np.ptp(cores[size]) for size in OF_SIZE):
            return None
        if any(assign(walls, usable.methods).any() for walls in probes):
            return None
        # A flag rests on the core alone or on the faces alone. If it varies by core, it is theirs.
        outside = [f.rows for f in method.out_of_range(probes[0]) if not f.rows.all()]
        # So does each part of a wall's kind.
        by_core, by_face = (np.unique(method.kind_of(walls)) for walls in probes)
        kinds = np.add.outer(by_core, by_face - method.kind_of(block.faces.take([0]))).ravel()
        margin = method.least_margin(kinds, options.confidence, name)
        return cls(
            block,
            method,
            Reference.of(rule),
            search.least_predictions[name],
            search.targets[name] + margin,
            ~np.logical_or.reduce([np.zeros(len(cores), dtype=bool), *outside]),
        )

    def _needs(self, bounds: Bounds) -> tuple[Floats, Floats]:
        """Rising values, and the whole rating that a wall needs at up to each of them."""
        values = np.r_[bounds.by_level, bounds.if_safe, np.inf]
        levels = np.r_[np.arange(len(bounds.by_level)) + LOWEST_LEVEL, 0, bounds.highest_level]
        ratings = self.least + levels
        ratings[-2] = max(self.least, self.least_safe)
        ratings = np.ceil(np.maximum(ratings, 0) - 1e-5)
        order = np.lexsort((-values, ratings))
        values, ratings = np.maximum.accumulate(values[order]), ratings[order]
        rises = np.r_[True, values[1:] > values[:-1]] & np.isfinite(ratings)
        return values[rises], ratings[rises]

    def next_within(self, bounds: Bounds, start: int, stop: int) -> tuple[Indices, int]:
        """The walls from `start` that may matter, and where to go on."""
        block, width = self.block, len(self.block.faces)
        values, ratings = self._needs(bounds)
        cores = np.arange(start // width, min(start // width + CORES_A_LOOK, -(-stop // width)))
        # With one size of wall, the sum of the floors is the value itself.
        room = np.r_[bounds.lowest - ROUNDING, values + ROUNDING] - block.core_floor[cores, None]
        ends = np.searchsorted(block.face_floor, room, "right")
        ends = np.maximum(ends, ends[:, :1]) * self.usable_cores[cores, None]
        ends = np.clip(ends, start - cores[:, None] * width, stop - cores[:, None] * width)
        counts = np.cumsum(ends[:, -1] - ends[:, 0])
        taken = np.searchsorted(counts, WALLS_A_ROUND) + 1
        cores, ends = cores[:taken], ends[:taken]
        stop = min(stop, (int(cores[-1]) + 1) * width)
        if not counts[-1]:
            return cores[:0], stop
        records, terms = block.cores.take(cores).records(), self.method.leaf_terms(block.faces)
        leaf_a, leaf_b, constants = block.faces.leaf_a, block.faces.leaf_b, self.method.constants

        def sift(share: tuple[int, int]) -> Indices:
            own = np.clip(ends, *share)
            found = np.empty((own[:, -1] - own[:, 0]).sum(), dtype=np.intp)
            count = frame_sieve(
                records, leaf_a, leaf_b, own, ratings, found, terms, constants, self.reference
            )
            return found[:count]

        edges = (
            np.linspace(ends[:, 0].min(), ends[:, -1].max(), SHARES + 1).astype(np.intp).tolist()
        )
        core, face = np.divmod(np.concatenate(in_threads(sift, list(pairwise(edges)))), width)
        return np.sort(cores[core] * width + face), stop
