"""One row of a price list: its size, and its price and labour for a square metre or a metre."""

import math
import re
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from optiwall.files.prices.columns import MoneyColumn, PriceColumns
from optiwall.files.prices.products import NamedProduct, masonry_thickness_mm, read_sizes
from optiwall.files.prices.units import (
    ANY_UNIT,
    AREA,
    LENGTH,
    PACK,
    PIECE,
    VOLUME,
    Per,
    figures_text,
    known_per,
    read_per,
    unit_word,
    without_money,
)
from optiwall.files.tables.columns import Table
from optiwall.text.errors import InputError, about, quoted
from optiwall.text.notes import Say
from optiwall.text.quantities import is_missing, parse_quantity, unit_factor
from optiwall.text.words import concept, tidy
from optiwall.walls.catalogue import (
    LEAF_KINDS,
    ONE_SIZE_OF_KIND,
    UNIT_OF_KIND,
    Goods,
    builtin_catalogue,
    name_key,
)
from optiwall.walls.leaves import parse_leaf

_AMOUNT = re.compile(
    r"([+-]?\s*[\d.,](?:[\d.,']|\s(?=\d{3}\b))*(?:e[+-]?\d+)?)(?:(?<=[.,])[-–])?(.*)"
)
# What one piece or pack can measure. A figure outside is in another unit than it was taken for.
_POSSIBLE = {(PIECE, AREA): (0.005, 60), (PACK, AREA): (0.1, 1000)}
_POSSIBLE |= {(PIECE, LENGTH): (0.5, 100), (PACK, LENGTH): (0.5, 3000)}
SHORTEST_STUD_M, LONGEST_STUD_M = 1.5, 8.0  # more is a pack's whole length


class Amount(NamedTuple):
    value: float
    marks: set[str]
    conversion: str = ""
    has_unit: bool = True


def _headed(money: MoneyColumn, named: NamedProduct) -> tuple[Per, ...]:
    """A heading's plain m² is for most of the rows, and stands for a metre in those of studs."""
    if UNIT_OF_KIND[named.kind] == LENGTH and [per[:2] for per in money.per] == [(AREA, 1)]:
        return (Per(LENGTH, words=f"{money.per[0].words}, for a {named.kind}", is_assumed=True),)
    return money.per


def _in_the_wall(extent: Per, named: NamedProduct) -> float:
    """The face that a brick shows need not be its largest."""
    if not (named.kind == "masonry" and named.size_mm and extent.sides[2:]):
        return extent.size
    thickness = named.size_mm
    return math.prod(extent.sides) / min(extent.sides, key=lambda s: abs(s - thickness)) / 1e6


