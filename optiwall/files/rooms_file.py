"""The rooms file: two rooms, the elements that flank their wall, and perhaps that wall."""

import os
import tomllib
from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Any

from pydantic import Field

from optiwall.building.junctions import JUNCTIONS, RIGID
from optiwall.building.paths import SEPARATING
from optiwall.building.rooms import (
    ALONG_HEIGHT,
    ALONG_WIDTH,
    CONSTRUCTIONS,
    FLANK_KINDS,
    PRESETS,
    PRESETS_FOLDER,
    Flank,
    Rooms,
    Separating,
)
from optiwall.files.disk import PathLike, is_path
from optiwall.files.schemas import Schema, load_document, validated
from optiwall.text.errors import InputError, about, nearest, quoted, unknown
from optiwall.text.notes import Say
from optiwall.text.quantities import parse_quantity
from optiwall.walls.catalogue import plain_name

RoomsSource = PathLike | Mapping[str, Any]
ROOMS_FORMAT = 1
MOST_FLANKS = 40
DEPTHS_M = (0.5, 200.0)

_Rating = Annotated[float, Field(ge=10, le=120)]
_Term = Annotated[float, Field(ge=-30, le=1)]
_Gain = Annotated[float, Field(ge=-20, le=50)]
_Mass = Annotated[float, Field(ge=3, le=3000)]
_Length = Annotated[float, Field(ge=0.1, le=100)]
_Area = Annotated[float, Field(ge=0.5, le=2000)]
_UNITS = {"_kg_m2": "kg/m2", "_m": "m", "_m2": "m2", "_m3": "m3", "_db": "db", "w": "db"}


class _Element(Schema):
    Rw: _Rating | None = None
    C: _Term | None = None
    Ctr: _Term | None = None
    mass_kg_m2: _Mass | None = None
    area_m2: _Area | None = None
    lining_db: _Gain | None = None
    lining_source_db: _Gain | None = None
    lining_receiving_db: _Gain | None = None


class _Separating(_Element):
    construction: str | None = None


class _Flank(_Element):
    name: str = ""
    kind: str | None = None
    description: str = ""
    length_m: _Length
    junction: str | None = None
    Dnfw: _Rating | None = None
    lab_length_m: _Length | None = None


class _Rooms(Schema):
    volume_m3: Annotated[float, Field(ge=1, le=100_000)] | None = None
    depth_m: Annotated[float, Field(ge=DEPTHS_M[0], le=DEPTHS_M[1])] | None = None
    junctions: str = "iso"
    separating: dict[str, Any] = Field(default_factory=dict)
    flank: list[dict[str, Any]] = Field(default_factory=list, max_length=MOST_FLANKS)


ROOMS_KEYS = tuple(_Rooms.model_fields)
_HEAVY_KEYS = ("mass_kg_m2", "junction", "Rw", "area_m2")
_LINING_KEYS = ("lining_db", "lining_source_db", "lining_receiving_db")


def _in_units(table: Mapping[str, Any], where: str) -> dict[str, Any]:
    """The table with text such as "12 ft" as numbers."""
    values = dict(table)
    for key, value in table.items():
        unit = next((unit for end, unit in _UNITS.items() if str(key).endswith(end)), None)
        if isinstance(value, bool):  # which would pass for 0 or 1
            values[key] = str(value).lower()
        elif unit and isinstance(value, str):
            with about(key, f"{where}, {key}"):
                values[key] = parse_quantity(value, unit)
    return values


def _choice(text: str, choices: tuple[str, ...], where: str, key: str) -> str:
    for choice in choices:
        if plain_name(choice) == plain_name(text):
            return choice
    raise InputError(
        f"{where}, {key}: {quoted(text)} is not one of: {', '.join(choices)}.", Say.UNKNOWN, key
    )


def _given(element: _Element, where: str) -> dict[str, Any]:
    """The keys that have values, with lining_db shared out to the two rooms."""
    values = element.model_dump(exclude_none=True)
    if "lining_db" in values:
        if values.keys() & set(_LINING_KEYS[1:]):
            raise InputError(
                f"{where}, lining_db: is for both rooms, yet one room has its own. Give"
                " lining_source_db and lining_receiving_db, or lining_db alone.",
                Say.CONFLICT,
                "lining_db",
            )
        values |= dict.fromkeys(_LINING_KEYS[1:], values.pop("lining_db"))
    return values


def _flank(table: Mapping[str, Any], name: str, source: str) -> Flank:
    where = f"{source}, flank {quoted(name)}"
    length = str(table.get("length_m")).strip().casefold()
    follows_wall = length in (ALONG_WIDTH, ALONG_HEIGHT)
    table = {**table, "name": name, **({"length_m": 1} if follows_wall else {})}
    flank = validated(_Flank, _in_units(table, where), where)
    values = _given(flank, where)
    values["length_m"] = length if follows_wall else flank.length_m
    if flank.kind is not None:
        values["kind"] = _choice(flank.kind, FLANK_KINDS, where, "kind")
    if flank.Dnfw is not None:
        for key in (*_HEAVY_KEYS, *_LINING_KEYS):
            if getattr(flank, key) is not None:
                raise InputError(
                    f"{where}, {key}: is for a heavy flank, and Dnfw for a light one, with its"
                    " linings and junction included. Leave one of them out.",
                    Say.CONFLICT,
                    key,
                )
        return Flank(**values)
    if flank.mass_kg_m2 is None:
        raise InputError(
            f"{where}, mass_kg_m2: is missing. Give it for a heavy flank, or Dnfw for a light one.",
            Say.MISSING,
            "mass_kg_m2",
        )
    if flank.lab_length_m is not None:
        raise InputError(
            f"{where}, lab_length_m: is for a light flank, with Dnfw. Leave it out.",
            Say.CONFLICT,
            "lab_length_m",
        )
    if flank.junction is None:
        raise InputError(
            f"{where}, junction: is missing. Give one of: {', '.join(JUNCTIONS)}.",
            Say.MISSING,
            "junction",
        )
    values["junction"] = _choice(flank.junction, JUNCTIONS, where, "junction")
    return Flank(**values)


