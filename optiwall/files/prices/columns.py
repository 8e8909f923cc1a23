"""Which column of a price list is which: by its heading, in European languages, or by its cells."""

import re
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from optiwall.files.prices.products import is_recognised
from optiwall.files.prices.units import (
    ANY_UNIT,
    AREA,
    PACK,
    PIECE,
    Per,
    known_per,
    read_per,
    unit_word,
    without_money,
)
from optiwall.files.tables.columns import Table, TableColumn
from optiwall.files.tables.schema import Heading, TableSchema, split_units
from optiwall.text.errors import InputError, about, quoted
from optiwall.text.notes import Say, option
from optiwall.text.quantities import AREAS, is_missing, is_unit_of, plain_unit, unit_named
from optiwall.text.words import concept, fold, group, letters, tidy
from optiwall.walls.catalogue import PROPERTIES

WHOLE_SHEET = ("currency", "exchange_rate", "floor_price", "format")
EXPORTED_ONLY = ("source", "carbon_source", "local_name", "size_name", "stock_source")
_OWN_NAMES = {
    letters(name): name
    for name in ("kind", "name", "label", *PROPERTIES, *WHOLE_SHEET, *EXPORTED_ONLY)
}
_MONEY = ("money.labour", "money.price")
_OF_UNITS = re.compile(r"^(?:\w+ )?(?:unit|uom|\w*einheit)$|^(?:unit of|unite de|unidad de|sold) ")


def _money_role(title: str) -> str:
    return next((role for role, words in group("money").items() if words.is_in(title)), "")


PRICE_LIST = TableSchema(
    "a price list",
    {"size": "mm", "width": "mm", "length": "mm", "extent": "m2", "pieces": ""}
    | dict.fromkeys((*PROPERTIES, "exchange_rate", "floor_price"), ""),
    ("name", "price", "labour", "per", "kind", "category", "label", "currency", "code"),
    "price_heading",
    kept=("name", "price", "labour"),  # a price's heading holds its currency and its unit
    special=lambda title, units: Heading(role, units) if (role := _money_role(title)) else None,
)


class MoneyHeading(NamedTuple):
    role: str  # price or labour
    unit_words: str
    marks: set[str]
    is_qualified: bool  # by words that are not known, as in "old price"


def _unit_below(column: TableColumn) -> str:
    return " ".join(unit for unit in column.heading.units if unit not in plain_unit(column.title))


