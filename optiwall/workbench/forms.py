"""A form's description, and which of its fields a message is about."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from markupsafe import Markup

from optiwall.reports.document import printable
from optiwall.text.errors import quoted
from optiwall.workbench.state import State
from optiwall.workbench.uploads import name_of


class Choice(NamedTuple):
    value: str
    label: str
    group: str = ""
    sizes: Sequence[float] = ()  # in which a material is sold


class Field(NamedTuple):
    """`kind` names a macro of fields.html."""

    name: str
    label: str
    kind: str = "number"
    choices: Sequence[Choice] = ()
    unit: str = ""
    empty: str = ""  # what leaving it empty means
    hint: str = ""
    when: str = ""  # shown if other fields are, or are not, one of these: "fill!=none| ties=rigid"
    cue: str = ""  # a pattern in messages about it that do not start with its name
    is_wide: bool = False


class Group(NamedTuple):
    """A folded group starts closed, unless one of its fields has a value."""

    title: str
    fields: Sequence[Field]
    is_folded: bool = False


class Problem(NamedTuple):
    field: str  # empty if it is about no one field
    message: str


def choices(names: Iterable[str]) -> list[Choice]:
    return [Choice(name, name.replace("-", " ").capitalize()) for name in names]


def with_links(text: str, fields: Sequence[Field]) -> Markup:
    """A note as HTML, in which each option that it names leads to that option's field."""
    flags = {f"--{field.name.replace('_', '-')}": field for field in fields}
    link = Markup('<a href="#{0.name}">“{0.label}”</a>')
    if "optiwall " in text:  # it gives a whole command, which is to be typed as it stands
        flags = {}
    words = re.split(r"(--[a-z0-9-]+)", printable(text))
    return Markup().join(link.format(flags[word]) if word in flags else word for word in words)


def _is_mentioned(field: Field, message: str, state: State) -> bool:
    """It has a value, and the message quotes some of that or names a column such as height_m."""
    parts = [part.strip() for text in state.all(field.name) for part in text.split(",")]
    is_named = "_" in field.name and field.name in message
    return any(is_named or quoted(part) in message for part in parts)


def _field_of(message: str, fields: Sequence[Field], state: State) -> str:
    for field in fields:
        files = state.all(field.name) if field.kind in ("file", "files") else []
        if message.startswith(tuple(name_of(ticket) + mark for ticket in files for mark in ":,")):
            return field.name
    named = (field for field in fields if re.match(rf"{field.name}\b", message))
    cued = (field for field in fields if field.cue and re.search(field.cue, message))
    mentioned = (field for field in fields if _is_mentioned(field, message, state))
    return next((field.name for field in (*named, *cued, *mentioned)), "")


def problems(error: str, fields: Sequence[Field], state: State) -> list[Problem]:
    """Each problem of an InputError's message, with the field to show it beside."""
    _, *listed = error.split("\n- ") if re.match(r"\d+ problems:", error) else ("", error)
    return [Problem(_field_of(message, fields, state), message) for message in listed]
