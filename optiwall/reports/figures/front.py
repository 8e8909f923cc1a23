"""Cost against rating, and against carbon."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from optiwall.acoustics.ratings import as_printed
from optiwall.reports.document import Figure
from optiwall.reports.figures.style import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PALE,
    label,
    legend_below,
    new_axes,
)
from optiwall.reports.search_answer import ROLE_NAMES
from optiwall.search.answer import SearchResult
from optiwall.search.blocks import AIMS
from optiwall.search.design import Design, design_of, in_brief
from optiwall.search.rivals import carbon_trade
from optiwall.search.sweep import Sweeper
from optiwall.walls.columns import WallRow
from optiwall.walls.local_names import Money

LOWEST_SHOWN_DB = 12  # under the target
DEAREST_SHOWN = 2.0  # times the dearest wall of the answer, in the figure of carbon
MOST_CARBON_MARKS = 40
_ON_FRONT: dict[str, Any] = {"marker": "o", "color": BLUE, "markersize": 6}
_OTHER_FRAMING: dict[str, Any] = {"marker": "^", "color": GREY, "mfc": "white", "markersize": 7}
_ROLES: dict[str, dict[str, Any]] = {
    "best": {"marker": "o", "color": "white", "markersize": 9},
    "symmetric": {"marker": "s", "color": ORANGE, "markersize": 8},
    "safe": {"marker": "D", "color": GREEN, "markersize": 10},
}


class _Marks:
    """Walls as marks that tell their build-up when they are pointed at."""

    def __init__(self, axes: Axes, money: Money) -> None:
        self._axes, self._money = axes, money
        self.tips: dict[str, str] = {}
        self.walls: dict[str, WallRow] = {}

    def add(self, design: Design, x: float, y: float, legend: str, **style: Any) -> None:
        gid = f"wall{len(self.tips)}"
        achieved = ", ".join(
            f"{as_printed(key)} {value:g}" for key, value in design.achieved.items()
        )
        self.tips[gid] = f"{achieved}, {self._money.words(design.cost)}. {in_brief(design)}"
        self.walls[gid] = design.wall
        is_listed = any(line.get_label() == legend for line in self._axes.lines)
        self._axes.plot(x, y, linestyle="", gid=gid, label="" if is_listed else legend, **style)


def _answers(result: SearchResult) -> dict[str, Design]:
    roles = {role: getattr(result, role) for role in _ROLES}
    return {r: d for r, d in roles.items() if d and (r != "symmetric" or d != result.safe)}


def front_figure(result: SearchResult) -> Figure:
    drawing, axes = new_axes(4.2)
    money, aim = result.search.money, AIMS[result.minimise]
    marks, scale = _Marks(axes, money), 1 if aim.unit else money.area_m2
    name, target = next(iter(result.targets.items()))
    least = result.search.least_predictions[name]
    lowest = min(0, result.front[-1].headroom_db) - LOWEST_SHOWN_DB
    front = [design for design in result.front if design.headroom_db >= lowest]

    def place(design: Design) -> tuple[float, float]:
        return least + design.headroom_db, scale * getattr(design, aim.attribute)

    axes.axvline(
        target,
        color=INK,
        linestyle="--",
        linewidth=1.1,
        label=f"Target, {as_printed(name)} {target:g}",
    )
    if least > target:
        with_term = f"With the code's safety term, {least:g}"
        axes.axvline(least, color=INK, linestyle=":", linewidth=1.1, label=with_term)
    barred = [*front, *(each for each in _answers(result).values() if each not in front)]
    ratings, values = np.array([place(design) for design in barred]).T
    margins = np.array([design.achieved[name] - design.safely_achieved[name] for design in barred])
    if not np.isnan(margins).all():
        legend = f"Margin, at {100 * result.confidence:g} % confidence"
        axes.hlines(values, ratings - margins, ratings, BLUE, alpha=0.25, linewidth=4, label=legend)
    axes.plot(ratings[: len(front)], values[: len(front)], color=BLUE, linewidth=1)
    others = [design for design in result.by_framing.values() if design and design not in front]
    for design in others:
        legend = f"{aim.superlative.capitalize()} of another framing"
        marks.add(design, *place(design), legend, **_OTHER_FRAMING)
    for design in front:
        legend = f"{aim.superlative.capitalize()} at each rating"
        marks.add(design, *place(design), legend, **_ON_FRONT)
    for role, design in _answers(result).items():
        legend = f"{ROLE_NAMES[role].capitalize()}, {place(design)[1]:.{1 if aim.unit else 2}f}"
        marks.add(design, *place(design), legend, markeredgecolor=INK, **_ROLES[role])
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set_xlabel(
        f"{as_printed(name)} target plus the least headroom of all targets, dB"
        if len(result.targets) > 1
        else f"Predicted {as_printed(name)}, dB"
    )
    axes.set_ylabel(f"{result.minimise.capitalize()}, {aim.unit or label(money.unit)}")
    legend_below(drawing, 2 if least > target else 3)
    caption = (
        "What each further decibel costs. A wall is safe if its whole bar lies right of the target."
    )
    if least > target:
        caption += " Its mark must also reach the safety term."
    return Figure("cost_against_rating", caption, drawing, marks.tips, walls=marks.walls)


def carbon_figure(result: SearchResult) -> list[Figure]:
    """None if no wall is safe, or if its carbon is not known."""
    search, outcome, safe = result.search, result.outcome, result.safe
    if not (safe and safe.cost and safe.carbon_kg_m2 is not None):
        return []
    leaders = [each for each in (outcome.leaders.safe(), outcome.leaders.symmetric()) if each]
    most_cost = DEAREST_SHOWN * safe.cost
    trade = carbon_trade(Sweeper(search, outcome.space), leaders, most_cost)
    drawing, axes = new_axes(4.0)
    marks = _Marks(axes, result.search.money)
    axes.plot(*trade.sample[:, [1, 0]].T, ".", color=PALE, label="A sample of the safe walls")
    axes.step(*trade.front[:, [1, 0]].T, where="pre", color=BLUE, linewidth=1)
    picks = np.unique(np.linspace(0, len(trade.front) - 1, MOST_CARBON_MARKS).round().astype(int))
    for cost, carbon, block, number in trade.front[picks]:
        design = design_of(search, outcome, int(block), int(number))
        marks.add(design, carbon, cost, "Least carbon for the cost", **_ON_FRONT)
    marks.add(
        safe, safe.carbon_kg_m2, safe.cost, "Recommended", markeredgecolor=INK, **_ROLES["safe"]
    )
    axes.set_xlim(0, min(axes.get_xlim()[1], 2.5 * trade.front[:, 1].max()))
    axes.set_xlabel("Fossil carbon, A1 to A3, kg CO₂e/m²")
    axes.set_ylabel(f"Cost, {label(result.search.money.currency)}/m²")
    legend_below(drawing)
    caption = f"Cost against carbon, for safe walls that cost up to {most_cost:.0f}."
    if not trade.is_exact:
        caption += " The space is so large that only a sample was looked at."
    return [Figure("cost_against_carbon", caption, drawing, marks.tips, walls=marks.walls)]
