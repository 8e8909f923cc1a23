"""The single changes that can be made to a wall's design with a market's products."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import Any, NamedTuple

from optiwall.uncertainty.factors import main_layer
from optiwall.walls.batch import WallBatch
from optiwall.walls.catalogue import Product
from optiwall.walls.columns import CHANNEL_DEPTH_MM, LINING_PARTS, USUAL_SPACINGS_MM, WallRow
from optiwall.walls.framings import FRAMINGS, Framing, framing_code
from optiwall.walls.geometry import ROUNDING_MM, channels_mm
from optiwall.walls.leaves import Layer, Leaf, format_leaf, merged
from optiwall.walls.local_names import ProductWords, length_words
from optiwall.walls.market import Market
from optiwall.walls.parts.connections import BATTENS, CHANNELS, FIXINGS, FREE_STANDING
from optiwall.walls.stock import Backing, Stock

REMOVAL = "removal"  # a kind that is worth listing only where it gains
WORTHWHILE_RATIO = 1.1  # 625 mm is not wider than 600 to a builder, but another market's size
GAP_STEPS_MM = (25.0, 50.0)
_BETTER_FRAMES = {
    "wood": ("wood-staggered", "wood-double"),
    "wood-staggered": ("wood-double",),
    "steel": ("steel-acoustic", "steel-double"),
    "steel-acoustic": ("steel-double",),
}


class Proposal(NamedTuple):
    """Only the best of each kind is reported. `columns` are those that change."""

    kind: str
    words: str
    columns: Mapping[str, Any]


def _next_size(size: float, stocked: Sequence[float]) -> tuple[float, float] | None:
    """From a size to the next that is stocked; or from the one before, if there is no next."""
    if larger := [each for each in stocked if each > WORTHWHILE_RATIO * size]:
        return size, larger[0]
    smaller = [each for each in stocked if WORTHWHILE_RATIO * each < size]
    return (smaller[-1], size) if smaller else None


@dataclass(frozen=True)
class Stocked:
    """One wall, and what can be bought for it."""

    wall: WallBatch
    market: Market

    @cached_property
    def stock(self) -> Stock:
        return Stock(self.wall.catalogue, self.market)

    @property
    def channels_mm(self) -> float:
        return float(channels_mm(self.wall.core_of(0)))

    @cached_property
    def row(self) -> WallRow:
        return self.wall.row(0)

    @property
    def layout(self) -> Framing:
        return FRAMINGS[framing_code(self.row["framing"])]

    def product(self, position: int) -> Product:
        return self.wall.catalogue.products[position]

    def leaf(self, side: str) -> Leaf:
        return self.wall.stacks.leaf(getattr(self.wall, f"leaf_{side}")[0])

    def named(self, product: Product, size_mm: float, plural: bool = False) -> str:
        return ProductWords.of(product, size_mm, self.market)._replace(details=()).words(plural)

    def words(self, layer: Layer) -> str:
        return self.named(self.product(layer.product), layer.thickness_mm)

    def length(self, length_mm: float) -> str:
        return length_words(length_mm, self.market)

    def size(self, name: str, kind: str, size_mm: float) -> str:
        return ProductWords.of(self.wall.catalogue.product(name, kind), size_mm, self.market).size

    def mass(self, leaf: Leaf) -> float:
        return sum(n * size / 1000 * self.product(at).density_kg_m3 for n, size, at in leaf)

    def usual_steps(self) -> dict[str, tuple[float, float]]:
        """For the gap, the stud spacing and a leaf's thickness, a step between stocked sizes."""
        row, steps, main = self.row, {}, main_layer(self.wall)
        if gap := row["gap_mm"]:
            stud, is_one_row = row["stud_depth_mm"], self.layout.stud_rows == 1
            ends = (
                _next_size(stud, self.stock.sizes(self.layout.stud, "stud")) if is_one_row else None
            )
            low, high = (ends[0] - stud, ends[1] - stud) if ends else (0, GAP_STEPS_MM[0])
            steps["gap_mm"] = float(gap + low), float(gap + high)
        if row["stud_spacing_mm"]:
            spacings = sorted(set(self.market.stud_spacings_mm))
            steps["stud_spacing_mm"] = (
                (spacings[-2], spacings[-1]) if spacings[1:] else USUAL_SPACINGS_MM
            )
        if main.sheets and (
            ends := _next_size(main.thickness_mm, self.market.sizes(self.product(main.product)))
        ):
            steps["thickness_a_mm"] = ends
        return steps

    def with_leaf(self, side: str, leaf: Leaf) -> WallRow:
        """A weighed leaf keeps what it weighs over or under the catalogue's figure."""
        columns: WallRow = {f"leaf_{side}": format_leaf(merged(leaf), self.wall.catalogue)}
        if weighed := self.row.get(mass := f"mass_{side}_kg_m2"):
            columns[mass] = weighed + self.mass(leaf) - self.mass(self.leaf(side))
        return columns

    def with_outer(self, side: str, layer: Layer) -> WallRow:
        leaf = self.leaf(side)
        return self.with_leaf(side, (layer, *leaf) if side == "a" else (*leaf, layer))


