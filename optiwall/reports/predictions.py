"""The reports of `rate`, `predict` and `compare`."""

import numpy as np

from optiwall.acoustics.bands import BANDS
from optiwall.acoustics.ratings import RATING_COLUMNS
from optiwall.api.comparison_result import Comparison
from optiwall.api.prediction_result import Prediction
from optiwall.lab.ratings import Ratings
from optiwall.reports.document import Figure, Report, Table, counted, frame_table, listed
from optiwall.reports.shared import bill_table, error_sentence, method_paragraphs, price_notes
from optiwall.walls.cost import bill_of_materials
from optiwall.walls.descriptions import describe

MOST_WALLS_DRAWN = 6
MOST_IDS_NAMED = 5
_RATINGS_METHOD = (
    "Rw and its adaptation terms follow ISO 717-1, STC follows ASTM E413, and OITC ASTM E1332, each"
    " from a second-hand transcription. A rating that needs a missing band is left out."
)


def _rating_words(ratings: dict[str, np.ndarray], row: int, apparent: bool = False) -> str:
    rw, c, ctr, stc = (ratings[name][row] for name in ("Rw", "C", "Ctr", "STC"))
    terms = "" if np.isnan(c) else f" (C {c:z.3g}; Ctr {ctr:z.3g})"
    parts = [f"R{'′' * apparent}w {rw:.4g}{terms}"] * (not np.isnan(rw)) + [f"STC {stc:.4g}"] * (
        not np.isnan(stc)
    )
    return listed(parts) or "neither Rw nor STC, for lack of bands"


def _range_words(values: np.ndarray) -> str:
    known = values[~np.isnan(values)]
    return (
        f": Rw {' to '.join(dict.fromkeys(f'{v:.4g}' for v in (known.min(), known.max())))}"
        if len(known)
        else ""
    )


def _band_table(slug: str, title: str, curves: dict[str, np.ndarray]) -> Table:
    rows = [[band, *(curve[i] for curve in curves.values())] for i, band in enumerate(BANDS)]
    rows = [row for row in rows if not np.isnan(row[1:]).all()]
    return Table(slug, title, {"Hz": "d", **dict.fromkeys(curves, ".1f")}, rows)


def ratings_report(result: Ratings, for_page: bool = True) -> Report:
    ratings, ids, spec = result._ratings, result._ids, ".1f" if result.continuous else "g"
    answer = f"Rated {len(result):,} spectra{_range_words(result.Rw)}."
    if len(result) == 1:
        answer = f"The spectrum rates {_rating_words(ratings, 0)}."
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
        tables.append(_band_table("spectra", "R = L1 − L2 + 10 lg(S/A), dB", shown))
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


def _summary_rows(result: Prediction) -> list[list[object]]:
    predicted = result._predicted
    names = np.array([method.name for method in predicted.methods], dtype=object)[predicted.chosen]
    columns = [
        map(str, result._ids),
        names,
        np.where(predicted.is_apparent, "R′", "R").tolist(),
        *(predicted.ratings[name].tolist() for name in ("Rw", "C", "Ctr", "STC")),
        predicted.margin_db.tolist(),
        result.cost.tolist(),
    ]
    return [list(row) for row in zip(*columns, strict=True)]


_SUMMARY = {
    "id": "",
    "Method": "",
    "Kind": "",
    **dict.fromkeys(("Rw", "C", "Ctr", "STC", "Margin"), "g"),
    "Cost": ".2f",
}


def _warnings(result: Prediction) -> list[str]:
    notes = []
    for rows, text in result._predicted.flags:
        ids = [str(name) for name in result._ids[rows][: MOST_IDS_NAMED + 1]]
        if len(ids) > MOST_IDS_NAMED:
            ids[MOST_IDS_NAMED] = f"{rows.sum() - MOST_IDS_NAMED:,} more"
        if ids:
            notes.append(text if rows.all() else f"{listed(ids)}: {text}")
    return notes


def _detail_tables(result: Prediction, wall: int) -> list[Table]:
    predicted, workings = result._predicted, result.workings(wall)
    suffix, of = ("", "") if len(result) == 1 else (f"_{wall + 1}", f", {result._ids[wall]}")
    curves = dict(workings.curves)
    if not any(np.array_equal(curve, result.R[wall]) for curve in curves.values()):
        curves["R"] = result.R[wall]
    frequencies = [[name, value] for name, value in workings.frequencies.items()]
    tables = [
        _band_table(f"bands{suffix}", f"By band, dB{of}", curves),
        Table(
            f"frequencies{suffix}",
            f"Characteristic frequencies{of}",
            {"Frequency": "", "Hz": ".1f"},
            frequencies,
        ),
    ]
    if not np.isnan(result.cost[wall]):
        lines = bill_of_materials(predicted.walls, wall)
        tables.append(
            bill_table(
                f"bill{suffix}", f"Bill of materials{of}", lines, predicted.walls.catalogue.currency
            )
        )
    return tables


