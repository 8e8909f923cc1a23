"""Why no wall passes."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from optiwall.search.brief import Brief
from optiwall.search.design import Design, design_of
from optiwall.search.job import Job, Outcome
from optiwall.search.spec import SearchSpec


def _weak_openings(spec: SearchSpec, outcome: Outcome) -> list[str]:
    """The targets that the openings would miss even in a wall that let nothing through."""
    area = max((b.cores["width_m"] * b.cores["height_m"]).max() for b in outcome.space.blocks)
    reasons = []
    for name, target in spec.targets.items():
        leaks = {o.name: o.area_m2 * 10 ** (-o.ratings[name] / 10) for o in spec.openings}
        total = sum(o.area_m2 * 10 ** (-o.ratings[name] / 10) for o in spec.openings)
        if total and (ceiling := 10 * np.log10(area / total)) <= target:
            reasons.append(
                f"The {max(leaks, key=leaks.__getitem__)} binds: with these openings even a perfect"
                f" wall gives {name} {ceiling:.1f}. They must be over {target - ceiling:.1f} dB"
                " better, or smaller."
            )
    return reasons


def binding_limits(brief: Brief, outcome: Outcome) -> list[str]:
    """Why nothing passes: each limit is lifted in turn, and the search is run again."""
    spec = brief.spec
    if weak := _weak_openings(spec, outcome):
        return weak
    lifts: dict[str, dict[str, Any]] = {}
    if spec.max_thickness_mm is not None:
        lifts[f"the thickness limit of {spec.max_thickness_mm:g} mm"] = {"max_thickness_mm": None}
    if spec.max_mass_kg_m2 is not None:
        lifts[f"the mass limit of {spec.max_mass_kg_m2:g} kg/m²"] = {"max_mass_kg_m2": None}
    if spec.openings:
        lifts[f"the {' and '.join(o.name for o in spec.openings)}"] = {"openings": ()}

    def without(limits: Iterable[str]) -> Design | None:
        """The cheapest wall that passes with those limits lifted, or else the highest rated."""
        changes = {key: value for limit in limits for key, value in lifts[limit].items()}
        relaxed = replace(brief, spec=replace(spec, **changes))
        result = Job(relaxed).run()
        if result.interrupted:
            raise KeyboardInterrupt
        nearest = result.leaders.best() or result.leaders.highest()
        return design_of(relaxed, result, nearest) if nearest else None

    def binding(designs: dict[str, Design | None]) -> list[str]:
        return [
            f"What binds is {limit}. The cheapest wall that would pass otherwise is"
            f" {design.thickness_mm:g} mm thick and weighs {design.mass_kg_m2:.0f} kg/m²."
            for limit, design in designs.items()
            if design and design.headroom_db >= 0
        ]

    freed = {limit: without([limit]) for limit in lifts}
    every_limit = " and ".join(lifts)
    if not binding(freed) and len(lifts) > 1:
        freed = {f"{every_limit} together": without(lifts)}
    if reasons := binding(freed):
        return reasons
    reason = (
        "What binds is the choice of walls: none of them gets there inside its method's validity"
        " range."
    )
    if unlimited := next(iter(freed.values()), None):
        reached = " and ".join(f"{name} {value:g}" for name, value in unlimited.achieved.items())
        reason += f" Even without {every_limit}, the best is {reached}."
    return [f"{reason} Lower the target, or allow more layers, deeper gaps or other framings."]
