"""What is assumed about an incomplete wall, and which of its columns go unused."""

import numpy as np

from optiwall.arrays import Mask
from optiwall.walls.batch import WallBatch
from optiwall.walls.columns import TEST_OFFSET
from optiwall.walls.cores import (
    ROUNDING_MM,
    USUAL_CHANNEL_SPACING_MM,
    USUAL_PANEL_LAYER_MM,
    frame_depth_mm,
)
from optiwall.walls.framings import STUD_ROWS, TRACK_ROWS
from optiwall.walls.height import HeightRule, max_height_m
from optiwall.walls.problems import Flag
from optiwall.walls.wall_table import WallTable


def assumptions(table: WallTable, walls: WallBatch) -> list[Flag]:
    cores = walls.cores
    rows, spare = STUD_ROWS[cores["framing"]], frame_depth_mm(cores) - cores["stud_depth_mm"]
    spare -= cores["middle_mm"]
    double = ~walls.is_single
    is_cavity_wall = double & (rows == 0)

    def missing(name: str) -> Mask:
        return np.isnan(table.number(name))

    def unnamed(name: str) -> Mask:
        labels = table.labels(name)
        return np.array([not text.strip() for text in labels.texts])[labels.codes]

    return [
        Flag(
            cores["fill_mm"] > cores["gap_mm"] - cores["middle_mm"] + ROUNDING_MM,
            "The fill is deeper than the middle leaf leaves room for: it is taken as compressed.",
        ),
        Flag(
            walls.test_offset_db != 0,
            f"Every band is moved by {TEST_OFFSET}, to agree with a test of the wall.",
        ),
        Flag(is_cavity_wall & unnamed("ties"), "ties is not given: none are assumed."),
        Flag(
            is_cavity_wall & unnamed("edges"),
            "edges is not given: the leaves are assumed to share a rigid base and edges.",
        ),
        Flag(
            (cores["fill"] >= 0) & missing("fill_mm"),
            "fill_mm is not given: the fill is assumed to be as deep as the frame or gap.",
        ),
        Flag(
            (cores["channels"] > 0) & missing("channel_spacing_mm"),
            f"channel_spacing_mm is not given: {USUAL_CHANNEL_SPACING_MM:g} mm is assumed.",
        ),
        Flag(
            (cores["panel"] >= 0) & missing("panel_layer_mm"),
            f"panel_layer_mm is not given: {USUAL_PANEL_LAYER_MM:g} mm is assumed.",
        ),
        Flag(
            (rows == 2) & double & missing("gap_mm"),
            "gap_mm is not given: the usual clearance between the rows of studs is assumed.",
        ),
        Flag(
            (rows == 1) & double & (spare > 2 * ROUNDING_MM),
            "The gap is deeper than the studs and channels: rigid packing is assumed.",
        ),
        Flag(
            (TRACK_ROWS[cores["framing"]] == 2) & double & (spare <= cores["stud_depth_mm"]),
            "The gap is no deeper than two studs: the rows are assumed to be offset, not touching.",
        ),
    ]


def unused_columns(table: WallTable, walls: WallBatch, named_fill: Mask) -> list[Flag]:
    """Columns that describe a part which the wall does not have."""
    cores = walls.cores
    no_studs = STUD_ROWS[cores["framing"]] == 0
    lacking = {
        "stud_depth_mm": (no_studs, "studs"),
        "stud_spacing_mm": (no_studs, "studs"),
        "channel_spacing_mm": (cores["channels"] == 0, "channels"),
        "channel_depth_mm": (cores["channels"] == 0, "channels"),
        "fill_density_kg_m3": (cores["fill"] < 0, "fill"),
        "thickness_a_mm": (walls.leaf_column("thickness_mm")[0] == 0, "layers on side a"),
        "thickness_b_mm": (walls.leaf_column("thickness_mm")[1] == 0, "layers on side b"),
        "panel_layer_mm": (cores["panel"] < 0, "panel"),
    }
    flags = [
        Flag(rows & (table.numbers[name] > 0), f"{name} is not used: the wall has no {part}.")
        for name, (rows, part) in lacking.items()
        if name in table.numbers
    ]
    return [
        *flags,
        Flag(named_fill & walls.is_single, "fill is not used: the wall has no cavity."),
        Flag(
            named_fill & ~walls.is_single & (cores["fill"] < 0),
            "fill is not used: fill_mm is 0.",
        ),
    ]


def height_flags(walls: WallBatch, rule: HeightRule) -> list[Flag]:
    too_high = walls.column("height_m") > max_height_m(walls, rule) + 1e-9
    text = "The wall is too high for its make-up: height_m is over max_height_m."
    return [Flag(too_high, text)] if too_high.any() else []
