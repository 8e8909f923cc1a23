"""Design: the cheapest wall for a target."""

from collections.abc import Mapping
from functools import partial
from typing import Any, cast

import tomli_w

import optiwall
from optiwall import limits
from optiwall.acoustics.ratings import FIELD_RATINGS, RATING_NAMES, as_printed
from optiwall.files.code_file import builtin_codes
from optiwall.files.rooms_file import ROOMS_KEYS
from optiwall.files.study_file import read_study
from optiwall.options.design import OptimiseOptions
from optiwall.reports.document import Report
from optiwall.reports.figures.front import front_figure
from optiwall.reports.figures.section import section_figure
from optiwall.reports.search_answer import named
from optiwall.search.answer import SearchResult
from optiwall.search.blocks import AIMS
from optiwall.search.design import Design
from optiwall.text.errors import about
from optiwall.text.quantities import is_missing, parse_quantity
from optiwall.walls.columns import LABORATORY_HEIGHT_M, LABORATORY_WIDTH_M
from optiwall.walls.framings import FRAMING_NAMES
from optiwall.workbench.drawing import drawn_quickly
from optiwall.workbench.forms import Choice, Field, Group, choices, field_of, other_fields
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
    keywords_of,
    market,
    method,
    study_text,
    wall_tiles,
)
from optiwall.workbench.named_inputs import study_without_paths
from optiwall.workbench.state import State, columns_in, query

_field = partial(field_of, OptimiseOptions)


def _target() -> list[Field]:
    ratings = [Choice(name, as_printed(name), "In a laboratory") for name in RATING_NAMES]
    ratings += [Choice(name, as_printed(name), "In the building") for name in FIELD_RATINGS]
    codes = [
        Choice(c.key, f"{c.country}: {as_printed(c.descriptor)} {c.value:g} {c.use}", c.country)
        for c in builtin_codes()
    ]
    return [
        _field("code", kind="select", choices=codes, empty="None: my own target", is_wide=True),
        Field("rating", "Rating", "select", ratings, when="code="),
        _field("target", kind="slider", unit="dB", empty="", when="code="),
        ROOMS,
    ]


def design_form(state: State) -> list[Group]:
    aims = [Choice(name, aim.superlative.capitalize()) for name, aim in AIMS.items()]
    framings = choices(FRAMING_NAMES)
    wall = [
        Field("height_m", "Height", unit="m", empty=f"{LABORATORY_HEIGHT_M:g}"),
        Field("width_m", "Width", unit="m", empty=f"{LABORATORY_WIDTH_M:g}"),
        _field("fire", kind="text", empty="None, or the code's"),
        _field("max_thickness_mm", empty="Any"),
        _field("max_mass_kg_m2", empty="Any"),
        Field("framing", "Framing", "select", framings, empty="Any", when="existing="),
        _field("minimise", choices=aims[1:], empty=aims[0].label),
    ]
    more = [
        method(),
        _field("waste", empty="0 %"),
        ROOMS_FILE,
        Field("study", "A study file", "file", hint="What you fill in here overrides it."),
    ]
    existing = [
        Field("existing", "The wall to upgrade", "walls"),
        _field("tested", unit="dB", empty="Not tested"),
    ]
    groups = [
        Group("An existing wall", existing),
        Group("Target", _target()),
        Group("Wall", wall),
        Group("Supply", [market("The usual one for the rating"), PRICES]),
        Group("More", more, is_folded=True),
    ]
    more[:0] = other_fields(OptimiseOptions, groups)
    if not state.texts("existing", "tested"):
        del groups[0]
    if not state.text("study"):
        return groups

    def left_to_the_study(field: Field) -> Field:
        options = aims if field.name == "minimise" else field.choices
        return field._replace(
            empty="" if field.name == "rating" else "As in study", choices=options
        )

    return [group._replace(fields=list(map(left_to_the_study, group.fields))) for group in groups]


def _lined_faces(wall: Mapping[str, str]) -> str | None:
    """The form describes an existing wall as it stands, so its linings are there too."""
    faces = [side for side in "ab" if not is_missing(wall.get(f"lining_{side}"))]
    return "both" if len(faces) == 2 else next(iter(faces), None)