def _flanks(tables: list[dict[str, Any]], source: str) -> tuple[Flank, ...]:
    """The flanking elements. Those of one name are numbered, so that a report can tell which."""
    flanks, taken = [], {SEPARATING}
    for number, table in enumerate(tables, 1):
        name = given = " ".join(str(table.get("name", "")).split()) or f"flank {number}"
        count = 1
        while name in taken:
            count += 1
            name = f"{given} {count}"
        taken.add(name)
        flanks.append(_flank(table, name, source))
    return tuple(flanks)


def _separating(table: _Separating, flanks: tuple[Flank, ...], where: str) -> Separating | None:
    values = _given(table, where)
    values.pop("area_m2", None)
    if not values:
        return None
    if table.Rw is None:
        raise InputError(
            f"{where}, Rw: is missing. Add it, or give area_m2 alone to try other walls here.",
            Say.MISSING,
            "Rw",
        )
    if table.construction is not None:
        values["construction"] = _choice(table.construction, CONSTRUCTIONS, where, "construction")
    kind, is_all_light = values.get("construction"), all(flank.is_light for flank in flanks)
    if table.mass_kg_m2 is None and kind != "stud" and (kind == "cavity" or not is_all_light):
        raise InputError(
            f"{where}, mass_kg_m2: is missing, and the junctions depend on it. Add it, or for a"
            ' stud wall construction = "stud".',
            Say.MISSING,
            "mass_kg_m2",
        )
    return Separating(**values)


def _rooms(document: Mapping[str, Any], source: str) -> Rooms:
    if isinstance(document.get("flank"), Mapping):
        raise InputError(
            f"{source}, flank: needs double brackets. Head each with [[flank]].",
            Say.IMPOSSIBLE,
            "flank",
        )
    rooms = validated(_Rooms, _in_units(document, source), source)
    if rooms.volume_m3 is None and rooms.depth_m is None:
        raise InputError(
            f"{source}, volume_m3: is missing. Give the receiving room's, or its depth_m, above"
            " the first table.",
            Say.MISSING,
            "volume_m3",
        )
    if rooms.volume_m3 is not None and rooms.depth_m is not None:
        raise InputError(
            f"{source}, depth_m: follows from volume_m3. Give one of them.", Say.CONFLICT, "depth_m"
        )
    flanks, where = _flanks(rooms.flank, source), f"{source}, separating"
    wall = validated(_Separating, _in_units(rooms.separating, where), where)
    depth = rooms.volume_m3 / wall.area_m2 if rooms.volume_m3 and wall.area_m2 else DEPTHS_M[0]
    if not DEPTHS_M[0] <= depth <= DEPTHS_M[1]:
        raise InputError(
            f"{source}, volume_m3: with that area_m2, the room is {depth:.2g} m deep. Check both.",
            Say.CONFLICT,
            "volume_m3",
        )
    return Rooms(
        flanks=flanks,
        volume_m3=rooms.volume_m3,
        depth_m=rooms.depth_m,
        area_m2=wall.area_m2,
        separating=_separating(wall, flanks, where),
        junctions=_choice(rooms.junctions, tuple(RIGID), source, "junctions"),
    )


def preset_named(name: str) -> str:
    if plain_name(name) not in PRESETS:
        raise unknown("preset", name, PRESETS, "rooms")
    return plain_name(name)


def preset_text(name: str) -> str:
    return (PRESETS_FOLDER / f"{preset_named(name)}.toml").read_text("utf-8")


def is_preset(source: RoomsSource) -> bool:
    return isinstance(source, str) and plain_name(source) in PRESETS


def read_rooms(source: RoomsSource, name: str = "the rooms") -> Rooms:
    """The rooms of a preset, a TOML file, or a mapping of that shape that messages call `name`."""
    if isinstance(source, Mapping):
        return _rooms({key: value for key, value in source.items() if key != "format"}, name)
    text = os.fspath(source)
    if is_preset(source):
        return replace(read_rooms(tomllib.loads(preset_text(text))), preset=preset_named(text))
    if not os.path.lexists(text) and not is_path(text):
        close = nearest(text, PRESETS)
        raise InputError(
            f"{quoted(text)} is neither a rooms file nor a preset."
            f"{f' Did you mean {close}?' if close else ''} The presets are: {', '.join(PRESETS)}.",
            Say.UNKNOWN,
            "rooms",
            given=text,
        )
    return _rooms(load_document(source, "TOML", ROOMS_FORMAT), text)
