"""Where the reference walls are. They belong to their publishers, and stay out of the project."""

import os
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
FOLDER = Path(os.environ.get("OPTIWALL_REFERENCE", ROOT.parent / "shared" / "reference"))
STC_WALLS = FOLDER / "stud_walls_stc.csv"
RW_WALLS = FOLDER / "stud_walls_rw.csv"
SPECTRA = FOLDER / "stud_wall_spectra.csv"
FILES = [STC_WALLS, RW_WALLS, SPECTRA]
ABSENT = "the reference walls are absent: set OPTIWALL_REFERENCE to their folder"


def present() -> bool:
    return all(path.is_file() for path in FILES)
