"""One spectrum on the form of a test certificate, marked as calculated."""

import textwrap
from pathlib import PurePath
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Drawing
from matplotlib.patches import Rectangle

from optiwall.acoustics.bands import BAND_COUNT, BANDS
from optiwall.acoustics.ratings import (
    FURTHER_COLUMNS,
    RW_CONTOUR,
    RW_OCTAVE_CONTOUR,
)
from optiwall.acoustics.weighting import (
    HALF_UP,
    IMPACT_CONTOUR,
    IMPACT_OCTAVE_CONTOUR,
    OCTAVE_ALLOWANCE,
)
from optiwall.arrays import Floats
from optiwall.lab.ratings import Ratings
from optiwall.lab.spectra import QUANTITIES
from optiwall.reports.document import Figure
from optiwall.reports.figures.style import BLUE, GREY, INK, ORANGE, RED, band_axis, label
from optiwall.reports.rate import (
    american_ratings,
    primed,
    rating_with_terms,
    room_words,
    term_heading,
    uncertainty_sentence,
)
from optiwall.version import VERSION

# Millimetres from the top left. The graph has the standards' scale: 5 to a band, and 2 to a dB.
_WIDTH, _HEIGHT, _MARGIN = 178.0, 208.0, 4.0
_GRAPH_LEFT, _GRAPH_TOP, _GRAPH_WIDTH, _GRAPH_HEIGHT = 69.0, 36.0, 105.0, 120.0
_ROW, _SPAN_DB = 5.2, 60


def _reference_curve(result: Ratings, row: int) -> Floats:
    """The shifted curve by band, with NaN outside its range."""
    quantity, in_octaves = result.spectra.quantity(row), result.in_octaves
    contour = RW_OCTAVE_CONTOUR if in_octaves else RW_CONTOUR
    shape, rating = np.array(contour.shape), result.ratings[quantity.rating][row]
    if quantity.is_impact:
        impact = IMPACT_OCTAVE_CONTOUR if in_octaves else IMPACT_CONTOUR
        shape = (OCTAVE_ALLOWANCE if in_octaves else 0) - np.array(impact.shape)
    curve = np.full(BAND_COUNT, np.nan)
    curve[BANDS.index(contour.first_band) :: 3 if in_octaves else 1][: len(shape)] = rating + shape
    return curve


def _in_tenths(values: Floats) -> Floats:
    """As the rating rounds them."""
    return np.floor(values * 10 + HALF_UP) / 10


def _write(sheet: Axes, x: float, y: float, text: str, size: float = 8.5, **style: Any) -> None:
    sheet.text(x, y, text, {"fontsize": size, "va": "center", "color": INK} | style)


def _box(sheet: Axes, x: float, y: float, width: float, height: float, **style: Any) -> None:
    plain: dict[str, Any] = {"facecolor": "none", "edgecolor": INK, "linewidth": 0.7}
    sheet.add_patch(Rectangle((x, y), width, height, clip_on=False, **plain | style))


def _heading(sheet: Axes, result: Ratings, row: int) -> None:
    quantity, middle = result.spectra.quantity(row), _WIDTH / 2
    title = f"{quantity.words.capitalize()}, {primed(quantity.symbol)}"
    _write(sheet, middle, 5.5, title, 12, ha="center", weight="bold")
    _box(sheet, _MARGIN, 9.5, _WIDTH - 2 * _MARGIN, 6.5, facecolor="#fdf1e7", edgecolor=RED)
    warning = "CALCULATED from the data supplied. This is not a laboratory's certificate."
    _write(sheet, middle, 12.9, warning, 9, ha="center", weight="bold")
    standard = "ISO 16283" if quantity.is_field else "ISO 10140"
    method = "Values by band as given, not checked against any levels"
    if (reduction := result.spectra.reduction) is not None:
        is_corrected = not np.isnan(reduction.averages["B2"][row]).all()
        corrected = "corrected" if is_corrected else "not corrected"
        method = f"Levels reduced as in {standard}, {corrected} for background noise"
    sizes = ", ".join(room_words(result, row))
    facts = {
        "Specimen": f"{label(result.spectra.ids[row], 50)}{'; ' if sizes else ''}{sizes}",
        "Data": label(PurePath(result.source).name or "an array", 75),
        "Method": method,
    }
    for line, (name, text) in enumerate(facts.items()):
        _write(sheet, _MARGIN, 20.5 + 5 * line, name, color=GREY)
        _write(sheet, _MARGIN + 20, 20.5 + 5 * line, text)


