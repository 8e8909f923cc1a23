"""A horizontal section through a wall, to scale, with its layers labelled."""

import textwrap
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Drawing
from matplotlib.patches import Rectangle

from optiwall.arrays import Record
from optiwall.reports.document import Figure
from optiwall.reports.figures.style import GREY, INK, WIDTH_INCHES, label
from optiwall.walls.batch import WallBatch
from optiwall.walls.columns import CHANNEL_DEPTH_MM
from optiwall.walls.descriptions import layer_words
from optiwall.walls.framings import FRAMINGS, WOOD_STAGGERED

STUD_WIDTH_MM, FIRST_STUD_MM = 38.0, 70.0
_LOOKS: dict[str, dict[str, Any]] = {
    "board": {"facecolor": "#c9ced6"},
    "masonry": {"facecolor": "#e3d3c3", "hatch": "//"},
    "plaster": {"facecolor": "#f3f3f3"},
    "fill": {"facecolor": "#fdf0c4", "hatch": "xx", "edgecolor": "#c9a63c"},
    "wood": {"facecolor": "#c98f4e"},
    "elastic": {"facecolor": "#cfe8f7"},
}


class _Section:
    """x runs along the wall and y through it from side a, both in millimetres."""

    def __init__(self, axes: Axes, length: float) -> None:
        self.axes, self.length = axes, length
        self.labels: list[tuple[float, float, str]] = []

    def box(
        self, look: str, y: float, depth: float, x: float = 0, width: float | None = None
    ) -> None:
        style: dict[str, Any] = {"edgecolor": INK, "linewidth": 0.6} | _LOOKS[look]
        self.axes.add_patch(Rectangle((x, y), width or self.length, depth, **style))

    def name(self, y: float, text: str, x: float | None = None) -> None:
        self.labels.append((y, self.length - 8 if x is None else x, text))

    def leaf(self, walls: WallBatch, leaf: int, y: float, side: str) -> float:
        for layer in walls.stacks.leaf(leaf):
            self.name(
                y + layer.sheets * layer.thickness_mm / 2,
                side + layer_words(layer, walls.catalogue),
            )
            for _ in range(layer.sheets):
                self.box(walls.catalogue.products[layer.product].kind, y, layer.thickness_mm)
                y += layer.thickness_mm
        return y

    def channel(self, y: float, spacing: float) -> None:
        self.box("elastic", y, CHANNEL_DEPTH_MM)
        self.axes.plot(
            [0, self.length], [y + CHANNEL_DEPTH_MM / 2] * 2, "--", color=INK, linewidth=0.8
        )
        self.name(y + CHANNEL_DEPTH_MM / 2, f"resilient channels at {spacing:g} mm")

    def stud(self, is_wood: bool, x: float, y: float, depth: float) -> None:
        left, right, bottom = x - STUD_WIDTH_MM / 2, x + STUD_WIDTH_MM / 2, y + depth - 1
        if is_wood:
            self.box("wood", y, depth, left, STUD_WIDTH_MM)
        else:
            xs, ys = (
                [right, right, left, left, right, right],
                [y + 7, y + 1, y + 1, bottom, bottom, bottom - 6],
            )
            self.axes.plot(xs, ys, color=INK, linewidth=1.6)

    def cavity(self, walls: WallBatch, core: Record, top: float) -> float:
        framing, depth, spacing = (
            FRAMINGS[core["framing"]],
            core["stud_depth_mm"],
            core["stud_spacing_mm"],
        )
        end = top + (core["gap_mm"] or depth)
        inner_top = top + CHANNEL_DEPTH_MM * (core["channels"] > 0)
        inner_end = end - CHANNEL_DEPTH_MM * (core["channels"] > 1)
        if core["fill"] >= 0:
            start = min(inner_top, end - core["fill_mm"])
            self.box("fill", start, core["fill_mm"])
            product = walls.catalogue.products[core["fill"]]
            self.name(start + core["fill_mm"] * 0.3, f"{core['fill_mm']:g} mm {product.label}")
        elif core["gap_mm"]:
            self.name(
                inner_top + (inner_end - inner_top) * 0.25, f"{core['gap_mm']:g} mm empty cavity"
            )
        for y in [top, inner_end][: int(core["channels"])]:
            self.channel(y, core["channel_spacing_mm"])
        is_offset = framing.stud_rows == 2 and (
            core["framing"] == WOOD_STAGGERED or inner_end - inner_top <= 2 * depth
        )
        if core["panel"] >= 0:
            mat, board = core["panel_layer_mm"], core["panel_mm"]
            for stud in FIRST_STUD_MM + spacing * (np.arange(-1, 2) + is_offset / 2):
                left, right = max(0, stud + 30), min(self.length, stud + spacing - 30)
                if right > left:
                    self.box("elastic", end - mat, mat, left, right - left)
                    self.box("board", end - mat - board, board, left, right - left)
            self.name(end - mat - board / 2, f"{board:g} mm panels on {mat:g} mm mat")
        if framing.stud and depth and spacing:
            rows = [(FIRST_STUD_MM, inner_top)]
            rows += [(FIRST_STUD_MM + spacing / 2 * is_offset, inner_end - depth)] * (
                framing.stud_rows - 1
            )
            for first, y in rows:
                for x in np.arange(first, self.length, spacing):
                    self.stud(framing.stud == "wood", float(x), y, depth)
            studs = f"{depth:g} mm {framing.stud} studs{', two rows' * (framing.stud_rows - 1)}"
            y = inner_top + depth * 0.7 if is_offset else rows[-1][1] + depth * 0.5
            self.name(y, studs, FIRST_STUD_MM + spacing - STUD_WIDTH_MM / 2)
        return end

    def dimension(self, start: tuple[float, float], end: tuple[float, float], size: float) -> None:
        arrow = {
            "arrowstyle": "|-|,widthA=0.3,widthB=0.3",
            "color": GREY,
            "shrinkA": 0,
            "shrinkB": 0,
        }
        self.axes.annotate("", start, end, arrowprops=arrow, annotation_clip=False)
        upright = start[0] == end[0]
        self.axes.annotate(
            f"{size:g} mm",
            ((start[0] + end[0]) / 2, (start[1] + end[1]) / 2),
            (-8, 0) if upright else (0, -9),
            textcoords="offset points",
            ha="center",
            va="center",
            rotation=90 * upright,
            annotation_clip=False,
        )


