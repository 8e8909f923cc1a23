"""The space of work on a wall that is there: linings, more boards, a fill, or one side rebuilt."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import product
from typing import NamedTuple

import numpy as np

from optiwall.arrays import Indices
from optiwall.search.blocks import AIMS, Block, Faces, Measure, Space, Work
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
from optiwall.text.notes import Note, Say, option
from optiwall.walls.batch import WallBatch
from optiwall.walls.build import build_walls
from optiwall.walls.catalogue import Catalogue
from optiwall.walls.columns import (
    CHANNEL_DEPTH_MM,
    OF_CHANNELS,
    OF_FILL,
    OF_SIZE,
    TEST_OFFSET,
    WallRow,
)
from optiwall.walls.cores import CORE, CORE_FIELDS, Cores
from optiwall.walls.descriptions import Wording
from optiwall.walls.framings import NO_FRAME
from optiwall.walls.geometry import frame_depth_mm, is_reversible
from optiwall.walls.leaves import NO_LEAF, Leaf, merged
from optiwall.walls.market import Market
from optiwall.walls.parts.connections import BONDED
from optiwall.walls.parts.frame import Channels
from optiwall.walls.stock import Backing
from optiwall.walls.takeoff import STRIPPED
from optiwall.walls.wall_table import WallTable

BLOWN_FILL = "blown-fibre"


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


def _changed_cores(wall: WallBatch, changes: list[WallRow]) -> Cores:
    row = wall.bare().row(0)
    fresh_fill = {key: value for key, value in row.items() if key != "fill_density_kg_m3"}
    rows = [(fresh_fill if "fill" in change else row) | change for change in changes]
    return build_walls(WallTable.of_rows(rows), wall.catalogue)[0].cores


def _rebuilds(search: Search, wall: WallBatch) -> list[WallRow]:
    """What can be done with side a open: batts in place of too little fill, channels, or both."""
    core = wall.core_of(0)
    fills: list[WallRow] = [
        {"fill": fill.name, "fill_mm": size}
        for fill, size in search.stock.fills(frame_depth_mm(core))
        if size > core["fill_mm"]
    ]
    channels: list[WallRow] = [
        {"channels": 1, "channel_spacing_mm": spacing, "gap_mm": core["gap_mm"] + CHANNEL_DEPTH_MM}
        for spacing in search.market.channel_spacings_mm
        if not core["channels"]
    ]
    return [fill | channel for fill, channel in product([{}, *fills], [{}, *channels])][1:]


def _added_cores(cores: Cores, wall: WallBatch, is_stripped: bool) -> Cores:
    """What each core has that the wall's own has not, less the boards that are stripped off."""
    old, boards = wall.core_of(0), wall.leaves[wall.leaf_a[0] if is_stripped else NO_LEAF]
    added = {name: np.zeros(len(cores), CORE[name]) for name in CORE_FIELDS}
    added |= {name: cores[name] for name in OF_SIZE}
    added["framing"] += NO_FRAME
    for names in (OF_FILL, OF_CHANNELS):
        is_new = np.logical_or.reduce([cores[name] != old[name] for name in names])
        added |= {
            name: np.where(is_new, cores[name], -1 if name == "fill" else 0) for name in names
        }
    added["gap_mm"] = cores["gap_mm"] - old["gap_mm"] - boards["thickness_mm"]
    added["mass"] = cores["mass"] - old["mass"] - boards["mass"]
    return Cores(added | ({STRIPPED: np.ones(len(cores))} if is_stripped else {}))


