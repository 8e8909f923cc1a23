"""`flanking`: R′w and DnT,w between two rooms, and the share of each path."""

import os
from collections.abc import Mapping
from dataclasses import replace

from optiwall.building.assumptions import tested_notes
from optiwall.building.elements import tested_partition
from optiwall.building.one_wall import Building, rate_building
from optiwall.building.rooms import Opening, Rooms
from optiwall.commands.command import command
from optiwall.files.rooms_file import ROOMS_FORMAT, RoomsSource, is_preset, read_rooms
from optiwall.files.schemas import load_document
from optiwall.files.study_file import read_study
from optiwall.options.design import FlankingOptions
from optiwall.text.errors import InputError
from optiwall.text.notes import Note, Say

_STUDY_TABLES = {"target", "code", "wall", "opening", "rooms", "limits", "vary"}


def _is_study(source: RoomsSource) -> bool:
    if isinstance(source, Mapping):
        return bool(source.keys() & _STUDY_TABLES)
    if is_preset(source) or not os.path.isfile(source):
        return False
    return _is_study(load_document(source, "TOML", ROOMS_FORMAT))


def _read(source: RoomsSource, name: str) -> tuple[Rooms, tuple[Opening, ...], list[Note]]:
    """The rooms, and if they stand in a study file, its openings and a note of the rest."""
    if not _is_study(source):
        return read_rooms(source), (), []
    study = read_study(source)
    if "rooms" not in study.values:
        text = f"{name}: has no rooms. 'optiwall init --rooms PRESET' writes some."
        raise InputError(text, Say.MISSING, "rooms")
    notes = study.unused("flanking", ("rooms", "opening", "wall"))
    if study.wall:
        text = f"{name}: the wall rated is [separating]. For [wall], use 'optiwall predict'."
        notes.append(Note(text, Say.UNUSED, "wall"))
    return study.values["rooms"], study.values.get("opening", ()), notes


@command(FlankingOptions)
def flanking(options: FlankingOptions) -> Building:
    """R′w and DnT,w between two rooms, by the simplified model of ISO 12354-1.

    Returns
    -------
    Building

    Examples
    --------
    >>> wall, ceiling = {"Rw": 54, "area_m2": 10}, {"name": "ceiling", "Dnfw": 54, "length_m": 4.5}
    >>> flanking({"volume_m3": 40, "separating": wall, "flank": [ceiling]}).ratings
    {"R'w": 51.0, 'DnT,w': 52.1}
    """
    rooms = options.rooms
    name = "the rooms" if isinstance(rooms, Mapping) else os.fspath(rooms)
    read, openings, notes = _read(rooms, name)
    if read.separating is None:
        remedy = "Add a [separating] table with the wall's Rw, mass_kg_m2 and area_m2"
        if read.preset:
            remedy = f"Write it out with 'optiwall init --rooms {read.preset}' and add the wall"
        raise InputError(
            f"{name}, separating: no wall is given. {remedy}; or try walls in these rooms with"
            " 'optiwall predict' or 'optiwall optimise', which take --rooms.",
            Say.MISSING,
            "separating",
        )
    partition = tested_partition(read, read.separating)
    rated = {
        term: values
        for term, values in partition.rated.items()
        if all(f"Rw{term}" in opening.ratings for opening in openings)
    }
    if not rated:
        raise InputError(
            f"{name}, opening: Rw is missing. Give it for each opening.", Say.MISSING, "opening"
        )
    notes += [
        Note(f"R′w{term} is left out: an opening has no Rw{term}.", Say.LIMIT, "opening")
        for term in partition.rated
        if term not in rated
    ]
    notes += tested_notes(read, read.separating)
    return rate_building(read, replace(partition, rated=rated), openings, notes)
