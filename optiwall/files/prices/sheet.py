"""A price list, one product and size a row, turned into a catalogue document."""

import math
import re
from collections.abc import Mapping
from difflib import get_close_matches
from typing import Any

import numpy as np

from optiwall.files.catalogue_entries import MOST_NAMED_IN_A_NOTE, NEEDED, GoodsByProduct, Remarks
from optiwall.files.disk import PathLike
from optiwall.files.prices.columns import PRICE_LIST, WHOLE_SHEET, PriceColumns, find_columns
from optiwall.files.prices.products import (
    MEMBERS,
    NamedProduct,
    builtin_named,
    kind_named,
    read_sizes,
)
from optiwall.files.prices.rows import PriceRow
from optiwall.files.prices.units import PACK, PIECE, one_currency, read_per
from optiwall.files.tables.columns import Table, read_table, title_line
from optiwall.files.tables.overrides import Overrides
from optiwall.text.errors import MOST_PROBLEMS_SHOWN, InputError, quoted, some_of, unknown
from optiwall.text.notes import Note, Say
from optiwall.text.words import concept, tidy
from optiwall.walls.catalogue import (
    ONE_SIZE_OF_KIND,
    PROPERTIES,
    UNIT_OF_KIND,
    builtin_catalogue,
    name_key,
    plain_name,
)

_UNIT_IN_A_TITLE = re.compile(
    r"(?i)(?:\b(?:per|pro|je|par|por|за) |[€$£元]/|руб\.?/)([^\W\d]\w*\.?(?: \w+)?)"
)
TRACK_OVER_STUD_MM = 2
_TEXTS = ("label", "group", "fire_type", "made_to_order", "currency")


def _kind(row: PriceRow) -> str | None:
    return kind_named(row.text("kind") or row.text("category"))


def _product(row: PriceRow) -> NamedProduct | None:
    """None for a row that is no wall product, or is not known."""
    if not (name := row.text("name")):
        raise InputError("the name is missing. Give it, or delete the row.", Say.MISSING, "name")
    kind, is_new = _kind(row), any(map(row.text, ("density_kg_m3", *NEEDED["fill"], "modulus_gpa")))
    if row.text("kind") and not kind:
        if is_new or builtin_named(name):
            raise unknown("kind", row.text("kind"), UNIT_OF_KIND, "kind")
        return None
    named = builtin_named(name, kind) or (None if row.text("kind") else builtin_named(name))
    if named or not (is_new and kind):
        return named
    return NamedProduct(kind, plain_name(name))  # the catalogue will say what it lacks


def _nothing_known(table: Table, names: list[str]) -> InputError:
    choices = builtin_catalogue().names(*UNIT_OF_KIND)
    close = get_close_matches(names[0][:80].casefold(), list(dict.fromkeys(choices)), 3, 0)
    return InputError(
        f"{table.name}: no row can be read: unknown material {some_of([*map(quoted, names)], 3)}."
        f" The nearest names are {', '.join(close)}. A new product needs its kind and properties.",
        Say.UNKNOWN,
        "name",
        given=names[0],
        titles=names,
    )


def _matched_product(meaning: str) -> NamedProduct | None:
    """Such as `board gypsum`: a kind, and the name of a built-in product."""
    kind, _, name = meaning.strip().partition(" ")
    at = builtin_catalogue().find(name, kind)
    return None if at is None else NamedProduct(kind, builtin_catalogue().products[at].name)


