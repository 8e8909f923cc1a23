"""A price spreadsheet, one product and size a row, turned into a catalogue document."""

import re
from typing import Any

import numpy as np

from optiwall.errors import InputError, quoted, unknown
from optiwall.files.disk import PathLike
from optiwall.files.tables.columns import Column, Table, read_table
from optiwall.files.tables.headings import Heading, letters
from optiwall.walls.catalogue import (
    PROPERTIES,
    SIZELESS_KINDS,
    UNIT_OF_KIND,
    builtin_catalogue,
    plain_name,
)
from optiwall.walls.quantities import is_missing, plain_unit, tidy

_TEXT = ("kind", "name", "per", "currency", "label", "group", "made_to_order")
_WHOLE_SHEET = ("currency", "exchange_rate", "floor_price", "format")
_COLUMNS = dict.fromkeys((*_TEXT, "price", "labour", *PROPERTIES, *_WHOLE_SHEET))
_SYNONYMS = {
    "product": "name",
    "material": "name",
    "labor": "labour",
    "unit": "per",
    "cost": "price",
}
_MONEY = re.compile(r"[€$£¥]|\b[A-Z]{3}\b")


def _currency(text: str) -> str:
    return text.upper().rstrip(".") if len(text.rstrip(".")) == 3 else text


def _cells(table: Table) -> tuple[dict[str, list[Any]], set[str]]:
    """Each known column, with None for an empty cell; and the currencies marked on prices."""
    by_letters = {letters(name): name for name in _COLUMNS} | _SYNONYMS
    cells: dict[str, list[Any]] = {}
    marks: set[str] = set()
    for column in table.columns:
        bare = re.sub(r"[(\[].*", "", column.title)
        name = by_letters.get(letters(column.title)) or by_letters.get(letters(bare))
        if column.heading.name == "size_mm":
            name, values = "size_mm", table.numbers("size_mm").tolist()
        elif name in _TEXT:
            values = [tidy(text) for text in table.texts(column)]
            values = [_currency(text) for text in values] if name == "currency" else values
        elif name:
            marks |= (
                set()
                if name not in ("price", "labour")
                else set(
                    _MONEY.findall(
                        " ".join([*map(str.upper, column.heading.units), *table.texts(column)])
                    )
                )
            )
            unmarked = column.cells.map(lambda c: _MONEY.sub("", c) if isinstance(c, str) else c)
            values = table.measurements(Column(name, Heading(), unmarked), "")[0].tolist()
        else:
            continue
        if name in cells:
            raise InputError(f"{table.name}: two columns give {name}. Keep one.")
        cells[name] = [None if is_missing(value) else value for value in values]
    for name in ("name", "price"):
        if name not in cells:
            raise InputError(
                f"{table.name}: has no {name} column. It needs name, size_mm and price."
            )
    return cells, marks


def _kind(row: dict[str, Any]) -> str:
    if "kind" in row:
        kind = plain_name(row["kind"]).removesuffix("s")
        if kind not in UNIT_OF_KIND:
            raise unknown("kind", row["kind"], UNIT_OF_KIND)
        return kind
    catalogue = builtin_catalogue()
    try:
        known = catalogue.product(row["name"], *UNIT_OF_KIND)
    except InputError as error:
        raise InputError(f"{error} A new product needs its kind and properties.") from None
    if known.kind == "stud":
        raise InputError(f"{quoted(row['name'])} is both a stud and a track. Add a kind column.")
    return known.kind


def _add_row(document: dict[str, Any], row: dict[str, Any]) -> None:
    if "name" not in row:
        raise InputError("the name is missing. Give it, or delete the row.")
    kind, name = _kind(row), plain_name(row["name"])
    if plain_unit(row.get("per", UNIT_OF_KIND[kind])) != plain_unit(UNIT_OF_KIND[kind]):
        raise InputError(f"a {kind} is priced per {UNIT_OF_KIND[kind]}. Convert the price to that.")
    entry = document.setdefault(kind, {}).setdefault(name, {"prices": {}})
    settings = [(document, key, row[key]) for key in _WHOLE_SHEET if key in row]
    settings += [(entry, key, row[key]) for key in ("label", "labour", *PROPERTIES) if key in row]
    if "price" in row:
        size = row.get("size_mm", 1 if kind in SIZELESS_KINDS else {"channel": 13}.get(kind))
        if size is None:
            raise InputError(
                "size_mm is missing. Give the thickness or depth that this price is for."
            )
        settings.append((entry["prices"], f"{size:.9g}", row["price"]))
    for holder, key, value in settings:
        if holder.setdefault(key, value) != value:
            what = f"the price for {key} mm" if holder is entry["prices"] else key
            raise InputError(f"{what} is {value} here and {holder[key]} above. Make them agree.")


def read_price_sheet(path: PathLike, newest_format: int) -> dict[str, Any]:
    table = read_table(path, expected=[*_COLUMNS, *_SYNONYMS])
    cells, marks = _cells(table)
    document: dict[str, Any] = {}
    failures = {}
    for number in range(table.size):
        row = {name: values[number] for name, values in cells.items() if values[number] is not None}
        try:
            _add_row(document, row)
        except InputError as error:
            failures[number] = str(error)
    failed = np.isin(np.arange(table.size), list(failures))
    table.problems.add(table.problems.unreported(failed), "", failures.__getitem__)
    table.problems.refuse()
    if document.pop("format", 1) > newest_format:
        raise InputError(
            f"{path}: is of a newer format than this optiwall reads. Upgrade optiwall."
        )
    if "currency" not in document and marks:
        if len(marks) > 1:
            raise InputError(
                f"{path}: has prices in {' and '.join(sorted(marks))}. Use one currency."
            )
        document["currency"] = marks.pop()
    return document
