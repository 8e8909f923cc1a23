"""A horizontal section through a wall, to scale, with its layers labelled. Sizes are in mm."""

import textwrap
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Drawing
from matplotlib.patches import Rectangle

from optiwall.arrays import Floats, Record
from optiwall.reports.document import Figure
from optiwall.reports.figures.style import GREY, INK, WIDTH_INCHES, label
from optiwall.walls.batch import WallBatch
from optiwall.walls.catalogue import Product
from optiwall.walls.columns import CHANNEL_DEPTH_MM, DEEPEST_CHANNEL_MM
from optiwall.walls.descriptions import Wording
from optiwall.walls.framings import FRAMINGS, NO_FRAME, STEEL_ACOUSTIC, STEEL_BRACED, WOOD_STAGGERED
from optiwall.walls.leaves import NO_LEAF
from optiwall.walls.market import Market
from optiwall.walls.parts.connections import (
    BATTENS,
    BONDED,
    CHANNELS,
    EDGES,
    ELASTIC_EDGES,
    FLEXIBLE_TIES,
    NO_TIES,
    PARTED_EDGES,
    TIES,
)
from optiwall.walls.parts.linings import LINING_SPACING_MM, NO_LINING, lining_frame

STUD_WIDTH_MM, FIRST_STUD_MM = 38.0, 70.0
CELL_PITCH_MM, DAB_PITCH_MM, TIE_PITCH_MM = 130.0, 300.0, 450.0  # for the picture alone
SURROUND_MM, STRIP_MM = 40.0, 12.0
_LOOKS: dict[str, dict[str, Any]] = {
    "board": {"facecolor": "#c9ced6"},
    "masonry": {"facecolor": "#e3d3c3", "hatch": "//"},
    "void": {"facecolor": "white"},
    "plaster": {"facecolor": "#f3f3f3"},
    "fill": {"facecolor": "#fdf0c4", "hatch": "xx", "edgecolor": "#c9a63c"},
    "wood": {"facecolor": "#c98f4e"},
    "ply": {"facecolor": "#ecd2a8"},
    "cross ply": {"facecolor": "#dcb67e", "hatch": "|"},
    "elastic": {"facecolor": "#cfe8f7"},
    "adhesive": {"facecolor": "#8d949e"},
    "surround": {"facecolor": "#e5e7eb", "hatch": ".."},
}
_EDGE_DETAIL = ("shared by the leaves", "a strip round one leaf", "a joint in the structure")


class Callout(NamedTuple):
    y: float
    x: float
    text: str


