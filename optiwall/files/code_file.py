"""Legal minimums: the built-in file, and a user's own of the same shape."""

import os
import tomllib
from collections.abc import Mapping
from functools import cache
from importlib import resources
from typing import Annotated, Any

from pydantic import Field

from optiwall.acoustics.ratings import rating_name
from optiwall.building.codes import Code
from optiwall.files.disk import PathLike, is_path
from optiwall.files.market_file import MARKET_NAMES
from optiwall.files.rule_tables import read_rules
from optiwall.files.schemas import Schema, load_document, validated
from optiwall.text.errors import InputError, about, quoted, unknown
from optiwall.text.fire_classes import parse_fire_class
from optiwall.text.notes import Say
from optiwall.walls.build_ups import Construction
from optiwall.walls.catalogue import builtin_catalogue, plain_name

CODES_FORMAT = 1
_Text = Annotated[str, Field(min_length=1)]


class _Code(Schema):
    descriptor: str
    value: Annotated[float, Field(ge=10, le=120)]
    document: _Text
    source: _Text
    country: str | None = None
    use: str | None = None
    edition: _Text | int | None = None
    clause: str | None = None
    safety_db: Annotated[float, Field(ge=0, le=20, strict=True)] | None = None
    note: str | None = None
    market: str | None = None
    fire: str | int | None = None
    fire_source: _Text | None = None
    construction: str | tuple[dict[str, Any], ...] | None = None


@cache
def _builtin_tables(name: str) -> dict[str, Any]:
    return tomllib.loads((resources.files("optiwall.building") / name).read_text("utf-8"))


def _constructions(given: Any, where: str) -> tuple[Construction, ...]:
    """From tables, or from the name of a built-in set of them."""
    if isinstance(given, str):
        if given not in (builtin := _builtin_tables("constructions.toml")):
            with about("construction", where):
                raise unknown("construction", given, builtin)
        given = builtin[given]
    return read_rules(Construction, given, where, builtin_catalogue())


def _code(key: str, table: Any, source: str) -> Code:
    where = f"{source}, {key}"
    if not isinstance(table, Mapping):
        raise InputError(
            f"{where}: stands outside a rule. Head each with its key, as [my-rule].",
            Say.UNREADABLE,
            key,
        )
    values = validated(_Code, table, where).model_dump(exclude_none=True)
    with about("descriptor", f"{where}, descriptor"):
        typed = values["descriptor"]
        values["descriptor"] = rating_name(typed)
    if "edition" in values:
        values["edition"] = str(values["edition"])
    with about("fire", f"{where}, fire"):
        values["fire_minutes"] = parse_fire_class(values.pop("fire", 0)) or None
    if "market" in values and values["market"] not in MARKET_NAMES:
        with about("market", f"{where}, market"):
            raise unknown("market", values["market"], MARKET_NAMES)
    values["constructions"] = _constructions(
        values.pop("construction", ()), f"{where}, construction"
    )
    return Code(key, **values)


@cache
def builtin_codes() -> tuple[Code, ...]:
    tables = _builtin_tables("codes.toml")
    return tuple(_code(key, tables[key], "codes.toml") for key in tables if key != "format")


def _unknown(text: str) -> InputError:
    """The error for an unknown key. It suggests only keys of the same country."""
    country = plain_name(text).partition("-")[0]
    close = ", ".join(c.key for c in builtin_codes() if c.key.startswith(f"{country}-"))
    return InputError(
        f"unknown code {quoted(text)}.{f' Near it: {close}.' if close else ''} 'optiwall codes'"
        " lists those whose figure has a source. For any other, give the target itself.",
        Say.UNKNOWN,
        "code",
        given=text,
    )


def codes_named(source: PathLike) -> list[Code]:
    """The rules of a file, or the built-in ones with this key or of this country."""
    text = os.fspath(source)
    if is_path(source):
        tables = load_document(source, "TOML", CODES_FORMAT)
        if not tables:
            raise InputError(
                f"{text}: holds no rule. Head one with its key, as [my-rule].", Say.MISSING, "code"
            )
        return [_code(key, table, text) for key, table in tables.items()]
    for field in ("key", "country"):
        if found := [
            c for c in builtin_codes() if plain_name(getattr(c, field)) == plain_name(text)
        ]:
            return found
    raise _unknown(text)


def code_named(source: PathLike) -> Code:
    """One rule: a built-in key, or a file that holds just one."""
    found = codes_named(source)
    keys = ", ".join(code.key for code in found)
    if is_path(source) and len(found) > 1:
        raise InputError(
            f"{os.fspath(source)}: holds several rules ({keys}). Keep one in a file.",
            Say.AMBIGUOUS,
            "code",
        )
    if not is_path(source) and found[0].key != plain_name(os.fspath(source)):
        raise InputError(
            f"{quoted(source)} is a country. Name one of its rules: {keys}.", Say.AMBIGUOUS, "code"
        )
    return found[0]