def _keywords(state: State) -> dict[str, Any]:
    with about("existing", ""):
        existing = columns_in(state.text("existing") or "")
    keywords = keywords_of(OptimiseOptions, state)
    keywords["wall"] = {**existing, **state.texts("framing")}
    for name, text in state.texts("width_m", "height_m").items():
        with about(name):  # as a number, since on the command line 2,7 would be a list
            keywords["wall"][name] = parse_quantity(text, "m")
    for name, rating in (("target", state.text("rating") or "Rw"), ("tested", "Rw")):
        if least := state.text(name):
            keywords[name] = {rating: least}
    if existing:
        keywords["existing"] = True
    if faces := _lined_faces(existing):
        keywords["existing_linings"] = faces
    return keywords


def _run(state: State) -> Run:
    keywords, path = _keywords(state), state.file("study")
    with about("study", ""):
        document = study_without_paths(path, keywords) if path else {}
        study = read_study(document, str(path)) if path else None
    result = optiwall.optimise(cast(Any, study), **keywords, progress=state.stop_if_unwanted)
    line = command_line("optimise", [path] if path else [], keywords)
    return Run(result, line, {STUDY_NAME: partial(study_text, keywords, document)})


def _carried_to_a_wall(state: State, result: SearchResult) -> dict[str, Any]:
    """All that the search's predictions rest on, in the fields of Wall."""
    carried: dict[str, Any] = {}
    if path := state.file("study"):
        keywords = _keywords(state)
        study = study_without_paths(path, keywords)
        carried = {key: study[key] for key in SHARED if key in study}
        rooms = {key: study[key] for key in ROOMS_KEYS if key in study}
        if rooms and "rooms" not in keywords:
            carried["rooms_file"] = state.uploads.add("rooms.toml", tomli_w.dumps(rooms).encode())
    rule = {key: getattr(result.search.options, key) for key in limits.HEIGHT_RULE}
    carried |= {key: f"{value:g}" for key, value in rule.items() if value}
    return carried | state.texts(*SHARED) | {"market": result.market}


def _wall_address(carried: Mapping[str, Any], wall: Mapping[str, Any]) -> str:
    columns = {name: value for name, value in wall.items() if value}
    if columns.get("gap_mm") == columns.get("stud_depth_mm"):
        columns.pop("gap_mm", None)  # so that it follows when the studs are edited
    return f"/wall?{query({**columns, **carried})}"


def _tiles(result: SearchResult, design: Design) -> list[Tile]:
    ratings = [
        Tile(named(name, design), f"{value:g}", f"target {result.targets[name]:g}")
        for name, value in design.achieved.items()
    ]
    return ratings + wall_tiles(vars(design), result.currency)


def _shown(state: State, run: Run, report: Report) -> dict[str, Any]:
    result: SearchResult = run.result
    roles = {"safe": result.safe, "best": result.best}
    roles["best reachable"] = result.near_ceiling or result.best_reachable
    role, design = next(((role, each) for role, each in roles.items() if each), ("", None))
    if design is None:
        return {"role": role, "tiles": [], "status": report.answer[0]}
    address, subject = partial(_wall_address, _carried_to_a_wall(state, result)), f"The {role} wall"
    section = partial(section_figure, "section", subject, design.predicted.walls, 0)
    front = partial(front_figure, result)
    tiles = _tiles(result, design)
    return {
        "role": role,
        "tiles": tiles,
        "status": f"{role.capitalize()}: {tiles[0].label} {tiles[0].value}, {design.cost:.2f}"
        f" {result.currency}/m²",
        "has_openings": bool(result.search.options.openings),
        "address": address(design.wall),
        "section": drawn_quickly(section, state.is_narrow),
        "front": drawn_quickly(front, state.is_narrow, address) if result.front else None,
    }


DESIGN = Page(
    "design",
    "The cheapest wall that meets a target",
    {"target": "52"},
    design_form,
    [View("search", _run, _shown, sources=("study", "existing"), pause_ms=80)],
)
