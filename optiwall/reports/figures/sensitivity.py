"""The figures of a sensitivity study."""

import textwrap
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from optiwall.acoustics.bands import BANDS
from optiwall.acoustics.ratings import as_printed
from optiwall.reports.document import Figure
from optiwall.reports.figures.section import section_figure
from optiwall.reports.figures.spectra import predicted_figure
from optiwall.reports.figures.style import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    PALE,
    RED,
    SHADES,
    band_axis,
    label,
    legend_below,
    new_axes,
    new_grid,
)
from optiwall.reports.flanking import building_figures
from optiwall.reports.sensitivity_tables import money_of, wide_bands_sentence
from optiwall.uncertainty.factors import with_unit, words
from optiwall.uncertainty.indices import NOT_MODELLED
from optiwall.uncertainty.output import COST
from optiwall.uncertainty.sensitivity import SensitivityResult
from optiwall.uncertainty.sweeps import Curve, Map
from optiwall.uncertainty.workmanship import Workmanship
from optiwall.walls.descriptions import capitalised
from optiwall.walls.local_names import INCH_MM


def changes_figure(result: SensitivityResult) -> Figure:
    changes = result.changes
    drawing, axes = new_axes(1.0 + 0.42 * len(changes))
    gains, lows, highs = np.array([(c.gain_db, c.low, c.high) for c in changes]).T
    axes.barh(
        range(len(changes)),
        gains,
        0.55,
        xerr=[gains - lows, highs - gains],
        color=[BLUE if change.surely_gains else PALE for change in changes],
        edgecolor=INK,
        linewidth=0.5,
        error_kw={"capsize": 3, "linewidth": 1},
    )
    names = [textwrap.fill(label(capitalised(c.change), 120), 46) for c in changes]
    axes.set_yticks(range(len(changes)), names, fontsize=8)
    axes.axvline(0, color=INK, linewidth=0.8)
    axes.set(ylim=(len(changes) - 0.4, -0.6), xlabel="Gain, dB")
    axes.grid(axis="y", visible=False)
    costs = axes.secondary_yaxis("right")
    money = money_of(result)
    added = [f"{change.cost_added * money.area_m2:+z.2f}" for change in changes]
    costs.set_yticks(range(len(changes)), added, fontsize=8.5)
    costs.set_ylabel(f"Cost, {label(money.unit)}")
    costs.tick_params(length=0)
    costs.spines[:].set_visible(False)
    caption = "Changes with stocked products, the best value first, each with its 90 % interval."
    if not all(change.surely_gains for change in changes):
        caption += " A pale bar may be no gain at all, or is little tested."
    return Figure("changes", caption, drawing)


def indices_figure(result: SensitivityResult) -> Figure:
    indices = sorted(result.indices, key=lambda index: -index.weight)
    drawing, axes = new_axes(1.2 + 0.5 * len(indices))
    is_sobol = result.technique == "Sobol"
    bars = [("S1", "Alone (S1)", BLUE, ""), ("ST", "With interactions (ST)", ORANGE, "///")]
    bars = bars if is_sobol else [("mu_star", "Mean absolute effect (μ*)", BLUE, "")]
    for number, (key, name, colour, hatch) in enumerate(bars):
        places = np.arange(len(indices)) + 0.38 * (number - (len(bars) - 1) / 2)
        sizes, lows, highs = (
            np.array([getattr(index, key + end) for index in indices], float)
            for end in ("", "_low", "_high")
        )
        axes.barh(
            places,
            sizes,
            0.36,
            xerr=np.abs([sizes - lows, highs - sizes]),
            color=colour,
            hatch=hatch,
            edgecolor=INK,
            linewidth=0.5,
            label=name,
            error_kw={"capsize": 3, "linewidth": 1},
        )
    for place, index in enumerate(indices):
        if index.status == NOT_MODELLED:
            axes.text(0, place, f" {NOT_MODELLED}", va="center", color=GREY)
    names = [f"{with_unit(i.factor)}\n{label(result.factors[i.factor])}" for i in indices]
    axes.set_yticks(range(len(indices)), names, fontsize=8.5)
    unit = "dB" if result.workmanship else f"{label(result.currency)}/m²"
    axes.set(
        ylim=(len(indices) - 0.4, -0.6),
        xlabel="Share of the variance" if is_sobol else f"Effect of the whole range, {unit}",
    )
    axes.grid(axis="y", visible=False)
    legend_below(drawing)
    of_model = " that include the model's error" if result.workmanship else ""
    caption = f"{result.technique} indices of {as_printed(result.output)}, with 90 % intervals"
    return Figure("indices", f"{caption}{of_model}.", drawing)


