"""The design space: for each framing, every core with every pair of leaves."""

from dataclasses import dataclass, replace
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from optiwall import limits
from optiwall.arrays import Indices
from optiwall.errors import InputError
from optiwall.models.columns import NUMBER_COLUMNS
from optiwall.search.blocks import Block, Faces, Measure
from optiwall.search.core_choices import check_sizes_are_stocked, core_options
from optiwall.search.leaf_choices import (
    ABSENT,
    LeafOption,
    chosen_leaves,
    is_masonry,
    leaf_options,
    usual_leaves,
)
from optiwall.search.pairs import Pairs, faces_of
from optiwall.search.spec import SAME_AS_A, SearchSpec, Span
from optiwall.walls.batch import WallBatch
from optiwall.walls.catalogue import Catalogue
from optiwall.walls.cores import Cores
from optiwall.walls.cost import Costs
from optiwall.walls.framings import FRAMING_NAMES, NO_FRAME, framing_code
from optiwall.walls.leaves import Stacks, leaf_records

_CAVITY_COLUMNS = ("stud_depth_mm", "stud_spacing_mm", "channels", "gap_mm", "fill", "fill_mm")
_NEVER_CONTINUOUS = ("stud_depth_mm", "channels", "fill_mm")


@dataclass(frozen=True)
class Space:
    blocks: tuple[Block, ...]
    steps: dict[str, float]  # of each column that is searched as a continuous one

    @property
    def size(self) -> int:
        """Before the walls that cannot be built or predicted are left out."""
        return sum(block.size for block in self.blocks)


def _framings(spec: SearchSpec) -> list[int]:
    names = spec.choices.get("framing", (*FRAMING_NAMES[:6], "none"))
    assert isinstance(names, tuple)
    try:
        codes = sorted({framing_code(str(name)) for name in names})
    except InputError as error:
        raise InputError(f"framing: {error}") from None
    is_open = "framing" not in spec.choices and "leaf_a" not in spec.choices
    if is_open and any(name in spec.choices for name in _CAVITY_COLUMNS):
        codes.remove(NO_FRAME)  # a study about studs and cavities does not want a solid wall
    return codes


class _LeafChoices(NamedTuple):
    """Each option of side a goes with each of side b; or else the pairs are listed."""

    side_a: list[LeafOption]
    side_b: list[LeafOption]
    listed: list[tuple[LeafOption, LeafOption]] | None = None


def _leaf_choices(spec: SearchSpec, catalogue: Catalogue) -> _LeafChoices:
    chosen = {
        name: chosen_leaves(name, choice, catalogue)
        for name, choice in spec.choices.items()
        if name in ("leaf_a", "leaf_b") and (name, choice) != ("leaf_b", (SAME_AS_A,))
    }
    leaves_a = [leaf for leaf in chosen.get("leaf_a") or usual_leaves(catalogue) if leaf]
    side_a = leaf_options(spec, "a", map(LeafOption, leaves_a), catalogue)
    if spec.choices.get("leaf_b") == (SAME_AS_A,):
        listed = [(a, b) for a in side_a for b in leaf_options(spec, "b", [a], catalogue)]
        return _LeafChoices(side_a, list(dict.fromkeys(b for _, b in listed)), listed)
    leaves_b = chosen.get("leaf_b") or [
        leaf for leaf in leaves_a if not is_masonry(leaf, catalogue)
    ]
    if not any(not leaf or is_masonry(leaf, catalogue) for leaf in leaves_b):
        leaves_b = [*leaves_b, ()]  # masonry stands alone unless the study gives it a second leaf
    return _LeafChoices(side_a, leaf_options(spec, "b", map(LeafOption, leaves_b), catalogue))


def _measure_for(tables: WallBatch) -> Measure:
    return Costs.of(tables).total


def continuous_steps(spec: SearchSpec) -> dict[str, float]:
    return {
        name: choice.step_in(NUMBER_COLUMNS[name].unit)
        for name, choice in spec.choices.items()
        if isinstance(choice, Span) and name not in _NEVER_CONTINUOUS and choice.high > choice.low
    }


def build_space(spec: SearchSpec, catalogue: Catalogue, keep_mirrors: bool = False) -> Space:
    """Boards go on studs and masonry stands without them."""
    framings = _framings(spec)
    check_sizes_are_stocked(spec, framings, catalogue)
    side_a, side_b, listed = _leaf_choices(spec, catalogue)
    options = {option: row for row, option in enumerate(dict.fromkeys([ABSENT, *side_a, *side_b]))}
    stacks = Stacks.of([option.layers for option in options])
    weighed = np.array([option.weighed for option in options], dtype=np.float64)
    leaves, nothing = leaf_records(stacks, catalogue, weighed, {}), np.empty(0, dtype=np.intp)
    tables = WallBatch(catalogue, Cores({}), leaves, stacks, weighed, nothing, nothing, nothing)
    likeness, unlined = np.arange(len(options)), Pairs.alone(np.zeros(1, dtype=np.intp))

    def suited(side: list[LeafOption], masonry: bool) -> Indices:
        rows = np.array([options[option] for option in side if option.layers], dtype=np.intp)
        return rows[leaves["is_masonry"][rows] == masonry]

    @cache
    def leaf_pairs(masonry: bool, double: bool) -> Pairs:
        if not double:
            return Pairs.alone(suited(side_a, masonry))
        if listed is None:
            return Pairs.every(suited(side_a, masonry), suited(side_b, masonry), likeness)
        rows = [(options[a], options[b]) for a, b in listed]
        return Pairs.listed(
            [row for row in rows if leaves["is_masonry"][row[0]] == masonry], likeness
        )

    blocks: list[Block] = []
    ordered: dict[tuple[bool, bool, bool | None], Faces | None] = {}  # framings share their faces
    for framing, double in product(framings, (False, True)):
        masonry = framing == NO_FRAME
        if not (double or (masonry and ABSENT in side_b)) or not len(
            leaf_pairs(masonry, double).first
        ):
            continue
        cores = core_options(spec, framing, double, catalogue)
        is_symmetric = (cores["channels"] != 1) & (cores["panel"] < 0)
        for rows, alike in ((is_symmetric, True), (is_symmetric, False), (~is_symmetric, None)):
            key = masonry, double, alike
            if rows.any() and key not in ordered:
                once = alike is False and not keep_mirrors
                faces = faces_of(
                    replace(tables, cores=cores), leaf_pairs(masonry, double), unlined, alike, once
                )
                ordered[key] = Faces.by_value(faces, _measure_for(faces)) if len(faces) else None
            if rows.any() and (shared := ordered[key]):
                blocks.append(Block.of(cores.take(rows), shared, bool(alike), _measure_for))

    space = Space(tuple(blocks), continuous_steps(spec))
    if not space.size:
        raise InputError(
            "no wall can be built from these choices. Boards need studs and two leaves, masonry"
            " needs framing 'none', the gap must suit a stocked stud, and the fill must fit the"
            " frame. Widen the choices."
        )
    if space.size > limits.SEARCH_WALLS:
        raise InputError(
            f"the choices give {space.size:,} walls, and a search takes {limits.SEARCH_WALLS:,}"
            " at most. Use larger steps or shorter lists."
        )
    return space