@dataclass(frozen=True)
class _Upgrader:
    """Makes the blocks for each kind of work on one wall."""

    search: Search
    wall: WallBatch
    shared: SharedTables
    are_alike: bool  # both faces must get the same work
    keeps_mirrors: bool

    def _rows(self, works: list[_Work]) -> np.ndarray:
        leaf, lining = self.shared.leaf, self.shared.lining
        return np.array([(leaf[w.leaf], leaf[w.boards], lining[w.lining]) for w in works])

    def _added_to(
        self, side: str, works: np.ndarray
    ) -> Callable[[Indices, Indices], list[Indices]]:
        """From a face's leaf and lining, the boards and the lining that are new."""
        is_lined = side in self.search.existing_linings
        boards = np.zeros(len(self.shared.lining if is_lined else self.shared.leaf), np.intp)
        boards[works[:, 2 if is_lined else 0]] = works[:, 1]
        if is_lined:
            return lambda leaf, lining: [boards[lining], np.zeros_like(lining)]
        return lambda leaf, lining: [boards[leaf], lining]

    def _work(self, rows_a: np.ndarray, rows_b: np.ndarray, is_stripped: bool) -> Work:
        added_to_a, added_to_b = self._added_to("a", rows_a), self._added_to("b", rows_b)
        added_cores = cache(partial(_added_cores, wall=self.wall, is_stripped=is_stripped))

        def work(walls: WallBatch) -> WallBatch:
            boards_a, lining_a = added_to_a(walls.leaf_a, walls.lining_a)
            boards_b, lining_b = added_to_b(walls.leaf_b, walls.lining_b)
            return replace(
                walls,
                cores=added_cores(walls.cores),
                leaf_a=boards_a,
                leaf_b=boards_b,
                lined=(lining_a, lining_b),
            )

        return work

    @property
    def _is_symmetric(self) -> bool:
        wall, likeness = self.wall, self.shared.leaf_likeness
        leaf_a, leaf_b = (
            self.shared.leaf[_leaf_of(wall, row[0])] for row in (wall.leaf_a, wall.leaf_b)
        )
        return bool(
            is_reversible(wall.cores)[0]
            and (leaf_b == NO_LEAF or likeness[leaf_a] == likeness[leaf_b])
            and _lining_of(wall, "a") == _lining_of(wall, "b")
        )

    def blocks(
        self, cores: Cores, works_a: list[_Work], works_b: list[_Work], is_stripped: bool = False
    ) -> Iterator[Block]:
        middle = self.shared.leaf[_leaf_of(self.wall, self.wall.cores["middle"][0])]
        cores = cores.with_column("middle", np.full(len(cores), middle))
        if offset_db := self.search.test_offset_db():
            cores = cores.with_column(
                TEST_OFFSET, np.full(len(cores), self.wall.test_offset_db[0] + offset_db)
            )
        rows_a, rows_b = self._rows(works_a), self._rows(works_b)
        on_a, on_b = np.repeat(rows_a, len(rows_b), axis=0), np.tile(rows_b, (len(rows_a), 1))
        is_same_work, is_symmetric = (
            (on_a[:, 1:] == on_b[:, 1:]).all(axis=1),
            self._is_symmetric and not is_stripped,
        )
        keep = is_same_work if self.are_alike else np.ones(len(on_a), dtype=bool)
        if is_symmetric and not self.keeps_mirrors and np.array_equal(rows_a[:, 1:], rows_b[:, 1:]):
            keep = keep & np.tri(len(rows_a), dtype=bool).ravel()  # a mirror image counts once
        work = self._work(rows_a, rows_b, is_stripped)

        def measure_for(tables: WallBatch) -> Measure:
            measure = AIMS[self.search.options.minimise].measure_for(work(tables))
            return lambda walls: measure(work(walls))

        for alike in (True, False):
            if (chosen := keep & ((is_same_work & is_symmetric) == alike)).any():
                a, b = on_a[chosen].T.copy(), on_b[chosen].T.copy()
                faces = replace(
                    self.shared.tables,
                    cores=cores,
                    core=0 * a[0],
                    leaf_a=a[0],
                    leaf_b=b[0],
                    lined=(a[2], b[2]),
                )
                yield Block.of(
                    cores, Faces.by_value(faces, measure_for(faces)), alike, measure_for, work
                )


