"""The choices for the wall columns, as a study file or a flag gives them."""

import math
from collections.abc import Mapping
from typing import Any

from optiwall import limits
from optiwall.files.wall_words import in_plain_words
from optiwall.search.choices import SAME_AS_A, Choice, Choices, Layering, Span
from optiwall.text.errors import InputError, about, quoted, refuse_all, unknown
from optiwall.text.notes import Say
from optiwall.text.quantities import parse_quantity
from optiwall.walls.build import range_problem
from optiwall.walls.columns import LAYER_COLUMNS, NUMBER_COLUMNS, WALL_COLUMNS


def _number(name: str, value: Any) -> float:
    number = parse_quantity(value, NUMBER_COLUMNS[name].unit)
    if math.isnan(number):
        raise InputError(
            f"{quoted(value)} is not a number. Give one, or leave the key out.", Say.IMPOSSIBLE
        )
    if problem := range_problem(name, number, NUMBER_COLUMNS[name]):
        raise InputError(problem)
    return number


def check_keys(table: Mapping[str, Any], required: tuple[str, ...], *optional: str) -> None:
    for key in table:
        if key not in (*required, *optional):
            raise unknown("key", key, (*required, *optional))
    if lacking := [key for key in required if key not in table]:
        raise InputError(f"{lacking[0]} is missing. Add it.", Say.MISSING)


def _span(name: str, table: Mapping[str, Any]) -> Span:
    check_keys(table, ("min", "max"), "step")
    low, high = _number(name, table["min"]), _number(name, table["max"])
    if low > high:
        raise InputError(f"min {low:g} is above max {high:g}. Swap them.", Say.IMPOSSIBLE)
    step = parse_quantity(table["step"], NUMBER_COLUMNS[name].unit) if "step" in table else None
    if step is not None and (not step > 0 or (name == "channels" and step % 1)):
        raise InputError(
            f"a step of {step:g} is not possible. Give one above 0 that the column can take.",
            Say.IMPOSSIBLE,
        )
    return Span(low, high, step)


def _layering(table: Mapping[str, Any]) -> Layering:
    check_keys(table, ("boards",), "min_layers", "max_layers", "mixed")
    boards = table["boards"] if isinstance(table["boards"], list) else [table["boards"]]
    fewest, most, mixed = (
        table.get("min_layers", 1),
        table.get("max_layers", 3),
        table.get("mixed", False),
    )
    if not (type(fewest) is type(most) is int and 1 <= fewest <= most <= limits.LAYERS):
        raise InputError(
            f"min_layers and max_layers must be in order, and from 1 to {limits.LAYERS}.",
            Say.IMPOSSIBLE,
        )
    if not boards or not isinstance(mixed, bool):
        raise InputError(
            "give at least one of the boards, and true or false for mixed.", Say.MISSING
        )
    return Layering(tuple(map(str, boards)), fewest, most, mixed)


def _column_name(key: str) -> str:
    return key.strip().casefold().replace("-", "_")


def _parse_choice(name: str, value: Any) -> Choice:
    """A value fixes the column, a list gives its options, and a table a range or a layering."""
    if name not in WALL_COLUMNS:
        raise unknown("key", name, WALL_COLUMNS)
    if isinstance(value, Mapping):
        if name in NUMBER_COLUMNS:
            return _span(name, value)
        if name in LAYER_COLUMNS:
            return _layering(value)
        raise InputError("takes a name or a list of names, not a table.", Say.IMPOSSIBLE)
    values = list(value) if isinstance(value, list | tuple) else [value]
    if not values:
        raise InputError("the list is empty. Give a value, or leave the key out.", Say.MISSING)
    if name in NUMBER_COLUMNS:
        return tuple(_number(name, item) for item in values)
    texts = tuple(str(item).strip() for item in values)
    return (SAME_AS_A,) if [text.casefold() for text in texts] == [SAME_AS_A] else texts


def parse_choices(columns: Mapping[str, Any]) -> Choices:
    """The choices for some columns, with a note on each builder's word that was read."""
    names = [_column_name(key) for key in columns]
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f"{twice[0]} is given twice. Keep one.", Say.CONFLICT, twice[0])
    plain, notes = in_plain_words(dict(zip(names, columns.values(), strict=True)))
    choices, problems = Choices(notes=notes), []
    for name, value in plain.items():
        try:
            with about(name):
                choices[name] = _parse_choice(name, value)
        except InputError as error:
            problems += error.problems
    refuse_all(problems)
    return choices
