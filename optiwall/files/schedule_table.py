"""A schedule of partitions, as Revit or a spreadsheet saves it."""

import math
import re
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np

from optiwall import limits
from optiwall.acoustics.ratings import rating_name
from optiwall.arrays import Floats, Mask
from optiwall.building.codes import Code
from optiwall.building.rooms import PRESETS, Rooms
from optiwall.files.code_file import builtin_codes, code_named
from optiwall.files.disk import is_path, may_name_files
from optiwall.files.option_values import parse_targets
from optiwall.files.rooms_file import read_rooms
from optiwall.files.tables.columns import Table, TableColumn
from optiwall.files.tables.schema import Heading, TableSchema, split_units
from optiwall.text.errors import InputError, quoted, some_of, unknown
from optiwall.text.fire_classes import parse_fire_class
from optiwall.text.notes import Note, Say, option
from optiwall.text.quantities import is_missing
from optiwall.text.words import concept, fold
from optiwall.walls.catalogue import plain_name
from optiwall.walls.wall_table import given_or

Value = TypeVar("Value")
_TARGET = re.compile(r"(.*?)[\s=:≥>]*(?<![\d_.,-])(\d+(?:[.,]\d+)?)\s*(?:db)?", re.IGNORECASE)
_COUNTED_GROUP = re.compile(r".*: \d+")  # Revit's footer of a group, such as "P1: 12"
_BARE = re.compile(r"[\d.,' ]*\d")
LEAST_HEIGHT_IN_MM, THINNEST_MM = 100, 25


def _rating_heading(title: str, units: tuple[str, ...]) -> Heading | None:
    """Such as `Target Rw` or `STC required`. Its `series` is the rating."""
    name = concept("job_word.target").removed_from(fold(split_units(title.replace("_", " "))[0]))
    for text in (name, *units) if not name.strip() else (name,):
        with suppress(InputError):
            return Heading("target", series=rating_name(text))
    return None


SCHEDULE = TableSchema(
    "a schedule",
    {"area_m2": "m2", "length_m": "m", "height_m": "m", "max_thickness_mm": "mm"},
    ("id", "target", "fire", "code", "rooms"),
    "job_heading",
    special=_rating_heading,
)


class Asked(NamedTuple):
    """What one row asks for. None, or no targets, where its cell is empty."""

    line: int  # its position in the table
    id: str
    area_m2: float | None
    length_m: float | None
    height_m: float | None
    targets: dict[str, float]
    fire: int | None
    max_thickness_mm: float | None
    code: Code | None
    rooms: Rooms | None


def schedule_heading(column: TableColumn) -> Heading:
    title, units = column.title, column.heading.units
    rated = _rating_heading(title, split_units(title)[1])
    heading = rated or SCHEDULE.match(title, units)
    return heading if heading.name in SCHEDULE.roles else Heading()


def _targets_in(text: str, rating: str) -> dict[str, float]:
    """Such as `52`, `STC 50` or `Rw 52 dB; Rw+Ctr 45`."""
    targets = {}
    for part in re.split(r";|, | and | & ", text):
        if not (found := _TARGET.fullmatch(part.strip())):
            raise InputError(
                f"{quoted(text)} is not a target. Give one such as 52 or 'STC 50'.", Say.IMPOSSIBLE
            )
        targets[found[1] or rating or "Rw"] = found[2]
    return parse_targets(targets)


