"""From a study and the arguments of `optimise` to the brief of a search."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, TypeVar

from optiwall import limits
from optiwall.commands.arguments import (
    check_seed,
    given,
    load_catalogue,
    load_method,
    load_rooms,
    usual_market,
)
from optiwall.files.choices import parse_choices, parse_targets
from optiwall.files.code_file import code_named
from optiwall.files.disk import recording_inputs
from optiwall.files.market_file import load_market
from optiwall.files.rooms_file import rooms_needed
from optiwall.files.study_file import HEIGHT_KEYS, Study
from optiwall.models.rating_errors import check_confidence
from optiwall.search.aims import aim_named
from optiwall.search.brief import Brief
from optiwall.search.question import as_asked, rooms_digest
from optiwall.search.spec import Choice, SearchSpec, faces_named
from optiwall.text.errors import InputError, quoted
from optiwall.text.quantities import parse_quantity
from optiwall.walls.columns import TEST_OFFSET

Loaded = TypeVar("Loaded")


class Asked(NamedTuple):
    brief: Brief
    parts: dict[str, Any]  # what the user gave for each: see Question
    notes: list[str]


def _ratings(value: float | Mapping[str, float] | None, in_a_building: bool) -> dict[str, float]:
    return parse_targets(value if isinstance(value, Mapping) else given(Rw=value), in_a_building)


def _limit(name: str, value: float | str | None, unit: str) -> float | None:
    try:
        return None if value is None else parse_quantity(value, unit)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _overridden(
    spec: SearchSpec, options: Mapping[str, Any], choices: dict[str, Choice]
) -> SearchSpec:
    height_rule = {
        **(spec.height_rule or {}),
        **given(**{key: options[key] for key in HEIGHT_KEYS}),
    }
    overrides = given(
        max_thickness_mm=_limit("max_thickness_mm", options["max_thickness_mm"], "mm"),
        max_mass_kg_m2=_limit("max_mass_kg_m2", options["max_mass_kg_m2"], "kg/m2"),
        minimise=None if options["minimise"] is None else aim_named(options["minimise"]),
        tested=_ratings(options["tested"], False) or None,
        height_rule=height_rule or None,
        existing_linings=options["existing_linings"] and faces_named(options["existing_linings"]),
        **{key: options[key] for key in ("trials", "seed", "confidence", "existing")},
    )
    targets = spec.targets | _ratings(options["target"], True)
    return replace(spec, targets=targets, choices=spec.choices | choices, **overrides)


def _check(spec: SearchSpec) -> None:
    if not spec.targets:
        raise InputError(
            "no target is given. Give one, such as --target 52, or --code, or a study."
        )
    for opening in spec.openings:
        if lacking := [name for name in spec.wall_ratings if name not in opening.ratings]:
            raise InputError(
                f"the opening {quoted(opening.name)} has no {lacking[0]}, which a target needs."
                " Give it a value for each target."
            )
    if spec.max_thickness_mm is not None and not spec.max_thickness_mm >= 10:
        raise InputError("the thickness limit is not possible. Give millimetres, such as 150.")
    if spec.max_mass_kg_m2 is not None and not spec.max_mass_kg_m2 > 0:
        raise InputError("the mass limit is not possible. Give kg/m², such as 60.")
    if spec.trials is not None and not 1 <= spec.trials <= limits.TRIALS:
        raise InputError(f"trials must be from 1 to {limits.TRIALS:,}.")
    if spec.tested and not spec.existing:
        raise InputError(
            "tested is the rating of an existing wall. Add --existing, or leave it out."
        )
    if spec.existing_linings and not spec.existing:
        raise InputError("existing_linings is for an existing wall. Add --existing.")
    if TEST_OFFSET in spec.choices and not spec.existing:
        raise InputError(f"{TEST_OFFSET} is for an existing wall. Add --existing, or leave it out.")
    if spec.tested and len(spec.tested) > 1:
        raise InputError("tested gives several ratings. Give one, best that of the target.")
    check_seed(spec.seed)
    check_confidence(spec.confidence)


def _loaded(load: Callable[[Any], Loaded], source: Any) -> tuple[Loaded, Any]:
    """What was loaded, and what the user gave for it: a file's digest, or a built-in name."""
    with recording_inputs() as inputs:
        loaded = load(source)
    name = source.strip().casefold() if isinstance(source, str) else source
    return loaded, [each.sha256 for each in inputs.values()] or name


def search_brief(study: Study, options: Mapping[str, Any]) -> Asked:
    """`options` are the arguments of `optimise`, which override the study."""

    def source(name: str) -> Any:
        return getattr(study, name) if options[name] is None else options[name]

    choices, notes = parse_choices(options["wall"] or {})
    spec, rooms = _overridden(study.spec, options, choices), load_rooms(options["rooms"], study)
    parts = {"study": as_asked(spec), "rooms": rooms and (rooms.preset or rooms_digest(rooms))}
    code, parts["code"] = _loaded(
        lambda key: None if key is None else code_named(key), source("code")
    )
    if code:
        if code.needs_rooms and not rooms:
            raise rooms_needed(f"the figure of {code.key}")
        stricter = {
            name: max(value, spec.targets.get(name, 0)) for name, value in code.targets.items()
        }
        spec = replace(spec, targets=spec.targets | stricter)
    _check(spec)
    catalogue, parts["catalogue"] = _loaded(load_catalogue, source("catalogue"))
    method, parts["model"] = _loaded(load_method, source("method"))
    load = partial(load_market, catalogue=catalogue)
    usual = usual_market(spec.targets)
    market, parts["market"] = _loaded(
        lambda name: load(usual if name is None else name), source("market")
    )
    return Asked(
        Brief(spec, catalogue, market, method, rooms, code), parts, notes + list(catalogue.notes)
    )