def upgrades(search: Search, keep_mirrors: bool) -> Space:
    """The space of work on the wall that is there."""
    wall, _ = search.existing_wall()
    of_work = search.with_options(wall=search.choices.only(search.is_work))
    linings = lining_choices(of_work)
    # A face whose lining the study sets, to none too, gets nothing else.
    is_free = {
        side: not (linings.are_named or is_chosen(of_work, "a" if linings.are_alike else side))
        for side in "ab"
    }
    works_a = _works(of_work, wall, "a", linings.face_a, is_free["a"])
    works_b = _works(of_work, wall, "b", linings.face_b, is_free["b"])
    new_sides = [
        LeafOption((board._replace(sheets=n),)) for n in (1, 2) for board in search.stock.boards
    ]
    shared = SharedTables(
        search.catalogue,
        [
            _leaf_of(wall, wall.cores["middle"][0]),
            *(leaf for work in (*works_a, *works_b) for leaf in (work.leaf, work.boards)),
            *new_sides,
        ],
        [work.lining for work in (*works_a, *works_b)],
    )
    upgrader, core = (
        _Upgrader(search, wall, shared, linings.are_alike, keep_mirrors),
        wall.core_of(0),
    )
    blocks = list(upgrader.blocks(wall.cores, works_a, works_b))
    has_open_cavity = core["gap_mm"] > 0 and core["middle"] == NO_LEAF and core["panel"] < 0
    if has_open_cavity and not core["fill_mm"] and any(is_free.values()):
        filled = _changed_cores(wall, [{"fill": BLOWN_FILL, "fill_mm": core["gap_mm"]}])
        blocks += upgrader.blocks(filled, works_a, works_b)
    is_boarded = core["framing"] != NO_FRAME and not wall.leaves["is_masonry"][wall.leaf_a[0]]
    can_strip = is_free["a"] and not (linings.are_alike or wall.lining_a[0])
    if (
        has_open_cavity
        and is_boarded
        and can_strip
        and new_sides
        and (changes := _rebuilds(search, wall))
    ):
        rebuilt = [_Work(leaf, leaf) for leaf in new_sides]
        unlined = [
            work for work in works_b if work.lining == BARE or "b" in search.existing_linings
        ]
        blocks += upgrader.blocks(_changed_cores(wall, changes), rebuilt, unlined, is_stripped=True)
    return Space(tuple(blocks), {})


def work_steps(work: WallBatch, market: Market, is_brief: bool = False) -> list[str]:
    """The work on one wall, in the order in which it is done."""
    wording, core, is_stripped = (
        Wording(work, market, is_brief),
        work.core_of(0),
        STRIPPED in work.cores.extras,
    )
    steps = ["strip the boards off side a"] if is_stripped else []
    if core["fill_mm"]:
        steps.append(f"fill the cavity with {wording.fill(core)}")
    if core["channels"]:
        steps.append(f"fix {Channels().words(wording, core)}")
    steps += [
        f"add {wording.layer(layer)} to side {side}"
        for side, leaf in (("a", work.leaf_a[0]), ("b", work.leaf_b[0]))
        for layer in work.stacks.leaf(leaf)
    ]
    return steps + wording.linings(0) or ["leave the wall as it is"]


def work_notes(work: WallBatch) -> Iterator[Note]:
    if work.leaf_b[0] != NO_LEAF or work.lining_b[0]:
        yield Note(
            "The work on face b is on the neighbour's side. To leave that alone, give"
            f" {option('lining_b', 'none')}.",
            Say.ADVICE,
            "lining_b",
        )
    if work.column("fill")[0] == work.catalogue.position(BLOWN_FILL, "fill"):
        text = "Blown-in fill is assumed to do as well as batts: no test of it was to hand."
        yield Note(text, Say.UNTESTED, "fill")