@dataclass(frozen=True)
class PriceRow:
    cells: dict[str, Any]  # by role
    columns: PriceColumns
    decimal_mark: str | None
    consulted: set[str]  # the roles that any row has needed

    @classmethod
    def all_of(cls, table: Table, columns: PriceColumns) -> list["PriceRow"]:
        named = columns.by_role()
        texts = zip(*(table.texts(column) for column in named.values()), strict=True)
        raw = zip(*(column.cells.tolist() for column in named.values()), strict=True)
        consulted: set[str] = set()
        return [
            cls(
                {
                    role: tidy(text) if isinstance(cell, str | bool) else cell
                    for role, text, cell in zip(named, *row, strict=True)
                    if not is_missing(text)
                },
                columns,
                table.decimal_mark,
                consulted,
            )
            for row in zip(texts, raw, strict=True)
        ]

    @property
    def is_caption(self) -> bool:
        """Such as `Boards`, above a group of rows."""
        return len(self.cells) == 1 and self.cells.keys() <= {"name", "kind", "category"}

    def text(self, role: str) -> str:
        self.consulted.add(role)
        return str(self.cells.get(role, ""))

    def number(self, role: str, unit: str = "", given: str = "") -> float:
        """In `unit`. `given` is the unit of a bare number, unless the heading has one."""
        self.consulted.add(role)
        column, headed = self.columns.plain[role]
        unit = "kg/m3" if role == "density_kg_m3" else unit
        with about(role, column.title):
            scale = unit_factor(headed or given, unit) if unit and (headed or given) else 1.0
            return parse_quantity(self.cells[role], unit, scale, self.decimal_mark)

    def _size_cell(self, kind: str) -> tuple[float | None, list[Per]]:
        """A thickness or depth, or the sides of a piece, or both."""
        if not (text := self.text("size")):
            return None, []
        if re.search(r"[×*]|[^\W\d]", text):
            unit = self.columns.plain["size"].unit if text[-1].isdigit() else ""
            size, extents = read_sizes(f"{text} {unit if text[0].isdigit() else ''}", kind)
            if size or extents:
                return size, extents
        return self.number("size", "mm", self.text("size_unit")), []

    @property
    def has_bare_size(self) -> bool:
        is_bare = re.fullmatch(r"[\d.,]+", self.text("size"))
        return bool(is_bare) and not (self.columns.plain["size"].unit or self.text("size_unit"))

    def sized(self, named: NamedProduct) -> tuple[NamedProduct, str]:
        """The product with its thickness or depth, and what to say if a side was chosen for it."""
        size, extents = self._size_cell(named.kind)
        if size is not None and not size > 0:
            raise InputError(
                f"a size of {size:g} is not possible. Give a thickness or depth.",
                Say.IMPOSSIBLE,
                "size",
            )
        stated, said = named.size_mm, ""
        extents = [*named.extents, *extents]
        if named.kind == "masonry" or not (size or stated):
            extents = self._extents(named, UNIT_OF_KIND[named.kind])
        if sides := next((extent.sides for extent in extents if extent.sides[2:]), ()):
            if named.kind != "masonry":
                stated = stated or min(sides)
            else:
                given = size or stated or masonry_thickness_mm(sides)
                stated = min(sides, key=lambda side: abs(side - given))
                said = f"{stated:g} mm of {' x '.join(f'{side:g}' for side in sides)}"
        if stated and named.kind in LEAF_KINDS and not (size and abs(size - stated) <= 0.6):
            with suppress(InputError):  # a block's size in inches includes a joint
                leaf = parse_leaf(f"{stated:.9g} {named.name}", builtin_catalogue())
                stated = leaf[0].thickness_mm
        if size and stated and abs(size - stated) > 0.6:
            raise InputError(
                f"the name says {stated:g} mm and the size {size:g} mm. Make them agree.",
                Say.CONFLICT,
                "size",
            )
        return named._replace(size_mm=stated or size or ONE_SIZE_OF_KIND.get(named.kind)), said

    def _side_m(self, role: str) -> float:
        """A bare side is in millimetres or in metres, which are far enough apart to tell."""
        is_bare = not self.columns.plain[role].unit and not re.search(r"[^\d.,]", self.text(role))
        side = self.number(role, "m")
        if is_bare and (7 <= side <= 400 or (side == 4 and role == "width")):
            raise InputError(
                f"the {role} {side:g} has no unit. Put one in the heading.", Say.AMBIGUOUS, role
            )
        return side / 1000 if is_bare and side > 400 else side

    def _extent_cell(self, role: str, wanted: str) -> Per | None:
        if not (text := figures_text(self.text(role))):
            return None
        if wanted == LENGTH and "x" in text:  # a section, and perhaps its length
            return next(iter(read_sizes(text, "stud")[1]), None)
        title, unit = self.columns.plain[role].column.title, self.columns.plain[role].unit
        if not re.search(r"[^\d.,x×* ]", text):
            is_count = (
                not unit
                and concept("price_word.size").is_in(title)
                and not re.search("[x×*]", text)
            )
            if is_count:
                raise InputError(
                    f"{title}: {quoted(text)} has no unit. Write it like '8.64 m²'.",
                    Say.AMBIGUOUS,
                    title,
                )
            text = f"{text} {unit or ('' if re.search('[x×*]', text) else wanted)}"
        mark = self.decimal_mark if isinstance(self.cells[role], str) else "."
        if not (found := read_per(text, mark)):
            raise InputError(
                f"{title}: {quoted(text)} is not a size. Write it like '8.64 m²'.",
                Say.IMPOSSIBLE,
                title,
            )
        if found[0].kind == PIECE and found[0].holds:
            return found[0].holds
        return (found[0].holds or found[0])._replace(words="coverage")

    def _extents(self, named: NamedProduct, wanted: str) -> list[Per]:
        """What the row says one piece measures. One marked `coverage` is of all that is sold."""
        found = [self._extent_cell(role, wanted) for role in ("extent", "extent+")]
        found += [*self._size_cell(named.kind)[1], *named.extents]
        if self.text("length") and (wanted == LENGTH or self.text("width")):
            width = self._side_m("width") if wanted == AREA else 1.0
            length = self._side_m("length")
            sides = (1000 * width, 1000 * length) if wanted == AREA else ()
            found.append(Per(wanted, width * length, sides=sides))
        return [extent for extent in found if extent]

    def _measure_of(self, per: Per, named: NamedProduct, wanted: str) -> float:
        """The m² or m in one sheet, length or pack."""
        if per.holds and per.holds.kind == wanted:
            return _in_the_wall(per.holds, named)
        extents = self._extents(named, wanted)
        counts = [e.size for e in (per.holds, *extents) if e and e.kind == PIECE]
        counts += [self.number("pieces")] if per.kind == PACK and self.text("pieces") else []
        is_of_title = any(extent.kind == PIECE for extent in named.extents)
        is_pack = per.kind == PACK or (is_of_title and unit_word(per.words) != PIECE)
        pieces = next(iter(counts), math.nan) if is_pack else 1.0
        sizes = [
            _in_the_wall(e, named) * (1 if e.words == "coverage" else pieces)
            for e in extents
            if e.kind == wanted
        ]
        if not (sizes := [size for size in sizes if not math.isnan(size)]):
            what = "area" if wanted == AREA else "length"
            raise InputError(
                f"a {named.kind} is priced per {wanted}, and the {what} of {quoted(per.words)} is"
                f" not given. Add a column {what}_{wanted.replace('²', '2')}, or give the price"
                f" for 1 {wanted}.",
                Say.MISSING,
                what,
            )
        if max(sizes) > 1.03 * min(sizes):
            raise InputError(
                f"{quoted(per.words)} could be {min(sizes):g} or {max(sizes):g} {wanted}. Keep one"
                " of the sizes.",
                Say.AMBIGUOUS,
            )
        return sizes[0]

    def _divisor(self, per: Per, named: NamedProduct) -> float:
        wanted, size_mm = UNIT_OF_KIND[named.kind], named.size_mm
        if per.kind == wanted:
            return per.size
        if per.kind == VOLUME and wanted == AREA and size_mm and named.kind not in ONE_SIZE_OF_KIND:
            return per.size * 1000 / size_mm
        if per.kind not in (PIECE, PACK):
            raise InputError(
                f"a {named.kind} is priced per {wanted}, which {quoted(per.words)} cannot be turned"
                " into. Give this row's unit in a unit column.",
                Say.CONFLICT,
                "per",
            )
        measure, (least, most) = self._measure_of(per, named, wanted), _POSSIBLE[per.kind, wanted]
        if not least <= measure <= most:
            raise InputError(
                f"{quoted(per.words)} of {measure:g} {wanted} is not possible. Check its unit.",
                Say.IMPOSSIBLE,
            )
        return measure * per.size

    def _amount(self, money: MoneyColumn) -> tuple[float, tuple[Per, ...], set[str]]:
        cell = self.cells[money.role]
        self.consulted.add(money.role)
        if not isinstance(cell, str) or re.fullmatch(r"[\d.,]+", cell):
            return parse_quantity(cell, decimal_mark=self.decimal_mark), (), money.heading.marks
        text, marks = without_money(cell)
        if not (match := _AMOUNT.fullmatch(text.strip())):
            raise InputError(
                f"{quoted(cell)} is not a price. Give a number, or leave it empty.",
                Say.IMPOSSIBLE,
                money.heading.role,
            )
        value = parse_quantity(match[1], decimal_mark=self.decimal_mark)
        return value, known_per(match[2], self.decimal_mark), marks | money.heading.marks

    def _unit(self, offers: list[tuple[Per, ...]], named: NamedProduct) -> Per | None:
        """The one that the cell, the unit column and the heading agree on."""
        wanted = UNIT_OF_KIND[named.kind]
        other = LENGTH if wanted == AREA else AREA
        picks = [min(offer, key=lambda per: per.kind == other) for offer in offers if offer]
        stated = [per for per in picks if per.kind != ANY_UNIT]
        stated = [per for per in stated if per.kind != other] or stated
        if len({(per.kind, per.size) for per in stated}) > 1:
            first, last = (quoted(per.words) for per in (stated[0], stated[-1]))
            raise InputError(
                f"the unit is given as both {first} and {last}. Keep one.", Say.CONFLICT, "per"
            )
        return max(stated, key=lambda per: per.holds is not None, default=None)

    def _money(self, role: str, named: NamedProduct) -> MoneyColumn | None:
        """Of several columns, the one that needs least conversion."""
        filled = [money for money in self.columns.money[role] if money.role in self.cells]
        order = {UNIT_OF_KIND[named.kind]: 0, PIECE: 1, PACK: 1}
        return min(filled, key=lambda m: order.get(m.per[0].kind, 2) if m.per else 0, default=None)

    def _converted(
        self, value: float, marks: set[str], per: Per | None, named: NamedProduct
    ) -> Amount:
        lot = self.number("lot") if self.text("lot") else 1.0
        if not lot > 0:
            raise InputError(
                "a price cannot be for 0 units. Give how many it is for.", Say.IMPOSSIBLE, "per"
            )
        divisor = lot * (self._divisor(per, named) if per else 1.0)
        wanted = UNIT_OF_KIND[named.kind]
        if divisor == 1 and not (per and per.is_assumed):
            return Amount(value, marks, has_unit=per is not None)
        words = per.words if per else wanted
        if lot != 1:
            words = f"{lot:g} × {words}"
        said = f"{quoted(words)} taken as {divisor:.4g} {wanted}"
        return Amount(float(f"{value / divisor:.9g}"), marks, said)

    def _units_of_row(self) -> tuple[tuple[Per, ...], set[str]]:
        text, marks = without_money(self.text("per"))
        if not text.strip():  # three capitals alone are a unit, not a currency
            text, marks = self.text("per"), set()
        units = known_per(text, self.decimal_mark)
        return tuple(p._replace(kind=PIECE) if p.kind == ANY_UNIT else p for p in units), marks

    def _price(self, money: MoneyColumn, named: NamedProduct) -> tuple[Amount, Per | None]:
        value, in_cell, own_marks = self._amount(money)
        of_row, marks = self._units_of_row()
        of_row = of_row if len(self.columns.money["price"]) == 1 else ()
        per = self._unit([in_cell, of_row], named)
        per = self._unit([in_cell, of_row, money.per if per else _headed(money, named)], named)
        per = per or self._unit_not_stated([*in_cell, *money.per], named)
        return self._converted(value, marks | own_marks, per, named), per

    def _unit_not_stated(self, vague: list[Per], named: NamedProduct) -> Per | None:
        """`vague` holds words such as "unit price", which mean a piece if its size is given."""
        wanted = UNIT_OF_KIND[named.kind]
        is_sized = bool(self._extents(named, wanted))
        if vague:
            return Per(PIECE if is_sized else wanted, words=vague[0].words, is_assumed=True)
        if named.extents or self._size_cell(named.kind)[1]:
            raise InputError(
                f"the price could be for a piece of this size or for 1 {wanted}. Say which in its"
                " heading, or in a unit column.",
                Say.AMBIGUOUS,
                "per",
            )
        assumed = Per(wanted, words="no unit, beside the size of a piece", is_assumed=True)
        return assumed if is_sized else None

    def price_and_labour(self, named: NamedProduct) -> tuple[Amount | None, Amount | None]:
        """Labour without a unit of its own is in the price's."""
        price, labour, per = None, None, self._unit([self._units_of_row()[0]], named)
        if money := self._money("price", named):
            price, per = self._price(money, named)
        if money := self._money("labour", named):
            value, in_cell, marks = self._amount(money)
            of_labour = known_per(without_money(self.text("labour_per"))[0], self.decimal_mark)
            per = self._unit([in_cell, of_labour, _headed(money, named)], named) or per
            labour = self._converted(value, marks, per, named)
        return price, labour

    def goods(self, named: NamedProduct) -> Goods:
        """What to call the row in an order, and how large one sheet, length or pack is."""
        title, wanted = self.text("name"), UNIT_OF_KIND[named.kind]
        goods = Goods("" if name_key(title) == name_key(named.name) else title, self.text("code"))
        money = self._money("price", named)
        per = self._price(money, named)[1] if money else None
        if per and per.kind in (PIECE, PACK):
            measure = self._measure_of(per, named, wanted)
            goods = replace(goods, unit=f"{per.kind}s", measure=measure)
        # A price for a square metre needs no sizes, so one that cannot be read is no fault.
        with suppress(InputError):
            extents = (per and per.holds, *self._extents(named, wanted))
            for extent in (each for each in extents if each and each.kind == wanted):
                if named.kind == "board" and extent.sides[1:]:
                    return replace(goods, sides_mm=tuple(sorted(extent.sides)[-2:]))
                if wanted == LENGTH and SHORTEST_STUD_M <= extent.size <= LONGEST_STUD_M:
                    return replace(goods, sides_mm=(1000 * extent.size,))
        return goods
