"""Cost against rating."""

from typing import Any

from matplotlib.ticker import MaxNLocator

from optiwall.reports.document import Figure
from optiwall.reports.figures.style import (
    BLUE,
    GREEN,
    GREY,
    INK,
    RED,
    label,
    legend_below,
    new_axes,
)
from optiwall.search.answer import SearchResult
from optiwall.search.design import Design


def front_figure(result: SearchResult) -> Figure:
    drawing, axes = new_axes(4.2)
    name, target = next(iter(result.targets.items()))
    tips: dict[str, str] = {}

    def rating(design: Design) -> float:
        return target + design.headroom_db

    def mark(designs: list[Design], legend: str, **style: Any) -> None:
        for number, design in enumerate(designs):
            gid = f"wall{len(tips)}"
            achieved = ", ".join(f"{key} {value:g}" for key, value in design.achieved.items())
            tips[gid] = f"{achieved}, {design.cost:.2f} {result.currency}/m². {design.description}"
            shown = "" if number else legend
            axes.plot(rating(design), design.cost, linestyle="", gid=gid, label=shown, **style)

    axes.axvline(
        target, color=INK, linestyle="--", linewidth=1.1, label=f"Target, {name} {target:g}"
    )
    costs = [design.cost for design in result.front]
    axes.step(list(map(rating, result.front)), costs, where="pre", color=BLUE, linewidth=1)
    others = [
        design for design in result.by_framing.values() if design and design not in result.front
    ]
    mark(
        others,
        "Cheapest of another framing",
        marker="^",
        color=GREY,
        markerfacecolor="white",
        markersize=7,
    )
    mark(result.front, "Cheapest at each rating", marker="o", color=BLUE, markersize=6)
    for role, design, marker, colour, size in (
        ("best", result.best, "*", RED, 15),
        ("safe", result.safe, "D", GREEN, 9),
    ):
        if design:
            legend = f"{role.capitalize()}, {design.cost:.2f}"
            mark(
                [design], legend, marker=marker, color=colour, markeredgecolor=INK, markersize=size
            )
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    several = len(result.targets) > 1
    axes.set_xlabel(
        f"{name} target plus the least headroom of all targets, dB"
        if several
        else f"Predicted {name}, dB"
    )
    axes.set_ylabel(f"Cost, {label(result.currency)}/m²")
    legend_below(drawing)
    return Figure("cost_against_rating", "What each further decibel costs.", drawing, tips)
