"""Pairs of measured walls that differ in one thing, and how well the step between is predicted."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from optiwall.arrays import Floats, Indices
from optiwall.lab.measured_walls import MeasuredWalls

FULL_SHARE = 0.75  # a cavity this full counts as full, and its fill may grow with the gap
LEAST_CHANGE = 1.05  # 600 and 610 mm are one spacing
_CORE = (
    "framing",
    "channels",
    "channel_spacing_mm",
    "channel_depth_mm",
    "middle_mm",
    "ties",
    "edges",
    "width_m",
)


@dataclass(frozen=True)
class Steps:
    """How well one change to a wall is predicted, over the pairs of walls that show it.

    Attributes
    ----------
    pairs : int
        The number of pairs.
    measured, predicted : float
        The mean gain on going to the larger value, in rating points.
    mae : float
        The mean absolute error of the gain, in rating points.
    bias : float
        The mean error, in rating points. It is positive if the gain is overstated.
    """

    pairs: int
    measured: float
    predicted: float
    mae: float
    bias: float


def _features(data: MeasuredWalls) -> pd.DataFrame:
    walls = data.walls
    names = (*_CORE, "height_m", "gap_mm", "stud_depth_mm", "stud_spacing_mm", "fill_mm")
    columns = {name: walls.column(name) for name in names}
    for side, leaves in zip("ab", (walls.leaf_a, walls.leaf_b), strict=True):
        leaf = walls.leaves[leaves]
        sheets = np.maximum(leaf["sheets"], 1)
        columns |= {
            f"sheets_{side}": leaf["sheets"],
            f"mass_{side}": leaf["mass"].round(2),
            f"sheet_mass_{side}": (leaf["mass"] / sheets).round(),
            f"sheet_stiffness_{side}": (leaf["stiffness"] / sheets).round(3),
        }
    is_full = columns["fill_mm"] > FULL_SHARE * columns["gap_mm"]
    return pd.DataFrame(columns).assign(
        publisher=data.publishers,
        judged_by=data.judged_by,
        fill=walls.column("flow_resistivity"),
        fill_or_full=np.where(is_full, -1, columns["fill_mm"]),
        sheets=columns["sheets_a"] + columns["sheets_b"],
    )[~walls.is_lined & ~walls.is_single]


def _neighbours(features: pd.DataFrame, varied: str, *free: str) -> tuple[Indices, Indices]:
    """Walls that are next to each other in `varied`, and alike in all else but `free`."""
    alike = features.drop(columns=[varied, *free])
    group = pd.util.hash_pandas_object(alike, index=False).to_numpy()
    values, rows = features[varied].to_numpy(), features.index.to_numpy()
    order = np.lexsort([values, group])
    lower, upper = order[:-1], order[1:]
    is_pair = (group[lower] == group[upper]) & (values[upper] > LEAST_CHANGE * values[lower])
    return rows[lower[is_pair]], rows[upper[is_pair]]


def pairs(data: MeasuredWalls) -> dict[str, tuple[Indices, Indices]]:
    """For each change, the walls before and after it. Both are always of one publisher."""
    features = _features(data)
    emptier, fuller = _neighbours(features, "fill_mm", "fill", "fill_or_full")
    fill = data.walls.column("flow_resistivity")
    same_fill = (fill[emptier] == fill[fuller]) | (fill[emptier] == 0)
    return {
        "gap": _neighbours(features, "gap_mm", "stud_depth_mm", "fill_mm"),
        "stud spacing": _neighbours(features, "stud_spacing_mm"),
        "fill": (emptier[same_fill], fuller[same_fill]),
        "layers": _neighbours(features, "sheets", "sheets_a", "sheets_b", "mass_a", "mass_b"),
    }


def steps_of(data: MeasuredWalls, measured: Floats, predicted: Floats) -> dict[str, Steps]:
    """The measured and predicted steps, for each change that some pair of walls shows."""
    found = {}
    for name, (before, after) in pairs(data).items():
        if len(before):
            theirs, ours = (values[after] - values[before] for values in (measured, predicted))
            means = (each.mean() for each in (theirs, ours, abs(ours - theirs), ours - theirs))
            found[name] = Steps(len(before), *(round(float(mean), 4) for mean in means))
    return found
