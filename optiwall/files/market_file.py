"""A market's data file: one that comes with optiwall, or a user's own."""

import os
import tomllib
from functools import cache
from importlib import resources
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from optiwall.files.disk import PathLike, is_path
from optiwall.files.rule_tables import read_rules
from optiwall.files.schemas import Positive, Schema, load_document, validated
from optiwall.text.errors import InputError, about, quoted, refuse_all, unknown
from optiwall.text.notes import Note, Say
from optiwall.text.quantities import parse_quantity
from optiwall.walls import markets
from optiwall.walls.build_ups import BuildUp
from optiwall.walls.catalogue import Catalogue, builtin_catalogue, plain_name
from optiwall.walls.fire import FireRule
from optiwall.walls.height import HeightRule
from optiwall.walls.market import USUAL_SITE_ALLOWANCE_DB, Listing, Market

MARKET_FORMAT = 1
MARKET_NAMES = ("europe", "uk", "north-america", "australia", "china")
_SYNONYMS = {
    "europe": "eu",
    "uk": "gb united-kingdom britain",
    "north-america": "northamerica na us usa canada",
    "australia": "au",
    "china": "cn",
}
_NAME_OF_SYNONYM = {word: name for name, words in _SYNONYMS.items() for word in words.split()}
_KEYS_OF_KIND = {
    "board": ("width_mm", "lengths_mm", "density_kg_m3"),
    "masonry": ("face_mm", "unit_mm"),
    "fill": ("two_layers_mm", "pack_m2"),
    "stud": ("lengths_mm",),
    "track": ("lengths_mm",),
    "channel": ("lengths_mm",),
}

_in_mm = BeforeValidator(lambda value: parse_quantity(value, "mm"))
Size = Annotated[float, Field(ge=1, le=2000), _in_mm]
Spacing = Annotated[float, Field(ge=100, le=3000), _in_mm]
Length = Annotated[float, Field(ge=100, le=20_000), _in_mm]
Words = Annotated[str, Field(min_length=1, max_length=300)]


class _Row(Schema):
    sizes_mm: Annotated[tuple[Size, ...], Field(min_length=1, max_length=100)]
    source: Words | None = None
    name: Words | None = None
    size_names: tuple[Words, ...] = ()
    two_layers_mm: tuple[Size, ...] = ()
    pack_m2: tuple[Positive, ...] = ()
    width_mm: Length | None = None
    lengths_mm: tuple[Length, ...] = ()
    face_mm: tuple[Size, Size] | None = None
    unit_mm: Size | None = None
    density_kg_m3: Annotated[float, Field(ge=50, le=12_000)] | None = None


class _Height(Schema):
    load_pa: Positive | None = None
    deflection_limit: Positive | None = None
    slenderness: Positive | None = None
    table: tuple[dict[str, Any], ...] = ()


Rows = Annotated[dict[str, _Row], Field(default_factory=dict)]


class _MarketFile(Schema):
    title: Words | None = None
    source: Words = "yours"
    currency: Annotated[str, Field(max_length=20)] = ""
    imperial: bool = False
    stud_spacings_mm: Annotated[tuple[Spacing, ...], Field(min_length=1)]
    channel_spacings_mm: tuple[Spacing, ...] = ()
    row_clearance_mm: Annotated[float, Field(ge=5, le=200), _in_mm] = 5.0
    plaster_mm: Annotated[float, Field(ge=1, le=50), _in_mm] = 10.0
    height: _Height = Field(default_factory=_Height)
    fire: tuple[dict[str, Any], ...] = ()
    site_allowance_db: Annotated[float, Field(ge=0, le=20)] = USUAL_SITE_ALLOWANCE_DB
    board: Rows
    masonry: Rows
    fill: Rows
    stud: Rows
    track: Rows
    channel: Rows


def _stock(kind: str, name: str, row: _Row, catalogue: Catalogue) -> Listing:
    product = catalogue.product(name, kind)
    given: dict[str, Any] = row.model_dump(exclude_unset=True)
    for key in given.keys() - {"sizes_mm", "source", "name", "size_names", *_KEYS_OF_KIND[kind]}:
        raise InputError(f"{key} means nothing for a {kind}. Leave it out.", Say.UNKNOWN, key)
    for key in ("size_names", "pack_m2"):
        if len(given.get(key, row.sizes_mm)) != len(row.sizes_mm):
            raise InputError(f"{key} needs one value for each of sizes_mm.", Say.CONFLICT, key)
    if not set(row.two_layers_mm) <= set(row.sizes_mm):
        raise InputError("two_layers_mm must be among sizes_mm.", Say.CONFLICT, "two_layers_mm")
    if kind == "board" and bool(row.width_mm) != bool(row.lengths_mm):
        raise InputError(
            "a sheet needs both width_mm and lengths_mm.",
            Say.MISSING,
            "lengths_mm" if row.width_mm else "width_mm",
        )
    for key in ("sizes_mm", "two_layers_mm"):
        given[key] = tuple(map(product.stocked_size, given.get(key, ())))
    given["lengths_mm"] = tuple(sorted(row.lengths_mm))
    return Listing(kind, product.name, **given)


