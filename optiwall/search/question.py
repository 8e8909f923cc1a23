"""All that a search's answer depends on: what the user asked, and what the release brought."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import MISSING, asdict, dataclass, fields
from functools import cache
from pathlib import Path
from typing import Any

import optuna

from optiwall.building.rooms import Rooms
from optiwall.search.spec import SearchSpec
from optiwall.version import VERSION

SEARCH_FORMAT = 2
_DECIDING_PACKAGES = ("compat", "acoustics", "walls", "models", "building", "search")


def as_stored(value: Any) -> Any:
    """In the form in which storage gives it back."""
    return json.loads(json.dumps(value, default=sorted))


def digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(as_stored(value), sort_keys=True).encode()).hexdigest()[:16]


@cache
def release_digest() -> str:
    """Of every formula, rule and built-in figure that can change an answer."""
    package, found = Path(__file__).parent.parent, hashlib.sha256()
    found.update(optuna.__version__.encode())  # its sampler picks the trials of a sampled search
    for folder in _DECIDING_PACKAGES:
        for path in sorted((package / folder).rglob("*"), key=Path.as_posix):
            if path.suffix in (".py", ".toml", ".json", ".csv"):
                found.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return found.hexdigest()[:16]


def without_defaults(study: Mapping[str, Any]) -> dict[str, Any]:
    """So that a field which a later release adds does not look like a change."""
    usual = {f.name: as_stored(f.default) for f in fields(SearchSpec) if f.default is not MISSING}
    return {key: value for key, value in study.items() if key not in usual or value != usual[key]}


def as_asked(spec: SearchSpec) -> dict[str, Any]:
    return without_defaults(as_stored(asdict(spec)))


def rooms_digest(rooms: Rooms) -> str:
    """The same as in 0.2.0, for rooms that have no key of a later release."""
    stored = asdict(rooms)
    for flank in stored["flanks"]:
        if flank["kind"] is None:
            del flank["kind"]
    return digest(stored)


@dataclass(frozen=True)
class Question:
    """By part: the study, the catalogue, the model and so on.

    `asked` is what the user gave: a name, or a file's digest. `meant` is the digest of what this
    release makes of it, built-in figures included.
    """

    asked: dict[str, Any]
    meant: dict[str, str]

    @property
    def fingerprint(self) -> str:
        return digest([self.meant, release_digest()])

    def header(self, name: str) -> dict[str, Any]:
        return {
            "format": SEARCH_FORMAT,
            "version": VERSION,
            "name": name,
            "fingerprint": self.fingerprint,
            **asdict(self),
        }

    def changed_by_user(self, header: Mapping[str, Any]) -> list[str]:
        """A file that was only saved again is no change, and nor is a new built-in figure."""
        return [
            part
            for part in self.asked
            if header["asked"].get(part) != self.asked[part]
            and header["meant"].get(part) != self.meant[part]
        ]
