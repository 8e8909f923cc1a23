"""What a job is made of."""

import re
import shlex
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import tomli_w

from optiwall.files.study_file import STUDY_FORMAT
from optiwall.reports.document import Report, printable
from optiwall.workbench.drawing import Drawn
from optiwall.workbench.forms import Group
from optiwall.workbench.state import State

STUDY_NAME = "study.toml"


class Run(NamedTuple):
    """One call of a public function. `files` make what else there is to download, by its name."""

    result: Any
    presenter: Callable[[Any, bool], Report]
    command: str
    files: Mapping[str, Callable[[], str]] = {}

    def report(self, for_page: bool) -> Report:
        return self.presenter(self.result, for_page)


class View(NamedTuple):
    """A part of a page that is fetched by itself. `shown` fills the template of its name."""

    name: str
    run: Callable[[State], Run]
    shown: Callable[[State, Run, Report], dict[str, Any]]
    needs: str = ""  # a field without which it is empty
    pause_ms: int = 0  # after an edit, so that slow work does not start at each key
    is_in_full: bool = False  # it shows what a written report does, and not only the terminal
    late: Callable[[State, Run], Drawn | None] | None = None  # drawn as the browser shows the rest


class Page(NamedTuple):
    name: str
    purpose: str
    start: Mapping[str, str]  # the form of an address that holds nothing
    form: Callable[[State], list[Group]]
    views: Sequence[View]


class Tile(NamedTuple):
    """A figure of the answer, in large type."""

    label: str
    value: str
    detail: str = ""


def _by_name(value: Any) -> Any:
    return value.name if isinstance(value, Path) else value


def command(name: str, files: Sequence[Path | str], options: Mapping[str, Any]) -> str:
    """The command line for these keywords, run in a folder that holds the uploaded files."""
    words = ["optiwall", name, *map(_by_name, files)]
    for key, value in options.items():
        flag = f"--{key.replace('_', '-')}"
        for each in value if isinstance(value, list) else [value]:
            words += [flag] if each is True else [flag, str(_by_name(each))]
    return printable(shlex.join(words))


def _as_number(value: Any) -> Any:
    if isinstance(value, str) and re.fullmatch(r"[0-9]{1,9}(\.[0-9]+)?", value):
        return float(value) if "." in value else int(value)
    return value


def study_text(study: Mapping[str, Any]) -> str:
    wall = {name: _as_number(value) for name, value in study["wall"].items()}
    whole = {"format": STUDY_FORMAT, **study, "wall": wall}
    return tomli_w.dumps({key: _by_name(value) for key, value in whole.items() if value != {}})
