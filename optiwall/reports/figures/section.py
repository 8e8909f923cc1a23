"""A horizontal section through a wall, to scale, with its layers labelled."""

import textwrap

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Drawing

from optiwall.reports.document import Figure
from optiwall.reports.figures.section_parts import FIRST_STUD_MM, Section
from optiwall.reports.figures.style import GREY, INK, WIDTH_INCHES, label
from optiwall.walls.batch import WallBatch
from optiwall.walls.framings import NO_FRAME
from optiwall.walls.linings import LINING_SPACING_MM


def _dimension(
    axes: Axes, start: tuple[float, float], end: tuple[float, float], size: float
) -> None:
    arrow = {"arrowstyle": "|-|,widthA=0.3,widthB=0.3", "color": GREY, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", start, end, arrowprops=arrow, annotation_clip=False)
    upright = start[0] == end[0]
    axes.annotate(
        f"{size:g} mm",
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


def section_figure(slug: str, subject: str, walls: WallBatch, wall: int) -> Figure:
    spacing, thickness = walls.core_of(wall)["stud_spacing_mm"], float(walls.thickness_mm[wall])
    widest_bay = max(spacing, LINING_SPACING_MM if walls.is_lined[wall] else 0)
    drawing = Drawing()
    drawing.set_layout_engine("none")
    axes = drawing.add_axes((0, 0, 1, 1))
    section = Section(axes, walls, max(widest_bay + 2 * FIRST_STUD_MM, 500, 1.3 * thickness))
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
    _dimension(axes, (-0.025 * length, 0), (-0.025 * length, thickness), round(thickness, 1))
    below = thickness + 0.14 * mm_an_inch
    if spacing:
        _dimension(axes, (FIRST_STUD_MM, below), (FIRST_STUD_MM + spacing, below), spacing)
    overhang = (heights.sum() - thickness) / 2 + 0.1 * mm_an_inch
    top, bottom = -overhang, max(thickness + overhang, below + 0.28 * mm_an_inch)
    axes.set(xlim=(-0.09 * length, total_width - 0.09 * length), ylim=(bottom, top))
    axes.set_axis_off()
    drawing.set_size_inches(WIDTH_INCHES, (bottom - top) / mm_an_inch)
    return Figure(slug, f"{subject}: a horizontal section, to scale.", drawing)