def section_figure(slug: str, subject: str, walls: WallBatch, wall: int) -> Figure:
    core, thickness = walls.core_of(wall), float(walls.thickness_mm[wall])
    spacing, is_double = core["stud_spacing_mm"], not walls.is_single[wall]
    length = max(spacing + 2 * FIRST_STUD_MM, 500, 1.3 * thickness)
    drawing = Drawing()
    drawing.set_layout_engine("none")
    section = _Section(drawing.add_axes((0, 0, 1, 1)), length)
    y = section.leaf(walls, walls.leaf_a[wall], 0, "a: " * is_double)
    section.leaf(walls, walls.leaf_b[wall], section.cavity(walls, core, y), "b: ")

    total_width = length * 1.85
    mm_an_inch = total_width / WIDTH_INCHES
    texts = [textwrap.fill(label(text, 70), 33) for _, _, text in sorted(section.labels)]
    heights = np.array([0.1 + 0.15 * len(text.splitlines()) for text in texts]) * mm_an_inch
    heights *= max(1, thickness / heights.sum())
    centres = thickness / 2 - heights.sum() / 2 + np.cumsum(heights) - heights / 2
    for (y, x, _), text, centre in zip(sorted(section.labels), texts, centres, strict=True):
        section.axes.plot(
            [x, length * 1.01, length * 1.06], [y, y, centre], color=INK, linewidth=0.6
        )
        section.axes.plot(x, y, ".", color=INK, markersize=3)
        section.axes.text(length * 1.07, centre, text, va="center", fontsize=9)
    section.dimension((-0.025 * length, 0), (-0.025 * length, thickness), round(thickness, 1))
    below = thickness + 0.14 * mm_an_inch
    if spacing:
        section.dimension((FIRST_STUD_MM, below), (FIRST_STUD_MM + spacing, below), spacing)
    overhang = (heights.sum() - thickness) / 2 + 0.1 * mm_an_inch
    top, bottom = -overhang, max(thickness + overhang, below + 0.28 * mm_an_inch)
    section.axes.set(xlim=(-0.09 * length, total_width - 0.09 * length), ylim=(bottom, top))
    section.axes.set_axis_off()
    drawing.set_size_inches(WIDTH_INCHES, (bottom - top) / mm_an_inch)
    return Figure(slug, f"{subject}: a horizontal section, to scale.", drawing)
