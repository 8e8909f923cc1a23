"""What a result in a building takes for granted, in words."""

import math

import numpy as np

from optiwall.building.elements import (
    ISO_LAW_FROM_KG_M2,
    TIES_DB,
    Partitions,
    as_built,
    construction_of,
    flank_rating,
    outdoes_its_mass,
)
from optiwall.building.junctions import CLT_CUT, PARTED
from optiwall.building.paths import SEPARATING, direct_rating, is_parted, runs_past, tested_length
from optiwall.building.rooms import (
    CAVITY,
    CLT,
    SOLID,
    STUD,
    Flank,
    Rooms,
    Separating,
    Size,
    kind_of,
)
from optiwall.models.method import Method
from optiwall.text.notes import Note, Say
from optiwall.walls.batch import WallBatch
from optiwall.walls.columns import LABORATORY_HEIGHT_M, LABORATORY_WIDTH_M

USUAL_FLANKS = 4
SAME_AREA = 0.02  # relative
SAME_PERIMETER = 1.25  # a ratio
_WALL_WORDS = {STUD: "stud wall", SOLID: "solid wall", CLT: "timber wall", CAVITY: "cavity wall"}
_TAKEN_AS_STUD = Note(
    "No solid wall of that mass has that Rw, so it is taken as a stud wall. If it is not one, give"
    " its construction.",
    Say.ASSUMED,
    "construction",
)
_TAKEN_AS_SOLID = Note(
    "No solid wall of that mass has that Rw, yet it is taken as one, which flatters its junctions."
    " Give its construction, or its bare Rw and lining_db.",
    Say.DOUBTFUL,
    "construction",
)


def _names(flanks: list[Flank]) -> str:
    return ", ".join(flank.name for flank in flanks)


def tested_notes(rooms: Rooms, wall: Separating) -> list[Note]:
    """The notes on the wall of a rooms file's own [separating] table."""
    notes = []
    is_guessed = rooms.heavy_junctions and not wall.construction
    if is_guessed and wall.mass_kg_m2 and outdoes_its_mass(wall.Rw, wall.mass_kg_m2):
        notes.append(_TAKEN_AS_STUD if construction_of(wall) == STUD else _TAKEN_AS_SOLID)
    for term in ("C", "Ctr"):
        if getattr(wall, term) is None and any(getattr(f, term) is not None for f in rooms.flanks):
            text = f"The flanks' {term} is not used: the separating wall has none."
            notes.append(Note(text, Say.UNUSED, term))
    if rooms.area_m2 is None:
        text = (
            f"area_m2 is not given: the separating wall is assumed to be {LABORATORY_WIDTH_M:g} ×"
            f" {LABORATORY_HEIGHT_M:g} m."
        )
        notes.append(Note(text, Say.ASSUMED, "area_m2"))
    elif any(isinstance(flank.length_m, str) for flank in rooms.flanks):
        text = f"The separating wall is assumed to be {LABORATORY_HEIGHT_M:g} m high."
        notes.append(Note(text, Say.ASSUMED, "height_m"))
    return notes


def _area_notes(rooms: Rooms, width: float, height: float) -> list[Note]:
    size = f"{width:g} × {height:g} m"
    if rooms.area_m2 is None:
        if (width, height) != (LABORATORY_WIDTH_M, LABORATORY_HEIGHT_M):
            return []
        text = f"The wall is assumed to be {size}: give its width_m and height_m."
        return [Note(text, Say.ASSUMED, "width_m")]
    if math.isclose(rooms.area_m2, width * height, rel_tol=SAME_AREA):
        return []
    text = (
        f"The rooms' separating area, {rooms.area_m2:g} m², is used for the paths. The wall is"
        f" rated and priced at {size}: set width_m and height_m to agree."
    )
    return [Note(text, Say.CONFLICT, "area_m2")]


