"""The catalogue in the forms in which it can be edited and read back."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
import tomli_w

from optiwall.files.catalogue_file import CATALOGUE_FORMAT
from optiwall.results import Result, internal, json_value
from optiwall.walls.catalogue import (
    PROPERTIES,
    PROPERTIES_OF_KIND,
    SIZELESS_KINDS,
    UNIT_OF_KIND,
    Catalogue,
    Product,
)
from optiwall.walls.local_names import local_label, size_name
from optiwall.walls.market import Market


def _properties(product: Product) -> dict[str, Any]:
    values = {name: getattr(product, name) for name in PROPERTIES_OF_KIND[product.kind]}
    return {name: value for name, value in values.items() if value is not None}


def catalogue_toml(catalogue: Catalogue) -> str:
    document: dict[str, Any] = {"format": CATALOGUE_FORMAT, "currency": catalogue.currency}
    document["floor_price"] = catalogue.floor_price
    if catalogue.exchange_rate:
        document["exchange_rate"] = catalogue.exchange_rate
    for product in catalogue.products:
        prices = {f"{size:.9g}": product.prices[size] for size in product.sizes}
        entry = {"label": product.label, **_properties(product), "labour": product.labour}
        document.setdefault(product.kind, {})[product.name] = entry | {"prices": prices}
    return (
        "# An optiwall catalogue. The built-in prices and labour are ILLUSTRATIVE: put in your"
        " own.\n"
        "# Prices are by size in mm: a metre for studs, tracks, channels and strips, and else a"
        " square metre.\n"
        f"{tomli_w.dumps(document)}"
    )


def as_stocked(catalogue: Catalogue, market: Market) -> Catalogue:
    """Only the products and sizes that the market has, or that the user priced."""
    products = []
    for item in catalogue.products:
        sizes = item.sizes if item.kind in SIZELESS_KINDS else market.sizes(item)
        prices = dict(zip(sizes, item.price(np.array(sizes)).tolist(), strict=True))
        illustrative = frozenset(sizes).difference(item.own_sizes)
        item = replace(
            item, prices=prices, illustrative_sizes=illustrative, derived_sizes=frozenset()
        )
        if sizes:
            products.append(item)
    return replace(catalogue, products=tuple(products))


def for_export(catalogue: Catalogue) -> Catalogue:
    """Without the prices that follow a user's own, which would read back as the user's too."""
    products = (
        replace(p, prices={at: p.prices[at] for at in p.prices.keys() - p.derived_sizes})
        if p.own_sizes
        else p
        for p in catalogue.products
    )
    return replace(catalogue, products=tuple(products))


def _local_columns(product: Product, size: float, market: Market | None) -> dict[str, Any]:
    if market is None:
        return {}
    stock = market.stock_of(product)
    return {
        "local_name": local_label(product, market),
        "size_name": size_name(product, size, market) or None,
        "stock_source": stock and stock.source,
    }


def _rows(catalogue: Catalogue, market: Market | None) -> Iterator[dict[str, Any]]:
    """One row for each stocked size, in the form of a price spreadsheet."""
    for product in catalogue.products:
        for size in product.sizes:
            yield {
                "kind": product.kind,
                "name": product.name,
                "size_mm": size,
                "price": product.prices[size],
                "labour": product.labour,
                "per": UNIT_OF_KIND[product.kind].replace("²", "2"),
                "currency": catalogue.currency,
                "source": "illustrative" if size in product.illustrative_sizes else "yours",
                "label": product.label,
                **_local_columns(product, size, market),
                **dict.fromkeys(PROPERTIES),
                **_properties(product),
                "carbon_source": product.carbon_source or None,
                "exchange_rate": catalogue.exchange_rate,
                "floor_price": catalogue.floor_price or None,
                "format": CATALOGUE_FORMAT,
            }


@dataclass(frozen=True, repr=False)
class CatalogueListing(Result, report="catalogue"):
    """The products of a catalogue, with a row for each stocked size.

    It has no public attributes: `to_frame` and `to_dict` give the rows. Each row has the product's
    `kind`, `name` and physical properties, its `size_mm`, and its `price` and `labour` in
    `currency` for the unit in `per` (m2 or m). `source` says whether the price is "illustrative"
    or "yours".

    Examples
    --------
    >>> import optiwall
    >>> rows = optiwall.catalogue().to_frame()
    >>> set(rows.loc[rows["kind"] == "stud", "per"])
    {'m'}
    """

    catalogue: Catalogue = internal()
    market: Market | None = internal(None)

    def to_dict(self) -> dict[str, Any]:
        catalogue = self.catalogue
        return json_value(
            {
                "currency": catalogue.currency,
                "products": list(_rows(catalogue, self.market)),
                "market": self.market and self.market.name,
                "notes": catalogue.notes,
            }
        )

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame(_rows(self.catalogue, self.market))