class _Document:
    def __init__(self, matched: Mapping[str, str]) -> None:
        self._matched = {tidy(title): _matched_product(each) for title, each in matched.items()}
        self.content: dict[str, Any] = {}
        self.marks: set[str] = set()
        self.remarks = Remarks()
        self.left_out: list[str] = []
        self.goods: GoodsByProduct = {}
        self._on_sale: dict[tuple[Any, ...], float] = {}  # the price of each row's thing
        self._own: set[tuple[str, str]] = set()

    def learn_own_products(self, rows: list[PriceRow]) -> None:
        """A product that any row gives in full is the user's own, whatever its name suggests."""
        for row in rows:
            kind = _kind(row) if row.text("density_kg_m3") else None
            if kind in NEEDED and all(map(row.text, NEEDED[kind])):
                self._own.add((kind, plain_name(row.text("name"))))

    def _named(self, row: PriceRow) -> NamedProduct | None:
        """The row's product and size, with remarks on how they were read."""
        title = row.text("name")
        written = _kind(row) or "", plain_name(title)
        if named := self._matched.get(title):
            size, extents = read_sizes(title, named.kind)
            named = named._replace(size_mm=size, extents=tuple(extents))
        else:
            named = NamedProduct(*written) if written in self._own else _product(row)
        named, side = row.sized(named) if named else (None, "")
        # With no thickness, a title is of something else: a drywall lift, or a bag of powder.
        is_other = named and (
            named.passed_over or (named.kind == "plaster" and re.search(r"\d", title))
        )
        if not named or (is_other and not named.size_mm):
            self.left_out.append(title)
            return None
        if name_key(named.name) != name_key(title):
            self.remarks.add("names are read", f"{quoted(title)} as {named.kind} {named.name}")
        for word in named.passed_over:
            self.remarks.add("these words are passed over", quoted(word))
        if side:
            self.remarks.add(
                "a wall's thickness is taken as one side, and joints are left out", side
            )
        if row.has_bare_size:
            self.remarks.add("sizes have no unit, so it is assumed", "mm", Say.ASSUMED)
        return named

    def add(self, row: PriceRow) -> None:
        if row.is_caption or concept("total").is_all_of(row.text("name")):
            caption = quoted(next(iter(row.cells.values())))
            self.remarks.add("captions and totals are left out", caption, Say.UNUSED)
            return
        if not (named := self._named(row)):
            return
        entry = self.content.setdefault(named.kind, {}).setdefault(named.name, {"prices": {}})
        size = named.size_mm
        for key in (*WHOLE_SHEET, "label", *PROPERTIES):
            if row.text(key):
                value = row.text(key) if key in _TEXTS else row.number(key)
                holder = self.content if key in WHOLE_SHEET else entry
                _agree(holder, key, _currency(value) if key == "currency" else value)
        price, labour = row.price_and_labour(named)
        for role, figure in (("prices", price), ("labour", labour)):
            if figure:
                self.marks |= figure.marks
                if figure.conversion:
                    self.remarks.add(f"{role} converted", figure.conversion)
        if price and not price.has_unit:
            unit = f"1 {UNIT_OF_KIND[named.kind]} of {named.kind}"
            self.remarks.add("prices with no unit are assumed to be for", unit, Say.ASSUMED)
        if labour:
            _agree(entry, "labour", labour.value)
        if not price:
            if size and named.kind not in ONE_SIZE_OF_KIND:
                self.remarks.add(
                    "sizes without a price are not used", f"{named.name} {size:g} mm", Say.UNUSED
                )
        elif size is None:
            raise InputError(
                "size_mm is missing. Give the thickness or depth that this price is for.",
                Say.MISSING,
                "size_mm",
            )
        else:
            goods = named.kind, plain_name(row.text("name")), size, price.conversion
            self._add_price(entry["prices"], goods, named.name, size, price.value)
            if entry["prices"][f"{size:.9g}"] == price.value:
                self.goods.setdefault((named.kind, named.name), {})[size] = row.goods(named)

    def _add_price(
        self, prices: dict[str, float], goods: tuple[Any, ...], name: str, size: float, price: float
    ) -> None:
        """One board comes in several sheets, and under several names."""
        if (above := self._on_sale.setdefault(goods, price)) != price:
            raise InputError(
                f"the price for {size:g} mm is {price} here and {above} above. Make them agree.",
                Say.CONFLICT,
                "price",
            )
        key = f"{size:.9g}"
        if prices.setdefault(key, price) != price:
            self.remarks.add("the lowest of several prices is taken", f"{name} {size:g} mm")
            prices[key] = min(prices[key], price)

    def fit_tracks(self) -> None:
        """The catalogue names a track by its stud. Some merchants give its outer width."""
        studs, tracks = (
            self.content.get(k, {}).get("steel", {}).get("prices", {}) for k in MEMBERS
        )
        stocked = builtin_catalogue().product("steel", "track").prices
        for width in [width for width in tracks if width not in studs]:
            stud = float(width) - TRACK_OVER_STUD_MM
            is_usual = stud in stocked and float(width) not in stocked
            if (f"{stud:g}" in studs or is_usual) and f"{stud:g}" not in tracks:
                tracks[f"{stud:g}"] = tracks.pop(width)
                self.remarks.add("a track serves the stud that fits it", f"{width} for {stud:g} mm")


