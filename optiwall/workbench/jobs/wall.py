"""Wall: the wall in hand, beside the pinned ones, and what spacing and gap do to it."""

import contextlib
from functools import partial
from string import ascii_uppercase
from typing import Any

import optiwall
from optiwall.acoustics.ratings import as_printed
from optiwall.commands.loading import load_catalogue
from optiwall.commands.predict import Prediction
from optiwall.files.spreadsheets import csv_text
from optiwall.options.design import PredictOptions, SensitivityOptions
from optiwall.reports.document import Report
from optiwall.reports.figures.section import section_figure
from optiwall.reports.figures.spectra import overlay_figure, predicted_figure
from optiwall.text.errors import InputError
from optiwall.text.notes import Say
from optiwall.text.quantities import unit_words
from optiwall.walls.catalogue import LEAF_KINDS, Catalogue, builtin_catalogue
from optiwall.walls.columns import (
    LABORATORY_HEIGHT_M,
    LABORATORY_WIDTH_M,
    NUMBER_COLUMNS,
    TEXT_COLUMNS,
    WALL_COLUMNS,
)
from optiwall.walls.descriptions import capitalised, describe
from optiwall.walls.framings import FRAMING_NAMES
from optiwall.walls.market import Market
from optiwall.walls.parts.connections import EDGES, FIXINGS, TIES
from optiwall.workbench.drawing import Drawn, drawn_in_full, drawn_quickly
from optiwall.workbench.flanks import flank_group
from optiwall.workbench.forms import Choice, Field, Group, choices, other_fields
from optiwall.workbench.jobs.job import (
    PRICES,
    ROOMS,
    ROOMS_FILE,
    SHARED,
    STUDY_NAME,
    Page,
    Run,
    Tile,
    View,
    command_line,
    country,
    keywords_of,
    made_files,
    method_fields,
    study_text,
    usual_rating,
    wall_tiles,
)
from optiwall.workbench.readings import reading_groups
from optiwall.workbench.state import State, columns_in, query


def _products(catalogue: Catalogue, *kinds: str) -> list[Choice]:
    return [
        Choice(p.name, capitalised(p.label), p.kind.capitalize(), sorted(p.prices))
        for p in catalogue.products
        if p.kind in kinds
    ]


def _number(name: str, label: str, empty: str = "Usual", when: str = "") -> Field:
    unit = unit_words(NUMBER_COLUMNS[name].unit)
    return Field(name, label, unit=unit, empty=empty, when=when)


def _core(fills: list[Choice], has_cavity: str) -> list[Field]:
    framed, solid = f"framing!=none {has_cavity}", f"framing=none {has_cavity}"
    sides = [Choice("1", "On side a"), Choice("2", "On both sides")]
    return [
        Field("framing", "Framing", "select", choices(FRAMING_NAMES), empty="Not given"),
        _number("gap_mm", "Gap", when=has_cavity),
        _number("stud_depth_mm", "Stud depth", when="framing!=none"),
        _number("stud_spacing_mm", "Stud spacing", when="framing!=none"),
        Field("ties", "Ties", "select", choices(TIES), empty="Usual", when=solid),
        Field("edges", "Edges", "select", choices(EDGES), empty="Usual", when=solid),
        Field("fill", "Fill", "select", fills, empty="Not given", when=has_cavity),
        _number("fill_mm", "Fill thickness", when="fill!=none"),
        Field("channels", "Resilient channels", "select", sides, empty="None", when=framed),
        _number("channel_spacing_mm", "Channel spacing", when="channels!=|0"),
        _number("channel_depth_mm", "Channel or clip depth", when="channels!=|0"),
    ]


def _lining(side: str, materials: list[Choice], fills: list[Choice]) -> Group:
    name = f"lining_{side}"
    lined = f"{name}!="
    fields = [
        Field(name, f"Lining {side}", "layers", materials),
        Field(
            f"{name}_fixing", "Fixing", "select", choices(FIXINGS), empty="Not given", when=lined
        ),
        _number(f"{name}_gap_mm", "Gap", when=lined),
        Field(f"{name}_fill", "Fill", "select", fills, empty="Not given", when=lined),
        _number(f"{name}_fill_mm", "Fill thickness", when=f"{name}_fill!=none"),
    ]
    return Group(f"Lining on side {side}", fields, is_folded=True)


def _rare(name: str) -> Field:
    if name in TEXT_COLUMNS:
        return Field(name, TEXT_COLUMNS[name], "text", is_wide=True)
    return _number(name, NUMBER_COLUMNS[name].meaning, "")._replace(is_wide=True)


