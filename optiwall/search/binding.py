"""Why no wall passes."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from optiwall.acoustics.ratings import FIELD_RATINGS, as_printed, laboratory_rating
from optiwall.building.one_wall import WORTHWHILE_DB, remedy_sentence
from optiwall.building.rooms import Opening
from optiwall.options.design import OptimiseOptions
from optiwall.search.blocks import AIMS, on_each_core
from optiwall.search.design import Design, design_of
from optiwall.search.request import Search
from optiwall.search.running import Outcome, run_search
from optiwall.text.notes import Note, Say, option
from optiwall.walls.fire import fire_words
from optiwall.walls.height import max_height_m


def _ceilings(search: Search, outcome: Outcome) -> dict[str, float]:
    """For each target that the openings prevent, what they allow beside a perfect wall."""
    area = max((b.cores["width_m"] * b.cores["height_m"]).max() for b in outcome.space.blocks)
    ceilings = {}
    for name, target in search.least_predictions.items():
        if name in FIELD_RATINGS and search.rooms:
            continue  # the openings are among the rooms' paths
        total = sum(_leak(opening, name) for opening in search.options.openings)
        if total and (ceiling := float(10 * np.log10(area / total))) <= target:
            ceilings[name] = ceiling
    return ceilings


def _leak(opening: Opening, name: str) -> float:
    return opening.area_m2 * 10 ** (-opening.ratings[laboratory_rating(name)] / 10)


def _weak_openings(search: Search, outcome: Outcome) -> list[Note]:
    openings = search.options.openings
    return [
        Note(
            f"The {max(openings, key=lambda each: _leak(each, name)).name} binds: with these"
            f" openings even a perfect wall gives {name} {ceiling:.1f}. They must be over"
            f" {search.least_predictions[name] - ceiling:.1f} dB better, or smaller.",
            Say.LIMIT,
            "openings",
            rating=name,
            ceiling=ceiling,
        )
        for name, ceiling in _ceilings(search, outcome).items()
    ]


def near_ceiling(search: Search, outcome: Outcome) -> Design | None:
    """Where openings prevent a target, the leading wall within 1 dB of what they allow."""
    if not (ceilings := _ceilings(search, outcome)):
        return None
    lower = {name: ceiling - WORTHWHILE_DB for name, ceiling in ceilings.items()}
    code = search.code and replace(search.code, value=0.0, safety_db=0.0)
    relaxed = replace(search, code=code).with_options(target=search.least_predictions | lower)
    nearest = _nearest(relaxed)
    return nearest if nearest and nearest.headroom_db >= 0 else None


def _remedies(search: Search, highest: Design | None) -> list[Note]:
    """For each target in the rooms: which flanks or openings must improve, and by how much."""
    if not (highest and (building := highest.building)):
        return []
    others = "what goes past the wall" if search.options.openings else "flanking"
    reasons = []
    for name, target in search.least_predictions.items():
        if name in FIELD_RATINGS and (remedy := remedy_sentence(building, name, target)):
            ceiling = f"{as_printed(name)} {building.ceiling(name):.1f}"
            text = f"What binds is {others}: it holds these rooms to {ceiling}. {remedy}"
            reasons.append(Note(text, Say.LIMIT, "rooms", rating=name))
    return reasons


class _Limit(NamedTuple):
    """Something that leaves walls out of a search: its option, and its name in a sentence."""

    field: str
    words: str

    def lifted(self, search: Search) -> Search:
        if self.field == "height_m":
            return replace(search, keeps_to_height=False)
        lifting = {"fire": 0, "any_construction": True}
        return search.with_options(
            **{self.field: lifting.get(self.field, getattr(OptimiseOptions, self.field))}
        )


def _limits(search: Search, outcome: Outcome) -> Iterator[_Limit]:
    probes = [
        block.work(walls)
        for block in outcome.space.blocks
        for walls in (block.faces, on_each_core(block.faces))
    ]
    height = max(walls.cores["height_m"].max() for walls in probes)
    words = search.limit_words(height)
    of_height = words.pop("height_m")
    yield from map(_Limit._make, words.items())
    if openings := search.options.openings:
        yield _Limit("openings", f"the {' and '.join(each.name for each in openings)}")
    if any((max_height_m(walls, search.height_rule) < height).any() for walls in probes):
        yield _Limit("height_m", of_height)


def _nearest(search: Search, lifted: Sequence[_Limit] = ()) -> Design | None:
    """The cheapest wall that passes with these limits lifted, or else the highest rated."""
    for limit in lifted:
        search = limit.lifted(search)
    if (outcome := run_search(search)).interrupted:
        raise KeyboardInterrupt
    found = outcome.leaders.best() or outcome.leaders.highest()
    return design_of(search, outcome, found.block, found.number) if found else None


def _binding(search: Search, freed: Mapping[tuple[_Limit, ...], Design | None]) -> list[Note]:
    """A note for each set of limits without which a wall passes."""
    notes, superlative = [], AIMS[search.options.minimise].superlative
    for lifted, design in freed.items():
        if design and design.headroom_db >= 0:
            words = " and ".join(limit.words for limit in lifted)
            text = (
                f"What binds is {words}{' together' if len(lifted) > 1 else ''}. The {superlative}"
                f" wall that would pass otherwise is {design.thickness_mm:g} mm thick and weighs"
                f" {design.mass_kg_m2:.0f} kg/m²."
            )
            if lifted[-1].field == "height_m":
                text += f" It may stand {design.max_height_m:g} m high."
            if any(limit.field == "fire" for limit in lifted):
                screen = fire_words(design.fire_minutes)
                text += f" Its screen in the market {search.market.name}: {screen}."
            notes.append(Note(text, Say.LIMIT, lifted[0].field))
    return notes


def binding_limits(search: Search, outcome: Outcome, highest: Design | None) -> list[Note]:
    """Why nothing passes: each limit is lifted in turn, and the search is run again."""
    if weak := _weak_openings(search, outcome):
        return weak
    limits = tuple(_limits(search, outcome))
    freed: dict[tuple[_Limit, ...], Design | None] = {
        (one,): _nearest(search, [one]) for one in limits
    }
    if not _binding(search, freed) and len(limits) > 1:
        freed = {limits: _nearest(search, limits)}
    every_limit = " and ".join(limit.words for limit in limits)
    if reasons := _binding(search, freed):
        return reasons + (_remedies(search, highest) if search.options.openings else [])
    if remedies := _remedies(search, highest):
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
        f"a lining, as with {option('lining_a_fixing', 'free-standing')}"
        if is_bare
        else "more layers, deeper gaps or other framings"
    )
    return [Note(f"{reason} Lower the target, or allow {wider}.", Say.LIMIT, "wall")]
