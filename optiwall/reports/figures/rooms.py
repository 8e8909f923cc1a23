"""Two rooms with the paths between them, and what a better wall is worth there."""

import math
from itertools import zip_longest

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch, Rectangle
from matplotlib.path import Path as Outline

from optiwall.acoustics.ratings import as_printed, laboratory_rating
from optiwall.building.one_wall import Building, SharedPath
from optiwall.building.paths import SEPARATING
from optiwall.building.rooms import FLANK_KINDS, Flank, kind_of
from optiwall.reports.document import Figure
from optiwall.reports.figures.style import (
    BLUE,
    GREY,
    INK,
    PALE,
    RED,
    house_style,
    label,
    legend_below,
    new_axes,
    new_grid,
)

# The wall stands at x = 0, and the flanks' faces at y = ±ROOM_HALF_HEIGHT.
ROOM_DEPTH, ROOM_HALF_HEIGHT, THICKNESS = 5.0, 3.0, 0.7
_IN_FLANK = ROOM_HALF_HEIGHT + THICKNESS / 2
_FLANK_TO_WALL = [(-2.3, 2.0), (-2.3, _IN_FLANK - 0.15), (-0.14, _IN_FLANK - 0.15), (-0.14, 1.2)]
_WALL_TO_FLANK = [(0.14, 1.9), (0.14, _IN_FLANK - 0.15), (2.3, _IN_FLANK - 0.15), (2.3, 1.8)]
_IN_TOP_FLANK = _IN_FLANK + 0.13
# For a flank along the top: each route's corners, and where its label stands.
_ROUTES = {
    "Ff": ([(-4.2, 2.0), (-4.2, _IN_TOP_FLANK), (4.2, _IN_TOP_FLANK), (4.2, 1.8)], (-4.0, 1.55)),
    "Fd": ([*_FLANK_TO_WALL, (1.5, 1.2)], (2.5, 1.15)),
    "Df": ([(-1.3, 1.9), *_WALL_TO_FLANK], (-1.5, 1.4)),
}


def _percent(share: float) -> str:
    return f"{share:.0%}" if share >= 0.005 else "<1%"


def _panels(flanks: tuple[Flank, ...]) -> list[tuple[str, Flank | None, Flank | None]]:
    """The title of each view, and the flanks along its top and its bottom."""
    floors, upper, upright = ([f for f in flanks if kind_of(f) == kind] for kind in FLANK_KINDS)
    if len(upper) > 1 or len(floors) > 1 or len(upright) > 2:  # their kinds do not place them
        return [("", *pair) for pair in zip_longest(flanks[::2], flanks[1::2])]
    sections = [("Section", *pair) for pair in zip_longest(upper, floors)]
    plans = [("Plan", *pair) for pair in zip_longest(upright[:1], upright[1:])]
    return [*sections, *plans] if flanks else [("", None, None)]


def _arrow(
    axes: Axes,
    corners: list[tuple[float, float]],
    path: SharedPath,
    colour: str,
    tips: dict[str, str],
) -> None:
    key = f"path-{len(tips)}"
    tips[key] = f"{label(path.flank)}, {path.path}: R {path.R:.1f} dB, {path.share:.1%}"
    width = 0.5 + 9 * path.share**0.75
    style = f"-|>,head_length={2.5 + width / 2},head_width={1.3 + width / 3}"
    axes.add_patch(
        FancyArrowPatch(
            path=Outline(corners),
            arrowstyle=style,
            linewidth=width,
            color=colour,
            joinstyle="miter",
            capstyle="butt",
            gid=key,
        )
    )


def _element(
    axes: Axes, corner: tuple[float, float], size: tuple[float, float], is_solid: bool
) -> None:
    colour = PALE if is_solid else "white"
    axes.add_patch(Rectangle(corner, *size, facecolor=colour, edgecolor=GREY, linewidth=0.7))