def band_figures(result: SensitivityResult) -> list[Figure]:
    """A panel for each factor, since their intervals would hide each other. None for one factor."""
    shares = result.bands.get("ST", {})
    modelled = [factor for factor, row in shares.items() if not np.isnan([*row.values()]).all()]
    if len(modelled) < 2:
        return []
    too_wide = wide_bands_sentence(result)
    drawing, panels = new_grid(len(modelled), 2, 2.2 if len(modelled) < 5 else 1.7, sharey=True)
    for axes, factor in zip(panels, modelled, strict=True):
        total, low, high = (
            100 * np.array([*result.bands[key][factor].values()])
            for key in ("ST", "ST_low", "ST_high")
        )
        if not too_wide:
            axes.fill_between(range(len(BANDS)), low, high, color=f"{BLUE}33", linewidth=0)
        axes.plot(total, "o-", color=BLUE, markersize=3)
        band_axis(axes)
        axes.set(ylim=(-4, 106), title=label(words(factor)), xlabel="")
        axes.tick_params(labelsize=8.5)
    drawing.supxlabel("Frequency, Hz", fontsize=9.5)
    drawing.supylabel("Share of R's variance, %", fontsize=9.5)
    caption = "Which factor governs where: ST of the wall's R in each band."
    caption += f" {too_wide or 'The shading is its 90 % interval.'}"
    return [Figure("bands", caption, drawing)]


_THIS_WALL: dict[str, Any] = {
    "marker": "*",
    "linestyle": "",
    "color": RED,
    "markeredgecolor": INK,
    "clip_on": False,
    "zorder": 5,
    "label": "This wall",
}


def _target(result: SensitivityResult) -> str:
    return f"{as_printed(result.output)} {result.target:g}"


def _output_axis(result: SensitivityResult) -> str:
    return (
        f"Cost, {label(result.currency)}/m²"
        if result.output == COST
        else f"{as_printed(result.output)}, unrounded, dB"
    )


def _curve(axes: Axes, curve: Curve, result: SensitivityResult, is_modelled: bool) -> None:
    is_text = isinstance(curve.values[0], str)
    places = np.arange(len(curve.values)) if is_text else np.array(curve.values)
    bands, own, name = [], curve.own, with_unit(curve.factor)
    if result.stock.imperial and curve.factor.endswith("_mm"):
        places, own, name = places / INCH_MM, own and own / INCH_MM, f"{words(curve.factor)} (in)"
    if result.workmanship:
        bands.append((curve.low, curve.high, f"{BLUE}22", "The rating"))
    if result.workmanship and is_modelled:
        bands.append((curve.step_low, curve.step_high, f"{BLUE}55", "The step from this wall"))
    for low, high, colour, legend in bands:
        if is_text:
            axes.bar(places, high - low, 0.4, low, color=colour, label=legend)
        else:
            axes.fill_between(places, low, high, color=colour, linewidth=0, label=legend)
    line = "o" if is_text else "-" if len(places) > 12 else "o-"
    axes.plot(places, curve.output, line, color=BLUE, linewidth=1.8)
    if is_text:
        names = [label(value, 20) for value in curve.values]
        axes.set_xticks(places, names, rotation=30, ha="right")
        axes.use_sticky_edges = False
        own = curve.values.index(own) if own in curve.values else None
    if own is not None and places.min() <= own <= places.max():
        axes.plot(own, result.value, markersize=12, **_THIS_WALL)
    if result.target is not None:
        axes.axhline(result.target, color=INK, linestyle="--", linewidth=1, label=_target(result))
    name = textwrap.fill(label(name, 48), 32)
    axes.set_xlabel(name if is_modelled else f"{name}\n({NOT_MODELLED})", fontsize=9)


def _curves(result: SensitivityResult) -> Figure:
    count = len(result.curves)
    drawing, panels = new_grid(count, 2 if count in (2, 4) else 3, 2.6, sharey=True)
    ignored = {index.factor for index in result.indices if index.status == NOT_MODELLED}
    keys: dict[str, Any] = {}
    for axes, curve in zip(panels, result.curves, strict=True):
        _curve(axes, curve, result, curve.factor not in ignored)
        keys |= {name: mark for mark, name in zip(*axes.get_legend_handles_labels(), strict=True)}
    drawing.supylabel(_output_axis(result), fontsize=9.5)
    if keys:
        drawing.legend(keys.values(), keys.keys(), loc="outside lower center", ncols=4)
    caption = f"{as_printed(result.output)} against each factor, the others as in the wall itself."
    if result.workmanship:
        caption += (
            " The pale band is the 90 % interval of the rating. The darker one is that of the step"
            " from this wall, in which much of the error cancels."
        )
    return Figure("curves", caption, drawing)


