"""`init`: a file to start from."""

from dataclasses import dataclass
from importlib import resources
from pathlib import Path
from typing import TYPE_CHECKING, Any

from optiwall.files.disk import PathLike, write_files

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class StudyTemplate:
    path: Path
    text: str

    def to_dict(self) -> dict[str, Any]:
        return {"path": str(self.path), "text": self.text}

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame([self.to_dict()])


def init(path: PathLike = "study.toml") -> StudyTemplate:
    """Write a commented study file. An existing file is never replaced."""
    text = (resources.files("optiwall.files") / "study_template.toml").read_text("utf-8")
    write_files({Path(path): text}, replace=False)
    return StudyTemplate(Path(path), text)
