"""Ratings and spectra in words and tables."""

import numpy as np

from optiwall.acoustics.bands import BANDS
from optiwall.reports.document import ReportTable, listed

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