def _spaced(title: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", tidy(title[:100]))


def _role_of_a_ratio(title: str) -> tuple[str, str]:
    """Such as `m² per pack`, `pieces/pack`, or just `m²`."""
    parts = re.split(f"/| (?:{concept('price_word.per').pattern}|в) ", title)
    first, last = read_per(parts[0]), read_per(parts[-1])
    if not first or not last:
        return "", ""
    if not parts[1:]:
        return ("extent", title) if first[0].kind == AREA else ("", "")
    if last[0].kind not in (PIECE, PACK, ANY_UNIT):
        return "", ""
    return ("pieces", "") if first[0].kind == PIECE else ("extent", parts[0])


def plain_role(column: TableColumn) -> tuple[str, str]:
    """The role and the unit of a column that holds no money; empty if the heading is not known."""
    title = fold(_spaced(column.title))
    if letters(title) in _OWN_NAMES:
        return _OWN_NAMES[letters(title)], _unit_below(column)
    if _OF_UNITS.search(title) and not concept("price_word.per").is_in(title):
        return "labour_per" if _money_role(title) == "labour" else "per", ""
    below = tuple(filter(None, [_unit_below(column)]))
    heading = PRICE_LIST.match(title, below)
    if heading.name:
        return "" if heading.name in group("money") else heading.name, "".join(heading.units[-1:])
    if column.heading.name == "size_mm":
        return "size", "".join(column.heading.units[:1])
    stem, units = split_units(title)
    words = [
        word
        for word in stem.split()
        if unit_word(word) not in (PIECE, PACK, "each", ANY_UNIT) or word == "length"
    ]
    bare = concept("price_word.per", "price_word.joiner").removed_from(" ".join(words))
    heading = PRICE_LIST.match(bare, (*below, *units))  # "sheet width", "pack size"
    unit = "".join(heading.units[-1:])
    if heading.name in ("size", "width", "length", "extent"):
        return "extent" if concept("price_word.size").is_in(bare) else heading.name, unit
    if is_unit_of(unit, AREAS) and words != stem.split():
        return "extent", unit  # "quantity per pack (m²)"
    return _role_of_a_ratio(title)


def money_heading(column: TableColumn, given: str = "") -> MoneyHeading | None:
    """A heading such as `Preis netto (€/m²)`, `Labour` or `$/sq ft`, or one `given` a role."""
    title = f"{_spaced(column.title)} {_unit_below(column)}"
    if title.isupper():  # or any word of three letters would pass for a currency
        title = re.sub(r"(?<![(\[])\b[A-Z]{3}\b", lambda word: word[0].lower(), title)
    text, marks = without_money(title)
    role = given or _money_role(text)
    rest = re.sub(rf"{concept(*_MONEY).pattern}|\b(?:materials?|20\d\d)\b|材料", " ", fold(text))
    for word in re.findall(r"\w+", text.casefold()):  # a message quotes a unit with its accents
        rest = re.sub(rf"\b{re.escape(fold(word))}\b", word, rest)
    if read_per(rest) is not None and (role or marks):
        return MoneyHeading(role or "price", rest, marks, False)
    before = re.split(rf"[(\[/]|{concept('price_word.per').pattern}", rest)[0]
    if not role or (not given and concept("price_word.no_amount").is_in(before)):
        return None
    is_qualified = read_per(before) is None
    return MoneyHeading(role, rest[len(before) :] if is_qualified else rest, marks, is_qualified)


_MEASURES_ONLY = re.compile(r"\d[^a-z]*(?:(?:[a-z]{1,2}\b|x|m2)[^a-z]*)*")


class MoneyColumn(NamedTuple):
    column: TableColumn
    heading: MoneyHeading

    @property
    def role(self) -> str:
        return f"money in {self.column.title}"

    @property
    def per(self) -> tuple[Per, ...]:
        """Words that are not known stand for any unit, so that a note says how they were taken."""
        vague = (Per(ANY_UNIT, words=self.column.title),) if self.heading.is_qualified else ()
        return known_per(self.heading.unit_words) or vague


class PlainColumn(NamedTuple):
    column: TableColumn
    unit: str  # that its heading gives


@dataclass(frozen=True)
class PriceColumns:
    money: dict[str, list[MoneyColumn]]  # for price, and for labour
    plain: dict[str, PlainColumn]  # by role; a second extent is "extent+"
    silent: list[TableColumn]  # an export's remarks

    def by_role(self) -> dict[str, TableColumn]:
        money = {money.role: money.column for priced in self.money.values() for money in priced}
        return {role: plain.column for role, plain in self.plain.items()} | money

    def renamed(self, roles: set[str]) -> list[tuple[TableColumn, str]]:
        """The used columns whose headings do not say their roles, with those."""
        pairs = [(plain.column, role) for role, plain in self.plain.items() if role in roles]
        pairs += [(each.column, role) for role, money in self.money.items() for each in money]
        named = ((column, role.rstrip("+")) for column, role in pairs)
        return [(c, role) for c, role in named if not letters(c.title).startswith(letters(role))]

    def used(self, roles: set[str]) -> list[TableColumn]:
        return [column for role, column in self.by_role().items() if role in roles] + self.silent


def _sample(column: TableColumn) -> list[str]:
    cells = dict.fromkeys(map(str, column.cells[:2000]))
    return [cell for cell in cells if not is_missing(cell)][:50]


def _role_by_cells(column: TableColumn, role: str) -> str:
    """A column of units may have any heading, and one headed `unit` may be the size's."""
    cells = _sample(column)
    if role == "format" and not all(re.fullmatch(r"\d+(?:\.0)?", cell) for cell in cells):
        return "extent"  # a sheet's format, in German and French
    if role == "source" and not set(cells) <= {"illustrative", "yours"}:
        return ""
    if role not in ("", "per") or not cells:
        return role
    if all(unit_named(cell) in ("mm", "cm", "in") for cell in cells):
        return "size_unit"
    if all(re.fullmatch(r"[\d.,]+", cell) for cell in cells):
        return "lot" if concept("price_word.lot").is_all_of(column.title) else ""
    worded = (cell for cell in cells if not re.fullmatch(r"[\d.,]+", cell))
    units = [found[0] for cell in worded if (found := read_per(without_money(cell)[0]))]
    if role or len(units) < len(cells) / 3:
        return role
    return "extent" if all(_MEASURES_ONLY.fullmatch(per.words) for per in units) else "per by cells"


def _merit_as_names(plain: PlainColumn) -> tuple[bool, int]:
    return letters(plain.column.title) == "name", sum(map(is_recognised, _sample(plain.column)))


def _twice(table: Table, role: str, columns: list[TableColumn]) -> InputError:
    titles = " and ".join(quoted(column.title) for column in columns[:2])
    return InputError(
        f"{table.name}: two columns give {role}: {titles}. Keep one, or leave the other out with"
        f" {option('column', 'HEADING=ignore')}.",
        Say.AMBIGUOUS,
        role,
    )


def _one_of_each(table: Table, by_role: dict[str, list[PlainColumn]]) -> dict[str, PlainColumn]:
    if len(sizes := by_role["size"]) > 1:  # a thickness, and a sheet's size
        vague = concept("price_word.size")
        by_role["size"] = [size for size in sizes if not vague.is_in(size.column.title)]
        by_role["extent"] += [size for size in sizes if vague.is_in(size.column.title)]
        if not by_role["size"]:  # size_mm is the thickness
            by_role["size"] = [min(sizes, key=lambda size: size.column.title != "size_mm")]
            by_role["extent"] = [e for e in by_role["extent"] if e is not by_role["size"][0]]
    by_cells = by_role.pop("per by cells", [])
    by_role["per"] = by_role["per"] or by_cells
    if len(by_role["name"]) > 1:
        by_role["name"] = [max(by_role["name"], key=_merit_as_names)]
    for role, columns in by_role.items():
        if len(columns) > 1 and role not in ("category", "extent", "code"):
            raise _twice(table, role, [plain.column for plain in columns])
    return {role + "+" * at: plain for role in by_role for at, plain in enumerate(by_role[role])}


def _amounts(table: Table, role: str, money: list[MoneyColumn]) -> list[MoneyColumn]:
    """There may be one for each unit, such as for a sheet and for a square metre."""
    money = [column for column in money if column.heading.role == role]
    money = [column for column in money if not column.heading.is_qualified] or money
    units = []
    for column in money:
        with about(role, f"{table.name}, column {quoted(column.column.title)}"):
            units.append(tuple(per[:3] for per in column.per))
    if len(set(units)) < len(units) or (units[1:] and () in units):
        raise _twice(table, role, [column.column for column in money])
    return money


def find_columns(table: Table) -> PriceColumns:
    by_role: dict[str, list[PlainColumn]] = defaultdict(list)
    money, silent = [], []
    for column in table.columns:
        given = table.given_roles.get(column.title, "")
        role, unit = (given, "") if given else plain_role(column)
        # "Material ($/sq ft)" and "price per m2" start as a name's heading and a unit's do.
        may_be_money = role in ("", "price", "labour") or (role in ("name", "per") and unit)
        heading = money_heading(column, given) if may_be_money else None
        if not given and (heading.role if heading else role) in table.given_roles.values():
            continue
        if heading and (not heading.is_qualified or re.search(r"\d", "".join(_sample(column)))):
            money.append(MoneyColumn(column, heading))
        elif (role := _role_by_cells(column, role)) in EXPORTED_ONLY:
            silent.append(column)
        elif role:
            by_role[role].append(PlainColumn(column, unit))
    amounts = {role: _amounts(table, role, money) for role in ("price", "labour")}
    for role, present in (("name", by_role["name"]), ("price", amounts["price"])):
        if not present:
            raise InputError(
                f"{table.name}: has no {role} column. It needs name, size_mm and price. If one has"
                f" another heading, give {option('column', f'HEADING={role}')}.",
                Say.MISSING,
                role,
            )
    return PriceColumns(amounts, _one_of_each(table, by_role), silent)
