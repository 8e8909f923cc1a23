"""Why no wall passes."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import reduce
from typing import Any

import numpy as np

from optiwall.building.advice import remedy_sentence
from optiwall.building.field_ratings import FIELD_RATINGS, as_printed, laboratory_rating
from optiwall.search.aims import AIMS
from optiwall.search.blocks import on_each_core
from optiwall.search.brief import Brief
from optiwall.search.design import Design, design_of
from optiwall.search.job import Job, Outcome
from optiwall.walls.height import max_height_m


def _weak_openings(brief: Brief, outcome: Outcome) -> list[str]:
    """The targets that the openings would miss even in a wall that let nothing through."""
    area = max((b.cores["width_m"] * b.cores["height_m"]).max() for b in outcome.space.blocks)
    spec, reasons = brief.spec, []
    for name, target in brief.least_predictions.items():
        if name in FIELD_RATINGS and brief.rooms:
            continue  # the openings are among the rooms' paths
        own = laboratory_rating(name)
        leaks = {o.name: o.area_m2 * 10 ** (-o.ratings[own] / 10) for o in spec.openings}
        total = sum(o.area_m2 * 10 ** (-o.ratings[own] / 10) for o in spec.openings)
        if total and (ceiling := 10 * np.log10(area / total)) <= target:
            reasons.append(
                f"The {max(leaks, key=leaks.__getitem__)} binds: with these openings even a perfect"
                f" wall gives {name} {ceiling:.1f}. They must be over {target - ceiling:.1f} dB"
                " better, or smaller."
            )
    return reasons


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
