"""Which stored study a search belongs in.

When the release has changed what an answer would be, the old study is left as it is, and the search
goes into a new one beside it.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import optuna
from optuna.trial import TrialState

from optiwall.search.question import SEARCH_FORMAT, Question
from optiwall.text.errors import InputError, quoted
from optiwall.version import VERSION

_REMEDY = "To start afresh, give another --study-name or another --storage."
_PASSING_SLOTS = range(9)  # whole decibels of headroom, in every format


@dataclass(frozen=True)
class Superseded:
    """The best wall of the same search under an earlier release; None if it had found none."""

    version: str
    wall: dict[str, Any] | None
    cost: float | None


class Generation(NamedTuple):
    study_name: str
    header: dict[str, Any]
    superseded: Superseded | None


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
                    f"the stored study {quoted(name)} is not one that this optiwall made. {_REMEDY}"
                )
            changes = changed_since_format_1 if header["format"] == 1 else question.changed_by_user
            if changed := changes(header):
                raise changed_question(name, changed[0])
    superseded = earlier and _old_answer(storage, earlier, str(headers[earlier].get("version")))
    return Generation(study_name, question.header(name), superseded or None)


def changed_question(name: str, part: str) -> InputError:
    return InputError(
        f"the stored search {quoted(name)} cannot be resumed: the {part} has changed since it"
        f" began. Undo the change to resume it. {_REMEDY}"
    )
