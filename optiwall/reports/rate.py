"""The report of `rate`."""

import numpy as np

from optiwall.acoustics.ratings import RATING_COLUMNS
from optiwall.lab.ratings import Ratings
from optiwall.reports.document import Figure, Report, Table, frame_table
from optiwall.reports.ratings import MOST_WALLS_DRAWN, band_table, range_words, rating_words

_RATINGS_METHOD = (
    "Rw and its adaptation terms follow ISO 717-1, STC follows ASTM E413, and OITC ASTM E1332, each"
    " from a second-hand transcription. A rating that needs a missing band is left out."
)


def ratings_report(result: Ratings, for_page: bool = True) -> Report:
    ratings, ids, spec = result._ratings, result._ids, ".1f" if result.continuous else "g"
    answer = f"Rated {len(result):,} spectra{range_words(result.Rw)}."
    if len(result) == 1:
        answer = f"The spectrum rates {rating_words(ratings, 0)}."
    tables = []
    for slug, title, names in (
        ("ratings", "Ratings", RATING_COLUMNS[:5]),
        ("terms", "Extended-range terms", RATING_COLUMNS[5:]),
    ):
        if slug == "ratings" or not np.isnan([ratings[name] for name in names]).all():
            rows = list(
                zip(map(str, ids), *(ratings[name].tolist() for name in names), strict=True)
            )
            headings = [
                name.replace("_", "-").replace("50-", " 50-", 1).replace("100-", " 100-")
                for name in names
            ]
            tables.append(Table(slug, title, {"id": "", **dict.fromkeys(headings, spec)}, rows))
    if result.from_levels:
        shown = {
            f"R, {name}" if len(result) > 1 else "R": values
            for name, values in zip(ids[:6], result.R, strict=False)
        }
        tables.append(band_table("spectra", "R = L1 − L2 + 10 lg(S/A), dB", shown))
        tables += [frame_table("ratings_and_spectra", result.to_frame())] * for_page
    notes = [
        *result.notes,
        *(
            f"{ids[row]}: {text}"
            for row, texts in list(result._warnings.items())[:50]
            for text in texts
        ),
    ]
    notes += ["Only octave bands are given, so they are rated as octaves."] * result.in_octaves
    notes += ["These ratings are unrounded, and not the standards' own."] * result.continuous
    notes += ["A dash marks a rating that needs a missing band."] * any(
        np.isnan(ratings[n]).any() for n in RATING_COLUMNS[:5]
    )

    def figures() -> list[Figure]:
        from optiwall.reports.figures.spectra import spectrum_figure

        return [
            spectrum_figure(
                f"spectrum_{row + 1}",
                str(ids[row]),
                result.R[row],
                result.Rw[row],
                "Measured",
                in_octaves=result.in_octaves,
            )
            for row in range(min(len(result), MOST_WALLS_DRAWN))
        ]

    return Report("Sound insulation ratings", [answer], tables, notes, [_RATINGS_METHOD], figures)
