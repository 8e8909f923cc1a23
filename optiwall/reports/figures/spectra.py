"""R against frequency."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from optiwall.acoustics.bands import BAND_COUNT, BANDS
from optiwall.acoustics.ratings import RW_CONTOUR, STC_CONTOUR, Contour
from optiwall.arrays import Floats
from optiwall.assessment.prediction import Predicted
from optiwall.reports.document import Figure
from optiwall.reports.figures.style import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    RED,
    band_axis,
    label,
    legend_below,
    new_axes,
    series,
)
from optiwall.walls.local_names import is_imperial
from optiwall.walls.market import Market

_POSITIONS = np.arange(BAND_COUNT)


def _plot(axes: Axes, values: Floats, **style: Any) -> None:
    known = ~np.isnan(values)
    is_octaves = not known[_POSITIONS % 3 != 1].any()
    axes.plot(_POSITIONS[known | (not is_octaves)], values[known | (not is_octaves)], **style)


def _reference(axes: Axes, values: Floats, contour: Contour, rating: float, name: str) -> None:
    bands = BANDS.index(contour.first_band) + np.arange(len(contour.shape))
    curve, steps = rating + np.array(contour.shape), contour.steps_a_decibel
    shortfall = np.maximum(curve - (values[bands] * steps).round() / steps, 0).sum()
    words = f"Reference curve at {name} {rating:.4g}"
    axes.plot(bands, curve, "--", color=INK, linewidth=1.2, label=words)
    axes.fill_between(
        bands,
        values[bands],
        curve,
        where=(values[bands] < curve).tolist(),
        interpolate=True,
        facecolor=f"{ORANGE}55",
        edgecolor=ORANGE,
        hatch="////",
        linewidth=0,
        label=f"Shortfalls, {shortfall:.1f} dB in all",
    )


def _mark(axes: Axes, frequencies: Mapping[str, float]) -> None:
    marks: dict[str, list[float]] = {}
    for name, frequency in frequencies.items():
        kind = "coincidence" if name.startswith(("coincidence", "fB", "fC")) else name
        kind = kind.partition(",")[0]  # a lining's or a middle leaf's resonance is one too
        if kind in ("resonance", "coincidence"):
            marks.setdefault(kind, []).append(frequency)
    for kind, found in marks.items():
        places = 13 + 10 * np.log10(np.array(found) / 1000)
        for place in places[(places > -0.5) & (places < BAND_COUNT - 0.5)]:
            axes.axvline(place, color=GREY, linestyle=":", linewidth=1.2)
        shown = (" to " if len(found) > 2 else " and ").join(
            dict.fromkeys(f"{float(f'{f:.2g}'):g}" for f in (min(found), max(found)))
        )
        place = float(np.clip(places.mean(), 0, BAND_COUNT - 1))
        height = (
            1.01
            if kind == "coincidence" or len(marks) < 2 or max(marks["coincidence"]) > 1200
            else 1.07
        )
        align = "left" if place < 2.5 else "right" if place > 16 else "center"
        position = {
            "left": place - 0.5,
            "right": min(place + 2, BAND_COUNT - 0.5),
            "center": place,
        }[align]
        axes.text(
            position,
            height,
            f"{kind} {shown} Hz",
            transform=axes.get_xaxis_transform(),
            ha=align,
            va="bottom",
            color=GREY,
            fontsize=9,
        )


def _uncertainty(axes: Axes, predicted: Predicted, wall: int) -> None:
    low, high = predicted.band(wall)
    if (high > low).any():
        words = f"Where {2 * predicted.confidence - 1:.0%} of tests should fall"
        if predicted.method(wall).band_is_assumed:
            words += " (assumed)"
        axes.fill_between(_POSITIONS, low, high, color=BLUE, alpha=0.13, linewidth=0, label=words)


def predicted_figure(
    slug: str,
    subject: str,
    predicted: Predicted,
    wall: int,
    measured: Floats | None = None,
    market: Market | None = None,
) -> list[Figure]:
    """A wall's predicted spectrum; an empty list for a method that gives none."""
    method, values = predicted.method(wall), predicted.spectra[wall]
    if not method.has_spectra:
        return []
    drawing, axes = new_axes(4.2)
    prime = "′" if predicted.is_apparent[wall] else ""
    _plot(axes, values, color=BLUE, marker="o", linewidth=1.8, label="Predicted", zorder=3)
    _uncertainty(axes, predicted, wall)
    if measured is not None and not np.isnan(measured).all():
        hollow = {"marker": "s", "markerfacecolor": "white"}
        _plot(axes, measured, color=RED, linewidth=1, label="Measured", **hollow)
    name, contour, standard = (
        ("STC", STC_CONTOUR, "ASTM E413")
        if is_imperial(market)
        else ("Rw", RW_CONTOUR, "ISO 717-1")
    )
    if not np.isnan(rating := predicted.ratings[name][wall]):
        _reference(axes, values, contour, rating, name.replace("R", f"R{prime}"))
    _mark(axes, method.workings(predicted.walls.take([wall])).frequencies)
    band_axis(axes)
    axes.set_ylabel(f"{'Apparent sound' if prime else 'Sound'} reduction index R{prime}, dB")
    legend_below(drawing, 2)
    caption = f"{subject}: R{prime} by band, with the shifted reference curve of {standard}."
    return [Figure(slug, caption, drawing)]


def overlay_figure(slug: str, caption: str, curves: Mapping[str, Floats]) -> Figure:
    drawing, axes = new_axes(4.2)
    for number, (name, values) in enumerate(curves.items()):
        _plot(axes, values, label=f" {label(name)}", **series(number))
    band_axis(axes)
    axes.set_ylabel("Sound reduction index, dB")
    legend_below(drawing)
    return Figure(slug, caption, drawing)
