"""Shares from 0 to 1, for factors by bands or responses."""

from collections.abc import Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure as Drawing

from optiwall.arrays import Floats
from optiwall.reports.figures.style import GREY, INK, label, new_axes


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
