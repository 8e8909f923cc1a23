"""The report of `rate`, and the words for a rating that its sheet shares."""

from dataclasses import replace
from itertools import compress

import numpy as np

from optiwall.acoustics.bands import BANDS
from optiwall.acoustics.ratings import (
    AMERICAN_RATINGS,
    FURTHER_COLUMNS,
    MAIN_COLUMNS,
    RATINGS,
)
from optiwall.acoustics.weighting import IMPACT_COLUMNS
from optiwall.lab.ratings import Ratings
from optiwall.lab.spectra import COVERAGE_95, QUANTITIES, Quantity
from optiwall.reports.document import Figure, Report, ReportTable, build_report, frame_table
from optiwall.reports.wording import MOST_WALLS_DRAWN, band_table
from optiwall.text.notes import Note, Say, listed

_RATINGS_METHOD = (
    "Airborne ratings follow ISO 717-1, impact ratings ISO 717-2, STC ASTM E413 and OITC ASTM"
    " E1332, each from a second-hand transcription, as are the uncertainties of ISO 12999-1. Those"
    " are the standard's figures for any sound test, and say nothing of the care taken in this one."
    " A rating that needs a missing band is left out."
)
_REDUCTION_METHOD = (
    "Microphones are averaged by energy, and source positions by transmission. The receiving level"
    " is corrected for a background less than 15 dB under it for R and Ln (ISO 10140-4), or 10 dB"
    " for field quantities (ISO 16283). At 6 dB or less, 1.3 dB is taken off and the band is a"
    " limit of measurement. With D = L1 − L2 and A = 0.16 V/T: R or R′ = D + 10 lg(S/A), DnT = D +"
    " 10 lg(T/0.5), Dn = D − 10 lg(A/10), Ln = L2 + 10 lg(A/10) and L′nT = L2 − 10 lg(T/0.5)."
    " ASTC is the STC of R′, and NIC is the STC of D."
)


def primed(symbol: str) -> str:
    return symbol.replace("'", "′")


def term_heading(name: str) -> str:
    """
    >>> term_heading("Ctr50_3150")
    'Ctr 50-3150'
    """
    return name.replace("_", "-").replace("50-", " 50-", 1).replace("100-", " 100-")


def rating_with_terms(result: Ratings, row: int, quantity: Quantity) -> str:
    """Such as 'DnT,w 58 (C -2; Ctr -7)', or '' if it cannot be had."""
    ratings, name = result.ratings, quantity.rating
    if name not in ratings or np.isnan(value := ratings[name][row]):
        return ""
    if quantity != result.spectra.quantity(row):
        sums = {term: ratings.get(f"{name}+{term}") for term in ("C", "Ctr")}
        terms = {term: total[row] - value for term, total in sums.items() if total is not None}
    else:
        terms = {t: ratings[t][row] for t in (("CI",) if quantity.is_impact else ("C", "Ctr"))}
    inside = "; ".join(f"{term} {size:z.3g}" for term, size in terms.items())
    return f"{primed(name)} {value:.4g}" + (f" ({inside})" if inside else "")


def american_ratings(result: Ratings, row: int) -> list[str]:
    """STC and OITC, which ASTM calls apparent when they are of R′."""
    prefix = "A" if result.spectra.quantity(row).is_field else ""
    values = {name: result.ratings[name][row] for name in AMERICAN_RATINGS}
    return [f"{prefix}{name} {value:.4g}" for name, value in values.items() if not np.isnan(value)]


def uncertainty_sentence(quantity: Quantity) -> str:
    (name, alone), *with_terms = quantity.uncertainty.items()
    between = "teams on one site" if quantity.is_field else "laboratories"
    terms = listed([f"{size} with {name.partition('+')[2]}" for name, size in with_terms])
    return (
        f"By ISO 12999-1, a measured {primed(name)} has a standard uncertainty of {alone} dB"
        f" between {between} ({terms}), or ±{COVERAGE_95 * alone:.1f} dB at 95%."
    )