def _table(sheet: Axes, result: Ratings, row: int) -> None:
    """Bands in groups of three, as on the standards' forms."""
    quantity, spectra = result.spectra.quantity(row), result.spectra
    values, left, width = _in_tenths(spectra.values[row]), _MARGIN, 49
    is_limit = spectra.is_limit[row] if len(spectra.is_limit) else np.zeros(BAND_COUNT, bool)
    uncertainty = np.where(result.in_octaves, np.nan, quantity.band_uncertainty)
    has_uncertainty = not np.isnan(uncertainty).all()
    edges = (left + 13, left + 32, left + 46) if has_uncertainty else (left + 18, left + 42)
    top = _GRAPH_TOP + _GRAPH_HEIGHT - _ROW * BAND_COUNT
    _box(sheet, left, _GRAPH_TOP, width, top - _GRAPH_TOP, facecolor="#f1f4f8")
    for x, name, unit in zip(
        edges, ("f", primed(quantity.symbol), "u"), ("Hz", "dB", "dB"), strict=False
    ):
        _write(sheet, x, _GRAPH_TOP + 3.4, name, ha="right", weight="bold")
        _write(sheet, x, _GRAPH_TOP + 7.8, unit, ha="right", color=GREY)
    limit_sign = "≤ " if quantity.is_impact else "≥ "
    for at, band in enumerate(BANDS):
        if at % 3 == 0:
            _box(sheet, left, top + _ROW * at, width, 3 * _ROW)
        sign = limit_sign if is_limit[at] else ""
        cells = [f"{sign}{values[at]:z.1f}", f"{uncertainty[at]:.1f}"]
        cells = ["–", ""] if np.isnan(values[at]) else cells
        for x, text in zip(edges, (str(band), *cells), strict=False):
            _write(sheet, x, top + _ROW * (at + 0.55), text, ha="right")


def _graph(drawing: Drawing, result: Ratings, row: int) -> None:
    bottom = 1 - (_GRAPH_TOP + _GRAPH_HEIGHT) / _HEIGHT
    axes = drawing.add_axes(
        (_GRAPH_LEFT / _WIDTH, bottom, _GRAPH_WIDTH / _WIDTH, _GRAPH_HEIGHT / _HEIGHT)
    )
    quantity, spectra = result.spectra.quantity(row), result.spectra
    values, curve = spectra.values[row], _reference_curve(result, row)
    places = np.arange(BAND_COUNT)
    shown = places[1::3] if result.in_octaves else places
    axes.plot(shown, values[shown], color=BLUE, marker="o", label=primed(quantity.symbol), zorder=3)
    if spectra.is_limit[row : row + 1].any():
        limited = spectra.is_limit[row]
        marker: dict[str, Any] = {
            "marker": "v" if quantity.is_impact else "^",
            "markersize": 8,
            "zorder": 4,
        }
        axes.plot(
            places[limited],
            values[limited],
            color=RED,
            linestyle="",
            label="Limit of measurement",
            **marker,
        )
    if len(rated := places[~np.isnan(curve)]):
        deviations = (curve - _in_tenths(values))[rated] * (-1 if quantity.is_impact else 1)
        axes.plot(
            rated, curve[rated], "--", color=INK, linewidth=1.2, label="Shifted reference curve"
        )
        axes.fill_between(
            rated,
            values[rated],
            curve[rated],
            where=(deviations > 0).tolist(),
            interpolate=True,
            facecolor=f"{ORANGE}55",
            linewidth=0,
            label=f"Unfavourable deviations, {np.maximum(deviations, 0).sum():.1f} dB",
        )
    band_axis(axes)
    both = np.concatenate([values, curve])
    both = both[~np.isnan(both)] if not np.isnan(both).all() else np.array([30.0])
    low = 10 * np.floor(
        min(both.min() - 1, max((both.min() + both.max() - _SPAN_DB) / 2 + 5, 0)) / 10
    )
    axes.set_ylim(low, max(low + _SPAN_DB, 10 * np.ceil(both.max() / 10)))
    axes.set_ylabel(f"{primed(quantity.symbol)}, dB")
    axes.spines[:].set_visible(True)
    corner: Any = "lower left" if quantity.is_impact else "lower right"
    axes.legend(loc=corner, fontsize=8, frameon=True, edgecolor="none")