def _contour(result: SensitivityResult, grid: Map) -> Figure:
    drawing, axes = new_axes(4.4)
    round_levels = MaxNLocator(12, steps=[1, 2, 5, 10])
    filled = axes.contourf(
        grid.x, grid.y, grid.output, locator=round_levels, cmap=SHADES, alpha=0.6
    )
    lines = axes.contour(filled, colors=INK, linewidths=0.4)
    axes.clabel(
        lines,
        [level for level in np.asarray(lines.levels) if level != result.target],
        fmt="%g",
        fontsize=8,
    )
    drawing.colorbar(filled, label=_output_axis(result)).solids.set_rasterized(False)  # type: ignore[union-attr]
    caption = f"{as_printed(result.output)} over {' and '.join(map(words, grid.factors))}."
    if result.target is not None:
        if grid.output.min() < result.target < grid.output.max():
            axes.contour(
                grid.x,
                grid.y,
                grid.output,
                [result.target],
                colors=INK,
                linewidths=2.5,
                linestyles="--",
            )
            axes.plot([], [], "--", color=INK, linewidth=2.5, label=_target(result))
        else:
            caption += (
                f" The whole map is {'above' if grid.output.min() >= result.target else 'below'}"
                f" {_target(result)}."
            )
    own = {curve.factor: curve.own for curve in result.curves}
    x, y = (own.get(name) for name in grid.factors)
    if (
        x is not None
        and y is not None
        and grid.x[0] <= x <= grid.x[-1]
        and grid.y[0] <= y <= grid.y[-1]
    ):
        axes.plot(x, y, markersize=15, **_THIS_WALL)
    axes.set(
        xlabel=label(with_unit(grid.factors[0]), 60), ylabel=label(with_unit(grid.factors[1]), 60)
    )
    axes.grid(False)
    if axes.get_legend_handles_labels()[0]:
        legend_below(drawing)
    return Figure("contour", caption, drawing)


def _workmanship(result: SensitivityResult, built: Workmanship) -> Figure:
    drawing, axes = new_axes(3.0)
    samples = [(built.ratings, "Tolerances alone", {"color": BLUE})]
    if built.ratings_with_model_error is not None:
        samples.append(
            (
                built.ratings_with_model_error,
                "With the model's error",
                {"color": f"{ORANGE}88", "hatch": "///"},
            )
        )
    ends = [end for sample, _, _ in samples for end in np.percentile(sample, [0.1, 99.9])]
    edges = np.linspace(min(ends) - 0.25, max(ends) + 0.25, 50)
    for sample, name, style in samples:
        shares = 100 * np.histogram(sample, edges)[0] / len(sample)
        axes.stairs(
            shares,
            edges,
            fill=True,
            facecolor=style["color"],
            hatch=style.get("hatch"),
            edgecolor=INK,
            linewidth=0.5,
            label=name,
        )
    axes.axvline(built.target, color=INK, linestyle="--", label=_target(result))
    axes.set(xlabel=_output_axis(result), ylabel="Builds, %")
    legend_below(drawing)
    return Figure(
        "workmanship",
        f"{as_printed(result.output)} of {len(built.ratings):,} simulated builds.",
        drawing,
    )


def sensitivity_figures(result: SensitivityResult) -> Iterator[Figure]:
    """Each is drawn when it is asked for, since the workbench takes only the first few."""
    if result.curves:
        yield _curves(result)
    if result.changes:
        yield changes_figure(result)
    if result.contour and np.ptp(result.contour.output) > 1e-6:
        yield _contour(result, result.contour)
    if len(result.indices) > 1:
        yield indices_figure(result)
    yield from band_figures(result)
    if result.building:
        yield from building_figures(result.building, result.output, target=result.target)
    if result.workmanship:
        yield _workmanship(result, result.workmanship)
    if not result.predicted.walls.is_masses_only[0]:
        yield section_figure("section", "The wall", result.predicted.walls, 0, result.stock)
    yield from predicted_figure("spectrum", "The wall", result.predicted, 0, market=result.stock)
