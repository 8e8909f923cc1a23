"""One look for every figure. Series differ in marker and line as well as in colour."""

import contextlib
import io
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextvars import ContextVar
from typing import Any
from xml.etree import ElementTree

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Drawing
from matplotlib.ticker import FixedLocator

from optiwall.acoustics.bands import BANDS
from optiwall.reports.document import Figure, printable

# Okabe and Ito's colours, which colour-blind readers can tell apart.
BLUE, ORANGE, GREEN, RED, PURPLE = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#D55E00",
    "#CC79A7",
)
INK, GREY, PALE = "#1b1f24", "#6b7280", "#d9dde3"
SHADES = "cividis"  # its lightness rises steadily, so it survives a grey print
WIDTH_INCHES = 6.8
NO_METADATA = dict.fromkeys(("Date", "Creator", "Format", "Type"))
_SERIES = list(
    zip((BLUE, RED, GREEN, ORANGE, PURPLE, INK), "os^DvP", ("-", "--", "-.", ":") * 2, strict=False)
)
_SVG = "http://www.w3.org/2000/svg"
_SETTINGS: dict[Any, Any] = {
    "text.parse_math": False,  # a $ in a label is a dollar sign
    "svg.fonttype": "none",
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans", "Verdana"],
    "font.size": 9.5,
    "axes.titlesize": 9.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#e8eaee",
    "legend.frameon": False,
    "legend.fontsize": 9,
    "lines.markersize": 4.5,
    "hatch.linewidth": 0.6,
    "figure.constrained_layout.use": True,
}
_blanks: ContextVar[list[Drawing] | None] = ContextVar("blanks", default=None)


@contextlib.contextmanager
def house_style() -> Iterator[None]:
    with matplotlib.rc_context(_SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the browser supplies the font
        yield


def series(number: int, **changes: Any) -> dict[str, Any]:
    colour, marker, line = _SERIES[number % len(_SERIES)]
    return {"color": colour, "marker": marker, "linestyle": line} | changes


def label(text: object, longest: int = 40) -> str:
    """Users' text, short enough for a figure."""
    words = printable(" ".join(str(text).split()))
    return words if len(words) <= longest else f"{words[: longest - 1]}…"


def new_axes(height: float = 3.9) -> tuple[Drawing, Axes]:
    drawing = (_blanks.get() or [Drawing()]).pop()
    drawing.set_size_inches(WIDTH_INCHES, height)
    return drawing, drawing.gca()


@contextlib.contextmanager
def drawing_on(blanks: list[Drawing]) -> Iterator[None]:
    """Meanwhile `new_axes` takes its drawing from these, which were made ahead of need."""
    token = _blanks.set(blanks)
    try:
        yield
    finally:
        _blanks.reset(token)


def new_grid(count: int, columns: int, height: float, **shared: Any) -> tuple[Drawing, list[Axes]]:
    """`count` panels, each `height` inches high."""
    columns = min(columns, count)
    rows = -(-count // columns)
    drawing = Drawing(figsize=(WIDTH_INCHES, rows * height + 0.3))
    panels = list(drawing.subplots(rows, columns, squeeze=False, **shared).flat)
    for spare in panels[count:]:
        spare.remove()
    return drawing, panels[:count]


def legend_below(drawing: Drawing, columns: int = 3) -> None:
    handles, names = drawing.axes[0].get_legend_handles_labels()
    drawing.legend(handles, names, loc="outside lower center", ncols=columns)


def band_axis(axes: Axes) -> None:
    """Third octaves at equal steps, labelled at the octaves."""
    axes.set_xticks(range(1, len(BANDS), 3), [str(band) for band in BANDS[1::3]])
    axes.xaxis.set_minor_locator(FixedLocator(range(len(BANDS))))
    axes.set(xlim=(-0.5, len(BANDS) - 0.5), xlabel="Frequency, Hz")


def _saved(drawing: Drawing) -> str:
    text = io.StringIO()
    drawing.savefig(text, format="svg", metadata=NO_METADATA)
    return text.getvalue()


def svg_text(
    figure: Figure, links: Mapping[str, str] | None = None, save: Callable[[Drawing], str] = _saved
) -> str:
    """The same figure gives the same bytes, and each tip becomes its point's <title>.

    `links` gives the address that the point with that gid leads to.
    """
    with matplotlib.rc_context({"svg.hashsalt": figure.slug}):
        saved = save(figure.drawing)
    ElementTree.register_namespace("", _SVG)
    ElementTree.register_namespace("xlink", "http://www.w3.org/1999/xlink")
    root = ElementTree.fromstring(saved)
    root.set("role", "group" if links else "img")
    root.set("aria-label", printable(figure.caption))
    for group in root.iter(f"{{{_SVG}}}g"):
        gid = group.attrib.pop("id", "")
        if tip := (figure.tips or {}).get(gid):
            group.attrib |= {"class": "point", "tabindex": "0"}
            if links and gid in links:
                group.tag = f"{{{_SVG}}}a"
                group.set("href", links[gid])
            group.insert(0, ElementTree.Element(f"{{{_SVG}}}title"))
            group[0].text = printable(tip)
    for element in root.iter():
        if "d" in element.attrib:
            element.set("d", " ".join(element.attrib["d"].split()))
        element.tail = None
    return ElementTree.tostring(root, encoding="unicode")
