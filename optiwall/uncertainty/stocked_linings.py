"""The linings that can be added to a wall with a market's products, and changes to its own."""

from collections.abc import Iterator
from itertools import groupby

from optiwall.uncertainty.stocked_changes import REMOVAL, WORTHWHILE_RATIO, Proposal, Stocked
from optiwall.walls.columns import LINING_PARTS
from optiwall.walls.geometry import ROUNDING_MM
from optiwall.walls.leaves import format_leaf, merged
from optiwall.walls.parts.connections import BATTENS, CHANNELS, FIXINGS, FREE_STANDING
from optiwall.walls.stock import Backing

MOST_BOARDS = 8


def _backings(stocked: Stocked) -> Iterator[tuple[Backing, str]]:
    """Each frame with as much of each fill as it holds, or empty if none fits; and its words."""
    stock = stocked.stock
    for fixing, stud, form in (
        (FREE_STANDING, "steel", "free-standing {} studs"),
        (BATTENS, "batten", "{} battens"),
        (CHANNELS, "batten", "channels over {} battens"),
    ):
        if not stock.sizes(stud, "stud") or (
            fixing == CHANNELS and not stock.sizes("resilient", "channel")
        ):
            continue
        framed = (each for each in stock.backings(fixing) if each.frame_mm)
        for depth, backings in groupby(framed, key=lambda backing: backing.frame_mm):
            words = form.format(stocked.size(stud, "stud", depth))
            thickest = {each.fill: each for each in backings if each.fill_mm <= depth + ROUNDING_MM}
            empty = thickest.pop("none")
            for name, backing in thickest.items():
                fill = stocked.named(stock.catalogue.product(name, "fill"), backing.fill_mm)
                yield backing, f"{words} with {fill}"
            if not thickest:
                yield empty, words


def _new_linings(stocked: Stocked, side: str) -> Iterator[Proposal]:
    name, catalogue = f"lining_{side}", stocked.wall.catalogue
    # A merchant's list may hold thousands of boards, each to be tried on every backing.
    # Those that give the most mass for the money are enough.
    boards = sorted(
        stocked.stock.lining_boards,
        key=lambda b: stocked.product(b.product).prices[b.thickness_mm] / stocked.mass((b,)),
    )[:MOST_BOARDS]
    for backing, behind in _backings(stocked):
        kind = "free-standing lining" if backing.fixing == FREE_STANDING else "lining"
        for board in boards:
            words = f"a lining on face {side}: {stocked.words(board)} on {behind}"
            yield Proposal(
                kind, words, {name: format_leaf((board,), catalogue)} | backing.columns(side)
            )


def _changed_linings(stocked: Stocked, side: str) -> Iterator[Proposal]:
    name, wall = f"lining_{side}", stocked.wall
    lining = wall.linings[getattr(wall, name)[0]]
    fixing, gap = lining["fixing"], lining["gap_mm"]
    for backing, behind in _backings(stocked):
        if backing.fixing > fixing or (
            backing.fixing == fixing and backing.gap_mm > WORTHWHILE_RATIO * gap
        ):
            kind = (
                "deeper lining" if backing.fixing == fixing else f"lining {FIXINGS[backing.fixing]}"
            )
            yield Proposal(
                kind, f"the lining of face {side} set on {behind}", backing.columns(side)
            )
    for fill, size in stocked.stock.fills(Backing(fixing, gap).frame_mm + ROUNDING_MM):
        if (
            size > WORTHWHILE_RATIO * lining["fill_mm"]
            and not Backing(fixing, gap, fill.name, size).is_scant
        ):
            columns = {f"{name}_fill": fill.name, f"{name}_fill_mm": size}
            words = f"a fill of {stocked.named(fill, size)} behind lining {side}"
            yield Proposal("lining fill", words, columns)
    for board in stocked.stock.lining_boards:
        layers = format_leaf(merged((*wall.stacks.leaf(lining["leaf"]), board)), wall.catalogue)
        words = f"one more board on lining {side}, {stocked.words(board)}"
        yield Proposal("lining board", words, {name: layers})
    bare = dict.fromkeys(f"{name}{part}" for part in LINING_PARTS)
    yield Proposal(REMOVAL, f"no lining on face {side}", bare)


def changes_to_linings(stocked: Stocked) -> Iterator[Proposal]:
    for side in "ab":
        is_lined = f"lining_{side}" in stocked.row
        yield from (_changed_linings if is_lined else _new_linings)(stocked, side)
