"""The linings that a search may use."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from optiwall import limits
from optiwall.search.choices import SAME_AS_A
from optiwall.search.leaf_choices import stocked_leaves
from optiwall.search.request import Search
from optiwall.text.errors import InputError, about
from optiwall.text.notes import Say
from optiwall.walls.columns import LINING_PARTS
from optiwall.walls.geometry import DAB_MM
from optiwall.walls.leaves import Leaf
from optiwall.walls.parts.connections import (
    BONDED,
    FIXINGS,
    UNNAMED,
    connection_code,
)
from optiwall.walls.parts.linings import LEAST_GAP_MM
from optiwall.walls.stock import Backing


class LiningOption(NamedTuple):
    boards: Leaf
    backing: Backing = Backing()


BARE = LiningOption(())


def usual_lining_boards(search: Search) -> list[Leaf]:
    return [(board._replace(sheets=n),) for n in (1, 2) for board in search.stock.lining_boards]


def _bonded(search: Search, name: str, fills: list[tuple[str, float]]) -> Iterator[Backing]:
    """On dabs, or as a laminate, which is as deep as its fill and comes only if asked for."""
    chosen = {part for part in LINING_PARTS if f"{name}{part}" in search.choices}
    gaps = search.numbers(f"{name}_gap_mm", search.stock.lining_gaps(BONDED))
    if "_fixing" in chosen and chosen & {"_fill", "_fill_mm"}:
        for fill, size in fills:
            if size and ("_gap_mm" not in chosen or size in gaps):
                yield Backing(BONDED, size, fill, size)
    if ("none", 0.0) in fills:
        yield from (
            Backing(BONDED, gap) for gap in gaps if gap <= 2.5 * DAB_MM or "_fixing" in chosen
        )


def _backings(search: Search, name: str) -> Iterator[Backing]:
    """Those that the columns of one face's lining allow."""
    fills, is_any_thickness = (
        search.fill_options(f"{name}_fill"),
        f"{name}_fill_mm" in search.choices,
    )
    with about(f"{name}_fixing"):
        codes = [connection_code(text, FIXINGS) for text in search.texts(f"{name}_fixing", FIXINGS)]
    for fixing in dict.fromkeys(code for code in codes if code != UNNAMED):
        if fixing == BONDED:
            yield from _bonded(search, name, fills)
            continue
        gaps = search.numbers(f"{name}_gap_mm", search.stock.lining_gaps(fixing))
        for gap, (fill, size) in product(gaps, fills):
            backing = Backing(fixing, gap, fill, size)
            if max(size, LEAST_GAP_MM) <= gap and (is_any_thickness or not backing.is_scant):
                yield backing


def is_chosen(search: Search, side: str) -> bool:
    return any(f"lining_{side}{part}" in search.choices for part in LINING_PARTS)


def _one_face(search: Search, side: str) -> list[LiningOption]:
    name = f"lining_{side}"
    boards = stocked_leaves(search, name)
    if boards is None:  # a fixing, gap or fill alone asks for a lining
        boards = ([] if is_chosen(search, side) else [()]) + usual_lining_boards(search)
    backings = list(_backings(search, name)) if any(boards) else []
    if len(boards) * len(backings) > limits.SEARCH_LEAVES:
        raise InputError(
            f"{name}: a search takes {limits.SEARCH_LEAVES:,} different linings a face at most."
            " List fewer boards, gaps or fills.",
            Say.TOO_LARGE,
            name,
        )
    if any(boards) and not backings:
        raise InputError(
            f"{name}: the fill does not fit the gap. Deepen it, or use thinner fill.",
            Say.CONFLICT,
            name,
        )
    lined = [LiningOption(leaf, backing) for leaf in boards if leaf for backing in backings]
    return [BARE, *lined] if () in boards else lined


class LiningChoices(NamedTuple):
    face_a: list[LiningOption]
    face_b: list[LiningOption]
    are_alike: bool  # face b repeats face a
    are_named: bool  # the study asks for linings, so they go on every kind of wall


def lining_choices(search: Search) -> LiningChoices:
    """A face that the study leaves out takes the usual linings, unless the other names its own."""
    are_alike = search.choices.get("lining_b") == (SAME_AS_A,)
    if are_alike:
        if further := [p for p in LINING_PARTS[1:] if f"lining_b{p}" in search.choices]:
            raise InputError(
                f"lining_b{further[0]}: lining_b is 'same', so it repeats face a. Leave this out,"
                " or give lining_b its own layers.",
                Say.CONFLICT,
                "lining_b",
            )
        face_a = _one_face(search, "a")
        return LiningChoices(face_a, face_a, True, is_chosen(search, "a") and face_a != [BARE])
    faces = {side: _one_face(search, side) for side in "ab"}
    are_named = any(is_chosen(search, side) and faces[side] != [BARE] for side in "ab")
    face_a, face_b = (faces[s] if is_chosen(search, s) or not are_named else [BARE] for s in "ab")
    return LiningChoices(face_a, face_b, False, are_named)
