"""Targets, and the choices for a wall column, as a study file or a flag gives them."""

import math
from collections.abc import Mapping
from typing import Any

from optiwall import limits
from optiwall.acoustics.ratings import rating_name
from optiwall.building.field_ratings import FIELD_RATINGS, field_rating_name, laboratory_rating
from optiwall.files.worded_choices import in_plain_words
from optiwall.models.columns import NUMBER_COLUMNS, WALL_COLUMNS
from optiwall.search.spec import SAME_AS_A, Choice, Layering, Span
from optiwall.text.errors import InputError, quoted, refuse_all, unknown
from optiwall.text.quantities import parse_quantity
from optiwall.walls.checks import range_problem
from optiwall.walls.columns import LAYER_COLUMNS

HIGHEST_TARGET = 150


def parse_targets(given: Mapping[str, Any], in_a_building: bool = True) -> dict[str, float]:
    """Ratings by name. Without `in_a_building`, only those of a laboratory are taken."""
    targets: dict[str, float] = {}
    for key, value in given.items():
        name = field_rating_name(key) or rating_name(key)
        if name in FIELD_RATINGS and not in_a_building:
            raise InputError(
                f"{quoted(key)} is a value in a building. Give the laboratory rating here, such as"
                f" {laboratory_rating(name)}."
            )
        try:
            number = parse_quantity(value, "db")
        except InputError:
            number = math.nan
        if not 0 < number <= HIGHEST_TARGET:
            raise InputError(
                f"a target {name} of {quoted(value)} is not possible. Give decibels, such as 52."
            )
        if name in targets:
            raise InputError(f"{name} is given twice. Give it once.")
        targets[name] = number
    return targets


def _number(name: str, value: Any) -> float:
    number = parse_quantity(value, NUMBER_COLUMNS[name].unit)
    if math.isnan(number):
        raise InputError(f"{quoted(value)} is not a number. Give one, or leave the key out.")
    if problem := range_problem(name, number, NUMBER_COLUMNS[name]):
        raise InputError(problem)
    return number


def _check_keys(table: Mapping[str, Any], required: tuple[str, ...], *optional: str) -> None:
    for key in table:
        if key not in (*required, *optional):
            raise unknown("key", key, (*required, *optional))
    if lacking := [key for key in required if key not in table]:
        raise InputError(f"{lacking[0]} is missing. Add it.")


def _span(name: str, table: Mapping[str, Any]) -> Span:
    _check_keys(table, ("min", "max"), "step")
    low, high = _number(name, table["min"]), _number(name, table["max"])
    if low > high:
        raise InputError(f"min {low:g} is above max {high:g}. Swap them.")
    step = parse_quantity(table["step"], NUMBER_COLUMNS[name].unit) if "step" in table else None
    if step is not None and (not step > 0 or (name == "channels" and step % 1)):
        raise InputError(
            f"a step of {step:g} is not possible. Give one above 0 that the column can take."
        )
    return Span(low, high, step)


def _layering(table: Mapping[str, Any]) -> Layering:
    _check_keys(table, ("boards",), "min_layers", "max_layers", "mixed")
    boards = table["boards"] if isinstance(table["boards"], list) else [table["boards"]]
    fewest, most, mixed = (
        table.get("min_layers", 1),
        table.get("max_layers", 3),
        table.get("mixed", False),
    )
    if not (type(fewest) is type(most) is int and 1 <= fewest <= most <= limits.LAYERS):
        raise InputError(
            f"min_layers and max_layers must be in order, and from 1 to {limits.LAYERS}."
        )
    if not boards or not isinstance(mixed, bool):
        raise InputError("give at least one of the boards, and true or false for mixed.")
    return Layering(tuple(map(str, boards)), fewest, most, mixed)


def _column_name(key: str) -> str:
    return key.strip().casefold().replace("-", "_")


def _parse_choice(key: str, value: Any) -> dict[str, Choice]:
    """A value fixes the column, a list gives its options, and a table a range or a layering."""
    name = _column_name(key)
    if name not in WALL_COLUMNS:
        raise unknown("key", key, WALL_COLUMNS)
    if isinstance(value, Mapping):
        if name in NUMBER_COLUMNS:
            return {name: _span(name, value)}
        if name in LAYER_COLUMNS:
            return {name: _layering(value)}
        raise InputError("takes a name or a list of names, not a table.")
    values = list(value) if isinstance(value, list | tuple) else [value]
    if not values:
        raise InputError("the list is empty. Give a value, or leave the key out.")
    if name in NUMBER_COLUMNS:
        return {name: tuple(_number(name, item) for item in values)}
    texts = tuple(str(item).strip() for item in values)
    return {name: (SAME_AS_A,) if [text.casefold() for text in texts] == [SAME_AS_A] else texts}


def parse_choices(
    columns: Mapping[str, Any], place: str = ""
) -> tuple[dict[str, Choice], list[str]]:
    """The choices for some columns, and a note on each builder's word that was read.

    `place` comes before a column's name in a message.
    """
    names = [_column_name(key) for key in columns]
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f"{place}{twice[0]} is given twice. Keep one.")
    try:
        plain, notes = in_plain_words(columns)
    except InputError as error:
        raise InputError(f"{place}{error}") from None
    choices: dict[str, Choice] = {}
    problems = []
    for key, value in plain.items():
        try:
            choices |= _parse_choice(key, value)
        except InputError as error:
            problems.append(f"{place}{key}: {error}")
    refuse_all(problems)
    return choices, notes
