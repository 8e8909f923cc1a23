"""Which series of raw levels belong to one specimen, and to one position of its source."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import chain, product

import numpy as np

from optiwall.arrays import Mask
from optiwall.files.spectra.series import Series, describing_columns, label_of
from optiwall.files.tables.columns import TableColumn
from optiwall.files.tables.labels import (
    BACKGROUND,
    DIFFERENCE,
    IMPACT,
    RAW_ROLES,
    RECEIVING,
    SOURCE,
    TIME,
    Label,
    names_position,
    names_speaker,
    names_specimen,
)
from optiwall.text.words import fold

Key = tuple[str, ...]
ByRole = dict[str, list[int]]  # places among the series
_RECEIVED = (RECEIVING, DIFFERENCE, IMPACT)
_NOT_A_NAME = re.compile(r"\d:\d\d|\d{1,4}[-./]\d\d?[-./]\d|^-?\d+[.,]\d+$")  # a time, a level
_WORD = re.compile(r"[^\W_]+(?:-[^\W_]+)*")
_MOST_NAME_PARTS = 6
_SECOND_BEST = ("corrected", "weighted", "mean", "T30")


@dataclass
class Specimen:
    name: str
    is_impact: bool
    series: ByRole = field(default_factory=dict)
    corners: ByRole = field(default_factory=dict)


def _carried_down(texts: list[str]) -> list[str]:
    last = ""
    return [last := text or last for text in texts]


def _free_columns(series: Series) -> list[TableColumn]:
    columns = describing_columns(series.table)
    return [c for c in columns if all(c is not taken for taken in series.label_columns)]


def _shared_words(series: Series, is_received: Mask, is_sent: Mask) -> list[str]:
    """Of each label, the words that are found in both rooms, such as 'Wall A'."""
    words = series.each(lambda *texts: label_of(*texts).words)
    received, sent = (set(chain.from_iterable(words[room])) for room in (is_received, is_sent))

    def as_written(*texts: str) -> str:
        written = {fold(word): word for word in _WORD.findall(" ".join(texts))}
        shared = (word for word in label_of(*texts).words if word in received and word in sent)
        return " ".join(written.get(word, word) for word in shared)

    return series.each(as_written).tolist()


def _names_in(
    series: Series, column: TableColumn, is_received: Mask, is_sent: Mask
) -> list[str] | None:
    """For each series, the name of its specimen, if that is what the column holds.

    One of record numbers or file names does not, for no name in it has both rooms.
    """

    def by_series(texts: list[str]) -> np.ndarray:
        given = np.array(texts, dtype=object)[series.rows]
        is_written_once = "" in given[is_received | is_sent]
        return (
            np.array(_carried_down(texts), dtype=object)[series.rows] if is_written_once else given
        )

    names = by_series(column.cells.astype(str).where(column.cells.notna(), "").tolist())
    received, sent = set(names[is_received]) - {""}, set(names[is_sent]) - {""}
    if column.heading.name == "id" or names_specimen(column.title):
        is_naming = bool(received & sent or (received and not sent))
    else:
        is_naming = len(received & sent) > 1 and not any(map(_NOT_A_NAME.search, received))
    return by_series(series.table.texts(column)).tolist() if is_naming else None


def _keys(series: Series, roles: np.ndarray) -> list[Key]:
    """For each series, the texts that name its specimen. Impact levels pair with their times."""
    rooms = np.isin(roles, _RECEIVED), roles == (SOURCE if (roles == SOURCE).any() else TIME)
    columns = [column for column in _free_columns(series) if not names_position(column.title)]
    names = filter(None, (_names_in(series, column, *rooms) for column in columns))
    return list(zip(*names, _shared_words(series, *rooms), strict=True))


def speakers_of(series: Series, labels: Sequence[Label]) -> list[str]:
    """For each series, the position of the source, or ''."""
    speakers = [label.speaker for label in labels]
    for column in (c for c in _free_columns(series) if names_position(c.title)):
        texts = _carried_down(series.table.texts(column))  # a microphone's is used by averaging
        if names_speaker(column.title):
            speakers = [texts[row] for row in series.rows.tolist()]
    return speakers


def _preferred(places: list[int], labels: Sequence[Label]) -> list[int]:
    """Single readings before their mean, T20 before T30, and T2 and B2 before T1 and B1."""
    is_numbered = any("third" in labels[at].marks for at in places)  # positions, and not rooms

    def rank(at: int) -> tuple[bool, ...]:
        marks = labels[at].marks
        return "first" in marks and not is_numbered, *(mark in marks for mark in _SECOND_BEST)

    best = min(map(rank, places))
    return [at for at in places if rank(at) == best]


def _specimen(name: str, found: ByRole, labels: Sequence[Label], is_impact: bool) -> Specimen:
    specimen = Specimen(name, is_impact)
    unwanted = (SOURCE, RECEIVING, DIFFERENCE) if is_impact else (IMPACT,)
    for role in (role for role in RAW_ROLES if role in found and role not in unwanted):
        corners = [at for at in found[role] if "corner" in labels[at].marks]
        if others := [at for at in found[role] if at not in corners]:
            specimen.series[role] = _preferred(others, labels) if others[1:] else others
        if corners and role not in (BACKGROUND, TIME):
            specimen.corners[RECEIVING if role == IMPACT else role] = corners
    return specimen


def find_specimens(series: Series, labels: Sequence[Label], roles: np.ndarray) -> list[Specimen]:
    """A series with no name, such as a lone T, serves each specimen that lacks its own."""
    by_key: dict[Key, ByRole] = defaultdict(lambda: defaultdict(list))
    keys = _keys(series, roles)
    for at in np.flatnonzero(np.isin(roles, RAW_ROLES) & series.has_values).tolist():
        by_key[keys[at]][roles[at]].append(at)
    owners = {
        key: found
        for key, found in by_key.items()
        if any(role in found for role in _RECEIVED) or (SOURCE in found and any(key))
    }
    spare = {key: found for key, found in by_key.items() if key not in owners}
    specimens = []
    for key, own in (owners or {(): {}}).items():
        found = dict(own)
        # Its name in full, less one part, and so on; a lone specimen takes whatever there is.
        wider = product(*((part, "") for part in key[:_MOST_NAME_PARTS]))
        for other in spare if len(owners) < 2 else wider:
            found = spare.get(other, {}) | found
        name = ", ".join(filter(None, key))
        if IMPACT not in found or RECEIVING in found or DIFFERENCE in found:
            specimens.append(_specimen(name, found, labels, is_impact=False))
        if IMPACT in found:
            specimens.append(_specimen(name, found, labels, is_impact=True))
    return specimens
