"""The report of `predict`."""

from dataclasses import replace

import numpy as np

from optiwall.acoustics.ratings import as_printed
from optiwall.building.one_wall import limit_sentence, site_notes
from optiwall.commands.predict import Prediction
from optiwall.reports.bills import bill_table, price_notes
from optiwall.reports.document import (
    Figure,
    Report,
    ReportTable,
    build_report,
    bulleted,
    counted,
    frame_table,
)
from optiwall.reports.flanking import (
    building_figures,
    building_notes,
    building_tables,
    flanking_method,
    ratings_words,
)
from optiwall.reports.wording import (
    MOST_WALLS_DRAWN,
    band_table,
    error_note,
    method_paragraphs,
    range_words,
    rating_words,
)
from optiwall.text.notes import Note, Say, listed
from optiwall.walls.carbon import carbon_notes
from optiwall.walls.cost import bill_of_materials
from optiwall.walls.descriptions import layer_lines
from optiwall.walls.fire import fire_note
from optiwall.walls.local_names import currency_of

MOST_IDS_NAMED = 5


def summary_rows(result: Prediction) -> list[list[object]]:
    predicted = result.predicted
    names = np.array([method.name for method in predicted.methods], dtype=object)[predicted.chosen]
    columns = [
        map(str, result.ids),
        names,
        np.where(predicted.is_apparent, "R′", "R").tolist(),
        *(predicted.ratings[name].tolist() for name in ("Rw", "C", "Ctr", "STC")),
        predicted.margin_db.tolist(),
        result.cost.tolist(),
    ]
    return [list(row) for row in zip(*columns, strict=True)]


SUMMARY = {
    "id": "",
    "Method": "",
    "Kind": "",
    **dict.fromkeys(("Rw", "C", "Ctr", "STC", "Margin"), "g"),
    "Cost": ".2f",
}


def warning_notes(result: Prediction) -> list[Note]:
    notes = []
    for rows, note in result.predicted.flags:
        ids = [str(name) for name in result.ids[rows][: MOST_IDS_NAMED + 1]]
        if len(ids) > MOST_IDS_NAMED:
            ids[MOST_IDS_NAMED] = f"{rows.sum() - MOST_IDS_NAMED:,} more"
        if ids:
            notes.append(note if rows.all() else note.after(listed(ids)))
    return notes


def _naming(result: Prediction, wall: int) -> tuple[str, str]:
    """The ends of a table's slug and title, which say of which wall it is."""
    return ("", "") if len(result) == 1 else (f"_{wall + 1}", f", {result.ids[wall]}")


def _detail_tables(result: Prediction, wall: int) -> list[ReportTable]:
    predicted, workings = result.predicted, result.workings(wall)
    suffix, of = _naming(result, wall)
    curves = dict(workings.curves)
    if not any(np.array_equal(curve, result.R[wall]) for curve in curves.values()):
        curves["R"] = result.R[wall]
    frequencies = [[name, value] for name, value in workings.frequencies.items()]
    tables = [
        band_table(f"bands{suffix}", f"By band, dB{of}", curves),
        ReportTable(
            f"frequencies{suffix}",
            f"Characteristic frequencies{of}",
            {"Frequency": "", "Hz": ".1f"},
            frequencies,
        ),
    ]
    if not np.isnan(result.cost[wall]):
        lines = bill_of_materials(predicted.walls, wall, result.market)
        tables.append(
            bill_table(
                f"bill{suffix}",
                f"Bill of materials{of}",
                lines,
                currency_of(predicted.walls.catalogue, result.market),
                market=result.market,
            )
        )
    return tables


def _wall_figures(result: Prediction) -> list[Figure]:
    from optiwall.reports.figures.section import section_figure
    from optiwall.reports.figures.spectra import overlay_figure, predicted_figure

    predicted, measured, figures = result.predicted, result.measured(), []
    drawn = range(min(len(result), MOST_WALLS_DRAWN))
    curves = {str(result.ids[at]): result.R[at] for at in drawn if predicted.method(at).has_spectra}
    if len(curves) > 1:
        figures.append(overlay_figure("spectra", "The predicted spectra, together.", curves))
    for wall in drawn:
        subject = f"Wall {result.ids[wall]}"
        if not predicted.walls.take([wall]).is_masses_only[0]:
            figures.append(
                section_figure(f"section_{wall + 1}", subject, predicted.walls, wall, result.market)
            )
        figures += predicted_figure(
            f"spectrum_{wall + 1}",
            subject,
            predicted,
            wall,
            None if measured is None else measured[wall],
            result.market,
        )
        if (building := result.building(wall)) and "R'w" in building.ratings:
            figures += building_figures(building, suffix=f"_{wall + 1}")
    return figures


