"""Fire resistance, as a screen: what tested systems with the same build-up are usually rated."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from optiwall.arrays import Floats
from optiwall.text.notes import Note, Say
from optiwall.walls.batch import WallBatch
from optiwall.walls.build_ups import BuildUp
from optiwall.walls.height import HeightRule, is_too_high


@dataclass(frozen=True, kw_only=True)
class FireRule(BuildUp):
    """Walls with this build-up, which carry no load, are rated at least so long."""

    minutes: int


def fire_minutes(walls: WallBatch, rules: Sequence[FireRule], height: HeightRule) -> Floats:
    """By the best rule that applies; NaN if none does, or if the wall is too high to stand."""
    minutes = np.full(len(walls), np.nan)
    for rule in sorted(rules, key=lambda rule: rule.minutes):
        minutes[rule.applies_to(walls)] = rule.minutes
    minutes[is_too_high(walls, height)] = np.nan
    return minutes


def fire_words(minutes: float | None) -> str:
    return f"fire {minutes:g} min" if minutes else "no fire rule applies"


def fire_note(wall: WallBatch, rules: Sequence[FireRule], height: HeightRule) -> Note:
    """What the figure for a batch of one wall rests on, and what is still to do."""
    (minutes,) = fire_minutes(wall, rules, height)
    if np.isnan(minutes):
        text = "No fire rule of this market applies to the wall. If it needs a fire class,"
        return Note(f"{text} specify a tested system.", Say.METHOD, "fire")
    rule = next(each for each in rules if each.minutes == minutes and each.applies_to(wall)[0])
    return Note(
        f"Fire: this build-up is usual for {minutes:g} min in a wall that carries no load"
        f" ({rule.source}). That is a screen, not a rating: specify a tested system.",
        Say.ADVICE,
        "fire",
        minutes=minutes,
    )
