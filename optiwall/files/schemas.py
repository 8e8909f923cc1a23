"""Reading TOML and JSON files against a schema, with one clear message for all that is wrong."""

import json
import re
import tomllib
from collections.abc import Mapping
from typing import Annotated, Any, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from optiwall import limits
from optiwall.files.disk import PathLike, read_bytes
from optiwall.files.tables.decoding import decode
from optiwall.text.errors import InputError, quoted, unknown
from optiwall.text.notes import Note, Say

Positive = Annotated[float, Field(gt=0, lt=1e12)]
NotNegative = Annotated[float, Field(ge=0, lt=1e12)]
_ENDLESS_KEY = re.compile(r"""(?:\.[ \t]*(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+')[ \t]*){32}""")


class Schema(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, defer_build=True)


Model = TypeVar("Model", bound=BaseModel)


def load_document(path: PathLike, syntax: str, newest_format: int) -> dict[str, Any]:
    """The content of a 'TOML' or 'JSON' file. One without a format number is of format 1."""
    text, _ = decode(read_bytes(path, limits.SETTINGS_FILE_BYTES), str(path))  # it records a guess
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\u00a0", " ")
    if syntax == "TOML" and _ENDLESS_KEY.search(text):  # tomllib takes quadratic time over these
        raise InputError(
            f"{path}: has a key of more than 32 dotted parts. Check the file.", Say.UNREADABLE
        )
    try:
        document = tomllib.loads(text) if syntax == "TOML" else json.loads(text)
    except (ValueError, RecursionError) as error:
        hint = " Text needs straight quotation marks, and numbers a decimal point."
        raise InputError(
            f"{path}: is not valid {syntax}: {str(error)[:200]}.{hint}", Say.UNREADABLE
        ) from None
    if not isinstance(document, dict):
        raise InputError(
            f"{path}: is not a file that optiwall wrote. Check the path.", Say.UNREADABLE
        )
    version = document.pop("format", 1)
    if str(version).removesuffix(".0") not in map(str, range(1, newest_format + 1)):
        raise InputError(
            f"{path}: has format {quoted(version)}, and this optiwall reads up to format"
            f" {newest_format}. Upgrade optiwall.",
            Say.UNREADABLE,
            "format",
        )
    return document


def _schema_in(annotation: Any) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_schema_in, get_args(annotation))), None)


def _valid_keys(schema: type[BaseModel], location: tuple[Any, ...]) -> list[str]:
    for key in location[:-1]:
        if key in schema.model_fields:
            schema = _schema_in(schema.model_fields[key].annotation) or schema
    return list(schema.model_fields)


def _problem(schema: type[BaseModel], error: Mapping[str, Any], where: str) -> Note:
    """One of pydantic's errors as a note, whose field is the key with its tables, as in a.b."""
    place = [str(key + 1) if isinstance(key, int) else key for key in error["loc"]]
    field = ".".join(place)
    if error["type"] == "extra_forbidden":
        cause = unknown("key", place.pop(), _valid_keys(schema, error["loc"])).problems[0]
    elif error["type"] == "missing":
        cause = Note("is missing. Add it.", Say.MISSING)
    else:
        wanted = error["msg"].replace("Input", "it").partition(" or instance")[0]
        cause = Note(f"{quoted(error['input'])} will not do: {wanted}.", Say.IMPOSSIBLE)
    return cause.after(", ".join(filter(None, [where, ".".join(place)])), field)


def validated(schema: type[Model], document: Mapping[str, Any], where: str) -> Model:
    """The document as an instance of its schema. One InputError lists all that is wrong."""
    try:
        return schema.model_validate(document)
    except ValidationError as failure:
        problems = [_problem(schema, error, where) for error in failure.errors()]
        raise InputError.listing(problems) from None


def flattened(table: Mapping[str, Any], leaf_keys: tuple[str, ...] = ()) -> dict[str, Any]:
    """The table with its dotted keys whole. TOML reads an unquoted 12.5 as a table in a table."""
    flat: dict[str, Any] = {}
    for key, value in table.items():
        if isinstance(value, dict) and value and not value.keys() & set(leaf_keys):
            flat |= {f"{key}.{inner}": item for inner, item in flattened(value, leaf_keys).items()}
        else:
            flat[key] = value
    return flat
