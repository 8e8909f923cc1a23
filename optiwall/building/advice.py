"""What limits two rooms, and what would lift it, in words. `name` is a field rating."""

import math

from optiwall.building.field_ratings import as_printed, laboratory_rating
from optiwall.building.one_wall import WORTHWHILE_DB, Building


def limit_sentence(building: Building, name: str = "R'w") -> str:
    """What limits the rooms, and where a better wall stops paying. Empty if only the wall does."""
    ceiling = building.ceiling(name)
    if math.isinf(ceiling):
        return ""
    wall, *others = building.elements(name)
    worst = max(others, key=lambda element: element.share)
    knee = math.ceil(building.stops_paying_at(name))
    unless = ""
    if building.is_built_in:
        unless = ", unless it is heavier or lined"
    elif building.rooms.heavy_junctions:
        unless = ", unless its mass damps the flanks"
    has_openings = sum(path.path == "Dd" for path in building.paths) > 1
    cap = "Flanks and openings cap" if has_openings else "Flanking caps"
    return (
        f"Of the sound, {wall.share:.0%} comes straight through the wall and {worst.share:.0%} by"
        f" the {worst.name}. {cap} {as_printed(name)} at {ceiling:.1f} dB, so a"
        f" better wall stops paying at {laboratory_rating(name)} {knee}, with"
        f" {WORTHWHILE_DB:g} dB left to gain{unless}."
    )


def remedy_sentence(building: Building, name: str, target: float, margin_db: float = 0.0) -> str:
    """Which flanks keep a wall from a target, with that margin to spare. Empty if none does."""
    remedy = building.remedy(name, round(target + margin_db, 6))
    if remedy is None:
        return ""
    goal = f"{as_printed(name)} {target:g}"
    if margin_db > 0:
        goal += f" with {margin_db:.1f} dB to spare"
    *first, last = (f"the {element}" for element in remedy.elements)
    must = f"{', '.join(first)} and {last} must each" if first else f"{last} must"
    must += " improve by"
    if remedy.needs_better_wall:
        return f"For {goal}, {must} at least {remedy.by_db:.1f} dB, and the wall must improve too."
    return f"For {goal} with this wall, {must} {remedy.by_db:.1f} dB."
