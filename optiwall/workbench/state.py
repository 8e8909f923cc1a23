"""What a page's address holds: the text of each field of its form."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, urlencode

from optiwall.files.tables.columns import read_table
from optiwall.files.wall_tables import read_walls
from optiwall.reports.document import printable
from optiwall.text.errors import InputError, about, quoted, unknown
from optiwall.text.notes import Say
from optiwall.walls.catalogue import builtin_catalogue
from optiwall.walls.columns import WALL_COLUMNS
from optiwall.walls.descriptions import describe
from optiwall.workbench.forms import Group
from optiwall.workbench.uploads import Uploads


def query(values: Mapping[str, Any]) -> str:
    given = {name: value for name, value in values.items() if value not in (None, "", [])}
    return urlencode(given, doseq=True)


def columns_in(text: str) -> dict[str, str]:
    """A whole wall that one field holds, as `query` wrote it."""
    columns = dict(parse_qsl(text))
    if text and not columns:
        raise InputError(f"{quoted(text)} in the address is not a wall. Remove it.", Say.UNREADABLE)
    for name in columns.keys() - set(WALL_COLUMNS):
        raise unknown("column", name, WALL_COLUMNS)
    return columns


def in_brief(text: str) -> str:
    """The same wall in a few words. It need not be one that can be built."""
    try:
        walls = read_walls([read_table(columns_in(text))], builtin_catalogue()).walls
    except InputError:
        return "; ".join(value for _, value in parse_qsl(text))
    return describe(walls, 0, is_brief=True)


@dataclass(frozen=True)
class State:
    values: dict[str, list[str]]
    uploads: Uploads
    is_narrow: bool = False  # of the screen
    form: Callable[["State"], list[Group]] = lambda state: []  # that of its page
    stop_if_unwanted: Callable[..., None] = lambda *_: None  # for long work to call as it goes

    @classmethod
    def of(cls, pairs: Iterable[tuple[str, str]], uploads: Uploads, **more: Any) -> "State":
        values: dict[str, list[str]] = {}
        for name, text in pairs:
            if text.strip():
                values.setdefault(name, []).append(printable(text.strip()))
        return cls(values, uploads, **more)

    def all(self, name: str) -> list[str]:
        return self.values.get(name, [])

    def text(self, name: str) -> str | None:
        return self.values.get(name, [None])[-1]

    def texts(self, *names: str) -> dict[str, str]:
        return {name: self.values[name][-1] for name in names if name in self.values}

    def files(self, name: str) -> list[Path]:
        with about(name, ""):
            return [self.uploads.path(ticket) for ticket in self.all(name)]

    def file(self, name: str) -> Path | None:
        return self.files(name)[-1] if name in self.values else None

    def query(self, **changes: Any) -> str:
        return query(self.values | changes)
