"""Finding the columns that a user names, although their titles may hold commas."""

import csv
import re
from collections.abc import Callable, Sequence
from typing import Any

from optiwall.files.runs.titles import names_a_rating
from optiwall.files.tables.columns import Table, TableColumn
from optiwall.files.tables.headings import letters, read_heading
from optiwall.text.errors import InputError, about, quoted, unknown
from optiwall.text.notes import Say

Names = str | Sequence[Any]
MOST_COMMAS_IN_A_NAME = 4


def spells(name: str, title: str) -> bool:
    """Whether a name is the title in some spelling, with or without its unit."""
    bare = re.sub(r"[(\[][^()\[\]]*[)\]]$", "", title)
    return bool(letters(name)) and letters(name) in (letters(title), letters(bare))


def find_column(table: Table, name: str) -> TableColumn:
    """By its title, then by its title in any spelling, then by its meaning."""
    meaning = read_heading(name).name
    for matches in (
        [c for c in table.columns if c.title == name.strip()],
        [c for c in table.columns if letters(name) and letters(c.title) == letters(name)],
        [c for c in table.columns if spells(name, c.title)],
        [c for c in table.columns if meaning and c.heading.name == meaning],
    ):
        if len(matches) > 1:
            raise InputError(
                f"{table.name}: two columns are called {quoted(name)}. Rename one.",
                Say.AMBIGUOUS,
                name,
            )
        if matches:
            return matches[0]
    with about(place=table.name):
        raise unknown("column", name, [column.title for column in table.columns])


def split_names(names: Names, is_one_name: Callable[[str], bool] = names_a_rating) -> list[str]:
    """A text is split at its commas, but not inside quotation marks or a name that is known.

    >>> split_names('Rw,Ln,w,"gap, mm"')
    ['Rw', 'Ln,w', 'gap, mm']
    """
    if not isinstance(names, str):
        return [text for name in names or () if (text := str(name).strip())]
    row = next(csv.reader([" ".join(names.splitlines())[:100_000]], skipinitialspace=True))
    pieces, found = [piece.strip() for piece in row if piece.strip()], []
    while pieces:
        lengths = range(min(len(pieces), MOST_COMMAS_IN_A_NAME + 1), 1, -1)
        length = next((n for n in lengths if is_one_name(",".join(pieces[:n]))), 1)
        found.append(",".join(pieces[:length]))
        del pieces[:length]
    return found


def names_in(table: Table, names: Names) -> list[str]:
    """Names as they were typed, but one with a comma as its column is titled."""
    titles = [column.title for column in table.columns if "," in column.title]

    def title_of(name: str) -> str | None:
        return next((title for title in titles if "," in name and spells(name, title)), None)

    def is_one_name(name: str) -> bool:
        first = name.partition(",")[0]
        stands_alone = any(spells(first, column.title) for column in table.columns)
        return bool(title_of(name)) or (names_a_rating(name) and not stands_alone)

    return [title_of(name) or name for name in split_names(names, is_one_name)]


def possible_titles(*lists: Names) -> list[str]:
    """All that the names may turn out to be, which helps in finding the header."""
    found = []
    for pieces in (split_names(names, lambda name: False) for names in lists):
        for length in range(1, MOST_COMMAS_IN_A_NAME + 2):
            found += [",".join(pieces[start : start + length]) for start in range(len(pieces))]
    return found
