"""What makes a wall impossible."""

from collections.abc import Mapping

import numpy as np

from optiwall.arrays import Mask
from optiwall.walls.batch import WallBatch
from optiwall.walls.columns import Column
from optiwall.walls.cores import (
    ROUNDING_MM,
    frame_depth_mm,
)
from optiwall.walls.framings import NO_FRAME, TRACK_ROWS
from optiwall.walls.leaves import NO_LEAF
from optiwall.walls.problems import Problems
from optiwall.walls.wall_table import WallTable

# People write 0 here for "there is none".
_ZERO_MEANS_NONE = ("stud_depth_mm", "stud_spacing_mm", "gap_mm", "channel_spacing_mm")


def range_problem(name: str, value: float, column: Column) -> str | None:
    """Why a column cannot hold this value, if it cannot."""
    unit, low, high, _ = column
    if name == "channels":
        return None if value in (0, 1, 2) else f"{value:g} is not a number of sides. Use 0, 1 or 2."
    if unit == "mm" and 0 < value < max(low, 1) and max(low, 1) <= value * 1000 <= high:
        return f"{value:g} looks like metres. Give millimetres ({value * 1000:g}) or '{value:g} m'."
    if low <= value <= high:
        return None
    if unit == "m" and low <= value / 1000 <= high:
        return f"{value:g} looks like millimetres. Give metres ({value / 1000:g})."
    cause = "cannot be negative" if value < 0 <= low else "is not possible"
    inches = f", or write the unit ('{value:g} in')" if unit == "mm" and 1 <= value < low else ""
    span = f"{low:g} to {high:g} {unit.replace('db', 'dB')}".strip()
    return f"{value:g} {cause}. Give a value from {span}{inches}."


def check_ranges(table: WallTable, columns: Mapping[str, Column], problems: Problems) -> None:
    for name, values in table.numbers.items():
        if not (column := columns.get(name)):
            continue
        bad = (values < column.low) | (values > column.high)
        if name == "channels":
            bad |= values % 1 > 0
        if name in _ZERO_MEANS_NONE or name == "fill_density_kg_m3":
            bad &= values != 0

        def explain(row: int, name: str = name) -> str:
            return range_problem(name, table.numbers[name][row], columns[name]) or ""

        problems.add(bad, name, explain)


def check_walls(
    table: WallTable, walls: WallBatch, named_framing: Mask, named_empty: Mask, problems: Problems
) -> None:
    """Report the rows whose columns contradict each other or leave out something essential."""
    cores = walls.cores
    double, framed = ~walls.is_single, cores["framing"] != NO_FRAME
    gap, stud, fill = cores["gap_mm"], cores["stud_depth_mm"], cores["fill_mm"]
    depth = frame_depth_mm(cores) - cores["middle_mm"]
    of_boards = walls.where_leaf(~walls.leaves["is_masonry"])
    panel = cores["panel_mm"] + cores["panel_layer_mm"]
    given_fill = table.number("fill_mm")

    def refuse(rows: Mask, column: str, message: str, *values: np.ndarray) -> None:
        if rows.any():
            problems.add(
                problems.unreported(rows),
                column,
                lambda row: message.format(*(f"{value[row]:g}" for value in values)),
            )

    if "leaf_a" not in table.text:
        refuse(walls.leaf_a == NO_LEAF, "mass_a_kg_m2", "is missing. Give it, or delete the row.")
    refuse(walls.leaf_a == NO_LEAF, "leaf_a", "is missing. Give layers, such as '2x12.5 gypsum'.")
    refuse(
        double & of_boards & ~named_framing & ~framed,
        "framing",
        "is missing. Give one, such as wood or steel, or none for leaves that stand alone.",
    )
    refuse(
        ~double & ((table.number("gap_mm") > 0) | (given_fill > 0) | (cores["panel"] >= 0)),
        "leaf_b",
        "is missing, yet the wall has a cavity. Give leaf_b, or leave out the gap and the fill.",
    )
    refuse(double & ~(gap > 0), "gap_mm", "is missing or 0. Give the gap, or the stud depth.")
    refuse(
        double & framed & ~(cores["stud_spacing_mm"] > 0),
        "stud_spacing_mm",
        "is missing or 0. Give the spacing, such as 400 or 600.",
    )
    refuse(~framed & (cores["channels"] > 0), "channels", "need studs. Give a framing, or 0 here.")
    refuse(
        (cores["channels"] > 0) & ~(cores["channel_spacing_mm"] > 0),
        "channel_spacing_mm",
        "is 0. Give the spacing, such as 400 or 600.",
    )
    refuse(
        double & framed & ~(stud > 0),
        "gap_mm",
        "{} mm leaves no room for studs. Deepen the gap, or give the stud depth.",
        gap,
    )
    refuse(
        double & framed & (depth < stud - ROUNDING_MM),
        "gap_mm",
        "{} mm is less than the studs and channels need ({} mm). Give just one of gap_mm and"
        " stud_depth_mm, or make them agree.",
        gap,
        stud + gap - depth,
    )
    has_middle = cores["middle_mm"] > 0
    refuse(
        has_middle & ((TRACK_ROWS[cores["framing"]] != 2) | ~double),
        "leaf_middle",
        "needs two rows of studs. Give a double framing, or leave it out.",
    )
    refuse(
        has_middle & walls.leaves["is_masonry"][cores["middle"]],
        "leaf_middle",
        "holds masonry. Give boards, such as '12.5 gypsum'.",
    )
    for name in ("ties", "edges"):
        refuse(
            (cores[name] > 0) & (framed | ~double),
            name,
            "is for two leaves without studs. Leave it out; rows of studs that are tied together"
            " are the framing steel-braced.",
        )
    refuse(
        fill > gap + ROUNDING_MM,
        "fill_mm",
        "{} mm of fill is deeper than the {} mm cavity. Use thinner fill or a deeper gap.",
        fill,
        gap,
    )
    refuse(
        named_empty & (given_fill > 0),
        "fill_mm",
        "is {}, but the fill is none. Name the fill, or give 0 here.",
        given_fill,
    )
    refuse(
        (fill > 0) & (cores["fill_density_kg_m3"] == 0),
        "fill_density_kg_m3",
        "is 0, but there is {} mm of fill. Give its density, or leave this empty.",
        fill,
    )
    refuse(
        (panel > 0) & (panel + fill > gap + ROUNDING_MM),
        "panel",
        "with its elastic layer and the fill needs {} mm, but the gap is {} mm. Deepen the gap.",
        panel + fill,
        gap,
    )
