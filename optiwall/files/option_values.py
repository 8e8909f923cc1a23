"""Checking an option's value against its declaration, whether a caller or a study file gave it."""

import math
import os
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any

from optiwall import limits
from optiwall.options.declaration import Option, Shape
from optiwall.text.errors import InputError, about, quoted, unknown
from optiwall.text.fire_classes import parse_fire_class
from optiwall.text.notes import Say
from optiwall.text.quantities import parse_quantity, unit_hint, unit_words


def parse_targets(given: Any, in_a_building: bool = True) -> dict[str, float]:
    """An Rw, or ratings by name. Without `in_a_building`, only a laboratory's are taken."""
    from optiwall.acoustics.ratings import laboratory_rating, rating_name

    targets: dict[str, float] = {}
    for key, value in (given if isinstance(given, Mapping) else {"Rw": given}).items():
        name = rating_name(key)
        if name != laboratory_rating(name) and not in_a_building:
            raise InputError(
                f"{quoted(key)} is a value in a building. Give the laboratory rating here, such as"
                f" {laboratory_rating(name)}.",
                Say.IMPOSSIBLE,
            )
        try:
            number = parse_quantity(value, "db")
        except InputError:
            number = math.nan
        if not 0 < number <= limits.HIGHEST_TARGET:
            raise InputError(
                f"a target {name} of {quoted(value)} is not possible. Give decibels, such as 52.",
                Say.IMPOSSIBLE,
            )
        if name in targets:
            raise InputError(f"{name} is given twice. Give it once.", Say.CONFLICT)
        targets[name] = number
    return targets


def _wrong_kind(value: Any, wanted: str) -> InputError:
    return InputError(f"{quoted(value)} will not do: it should be {wanted}.", Say.IMPOSSIBLE)


def _path(value: Any) -> Any:
    if not isinstance(value, str | os.PathLike):
        raise _wrong_kind(value, "a name or a path")
    return value


def _mapping(value: Any) -> dict[str, Any]:
    if not isinstance(value, Mapping):
        raise _wrong_kind(value, "a table of names and values")
    return {str(name): item for name, item in value.items()}


def _names(value: Any) -> str | list[str]:
    """One text is left whole, since only the table can tell which commas belong to a name."""
    return value if isinstance(value, str) else [str(name) for name in _typed(list[Any], value)]


def as_list(names: str | Sequence[str]) -> list[str]:
    """Names that hold no comma themselves."""
    parts = names.split(",") if isinstance(names, str) else names
    return [part.strip() for part in parts if part.strip()]


def _names_or_values(value: Any) -> dict[str, float | None]:
    if not isinstance(value, Mapping):
        texts = _names(value)
        items = (item.partition("=") for item in as_list(",".join(as_list(texts))))
        value = {name.strip(): number if equals else None for name, equals, number in items}
    held = {name: None if given is None else parse_quantity(given) for name, given in value.items()}
    for name, number in held.items():
        if not abs(number or 0) < 1e6:
            raise InputError(f"give {name} a number, or give the name alone.", Say.IMPOSSIBLE)
    return held


def _share(value: Any) -> float:
    number, percent, _ = str(value or 0).partition("%")
    share = parse_quantity(number.strip())
    return share / 100 if percent or share >= 1 else share  # no share of 1 or more is possible


def _factors(value: Any) -> dict[str, Any]:
    """A table of `min` and `max` is a range, as a tuple is."""
    from optiwall.files.choices import check_keys
    from optiwall.files.schemas import flattened

    factors = flattened(_mapping(value), ("min", "max"))
    for name, levels in factors.items():
        if isinstance(levels, dict):
            with about(name):
                check_keys(levels, ("min", "max"))
            factors[name] = levels["min"], levels["max"]
    return factors


def _wall_choices(value: Any) -> Any:
    from optiwall.files.choices import parse_choices

    return parse_choices(_mapping(value))


def _openings(value: Any) -> tuple[Any, ...]:
    from optiwall.building.rooms import Opening

    openings = []
    for table in map(_mapping, _typed(list[Any], value)):
        name = _typed(str, table.pop("name", "opening"))
        with about("area_m2"):
            if "area_m2" not in table:
                raise InputError("is missing. Add it.", Say.MISSING)
            area = checked(_OPENING_AREA, float, table.pop("area_m2"))
        openings.append(Opening(name, area, parse_targets(table, in_a_building=False)))
    return tuple(openings)