def wall_notes(rooms: Rooms, method: Method, wall: WallBatch, partition: Partitions) -> list[Note]:
    """The notes on a predicted wall in these rooms."""
    notes = _area_notes(rooms, wall.column("width_m")[0], wall.column("height_m")[0])
    if rooms.separating:
        text = (
            f"This wall takes the place of the rooms' own separating wall, of Rw"
            f" {rooms.separating.Rw:g}."
        )
        notes.append(Note(text, Say.UNUSED, "separating"))
    if partition.is_apparent[0]:
        text = (
            f"{method.name} gives R′ with its own allowance for flanking, so the rooms' flanks are"
            " not added: only their size is used."
        )
        notes.append(Note(text, Say.UNUSED, "flank"))
    if as_built(rooms, wall) is not wall:
        text = (
            "The wall's edges are parted, but these flanks run through, so it is rated with rigid"
            ' edges here. Give junction = "parted" to each flank that stops at the cavity.'
        )
        notes.append(Note(text, Say.CONFLICT, "edges"))
    return notes


def _preset_note(rooms: Rooms) -> Note:
    def figures(flank: Flank) -> str:
        if flank.is_light:
            return f"{flank.name} Dn,f,w {flank.Dnfw:g}"
        lined = " lined" if flank.lining_source_db > 0 else ""
        return f"{flank.name} {flank.mass_kg_m2:g} kg/m²{lined}"

    flanks = "; ".join(map(figures, rooms.flanks))
    return Note(
        f"The preset assumes rooms {rooms.depth_m:g} m deep, and well-made junctions: {flanks}."
        f" To edit it: optiwall init --rooms {rooms.preset}",
        Say.ASSUMED,
        "rooms",
    )


def _flank_notes(rooms: Rooms) -> list[Note]:
    if rooms.preset:
        return [_preset_note(rooms)]
    notes, flanks = [], rooms.flanks
    if len(flanks) < USUAL_FLANKS:
        text = (
            f"A wall has {USUAL_FLANKS} flanks, and these rooms give {len(flanks) or 'none'}: the"
            " others are taken to carry no sound."
        )
        notes.append(Note(text, Say.ASSUMED, "flank"))
    if unrated := [flank for flank in flanks if not flank.is_light and flank.Rw is None]:
        each = (f"{f.name} {flank_rating(f, '', rooms.junctions):.1f}" for f in unrated)
        text = f"Rw is not given, and is taken from the mass: {', '.join(each)}."
        notes.append(Note(text, Say.ASSUMED, "Rw"))
    if light := [f for f in unrated if (f.mass_kg_m2 or 0) < ISO_LAW_FROM_KG_M2]:
        text = (
            f"The mass law is rough under {ISO_LAW_FROM_KG_M2:g} kg/m². Give a tested Rw for:"
            f" {_names(light)}."
        )
        notes.append(Note(text, Say.DOUBTFUL, "mass_kg_m2"))
    if too_good := [f for f in flanks if f.Rw and outdoes_its_mass(f.Rw, f.mass_kg_m2 or 0)]:
        text = (
            f"No solid element of that mass has that Rw, so these may be flattered:"
            f" {_names(too_good)}. Give the bare Rw and lining_db, or for a framed one Dnfw."
        )
        notes.append(Note(text, Say.DOUBTFUL, "Rw"))
    if untold := [flank for flank in flanks if flank.is_light and flank.lab_length_m is None]:
        each = (f"{flank.name} {tested_length(flank):g} m" for flank in untold)
        text = f"lab_length_m is not given, and is assumed: {', '.join(each)}."
        notes.append(Note(text, Say.ASSUMED, "lab_length_m"))
    if guessed := [flank for flank in untold if not flank.kind]:
        each = (f"{flank.name} is taken as a {kind_of(flank)}" for flank in guessed)
        text = (
            f"That length depends on the kind of flank: {', '.join(each)}. To set it, give a flank"
            ' kind = "floor", "ceiling" or "wall".'
        )
        notes.append(Note(text, Say.ASSUMED, "kind"))
    return notes


