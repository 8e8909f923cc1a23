"""Design: the cheapest wall for a target."""

import contextlib
from collections.abc import Mapping
from dataclasses import asdict, replace
from functools import partial
from typing import Any

import tomli_w

import optiwall
from optiwall.commands.arguments import given
from optiwall.files.rooms_file import ROOMS_KEYS
from optiwall.files.study_file import HEIGHT_KEYS
from optiwall.reports.document import Report
from optiwall.reports.figures.front import front_figure
from optiwall.reports.figures.section import section_figure
from optiwall.reports.optimise import search_report
from optiwall.reports.search_answer import named
from optiwall.search.answer import SearchResult
from optiwall.search.design import Design
from optiwall.text.errors import InputError
from optiwall.text.quantities import is_missing
from optiwall.walls.height import HeightRule
from optiwall.workbench.drawing import drawn_quickly
from optiwall.workbench.jobs.design_form import design_form
from optiwall.workbench.jobs.fields import SHARED
from optiwall.workbench.jobs.job import STUDY_NAME, Page, Run, Tile, View, command, study_text
from optiwall.workbench.jobs.tiles import wall_tiles
from optiwall.workbench.named_inputs import named_inputs, study_without_paths
from optiwall.workbench.state import State, columns_in, query

_LIMITS = {"max_thickness_mm": "mm", "max_mass_kg_m2": "kg/m2"}


def _rating(state: State, field: str, name: str) -> dict[str, Any]:
    """What is no number goes on as text, for `optimise` to refuse in its own words."""
    value: Any = state.text(field)
    with contextlib.suppress(InputError):
        value = state.number(field, "db")
    return {} if value is None else {name: value}


def _lined_faces(wall: Mapping[str, str]) -> str | None:
    """The form describes an existing wall as it stands, so its linings are there too."""
    faces = [side for side in "ab" if not is_missing(wall.get(f"lining_{side}"))]
    return "both" if len(faces) == 2 else next(iter(faces), None)


def _options(state: State) -> dict[str, Any]:
    existing = columns_in(state.text("existing") or "")
    sizes = given(**{name: state.number(name, "m") for name in ("width_m", "height_m")})
    return {
        "target": _rating(state, "target", state.text("rating") or "Rw"),
        **named_inputs(state, "code", "rooms", "market", "catalogue", "method"),
        **state.texts("minimise", "waste"),
        **given(**{name: state.number(name) for name in ("confidence", *HEIGHT_KEYS)}),
        **given(existing=bool(existing) or None, existing_linings=_lined_faces(existing)),
        **given(**{name: state.number(name, unit) for name, unit in _LIMITS.items()}),
        "tested": _rating(state, "tested", "Rw"),
        "wall": {**existing, **state.texts("framing"), **sizes},
    }


def _as_study(study: Mapping[str, Any], options: Mapping[str, Any]) -> str:
    replaced = ROOMS_KEYS if "rooms" in options else ()
    merged = {key: value for key, value in study.items() if key not in replaced}
    limits = {name.removeprefix("max_"): options[name] for name in _LIMITS if name in options}
    for key, value in {**options, "limits": limits}.items():
        if isinstance(value, dict):
            before = merged.get(key, {})
            merged[key] = (before if isinstance(before, dict) else {"Rw": before}) | value
        elif key not in _LIMITS:
            merged[key] = value
    return study_text(merged)


def _run(state: State) -> Run:
    options, path = _options(state), state.file("study")
    study = study_without_paths(path, options) if path else {}

    def by_its_name(text: str) -> str:
        """The study goes in as a mapping, which messages know by no name."""
        for mark in ",:" if path else "":
            text = text.replace(f"the study{mark}", f"{path}{mark}")
        return text

    try:
        result = optiwall.optimise(study, **options, progress=state.stop_if_unwanted)
    except InputError as error:
        raise InputError(by_its_name(str(error))) from None
    result = replace(result, notes=list(map(by_its_name, result.notes)))
    flags = options | options["wall"]
    del flags["wall"]
    for key in ("target", "tested"):
        flags[key] = [f"{name}={value}" for name, value in options[key].items()]
    line = command("optimise", [path] if path else [], flags)
    return Run(result, search_report, line, {STUDY_NAME: partial(_as_study, study, options)})


def _carried_to_a_wall(state: State, result: SearchResult) -> dict[str, Any]:
    """All that the search's predictions rest on, in the fields of Wall."""
    carried: dict[str, Any] = {}
    if path := state.file("study"):
        options = _options(state)
        study = study_without_paths(path, options)
        carried = {key: study[key] for key in SHARED if key in study}
        rooms = {key: study[key] for key in ROOMS_KEYS if key in study}
        if rooms and "rooms" not in options:
            carried["rooms_file"] = state.uploads.add("rooms.toml", tomli_w.dumps(rooms).encode())
    rule = asdict(result.brief.height_rule)
    carried |= {key: f"{value:g}" for key, value in rule.items() - asdict(HeightRule()).items()}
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
        "has_openings": bool(result.brief.spec.openings),
        "address": address(design.wall),
        "section": drawn_quickly(section, state.is_narrow),
        "front": drawn_quickly(front, state.is_narrow, address) if result.front else None,
    }


DESIGN = Page(
    "design",
    "The cheapest wall that meets a target",
    {"target": "52"},
    design_form,
    [View("search", _run, _shown, pause_ms=80)],
)
