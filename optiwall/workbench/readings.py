"""How an uploaded table was read, as fields that match or skip its columns and unknown products."""

import contextlib
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from optiwall.files.catalogue_file import CATALOGUE_FORMAT
from optiwall.files.prices.columns import PRICE_LIST, money_heading, plain_role
from optiwall.files.prices.sheet import read_price_sheet
from optiwall.files.runs.roles import RUNS
from optiwall.files.schedule_table import SCHEDULE, schedule_heading
from optiwall.files.systems_table import SYSTEMS, systems_heading
from optiwall.files.tables.columns import TableColumn, read_table
from optiwall.files.tables.headings import MEASUREMENTS
from optiwall.files.tables.overrides import IGNORE, Overrides
from optiwall.files.tables.schema import TableSchema
from optiwall.text.errors import InputError
from optiwall.walls.catalogue import builtin_catalogue
from optiwall.walls.cost import MAIN_KINDS
from optiwall.workbench.forms import Choice, Field, Group
from optiwall.workbench.state import State

MOST_COLUMNS, MOST_PRODUCTS = 40, 30


def _price_role(column: TableColumn) -> str:
    role, money = plain_role(column)[0], money_heading(column)
    return money.role if money and role != "name" else role


class _TableKind(NamedTuple):
    schema: TableSchema
    role_of: Callable[[TableColumn], str]


# By the name of each one's template.
_KINDS = {
    "prices": _TableKind(PRICE_LIST, _price_role),
    "schedule": _TableKind(SCHEDULE, lambda column: schedule_heading(column).name),
    "systems": _TableKind(SYSTEMS, lambda column: systems_heading(column).name),
    "runs": _TableKind(RUNS, lambda column: "its cells suggest"),
    "spectra": _TableKind(MEASUREMENTS, lambda column: column.heading.name),
    "walls": _TableKind(MEASUREMENTS, lambda column: column.heading.name),
}
TEMPLATES = tuple(_KINDS)


def _roles(kind: str) -> list[Choice]:
    roles = dict.fromkeys(_KINDS[kind].schema.roles)
    return [Choice(IGNORE, "Skip it"), *(Choice(role, f"Read it as {role}") for role in roles)]


def _products() -> list[Choice]:
    products = (p for p in builtin_catalogue().products if p.kind in (*MAIN_KINDS, "track"))
    return [Choice(f"{p.kind} {p.name}", p.label, p.kind.capitalize()) for p in products]


@lru_cache(32)
def _columns(
    path: Path, kind: str, sheet: str | None, encoding: str | None
) -> list[tuple[str, str]]:
    """Each heading but the bands, with its role. The view says why a file cannot be read."""
    with contextlib.suppress(InputError):
        table = read_table(path, sheet, encoding, schema=_KINDS[kind].schema)
        columns = [each for each in table.columns if each.title and not each.heading.band]
        return [(each.title, _KINDS[kind].role_of(each)) for each in columns[:MOST_COLUMNS]]
    return []


@lru_cache(32)
def _unknown_titles(path: Path, meanings: tuple[tuple[str, str], ...]) -> list[str]:
    try:
        notes = read_price_sheet(path, CATALOGUE_FORMAT, Overrides(dict(meanings)))[2]
    except InputError as error:
        notes = list(error.problems)
    return [title for note in notes for title in note.values.get("titles", ())][:MOST_PRODUCTS]


def _meanings(state: State, fields: list[Field]) -> dict[str, str]:
    return {field.label: text for field in fields if (text := state.text(field.name))}


def reading_groups(state: State, upload: str, kind: str) -> list[Group]:
    """A group for this upload, once it holds a table."""
    try:
        path = state.file(upload)
    except InputError:
        return []
    if not path or path.suffix.lower() == ".toml":
        return []
    is_main = kind not in ("prices", "systems")
    how = (state.text("sheet"), state.text("encoding")) if is_main else (None, None)
    fields = [
        Field(
            f"{upload}_means_{at}",
            title,
            "select",
            _roles(kind),
            empty=f"Read as {role}" if role else "Not used",
        )
        for at, (title, role) in enumerate(_columns(path, kind, *how))
    ]
    meanings = tuple(_meanings(state, fields).items())
    unknown = _unknown_titles(path, meanings) if kind == "prices" else []
    fields += [
        Field(
            f"{upload}_means_row_{at}",
            title,
            "select",
            _products(),
            empty="Not known, so skipped",
            is_wide=True,
        )
        for at, title in enumerate(unknown)
    ]
    return (
        [Group(f"How {path.name} was read", fields, is_folded=kind != "prices" or not unknown)]
        if fields
        else []
    )


def meanings_in(state: State) -> dict[str, str]:
    """The option `column`, from what the user chose in those groups."""
    if not any("_means_" in name for name in state.values):  # spare each edit a second form
        return {}
    fields = [field for group in state.form(state) for field in group.fields]
    return _meanings(state, [field for field in fields if "_means_" in field.name])
