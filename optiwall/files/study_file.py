"""The study file: the options of a search or a sensitivity study, kept as TOML."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from optiwall.files.disk import PathLike, is_path
from optiwall.files.option_values import checked
from optiwall.files.rooms_file import ROOMS_KEYS, read_rooms
from optiwall.files.schemas import load_document
from optiwall.options import COMMANDS
from optiwall.options.declaration import Option, Shape
from optiwall.search.choices import Choices
from optiwall.text.errors import InputError, about, refuse_all, unknown
from optiwall.text.notes import Note, Say

STUDY_FORMAT = 1
_TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods")


@dataclass(frozen=True)
class Study:
    """The checked values of a study file, by their keys, such as "limits.thickness_mm"."""

    name: str
    values: dict[str, Any]

    @property
    def wall(self) -> Choices:
        return self.values.get("wall", Choices())

    def unused(self, command: str, used: Collection[str | None]) -> list[Note]:
        """A note on the keys and tables at the top of the file that are not among those used."""
        tables = dict.fromkeys(key.partition(".")[0] for key in self.values if key not in used)
        if not tables:
            return []
        text = f"{self.name}: {command} does not use {', '.join(tables)}."
        return [Note(text, Say.UNUSED, keys=list(tables))]


@cache
def study_keys() -> dict[str, tuple[Option, Any]]:
    """Each key's option, and the type that it is given in."""
    return {
        option.key: (option, options.type_of(name))
        for options in reversed(COMMANDS.values())
        for name, option in options.declared().items()
        if option.key
    }


def _entries(document: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """Each value, with its table's name before its key if that table only groups options."""
    groups = {key.partition(".")[0] for key in study_keys() if "." in key}
    for key, value in document.items():
        if key in groups and isinstance(value, Mapping):
            yield from ((f"{key}.{inner}", item) for inner, item in value.items())
        else:
            yield key, value


def _value(key: str, given: Any, name: str, folder: Path) -> Any:
    table, _, own_key = key.rpartition(".")
    if key not in study_keys():
        known = (k.removeprefix(f"{table}.") for k in study_keys() if k.startswith(table))
        names = [each.partition(".")[0] for each in known]
        with about(key, f"{name}, {table}" if table or key in names else name):
            if key in names and not table:
                raise InputError(f"is a table. Head it [{key}].", Say.IMPOSSIBLE)
            raise unknown("key", own_key, names)
    option, annotation = study_keys()[key]
    may_be_file = option.shape in (Shape.NAME_OR_PATH, Shape.ROOMS)
    if isinstance(given, str) and (option.shape is Shape.PATH or (may_be_file and is_path(given))):
        given = folder / Path(given.replace("\\", "/")).expanduser()
    try:
        return checked(option, annotation, given)
    except InputError as error:  # a column's problem starts with the column's name
        place = f"{name}, wall." if option.shape is Shape.WALL_CHOICES else f"{name}, {key}: "
        problems = [Note(f"{place}{p}", p.code, key, **p.values) for p in error.problems]
        raise InputError.listing(problems) from None


def read_study(source: PathLike | Mapping[str, Any] | Study, name: str = "the study") -> Study:
    """From a TOML file, or a mapping of the same shape. Paths are relative to the file."""
    if isinstance(source, Study):  # the workbench reads an upload itself, to give it its name
        return source
    if isinstance(source, Mapping):
        folder, document = Path(), {key: item for key, item in source.items() if key != "format"}
    else:
        name, folder = str(source), Path(source).parent
        if Path(source).suffix.lower() in _TABLE_SUFFIXES and Path(source).is_file():
            raise InputError(
                f"{name}: is a table, not a study file. For a schedule of walls to design, use"
                " 'optiwall schedule'.",
                Say.UNREADABLE,
            )
        document = load_document(source, "TOML", STUDY_FORMAT)
    own_rooms = {key: document.pop(key) for key in ROOMS_KEYS if key in document}
    values, problems = {}, []
    for key, given in _entries(document):
        try:
            if given is not None and not (key in study_keys() and given in ({}, [], "")):
                values[key] = _value(key, given, name, folder)
        except InputError as error:
            problems += error.problems
    if own_rooms and document.get("rooms"):
        text = f"{name}: both rooms and {next(iter(own_rooms))} are given. Keep one."
        problems.append(Note(text, Say.CONFLICT, "rooms"))
    refuse_all(problems)
    if own_rooms:
        values["rooms"] = read_rooms(own_rooms, name)
    return Study(name, values)
