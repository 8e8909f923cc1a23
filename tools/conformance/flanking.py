"""Worked examples of ISO 12354-1 as phonometry quotes them, and of DIN 4109-2 after Höfker."""

import tomllib
from collections.abc import Iterator
from typing import Any

import optiwall
from tools.conformance.row import STUDIES, Row, agrees, departs

TOLERANCE_DB = 0.2


def _heavy(name: str, mass: float, junction: str, length: float) -> dict[str, Any]:
    """Its Rw is left to the mass law, which these examples use too."""
    return {"name": name, "mass_kg_m2": mass, "junction": junction, "length_m": length}


def _light(name: str, rating: float, length: float, tested: float) -> dict[str, Any]:
    return {"name": name, "Dnfw": rating, "length_m": length, "lab_length_m": tested}


H3 = tomllib.loads((STUDIES / "two_flats.toml").read_text("utf-8"))
H3_FLOATING = H3 | {"flank": [H3["flank"][0] | {"lining_db": 14}, *H3["flank"][1:]]}
L10 = {
    "depth_m": 2.75,  # R′w does not depend on it
    "separating": {"Rw": 58.7, "mass_kg_m2": 484, "area_m2": 20, "lining_source_db": 10.6},
    "flank": [
        _heavy("outer wall 1", 219, "T", 4),
        _heavy("outer wall 2", 219, "T", 5),
        _heavy("inner wall 1", 360, "cross", 4),
        _heavy("inner wall 2", 360, "cross", 5),
    ],
}
DIN_FLOOR = {
    "volume_m3": 35.5,
    "junctions": "din",
    "separating": {"Rw": 59.2, "mass_kg_m2": 432, "area_m2": 14.2, "lining_source_db": 9.4},
    "flank": [
        _heavy("outer wall", 308, "T", 4.65),
        _heavy("inner wall 1", 216, "cross", 3.05),
        _heavy("inner wall 2", 216, "cross", 4.65),
        _heavy("party wall", 428, "cross", 3.05),
    ],
}
DIN_STUDS = {
    "depth_m": 6.25,
    "separating": {"Rw": 51, "area_m2": 12.5},
    "flank": [
        _light("outer wall", 68, 2.5, 2.8),
        _light("inner wall", 60, 2.5, 2.8),
        _light("ceiling", 54, 5, 4.5),
        _light("floor", 67, 5, 4.5),
    ],
}
# Each example's rooms, its printed ratings, and its printed paths: Dd, then Ff, Fd and Df by flank.
# fmt: off
EXAMPLES: dict[str, tuple[dict[str, Any], dict[str, float], tuple[float, ...]]] = {
    "EN 12354-1:2000 H.3": (H3, {"R'w": 52.2}, (
        57, 65.5, 66.0, 66.0, 64.5, 64.8, 64.8, 61.1, 62.7, 62.7, 73.0, 67.2, 67.2)),
    "H.3 with floating floors": (H3_FLOATING, {"R'w": 52.7}, ()),
    "ISO 12354-1:2017 L.10": (L10, {"R'w": 57.0}, (
        69.3, 64.0, 65.7, 76.3, 63.0, 64.7, 75.3, 71.9, 72.1, 82.7, 70.9, 71.1, 81.7)),
    "DIN 4109-2 concrete floor": (DIN_FLOOR, {"R'w": 58.6, "DnT,w": 57.7}, (
        68.6, 67.4, 66.6, 76.0, 69.5, 68.3, 77.8, 67.7, 66.5, 75.9, 74.6, 71.5, 81.0)),
    "DIN 4109-2 stud wall": (DIN_STUDS, {"R'w": 49.0}, (51.0, 69.5, 61.5, 54.5, 67.5)),
}
# fmt: on
_THIRD = "The example takes V/3S, and equation 5b has 0.32 V/S."
_DEPTH = "The printed value fits a room 2.5 m deep, not the stated 6.25 m."
DEPARTURES = {
    "EN 12354-1:2000 H.3": (53.8, 53.61, _THIRD),
    "H.3 with floating floors": (54.3, 54.2, _THIRD),
    "DIN 4109-2 stud wall": (48.1, 52.05, _DEPTH),
}


def rows() -> Iterator[Row]:
    for title, (rooms, ratings, paths) in EXAMPLES.items():
        result = optiwall.flanking(rooms)
        for name, printed in ratings.items():
            yield agrees(f"{title}, {name}", printed, result.ratings[name], TOLERANCE_DB)
        if title in DEPARTURES:
            printed, right, reason = DEPARTURES[title]
            yield departs(f"{title}, DnT,w", printed, result.ratings["DnT,w"], right, 0.1, reason)
        for printed, path in zip(paths, result.paths, strict=bool(paths)):
            yield agrees(f"{title}, {path.flank} {path.path}", printed, path.R, TOLERANCE_DB)