def _rooms(value: Any) -> Any:
    from optiwall.files.rooms_file import read_rooms

    return read_rooms(value if isinstance(value, Mapping) else _path(value))


_OPENING_AREA = Option("The area of a door or window.", unit="m2", low=1e-6, example="1.9")
# Each loads its libraries only if an option of its shape is given.
_PARSERS: dict[Shape, Callable[[Any], Any]] = {
    Shape.AS_GIVEN: lambda value: value,
    Shape.PATH: _path,
    Shape.NAME_OR_PATH: _path,
    Shape.NAMES: _names,
    Shape.SHARE: _share,
    Shape.FIRE_CLASS: parse_fire_class,
    Shape.TARGETS: parse_targets,
    Shape.LABORATORY_RATINGS: lambda value: parse_targets(value, in_a_building=False),
    Shape.BY_NAME: _mapping,
    Shape.NAMES_OR_VALUES: _names_or_values,
    Shape.FACTORS: _factors,
    Shape.WALL_CHOICES: _wall_choices,
    Shape.OPENINGS: _openings,
    Shape.ROOMS: _rooms,
}
TABLE_SHAPES = (Shape.TARGETS, Shape.LABORATORY_RATINGS, Shape.NAMES_OR_VALUES, Shape.WALL_CHOICES)


@cache
def _adapter(annotation: Any) -> Any:
    from pydantic import ConfigDict, TypeAdapter

    return TypeAdapter(
        annotation, config=ConfigDict(allow_inf_nan=False, coerce_numbers_to_str=True)
    )


def _typed(annotation: Any, value: Any) -> Any:
    """The value as pydantic converts it: "7" is 7, and "no" is False."""
    from pydantic import ValidationError

    try:
        return _adapter(annotation).validate_python(value)
    except ValidationError as failure:
        wanted = failure.errors()[0]["msg"].removeprefix("Input should be ").partition(",")[0]
        raise _wrong_kind(value, wanted) from None


def _choice(option: Option, text: str) -> str:
    choices = option.choices
    meanings = choices if isinstance(choices, Mapping) else dict(zip(choices, choices, strict=True))
    for spelling, meaning in meanings.items():
        if spelling.casefold() == text.strip().casefold():
            return meaning
    raise unknown("choice", text, meanings.values())


def _check_bounds(option: Option, given: Any, number: float) -> None:
    low, high = option.low, option.high
    if low is None or low <= number <= (math.inf if high is None else high):
        return
    shown = given if str(given).replace(".", "", 1).lstrip("-").isdecimal() else quoted(given)
    least = f"{low:,.10g}" if low == 0 or low >= 0.01 else "above 0"
    wanted = f"from {least}" if high is None else f"from {least} to {high:,.10g}"
    wanted += f" {unit_words(option.unit)}" if option.unit else ""
    wanted += f", such as {option.example}" if option.example else ""
    is_bare = shown is given and high is not None
    hint = unit_hint(number, option.unit, low, high or 0) if is_bare else ""
    raise InputError(
        f"{shown} is not possible. Give a value {wanted}.{hint}",
        Say.IMPOSSIBLE,
        low=low,
        high=high,
    )


def checked(option: Option, annotation: Any, given: Any) -> Any:
    """The value of an option as its command uses it. It is given as an `annotation`."""
    if option.shape is not Shape.PLAIN:
        value = _PARSERS[option.shape](given)
    else:
        value = given.tolist() if hasattr(given, "tolist") else given  # a NumPy number or array
        is_number = annotation in (int, float, int | None, float | None)
        if option.unit or (is_number and isinstance(value, str | bool)):
            value = parse_quantity(value, option.unit)  # which takes a decimal comma, and no switch
        if isinstance(value, float) and math.isnan(value):
            raise _wrong_kind(given, "a number")
        value = _typed(float if option.unit else annotation, value)
    if option.choices:
        return _choice(option, value)
    _check_bounds(option, given, value)
    return value
