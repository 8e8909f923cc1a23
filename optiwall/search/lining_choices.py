"""The linings that a search may use."""

from itertools import product
from typing import NamedTuple

from optiwall import limits
from optiwall.search.choices import SAME_AS_A
from optiwall.search.leaf_choices import stocked_leaves, usual_boards
from optiwall.search.request import Search
from optiwall.text.errors import InputError
from optiwall.walls.columns import CHANNEL_DEPTH_MM, LINING_PARTS
from optiwall.walls.connections import (
    BATTENS,
    BONDED,
    CHANNELS,
    FIXINGS,
    NOT_GIVEN,
    connection_code,
)
from optiwall.walls.leaf_notation import Leaf
from optiwall.walls.linings import STUD_CLEARANCE_MM

DAB_MM = 10.0
DEEPEST_USUAL_STUD_MM = 100.0
LEAST_GAP_MM = 5.0  # behind any fixing but glue


class LiningOption(NamedTuple):
    boards: Leaf
    fixing: int = BONDED
    gap_mm: float = 0.0
    fill: str = "none"
    fill_mm: float = 0.0


BARE = LiningOption(())


def usual_lining_boards(search: Search) -> list[Leaf]:
    """One or two sheets of each gypsum board, in its thinnest usual size."""
    thinnest = {board.product: board for board in reversed(usual_boards(search))}
    return [(board._replace(sheets=n),) for n in (1, 2) for board in reversed(thinnest.values())]


def _usual_gaps(search: Search, fixing: int) -> list[float]:
    def sizes(name: str) -> list[float]:
        item = search.catalogue.product(name, "stud")
        return search.usual_sizes(item) or item.sizes

    if fixing == BONDED:
        return [DAB_MM]
    if fixing == BATTENS:
        return sizes("batten")
    if fixing == CHANNELS:
        return [CHANNEL_DEPTH_MM + batten for batten in (0, *sizes("batten"))]
    return [size + STUD_CLEARANCE_MM for size in sizes("steel") if size <= DEEPEST_USUAL_STUD_MM]


def _fixings(search: Search, name: str) -> list[int]:
    try:
        codes = [connection_code(text, FIXINGS) for text in search.texts(name, FIXINGS)]
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    return [code for code in dict.fromkeys(codes) if code != NOT_GIVEN]


def _backings(search: Search, name: str) -> list[tuple[int, float, str, float]]:
    """Fixing, gap, fill and its thickness."""
    chosen, fills = search.choices, search.fill_options(f"{name}_fill")
    backings = []
    for fixing in _fixings(search, f"{name}_fixing"):
        gaps = search.numbers(f"{name}_gap_mm", _usual_gaps(search, fixing))
        if fixing == BONDED:
            # A laminate is as deep as its fill, and only comes when it is asked for.
            asked = f"{name}_fixing" in chosen and chosen.keys() & {
                f"{name}_fill",
                f"{name}_fill_mm",
            }
            laminates = [(size, fill, size) for fill, size in fills if size and asked]
            backings += [
                (fixing, *each)
                for each in laminates
                if f"{name}_gap_mm" not in chosen or each[0] in gaps
            ]
            dabs = [gap for gap in gaps if gap <= 2.5 * DAB_MM or f"{name}_fixing" in chosen]
            backings += [(fixing, gap, *empty) for gap in dabs for empty in fills if not empty[1]]
            continue
        for gap, (fill, size) in product(gaps, fills):
            is_scant = 0 < size < gap / 2 and f"{name}_fill_mm" not in chosen
            if max(size, LEAST_GAP_MM) <= gap and not is_scant:
                backings.append((fixing, gap, fill, size))
    return backings


def is_chosen(search: Search, side: str) -> bool:
    return any(f"lining_{side}{part}" in search.choices for part in LINING_PARTS)


def _one_face(search: Search, side: str) -> list[LiningOption]:
    name = f"lining_{side}"
    boards = stocked_leaves(search, name)
    if boards is None:  # a fixing, gap or fill alone asks for a lining
        boards = ([] if is_chosen(search, side) else [()]) + usual_lining_boards(search)
    backings = _backings(search, name) if any(boards) else []
    if len(boards) * len(backings) > limits.SEARCH_LEAVES:
        raise InputError(
            f"{name}: a search takes {limits.SEARCH_LEAVES:,} different linings a face at most."
            " List fewer boards, gaps or fills."
        )
    if any(boards) and not backings:
        raise InputError(f"{name}: the fill does not fit the gap. Deepen it, or use thinner fill.")
    lined = [LiningOption(leaf, *backing) for leaf in boards if leaf for backing in backings]
    return [BARE] * (() in boards) + lined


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
                " or give lining_b its own layers."
            )
        face_a = _one_face(search, "a")
        return LiningChoices(face_a, face_a, True, is_chosen(search, "a") and face_a != [BARE])
    faces = {side: _one_face(search, side) for side in "ab"}
    are_named = any(is_chosen(search, side) and faces[side] != [BARE] for side in "ab")
    face_a, face_b = (faces[s] if is_chosen(search, s) or not are_named else [BARE] for s in "ab")
    return LiningChoices(face_a, face_b, False, are_named)