class Section:
    """A section that is being drawn: x runs along the wall, and y through it from side a.

    The method that draws a part returns the y where that part ends.
    """

    def __init__(self, axes: Axes, wording: Wording, length: float) -> None:
        self.axes, self.walls, self.wording, self.length = axes, wording.walls, wording, length
        self.labels: list[Callout] = []

    def box(
        self, look: str, y: float, depth: float, x: float = 0, width: float | None = None
    ) -> None:
        style: dict[str, Any] = {"edgecolor": INK, "linewidth": 0.6} | _LOOKS[look]
        self.axes.add_patch(Rectangle((x, y), width or self.length, depth, **style))

    def metal(self, xs: Any, ys: Any) -> None:
        self.axes.plot(xs, ys, color=INK, linewidth=1.6)

    def call_out(self, y: float, text: str, x: float | None = None) -> None:
        self.labels.append(Callout(y, self.length - 25 if x is None else x, text))

    def positions(self, pitch: float, first: float = FIRST_STUD_MM) -> Floats:
        return np.arange(first, self.length - STUD_WIDTH_MM / 2, pitch)

    def layer(self, product: Product, y: float, depth: float) -> None:
        if product.kind == "masonry" and product.group == "wood":
            plies = 3 if depth < 120 else 5
            for ply in range(plies):
                self.box("cross ply" if ply % 2 else "ply", y + ply * depth / plies, depth / plies)
            return
        self.box(product.kind, y, depth)
        if product.void_share:
            side = np.sqrt(product.void_share)
            count = round(self.length / CELL_PITCH_MM * (2 if product.group == "clay" else 1))
            rows = max(1, round(depth / 60)) if product.group == "clay" else 1
            pitch, row_depth = self.length / count, depth / rows
            for row, cell in np.ndindex(rows, count):
                top, left = y + (row + (1 - side) / 2) * row_depth, (cell + (1 - side) / 2) * pitch
                self.box("void", top, side * row_depth, left, side * pitch)

    def leaf(self, leaf: int, y: float, side: str) -> float:
        catalogue = self.walls.catalogue
        for layer in self.walls.stacks.leaf(leaf):
            self.call_out(
                y + layer.sheets * layer.thickness_mm / 2, side + self.wording.layer(layer)
            )
            for _ in range(layer.sheets):
                self.layer(catalogue.products[layer.product], y, layer.thickness_mm)
                y += layer.thickness_mm
        return y

    def fill(self, part: Record, y: float, depth: float, name_at: float) -> None:
        """The fill of a core or a lining."""
        self.box("fill", y, depth)
        self.call_out(y + depth * name_at, self.wording.fill(part))

    def channel(self, y: float, spacing: float, depth: float) -> None:
        self.box("elastic", y, depth)
        self.axes.plot([0, self.length], [y + depth / 2] * 2, "--", color=INK, linewidth=0.8)
        noun = "channels on isolation clips" if depth > DEEPEST_CHANNEL_MM else "resilient channels"
        self.call_out(y + depth / 2, f"{noun} at {self.wording.length(spacing)}")

    def stud(self, kind: str, x: float, y: float, depth: float) -> None:
        left, right = x - STUD_WIDTH_MM / 2, x + STUD_WIDTH_MM / 2
        top, bottom = y + 1, y + depth - 1
        if kind == "wood":
            self.box("wood", y, depth, left, STUD_WIDTH_MM)
            return
        corners = [(right, top + 6), (right, top), (left, top)]
        if kind == FRAMINGS[STEEL_ACOUSTIC].stud:  # its web has a fold
            corners += [
                (left, y + depth * 0.3),
                (left + 16, y + depth * 0.5),
                (left, y + depth * 0.7),
            ]
        corners += [(left, bottom), (right, bottom), (right, bottom - 6)]
        self.metal(*zip(*corners, strict=True))

    def panels(self, core: Record, end: float, is_offset: bool) -> None:
        mat, board, spacing = core["panel_layer_mm"], core["panel_mm"], core["stud_spacing_mm"]
        for stud in FIRST_STUD_MM + spacing * (np.arange(-1, 2) + is_offset / 2):
            left, right = max(0, stud + 30), min(self.length, stud + spacing - 30)
            if right > left:
                self.box("elastic", end - mat, mat, left, right - left)
                self.box("board", end - mat - board, board, left, right - left)
        self.call_out(end - mat - board / 2, f"{board:g} mm panels on {mat:g} mm mat")

    def frame(self, core: Record, top: float, end: float, is_offset: bool) -> None:
        framing = FRAMINGS[core["framing"]]
        depth, spacing = core["stud_depth_mm"], core["stud_spacing_mm"]
        rows = [(FIRST_STUD_MM, top), (FIRST_STUD_MM + spacing / 2 * is_offset, end - depth)]
        for first, y in rows[: framing.stud_rows]:
            for x in self.positions(spacing, first):
                self.stud(framing.stud, x, y, depth)
        second_stud = FIRST_STUD_MM + spacing - STUD_WIDTH_MM / 2
        studs = self.wording.named(
            self.walls.catalogue.position(framing.stud, "stud"), depth
        ).words(plural=True)
        if framing.stud_rows == 2:
            studs += ", two rows"
        y = top + depth * 0.7 if is_offset or framing.stud_rows == 1 else end - depth * 0.3
        self.call_out(y, studs, second_stud)
        if core["framing"] == STEEL_BRACED:
            for x in self.positions(spacing) - STUD_WIDTH_MM / 2 - 5:
                self.metal([x, x + spacing / 2 * is_offset], [top + depth / 2, end - depth / 2])
            self.call_out(end - depth * 0.8, "braces between the rows", second_stud - 5)

    def cavity(self, core: Record, top: float) -> float:
        framing, depth = FRAMINGS[core["framing"]], core["stud_depth_mm"]
        end = top + (core["gap_mm"] or depth)
        inner_top = top + core["channel_depth_mm"]
        inner_end = end - core["channel_depth_mm"] * (core["channels"] > 1)
        if core["fill"] >= 0:
            crosses_middle = core["fill_mm"] > (inner_end - inner_top - core["middle_mm"]) / 2
            fill_depth = min(core["fill_mm"] + core["middle_mm"] * crosses_middle, end - top)
            self.fill(core, min(inner_top, end - fill_depth), fill_depth, 0.3)
        elif core["gap_mm"]:
            self.call_out(
                inner_top + (inner_end - inner_top) / 4,
                f"{self.wording.length(core['gap_mm'])} empty cavity",
            )
        for y in [top, inner_end][: int(core["channels"])]:
            self.channel(y, core["channel_spacing_mm"], core["channel_depth_mm"])
        is_offset = framing.stud_rows == 2 and (
            core["framing"] == WOOD_STAGGERED or inner_end - inner_top <= 2 * depth
        )
        if core["middle"] != NO_LEAF:
            self.leaf(core["middle"], (inner_top + inner_end - core["middle_mm"]) / 2, "middle: ")
        if core["panel"] >= 0:
            self.panels(core, end, is_offset)
        if framing.stud and depth and core["stud_spacing_mm"]:
            self.frame(core, inner_top, inner_end, is_offset)
        return end

    def ties(self, core: Record, top: float, grip: float) -> None:
        """Across the gap that starts at `top`, and `grip` into each leaf."""
        if core["ties"] == NO_TIES:
            return
        gap, places = core["gap_mm"], self.positions(TIE_PITCH_MM, 2 * FIRST_STUD_MM)
        kinks = np.array([0, 0, 1, -1, 1, 0, 0]) * 9 * (core["ties"] == FLEXIBLE_TIES)
        ys = [top - grip, *(top + gap * np.linspace(0.2, 0.8, 5)), top + gap + grip]
        for x in places:
            self.metal(x + kinks, ys)
        self.call_out(top + gap * 0.58, f"{TIES[core['ties']]} ties", places[-1])

    def surround(self, core: Record, top: float, leaf_b_mm: float, thickness: float) -> float:
        """What the leaves of a cavity wall stand against. Returns the x where it ends."""
        gap, x = core["gap_mm"], self.length
        if core["edges"] == PARTED_EDGES:
            self.box("surround", 0, top, x, SURROUND_MM)
            self.box("surround", top + gap, thickness - top - gap, x, SURROUND_MM)
        else:
            self.box("surround", 0, thickness, x, SURROUND_MM)
        y, dot = top + gap * 0.86, x + SURROUND_MM / 2
        if core["edges"] == ELASTIC_EDGES:
            self.box("elastic", top + gap, leaf_b_mm, x - STRIP_MM, STRIP_MM)
            y, dot = top + gap + leaf_b_mm * 0.15, x - STRIP_MM / 2
        self.call_out(y, f"{EDGES[core['edges']]} edges: {_EDGE_DETAIL[core['edges']]}", dot)
        return x + SURROUND_MM

    def lining(self, position: int, top: float, side: str) -> float:
        if position == NO_LINING:
            return top
        lining = self.walls.linings[position]
        gap, end = lining["gap_mm"], top + lining["thickness_mm"]

        def start(off_wall: float, depth: float) -> float:
            """The y of a part that stands this far off the wall."""
            return end - off_wall - depth if side == "a" else top + off_wall

        self.leaf(lining["leaf"], start(gap, lining["thickness_mm"] - gap), f"lining {side}: ")
        (frame,), (depth,) = lining_frame(self.walls.linings[[position]], self.walls.catalogue)
        if lining["fill"] >= 0:
            fill_mm = lining["fill_mm"]
            self.fill(lining, start(0, fill_mm), fill_mm, 0.2 if side == "b" else 0.8)
        across = (
            f"in {'a' if lining['fill'] >= 0 else 'an empty'} gap of {self.wording.length(gap)}"
        )
        if lining["fixing"] == CHANNELS:
            deep = min(gap, CHANNEL_DEPTH_MM)
            self.channel(start(gap - deep, deep), LINING_SPACING_MM, deep)
        if frame >= 0:
            is_wood = lining["fixing"] in (BATTENS, CHANNELS)
            y, places = (
                start(0 if is_wood else gap - depth, depth),
                self.positions(LINING_SPACING_MM),
            )
            for x in places:
                self.stud("wood" if is_wood else "steel", x, y, depth)
            what = "battens" if is_wood else "free-standing studs"
            self.call_out(
                y + depth / 2, f"{what} {across}", places[-1] - STUD_WIDTH_MM / 2 * (not is_wood)
            )
        elif lining["fixing"] == BONDED and gap > lining["fill_mm"]:
            depth, places = gap - lining["fill_mm"], self.positions(DAB_PITCH_MM)
            y = start(lining["fill_mm"], depth)
            for x in places:
                self.box("adhesive", y, depth, x - 35, 70)
            self.call_out(y + depth / 2, f"dabs {across}", places[-1])
        return end


