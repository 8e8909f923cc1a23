"""`init`: a file to start from."""

from dataclasses import dataclass, field
from importlib import resources
from pathlib import Path
from typing import TYPE_CHECKING, Any

from optiwall.files.disk import PathLike, write_files

if TYPE_CHECKING:
    import pandas as pd

_SEPARATING_TEMPLATE = """
# For 'optiwall flanking', add a tested or quoted wall. Other commands use the wall in hand.
# [separating]
# Rw = 57
# mass_kg_m2 = 460
# area_m2 = 11.5
"""


@dataclass(frozen=True)
class StudyTemplate:
    path: Path
    text: str = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        return {"path": str(self.path), "text": self.text}

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame([self.to_dict()])


def init(path: PathLike | None = None, *, rooms: str | None = None) -> StudyTemplate:
    """Write a commented study file, or the preset `rooms`. An existing file is never replaced.

    The file is study.toml or rooms.toml, unless `path` is given.
    """
    if rooms is None:
        text = (resources.files("optiwall.files") / "study_template.toml").read_text("utf-8")
    else:
        from optiwall.files.rooms_file import preset_text

        text = preset_text(rooms) + _SEPARATING_TEMPLATE
    if path is None:
        path = "study.toml" if rooms is None else "rooms.toml"
    write_files({Path(path): text}, replace=False)
    return StudyTemplate(Path(path), text)
