"""The columns beside the bands that say what each row holds, such as 'L1' or 'Background'."""

import re
from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from optiwall.files.tables.columns import Table, TableColumn
from optiwall.files.tables.headings import letters
from optiwall.files.tables.labels import (
    BACKGROUND,
    RAW_ROLES,
    RECEIVING,
    SOURCE,
    TIME,
    Label,
    names_position,
    names_speaker,
    read_label,
)
from optiwall.files.tables.vocabulary import folded
from optiwall.models.columns import WALL_COLUMNS
from optiwall.walls.problems import Labels

_OF_ROOMS = (SOURCE, RECEIVING, BACKGROUND, TIME)
_MOST_LABELS = 3_000  # more distinct texts than this are names, and are not read for meaning


def describing_columns(table: Table) -> list[TableColumn]:
    """The columns that might name the rows, or say what they hold."""
    is_of_walls = any(c.heading.name in ("leaf_a", "mass_a_kg_m2") for c in table.columns)
    sizes = ("volume_m3", "source_volume_m3", "area_m2")
    known = ("Rw", "STC", "RA", *sizes, *(WALL_COLUMNS if is_of_walls else ()))
    return [c for c in table.columns if not c.heading.band and c.heading.name not in known]


def matches(name: str, text: str) -> int:
    """2 if an option names this very label, 1 if it names some of its words, or else 0."""
    bare = re.sub(r"\s*[(\[][^()\[\]]*[)\]]$", "", text)
    if name == text or (letters(name) or name) in (letters(text), letters(bare)):
        return 2
    return bool(re.search(rf"(?<![^\W_]){re.escape(folded(name))}(?![^\W_])", folded(text)))


def _distinct_texts(column: TableColumn) -> list[str]:
    distinct = column.cells[: 20 * _MOST_LABELS].dropna().astype(str).unique()
    return list(filter(None, distinct.tolist())) if len(distinct) <= _MOST_LABELS else []


def _says_what(column: TableColumn, labels: list[Label]) -> bool:
    """Whether a column of these labels says what was measured, or at which positions."""
    if names_speaker(column.title):  # "Source" may also head "background" and "reverberation"
        return any(label.role and not label.symbol for label in labels)
    if names_position(column.title):
        return any(label.speaker or label.marks or label.role for label in labels)
    telling = sum(  # a remark such as "impact sound not tested" has more words
        bool(label.role or label.unit) and len(label.words) < 2 + (label.role in _OF_ROOMS)
        for label in labels
    )
    return 2 * telling >= max(len(labels), 1)


def label_columns(
    table: Table, headings: Collection[str], named: Sequence[str]
) -> list[TableColumn]:
    """`headings` are those of the sets of bands, and `named` the names that options give.

    A specimen may be called 'T1', so its id counts only if nothing else tells the rooms apart.
    """
    ids, chosen, asked = table.id_column(), [], []
    roles = {read_label(heading).role for heading in headings}
    has_rooms = {SOURCE, RECEIVING} <= roles
    of_ids: list[Label] = []
    for column in describing_columns(table):
        texts = _distinct_texts(column)
        labels = [read_label(text) for text in texts if any(map(str.isalpha, text))]
        if any(matches(name, text) for name in named for text in texts):
            asked.append(column)
        elif texts and all(len(text) > 3 and names_position(text) for text in texts):  # "Mic 2"
            chosen.append(column)
            roles |= {label.role for label in labels}
        elif column is ids and not names_position(column.title):
            of_ids = labels
        elif (names_position(column.title) or not has_rooms) and _says_what(column, labels):
            chosen.append(column)
            roles |= {label.role for label in labels}
    if ids and not {SOURCE, RECEIVING} <= roles and any(x.role or x.marks for x in of_ids):
        chosen.insert(0, ids)
    return chosen + asked


def joined_labels(table: Table, columns: list[TableColumn]) -> Labels:
    """For each row, its cells in these columns as one text."""
    codes, texts = np.zeros(table.size, dtype=np.intp), [""]
    for column in columns:
        own, words = table.labels(column)
        if any(read_label(word).role in RAW_ROLES for word in words):  # "L1" heads its positions
            is_given = np.array([word != "" for word in words])[own]
            own = own[np.maximum.accumulate(np.where(is_given, np.arange(table.size), 0))]
        words = [f"({word})" if word.casefold() in ("s", "ms", "db") else word for word in words]
        codes, pairs = pd.factorize(codes * len(words) + own)
        parts = (divmod(pair, len(words)) for pair in pairs.tolist())
        texts = [", ".join(filter(None, (texts[old], words[new]))) for old, new in parts]
    return Labels(codes, texts)
