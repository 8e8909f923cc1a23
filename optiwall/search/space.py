"""The design space: for each framing, every core with every pair of leaves."""

from dataclasses import dataclass, replace

import numpy as np

from optiwall import limits
from optiwall.arrays import Indices
from optiwall.errors import InputError
from optiwall.models.columns import NUMBER_COLUMNS
from optiwall.search.blocks import Block
from optiwall.search.core_choices import check_sizes_are_stocked, core_options
from optiwall.search.leaf_choices import (
    ABSENT,
    LeafOption,
    chosen_leaves,
    is_masonry,
    leaf_options,
    usual_leaves,
)
from optiwall.search.spec import SAME_AS_A, SearchSpec, Span
from optiwall.walls.batch import WallBatch
from optiwall.walls.catalogue import Catalogue
from optiwall.walls.cores import Cores
from optiwall.walls.cost import Costs
from optiwall.walls.framings import FRAMING_NAMES, NO_FRAME, framing_code
from optiwall.walls.leaves import NO_LEAF, Stacks, leaf_records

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


def _sides(spec: SearchSpec, catalogue: Catalogue) -> tuple[list[LeafOption], list[LeafOption]]:
    """The options for each side. Side b has none of its own when it mirrors side a."""
    chosen = {
        name: chosen_leaves(name, choice, catalogue)
        for name, choice in spec.choices.items()
        if name.startswith("leaf_") and (name, choice) != ("leaf_b", (SAME_AS_A,))
    }
    leaves_a = [leaf for leaf in chosen.get("leaf_a") or usual_leaves(catalogue) if leaf]
    side_a = leaf_options(spec, "a", map(LeafOption, leaves_a), catalogue)
    if spec.choices.get("leaf_b") == (SAME_AS_A,):
        return side_a, []
    leaves_b = chosen.get("leaf_b") or [
        leaf for leaf in leaves_a if not is_masonry(leaf, catalogue)
    ]
    if not any(not leaf or is_masonry(leaf, catalogue) for leaf in leaves_b):
        leaves_b = [*leaves_b, ()]  # masonry stands alone unless the study gives it a second leaf
    return side_a, leaf_options(spec, "b", map(LeafOption, leaves_b), catalogue)


def _pairs(side_a: Indices, side_b: Indices | None, once: bool) -> tuple[Indices, Indices]:
    """Every pair; with `once`, a pair whose mirror image is also there appears one way only."""
    if side_b is None:
        return side_a, side_a
    first, second = np.repeat(side_a, len(side_b)), np.tile(side_b, len(side_a))
    keep = ~(once & (first < second) & np.isin(first, side_b) & np.isin(second, side_a))
    return first[keep], second[keep]


def _block(framing: int, tables: WallBatch, cores: Cores, pairs: tuple[Indices, Indices]) -> Block:
    costs = Costs.of(replace(tables, cores=cores))
    by_cost = np.argsort(costs.of_core.round(6), kind="stable")
    order = np.argsort((costs.of_leaf[pairs[0]] + costs.of_leaf[pairs[1]]).round(6), kind="stable")
    batch = replace(
        tables,
        cores=cores.take(by_cost),
        core=np.zeros(len(order), dtype=np.intp),
        leaf_a=pairs[0][order],
        leaf_b=pairs[1][order],
    )
    return Block(framing, batch, costs._replace(of_core=costs.of_core[by_cost]))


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
    side_a, side_b = _sides(spec, catalogue)
    options = {option: row for row, option in enumerate(dict.fromkeys([ABSENT, *side_a, *side_b]))}
    stacks = Stacks.of([option.layers for option in options])
    weighed = np.array([option.weighed for option in options], dtype=np.float64)
    leaves, nothing = leaf_records(stacks, catalogue, weighed, {}), np.empty(0, dtype=np.intp)
    tables = WallBatch(catalogue, Cores({}), leaves, stacks, weighed, nothing, nothing, nothing)
    rows_a, rows_b = (
        np.array([options[o] for o in side], dtype=np.intp) for side in (side_a, side_b)
    )

    blocks = []
    for framing in framings:
        suits = (leaves["is_masonry"] == (framing == NO_FRAME)) & (leaves["mass"] > 0)
        first, second = rows_a[suits[rows_a]], rows_b[suits[rows_b]] if side_b else None
        if not len(first):
            continue
        if framing == NO_FRAME and ABSENT in side_b:
            alone = first, np.full(len(first), NO_LEAF)
            blocks.append(
                _block(framing, tables, core_options(spec, framing, False, catalogue), alone)
            )
        if second is not None and not len(second):
            continue
        cores = core_options(spec, framing, True, catalogue)
        is_symmetric = (cores["channels"] != 1) & (cores["panel"] < 0)
        for symmetric in (True, False):
            if (is_symmetric == symmetric).any():
                pairs = _pairs(first, second, once=symmetric and not keep_mirrors)
                blocks.append(_block(framing, tables, cores.take(is_symmetric == symmetric), pairs))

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
