"""Where the reference walls are. They belong to their publishers, and stay out of the project."""

import os
import re
from pathlib import Path

import numpy as np
import pandas as pd

import optiwall
from optiwall.walls.columns import CLIP_DEPTH_MM

ROOT = Path(__file__).resolve().parent.parent
FOLDER = Path(os.environ.get("OPTIWALL_REFERENCE", ROOT.parent / "shared" / "reference"))
STC_WALLS = FOLDER / "stud_walls_stc.csv"
RW_WALLS = FOLDER / "stud_walls_rw.csv"
SPECTRA = FOLDER / "stud_wall_spectra.csv"
FILES = [STC_WALLS, RW_WALLS, SPECTRA]  # these name no publisher, but for a prefix to each id
NAMED_FILES = [
    FOLDER / f"{name}.csv"
    for name in (
        "stud_walls_publishers",
        "stud_walls_special",
        "spectra_thirds",
        "spectra_octaves",
        "clips_and_damped",
    )
]
ABSENT = "the reference walls are absent: set OPTIWALL_REFERENCE to their folder"

_SOURCES = {  # by how an id begins: publisher and basis
    "NBC": ("NBC 2020", "survey"),
    "DIN": ("DIN 4109-33", "minimum"),
    "knauf": ("Knauf EU", "catalogue"),
    "TL-": ("NRC", "lab"),
    "NRC": ("NRC", "lab"),
}


def present() -> bool:
    return all(path.is_file() for path in (*FILES, *NAMED_FILES))


def _market_of(wall: pd.Series) -> str:
    if re.search(r"12\.7|15\.9", wall["leaf_a"] + wall["leaf_b"]):
        return "north-america"
    return {"British Gypsum": "uk", "Siniat": "uk", "Knauf AU": "australia"}.get(
        wall["publisher"], "europe"
    )


def _with_masses(walls: pd.DataFrame) -> pd.DataFrame:
    """A leaf that was not weighed has the mass of the boards that are sold where it was built."""
    for market, rows in walls.groupby(walls.apply(_market_of, axis=1)):
        if market != "europe":
            masses = optiwall.predict(rows, market=market).predicted.walls.leaf_column("mass")
            walls.loc[rows.index, ["mass_a_kg_m2", "mass_b_kg_m2"]] = np.column_stack(masses)
    return walls


def stud_walls() -> pd.DataFrame:
    """Every stud wall, with its publisher. All NRC's reports are of one laboratory."""
    unnamed = pd.concat(map(pd.read_csv, FILES), ignore_index=True)
    for prefix, source in _SOURCES.items():
        unnamed.loc[unnamed["id"].str.startswith(prefix), ["publisher", "basis"]] = source
    walls = pd.concat([unnamed, *map(pd.read_csv, NAMED_FILES)], ignore_index=True)
    walls.loc[walls["publisher"].str.startswith("NRC"), "publisher"] = "NRC"
    walls.loc[walls["publisher"].str.startswith("Siniat"), "publisher"] = "Siniat"
    on_clips = walls["assumed"].str.startswith("clips", na=False)
    walls.loc[on_clips, "channel_depth_mm"] = CLIP_DEPTH_MM
    # It repeats NRC's work of the 1980s, which that laboratory's later tests have replaced.
    walls.loc[walls["publisher"] == "Harris 1995", "basis"] = "typical"
    walls = walls[(walls["framing"] != "none") & walls["leaf_b"].notna()].reset_index(drop=True)
    return _with_masses(walls)
