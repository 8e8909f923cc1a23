"""`init`: a file to start from."""

from dataclasses import dataclass, field
from importlib import resources
from pathlib import Path
from typing import TYPE_CHECKING, Any

from optiwall.commands.command import command
from optiwall.files.disk import write_files
from optiwall.options.design import InitOptions
from optiwall.text.errors import InputError
from optiwall.text.notes import Say, option

if TYPE_CHECKING:
    import pandas as pd

_TEMPLATES = resources.files("optiwall.files") / "templates"
_SEPARATING_TEMPLATE = """
# For 'optiwall flanking', add a tested or quoted wall. Other commands use the wall in hand.
# [separating]
# Rw = 57
# mass_kg_m2 = 460
# area_m2 = 11.5
"""


@dataclass(frozen=True)
class StudyTemplate:
    """A file that `init` wrote.

    Attributes
    ----------
    path : pathlib.Path
    text : str
        What it holds.
    """

    path: Path
    text: str = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        return {"path": str(self.path), "text": self.text}

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame([self.to_dict()])


def template_text(name: str) -> str:
    return (_TEMPLATES / name).read_text("utf-8")


@command(InitOptions)
def init(options: InitOptions) -> StudyTemplate:
    """Write a study file, the preset `rooms`, or a `table` to fill in. No file is replaced.

    Returns
    -------
    StudyTemplate

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     init(Path(folder, "office.toml")).path.name
    'office.toml'
    """
    if options.rooms and options.table:
        text = f"{option('rooms')} and {option('table')} each write a file. Give one of them."
        raise InputError(text, Say.CONFLICT, "table")
    if options.rooms is None:
        name = f"{options.table}.csv" if options.table else "study.toml"
        text = template_text(name)
    else:
        from optiwall.files.rooms_file import preset_text

        name, text = "rooms.toml", preset_text(options.rooms) + _SEPARATING_TEMPLATE
    path = Path(name if options.path is None else options.path)
    write_files({path: text}, replace=False)
    return StudyTemplate(path, text)
