"""What makes a function of checked options into a public function with keywords."""

import functools
import inspect
import os
import textwrap
from collections.abc import Callable, Mapping
from dataclasses import MISSING, fields
from pathlib import Path
from typing import Any, ParamSpec, TypeGuard, TypeVar, cast

from optiwall.files.disk import PathLike, mentioning_guesses
from optiwall.files.option_values import TABLE_SHAPES, checked
from optiwall.options.declaration import Options, Shape
from optiwall.text.errors import InputError, about, refuse_all
from optiwall.text.notes import Note
from optiwall.text.quantities import unit_words

Keywords = ParamSpec("Keywords")
Checked = TypeVar("Checked", bound=Options)
Returned = TypeVar("Returned")
# The messages about these name a file or a column, and need not name the option too.
_SELF_EXPLAINING = (Shape.ROOMS, Shape.WALL_CHOICES, Shape.TARGETS)


def is_study_file(source: Any) -> TypeGuard[PathLike]:
    return isinstance(source, str | os.PathLike) and Path(source).suffix.lower() == ".toml"


def _checked_keywords(kind: type[Options], keywords: Mapping[str, Any]) -> dict[str, Any]:
    values, problems = {}, []
    for name, given in keywords.items():
        option = kind.declared()[name]
        field = "" if option.shape is Shape.WALL_CHOICES else name  # each column is its own field
        try:
            with about(field, "" if option.shape in _SELF_EXPLAINING else name):
                values[name] = checked(option, kind.type_of(name), given)
        except InputError as error:
            problems += error.problems
    refuse_all(problems)
    return values


def read_options(kind: type[Checked], keywords: Mapping[str, Any]) -> Checked:
    """The checked keywords, laid over those of the study file if one of them names one.

    None, and an empty table, mean that an option is not given.
    """
    declared, study, values = kind.declared(), None, {}
    for name, source in keywords.items():
        is_study = is_study_file(source) or (name == "study" and source is not None)
        if declared[name].may_be_study and is_study:
            from optiwall.files.study_file import read_study

            study = read_study(source)
            values = {n: study.values[o.key] for n, o in declared.items() if o.key in study.values}
    required = {field.name for field in fields(cast(Any, kind)) if field.default is MISSING}
    given = {
        name: value for name, value in keywords.items() if value is not None or name in required
    }
    for name, value in _checked_keywords(kind, given).items():
        if declared[name].merges and name in values:
            values[name] = values[name] | value
        elif name in required or not (isinstance(value, dict) and not value):
            values[name] = value
    empty = {n: checked(o, dict, {}) for n, o in declared.items() if o.shape in TABLE_SHAPES}
    options = kind(**empty | values)
    vars(options).update(given=frozenset(values), study_file=study)
    return options


def unused_keys(options: Options, command: str, *also_used: str) -> list[Note]:
    """Notes on how a study's wall was read, and on its keys that this command does not use."""
    if not (study := options.study_file):
        return []
    used = [option.key for option in options.declared().values()]
    return [*study.wall.notes, *study.unused(command, [*used, "wall", *also_used])]


def _parameters_section(kind: type[Options]) -> str:
    lines = ["Parameters", "----------"]
    for name, parameter in _signature(kind).parameters.items():
        option = kind.declared()[name]
        annotation = inspect.formatannotation(parameter.annotation).replace("collections.abc.", "")
        heading = f"{name} : {annotation.removesuffix(' | None')}"
        if parameter.default is not parameter.empty:
            is_empty = parameter.default in (None, ())
            heading += ", optional" if is_empty else f", default {parameter.default!r}"
        text = option.doc or option.help
        if option.unit:
            text += f" In {unit_words(option.unit)}, or text with its own unit."
        lines += [
            heading,
            *textwrap.wrap(text, 92, initial_indent="    ", subsequent_indent="    "),
        ]
    return "\n".join(lines) + "\n\n" if kind.declared() else ""


def _signature(kind: type[Options]) -> inspect.Signature:
    parameters = inspect.signature(kind).parameters.values()
    return inspect.Signature([p.replace(annotation=kind.type_of(p.name)) for p in parameters])


def command(
    options: Callable[Keywords, Checked],
) -> Callable[[Callable[[Checked], Returned]], Callable[Keywords, Returned]]:
    """Give a function of an options class that class's signature, and its numpydoc parameters."""
    kind = cast(type[Checked], options)

    def decorate(function: Callable[[Checked], Returned]) -> Callable[Keywords, Returned]:
        returned = inspect.signature(function).return_annotation
        signature = _signature(kind).replace(return_annotation=returned)

        @functools.wraps(function)
        def public(*arguments: Keywords.args, **keywords: Keywords.kwargs) -> Returned:
            given = signature.bind(*arguments, **keywords).arguments
            with mentioning_guesses() as guesses:
                result = function(checked_options := read_options(kind, given))
            if project := getattr(checked_options, "project", None):
                vars(result)["_project"] = project
            if isinstance(notes := getattr(result, "notes", None), list):
                notes += [guess for guess in guesses if guess not in notes]
            return result

        summary, returns, rest = (inspect.getdoc(function) or "").partition("Returns\n---")
        public.__doc__ = f"{summary.rstrip()}\n\n{_parameters_section(kind)}{returns}{rest}"
        public.__module__ = "optiwall"  # where pickle must look for it
        public.__annotations__ = {name: p.annotation for name, p in signature.parameters.items()}
        public.__annotations__["return"] = returned
        vars(public)["__signature__"] = signature
        return public

    return decorate
