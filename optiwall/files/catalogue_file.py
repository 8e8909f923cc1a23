"""A user's catalogue, as TOML or a price spreadsheet, laid over the built-in one."""

import math
import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from statistics import median
from typing import TYPE_CHECKING, Annotated

import numpy as np
from pydantic import Field

from optiwall.files.catalogue_entries import Entry, GoodsByProduct, Remarks, given_prices, overlaid
from optiwall.files.disk import PathLike, keep_confidential
from optiwall.files.schemas import NotNegative, Positive, Schema, load_document, validated
from optiwall.text.errors import InputError
from optiwall.text.notes import Note, Say
from optiwall.walls.catalogue import UNIT_OF_KIND, Catalogue, builtin_catalogue

if TYPE_CHECKING:
    from optiwall.files.tables.overrides import Overrides

CATALOGUE_FORMAT = 1
PRICES_THAT_SET_A_RATE = 80  # most of an export
FAR_RATIO = 3.0
LIKE_THE_EURO = re.compile(r"(?i)[€£]|[a-z]{0,2}\$|EUR|GBP|USD|CAD|AUD|NZD|CHF")

Entries = Annotated[dict[str, Entry], Field(default_factory=dict)]


class _CatalogueFile(Schema):
    currency: Annotated[str, Field(min_length=1, max_length=20)] | None = None
    exchange_rate: Positive | None = None
    floor_price: NotNegative = 0.0
    board: Entries
    masonry: Entries
    plaster: Entries
    fill: Entries
    stud: Entries
    track: Entries
    channel: Entries
    elastic: Entries
    finish: Entries
    fixing: Entries
    strip: Entries


def _converted(catalogue: Catalogue, rate: float) -> Catalogue:
    products = (
        replace(
            p, prices={s: price * rate for s, price in p.prices.items()}, labour=p.labour * rate
        )
        for p in catalogue.products
    )
    return replace(catalogue, products=tuple(products), exchange_rate=rate)


def _implied_rate(own: _CatalogueFile, builtin: Catalogue) -> float | None:
    """The exchange rate that the prices of a nearly whole catalogue imply, or else None.

    Such a catalogue needed no rate of its own, until a release added products.
    """
    ratios: list[float] = []
    for product in builtin.products:
        if entry := getattr(own, product.kind).get(product.name):
            with suppress(InputError):  # reported when the entry is laid over the product
                prices = given_prices(product.kind, entry)
                ratios += [prices[at] / product.prices[at] for at in prices.keys() & product.prices]
    return float(f"{median(ratios):.6g}") if len(ratios) >= PRICES_THAT_SET_A_RATE else None


def _price_warnings(own: Catalogue, base: Catalogue) -> list[Note]:
    """On prices far from the built-in ones. They give ratios, and never the user's figures."""
    usual = {(product.kind, product.name): product for product in base.products}
    ratios = {
        f"{p.kind} {p.name} {size:g} mm": p.prices[size] / like.price(np.array([size]))[0]
        for p in own.products
        if (like := usual.get((p.kind, p.name)))
        for size in p.own_sizes
        if p.prices[size]
    }
    remarks, level, basis = Remarks(), 1.0, "the built-in ones"
    if ratios and not base.exchange_rate and not LIKE_THE_EURO.fullmatch(own.currency):
        level, basis = median(ratios.values()), "the built-in ones, at the level of your others"
        if not 1 / FAR_RATIO < level < FAR_RATIO:
            remark = "prices do not compare with those that it lacks, until you give exchange_rate"
            remarks.add(remark, f"yours are typically {_times(level)}", Say.DOUBTFUL)
    for name in sorted(ratios, key=lambda name: -abs(math.log(ratios[name] / level))):
        if not 1 / FAR_RATIO < (ratio := ratios[name] / level) < FAR_RATIO:
            remark = f"check the unit of prices that are far from {basis}"
            remarks.add(remark, f"{name} is {_times(ratio)}", Say.DOUBTFUL)
    return remarks.notes()


def _times(ratio: float) -> str:
    times = max(ratio, 1 / ratio)
    return f"{times:.{1 if times < 10 else 0}f} times {'as high' if ratio > 1 else 'lower'}"


def read_catalogue(path: PathLike, overrides: "Overrides | None" = None) -> Catalogue:
    """The built-in catalogue, with the products and prices of a TOML file or a price list."""
    notes: list[Note] = []
    goods: GoodsByProduct = {}
    if Path(path).suffix.lower() == ".toml":
        document = load_document(path, "TOML", CATALOGUE_FORMAT)
    else:
        from optiwall.files.prices.sheet import read_price_sheet

        document, goods, notes = read_price_sheet(path, CATALOGUE_FORMAT, overrides)
    keep_confidential(path)  # a report may go to the client, and these are trade prices
    own, builtin = validated(_CatalogueFile, document, str(path)), builtin_catalogue()
    currency, rate, caveat = own.currency or builtin.currency, own.exchange_rate, None
    if not rate and currency.casefold() not in (builtin.currency.casefold(), "€"):
        rate = _implied_rate(own, builtin)
        how = "read one for one" if rate in (None, 1) else f"times {rate:g} like your prices,"
        caveat = Note(
            f"What your catalogue does not price keeps its illustrative {builtin.currency} figure,"
            f" {how} as {currency}. Give exchange_rate to convert those.",
            Say.ILLUSTRATIVE,
            "exchange_rate",
        )
    base = _converted(builtin, rate) if rate else builtin
    base = replace(
        base, currency=currency, floor_price=own.floor_price, caveat=caveat, notes=tuple(notes)
    )
    found = overlaid(base, {kind: getattr(own, kind) for kind in UNIT_OF_KIND}, goods, str(path))
    return replace(found, notes=(*found.notes, *_price_warnings(found, base)))
