"""The space of new walls. Boards go on studs, and masonry stands without them."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from optiwall.models.fitted import FittedMethod
from optiwall.models.method import Method
from optiwall.models.registry import method_named
from optiwall.search.blocks import AIMS, Block, Faces, Space, check_size, continuous_steps
from optiwall.search.choices import SAME_AS_A
from optiwall.search.core_choices import core_options
from optiwall.search.faces import Pairs, SharedTables, faces_of
from optiwall.search.leaf_choices import (
    ABSENT,
    LeafOption,
    chosen_leaves,
    is_masonry,
    leaf_options,
    stocked_leaves,
    tested_leaves,
    usual_leaves,
    usual_masonry,
)
from optiwall.search.lining_choices import BARE, LiningChoices, lining_choices
from optiwall.search.request import Search
from optiwall.text.errors import about
from optiwall.walls.columns import OWN_COLUMNS, OWN_NUMBERS
from optiwall.walls.framings import FRAMINGS, NO_FRAME, framing_code
from optiwall.walls.geometry import is_reversible
from optiwall.walls.parts.connections import EDGES, TIES, connection_code

_OF_STUDS = {"stud_depth_mm", "stud_spacing_mm", "channels"}
_OF_A_CAVITY = {"gap_mm", "fill", "fill_mm"}
STUDS, SOLID, CAVITY = range(3)  # the three constructions


class LeafChoices(NamedTuple):
    """Each option of side a goes with each of side b, unless the pairs are listed."""

    side_a: list[LeafOption]
    side_b: list[LeafOption]
    listed: list[tuple[LeafOption, LeafOption]] | None = None

    @classmethod
    def of_pairs(cls, pairs: list[tuple[LeafOption, LeafOption]]) -> "LeafChoices":
        return cls([a for a, _ in pairs], [b for _, b in pairs], pairs)

    def pairs(self, shared: SharedTables) -> Pairs:
        rows_a, rows_b = shared.leaf_rows(self.side_a), shared.leaf_rows(self.side_b)
        if self.side_b == [ABSENT]:
            return Pairs.alone(rows_a)
        if self.listed is None:
            return Pairs.every(rows_a, rows_b, shared.leaf_likeness)
        return Pairs.listed(rows_a, rows_b, shared.leaf_likeness)


def _usual_cavity_walls(search: Search) -> LeafChoices:
    """Two leaves of one unit in one size, each plastered on its outer face."""
    return LeafChoices.of_pairs(
        [
            (a, b)
            for unit, plaster in usual_masonry(search)
            for a in leaf_options(search, "a", [LeafOption(plaster + unit)])
            for b in leaf_options(search, "b", [LeafOption(unit + plaster)])
        ]
    )


def _leaf_choices(search: Search, tries_cavities: bool) -> dict[int, LeafChoices]:
    """For each construction. With `tries_cavities`, masonry gets a second leaf unasked."""
    usual_cavities = tries_cavities and "leaf_a" not in search.choices

    def of_kind(options: list[LeafOption], masonry: bool) -> list[LeafOption]:
        return [
            o for o in options if o.layers and is_masonry(o.layers, search.catalogue) == masonry
        ]

    named_a = chosen_leaves(search, "leaf_a")
    leaves_a = [LeafOption(leaf) for leaf in named_a or usual_leaves(search) if leaf]
    leaves_a += [] if named_a else tested_leaves(search)
    side_a = leaf_options(search, "a", leaves_a)
    boards, masonry = of_kind(side_a, False), of_kind(side_a, True)
    if search.choices.get("leaf_b") == (SAME_AS_A,):

        def repeated(side: list[LeafOption]) -> LeafChoices:
            return LeafChoices.of_pairs(
                [(a, b) for a in side for b in leaf_options(search, "b", [a])]
            )

        cavities = _usual_cavity_walls(search) if usual_cavities else repeated(masonry)
        return {STUDS: repeated(boards), CAVITY: cavities}
    named_b = chosen_leaves(search, "leaf_b")
    leaves_b = map(LeafOption, named_b) if named_b else of_kind(leaves_a, False)
    side_b = leaf_options(search, "b", leaves_b)
    choices = {STUDS: LeafChoices(boards, of_kind(side_b, False))}
    if ABSENT in side_b or not of_kind(side_b, True):  # masonry needs no second leaf
        choices[SOLID] = LeafChoices(masonry, [ABSENT])
    if usual_cavities and not named_b:
        return choices | {CAVITY: _usual_cavity_walls(search)}
    if tries_cavities and not named_b:
        side_b = leaf_options(search, "b", leaves_a)
    return choices | {CAVITY: LeafChoices(masonry, of_kind(side_b, True))}


def _framings(search: Search) -> list[int]:
    """Those named, or else those whose studs are usual."""
    usual = [
        framing.name
        for framing in FRAMINGS
        if not framing.stud or search.market.sizes(search.catalogue.product(framing.stud, "stud"))
    ]
    with about("framing"):
        codes = sorted({framing_code(name) for name in search.texts("framing", usual)})
    studs = [search.catalogue.product(FRAMINGS[c].stud, "stud") for c in codes if c != NO_FRAME]
    search.check_stocked("stud_depth_mm", studs)
    return codes


def _wanted(search: Search, has_no_middle: bool) -> set[int]:
    """The constructions that have the parts which the study asks for."""
    chosen, wanted = search.choices.keys(), {STUDS, SOLID, CAVITY}
    if "leaf_a" not in chosen:
        if chosen & _OF_A_CAVITY:
            wanted -= {SOLID}
        if chosen & _OF_STUDS and "framing" not in chosen:
            wanted &= {STUDS}
    for name, words in (("ties", TIES), ("edges", EDGES)):
        with about(name):
            if min(connection_code(text, words) for text in search.texts(name, words)) > 0:
                wanted &= {CAVITY}
    return wanted if has_no_middle else wanted & {STUDS}


def _lining_pairs(choices: LiningChoices, shared: SharedTables, takes_usual: bool) -> Pairs:
    if not (choices.are_named or takes_usual):
        return Pairs.alone(shared.lining_rows([BARE]))
    face_a, face_b = shared.lining_rows(choices.face_a), shared.lining_rows(choices.face_b)
    if choices.are_alike:
        return Pairs.listed(face_a, face_a, shared.lining_likeness)
    if choices.are_named or choices.face_a != choices.face_b:
        return Pairs.every(face_a, face_b, shared.lining_likeness)
    lined = face_a[1:]  # the usual ones go alike on both faces, or on either one
    bare = np.zeros_like(lined)
    return Pairs.listed(
        np.r_[face_a, lined, bare], np.r_[face_a, bare, lined], shared.lining_likeness
    )


def _papers_asked_for(search: Search) -> list[Method]:
    """The methods that are not fitted, and that the study names or gives a column of."""
    given = search.choices.keys() & OWN_NUMBERS
    by_column = [method_named(name) for name, own in OWN_COLUMNS.items() if given & own.keys()]
    methods = [search.method, *by_column] if search.method else by_column
    return [method for method in methods if not isinstance(method, FittedMethod)]


def new_walls(search: Search, keep_mirrors: bool) -> Space:
    """The space of walls that are yet to be built.

    A study that names neither leaves nor a paper's method is open: its masonry is also tried with
    linings, and as cavity walls. A method for double walls always gets the cavity walls.
    """
    papers, measure_for = _papers_asked_for(search), AIMS[search.options.minimise].measure_for
    is_open = not (papers or "leaf_a" in search.choices)
    for_double_walls = any(method.is_for_double_walls for method in papers)
    edges = ["rigid", "elastic"] if is_open else ["rigid"]
    if search.is_in_parted_rooms:  # the building decides that
        edges = ["parted"]
    framings, leaves = _framings(search), _leaf_choices(search, is_open or for_double_walls)
    middles = [LeafOption(leaf) for leaf in stocked_leaves(search, "leaf_middle") or [()]]
    linings, wanted = lining_choices(search), _wanted(search, ABSENT in middles)
    shared = SharedTables(
        search.catalogue,
        [*(leaf for each in leaves.values() for leaf in (*each.side_a, *each.side_b)), *middles],
        [*linings.face_a, *linings.face_b],
    )

    def blocks_of(construction: int) -> Iterator[Block]:
        leaf_pairs = leaves[construction].pairs(shared)
        lining_pairs = _lining_pairs(linings, shared, is_open and construction == SOLID)
        made: dict[bool | None, Faces | None] = {}  # the framings share their faces
        for framing in (f for f in framings if (f == NO_FRAME) != (construction == STUDS)):
            middle_rows = shared.leaf_rows(middles).tolist()
            cores = core_options(
                search, framing, construction != SOLID, shared.tables.leaves, middle_rows, edges
            )
            check_size(len(cores) * len(leaf_pairs.first) // 2)  # before the memory is spent
            is_symmetric = is_reversible(cores)
            for rows, alike in ((is_symmetric, True), (is_symmetric, False), (~is_symmetric, None)):
                if rows.any() and alike not in made:
                    once = alike is False and not keep_mirrors
                    tables = replace(shared.tables, cores=cores)
                    faces = faces_of(tables, leaf_pairs, lining_pairs, alike, once)
                    made[alike] = Faces.by_value(faces, measure_for(faces)) if len(faces) else None
                if rows.any() and (ordered := made[alike]):
                    yield Block.of(cores.take(rows), ordered, bool(alike), measure_for)

    possible = [c for c, each in leaves.items() if c in wanted and each.side_a and each.side_b]
    blocks = (block for construction in possible for block in blocks_of(construction))
    return Space(tuple(blocks), continuous_steps(search.choices))