def market_of(wall: WallBatch, markets: Sequence[Market]) -> Market:
    """The first, unless it lacks some of the wall's studs, boards or blocks and another has all."""
    stocked = Stocked(wall, markets[0])
    row, catalogue = stocked.row, wall.catalogue
    layers = [(stocked.product(at), size) for s in "ab" for _, size, at in stocked.leaf(s)]
    parts = [(product, size) for product, size in layers if product.kind != "plaster"]
    if stocked.layout.stud and row["stud_depth_mm"]:
        parts.append((catalogue.product(stocked.layout.stud, "stud"), row["stud_depth_mm"]))

    def fit(market: Market) -> tuple[bool, bool]:
        has_all = all(p.stocked_size(size) in market.sizes(p) for p, size in parts)
        is_spaced = any(
            abs(at - (row["stud_spacing_mm"] or 0)) < 1 for at in market.stud_spacings_mm
        )
        return has_all, has_all and (is_spaced or market is markets[0])

    return max(markets, key=fit)


def _deeper(stocked: Stocked) -> Iterator[Proposal]:
    row, layout = stocked.row, stocked.layout
    gap, stud = row["gap_mm"], row["stud_depth_mm"]
    if layout.stud_rows == 1:
        for depth in stocked.stock.sizes(layout.stud, "stud"):
            if depth > WORTHWHILE_RATIO * stud:
                columns = {"stud_depth_mm": depth, "gap_mm": gap + depth - stud}
                words = f"deeper studs, {stocked.size(layout.stud, 'stud', depth)}"
                yield Proposal("deeper studs", words, columns)
    elif layout.track_rows == 1:
        channels = stocked.channels_mm
        for width in stocked.stock.sizes(layout.track, "track"):
            if width > WORTHWHILE_RATIO * (gap - channels):
                words = f"wider plates, {stocked.size(layout.track, 'track', width)}"
                yield Proposal("deeper gap", words, {"gap_mm": width + channels})
    else:
        for step in GAP_STEPS_MM:
            yield Proposal(
                "deeper gap", f"a deeper gap, {stocked.length(gap + step)}", {"gap_mm": gap + step}
            )


def _frame(stocked: Stocked) -> Iterator[Proposal]:
    row, market = stocked.row, stocked.market
    for spacing in market.stud_spacings_mm:
        if spacing > WORTHWHILE_RATIO * row["stud_spacing_mm"]:
            words = f"wider stud spacing, {stocked.length(spacing)}"
            yield Proposal("wider spacing", words, {"stud_spacing_mm": spacing})
    for spacing in (
        market.channel_spacings_mm if stocked.stock.sizes("resilient", "channel") else ()
    ):
        columns = {"channel_spacing_mm": spacing}
        if row["channels"] and spacing > WORTHWHILE_RATIO * row["channel_spacing_mm"]:
            yield Proposal("channels", f"wider channel spacing, {stocked.length(spacing)}", columns)
        elif not row["channels"] and stocked.layout.track_rows == 1:
            columns |= {"channels": 1, "gap_mm": row["gap_mm"] + CHANNEL_DEPTH_MM}
            yield Proposal(
                "channels", f"resilient channels on side a, at {stocked.length(spacing)}", columns
            )
    for name in _BETTER_FRAMES.get(row["framing"], ()):
        layout = FRAMINGS[framing_code(name)]
        depths = stocked.stock.sizes(layout.stud, "stud")
        depth = next((size for size in depths if size >= row["stud_depth_mm"] - ROUNDING_MM), None)
        beside = stocked.channels_mm + stocked.wall.column("middle_mm")[0]
        if depth and (gaps := stocked.stock.gaps(framing_code(name), depth, beside)):
            studs = stocked.wall.catalogue.product(layout.stud, "stud")
            words = f"{layout.words} {stocked.named(studs, depth, plural=True)}"
            frame = {"framing": name, "stud_depth_mm": depth, "gap_mm": gaps[-1]}
            yield Proposal("frame", words.removeprefix("one row of "), frame)
    if row["framing"] == "steel-braced":
        yield Proposal(REMOVAL, "no braces between the rows", {"framing": "steel-double"})
    if "leaf_middle" in row:
        yield Proposal(REMOVAL, "no middle leaf", {"leaf_middle": None})


