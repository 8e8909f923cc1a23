"""Stored searches: all that an answer depends on, and which stored study a search belongs in.

When the release has changed what an answer would be, the old study is left as it is, and the search
goes into a new one beside it.
"""

import hashlib
import json
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, fields, is_dataclass
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import optuna
from optuna.trial import TrialState

from optiwall import limits
from optiwall.building.codes import Code
from optiwall.building.rooms import Rooms
from optiwall.models.registry import candidates
from optiwall.options.design import OptimiseOptions
from optiwall.search.request import Search
from optiwall.text.errors import InputError, quoted
from optiwall.text.notes import Say, option
from optiwall.version import VERSION
from optiwall.walls.columns import WallRow

SEARCH_FORMAT = 2
_DECIDING_PACKAGES = (
    "compat",
    "acoustics",
    "walls",
    "models",
    "assessment",
    "building",
    "search",
    "text/lexicon",
)


def as_stored(value: Any) -> Any:
    """In the form in which storage gives it back."""
    return json.loads(
        json.dumps(value, default=lambda v: vars(v) if is_dataclass(v) else sorted(v))
    )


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
    """So that an option which a later release adds does not look like a change."""
    usual = {field.name: as_stored(field.default) for field in fields(OptimiseOptions)}
    return {key: value for key, value in study.items() if key not in usual or value != usual[key]}


def as_asked(search: Search) -> dict[str, Any]:
    """The options that decide the answer, but for the files, under the names of format 2."""
    declared, study = OptimiseOptions.declared(), vars(search.options)
    study = {name: study[name] for name, each in declared.items() if each.is_in_question}
    height_rule = {name: value for name in limits.HEIGHT_RULE if (value := study.pop(name))}
    study["targets"], study["choices"] = study.pop("target"), study.pop("wall")
    study["tested"] = study["tested"] or None
    return without_defaults(
        as_stored(study | ({"height_rule": height_rule} if height_rule else {}))
    )


def rooms_digest(rooms: Rooms) -> str:
    """The same as in 0.2.0, for rooms that have no key of a later release."""
    stored = asdict(rooms)
    for flank in stored["flanks"]:
        if flank["kind"] is None:
            del flank["kind"]
    return digest(stored)


def _further_rules(code: Code) -> dict[str, Any]:
    """Empty for a code that 0.2.0 could have read, whose digest so stays the same."""
    rules = {"fire": code.fire_minutes, "constructions": code.constructions}
    return {name: rule for name, rule in rules.items() if rule}


@dataclass(frozen=True)
class Question:
    """By part: the study, the catalogue, the model and so on.

    `asked` is what the user gave: a name, or a file's digest. `meant` is the digest of what this
    release makes of it, built-in figures included.
    """

    asked: dict[str, Any]
    meant: dict[str, str]

    @classmethod
    def of(cls, search: Search) -> "Question":
        rooms = search.rooms
        asked = {**search.sources, "study": as_asked(search)}
        asked["rooms"] = rooms and (rooms.preset or rooms_digest(rooms))
        meant = {
            "study": asked["study"],
            "catalogue": asdict(search.catalogue) | {"notes": None},  # they may hold a path
            "market": asdict(search.market),
            "rooms": rooms and asdict(rooms),
            "code": search.code and search.least_predictions | _further_rules(search.code),
            "model": [
                [type(m).__name__, m.parameters(), m.accuracy and asdict(m.accuracy)]
                for m in candidates(search.method)
            ],
        }
        return cls({p: asked.get(p) for p in meant}, {p: digest(v) for p, v in meant.items()})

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


_PASSING_SLOTS = range(9)  # whole decibels of headroom, in every format


@dataclass(frozen=True)
class Superseded:
    """The best wall of the same search under an earlier release; None if it had found none."""

    version: str
    wall: WallRow | None
    cost: float | None


class Generation(NamedTuple):
    study_name: str
    header: dict[str, Any]
    superseded: Superseded | None


def _remedy() -> str:
    return f"To start afresh, give another {option('study_name')} or another {option('storage')}."


def _old_answer(storage: Any, study_name: str, version: str) -> Superseded:
    trials = optuna.load_study(study_name=study_name, storage=storage).get_trials(
        deepcopy=False, states=[TrialState.COMPLETE]
    )
    best = min(
        (trial for trial in trials if "cheapest" in trial.user_attrs),
        key=lambda trial: min(
            slot[2:] for slot in trial.user_attrs["found"]["slots"] if slot[1] in _PASSING_SLOTS
        ),
        default=None,
    )
    if best is None:
        return Superseded(version, None, None)
    return Superseded(version, best.user_attrs["cheapest"], best.user_attrs.get("cost", best.value))


def _headers(storage: Any, name: str) -> dict[str, Mapping[str, Any]]:
    """Of the study of this name and those beside it, oldest first."""
    headers: dict[str, Mapping[str, Any]] = {}
    for study in storage.get_all_studies():
        header = study.user_attrs.get("optiwall")
        if header is None and study.study_name == name:
            loaded = optuna.load_study(study_name=name, storage=storage)
            has_trials = bool(loaded.get_trials(deepcopy=False))
            # Read after the trials, for a peer that is just starting writes its header first.
            header = loaded.user_attrs.get("optiwall", {} if has_trials else None)
        if header is None:
            continue
        header = header if isinstance(header, dict) else {}
        if name in (study.study_name, header.get("name")):
            headers[study.study_name] = header
    return headers


def find_generation(
    storage: Any,
    name: str,
    question: Question,
    changed_since_format_1: Callable[[Mapping[str, Any]], list[str]],
) -> Generation:
    """Refuses if it is the user who has changed the question."""
    headers, earlier = _headers(storage, name), None
    study_name = f"{name} ({VERSION}, {question.fingerprint[:8]})" if headers else name
    for stored_name, header in headers.items():
        if header.get("fingerprint") == question.fingerprint:
            study_name = stored_name
            break
        earlier = stored_name
    else:
        for header in headers.values():
            if header.get("format") not in range(1, SEARCH_FORMAT + 1):
                raise InputError(
                    f"the stored study {quoted(name)} is not one that this optiwall made."
                    f" {_remedy()}",
                    Say.UNREADABLE,
                    "storage",
                )
            changes = changed_since_format_1 if header["format"] == 1 else question.changed_by_user
            if changed := changes(header):
                raise changed_question(name, changed[0])
    superseded = earlier and _old_answer(storage, earlier, str(headers[earlier].get("version")))
    return Generation(study_name, question.header(name), superseded or None)


def changed_question(name: str, part: str) -> InputError:
    return InputError(
        f"the stored search {quoted(name)} cannot be resumed: the {part} has changed since it"
        f" began. Undo the change to resume it. {_remedy()}",
        Say.CONFLICT,
        "storage",
        part=part,
    )
