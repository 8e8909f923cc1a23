"""How a lining's other columns follow those of them that vary."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from optiwall.text.errors import InputError
from optiwall.text.notes import Note, Say
from optiwall.text.quantities import is_missing
from optiwall.uncertainty.factors import Factor
from optiwall.walls.catalogue import Catalogue
from optiwall.walls.columns import LINING_PARTS
from optiwall.walls.connections import BONDED, FIXINGS, connection_code
from optiwall.walls.fills import NO_FILL, fill_code
from optiwall.walls.linings import USUAL_GAPS_MM

DAB_MM = 10.0
Values = Mapping[str, np.ndarray]


def is_laminate(wall: Mapping[str, Any], name: str) -> bool:
    return wall.get(f"{name}_fixing") == FIXINGS[BONDED] and bool(wall[f"{name}_fill_mm"])


def _map_texts(texts: np.ndarray, convert: Callable[[str], object]) -> np.ndarray:
    distinct, codes = np.unique(texts, return_inverse=True)
    return np.array([convert(text) for text in distinct.tolist()])[codes]


def _fill_scale_mm(wall: Mapping[str, Any], name: str, varied: Mapping[str, Factor]) -> float:
    """If not 0, the fill's thickness over this is the share of the gap that it fills."""
    gap, fill = varied.get(f"{name}_gap_mm"), varied.get(f"{name}_fill_mm")
    if gap is None:
        return 0.0
    if fill:
        deepest = max(gap.span[1], fill.span[1])
        return deepest if gap.span[0] < fill.span[1] else 0.0
    is_shared = is_laminate(wall, name) or gap.span[0] < wall[f"{name}_fill_mm"]
    return float(wall[f"{name}_gap_mm"]) if is_shared else 0.0


def lining_notes(wall: Mapping[str, Any], side: str, varied: Mapping[str, Factor]) -> list[Note]:
    name = f"lining_{side}"
    if not (parts := [part for part in LINING_PARTS if f"{name}{part}" in varied]):
        return []
    if name not in wall:
        if name not in varied:
            raise InputError(
                f"face {side} has no lining, so {name}{parts[0]} cannot vary. Give {name}, such as"
                " '12.5 gypsum'.",
                Say.MISSING,
                name,
            )
        if parts != [""]:
            return []
        text = f"Face {side} has no lining, so the boards are taken as bonded flat to it."
        return [Note(text, Say.ASSUMED, f"{name}_fixing")]
    notes = []
    if _fill_scale_mm(wall, name, varied):
        text = f"The fill of lining {side} is varied as a fraction of its gap."
        notes.append(Note(text, Say.ASSUMED, f"{name}_fill_mm"))
    if "_fixing" in parts and "_gap_mm" not in parts:
        text = (
            f"With another fixing, lining {side} keeps its gap or takes that fixing's usual one,"
            f" if deeper. Bonded, it stands on {DAB_MM:g} mm dabs with no fill."
        )
        notes.append(Note(text, Say.ASSUMED, f"{name}_gap_mm"))
    if not wall[f"{name}_fill_mm"] and parts[-1] == "_fill_mm" and "_fill" not in parts:
        text = f"Lining {side} has no fill, so glass wool is assumed."
        notes.append(Note(text, Say.ASSUMED, f"{name}_fill"))
    if not wall[f"{name}_fill_mm"] and parts[-1] == "_fill":
        text = f"Lining {side} has no fill, so each is taken as deep as its gap."
        notes.append(Note(text, Say.ASSUMED, f"{name}_fill_mm"))
    return notes


def lining_columns(
    wall: Mapping[str, Any],
    side: str,
    varied: Mapping[str, Factor],
    values: Values,
    catalogue: Catalogue,
) -> dict[str, np.ndarray]:
    """The fixing, gap and fill of one face's lining, for each of the values."""
    name, size = f"lining_{side}", len(next(iter(values.values())))
    parts = {part for part in LINING_PARTS if f"{name}{part}" in values}
    if not parts:
        return {}
    fixing, gap, fill, fill_mm = (
        values.get(f"{name}{part}", np.full(size, wall.get(f"{name}{part}", not_given)))
        for part, not_given in zip(LINING_PARTS[1:], ("", np.nan, "", np.nan), strict=True)
    )
    is_empty = np.zeros(size, dtype=bool)
    if name in wall:
        if "_gap_mm" in parts and (scale := _fill_scale_mm(wall, name, varied)):
            fill_mm = fill_mm / scale * gap
        if "_fixing" in parts and "_gap_mm" not in parts:
            codes = _map_texts(fixing, lambda text: connection_code(text, FIXINGS))
            is_other = codes != FIXINGS.index(wall[f"{name}_fixing"])
            is_empty = is_other & (codes == BONDED)
            gap = np.where(is_other, np.maximum(gap, USUAL_GAPS_MM[codes]), gap)
            gap = np.where(is_empty, DAB_MM, gap)
        if not wall[f"{name}_fill_mm"] and parts & {"_fill", "_fill_mm"}:
            fill = fill if "_fill" in parts else np.full(size, "glass-wool")
            fill_mm = fill_mm if "_fill_mm" in parts else gap
    is_bare = _map_texts(values[name], is_missing) if "" in parts else np.zeros(size, dtype=bool)
    is_empty |= is_bare | (_map_texts(fill, lambda text: fill_code(text, catalogue)) == NO_FILL)
    return {
        f"{name}_fixing": np.where(is_bare, "", fixing),
        f"{name}_gap_mm": np.where(is_bare, 0.0, gap),
        f"{name}_fill": np.where(is_empty, "none", fill),
        f"{name}_fill_mm": np.where(is_empty, 0.0, fill_mm),
    }
