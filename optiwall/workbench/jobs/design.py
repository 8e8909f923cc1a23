"""Design: the cheapest wall for a target."""

from collections.abc import Mapping
from functools import partial
from typing import Any, cast

import tomli_w

import optiwall
from optiwall import limits
from optiwall.acoustics.ratings import FIELD_RATINGS, RATING_NAMES, as_printed, laboratory_rating
from optiwall.files.code_file import builtin_codes
from optiwall.files.option_values import parse_targets
from optiwall.files.rooms_file import ROOMS_KEYS
from optiwall.files.study_file import read_study
from optiwall.options.design import OptimiseOptions
from optiwall.reports.document import Report
from optiwall.reports.figures.front import front_figure
from optiwall.reports.figures.section import section_figure
from optiwall.reports.search_answer import ROLE_NAMES, chance_percent, named
from optiwall.search.answer import SearchResult
from optiwall.search.blocks import AIMS
from optiwall.search.design import Design
from optiwall.text.errors import about
from optiwall.text.quantities import is_missing, parse_quantity
from optiwall.walls.columns import LABORATORY_HEIGHT_M, LABORATORY_WIDTH_M, NUMBER_COLUMNS, OF_SIZE
from optiwall.walls.framings import FRAMING_NAMES
from optiwall.workbench.drawing import drawn_quickly
from optiwall.workbench.flanks import flank_group
from optiwall.workbench.forms import Choice, Field, Group, choices, field_of, other_fields
from optiwall.workbench.jobs.job import (
    ROOMS,
    ROOMS_FILE,
    SHARED,
    STUDY_NAME,
    Page,
    Run,
    Tile,
    View,
    codes,
    command_line,
    country,
    keywords_of,
    made_files,
    method_fields,
    study_text,
    supply_groups,
    usual_rating,
    wall_tiles,
)
from optiwall.workbench.named_inputs import study_without_paths
from optiwall.workbench.state import State, columns_in, query

_field = partial(field_of, OptimiseOptions)
USUAL_DOOR_M2 = 1.9


def _target() -> list[Field]:
    ratings = [Choice(name, as_printed(name), "In a laboratory") for name in RATING_NAMES]
    ratings += [Choice(name, as_printed(name), "In the building") for name in FIELD_RATINGS]
    return [
        country("Europe, or that of the target"),
        codes("None: my own target"),
        Field("rating", "Rating", "select", ratings, empty="The country's", when="code="),
        _field("target", kind="slider", unit="dB", empty="", when="code="),
        ROOMS,
    ]


def design_form(state: State) -> list[Group]:
    aims = [Choice(name, aim.superlative.capitalize()) for name, aim in AIMS.items()]
    framings = choices(FRAMING_NAMES)
    wall = [
        Field("height_m", "Height", unit="m", empty=f"{LABORATORY_HEIGHT_M:g}"),
        Field("width_m", "Width", unit="m", empty=f"{LABORATORY_WIDTH_M:g}"),
        _field("fire", empty="None, or the code's"),
        _field("area_m2", empty="One wall"),
        _field("max_thickness_mm", empty="Any"),
        _field("max_mass_kg_m2", empty="Any"),
        Field("framing", "Framing", "select", framings, empty="Any", when="existing="),
        _field("minimise", choices=aims[1:], empty=aims[0].label),
    ]
    parts = [
        Field("stud_depth_mm", "Stud depth", unit="mm", empty="Any", when="existing="),
        Field("stud_spacing_mm", "Stud spacing", unit="mm", empty="Any", when="existing="),
        Field("door_db", "A door's rating", unit="dB", empty="No door"),
        Field("door_m2", "Its area", unit="m²", empty=f"{USUAL_DOOR_M2:g}", when="door_db!="),
    ]
    more = [
        *method_fields(),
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
        flank_group(),
        Group("Wall", wall),
        Group("Studs and a door", parts, is_folded=True),
        *supply_groups(state, OptimiseOptions),
        Group("More", more, is_folded=True),
    ]
    more[:0] = other_fields(OptimiseOptions, groups)
    if not state.texts("existing", "tested"):
        del groups[0]
    if not state.text("study"):
        return groups

    def left_to_the_study(field: Field) -> Field:
        options = aims if field.name == "minimise" else field.choices
        is_own = field.name.startswith(("rating", "door", "flank")) or "_means_" in field.name
        return field if is_own else field._replace(empty="As in study", choices=options)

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
    for name, text in state.texts(*OF_SIZE, "stud_depth_mm", "stud_spacing_mm").items():
        with about(name):  # as a number, since on the command line 2,7 would be a list
            keywords["wall"][name] = parse_quantity(text, NUMBER_COLUMNS[name].unit)
    aimed_at = state.text("rating") or usual_rating(state)
    for name, rating in (("target", aimed_at), ("tested", usual_rating(state))):
        if least := state.text(name):
            keywords[name] = {rating: least}
    if door_db := state.text("door_db"):
        code = next((c for c in builtin_codes() if c.key == keywords.get("code")), None)
        with about("door_m2"):
            area = parse_quantity(state.text("door_m2") or USUAL_DOOR_M2, "m2")
        with about("door_db"):
            rated = parse_targets(
                {laboratory_rating(code.descriptor if code else aimed_at): door_db}
            )
        keywords["openings"] = [{"name": "door", "area_m2": area, **rated}]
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
    if "openings" in keywords:  # only a study file can hold a door
        line = command_line("optimise", [STUDY_NAME], {})
    files = {STUDY_NAME: partial(study_text, keywords, document)}
    return Run(result, line, files | made_files(keywords))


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
    if design.pass_chance:
        ratings.append(Tile("Chance", f"{chance_percent(design.pass_chance)} %", "of passing"))
    if result.total:
        money = result.search.money
        ratings.append(Tile("Total", f"{result.total:,.0f}", money.currency))
    return ratings + wall_tiles(vars(design), result.search.catalogue, result.search.market)


def _shown(state: State, run: Run, report: Report) -> dict[str, Any]:
    result: SearchResult = run.result
    roles = {"safe": result.safe, "best": result.best}
    roles["reachable"] = result.near_ceiling or result.best_reachable
    role, design = next(((role, each) for role, each in roles.items() if each), ("", None))
    if design is None:
        return {"role": role, "tiles": [], "status": report.answer[0]}
    address, subject = (
        partial(_wall_address, _carried_to_a_wall(state, result)),
        ROLE_NAMES[role].capitalize(),
    )
    walls, market = design.predicted.walls, result.search.market
    section = partial(section_figure, "section", subject, walls, 0, market)
    front = partial(front_figure, result)
    tiles = _tiles(result, design)
    return {
        "role": role,
        "tiles": tiles,
        "subject": subject,
        "status": f"{subject}: {tiles[0].label} {tiles[0].value},"
        f" {result.search.money.words(design.cost)}",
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
