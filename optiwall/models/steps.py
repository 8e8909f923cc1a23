"""A step from one wall to another: what changes in it, and by how much."""

import numpy as np

from optiwall.arrays import Floats
from optiwall.walls.batch import WallBatch

GAP, SPACING, FILL, LAYERS, OTHER = "gap", "stud spacing", "fill", "layers", "other"
WHOLE_STEP = 0.35  # the logarithm of a usual step: 50 to 70 mm, or a second board on one side
LARGEST_STEP = 3.0
RESISTIVITY_SHARE = 0.15  # assumed: stone wool for glass wool is about half a step
ROUNDING_VARIANCE = 1 / 12  # of a whole rating, in dB²


def step_size(start: Floats, end: Floats) -> Floats:
    """In whole steps, and negative if the quantity falls. From or to nothing is one whole step."""
    with np.errstate(divide="ignore", invalid="ignore"):
        size = np.clip(np.log(end / start) / WHOLE_STEP, -LARGEST_STEP, LARGEST_STEP)
    return np.where(start * end > 0, size, np.sign(end - start))


def step_sizes(start: WallBatch, ends: WallBatch) -> dict[str, Floats]:
    """By kind of step, from one wall to each of several, or pair by pair."""

    def of_column(name: str, offset: Floats | float = 0.0) -> Floats:
        return step_size(start.column(name) + offset, ends.column(name) + offset)

    def others(walls: WallBatch) -> Floats:
        linings = [walls.linings[at] for at in (walls.lining_a, walls.lining_b)]
        of_linings = [lining[name] for lining in linings for name in ("gap_mm", "fill_mm", "mass")]
        of_leaves = walls.leaf_column("loss_factor")
        return np.array([walls.column("channel_spacing_mm"), *of_leaves, *of_linings])

    on_a, on_b = map(step_size, start.leaf_column("mass"), ends.leaf_column("mass"))
    is_refilled = start.column("fill_mm") * ends.column("fill_mm") > 0
    other = np.abs(step_size(others(start), others(ends))).max(axis=0)
    other = np.maximum(
        other, np.abs(of_column("flow_resistivity")) * is_refilled * RESISTIVITY_SHARE
    )
    return {
        GAP: of_column("gap_mm"),
        SPACING: of_column("stud_spacing_mm"),
        FILL: of_column("fill_mm", start.column("gap_mm") / 4),  # so that 0 is at a finite distance
        LAYERS: (on_a + on_b) / 2,
        OTHER: np.maximum(other, np.abs(on_a - on_b) * (on_a * on_b < 0)),
    }
