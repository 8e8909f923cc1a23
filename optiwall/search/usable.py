"""Which walls of a block a search may put forward, and how many they are."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from optiwall.arrays import Indices, Mask
from optiwall.models.method import Method
from optiwall.models.registry import NO_METHOD, assign, candidates
from optiwall.search.blocks import Block, on_each_core
from optiwall.search.request import Search
from optiwall.walls.batch import WallBatch, any_flag
from optiwall.walls.geometry import supports_mm
from optiwall.walls.problems import Flag


def _limit(outside: Flag) -> tuple[str, float, float]:
    """The range that a wall is outside, whichever method says so."""
    return outside.note.field, outside.note.values["low"], outside.note.values["high"]


def _kinds(size: int, traits: Iterator[np.ndarray]) -> tuple[Indices, Indices]:
    """One row of each distinct combination of whole-numbered traits, and how many are like it."""
    code = np.zeros(size, dtype=np.intp)
    for trait in traits:
        if trait.any() and (trait != trait[0]).any():
            code = code * (int(trait.max()) + 1) + trait
            code = (np.cumsum(np.bincount(code) > 0) - 1)[code]
    example = np.empty(code.max() + 1, dtype=np.intp)
    example[code] = np.arange(size)
    return example, np.bincount(code)


@dataclass(frozen=True)
class Usable:
    """A wall is usable if it can be built, and lies inside its method's validity range."""

    methods: Sequence[Method]
    # With an existing wall: the limits that it is past already, which no work can help.
    excused: frozenset[tuple[str, float, float]] | None = None

    @classmethod
    def of(cls, search: Search) -> "Usable":
        methods, existing = candidates(search.method), search.existing
        if existing is None:
            return cls(methods)
        outside = existing.method(0).out_of_range(existing.walls)
        return cls(methods, frozenset(_limit(flag) for flag in outside if flag.rows[0]))

    def method_of(self, block: Block, walls: WallBatch) -> Indices:
        """The position of each wall's method; NO_METHOD if the wall is not usable."""
        chosen = assign(walls, self.methods)
        usable = block.spans_its_supports(walls) | (self.excused is not None)
        for position in np.flatnonzero(np.bincount(chosen - NO_METHOD)[1:]).tolist():
            flags = self.methods[position].out_of_range(walls)
            outside = any_flag(
                [f for f in flags if _limit(f) not in (self.excused or ())], len(walls)
            )
            usable &= ~((chosen == position) & outside)
        return np.where(usable, chosen, NO_METHOD)

    def _reasons(self, block: Block) -> Callable[[WallBatch], Iterator[Mask]]:
        """Every flag that has a say in `method_of` for this block."""
        probes, relevant = (on_each_core(block.faces), block.faces), []
        for method in self.methods:
            by_core, by_face = ([*method.refusals(w), *method.unread(w)] for w in probes)
            refuses_all = zip(*(method.refusals(walls) for walls in probes), strict=True)
            if not any(one.rows.all() and other.rows.all() for one, other in refuses_all):
                relevant.append(method)
            if not any(flag.rows.any() for flag in (*by_core, *by_face)) and not block.faces.lined:
                break

        def reasons(walls: WallBatch) -> Iterator[Mask]:
            yield walls.is_lined
            for method in relevant:
                flags = (
                    *method.refusals(walls),
                    *method.unread(walls),
                    *method.out_of_range(walls),
                )
                yield from (flag.rows for flag in flags)

        return reasons

    def count(self, block: Block) -> int:
        """Without looking at each wall.

        Within a block each flag depends on the core alone or the faces alone. So cores with the
        same flags and supports stand or fall together, and so do such faces.
        """
        reasons, supports = self._reasons(block), supports_mm(block.cores)
        spans = [np.unique(support) for support in supports]

        def core_traits() -> Iterator[np.ndarray]:
            yield from reasons(on_each_core(block.faces))
            yield from map(np.searchsorted, spans, supports)

        def face_traits() -> Iterator[np.ndarray]:
            yield from reasons(block.faces)
            for known, leaf in zip(spans, (block.faces.leaf_a, block.faces.leaf_b), strict=True):
                yield np.searchsorted(known, block.faces.leaves["span_mm"], "right")[leaf]

        cores, like_cores = _kinds(len(block.cores), core_traits())
        faces, like_faces = _kinds(len(block.faces), face_traits())
        examples = block.walls((cores[:, None] * len(block.faces) + faces).ravel())
        usable = (self.method_of(block, examples) != NO_METHOD).reshape(len(cores), len(faces))
        return int(like_cores @ usable @ like_faces)
