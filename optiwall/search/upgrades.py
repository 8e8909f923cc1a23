"""The space of upgrades to a wall that is already there: linings, and added boards."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from optiwall.arrays import Indices
from optiwall.search.blocks import AIMS, Block, Faces, Measure, Space
from optiwall.search.faces import SharedTables
from optiwall.search.leaf_choices import ABSENT, LeafOption
from optiwall.search.lining_choices import (
    BARE,
    LiningOption,
    is_chosen,
    lining_choices,
    usual_lining_boards,
)
from optiwall.search.request import Search
from optiwall.walls.batch import WallBatch
from optiwall.walls.build import build_cores
from optiwall.walls.catalogue import Catalogue
from optiwall.walls.columns import TEST_OFFSET
from optiwall.walls.cores import Cores
from optiwall.walls.geometry import is_reversible
from optiwall.walls.leaves import NO_LEAF, Leaf, merged
from optiwall.walls.parts.connections import BONDED
from optiwall.walls.parts.part import Reading
from optiwall.walls.stock import Backing
from optiwall.walls.wall_table import Problems, WallTable


class _Work(NamedTuple):
    """What is done to one face."""

    leaf: LeafOption  # with the boards that are added
    boards: LeafOption = ABSENT
    lining: LiningOption = BARE


def _leaf_of(wall: WallBatch, row: int) -> LeafOption:
    weighed = float(wall.weighed[row])
    return LeafOption(wall.stacks.leaf(row), None if np.isnan(weighed) else weighed)


def _lining_of(wall: WallBatch, side: str) -> LiningOption:
    lining = wall.linings[(wall.lining_a if side == "a" else wall.lining_b)[0]]
    fill = wall.catalogue.products[lining["fill"]].name if lining["fill"] >= 0 else "none"
    boards = wall.stacks.leaf(lining["leaf"])
    return LiningOption(
        boards, Backing(lining["fixing"], lining["gap_mm"], fill, lining["fill_mm"])
    )


def _with_boards(leaf: LeafOption, boards: Leaf, side: str, catalogue: Catalogue) -> LeafOption:
    layers = merged(boards + leaf.layers if side == "a" else leaf.layers + boards)
    densities = [catalogue.products[layer.product].density_kg_m3 for layer in boards]
    added = sum(
        b.sheets * b.thickness_mm / 1000 * d for b, d in zip(boards, densities, strict=True)
    )
    return LeafOption(layers, leaf.weighed and round(leaf.weighed + added, 6))


def _works(
    search: Search, wall: WallBatch, side: str, linings: list[LiningOption], boards_too: bool
) -> list[_Work]:
    """Boards are screwed to a leaf of boards, and bonded to any other as a lining.

    A lining that is there stays, and may take more boards.
    """
    row = (wall.leaf_a if side == "a" else wall.leaf_b)[0]
    leaf, there = _leaf_of(wall, row), _lining_of(wall, side)
    if there != BARE:
        return [
            _Work(leaf, LeafOption(boards), there._replace(boards=merged(there.boards + boards)))
            for boards in [(), *usual_lining_boards(search)]
        ]
    if not boards_too or row == NO_LEAF or wall.leaves["is_masonry"][row]:
        return [_Work(leaf, lining=lining) for lining in linings]
    return [
        *(
            _Work(leaf, lining=lining)
            for lining in linings
            if lining == BARE or lining.backing.fixing != BONDED
        ),
        *(
            _Work(_with_boards(leaf, boards, side, search.catalogue), LeafOption(boards))
            for boards in usual_lining_boards(search)
        ),
    ]


def _no_core(wall: WallBatch, shared: SharedTables) -> Cores:
    size = WallTable(1, numbers={name: wall.column(name) for name in ("width_m", "height_m")})
    nothing = np.zeros(1, dtype=np.intp)
    leaves = shared.tables.leaves
    return build_cores(Reading(size, wall.catalogue, Problems(str), leaves, nothing > 0, nothing))


def upgrades(search: Search, keep_mirrors: bool) -> Space:
    """The space of work on the wall that is there."""
    measure_for = AIMS[search.options.minimise].measure_for
    wall, _ = search.existing_wall()
    whole, search = search, search.with_options(wall=search.choices.only(search.is_work))
    linings = lining_choices(search)
    # A face whose lining the study sets, to none too, gets nothing else.
    is_free = {
        side: not (linings.are_named or is_chosen(search, "a" if linings.are_alike else side))
        for side in "ab"
    }
    works_a = _works(search, wall, "a", linings.face_a, is_free["a"])
    works_b = _works(search, wall, "b", linings.face_b, is_free["b"])
    middle = _leaf_of(wall, wall.cores["middle"][0])
    shared = SharedTables(
        search.catalogue,
        [middle, *(leaf for work in (*works_a, *works_b) for leaf in (work.leaf, work.boards))],
        [work.lining for work in (*works_a, *works_b)],
    )
    cores = wall.cores.with_column("middle", shared.leaf_rows([middle]))

    if offset_db := whole.test_offset_db():
        cores = cores.with_column(TEST_OFFSET, wall.test_offset_db + offset_db)

    def rows(works: list[_Work]) -> np.ndarray:
        return np.array(
            [(shared.leaf[w.leaf], shared.leaf[w.boards], shared.lining[w.lining]) for w in works]
        )

    rows_a, rows_b = rows(works_a), rows(works_b)
    on_a, on_b = np.repeat(rows_a, len(rows_b), axis=0), np.tile(rows_b, (len(rows_a), 1))
    is_same_work = (on_a[:, 1:] == on_b[:, 1:]).all(axis=1)
    leaf_a, leaf_b = (shared.leaf[_leaf_of(wall, row[0])] for row in (wall.leaf_a, wall.leaf_b))
    is_symmetric = (
        is_reversible(cores)[0]
        and (leaf_b == NO_LEAF or shared.leaf_likeness[leaf_a] == shared.leaf_likeness[leaf_b])
        and _lining_of(wall, "a") == _lining_of(wall, "b")
    )
    keep = is_same_work if linings.are_alike else np.ones(len(on_a), dtype=bool)
    if is_symmetric and not keep_mirrors and np.array_equal(rows_a[:, 1:], rows_b[:, 1:]):
        keep = keep & np.tri(len(rows_a), dtype=bool).ravel()  # a mirror image counts once

    no_core = _no_core(wall, shared)

    def added_to(side: str, works: np.ndarray) -> Callable[[Indices, Indices], list[Indices]]:
        """From a face's leaf and lining, the boards and the lining that are new."""
        is_lined = side in search.existing_linings
        boards = np.zeros(len(shared.lining if is_lined else shared.leaf), np.intp)
        boards[works[:, 2 if is_lined else 0]] = works[:, 1]
        if is_lined:
            return lambda leaf, lining: [boards[lining], np.zeros_like(lining)]
        return lambda leaf, lining: [boards[leaf], lining]

    added_to_a, added_to_b = added_to("a", rows_a), added_to("b", rows_b)

    def new_work(walls: WallBatch) -> WallBatch:
        boards_a, lining_a = added_to_a(walls.leaf_a, walls.lining_a)
        boards_b, lining_b = added_to_b(walls.leaf_b, walls.lining_b)
        return replace(
            walls, cores=no_core, leaf_a=boards_a, leaf_b=boards_b, lined=(lining_a, lining_b)
        )

    def measure_of_work(tables: WallBatch) -> Measure:
        measure = measure_for(new_work(tables))
        return lambda walls: measure(new_work(walls))

    blocks = []
    for alike in (True, False):
        if (chosen := keep & ((is_same_work & is_symmetric) == alike)).any():
            a, b = on_a[chosen].T.copy(), on_b[chosen].T.copy()
            faces = replace(
                shared.tables,
                cores=cores,
                core=0 * a[0],
                leaf_a=a[0],
                leaf_b=b[0],
                lined=(a[2], b[2]),
            )
            ordered = Faces.by_value(faces, measure_of_work(faces))
            blocks.append(Block.of(cores, ordered, alike, measure_of_work))
    return Space(tuple(blocks), {}, new_work)
