"""What a sensitivity study ranks: the changes to a wall, and the factors, overall and by band."""

import textwrap

import numpy as np

from optiwall.acoustics.bands import BANDS
from optiwall.acoustics.ratings import as_printed
from optiwall.reports.document import Figure
from optiwall.reports.figures.style import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    PALE,
    band_axis,
    label,
    legend_below,
    new_axes,
    new_grid,
)
from optiwall.reports.sensitivity_tables import capitalised
from optiwall.uncertainty.factors import with_unit, words
from optiwall.uncertainty.indices import NOT_MODELLED
from optiwall.uncertainty.sensitivity import SensitivityResult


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
    costs.set_yticks(range(len(changes)), [f"{c.cost_added:+z.2f}" for c in changes], fontsize=8.5)
    costs.set_ylabel(f"Cost, {label(result.currency)}/m²")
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
    drawing, panels = new_grid(len(modelled), 2, 2.2 if len(modelled) < 5 else 1.7, sharey=True)
    for axes, factor in zip(panels, modelled, strict=True):
        total, low, high = (
            100 * np.array([*result.bands[key][factor].values()])
            for key in ("ST", "ST_low", "ST_high")
        )
        axes.fill_between(range(len(BANDS)), low, high, color=f"{BLUE}33", linewidth=0)
        axes.plot(total, "o-", color=BLUE, markersize=3)
        band_axis(axes)
        axes.set(ylim=(-4, 106), title=label(words(factor)), xlabel="")
        axes.tick_params(labelsize=8.5)
    drawing.supxlabel("Frequency, Hz", fontsize=9.5)
    drawing.supylabel("Share of R's variance, %", fontsize=9.5)
    caption = "Which factor governs where: ST of the wall's R in each band, with its 90 % interval."
    return [Figure("bands", caption, drawing)]
