"""A form's description. Most of its fields are made from a command's options."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from optiwall.options.declaration import Options, Shape
from optiwall.text.notes import as_flag
from optiwall.text.quantities import unit_words

_MARK = re.compile(r"⟦(\w+)⟧")
LINK = '<a href="#{0.name}">“{0.label}”</a>'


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
    is_wide: bool = False
    template: str = ""  # the kind of table that an upload takes, to download and fill in


class Group(NamedTuple):
    """A folded group starts closed, unless one of its fields has a value."""

    title: str
    fields: Sequence[Field]
    is_folded: bool = False
    when: str = ""


def field_of(options: type[Options], name: str, **changes: Any) -> Field:
    """The field of an option, from its declaration. `changes` suit it to one form."""
    option, default = options.declared()[name], getattr(options, name, None)
    field = Field(name, option.label, unit=unit_words(option.unit))
    if option.shape is Shape.PATH:
        field = field._replace(kind="file")
    elif options.type_of(name) is bool:
        field = field._replace(kind="checkbox", is_wide=True)
    elif option.choices:
        meanings = (
            option.choices.values() if isinstance(option.choices, Mapping) else option.choices
        )
        others = [meaning for meaning in dict.fromkeys(meanings) if meaning != default]
        field = field._replace(kind="select", choices=choices(others), empty=default or "")
    elif option.shape is Shape.BY_NAME:
        field = field._replace(kind="text", is_wide=True, hint=f"{option.metavar}; and so on.")
    elif option.shape in (Shape.NAMES, Shape.NAMES_OR_VALUES) or option.metavar in (
        "NAME",
        "CLASS",
    ):
        field = field._replace(kind="text", is_wide=option.shape is not Shape.PLAIN)
    else:
        field = field._replace(empty="Usual" if default is None else str(default))
    return field._replace(**changes)


def other_fields(options: type[Options], groups: Sequence[Group], **changes: Any) -> list[Field]:
    """A field for each option that has a label and no place in these groups."""
    placed = {field.name for group in groups for field in group.fields}
    names = [name for name, each in options.declared().items() if each.label and name not in placed]
    return [field_of(options, name, **changes) for name in names]


def choices(names: Iterable[str]) -> list[Choice]:
    return [Choice(name, name[0].upper() + name[1:].replace("-", " ")) for name in names]


def as_mark(name: str, value: object = None) -> str:
    """An option as a note names it here: a mark, which `with_labels` replaces."""
    return f"⟦{name}⟧" if value is None or value is True else f"⟦{name}⟧ {value}"


def with_labels(text: str, fields: Sequence[Field], form: str = "“{0.label}”") -> str:
    """The text with each option's mark in this form; or as a flag, if the page lacks its field."""
    by_name = {field.name: field for field in fields}
    return _MARK.sub(
        lambda mark: form.format(by_name[mark[1]]) if mark[1] in by_name else as_flag(mark[1]), text
    )