def _market(document: dict[str, Any], path: Path, catalogue: Catalogue) -> Market:
    own = validated(_MarketFile, document, str(path))
    stock: dict[tuple[str, str], Listing] = {}
    problems: list[Note] = []
    for kind in _KEYS_OF_KIND:
        for name, row in getattr(own, kind).items():
            try:
                found = _stock(kind, name, row, catalogue)
                if stock.setdefault((kind, found.product), found) is not found:
                    raise InputError(
                        f"{found.product} is given twice. Give it once.", Say.CONFLICT, kind
                    )
            except InputError as error:
                place = f"{path}, {kind} {quoted(name)}"
                problems += [problem.after(place) for problem in error.problems]
    refuse_all(problems)
    if not any(kind in ("board", "masonry") for kind, _ in stock):
        raise InputError(
            f"{path}: stocks no board or masonry. Add one, such as [board.gypsum].",
            Say.MISSING,
            "board",
        )
    tables = read_rules(BuildUp, own.height.table, f"{path}, height.table", catalogue)
    if not all(table.heights_m for table in tables):
        text = f"{path}, height.table: heights_m is missing. Give it, as {{ 75 = 4.0, 100 = 5.0 }}."
        raise InputError(text, Say.MISSING, "heights_m")
    try:
        figures = own.height.model_dump(exclude_none=True, exclude={"table"})
        height = HeightRule(**figures, tables=tables)
    except InputError as error:
        problem = error.problems[0]
        raise InputError(f"{path}, height.{problem}", problem.code, problem.field) from None
    return Market(
        name=path.stem,
        title=own.title or path.stem,
        stud_spacings_mm=own.stud_spacings_mm,
        channel_spacings_mm=own.channel_spacings_mm or own.stud_spacings_mm,
        plaster_mm=own.plaster_mm,
        stock=tuple(stock.values()),
        currency=own.currency,
        imperial=own.imperial,
        height=height,
        source=own.source,
        row_clearance_mm=own.row_clearance_mm,
        fire=read_rules(FireRule, own.fire, f"{path}, fire", catalogue),
        site_allowance_db=own.site_allowance_db,
    )


def _builtin_name(text: str) -> str | None:
    name = _NAME_OF_SYNONYM.get(plain_name(text), plain_name(text))
    return name if name in MARKET_NAMES else None


def _builtin_document(name: str) -> dict[str, Any]:
    document = tomllib.loads((resources.files(markets) / f"{name}.toml").read_text("utf-8"))
    del document["format"]
    return document


@cache
def _builtin_market(name: str) -> Market:
    return _market(_builtin_document(name), Path(f"{name}.toml"), builtin_catalogue())


def _laid_over(own: Any, base: Any) -> Any:
    """Tables are joined key by key, and lists of rules end to end. Any other value replaces."""
    if isinstance(own, dict) and isinstance(base, dict):
        return base | {key: _laid_over(value, base.get(key)) for key, value in own.items()}
    are_rules = isinstance(own, list) and isinstance(base, list) and isinstance(base[0], dict)
    return own + base if are_rules else own


def load_market(market: PathLike, catalogue: Catalogue | None = None) -> Market:
    """A market by name, or from a TOML file, which may stock the products of a user's catalogue."""
    text = os.fspath(market)
    if not is_path(market):
        if name := _builtin_name(text):
            return _builtin_market(name)
        if not os.path.isfile(text):
            raise unknown("market", text, MARKET_NAMES, "market")
    document = load_document(text, "TOML", MARKET_FORMAT)
    if (base := document.pop("based_on", None)) is not None:
        if not (name := _builtin_name(str(base))):
            with about("based_on", f"{text}, based_on"):
                raise unknown("market", str(base), MARKET_NAMES)
        document = _laid_over(document, _builtin_document(name))
    return _market(document, Path(text), catalogue or builtin_catalogue())