def _left_out(document: _Document) -> list[Note]:
    titles = list(dict.fromkeys(document.left_out))
    text = "In your catalogue, rows that name no known wall product are left out"
    listed = some_of(list(map(quoted, titles)), 4 * MOST_NAMED_IN_A_NOTE)
    return [Note(f"{text}: {listed}.", Say.UNUSED, "catalogue", titles=titles)] if titles else []


def _currency(text: Any) -> str:
    return text.upper().rstrip(".") if re.fullmatch(r"\w{3}\.?", text) else text


def _agree(holder: dict[str, Any], key: str, value: Any) -> None:
    above = holder.setdefault(key, value)
    if above != value and not (key == "labour" and math.isclose(above, value, rel_tol=0.005)):
        raise InputError(
            f"{key} is {value} here and {above} above. Make them agree.", Say.CONFLICT, key
        )


def _check_title(table: Table, columns: PriceColumns) -> None:
    """A unit that only the list's title gives would be missed."""
    if "per" in columns.plain or any(money.per for money in columns.money["price"]):
        return
    for match in _UNIT_IN_A_TITLE.finditer(title_line(table.title)):
        units = read_per(match[1]) or read_per(match[1].split()[0]) or ()
        if any(per.size != 1 or per.kind in (PIECE, PACK) for per in units):
            raise InputError(
                f"{table.name}: its title gives the unit {quoted(units[0].words)}. Put that in the"
                " price's heading, as in 'Price (per sq ft)'.",
                Say.AMBIGUOUS,
                "price",
            )


def read_price_sheet(
    path: PathLike, newest_format: int, overrides: Overrides | None = None
) -> tuple[dict[str, Any], GoodsByProduct, list[Note]]:
    """The document, the list's own names and sizes, and notes on how the list was read."""
    matched = overrides.set_aside(_matched_product) if overrides else {}
    table = read_table(path, schema=PRICE_LIST, overrides=overrides)
    columns = find_columns(table)
    _check_title(table, columns)
    rows = PriceRow.all_of(table, columns)
    titles = [row.text("name") for row in rows]
    for title in (title for title in matched if tidy(title) not in titles):
        raise unknown("title", title, titles, "column")
    document, failures = _Document(matched), {}
    document.learn_own_products(rows)
    for number, row in enumerate(rows):
        try:
            document.add(row)
        except InputError as error:
            failures[number] = error.problems[0]
            if len(failures) >= 10 * MOST_PROBLEMS_SHOWN:  # the rest could not be shown
                break
    table.problems.add(np.isin(np.arange(table.size), list(failures)), "", failures.__getitem__)
    table.problems.refuse()
    content = document.content
    if document.left_out and not content:
        raise _nothing_known(table, document.left_out)
    document.fit_tracks()
    if content.pop("format", 1) > newest_format:
        raise InputError(
            f"{path}: is of a newer format than this optiwall reads. Upgrade optiwall.",
            Say.UNREADABLE,
            "format",
        )
    stated = {content["currency"]} if "currency" in content else set()
    currencies = one_currency(document.marks | stated)
    if len(currencies) > 1:
        raise InputError(
            f"{path}: has prices in {' and '.join(sorted(currencies))}. Use one currency.",
            Say.CONFLICT,
            "currency",
        )
    if currencies:
        content["currency"] = currencies.pop()
    unused = table.unused_note(columns.used(rows[0].consulted))
    reading = table.reading_note(columns.renamed(rows[0].consulted))
    return (
        content,
        document.goods,
        [*table.notes, *document.remarks.notes(), *_left_out(document), *reading, *unused],
    )
