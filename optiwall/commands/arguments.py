"""The arguments that several functions share."""

import os
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeGuard

from optiwall.files.disk import PathLike
from optiwall.models.method import Method
from optiwall.models.registry import method_named
from optiwall.text.errors import InputError
from optiwall.walls.catalogue import Catalogue, builtin_catalogue

if TYPE_CHECKING:
    from optiwall.building.rooms import Rooms
    from optiwall.files.study_file import Study


def load_method(method: PathLike | None) -> Method | None:
    """A method by name, or a saved model by path."""
    if method is None:
        return None
    text = os.fspath(method)
    if isinstance(method, str) and not set(text) & set("./\\"):
        try:
            return method_named(text)
        except InputError:
            if not os.path.isfile(text):
                raise
    from optiwall.files.model_file import read_model

    return read_model(text)


def load_catalogue(catalogue: PathLike | None) -> Catalogue:
    if catalogue is None:
        return builtin_catalogue()
    from optiwall.files.catalogue_file import read_catalogue

    return read_catalogue(catalogue)


def is_study_file(source: Any) -> TypeGuard[PathLike]:
    return isinstance(source, str | os.PathLike) and Path(source).suffix.lower() == ".toml"


def check_seed(seed: int) -> int:
    if not 0 <= seed < 2**31:
        raise InputError(
            f"the seed {seed} is not possible. Give a whole number from 0 to 2147483647."
        )
    return seed


def as_list(names: Any) -> list[str]:
    """Names given as a sequence, or as one text with commas."""
    parts = names.split(",") if isinstance(names, str) else names or ()
    return [str(part).strip() for part in parts if str(part).strip()]


def given(**values: Any) -> Mapping[str, Any]:
    return {name: value for name, value in values.items() if value is not None}


def usual_market(ratings: Collection[str]) -> str:
    return "north-america" if {"STC", "OITC"} & set(ratings) else "europe"


def load_rooms(rooms: PathLike | Mapping[str, Any] | None, study: "Study | None") -> "Rooms | None":
    """A preset, a file or a mapping; or else the study's."""
    if rooms is None:
        return study.rooms if study else None
    from optiwall.files.rooms_file import read_rooms

    return read_rooms(rooms)