def _wall_figures(result: Prediction) -> list[Figure]:
    from optiwall.reports.figures.section import section_figure
    from optiwall.reports.figures.spectra import predicted_figure

    predicted, measured, figures = result._predicted, result._measured(), []
    for wall in range(min(len(result), MOST_WALLS_DRAWN)):
        subject = f"Wall {result._ids[wall]}"
        if not predicted.walls.take([wall]).is_masses_only[0]:
            figures.append(section_figure(f"section_{wall + 1}", subject, predicted.walls, wall))
        figures += predicted_figure(
            f"spectrum_{wall + 1}",
            subject,
            predicted,
            wall,
            None if measured is None else measured[wall],
        )
    return figures


def prediction_report(result: Prediction, for_page: bool = True, details: bool = False) -> Report:
    predicted, catalogue = result._predicted, result._predicted.walls.catalogue
    methods = [predicted.methods[position] for position in np.unique(predicted.chosen)]
    is_mixed = 0 < predicted.is_apparent.sum() < len(result)
    answer = [
        f"Predicted {counted(len(result), 'wall')}{'' if is_mixed else _range_words(result.Rw)}."
    ]
    if len(result) == 1:
        words = _rating_words(predicted.ratings, 0, bool(predicted.is_apparent[0]))
        answer = [f"The method {methods[0].name} predicts {words}.", describe(predicted.walls, 0)]
    note = (
        "Kind: laboratory R or apparent R′. Margin: dB, one-sided 90 %. Cost:"
        f" {catalogue.currency}/m²."
    )
    tables = [Table("ratings", "Predictions", _SUMMARY, _summary_rows(result), note)]
    for wall in range(min(len(result), 100) if details or len(result) == 1 else 0):
        tables += _detail_tables(result, wall)
    tables += [frame_table("predictions", result.to_frame())] if for_page else []
    notes = [
        *result.notes,
        *_warnings(result),
        *(error_sentence(m) for m in methods if m.accuracy),
        *price_notes(catalogue),
    ]
    notes += [f"The first {MOST_WALLS_DRAWN} walls are drawn."] * (
        for_page and len(result) > MOST_WALLS_DRAWN
    )
    return Report(
        "Predicted sound insulation",
        answer,
        tables,
        notes,
        method_paragraphs(methods),
        lambda: _wall_figures(result),
    )


def comparison_report(result: Comparison, for_page: bool = True) -> Report:
    first = next(iter(result.predictions.values()))
    walls, methods = (
        first._predicted.walls,
        [p._predicted.method(0) for p in result.predictions.values()],
    )
    sentences = []
    for apparent in (False, True):
        rated = {
            name: p.Rw[0]
            for name, p in result.predictions.items()
            if p._predicted.is_apparent[0] == apparent and not np.isnan(p.Rw[0])
        }
        values = listed([f"{rw:g} by {name}" for name, rw in rated.items()])
        spread = f", a spread of {np.ptp(list(rated.values())):.3g} dB" if len(rated) > 1 else ""
        sentences += [
            f"{'Apparent R′w' if apparent else 'Laboratory Rw'} is {values}{spread}."
        ] * bool(rated)
    rows = [
        [
            *_summary_rows(prediction)[0][1:-1],
            method.accuracy.mae if method.accuracy else "unvalidated",
        ]
        for prediction, method in zip(result.predictions.values(), methods, strict=True)
    ]
    columns = {name: spec for name, spec in _SUMMARY.items() if name not in ("id", "Cost")} | {
        "Mean error": ".1f"
    }
    curves = {
        name + " (R′)" * bool(p._predicted.is_apparent[0]): p.R[0]
        for name, p in result.predictions.items()
        if not np.isnan(p.R).all()
    }
    tables = [
        Table("methods", "Each method that applies", columns, rows),
        _band_table("bands", "By band, dB", curves),
        Table(
            "refused",
            "Methods that do not apply",
            {"Method": "", "Why": ""},
            list(result.refused.items()),
        ),
    ]

    def figures() -> list[Figure]:
        from optiwall.reports.figures.section import section_figure
        from optiwall.reports.figures.spectra import overlay_figure

        measured = first._measured()
        drawn = curves | (
            {} if measured is None or np.isnan(measured).all() else {"Measured": measured[0]}
        )
        spectra = [overlay_figure("spectra", "The wall under each method.", drawn)] if drawn else []
        return spectra + (
            [] if walls.is_masses_only[0] else [section_figure("section", "The wall", walls, 0)]
        )

    notes = [
        *result.notes,
        *(text for prediction in result.predictions.values() for text in _warnings(prediction)),
    ]
    answer = [" ".join(sentences) or "No method gives Rw for this wall.", describe(walls, 0)]
    return Report(
        "One wall under every method", answer, tables, notes, method_paragraphs(methods), figures
    )
