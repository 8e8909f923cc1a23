"""R against frequency."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from optiwall.acoustics.bands import BAND_COUNT, BANDS
from optiwall.acoustics.ratings import RW_CONTOUR, RW_OCTAVE_CONTOUR
from optiwall.arrays import Floats
from optiwall.models.prediction import Predicted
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

_POSITIONS = np.arange(BAND_COUNT)


def _plot(axes: Axes, values: Floats, **style: Any) -> None:
    known = ~np.isnan(values)
    is_octaves = not known[_POSITIONS % 3 != 1].any()
    axes.plot(_POSITIONS[known | (not is_octaves)], values[known | (not is_octaves)], **style)


def _reference(axes: Axes, values: Floats, rw: float, in_octaves: bool, prime: str) -> None:
    contour = RW_OCTAVE_CONTOUR if in_octaves else RW_CONTOUR
    bands = _POSITIONS[BANDS.index(contour.first_band) :: 3 if in_octaves else 1][
        : len(contour.shape)
    ]
    curve = rw + np.array(contour.shape)
    axes.plot(
        bands, curve, "--", color=INK, linewidth=1.2, label=f"Reference curve at R{prime}w {rw:.4g}"
    )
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
        label=f"Shortfalls, {np.maximum(curve - values[bands].round(1), 0).sum():.1f} dB in all",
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


def spectrum_figure(
    slug: str,
    subject: str,
    values: Floats,
    rw: float,
    name: str,
    frequencies: Mapping[str, float] | None = None,
    measured: Floats | None = None,
    in_octaves: bool = False,
    apparent: bool = False,
    band: tuple[Floats, Floats, str] | None = None,
) -> Figure:
    drawing, axes = new_axes(4.2)
    prime = "′" * apparent
    _plot(axes, values, color=BLUE, marker="o", linewidth=1.8, label=name, zorder=3)
    if band is not None and (band[1] > band[0]).any():
        low, high, words = band
        axes.fill_between(_POSITIONS, low, high, color=BLUE, alpha=0.13, linewidth=0, label=words)
    if measured is not None and not np.isnan(measured).all():
        _plot(
            axes,
            measured,
            color=RED,
            marker="s",
            markerfacecolor="white",
            linewidth=1,
            label="Measured",
        )
    if not np.isnan(rw):
        _reference(axes, values, rw, in_octaves, prime)
    _mark(axes, frequencies or {})
    band_axis(axes)
    axes.set_ylabel(f"{'Apparent sound' if apparent else 'Sound'} reduction index R{prime}, dB")
    legend_below(drawing, 2)
    return Figure(
        slug,
        f"{subject}: R{prime} by band, with the shifted reference curve of ISO 717-1.",
        drawing,
    )


def predicted_figure(
    slug: str, subject: str, predicted: Predicted, wall: int, measured: Floats | None = None
) -> list[Figure]:
    """Nothing for a method that gives no spectrum."""
    method = predicted.method(wall)
    if not method.has_spectra:
        return []
    frequencies = method.workings(predicted.walls.take([wall])).frequencies
    words = f"Where {2 * predicted.confidence - 1:.0%} of tests should fall"
    values, rw, name = (
        predicted.spectra[wall],
        predicted.ratings["Rw"][wall],
        f"Predicted by {label(method.name)}",
    )
    return [
        spectrum_figure(
            slug,
            subject,
            values,
            rw,
            name,
            frequencies,
            measured,
            False,
            bool(predicted.is_apparent[wall]),
            (*predicted.band(wall), words + " (assumed)" * method.band_is_assumed),
        )
    ]


def overlay_figure(slug: str, caption: str, curves: Mapping[str, Floats]) -> Figure:
    drawing, axes = new_axes(4.2)
    for number, (name, values) in enumerate(curves.items()):
        _plot(axes, values, label=f" {label(name)}", **series(number))
    band_axis(axes)
    axes.set_ylabel("Sound reduction index, dB")
    legend_below(drawing)
    return Figure(slug, caption, drawing)