def _draw_flank(
    axes: Axes, flank: Flank, side: int, paths: list[SharedPath], colour: str, tips: dict[str, str]
) -> None:
    size = (2 * ROOM_DEPTH, side * THICKNESS)
    _element(axes, (-ROOM_DEPTH, side * ROOM_HALF_HEIGHT), size, not flank.is_light)
    share = _percent(sum(path.share for path in paths)) if paths else "no path"
    title = f"{label(flank.name, 26)}: {share}"
    axes.text(0, side * (_IN_FLANK + 0.85), title, ha="center", va="center", color=colour)
    for path in paths:
        corners, (x, y) = _ROUTES[path.path]
        _arrow(axes, [(across, side * up) for across, up in corners], path, colour, tips)
        words = f"{path.path} {_percent(path.share)}"
        axes.text(x, side * y, words, ha="center", va="center", fontsize=7.5, color=colour)


def rooms_figure(slug: str, building: Building, name: str) -> Figure:
    paths, panels = building.paths_of(name), _panels(building.rooms.flanks)
    worst = max(building.elements(name), key=lambda element: element.share).name
    direct = [path for path in paths if path.path == "Dd"]
    together = SharedPath(SEPARATING, "Dd", direct[0].R, sum(path.share for path in direct))
    together = together._replace(R=together.R + 10 * math.log10(direct[0].share / together.share))
    tips: dict[str, str] = {}
    with house_style():
        drawing, grid = new_grid(len(panels), 2, 3.1)
        for axes, (title, *flanks) in zip(grid, panels, strict=True):
            axes.set(title=title, aspect="equal", xlim=(-5.4, 5.4), ylim=(-4.7, 4.7))
            axes.set_axis_off()
            corner = (-THICKNESS / 2, -ROOM_HALF_HEIGHT)
            _element(axes, corner, (THICKNESS, 2 * ROOM_HALF_HEIGHT), building.is_built_in)
            for side, flank in zip((1, -1), flanks, strict=True):
                if flank:
                    own = [path for path in paths if path.flank == flank.name]
                    _draw_flank(axes, flank, side, own, RED if flank.name == worst else BLUE, tips)
            colour = RED if worst in {path.flank for path in direct} else INK
            _arrow(axes, [(-1.1, 0), (1.6, 0)], together, colour, tips)
            words = f"Dd {_percent(together.share)}"
            axes.text(-1.25, 0, words, ha="right", va="center", color=colour)
            axes.text(-ROOM_DEPTH, 0, "source", va="center", color=GREY, fontsize=8)
            axes.text(ROOM_DEPTH, 0, "receiving", ha="right", va="center", color=GREY, fontsize=8)
    caption = (
        f"The paths between the rooms, for {as_printed(name)}. The wider an arrow, the more of the"
        " sound it carries, and red marks the element that carries most. Not to scale."
    )
    if len(direct) > 1:
        caption += " Dd includes the openings."
    return Figure(slug, caption, drawing, tips)


def better_wall_figure(slug: str, building: Building, name: str, target: float | None) -> Figure:
    own, knee = building.wall_rating(name), building.stops_paying_at(name)
    ceiling, field, rating = building.ceiling(name), as_printed(name), laboratory_rating(name)
    walls = np.linspace(min(own, knee) - 12, max(own + 4, knee + 10), 60)
    marks = np.array([own, knee])
    with house_style():
        drawing, axes = new_axes(3.4)
        axes.plot(walls, building.with_wall_rated(name, walls), color=BLUE, label="In these rooms")
        axes.axhline(ceiling, color=GREY, linestyle="--", label=f"Their limit, {ceiling:.1f} dB")
        if target is not None:
            axes.axhline(target, color=INK, linestyle=":", label=f"Target, {target:g} dB")
        this, last = building.with_wall_rated(name, marks)
        axes.plot(own, this, "o", color=RED, markersize=7, label=f"This wall, {rating} {own:g}")
        words = f"Stops paying, {rating} {math.ceil(knee)}"
        axes.plot(knee, last, "D", color=INK, markerfacecolor="none", markersize=7, label=words)
        axes.set(xlabel=f"{rating} of the wall, dB", ylabel=f"{field}, dB")
        legend_below(drawing)
    caption = f"{field} against the wall's laboratory rating, with the flanking paths as they are."
    return Figure(slug, caption, drawing)