def _length_notes(rooms: Rooms, size: Size) -> list[Note]:
    """A note if the junctions do not fit round the wall, as lengths in feet would not."""
    total, area = sum(size.length(flank)[0] for flank in rooms.flanks), size.area[0]
    is_short = len(rooms.flanks) >= USUAL_FLANKS and total < 4 * math.sqrt(area) / SAME_PERIMETER
    if is_short or total > 2 * (size.width[0] + size.height[0]) * SAME_PERIMETER:
        text = (
            f"The junctions add up to {total:.3g} m, which does not fit a wall of {area:.4g} m²."
            " Check each length_m, and the wall's size."
        )
        return [Note(text, Say.DOUBTFUL, "length_m")]
    return []


def _junction_notes(rooms: Rooms, wall: Partitions) -> list[Note]:
    notes, kind = [], wall.construction[0]
    heavy = [flank for flank in rooms.flanks if not flank.is_light]
    parted = [flank for flank in heavy if flank.junction == PARTED]
    if parted and kind == CAVITY:
        heavy = [flank for flank in heavy if flank not in parted]
        text = f"Parted at the cavity, with no path: {_names(parted)}."
        notes.append(Note(text, Say.METHOD, "junction"))
    elif parted:
        text = (
            f"Only a wall of two masonry leaves parts a flank. Taken as unbroken: {_names(parted)}."
        )
        notes.append(Note(text, Say.READ_AS, "junction"))
    if past := [f for f in heavy if runs_past(f, wall)[0] and f.junction != CLT_CUT]:
        what = {STUD: "A stud wall", CLT: "A timber wall", CAVITY: "A wall on elastic strips"}[kind]
        text = f"{what} does not damp the flanks that run past it: {_names(past)}."
        notes.append(Note(text, Say.METHOD))
    term, rated = next(iter(wall.rated.items()))
    if not np.isclose(direct := direct_rating(rooms, wall, term)[0], rated.whole[0]):
        base = "with their edges parted" if is_parted(rooms, wall)[0] else "on a shared base"
        text = (
            f"The direct path is held to {direct:.1f} dB, which DIN 4109-2 gives two such leaves"
            f" in a building, {base}."
        )
        if wall.mass[0] < 2 * ISO_LAW_FROM_KG_M2:
            text += " That rule is for heavier leaves, so it is rough here."
        if wall.joint_db[0] < 0 and is_parted(rooms, wall)[0]:
            text += f" It is for untied leaves: {-TIES_DB:g} dB is assumed for the ties."
        notes.append(Note(text, Say.LIMIT))
    return notes


def _flank_words(rooms: Rooms, flank: Flank, length: float) -> str:
    rating, facts = round(flank_rating(flank, "", rooms.junctions), 1), []
    if flank.kind:
        facts.append(flank.kind)
    if flank.is_light:
        facts += [f"Dn,f,w {rating:g}"]
    else:
        facts += [f"{flank.mass_kg_m2:g} kg/m²", f"Rw {rating:g}", str(flank.junction)]
    linings = dict.fromkeys((flank.lining_source_db, flank.lining_receiving_db))
    if any(linings):
        facts.append(f"lining {' and '.join(f'{gain:+g}' for gain in linings)}")
    figures = ", ".join([*facts, f"{length:.3g} m"])
    return f"{flank.description}; {figures}" if flank.description else figures


def element_words(rooms: Rooms, wall: Partitions) -> dict[str, str]:
    """What the separating wall and each flank are taken to be."""
    kind, size = wall.construction[0], wall.size
    mass = "" if kind == STUD else f", {wall.mass[0]:.0f} kg/m²"
    volume = size.area[0] * size.depth[0]
    what = f"{_WALL_WORDS[kind]}{mass}, " if rooms.heavy_junctions else ""
    words = {SEPARATING: f"{what}{size.area[0]:.4g} m²; room {volume:.4g} m³"}
    return words | {f.name: _flank_words(rooms, f, size.length(f)[0]) for f in rooms.flanks}


def rooms_notes(rooms: Rooms, wall: Partitions) -> list[Note]:
    if wall.is_apparent[0]:
        return []
    return [*_flank_notes(rooms), *_length_notes(rooms, wall.size), *_junction_notes(rooms, wall)]
