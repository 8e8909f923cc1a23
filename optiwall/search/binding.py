"""Why no wall passes."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import reduce
from typing import Any

import numpy as np

from optiwall.building.field_ratings import FIELD_RATINGS, as_printed, laboratory_rating
from optiwall.building.one_wall import WORTHWHILE_DB, remedy_sentence
from optiwall.building.rooms import Opening
from optiwall.search.aims import AIMS
from optiwall.search.blocks import on_each_core
from optiwall.search.brief import Brief
from optiwall.search.design import Design, design_of
from optiwall.search.job import Job, Outcome
from optiwall.walls.height import max_height_m


def _ceilings(brief: Brief, outcome: Outcome) -> dict[str, float]:
    """For each target that the openings prevent, what they allow beside a perfect wall."""
    area = max((b.cores["width_m"] * b.cores["height_m"]).max() for b in outcome.space.blocks)
    ceilings = {}
    for name, target in brief.least_predictions.items():
        if name in FIELD_RATINGS and brief.rooms:
            continue  # the openings are among the rooms' paths
        total = sum(_leak(opening, name) for opening in brief.spec.openings)
        if total and (ceiling := float(10 * np.log10(area / total))) <= target:
            ceilings[name] = ceiling
    return ceilings


def _leak(opening: Opening, name: str) -> float:
    return opening.area_m2 * 10 ** (-opening.ratings[laboratory_rating(name)] / 10)


def _weak_openings(brief: Brief, outcome: Outcome) -> list[str]:
    return [
        f"The {max(brief.spec.openings, key=lambda each: _leak(each, name)).name} binds: with these"
        f" openings even a perfect wall gives {name} {ceiling:.1f}. They must be over"
        f" {brief.least_predictions[name] - ceiling:.1f} dB better, or smaller."
        for name, ceiling in _ceilings(brief, outcome).items()
    ]


def near_ceiling(brief: Brief, outcome: Outcome) -> Design | None:
    """Where openings prevent a target, the leading wall within 1 dB of what they allow."""
    if not (ceilings := _ceilings(brief, outcome)):
        return None
    lower = {name: ceiling - WORTHWHILE_DB for name, ceiling in ceilings.items()}
    spec = replace(brief.spec, targets=brief.least_predictions | lower)
    result = Job(relaxed := replace(brief, spec=spec, code=None)).run()
    if result.interrupted:
        raise KeyboardInterrupt
    found = result.leaders.best()
    return design_of(relaxed, result, found.block, found.number) if found else None


def _remedies(brief: Brief, highest: Design | None) -> list[str]:
    """For each target in the rooms: which flanks or openings must improve, and by how much."""
    if not (highest and (building := highest.building)):
        return []
    others = "what goes past the wall" if brief.spec.openings else "flanking"
    reasons = []
    for name, target in brief.least_predictions.items():
        if name in FIELD_RATINGS and (remedy := remedy_sentence(building, name, target)):
            ceiling = f"{as_printed(name)} {building.ceiling(name):.1f}"
            reasons.append(f"What binds is {others}: it holds these rooms to {ceiling}. {remedy}")
    return reasons


def _lifts(brief: Brief, outcome: Outcome) -> dict[str, Callable[[Brief], Brief]]:
    """Each limit that leaves some wall out, and how to lift it."""

    def lifted(**changes: Any) -> Callable[[Brief], Brief]:
        return lambda before: replace(before, spec=replace(before.spec, **changes))

    spec, lifts = brief.spec, {}
    if spec.max_thickness_mm is not None:
        lifts[f"the thickness limit of {spec.max_thickness_mm:g} mm"] = lifted(
            max_thickness_mm=None
        )
    if spec.max_mass_kg_m2 is not None:
        lifts[f"the mass limit of {spec.max_mass_kg_m2:g} kg/m²"] = lifted(max_mass_kg_m2=None)
    if spec.openings:
        lifts[f"the {' and '.join(o.name for o in spec.openings)}"] = lifted(openings=())
    probes = [
        outcome.space.new_work(walls)
        for block in outcome.space.blocks
        for walls in (block.faces, on_each_core(block.faces))
    ]
    height = max(walls.cores["height_m"].max() for walls in probes)
    if any((max_height_m(walls, brief.height_rule) < height).any() for walls in probes):
        lifts[f"the height of {height:g} m"] = lambda before: replace(before, keeps_to_height=False)
    return lifts


def binding_limits(brief: Brief, outcome: Outcome, highest: Design | None) -> list[str]:
    """Why nothing passes: each limit is lifted in turn, and the search is run again."""
    if weak := _weak_openings(brief, outcome):
        return weak
    lifts = _lifts(brief, outcome)

    def without(limits: Iterable[str]) -> Design | None:
        """The cheapest wall that passes with those limits lifted, or else the highest rated."""
        relaxed = reduce(lambda before, limit: lifts[limit](before), limits, brief)
        result = Job(relaxed).run()
        if result.interrupted:
            raise KeyboardInterrupt
        nearest = result.leaders.best() or result.leaders.highest()
        return design_of(relaxed, result, nearest.block, nearest.number) if nearest else None

    def binding(designs: dict[str, Design | None]) -> list[str]:
        return [
            f"What binds is {limit}. The {AIMS[brief.spec.minimise].superlative} wall"
            " that would pass otherwise is"
            f" {design.thickness_mm:g} mm thick and weighs {design.mass_kg_m2:.0f} kg/m²."
            + f" It may stand {design.max_height_m:g} m high."
            * ("height" in limit)
            for limit, design in designs.items()
            if design and design.headroom_db >= 0
        ]

    freed = {limit: without([limit]) for limit in lifts}
    every_limit = " and ".join(lifts)
    if not binding(freed) and len(lifts) > 1:
        freed = {f"{every_limit} together": without(lifts)}
    if reasons := binding(freed):
        return reasons + (_remedies(brief, highest) if brief.spec.openings else [])
    if remedies := _remedies(brief, highest):
        return remedies
    reason = (
        "What binds is the choice of walls: none of them gets there inside its method's validity"
        " range."
    )
    if unlimited := next(iter(freed.values()), None):
        reached = " and ".join(
            f"{as_printed(name)} {value:g}" for name, value in unlimited.achieved.items()
        )
        reason += f" Even without {every_limit}, the best is {reached}."
    is_bare = highest and highest.wall["framing"] == "none" and not highest.wall.get("lining_a")
    wider = (
        "a lining, as with --lining-a-fixing free-standing"
        if is_bare
        else "more layers, deeper gaps or other framings"
    )
    return [f"{reason} Lower the target, or allow {wider}."]
