"""Which column of a price list is which, by its heading or else by its cells."""

import re
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from optiwall.files.prices.headings import EXPORTED_ONLY, MoneyHeading, money_heading, plain_role
from optiwall.files.prices.products import is_recognised
from optiwall.files.prices.units import ANY_UNIT, Per, known_per, read_per, without_money
from optiwall.files.tables.columns import Table, TableColumn
from optiwall.files.tables.headings import letters
from optiwall.text.errors import InputError, about, quoted
from optiwall.text.notes import Say
from optiwall.text.quantities import CONVERSIONS, is_missing, plain_unit

_LOT_HEADINGS = ("per", "priceper", "priceunit", "pe", "preiseinheit")  # a price is for so many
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
    if all(plain_unit(cell) in CONVERSIONS["mm"].keys() - {"m", "ft"} for cell in cells):
        return "size_unit"
    if all(re.fullmatch(r"[\d.,]+", cell) for cell in cells):
        return "lot" if letters(column.title) in _LOT_HEADINGS else ""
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
        f"{table.name}: two columns give {role}: {titles}. Keep one.", Say.AMBIGUOUS, role
    )


def _one_of_each(table: Table, by_role: dict[str, list[PlainColumn]]) -> dict[str, PlainColumn]:
    if len(sizes := by_role["size"]) > 1:  # a thickness, and a sheet's size
        by_role["size"] = [size for size in sizes if letters(size.column.title) != "size"]
        by_role["extent"] += [size for size in sizes if letters(size.column.title) == "size"]
    by_cells = by_role.pop("per by cells", [])
    by_role["per"] = by_role["per"] or by_cells
    if len(by_role["name"]) > 1:
        by_role["name"] = [max(by_role["name"], key=_merit_as_names)]
    for role, columns in by_role.items():
        if len(columns) > 1 and role not in ("category", "extent"):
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
        role, unit = plain_role(column)
        # "Material ($/sq ft)" and "price per m2" start as a name's heading and a unit's do.
        may_be_money = not role or (role in ("name", "per") and unit)
        heading = money_heading(column) if may_be_money else None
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
                f"{table.name}: has no {role} column. It needs name, size_mm and price.",
                Say.MISSING,
                role,
            )
    return PriceColumns(amounts, _one_of_each(table, by_role), silent)