def _ratings(sheet: Axes, result: Ratings, row: int) -> None:
    quantity, top, left = result.spectra.quantity(row), 168.5, _MARGIN + 3
    _box(sheet, _MARGIN, top, _WIDTH - 2 * _MARGIN, 33)
    standard = f"Rating by ISO 717-{2 if quantity.is_impact else 1}"
    if result.continuous:
        standard += ", unrounded"
    _write(sheet, left, top + 4, standard, color=GREY)
    rating = rating_with_terms(result, row, quantity)
    _write(sheet, left, top + 11, rating or "None, for lack of bands", 13, weight="bold")
    names = ("CI50_2500",) if quantity.is_impact else FURTHER_COLUMNS
    for at, name in enumerate(names):
        value = result.ratings[name][row]
        x, y = 104 + 33 * (at % 2), top + 4 + 4.4 * (at // 2)
        _write(sheet, x, y, term_heading(name), 8, color=GREY)
        _write(
            sheet,
            x + 29 + 4 * (at % 2),
            y,
            "–" if np.isnan(value) else f"{value:z.3g}",
            8,
            ha="right",
        )
    others = [q for q in QUANTITIES if q != quantity and q.symbol in result.spectra.equivalents]
    also = ", ".join(filter(None, (rating_with_terms(result, row, other) for other in others)))
    lines = []
    if also:
        lines.append(f"{'Also' if quantity.is_field else 'If measured in a building'}: {also}.")
    if by_astm := american_ratings(result, row):
        lines.append(f"By ASTM: {', '.join(by_astm)}.")
    if result.spectra.is_limit[row : row + 1].any():
        lines.append("Some bands are limits of measurement, so the rating is a limit too.")
    if rating:
        lines.append(uncertainty_sentence(quantity))
    for line, text in enumerate(textwrap.wrap(" ".join(lines), 118)):
        _write(sheet, left, top + 18 + 4 * line, text, 7.5)
    footer = f"Calculated by optiwall {VERSION}, which has not witnessed the test."
    if not quantity.is_impact and not result.in_octaves:
        footer += " u is the standard uncertainty."
    _write(sheet, _MARGIN, _HEIGHT - 3.3, footer, 7.5, color=GREY)


def certificate_figure(result: Ratings, row: int) -> Figure:
    drawing = Drawing(figsize=(_WIDTH / 25.4, _HEIGHT / 25.4))
    drawing.set_layout_engine("none")
    sheet = drawing.add_axes((0, 0, 1, 1), xlim=(0, _WIDTH), ylim=(_HEIGHT, 0))
    sheet.set_axis_off()
    _box(sheet, 0.3, 0.3, _WIDTH - 0.6, _HEIGHT - 0.6, linewidth=1)
    for part in (_heading, _table, _ratings):
        part(sheet, result, row)
    _graph(drawing, result, row)
    caption = f"Specimen {result.spectra.ids[row]}, calculated and laid out as on a certificate."
    return Figure(f"spectrum_{row + 1}", caption, drawing, is_sheet=True)