def wall_form(state: State) -> list[Group]:
    catalogue = builtin_catalogue()
    with contextlib.suppress(InputError):  # the prediction will say what is wrong with it
        catalogue = load_catalogue(state.file("catalogue"))
    materials = _products(catalogue, *LEAF_KINDS)
    fills = [Choice("none", "None"), *(c._replace(group="") for c in _products(catalogue, "fill"))]
    setting = [
        _number("height_m", "Height", f"{LABORATORY_HEIGHT_M:g}"),
        _number("width_m", "Width", f"{LABORATORY_WIDTH_M:g}"),
        ROOMS,
        ROOMS_FILE,
    ]
    study = Field("spacing", "Show the spacing and gap report", "checkbox", is_wide=True)
    groups = [
        Group("Where", [country("Europe")]),
        Group("Side a", [Field("leaf_a", "Side a", "layers", materials)]),
        Group("Frame and cavity", _core(fills, "" if state.text("mass_b_kg_m2") else "leaf_b!=")),
        Group("Side b", [Field("leaf_b", "Side b", "layers", materials)]),
        Group("Compare", [study, Field("pin", "Pinned walls", "walls")]),
        *(_lining(side, materials, fills) for side in "ab"),
        Group("Middle leaf", [Field("leaf_middle", "Middle leaf", "layers", materials)], True),
        Group("Size and rooms", setting, is_folded=True),
        flank_group(),
        Group("Supply", [PRICES], is_folded=True),
        *reading_groups(state, "catalogue", "prices"),
    ]
    placed = {field.name for group in groups for field in group.fields}
    more = other_fields(PredictOptions, [*groups, Group("", method_fields())])
    more = [*method_fields(), *(field for field in more if field.name in SHARED)]
    more += [_rare(name) for name in WALL_COLUMNS if name not in placed]
    return [*groups, Group("More", more, is_folded=True)]


MOST_PINS = 5  # with the wall in hand, as many as a figure has looks for
WALLS_NAME = "walls.csv"


def _columns(state: State) -> dict[str, str]:
    return state.texts(*WALL_COLUMNS) or {"leaf_a": ""}


def _study(keywords: dict[str, Any], columns: dict[str, str]) -> dict[str, Any]:
    return {STUDY_NAME: partial(study_text, keywords | {"wall": columns})} | made_files(keywords)


def _predict(state: State) -> Run:
    columns, keywords = _columns(state), keywords_of(PredictOptions, state)
    line = command_line("predict", [], columns | keywords)
    return Run(optiwall.predict(columns, **keywords), line, _study(keywords, columns))


def _rating_tiles(wall: dict[str, Any], market: Market) -> list[Tile]:
    terms = "" if wall["C"] is None else f"C {wall['C']:g}; Ctr {wall['Ctr']:g}"
    rw = "R′w" if wall["apparent"] else "Rw"
    ratings = [(rw, wall["Rw"], terms), ("STC", wall["STC"], "")]
    ratings = ratings[::-1] if market.imperial else ratings
    if building := wall.get("building"):
        ratings += [(as_printed(n), building.get(n), "in the rooms") for n in ("R'w", "DnT,w")]
    return [Tile(name, f"{value:g}", more) for name, value, more in ratings if value is not None]


def _wall_shown(state: State, run: Run, report: Report) -> dict[str, Any]:
    result: Prediction = run.result
    predicted, (wall,) = result.predicted, result.to_dict()
    spectrum, market = None, result.market
    if predicted.method(0).has_spectra:
        spectrum = drawn_quickly(
            lambda: predicted_figure("spectrum", "The wall", predicted, 0, market=market)[0],
            state.is_narrow,
        )
    ratings, sizes = (
        _rating_tiles(wall, market),
        wall_tiles(wall, predicted.walls.catalogue, market),
    )
    in_hand, pins = query(_columns(state)), state.all("pin")
    size = state.texts("height_m", "width_m")
    upgrade = state.texts(*SHARED) | size
    upgrade["existing"] = query({k: v for k, v in _columns(state).items() if k not in size})
    if ratings:
        upgrade |= {
            "rating": "STC" if ratings[0].label == "STC" else "Rw",
            "target": ratings[0].value,
        }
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
    make = partial(section_figure, "section", "The wall", walls, 0, run.result.market)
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
            (
                row["id"],
                describe(predicted.walls, at, run.result.market, is_brief=True),
                addresses[at],
            )
            for at, row in enumerate(rows)
        ],
    }


def _vary(state: State) -> Run:
    columns, keywords = _columns(state), keywords_of(SensitivityOptions, state)
    if usual_rating(state) != "Rw" and "rooms" not in keywords:
        keywords["output"] = usual_rating(state)
    line = command_line("sensitivity", [], columns | keywords)
    return Run(optiwall.sensitivity(columns, **keywords), line, _study(keywords, columns))


def _spacing_shown(state: State, run: Run, report: Report) -> dict[str, Any]:
    return {"figures": list(drawn_in_full(report.figures, ("curves", "changes")))}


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
