"""The figures of ANOVA, refit and validation."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure as Drawing

from optiwall.arrays import Floats
from optiwall.lab.validation import Validation
from optiwall.reports.document import Figure
from optiwall.reports.figures.spectra import overlay_figure
from optiwall.reports.figures.style import (
    BLUE,
    GREY,
    INK,
    PALE,
    RED,
    label,
    legend_below,
    new_axes,
    new_grid,
    series,
)

if TYPE_CHECKING:
    from optiwall.lab.anova_result import AnovaResult, ResponseAnalysis
    from optiwall.lab.refit_result import RefitResult

RESPONSES_A_FIGURE, MOST_RESPONSES_DRAWN, MOST_SPECTRA, MOST_POINTS = 4, 24, 6, 2000


def heat_map(
    shares: Floats, rows: Sequence[str], columns: Sequence[str], across: str, blank: str
) -> Drawing:
    """Each cell gives its value in per cent, so that the colour is never needed."""
    drawing, axes = new_axes(1.15 + 0.34 * len(rows))
    shades = colormaps["Blues"]
    axes.pcolormesh(
        np.ma.masked_invalid(shares), cmap=shades, vmin=0, vmax=1, edgecolors="white", linewidth=0.5
    )
    for row, values in enumerate(shares):
        if np.isnan(values).all():
            axes.text(len(columns) / 2, row + 0.5, blank, ha="center", va="center", color=GREY)
        for column in np.flatnonzero(~np.isnan(values)):
            colour = "white" if values[column] > 0.55 else INK
            text = f"{100 * values[column]:z.0f}"
            axes.text(
                column + 0.5, row + 0.5, text, ha="center", va="center", color=colour, fontsize=7
            )
    axes.set_xticks(
        np.arange(len(columns)) + 0.5, [label(name, 14) for name in columns], rotation=90
    )
    axes.set_yticks(np.arange(len(rows)) + 0.5, [label(name, 30) for name in rows])
    axes.set(ylim=(len(rows), 0), xlabel=across)
    axes.grid(False)
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    return drawing


def _main_effects(result: "AnovaResult", names: list[str], number: int) -> Figure:
    drawing, panels = new_grid(len(names), 1, max(1.7, 3.0 / len(names)), sharex=True)
    ticks: dict[int, str] = {}
    for axes, name in zip(panels, names, strict=True):
        start = 0
        for position, (factor, effect) in enumerate(result.responses[name].factors.items()):
            levels = list(
                dict.fromkeys(
                    lv for r in result.responses.values() for lv in r.factors[factor].means
                )
            )
            means = effect.adjusted_means or effect.means
            places = range(start, start + len(levels))
            axes.plot(
                places,
                [means.get(level, np.nan) for level in levels],
                **series(position, linestyle="-"),
            )
            if effect.best is not None:
                best = places[levels.index(effect.best)], means[effect.best]
                axes.plot(*best, "o", markersize=11, markerfacecolor="none", color=INK)
            ticks |= {place: label(level, 14) for place, level in zip(places, levels, strict=True)}
            if axes is panels[0]:
                axes.text(
                    float(np.mean(places)),
                    1.08,
                    label(factor, 16),
                    transform=axes.get_xaxis_transform(),
                    ha="center",
                )
            start += len(levels) + 1
        is_ratio = result.responses[name].signal_to_noise is not None
        axes.set_ylabel(label(name, 16) + ("\nS/N, dB" if is_ratio else ""))
        axes.margins(y=0.2)
    panels[-1].set_xticks(list(ticks), list(ticks.values()), rotation=40, ha="right")
    drawing.set_figheight(drawing.get_figheight() + 0.7)
    return Figure(
        f"main_effects_{number}",
        f"Main effects: the mean {'S/N ' if is_ratio else ''}of {', '.join(names)} at each level."
        " A ring marks the best.",
        drawing,
    )


def _share_bars(analysis: "ResponseAnalysis") -> Drawing:
    shares = [effect.share for effect in analysis.factors.values()]
    shares.append(analysis.residual_ss / analysis.total_ss if analysis.total_ss else None)
    drawing, axes = new_axes(0.7 + 0.3 * len(shares))
    places, colours = range(len(shares)), [BLUE] * len(analysis.factors) + [GREY]
    bars = axes.barh(places, [100 * (share or 0) for share in shares], 0.6, color=colours)
    axes.bar_label(
        bars, ["not separable" if s is None else f"{100 * s:.1f}" for s in shares], padding=3
    )
    axes.set_yticks(places, [label(name, 30) for name in (*analysis.factors, "residual")])
    axes.set(xlim=(0, 108), ylim=(len(shares) - 0.5, -0.5), xlabel="Share of the variance, %")
    axes.grid(False, axis="y")
    return drawing


def anova_figures(result: "AnovaResult") -> list[Figure]:
    names, factors = list(result.responses)[:MOST_RESPONSES_DRAWN], list(result.summary)
    shares = np.array(
        [[result.responses[n].factors[f].share for n in names] for f in factors], float
    )
    if len(names) > 1:
        drawing = heat_map(shares, factors, names, "Response", "not separable")
    else:
        drawing = _share_bars(result.responses[names[0]])
    groups = [
        names[start : start + RESPONSES_A_FIGURE]
        for start in range(0, len(names), RESPONSES_A_FIGURE)
    ]
    return [
        Figure("shares", "Each factor's share of the variance, in per cent.", drawing),
        *(_main_effects(result, group, number) for number, group in enumerate(groups, 1)),
    ]


def _parity(groups: Mapping[str, tuple[Floats, Floats]], rating: str) -> Drawing:
    drawing, axes = new_axes(4.8)
    ends = np.concatenate([values for pair in groups.values() for values in pair])
    span = np.array([ends.min() - 2, ends.max() + 2])
    axes.fill_between(
        span, span - 3, span + 3, color=PALE, alpha=0.6, linewidth=0, label="Within 3"
    )
    axes.plot(span, span, color=GREY, linewidth=1)
    for number, (name, pair) in enumerate(groups.items()):
        points = np.unique(np.column_stack(pair), axis=0)
        points = points[:: -(-len(points) // MOST_POINTS)]
        style = series(number, linestyle="", markerfacecolor="none", markersize=6)
        axes.plot(*points.T, label=name, **style)
    axes.set(xlim=span, ylim=span, xlabel=f"Measured {rating}", ylabel=f"Predicted {rating}")
    legend_below(drawing, 4 if len(groups) > 3 else 3)
    return drawing


def validation_figures(result: Validation, subject: str) -> list[Figure]:
    found, walls = result.agreement, result.agreement.measured_walls
    framings = np.array(walls.framings)
    groups = {
        name: (found.measured[framings == name], found.predicted[framings == name])
        for name in result.by_framing
    }
    figures = [
        Figure(
            "agreement",
            f"{subject} against measured ratings, by framing.",
            _parity(groups, "rating"),
        )
    ]
    drawing, axes = new_axes(2.6)
    edges = np.arange(np.floor(found.errors.min()) - 0.5, np.ceil(found.errors.max()) + 1)
    axes.stairs(np.histogram(found.errors, edges)[0], edges, fill=True, color=BLUE)
    axes.set(xlabel="Predicted less measured, rating points", ylabel="Walls")
    figures.append(Figure("errors", "The errors. A positive one overrates the wall.", drawing))
    for number, wall in enumerate(np.flatnonzero(~np.isnan(found.rms))[:MOST_SPECTRA], 1):
        curves = {"Predicted": found.spectra[wall], "Measured": walls.spectra[wall]}
        caption = f"{walls.ids[wall]}: {found.rms[wall]:.1f} dB RMS from 100 to 3150 Hz."
        figures.append(overlay_figure(f"spectrum_{number}", caption, curves))
    return figures


def refit_figures(result: "RefitResult") -> list[Figure]:
    rows = result.rows[:: -(-len(result.rows) // MOST_POINTS)]
    measured, fitted, left_out, published, leverage = (
        np.array([getattr(row, name) for row in rows])
        for name in ("measured", "fitted", "left_out", "published", "leverage")
    )
    groups = {
        "Refitted, each row left out": (measured, left_out),
        "Published formula": (measured, published),
    }
    drawing, panels = new_grid(2, 2, 2.8, sharey=True)
    marked = np.array([row.influential for row in rows])
    for axes, x, name in zip(
        panels, (fitted, leverage), (f"Fitted {result.response}", "Leverage"), strict=True
    ):
        axes.axhline(0, color=INK, linewidth=0.8)
        axes.plot(
            x[~marked],
            (measured - fitted)[~marked],
            "o",
            color=BLUE,
            markerfacecolor="none",
            label="Row",
        )
        axes.plot(x[marked], (measured - fitted)[marked], "s", color=RED, label="Influential row")
        axes.set_xlabel(name)
    panels[0].set_ylabel("Measured less fitted, dB")
    legend_below(drawing)
    return [
        Figure(
            "agreement",
            "The refitted and the published formula against the measurements.",
            _parity(groups, result.response),
        ),
        Figure("residuals", "Residuals against the fitted value and against leverage.", drawing),
    ]
