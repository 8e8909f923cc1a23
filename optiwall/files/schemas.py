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
from optiwall.text.errors import InputError, quoted, refuse_all, unknown

Positive = Annotated[float, Field(gt=0, lt=1e12)]
NotNegative = Annotated[float, Field(ge=0, lt=1e12)]
_ENDLESS_KEY = re.compile(r"""(?:\.[ \t]*(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+')[ \t]*){32}""")


class Schema(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, defer_build=True)


Model = TypeVar("Model", bound=BaseModel)


def load_document(path: PathLike, syntax: str, newest_format: int) -> dict[str, Any]:
    """The content of a 'TOML' or 'JSON' file. One without a format number is of format 1."""
    text, _ = decode(read_bytes(path, limits.SETTINGS_FILE_BYTES), str(path))
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\u00a0", " ")
    if syntax == "TOML" and _ENDLESS_KEY.search(text):  # tomllib takes quadratic time over these
        raise InputError(f"{path}: has a key of more than 32 dotted parts. Check the file.")
    try:
        document = tomllib.loads(text) if syntax == "TOML" else json.loads(text)
    except (ValueError, RecursionError) as error:
        hint = " Text needs straight quotation marks, and numbers a decimal point."
        raise InputError(f"{path}: is not valid {syntax}: {str(error)[:200]}.{hint}") from None
    if not isinstance(document, dict):
        raise InputError(f"{path}: is not a file that optiwall wrote. Check the path.")
    version = document.pop("format", 1)
    if str(version).removesuffix(".0") not in map(str, range(1, newest_format + 1)):
        raise InputError(
            f"{path}: has format {quoted(version)}, and this optiwall reads up to format"
            f" {newest_format}. Upgrade optiwall."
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


def validated(schema: type[Model], document: Mapping[str, Any], where: str) -> Model:
    try:
        return schema.model_validate(document)
    except ValidationError as failure:
        problems = []
        for error in failure.errors():
            place = [str(key + 1) if isinstance(key, int) else key for key in error["loc"]]
            if error["type"] == "extra_forbidden":
                cause = str(unknown("key", place.pop(), _valid_keys(schema, error["loc"])))
            elif error["type"] == "missing":
                cause = "is missing. Add it."
            else:
                wanted = error["msg"].replace("Input", "it").partition(" or instance")[0]
                cause = f"{quoted(error['input'])} will not do: {wanted}."
            problems.append(f"{', '.join(filter(None, [where, '.'.join(place)]))}: {cause}")
        refuse_all(problems)
        raise


def flattened(table: Mapping[str, Any], leaf_keys: tuple[str, ...] = ()) -> dict[str, Any]:
    """TOML reads an unquoted key with a dot, such as 12.5, as a table. This undoes that."""
    flat: dict[str, Any] = {}
    for key, value in table.items():
        if isinstance(value, dict) and value and not value.keys() & set(leaf_keys):
            flat |= {f"{key}.{inner}": item for inner, item in flattened(value, leaf_keys).items()}
        else:
            flat[key] = value
    return flat
