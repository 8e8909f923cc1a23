"""The arguments that may be a built-in name or a path. From a request, they are never a path.

Even a bare word would be opened if the working folder held a file of that name. So a name is
looked up here, and only the package's own spelling of it goes on.
"""

from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any

from optiwall.building.rooms import PRESETS
from optiwall.files.code_file import builtin_codes
from optiwall.files.market_file import MARKET_NAMES
from optiwall.files.schemas import load_document
from optiwall.files.study_file import STUDY_FORMAT
from optiwall.models.registry import builtin_methods
from optiwall.text.errors import InputError, about, quoted, unknown
from optiwall.text.notes import Say
from optiwall.walls.catalogue import plain_name
from optiwall.workbench.flanks import edited_rooms
from optiwall.workbench.state import State

BUILT_IN: dict[str, Callable[[], Collection[str]]] = {
    "catalogue": tuple,
    "code": lambda: [code.key for code in builtin_codes()],
    "market": lambda: MARKET_NAMES,
    "method": lambda: [method.name for method in builtin_methods()],
    "rooms": lambda: PRESETS,
    "systems": tuple,
}
_UPLOADED_AS = {
    "catalogue": "catalogue",
    "method": "model",
    "rooms": "rooms_file",
    "systems": "systems",
}
ROOMS_NAME = "rooms.toml"


def _built_in(key: str, value: object) -> str | None:
    return next((name for name in BUILT_IN[key]() if name == plain_name(str(value))), None)


def named_input(state: State, key: str) -> dict[str, Any]:
    """This argument by its key, if it is given: an upload's path, or a built-in name."""
    if key in _UPLOADED_AS and (path := state.file(_UPLOADED_AS[key])):
        return {key: path}
    if not (text := state.text(key)):
        return {}
    if not (name := _built_in(key, text)):
        with about(key):
            raise unknown(key, text, BUILT_IN[key]())
    if key == "rooms" and (edited := edited_rooms(state, name)):
        return {key: state.uploads.path(state.uploads.add(ROOMS_NAME, edited.encode()))}
    return {key: name}


def study_without_paths(path: Path, overridden: Collection[str]) -> dict[str, Any]:
    """An uploaded study, less the keys that the form overrides. It may name no file."""
    study = load_document(path, "TOML", STUDY_FORMAT)
    for key in [key for key in BUILT_IN if key in study]:
        value = study.pop(key)
        if key in overridden:
            continue
        if not (name := _built_in(key, value)):
            names = ", ".join(BUILT_IN[key]())
            remedies = ["upload that file in this form"] if key in _UPLOADED_AS else []
            if names:
                remedies.append(f"use one of: {names}")
            raise InputError(
                f"{path}, {key}: {quoted(value)} is not built in, and the workbench opens no file"
                f" by its name. Run the study by command, or {', or '.join(remedies)}.",
                Say.UNREADABLE,
                "study",
            )
        study[key] = name
    return study
