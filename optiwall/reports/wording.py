"""What several reports say alike: of ratings, spectra and the methods behind them."""

from collections.abc import Callable, Iterable

import numpy as np

from optiwall.acoustics.bands import BANDS
from optiwall.models.fitted import FittedMethod
from optiwall.models.method import Method
from optiwall.reports.document import ReportTable
from optiwall.text.notes import Note, Say, listed

MOST_WALLS_DRAWN = 6


def rating_words(ratings: dict[str, np.ndarray], row: int, apparent: bool = False) -> str:
    rw, c, ctr, stc = (ratings[name][row] for name in ("Rw", "C", "Ctr", "STC"))
    terms = "" if np.isnan(c) else f" (C {c:z.3g}; Ctr {ctr:z.3g})"
    parts = []
    if not np.isnan(rw):
        parts.append(f"{'R′w' if apparent else 'Rw'} {rw:.4g}{terms}")
    if not np.isnan(stc):
        parts.append(f"STC {stc:.4g}")
    return listed(parts) or "neither Rw nor STC, for lack of bands"


def range_words(values: np.ndarray) -> str:
    known = values[~np.isnan(values)]
    return (
        f": Rw {' to '.join(dict.fromkeys(f'{v:.4g}' for v in (known.min(), known.max())))}"
        if len(known)
        else ""
    )


def band_table(slug: str, title: str, curves: dict[str, np.ndarray]) -> ReportTable:
    rows = [[band, *(curve[i] for curve in curves.values())] for i, band in enumerate(BANDS)]
    rows = [row for row in rows if not np.isnan(row[1:]).all()]
    return ReportTable(slug, title, {"Hz": "d", **dict.fromkeys(curves, ".1f")}, rows)


LABORATORY_NOTE = Note(
    "Laboratory R leaves out flanking and leaks, so a wall in a building will do less well.",
    Say.METHOD,
)


def error_note(method: Method) -> Note:
    accuracy = method.accuracy
    if accuracy is None:
        text = f"The method {method.name} is unvalidated: no tests back it, so it has no margin."
        return Note(text, Say.DOUBTFUL, "method")
    if accuracy.margin_db is None:
        margin = ""
    elif isinstance(method, FittedMethod):
        margin = "; each wall has its own margin"
    else:
        margin = f"; 9 in 10 are overrated by {accuracy.margin_db:g} or less"
    return Note(
        f"The method {method.name} has a mean error of {accuracy.mae:.1f} points and a bias of"
        f" {accuracy.bias:+.1f} on {accuracy.n} walls ({accuracy.basis}){margin}.",
        Say.METHOD,
        "method",
    )


def method_paragraphs(
    methods: Iterable[Method], name_quantity: Callable[[str], str] = str
) -> list[str]:
    """A paragraph on each method. `name_quantity` words the quantity of each validity range."""

    def ranges(method: Method) -> str:
        named = (span._replace(quantity=name_quantity(span.quantity)) for span in method.ranges)
        return "; ".join(map(str, named))

    return [
        f"Method {method.name}: {method.covers}. Source: {method.citation}."
        f" {error_note(method)} Validity range: {ranges(method)}."
        for method in dict.fromkeys(methods)
    ]
