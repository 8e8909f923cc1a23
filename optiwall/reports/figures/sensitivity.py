"""The figures of a sensitivity study."""

import numpy as np
from matplotlib.ticker import MaxNLocator

from optiwall.acoustics.bands import BANDS
from optiwall.reports.document import Figure
from optiwall.reports.figures.heat_map import heat_map
from optiwall.reports.figures.section import section_figure
from optiwall.reports.figures.spectra import predicted_figure
from optiwall.reports.figures.style import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    RED,
    SHADES,
    label,
    legend_below,
    new_axes,
    new_grid,
)
from optiwall.uncertainty.indices import NOT_MODELLED
from optiwall.uncertainty.sensitivity import SensitivityResult
from optiwall.uncertainty.sweeps import Map
from optiwall.uncertainty.workmanship import Workmanship


def _output_axis(result: SensitivityResult) -> str:
    return (
        f"Cost, {label(result.currency)}/m²"
        if result.output == "cost"
        else f"{result.output}, unrounded, dB"
    )


def _indices(result: SensitivityResult) -> Figure:
    indices = sorted(result.indices, key=lambda index: -index.weight)
    drawing, axes = new_axes(1.2 + 0.5 * len(indices))
    is_sobol = result.technique == "Sobol"
    bars = [("S1", "Alone (S1)", BLUE, ""), ("ST", "With interactions (ST)", ORANGE, "///")]
    bars = bars if is_sobol else [("mu_star", "Mean absolute effect (μ*)", BLUE, "")]
    for number, (key, name, colour, hatch) in enumerate(bars):
        places = np.arange(len(indices)) + 0.38 * (number - (len(bars) - 1) / 2)
        sizes, errors = (
            np.array([getattr(i, k) for i in indices], float) for k in (key, f"{key}_conf")
        )
        axes.barh(
            places,
            sizes,
            0.36,
            xerr=errors,
            color=colour,
            hatch=hatch,
            edgecolor=INK,
            linewidth=0.5,
            label=name,
        )
    for place, index in enumerate(indices):
        if index.status == NOT_MODELLED:
            axes.text(0, place, f" {NOT_MODELLED}", va="center", color=GREY)
    axes.set_yticks(range(len(indices)), [label(index.factor) for index in indices])
    axes.set(
        ylim=(len(indices) - 0.4, -0.6),
        xlabel="Share of the variance" if is_sobol else "Effect of the whole range",
    )
    axes.grid(axis="y", visible=False)
    legend_below(drawing)
    return Figure(
        "indices", f"{result.technique} indices of {result.output}, with 95 % intervals.", drawing
    )


def _curves(result: SensitivityResult) -> Figure:
    drawing, panels = new_grid(
        len(result.curves), 2 if len(result.curves) < 5 else 3, 2.4, sharey=True
    )
    ignored = {index.factor for index in result.indices if index.status == NOT_MODELLED}
    for axes, curve in zip(panels, result.curves, strict=True):
        if isinstance(curve.values[0], str):
            axes.plot(curve.output, "o", color=BLUE)
            axes.set_xticks(
                range(len(curve.values)),
                [label(v, 20) for v in curve.values],
                rotation=30,
                ha="right",
            )
        else:
            axes.plot(
                curve.values,
                curve.output,
                "-" if len(curve.values) > 12 else "o-",
                color=BLUE,
                linewidth=1.8,
            )
            own = result.wall.get(curve.factor)
            if own is not None and min(curve.values) <= own <= max(curve.values):
                axes.plot(own, result.value, "*", color=RED, markeredgecolor=INK, markersize=12)
        if result.target is not None:
            axes.axhline(result.target, color=INK, linestyle="--", linewidth=1)
        axes.set_xlabel(
            label(curve.factor) + f"\n({NOT_MODELLED})" * (curve.factor in ignored), fontsize=9
        )
    drawing.supylabel(_output_axis(result), fontsize=9.5)
    target = " The dashed line is the target." * (result.target is not None)
    caption = (
        f"{result.output} against each factor, the others as in the wall itself (the star).{target}"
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
    caption = f"{result.output} over {grid.factors[0]} and {grid.factors[1]}."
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
            axes.plot(
                [],
                [],
                "--",
                color=INK,
                linewidth=2.5,
                label=f"Target, {result.output} {result.target:g}",
            )
        else:
            caption += (
                f" The whole map is {'above' if grid.output.min() >= result.target else 'below'}"
                " the target."
            )
    x, y = (result.wall.get(name) for name in grid.factors)
    if (
        x is not None
        and y is not None
        and grid.x[0] <= x <= grid.x[-1]
        and grid.y[0] <= y <= grid.y[-1]
    ):
        axes.plot(
            x,
            y,
            "*",
            color=RED,
            markeredgecolor=INK,
            markersize=15,
            clip_on=False,
            zorder=5,
            label="This wall",
        )
    axes.set(xlabel=label(grid.factors[0]), ylabel=label(grid.factors[1]))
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
    ends = [end for sample, _, _ in samples for end in (sample.min(), sample.max())]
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
    axes.axvline(built.target, color=INK, linestyle="--", label="Target")
    axes.set(xlabel=_output_axis(result), ylabel="Builds, %")
    legend_below(drawing)
    return Figure(
        "workmanship", f"{result.output} of {len(built.ratings):,} simulated builds.", drawing
    )


def sensitivity_figures(result: SensitivityResult) -> list[Figure]:
    figures = [_curves(result)]
    if result.contour and np.ptp(result.contour.output) > 1e-6:
        figures.append(_contour(result, result.contour))
    figures.append(_indices(result))
    if total := result.bands.get("ST"):
        shares = np.array([list(row.values()) for row in total.values()])
        drawing = heat_map(
            shares, list(total), list(map(str, BANDS)), "Frequency, Hz", NOT_MODELLED
        )
        figures.append(
            Figure(
                "bands",
                "Which factor governs where: the total index of R in each band, in per cent.",
                drawing,
            )
        )
    if result.workmanship:
        figures.append(_workmanship(result, result.workmanship))
    if not result._predicted.walls.is_masses_only[0]:
        figures.append(section_figure("section", "The wall", result._predicted.walls, 0))
    return figures + predicted_figure("spectrum", "The wall", result._predicted, 0)
