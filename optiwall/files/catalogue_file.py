"""A user's catalogue, as TOML or a price spreadsheet, laid over the built-in one."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field

from optiwall.errors import InputError, quoted, refuse_all, unknown
from optiwall.files.disk import PathLike
from optiwall.files.schemas import (
    NotNegative,
    Positive,
    Schema,
    flattened,
    load_document,
    validated,
)
from optiwall.walls.catalogue import (
    LEAF_KINDS,
    UNIT_OF_KIND,
    Catalogue,
    Product,
    builtin_catalogue,
    find_named,
    name_key,
    plain_name,
)
from optiwall.walls.quantities import parse_quantity

CATALOGUE_FORMAT = 1
_NEEDED = dict.fromkeys(LEAF_KINDS, ("density_kg_m3", "modulus_gpa"))
_NEEDED["fill"] = ("density_kg_m3", "flow_resistivity_kpa_s_m2")


class Entry(Schema):
    """What a file says of one product. Whatever it leaves out stays as it is."""

    label: Annotated[str, Field(min_length=1, max_length=200)] | None = None
    prices: dict[str, Any] = Field(default_factory=dict)
    labour: NotNegative | None = None
    group: Literal["other", "concrete", "clay", "aac", "gypsum", "glass", "wood"] | None = None
    density_kg_m3: Annotated[float, Field(ge=2, le=12_000)] | None = None
    modulus_gpa: Annotated[float, Field(ge=1e-6, le=300)] | None = None
    poisson: Annotated[float, Field(ge=0, lt=0.5)] | None = None
    loss_factor: Annotated[float, Field(ge=1e-4, le=1)] | None = None
    flow_resistivity_kpa_s_m2: Annotated[float, Field(ge=0.1, le=500)] | None = None
    span_ratio: Positive | None = None
    void_share: Annotated[float, Field(ge=0, le=0.8)] | None = None
    mass_kg_m_per_mm: Annotated[float, Field(gt=0, le=1)] | None = None
    made_to_order: bool | None = None
    mass_kg: Annotated[float, Field(ge=0, le=100)] | None = None
    carbon_kg_per_kg: Annotated[float, Field(ge=0, le=50)] | None = None
    stored_carbon_kg_per_kg: Annotated[float, Field(ge=0, le=3.67)] | None = None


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


def _prices(entry: Entry) -> dict[float, float]:
    prices = {}
    for key, value in flattened(entry.prices).items():
        size, price = parse_quantity(key, "mm"), parse_quantity(value)
        if not (1 <= size <= 2000 and 0 <= price < 1e12):
            raise InputError(
                f"a price of {quoted(value)} for size {quoted(key)} is not possible. Give a size in"
                " millimetres, and a price of 0 or more."
            )
        prices[size] = price
    return prices


def _new_product(kind: str, name: str, entry: Entry, catalogue: Catalogue) -> Product:
    lacking = [key for key in (*_NEEDED.get(kind, ()), "prices") if not getattr(entry, key)]
    if lacking or kind not in _NEEDED:
        how = f" To add it as a new product, give its {' and '.join(lacking)}." * (kind in _NEEDED)
        raise InputError(f"{unknown(kind, name, catalogue.names(kind))}{how}")
    if not re.fullmatch(r"[^\W\d][\w-]{1,59}", plain_name(name)) or plain_name(name) in (
        "none",
        "same",
    ):
        raise InputError("a name must start with a letter, and hold letters, digits and hyphens.")
    usual = next(product for product in catalogue.products if product.kind == kind)
    is_gypsum = "gypsum" in plain_name(name) or (kind == "board" and "plaster" in plain_name(name))
    group = "gypsum" if is_gypsum else "other"
    return Product(kind, plain_name(name), name, {}, usual.labour, group, illustrative_labour=True)


def _with_entry(old: Product, kind: str, entry: Entry) -> Product:
    prices = _prices(entry)
    if old.kind != kind:
        raise InputError(f"{old.name} is a {old.kind} already. Give that kind, or another name.")
    # A figure that an exported catalogue still has unchanged is as illustrative as it was.
    changed = {size for size, price in prices.items() if price != old.prices.get(size)}
    same_factor = entry.carbon_kg_per_kg in (None, old.carbon_kg_per_kg)
    return replace(
        old,
        **entry.model_dump(exclude_none=True, exclude={"prices"}),
        prices=old.prices | prices,
        illustrative_sizes=old.illustrative_sizes - changed,
        illustrative_labour=old.illustrative_labour and entry.labour in (None, old.labour),
        carbon_source=old.carbon_source if same_factor else "yours",
        derived_sizes=old.derived_sizes.difference(prices),
    ).with_derived_prices()


def _overlaid(catalogue: Catalogue, own: _CatalogueFile, where: str) -> Catalogue:
    products, problems = list(catalogue.products), []
    positions = {(p.kind, name_key(p.name)): at for at, p in enumerate(products)}
    for kind in UNIT_OF_KIND:
        for name, entry in getattr(own, kind).items():
            try:
                at = find_named(positions, name, LEAF_KINDS if kind in LEAF_KINDS else (kind,))
                if at is None:
                    products.append(_new_product(kind, name, entry, catalogue))
                    at = positions[kind, name_key(name)] = len(products) - 1
                products[at] = _with_entry(products[at], kind, entry)
            except InputError as error:
                problems.append(f"{where}, {kind} {quoted(name)}: {error}")
    refuse_all(problems)
    return replace(catalogue, products=tuple(products))


def _converted(catalogue: Catalogue, rate: float) -> Catalogue:
    products = (
        replace(
            p, prices={s: price * rate for s, price in p.prices.items()}, labour=p.labour * rate
        )
        for p in catalogue.products
    )
    return replace(catalogue, products=tuple(products))


def read_catalogue(path: PathLike) -> Catalogue:
    if Path(path).suffix.lower() == ".toml":
        document = load_document(path, "TOML", CATALOGUE_FORMAT)
    else:
        from optiwall.files.price_sheet import read_price_sheet

        document = read_price_sheet(path, CATALOGUE_FORMAT)
    own, builtin = validated(_CatalogueFile, document, str(path)), builtin_catalogue()
    catalogue = _converted(builtin, own.exchange_rate or 1.0)
    catalogue = replace(
        catalogue, currency=own.currency or builtin.currency, floor_price=own.floor_price
    )
    catalogue = _overlaid(catalogue, own, str(path))
    is_foreign = catalogue.currency.casefold() not in (builtin.currency.casefold(), "€")
    if (
        is_foreign
        and not own.exchange_rate
        and any(p.illustrative_sizes for p in catalogue.products)
    ):
        caveat = (
            f"What your catalogue does not price keeps its illustrative {builtin.currency} figure,"
            f" read one for one as {catalogue.currency}. Give exchange_rate to convert those."
        )
        catalogue = replace(catalogue, caveat=caveat)
    return catalogue