def room_words(result: Ratings, row: int) -> list[str]:
    words = {"volume_m3": "V = {:.4g} m³", "area_m2": "S = {:.4g} m²"}
    sizes = {name: values[row] for name, values in result.spectra.sizes.items()}
    return [words[name].format(size) for name, size in sizes.items() if not np.isnan(size)]


def _quantities(result: Ratings) -> list[Quantity]:
    return [QUANTITIES[code] for code in np.unique(result.spectra.quantities).tolist()]


def _answer_for_one(result: Ratings) -> list[str]:
    quantity, spectra = result.spectra.quantity(0), result.spectra
    parts = [rating_with_terms(result, 0, quantity), *american_ratings(result, 0)[:1]]
    lacking = "neither Rw nor STC" if quantity.symbol == "R" else f"no {primed(quantity.rating)}"
    rates = listed(list(filter(None, parts))) or f"{lacking}, for lack of bands"
    is_bound = result.from_levels and parts[0] and spectra.is_limit[0, 3:19].any()
    bound = f"at {'most' if quantity.is_impact else 'least'} " if is_bound else ""
    answer = [f"The spectrum rates {bound}{rates}."]
    others = [q for q in QUANTITIES if q != quantity and q.symbol in spectra.equivalents]
    further = [rating_with_terms(result, 0, other) for other in others]
    for name in ("NIC",) if quantity.symbol == "R'" else ("ASTC", "NIC"):
        if name in result.ratings and not np.isnan(value := result.ratings[name][0]):
            further.append(f"{name} {value:.4g}")
    also = listed(list(filter(None, further)))
    lead = "It also gives" if quantity.is_field else "If it was measured in a building, it gives"
    sentences = ["It is an impact level, so lower is better."] if quantity.is_impact else []
    if also:
        sentences.append(f"{lead} {also}.")
    if parts[0]:
        sentences.append(uncertainty_sentence(quantity))
    return [*answer, " ".join(sentences)] if sentences else answer


def _answer_for_several(result: Ratings) -> list[str]:
    ranges = []
    for quantity in _quantities(result):
        values = result.ratings[quantity.rating][
            result.spectra.quantities == QUANTITIES.index(quantity)
        ]
        if len(known := values[~np.isnan(values)]):
            ends = dict.fromkeys(f"{value:.4g}" for value in (known.min(), known.max()))
            ranges.append(f"{primed(quantity.rating)} {' to '.join(ends)}")
    return [f"Rated {len(result):,} spectra{': ' if ranges else ''}{', '.join(ranges)}."]


def _rating_tables(result: Ratings) -> list[ReportTable]:
    ratings, quantities = result.ratings, _quantities(result)
    spec = ".1f" if result.continuous else "g"
    own = [quantity.rating for quantity in quantities]
    main = list(own)
    if any(not quantity.is_impact for quantity in quantities):
        main += ["C", "Ctr"]
    if "CI" in ratings:
        main.append("CI")
    if any(quantity.is_reduction_index for quantity in quantities):
        main += [name for name in MAIN_COLUMNS if name in RATINGS and name != "Rw"]
    main += [name for name in ("R'w", "DnT,w", "L'nT,w") if name in ratings and name not in own]
    main += [name for name in ("ASTC", "NIC") if name in ratings and result.from_levels]
    extended = [name for name in (*FURTHER_COLUMNS, IMPACT_COLUMNS[-1]) if name in ratings]
    columns = dict(ratings)
    if len(quantities) > 1:  # Rw would repeat R′w
        columns["Rw"] = np.where(result.spectra.quantities == 0, ratings["Rw"], np.nan)

    def table(slug: str, title: str, names: list[str], in_terminal: bool) -> ReportTable:
        ids = map(str, result.spectra.ids)
        rows = list(zip(ids, *(columns[name].tolist() for name in names), strict=True))
        headings = dict.fromkeys((primed(term_heading(name)) for name in names), spec)
        return ReportTable(slug, title, {"id": "", **headings}, rows, in_terminal=in_terminal)

    tables = [table("ratings", "Ratings", main, not result.from_levels or len(result) > 1)]
    if extended := [name for name in extended if not np.isnan(ratings[name]).all()]:
        tables.append(table("terms", "Extended-range terms", extended, not result.from_levels))
    return tables


