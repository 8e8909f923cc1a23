"""Builders' words in wall columns: in the cells of a table, and in the choices of a study."""

from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any

from optiwall.text.errors import InputError, about, quoted
from optiwall.text.notes import Note, Say
from optiwall.text.quantities import is_missing, parse_quantity
from optiwall.walls.builders_words import Meaning, meaning, squeezed_mm, suits
from optiwall.walls.columns import NUMBER_COLUMNS
from optiwall.walls.framings import framing_code
from optiwall.walls.trade_names import traded_product

ROOM_COLUMNS = ("gap_mm", "stud_depth_mm")  # the deeper of them is what a batt is pressed into


def _listed(value: Any) -> list[Any]:
    if isinstance(value, Mapping):
        return [value[key] for key in ("min", "max") if key in value]
    return list(value) if isinstance(value, list | tuple) else [value]


def read_as(name: str, found: Meaning) -> Note:
    return Note(found.note, Say.READ_AS, name, implied=next(iter(found.implied), ""))


def _meaning(name: str, item: Any) -> Meaning:
    with about(name):
        return meaning(name, item) if isinstance(item, str) else Meaning(item)


def _reworded(name: str, value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _meaning(name, item).value for key, item in value.items()}
    if isinstance(value, list | tuple):
        return type(value)(_meaning(name, item).value for item in value)
    return _meaning(name, value).value


@lru_cache(maxsize=1024)
def _agrees(name: str, implied: Any, given: Any) -> bool:
    """Whether a column's own value is what a word implies. A bad value is refused elsewhere."""
    if name.endswith("fill"):
        return traded_product(implied) == traded_product(given)
    try:
        if name == "stud":
            return suits(implied, framing_code(given))
        if name == "framing":
            return framing_code(implied) == framing_code(given)
        size = parse_quantity(given, NUMBER_COLUMNS[name].unit)
    except InputError:
        return True
    sizes = (squeezed_mm(implied, size), 2 * implied) if name.endswith("fill_mm") else (implied,)
    return any(abs(size - meant) <= 1 for meant in sizes)


def _as_fitted(column: str, implied: Any, sizes_mm: Iterable[float]) -> Any:
    """What a word gives an empty column, in a wall with these of the ROOM_COLUMNS."""
    return squeezed_mm(implied, max(sizes_mm, default=0)) if column == "fill_mm" else implied


def _contradicted(words: str, column: str, implied: Any, given: Any) -> Note:
    implied, given = (f"{v:g}" if isinstance(v, float) else v for v in (implied, given))
    return Note(
        f"{quoted(words)} means {column} {implied}, but that is given as {given}. Leave one out, or"
        " make them agree.",
        Say.CONFLICT,
    )


def _imply(plain: dict[str, Any], name: str, given: Any) -> None:
    """Add what the words in one column say of the others, or check it against them."""
    items = [item for item in _listed(given) if not is_missing(item)]
    said = [meaning(name, item).implied if isinstance(item, str) else {} for item in items]
    for other in dict.fromkeys(key for implied in said for key in implied):
        column = "framing" if other == "stud" else other
        wanted = {str(item): of[other] for item, of in zip(items, said, strict=True) if other in of}
        if column in plain:
            for words, value in wanted.items():
                options = _listed(plain[column])
                is_range = isinstance(plain[column], Mapping)
                if is_range or not any(_agrees(other, value, str(option)) for option in options):
                    raise InputError(_contradicted(words, column, value, plain[column]))
        elif len(wanted) < len(set(map(str, items))):
            raise InputError(
                f"only some of its values say the {column}. Give that too.", Say.AMBIGUOUS
            )
        else:
            sizes = [size for room in ROOM_COLUMNS for size in _listed(plain.get(room, []))]
            values = [
                _as_fitted(column, value, (parse_quantity(size, "mm") for size in sizes))
                for value in wanted.values()
            ]
            values = list(dict.fromkeys(values))
            plain[column] = values if values[1:] else values[0]


def in_plain_words(given: Mapping[str, Any]) -> tuple[dict[str, Any], list[Note]]:
    """Wall columns with builders' words replaced and what they imply added; and notes on that.

    A value is one cell, a list or tuple of them, or a table with `min` and `max`.

    >>> in_plain_words({"stud_depth_mm": ["2x4", "2x6"]})[0]
    {'stud_depth_mm': ['89 mm', '140 mm'], 'framing': 'wood'}
    """
    plain = {name: _reworded(name, value) for name, value in given.items()}
    for name in sorted(given, key=lambda name: "fill" in name):  # a batt needs the studs' depth
        with about(name):
            _imply(plain, name, given[name])
    notes = [
        read_as(name, found)
        for name, value in given.items()
        for item in _listed(value)
        if (found := _meaning(name, item)).note
    ]
    if "framing" in plain and "framing" not in given:
        text = f"From the studs, the framing is taken as {quoted(plain['framing'])}."
        notes.append(Note(text, Say.READ_AS, "framing"))
    return plain, list(dict.fromkeys(notes))
