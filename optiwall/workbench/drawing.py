"""The reports' figures as SVG for the page, drawn soon enough to follow an edit."""

import contextlib
import functools
import io
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import matplotlib
from markupsafe import Markup
from matplotlib.backends.backend_svg import RendererSVG
from matplotlib.figure import Figure as Drawing
from matplotlib.textpath import TextToPath

from optiwall.reports.document import Figure
from optiwall.reports.figures.style import (
    NO_METADATA,
    drawing_on,
    house_style,
    legend_below,
    svg_text,
)

WIDE_INCHES, NARROW_INCHES = 5.8, 4.2  # less than on paper, so that the type comes out larger
PLOT_INCHES, LEFT_INCHES, RIGHT_INCHES, TOP_INCHES = 2.7, 0.58, 0.1, 0.36
AXIS_INCHES, LEGEND_ROW_INCHES = 0.6, 0.2
POINTS_AN_INCH, USUAL_TICKS = 72, 10
IDLE_AFTER_SECONDS = 0.06  # by when the browser has shown an answer
_NO_LAYOUT: dict[Any, Any] = {"figure.constrained_layout.use": False, "axes.titley": 1.0}
_turn = threading.Lock()  # matplotlib's settings are global
_blanks: list[Drawing] = []


class Drawn(NamedTuple):
    figure: Figure
    svg: Markup


@contextlib.contextmanager
def _my_turn() -> Iterator[None]:
    with _turn, house_style():
        yield


def _prepare_a_blank() -> None:
    """Making the axes and their ticks is a third of a plot's time, and needs no data."""
    with _my_turn(), matplotlib.rc_context(_NO_LAYOUT):
        if not _blanks:
            _blanks.append(Drawing(dpi=POINTS_AN_INCH))
            for axis in (_blanks[0].gca().xaxis, _blanks[0].gca().yaxis):
                axis.get_major_ticks(USUAL_TICKS)


class _Renderer(RendererSVG):
    """Remembers the sizes of texts, which hardly change from one edit to the next."""

    def get_text_width_height_descent(self, s: str, prop: Any, ismath: Any) -> Any:
        return _text_size(s, prop.copy(), ismath)


_text_size = functools.lru_cache(2000)(TextToPath().get_text_width_height_descent)


def _saved(drawing: Drawing) -> str:
    drawing.set_dpi(POINTS_AN_INCH)
    text = io.StringIO()
    renderer = _Renderer(*drawing.bbox.size, text, metadata=NO_METADATA)
    drawing.draw(renderer)
    renderer.finalize()
    return text.getvalue()


def _fix_margins(figure: Figure, is_narrow: bool) -> None:
    """For one plot above its legend. Working the margins out takes as long as drawing it."""
    drawing, (axes,) = figure.drawing, figure.drawing.axes
    width, columns = (NARROW_INCHES, 1) if is_narrow else (WIDE_INCHES, 2)
    rows = -(-len(drawing.legends[0].texts) // columns)
    if is_narrow or figure.walls is not None or len(drawing.legends[0].texts) > 4:
        drawing.legends[0].remove()
        legend_below(drawing, columns)
    below = AXIS_INCHES + rows * LEGEND_ROW_INCHES
    across, height = width - LEFT_INCHES - RIGHT_INCHES, below + PLOT_INCHES + TOP_INCHES
    drawing.set_size_inches(width, height)
    axes.set_position((LEFT_INCHES / width, below / height, across / width, PLOT_INCHES / height))
    axes.xaxis.set_label_coords(0.5, -0.3 / PLOT_INCHES)
    axes.yaxis.set_label_coords(-0.4 / across, 0.5)
    axes.minorticks_off()


def drawn_quickly(
    make: Callable[[], Figure],
    is_narrow: bool,
    link: Callable[[Mapping[str, Any]], str] | None = None,
) -> Drawn:
    """A section, or one plot. `link` gives the address of the wall that a mark stands for."""
    with _my_turn(), matplotlib.rc_context(_NO_LAYOUT), drawing_on(_blanks):
        figure = make()
        if figure.drawing.legends:
            _fix_margins(figure, is_narrow)
        links = {gid: link(wall) for gid, wall in (figure.walls or {}).items()} if link else None
        svg = Markup(svg_text(figure, links, _saved))
    if figure.drawing.legends:
        threading.Timer(IDLE_AFTER_SECONDS, _prepare_a_blank).start()
    return Drawn(figure, svg)


def drawn_in_full(
    make: Callable[[], Iterable[Figure]], slugs: Iterable[str] | None = None
) -> Iterator[Drawn]:
    """A report's figures, or those named. Other requests get a turn between them."""
    wanted = None if slugs is None else set(slugs)
    with _my_turn():
        figures = iter(make())
    while wanted is None or wanted:
        with _my_turn():
            if (figure := next(figures, None)) is None:
                return
            if wanted is not None and figure.slug not in wanted:
                continue
            svg = Markup(svg_text(figure))
        wanted = wanted and wanted - {figure.slug}
        yield Drawn(figure, svg)