def _reduction_table(result: Ratings) -> ReportTable:
    """For one specimen, every step. For several, each one's result."""
    spectra, quantity = result.spectra, result.spectra.quantity(0)
    if spectra.reduction is None or len(result) > 1:
        shown = {
            f"{primed(result.spectra.quantity(row).symbol)}, {name}": spectra.values[row]
            for row, name in enumerate(spectra.ids[:MOST_WALLS_DRAWN])
        }
        return replace(band_table("spectra", "From the levels, dB", shown), in_terminal=False)
    curves = {**spectra.reduction.averages, quantity.symbol: spectra.values, **spectra.equivalents}
    curves = {primed(name): found[0] for name, found in curves.items() if not np.isnan(found).all()}
    columns = {"Hz": "d"} | {name: ".2f" if name == "T" else ".1f" for name in curves}
    cells = [BANDS, *curves.values()]
    if spectra.is_limit.any():
        sign = "≤ limit" if quantity.is_impact else "≥ limit"
        columns["Note"] = ""
        cells.append([sign if is_limit else "" for is_limit in spectra.is_limit[0]])
    is_measured = ~np.isnan(spectra.reduction.averages["L2"][0])
    rows = list(compress(zip(*cells, strict=True), is_measured))
    title = ", ".join(["By band, in dB and s", *room_words(result, 0)])
    return ReportTable("spectra", title, columns, rows)


def _notes(result: Ratings) -> list[Note]:
    spectra, quantities = result.spectra, _quantities(result)
    notes = [
        warning.after(str(spectra.ids[row])) if len(result) > 1 else warning
        for row in np.flatnonzero(spectra.is_limit.any(axis=1))[:50].tolist()
        for warning in spectra.limit_warnings(row)
    ]
    notes += result.notes
    if len(result) > 1:
        notes += [Note(uncertainty_sentence(quantity), Say.METHOD) for quantity in quantities]
    if result.in_octaves:
        text = "Only octave bands are given, so they are rated as octaves."
        notes.append(Note(text, Say.READ_AS, "bands"))
    if result.continuous:
        text = "These ratings are unrounded, and not the standards' own."
        notes.append(Note(text, Say.METHOD, "continuous"))
    is_index = all(quantity.is_reduction_index for quantity in quantities)
    has_gaps = any(np.isnan(result.ratings[name]).any() for name in MAIN_COLUMNS)
    if is_index and has_gaps and (len(result) > 1 or not result.from_levels):
        notes.append(Note("A dash marks a rating that needs a missing band.", Say.METHOD))
    return notes


@build_report.register
def ratings_report(result: Ratings, for_page: bool = True) -> Report:
    answer = _answer_for_one(result) if len(result) == 1 else _answer_for_several(result)
    tables, notes = _rating_tables(result), _notes(result)
    if result.from_levels:
        tables.append(_reduction_table(result))
        tables += [frame_table("ratings_and_spectra", result.to_frame())] if for_page else []
    if for_page and len(result) > MOST_WALLS_DRAWN:
        text = f"Only the first {MOST_WALLS_DRAWN} spectra get a sheet on the page."
        notes.append(Note(text, Say.METHOD))

    def figures() -> list[Figure]:
        from optiwall.reports.figures.certificate import certificate_figure

        return [certificate_figure(result, row) for row in range(len(result))[:MOST_WALLS_DRAWN]]

    method = [_REDUCTION_METHOD, _RATINGS_METHOD] if result.from_levels else [_RATINGS_METHOD]
    return Report("Sound insulation ratings", answer, tables, notes, method, figures)
