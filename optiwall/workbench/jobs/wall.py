"""Wall: the wall in hand, beside the pinned ones, and what spacing and gap do to it."""

from functools import partial
from string import ascii_uppercase
from typing import Any

import optiwall
from optiwall.acoustics.ratings import as_printed
from optiwall.commands.predict import Prediction
from optiwall.files.spreadsheets import csv_text
from optiwall.options.design import PredictOptions, SensitivityOptions
from optiwall.reports.document import Report
from optiwall.reports.figures.section import section_figure
from optiwall.reports.figures.spectra import overlay_figure, predicted_figure
from optiwall.text.errors import InputError
from optiwall.text.notes import Say
from optiwall.walls.columns import WALL_COLUMNS
from optiwall.walls.descriptions import outline
from optiwall.workbench.drawing import Drawn, drawn_in_full, drawn_quickly
from optiwall.workbench.jobs.fields import SHARED
from optiwall.workbench.jobs.job import (
    STUDY_NAME,
    Page,
    Run,
    Tile,
    View,
    command_line,
    keywords_of,
    study_text,
)
from optiwall.workbench.jobs.tiles import wall_tiles
from optiwall.workbench.jobs.wall_form import wall_form
from optiwall.workbench.state import State, columns_in, query

MOST_PINS = 5  # with the wall in hand, as many as a figure has looks for
WALLS_NAME = "walls.csv"


def _columns(state: State) -> dict[str, str]:
    return state.texts(*WALL_COLUMNS) or {"leaf_a": ""}


def _study(keywords: dict[str, Any], columns: dict[str, str]) -> dict[str, Any]:
    return {STUDY_NAME: partial(study_text, keywords | {"wall": columns})}


def _predict(state: State) -> Run:
    columns, keywords = _columns(state), keywords_of(PredictOptions, state)
    line = command_line("predict", [], columns | keywords)
    return Run(optiwall.predict(columns, **keywords), line, _study(keywords, columns))


def _rating_tiles(wall: dict[str, Any]) -> list[Tile]:
    terms = "" if wall["C"] is None else f"C {wall['C']:g}; Ctr {wall['Ctr']:g}"
    rw = "R′w" if wall["apparent"] else "Rw"
    ratings = [(rw, wall["Rw"], terms), ("STC", wall["STC"], "")]
    if building := wall.get("building"):
        ratings += [(as_printed(n), building.get(n), "in the rooms") for n in ("R'w", "DnT,w")]
    return [Tile(name, f"{value:g}", more) for name, value, more in ratings if value is not None]


def _wall_shown(state: State, run: Run, report: Report) -> dict[str, Any]:
    result: Prediction = run.result
    predicted, (wall,) = result.predicted, result.to_dict()
    spectrum = None
    if predicted.method(0).has_spectra:
        spectrum = drawn_quickly(
            lambda: predicted_figure("spectrum", "The wall", predicted, 0)[0], state.is_narrow
        )
    ratings, sizes = _rating_tiles(wall), wall_tiles(wall, wall["currency"])
    in_hand, pins = query(_columns(state)), state.all("pin")
    size = state.texts("height_m", "width_m")
    upgrade = state.texts(*SHARED) | size
    upgrade["existing"] = query({k: v for k, v in _columns(state).items() if k not in size})
    if ratings:
        upgrade |= {"rating": "STC" if wall["Rw"] is None else "Rw", "target": ratings[0].value}
    return {
        "tiles": ratings + sizes,
        "status": ", ".join(
            [f"{tile.label} {tile.value}" for tile in ratings]
            + [f"{tile.value} {tile.detail}" for tile in sizes[:1]]
        ),
        "spectrum": spectrum,
        "is_pinned": in_hand in pins,
        "pinned": state.query(pin=[*pins, in_hand]) if len(pins) < MOST_PINS else "",
        "upgrade": query(upgrade),
    }


def _section(state: State, run: Run) -> Drawn | None:
    walls = run.result.predicted.walls
    make = partial(section_figure, "section", "The wall", walls, 0)
    return None if walls.is_masses_only[0] else drawn_quickly(make, state.is_narrow)


def _compare(state: State) -> Run:
    if len(pins := state.all("pin")) > MOST_PINS:
        raise InputError(
            f"pin: {MOST_PINS} walls can be pinned at most. Remove one.", Say.TOO_LARGE, "pin"
        )
    walls = [{"id": "In hand", **_columns(state)}]
    walls += [{"id": id, **columns_in(pin)} for id, pin in zip(ascii_uppercase, pins, strict=False)]
    header = list(dict.fromkeys(name for wall in walls for name in wall))
    keywords = keywords_of(PredictOptions, state)
    table = partial(csv_text, header, [[wall.get(name) for name in header] for wall in walls])
    line = command_line("predict", [WALLS_NAME], keywords)
    return Run(optiwall.predict(walls, **keywords), line, {WALLS_NAME: table})


def _pins_shown(state: State, run: Run, report: Report) -> dict[str, Any]:
    predicted, rows = run.result.predicted, run.result.to_dict()
    curves = {row["id"]: predicted.spectra[at] for at, row in enumerate(rows) if row["R"]}
    overlay = partial(overlay_figure, "pinned", "The wall in hand and the pinned ones.", curves)
    no_wall = dict.fromkeys(WALL_COLUMNS)
    addresses = ["", *(state.query(**no_wall | columns_in(pin)) for pin in state.all("pin"))]
    return {
        "overlay": drawn_quickly(overlay, state.is_narrow) if curves else None,
        "walls": [
            (row["id"], outline(predicted.walls.row(at)), addresses[at])
            for at, row in enumerate(rows)
        ],
    }


def _vary(state: State) -> Run:
    columns, keywords = _columns(state), keywords_of(SensitivityOptions, state)
    line = command_line("sensitivity", [], columns | keywords)
    return Run(optiwall.sensitivity(columns, **keywords), line, _study(keywords, columns))


def _spacing_shown(state: State, run: Run, report: Report) -> dict[str, Any]:
    return {"figures": list(drawn_in_full(report.figures, ("changes", "curves")))}


WALL = Page(
    "wall",
    "Edit a wall, and watch its curve move",
    {
        "leaf_a": "2x12.5 gypsum",
        "leaf_b": "2x12.5 gypsum",
        "framing": "steel",
        "stud_depth_mm": "75",
        "stud_spacing_mm": "600",
        "fill": "glass-wool",
        "fill_mm": "60",
    },
    wall_form,
    [
        View("prediction", _predict, _wall_shown, late=_section),
        View("pins", _compare, _pins_shown, needs="pin", sources=("pin",), pause_ms=150),
        View("spacing", _vary, _spacing_shown, needs="spacing", pause_ms=600),
    ],
)