def _cavity(stocked: Stocked) -> Iterator[Proposal]:
    row = stocked.row
    yield from _deeper(stocked)
    taken = stocked.channels_mm + stocked.wall.column("middle_mm")[0]
    for fill, size in stocked.stock.fills(row["gap_mm"] - taken + ROUNDING_MM):
        is_same = fill.name == row["fill"]
        if size > row["fill_mm"] + (ROUNDING_MM if is_same else -ROUNDING_MM):
            columns = {"fill": fill.name, "fill_mm": size}
            weighed = {} if is_same else {"fill_density_kg_m3": None}
            yield Proposal("fill", f"a fill of {stocked.named(fill, size)}", columns | weighed)
    if row.get("ties") == "rigid":
        yield Proposal("ties", "flexible ties", {"ties": "flexible"})
    if row.get("edges") == "rigid":
        yield Proposal("edges", "elastic strips round one leaf", {"edges": "elastic"})


def _boards(stocked: Stocked, sides: str) -> Iterator[Proposal]:
    for board in stocked.stock.boards:
        added = {side: stocked.with_outer(side, board) for side in sides}
        for side in sides:
            yield Proposal(
                "board", f"one more board on side {side}, {stocked.words(board)}", added[side]
            )
        if sides != "ab":
            continue
        words = f"one more board on each side, {stocked.words(board)}"
        yield Proposal("boards", words, added["a"] | added["b"])
        swapped = {
            side: (board._replace(sheets=sum(layer.sheets for layer in stocked.leaf(side))),)
            for side in sides
        }
        gains = [stocked.mass(swapped[side]) / stocked.mass(stocked.leaf(side)) for side in sides]
        is_all_gypsum = all(each[0] for each in stocked.wall.leaf_column("is_all_gypsum"))
        if is_all_gypsum and min(gains) >= 1 and max(gains) > WORTHWHILE_RATIO:
            columns = stocked.with_leaf("a", swapped["a"]) | stocked.with_leaf("b", swapped["b"])
            columns |= dict.fromkeys(("mass_a_kg_m2", "mass_b_kg_m2"))  # of the boards that went
            yield Proposal("heavier boards", f"heavier boards, {stocked.words(board)}", columns)


def _masonry(stocked: Stocked, side: str) -> Iterator[Proposal]:
    leaf, main = stocked.leaf(side), main_layer(stocked.wall, side)
    is_single, own = stocked.wall.is_single[0], stocked.product(main.product)
    where = "" if is_single else f" {side}"
    for unit in stocked.stock.layers("masonry"):
        other, ratio = stocked.product(unit.product), unit.thickness_mm / main.thickness_mm
        is_thicker = other is own and ratio > WORTHWHILE_RATIO
        is_denser = other.density_kg_m3 > WORTHWHILE_RATIO * own.density_kg_m3
        if is_thicker or (is_denser and own.group != "wood" and 0.95 < ratio < WORTHWHILE_RATIO):
            unit = unit._replace(sheets=main.sheets)
            changed = tuple(unit if layer is leaf[leaf.index(main)] else layer for layer in leaf)
            kind = "thicker leaf" if is_thicker else "denser leaf"
            yield Proposal(
                kind, f"a {kind}{where}, {stocked.words(unit)}", stocked.with_leaf(side, changed)
            )
    if len(leaf) == 1 and own.group != "wood":
        for coat in stocked.stock.layers("plaster"):
            both = stocked.with_leaf(side, (coat, *leaf, coat))
            columns = both if is_single else stocked.with_outer(side, coat)
            face = "each face" if is_single else f"face {side}"
            yield Proposal("plaster", f"{stocked.words(coat)} on {face}", columns)


def changes_to_the_wall(stocked: Stocked) -> Iterator[Proposal]:
    """All but linings."""
    wall = stocked.wall
    is_solid = dict(zip("ab", wall.leaf_column("is_masonry"), strict=True))
    sides = "a" if wall.is_single[0] else "ab"
    if sides == "ab":
        yield from _cavity(stocked)
    if sides == "ab" and stocked.layout.stud:
        yield from _frame(stocked)
    yield from _boards(stocked, "".join(side for side in sides if not is_solid[side][0]))
    for side in (side for side in sides if is_solid[side][0]):
        yield from _masonry(stocked, side)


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