def _one_wall(result: Prediction) -> list[str]:
    predicted, (row,) = result.predicted, result.to_dict()
    words = rating_words(predicted.ratings, 0, bool(predicted.is_apparent[0]))
    paragraphs = [f"Predicted: {words}.", bulleted(layer_lines(predicted.walls, 0, result.market))]
    if row["margin_db"] is not None:
        evidence, of_ctr = row["evidence"], row["margins_db"]["Rw+Ctr"]
        with_ctr = "" if of_ctr is None else f" ({of_ctr:g} on Rw+Ctr)"
        paragraphs[0] += (
            f" Its margin is {row['margin_db']:g} dB{with_ctr} at {100 * predicted.confidence:g} %"
            f" confidence, from {counted(evidence['walls'], 'reference wall')} like it."
        )
    if (building := result.building()) and "R'w" in building.ratings:
        paragraphs.append(f"In the rooms: {ratings_words(building)}. {limit_sentence(building)}")
    return paragraphs


def _summary(result: Prediction) -> ReportTable:
    predicted = result.predicted
    note = (
        "Kind: laboratory R or apparent R′. Margin: dB, one-sided"
        f" {100 * predicted.confidence:g} %."
        f" Cost: {currency_of(predicted.walls.catalogue, result.market)}/m²."
    )
    further = {as_printed(name): values for name, values in result.field_ratings().items()}
    if not further:  # there is no room for both
        further = {"CO₂e": result.carbon_kg_m2, "Height": result.max_height_m}
        note += " CO₂e: kg/m². Height: m, at most."
    further["Fire"] = result.fire_minutes
    note += " Fire: minutes by a screen, or empty if no rule applies; specify a tested system."
    formats = {name: {"Height": ".2f", "Fire": "g"}.get(name, ".1f") for name in further}
    rows = zip(summary_rows(result), *(values.tolist() for values in further.values()), strict=True)
    return ReportTable(
        "ratings",
        "Predictions",
        SUMMARY | formats,
        [[*row, *rest] for row, *rest in rows],
        note,
        leads=True,
    )


@build_report.register
def prediction_report(result: Prediction, for_page: bool = True, details: bool = False) -> Report:
    predicted, catalogue = result.predicted, result.predicted.walls.catalogue
    methods = [predicted.methods[position] for position in np.unique(predicted.chosen)]
    is_mixed = 0 < predicted.is_apparent.sum() < len(result)
    answer = [
        f"Predicted {counted(len(result), 'wall')}{'' if is_mixed else range_words(result.Rw)}."
    ]
    tables = [_summary(result)]
    for wall in range(min(len(result), 100) if details or len(result) == 1 else 0):
        tables += [replace(table, in_terminal=False) for table in _detail_tables(result, wall)]
    tables += [frame_table("predictions", result.to_frame())] if for_page else []
    notes = [*result.notes, *warning_notes(result), *price_notes(catalogue, market=result.market)]
    background = [
        *(error_note(m) for m in methods if m.accuracy),
        result.market.height.sentence(),
    ]
    method = method_paragraphs(methods)
    buildings = [result.building(wall) for wall in range(min(len(result), MOST_WALLS_DRAWN))]
    for wall, building in enumerate(buildings):
        if building and "R'w" in building.ratings:
            suffix, of = _naming(result, wall)
            shares, *paths = building_tables(building, suffix=suffix)
            tables += [replace(shares, title=shares.title + of, in_terminal=len(result) == 1)]
            tables += paths if len(result) == 1 else []
            notes += [*building.notes, *site_notes(building, "DnT,w", result.market)]
            background += building_notes(building)
            method.append(flanking_method(building))
    if len(result) == 1:
        answer = _one_wall(result)
        notes.append(fire_note(predicted.walls, result.market.fire, result.market.height))
        background += carbon_notes(predicted.walls, 0) if not np.isnan(result.cost[0]) else []
    if for_page and len(result) > MOST_WALLS_DRAWN:
        notes.append(Note(f"The first {MOST_WALLS_DRAWN} walls are drawn.", Say.METHOD))
    return Report(
        "Predicted sound insulation",
        answer,
        tables,
        notes,
        list(dict.fromkeys(method)),
        lambda: _wall_figures(result),
        background=background,
        main_figure="spectr",
        in_summary=("section_1", "spectrum_1")
        if len(result) == 1
        else ("spectra", "section_1", "section_2", "section_3"),
    )