def _dimension(axes: Axes, start: tuple[float, float], end: tuple[float, float], size: str) -> None:
    arrow = {"arrowstyle": "|-|,widthA=0.3,widthB=0.3", "color": GREY, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", start, end, arrowprops=arrow, annotation_clip=False)
    upright = start[0] == end[0]
    axes.annotate(
        size,
        ((start[0] + end[0]) / 2, (start[1] + end[1]) / 2),
        (-8, 0) if upright else (0, -9),
        textcoords="offset points",
        ha="center",
        va="center",
        rotation=90 if upright else 0,
        annotation_clip=False,
    )


def _draw(section: Section, wall: int) -> float:
    """Every part, from side a to side b. Returns the x where the drawing ends."""
    walls = section.walls
    core, is_double = walls.core_of(wall), not walls.is_single[wall]
    face_a = section.lining(walls.lining_a[wall], 0, "a")
    gap_top = section.leaf(walls.leaf_a[wall], face_a, "a: " if is_double else "")
    gap_end = section.cavity(core, gap_top)
    face_b = section.leaf(walls.leaf_b[wall], gap_end, "b: ")
    thickness = section.lining(walls.lining_b[wall], face_b, "b")
    if not is_double or core["framing"] != NO_FRAME:
        return section.length
    section.ties(core, gap_top, min(gap_top - face_a, face_b - gap_end) / 2)
    return section.surround(core, gap_top, face_b - gap_end, thickness)


def section_figure(
    slug: str, subject: str, walls: WallBatch, wall: int, market: Market | None = None
) -> Figure:
    wording = Wording(walls, market, is_brief=True)
    spacing, thickness = walls.core_of(wall)["stud_spacing_mm"], float(walls.thickness_mm[wall])
    widest_bay = max(spacing, LINING_SPACING_MM if walls.is_lined[wall] else 0)
    drawing = Drawing()
    drawing.set_layout_engine("none")
    axes = drawing.add_axes((0, 0, 1, 1))
    section = Section(axes, wording, max(widest_bay + 2 * FIRST_STUD_MM, 500, 1.3 * thickness))
    length = _draw(section, wall)

    total_width = length * 1.85
    mm_an_inch = total_width / WIDTH_INCHES
    texts = [textwrap.fill(label(text, 70), 33) for _, _, text in sorted(section.labels)]
    heights = np.array([0.1 + 0.15 * len(text.splitlines()) for text in texts]) * mm_an_inch
    heights *= max(1, thickness / heights.sum())
    centres = thickness / 2 - heights.sum() / 2 + np.cumsum(heights) - heights / 2
    for (y, x, _), text, centre in zip(sorted(section.labels), texts, centres, strict=True):
        axes.plot([x, length * 1.01, length * 1.06], [y, y, centre], color=INK, linewidth=0.6)
        axes.plot(x, y, ".", color=INK, markersize=3)
        axes.text(length * 1.07, centre, text, va="center", fontsize=9)
    _dimension(axes, (-0.025 * length, 0), (-0.025 * length, thickness), wording.length(thickness))
    below = thickness + 0.14 * mm_an_inch
    if spacing:
        _dimension(
            axes, (FIRST_STUD_MM, below), (FIRST_STUD_MM + spacing, below), wording.length(spacing)
        )
    overhang = (heights.sum() - thickness) / 2 + 0.1 * mm_an_inch
    top, bottom = -overhang, max(thickness + overhang, below + 0.28 * mm_an_inch)
    axes.set(xlim=(-0.09 * length, total_width - 0.09 * length), ylim=(bottom, top))
    axes.set_axis_off()
    drawing.set_size_inches(WIDTH_INCHES, (bottom - top) / mm_an_inch)
    return Figure(slug, f"{subject}: a horizontal section, to scale.", drawing)
