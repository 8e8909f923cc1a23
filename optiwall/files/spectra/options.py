"""What the caller says of a table of measurements, and the sizes of the room and the wall."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from optiwall import limits
from optiwall.arrays import Floats
from optiwall.files.spectra.content import HIGHEST_DB, LOWEST_DB
from optiwall.files.tables.columns import Table
from optiwall.files.tables.labels import BACKGROUND, RECEIVING, SOURCE, TIME
from optiwall.files.tables.schema import without_unit
from optiwall.lab.spectra import Quantity
from optiwall.results import json_value
from optiwall.text.errors import quoted
from optiwall.text.notes import Note, Say, option
from optiwall.text.quantities import unit_hint, unit_words
from optiwall.text.words import letters

# volume_m3 or area_m2 from elsewhere, for the specimen of a name (or of none), or else NaN.
LentSize = Callable[[str, str], float]
OPTION_OF_ROLE = {
    SOURCE: "source",
    RECEIVING: "receiving",
    BACKGROUND: "background",
    TIME: "reverberation",
}
_POSSIBLE = {"volume_m3": (*limits.ROOM_VOLUME_M3, "m3"), "area_m2": (*limits.WALL_AREA_M2, "m2")}
_USUAL = {"volume_m3": (5, 700), "area_m2": (0.1, 60)}  # of rooms and walls that are tested
SIZES = tuple(_POSSIBLE)


def naming_series() -> str:
    """The options with which a user names series, as a message lists them."""
    *others, last = map(option, OPTION_OF_ROLE.values())
    return f"{', '.join(others)} and {last}"


@dataclass(frozen=True)
class SpectraOptions:
    volume_m3: float | None = None
    area_m2: float | None = None
    quantity: Quantity | None = None
    named: Mapping[str, Sequence[str]] = field(default_factory=dict)  # series, by their role
    lent_size: LentSize | None = None

    @property
    def names(self) -> list[str]:
        """Each name, whole and as a list with commas."""
        whole = [name for names in self.named.values() for name in names]
        return whole + [part.strip() for name in whole if "," in name for part in name.split(",")]


def checked(table: Table, name: str, values: Floats) -> Floats:
    """Reports a size, or any other value as a level in dB, that is not possible."""
    low, high, unit = _POSSIBLE.get(name, (LOWEST_DB, HIGHEST_DB, "db"))
    table.problems.add(
        (values < low) | (values > high),
        name,
        lambda row: (
            f"{values[row]:g} {unit_words(unit)} is not possible. Check for a missing decimal"
            f" mark.{unit_hint(values[row], unit, *_USUAL.get(name, (low, high)))}"
        ),
    )
    return values


def _on_units(table: Table, name: str, sizes: Floats, is_from_file: bool) -> list[Note]:
    """Says which unit was assumed, and warns of a size that is more likely to be in another."""
    unit, (low, high), notes = _POSSIBLE[name][2], _USUAL[name], []
    column = table.find(name) if is_from_file else None
    if column and not column.heading.units and not letters(column.title).endswith(unit):
        cells = table.labels(column).texts
        if any(letters(cell).isdecimal() for cell in cells):
            text = f"{quoted(column.title)} has no unit, and is taken to be in {unit_words(unit)}."
            notes.append(Note(text, Say.ASSUMED, name))
    for size in sizes[(sizes > 0) & ((sizes < low) | (sizes > high))][:1].tolist():
        text = (
            f"The {without_unit(name)} of {size:g} {unit_words(unit)} is outside the usual {low} to"
            f" {high}.{unit_hint(size, unit, low, high)}"
        )
        notes.append(Note(text, Say.DOUBTFUL, name))
    return notes


def size_by_row(table: Table, name: str, options: SpectraOptions) -> Floats:
    """volume_m3 or area_m2: the option, or else what the file states, or else NaN."""
    stated, given = checked(table, name, table.numbers(name)), getattr(options, name)
    sizes = np.where(stated > 0, stated, np.nan) if given is None else np.full(table.size, given)
    table.notes += _on_units(table, name, sizes, is_from_file=given is None)
    if given is not None and len(other := stated[np.abs(stated - given) > 1e-6]):
        used = option(name, json_value(float(f"{given:g}")))
        text = f"{used} is used in place of the {other[0]:g} in {table.name}."
        table.notes.append(Note(text, Say.READ_AS, name))
    return sizes.astype(float)
