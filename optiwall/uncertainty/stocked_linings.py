"""The linings that can be added to a wall with a market's products, and changes to its own."""

from collections.abc import Iterator
from typing import NamedTuple

from optiwall.uncertainty.stocked_changes import REMOVAL, WORTHWHILE_RATIO, Proposal, Stocked
from optiwall.walls.columns import CHANNEL_DEPTH_MM, LINING_PARTS
from optiwall.walls.connections import BATTENS, BONDED, CHANNELS, FIXINGS, FREE_STANDING
from optiwall.walls.leaf_notation import format_leaf, merged
from optiwall.walls.linings import STUD_CLEARANCE_MM

DEEPEST_STUD_MM = 100.0
MOST_BOARDS = 8
_BESIDE_THE_FRAME_MM = {FREE_STANDING: STUD_CLEARANCE_MM, CHANNELS: CHANNEL_DEPTH_MM}


class _Backing(NamedTuple):
    """What lies behind a lining's boards."""

    fixing: int
    words: str
    gap_mm: float
    fill: str = "none"
    fill_mm: float = 0.0

    def columns(self, name: str) -> dict[str, object]:
        values = FIXINGS[self.fixing], self.gap_mm, self.fill, self.fill_mm
        return {f"{name}{part}": v for part, v in zip(LINING_PARTS[1:], values, strict=True)}


def _frames(stocked: Stocked) -> Iterator[_Backing]:
    for depth in stocked.sizes("steel", "stud"):
        if depth <= DEEPEST_STUD_MM:
            words = f"free-standing {stocked.size('steel', 'stud', depth)} studs"
            yield _Backing(FREE_STANDING, words, depth + STUD_CLEARANCE_MM)
    for depth in stocked.sizes("batten", "stud"):
        yield _Backing(BATTENS, f"{stocked.size('batten', 'stud', depth)} battens", depth)
        if stocked.sizes("resilient", "channel"):
            words = f"channels over {stocked.size('batten', 'stud', depth)} battens"
            yield _Backing(CHANNELS, words, depth + CHANNEL_DEPTH_MM)


def _backings(stocked: Stocked) -> Iterator[_Backing]:
    """Each frame with as much of each fill as it holds, or empty if none fits."""
    for frame in _frames(stocked):
        depth = frame.gap_mm - _BESIDE_THE_FRAME_MM.get(frame.fixing, 0)
        thickest = {fill.name: (fill, size) for fill, size in stocked.fills(depth)}
        for fill, size in thickest.values():
            words = f"{frame.words} with {stocked.named(fill, size)}"
            yield frame._replace(words=words, fill=fill.name, fill_mm=size)
        if not thickest:
            yield frame


def _new_linings(stocked: Stocked, side: str) -> Iterator[Proposal]:
    name, catalogue = f"lining_{side}", stocked.wall.catalogue
    # A merchant's list may hold thousands of boards, each to be tried on every backing.
    # Those that give the most mass for the money are enough.
    boards = sorted(
        stocked.boards,
        key=lambda b: stocked.product(b.product).prices[b.thickness_mm] / stocked.mass((b,)),
    )[:MOST_BOARDS]
    for backing in _backings(stocked):
        kind = "free-standing lining" if backing.fixing == FREE_STANDING else "lining"
        for board in boards:
            words = f"a lining on face {side}: {stocked.words(board)} on {backing.words}"
            yield Proposal(
                kind, words, {name: format_leaf((board,), catalogue)} | backing.columns(name)
            )


def _changed_linings(stocked: Stocked, side: str) -> Iterator[Proposal]:
    name, wall = f"lining_{side}", stocked.wall
    lining = wall.linings[getattr(wall, name)[0]]
    fixing, gap = lining["fixing"], lining["gap_mm"]
    for backing in _backings(stocked):
        if backing.fixing > fixing or (
            backing.fixing == fixing and backing.gap_mm > WORTHWHILE_RATIO * gap
        ):
            kind = (
                "deeper lining" if backing.fixing == fixing else f"lining {FIXINGS[backing.fixing]}"
            )
            yield Proposal(
                kind, f"the lining of face {side} set on {backing.words}", backing.columns(name)
            )
    for fill, size in stocked.fills(
        gap - _BESIDE_THE_FRAME_MM.get(fixing, 0) if fixing != BONDED else 0
    ):
        if size > WORTHWHILE_RATIO * lining["fill_mm"]:
            columns = {f"{name}_fill": fill.name, f"{name}_fill_mm": size}
            words = f"a fill of {stocked.named(fill, size)} behind lining {side}"
            yield Proposal("lining fill", words, columns)
    for board in stocked.boards:
        layers = format_leaf(merged((*wall.stacks.leaf(lining["leaf"]), board)), wall.catalogue)
        words = f"one more board on lining {side}, {stocked.words(board)}"
        yield Proposal("lining board", words, {name: layers})
    bare = dict.fromkeys(f"{name}{part}" for part in LINING_PARTS)
    yield Proposal(REMOVAL, f"no lining on face {side}", bare)


def changes_to_linings(stocked: Stocked) -> Iterator[Proposal]:
    for side in "ab":
        is_lined = f"lining_{side}" in stocked.row
        yield from (_changed_linings if is_lined else _new_linings)(stocked, side)