class _Reader:
    def __init__(self, table: Table, folder: Path) -> None:
        table.columns[:] = [replace(each, heading=schedule_heading(each)) for each in table.columns]
        self.table, self.folder = table, folder
        self.is_in_mm = False  # Revit writes metric lengths so, and with no unit

    def note(self, text: str, code: Say, field: str) -> None:
        self.table.notes.append(Note(f"In {self.table.name}, {text}.", code, field))

    def cells(
        self, column: TableColumn | None, parse: Callable[[str], Value]
    ) -> list[Value | None]:
        if column is None:
            return [None] * self.table.size
        labels = self.table.labels(column)
        values: list[Value | None] = self.table.problems.parsed(
            labels, column.title, lambda text: None if is_missing(text) else parse(text), None
        )
        return [values[code] for code in labels.codes]

    def ids(self) -> list[str]:
        """A line of totals may add up any column, so its other cells are emptied."""
        if not (named := self.table.find("id")):
            return [""] * self.table.size
        ids = self.table.texts(named)
        is_total = [bool(i) and concept("total").is_all_of(i.partition(":")[0]) for i in ids]
        self.table.columns[:] = [
            each if each is named else replace(each, cells=each.cells.mask(np.array(is_total)))
            for each in self.table.columns
        ]
        return ids

    def sizes(self, name: str) -> Floats:
        if not (column := self.table.find(name)):
            return np.full(self.table.size, np.nan)
        unit = SCHEDULE.units[name]
        values = self.table.measurements(column, unit)[0]
        is_bare = np.array([bool(_BARE.fullmatch(text)) for text in self.table.texts(column)])
        if is_bare.any() and not column.heading.units and column.title != name:
            if name == "height_m":
                self.is_in_mm = bool((values[is_bare] >= LEAST_HEIGHT_IN_MM).all())
            if self.is_in_mm and unit == "m":
                values, unit = np.where(is_bare, values / 1000, values), "mm"
            taken = unit.replace("2", "²")
            self.note(
                f"{quoted(column.title)} has no unit, and is taken in {taken}", Say.ASSUMED, name
            )
        return values

    def targets(self) -> list[dict[str, float]]:
        rows: list[dict[str, float]] = [{} for _ in range(self.table.size)]
        for column in (each for each in self.table.columns if each.heading.name == "target"):
            rating = column.heading.series
            found = self.cells(column, partial(_targets_in, rating=rating))
            for row, targets in zip(rows, found, strict=True):
                row |= {name: max(db, row.get(name, 0)) for name, db in (targets or {}).items()}
            if not rating and any(map(_BARE.fullmatch, self.table.texts(column))):
                self.note(f"a bare {quoted(column.title)} is taken as Rw", Say.ASSUMED, "target")
        return rows

    def fire(self) -> list[int | None]:
        """`None` in a cell is a statement, where an empty cell is not."""
        if not (column := self.table.find("fire")):
            return [None] * self.table.size
        found = zip(self.cells(column, parse_fire_class), self.table.texts(column), strict=True)
        return [(minutes or 0) if text else None for minutes, text in found]

    def named(
        self, role: str, read: Callable[[Any], Value], known: Collection[str]
    ) -> list[Value | None]:
        """Built-in names, or files that lie beside the schedule."""
        column = self.table.find(role)

        def parse(text: str) -> Value:
            try:
                if not may_name_files.get():
                    if plain_name(text) not in known:
                        raise unknown(role, text, known)
                    return read(plain_name(text))
                return read(self.folder / text if is_path(text) else text)
            except InputError as error:
                ignore = option("column", f"{column and column.title}=ignore")
                hint = f"{error} If the column means something else, give {ignore}."
                raise InputError(hint, error.problems[0].code) from None

        return self.cells(column, parse)

    def sums_and_captions(self, ids: list[str], size: Floats, asks: Mask, is_high: Mask) -> Mask:
        """The lines that are no walls. A sum has no id of its own, and asks for nothing."""
        is_no_wall, above = np.zeros(len(ids), dtype=bool), list[float]()
        for line, name in enumerate(ids):
            adds_up = np.isclose(np.cumsum(above[::-1]), size[line], rtol=0.002).any()
            is_unnamed = asks.any() and (not name or (name in ids[:line] and not is_high[line]))
            is_sum = adds_up and (is_unnamed or _COUNTED_GROUP.fullmatch(name))
            is_caption = math.isnan(size[line]) and not is_high[line]
            is_no_wall[line] = not asks[line] and bool(is_caption or is_sum)
            above += [] if is_no_wall[line] else [size[line]]
        if is_no_wall.any():
            places = [
                self.table.place(line).rpartition(", ")[2]
                for line in np.flatnonzero(is_no_wall).tolist()
            ]
            self.note(f"captions and totals are left out: {some_of(places)}", Say.UNUSED, "")
        return is_no_wall


def _given(value: float) -> float | None:
    return None if math.isnan(value) else float(value)


def read_schedule(table: Table, folder: Path) -> list[Asked]:
    """The rows that are walls. What was assumed goes to the table's notes."""
    reader, problems = _Reader(table, folder), table.problems
    if not (table.find("area_m2") or table.find("length_m")):
        raise InputError(
            f"{table.name}: has no area or length. If one has another heading, give"
            f" {option('column', 'HEADING=area_m2')}.",
            Say.MISSING,
            "area_m2",
        )
    ids = reader.ids()
    height, area = reader.sizes("height_m"), reader.sizes("area_m2")
    length = reader.sizes("length_m") if np.isnan(area).any() else area * np.nan
    thickness, targets, fire = reader.sizes("max_thickness_mm"), reader.targets(), reader.fire()
    codes = reader.named("code", code_named, [code.key for code in builtin_codes()])
    rooms = reader.named("rooms", read_rooms, PRESETS)
    asks = np.array([bool(a or b or c) for a, b, c in zip(targets, fire, codes, strict=True)])
    size = given_or(area, length)
    is_wall = ~reader.sums_and_captions(ids, size, asks, height > 0)
    for is_wrong, name, text in (
        (np.isnan(size), "area_m2", "is missing. Give an area or a length."),
        (size <= 0, "area_m2", "is not above 0. Give an area or a length, or delete the row."),
        (size > limits.AREA_TO_BUILD_M2, "area_m2", "is too large. Check its unit."),
        ((height <= 0) | (height > 50), "height_m", "is not possible. Check its unit."),
        (thickness < THINNEST_MM, "max_thickness_mm", "is too thin for a wall. Check its unit."),
    ):
        problems.add(is_wrong & is_wall, name, text)
    problems.refuse()
    if not is_wall.any():
        raise InputError(f"{table.name}: has no walls. Give a row for each.", Say.MISSING)
    table.notes += [*table.reading_note(), *table.unused_note()]
    return [
        Asked(
            line,
            ids[line] or str(line + 1),
            _given(area[line]),
            _given(length[line]),
            _given(height[line]),
            targets[line],
            fire[line],
            _given(thickness[line]),
            codes[line],
            rooms[line],
        )
        for line in np.flatnonzero(is_wall).tolist()
    ]
