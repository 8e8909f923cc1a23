"""The result of a search, as a designer reads it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from optiwall.acoustics.ratings import RATING_COLUMNS
from optiwall.building.codes import Code
from optiwall.results import Result, internal
from optiwall.search.binding import binding_limits, near_ceiling
from optiwall.search.brief import Brief
from optiwall.search.design import Design, design_of
from optiwall.search.generations import Superseded
from optiwall.search.job import Outcome
from optiwall.search.leaders import Candidate
from optiwall.search.rivals import LARGEST_MOVE, nearest_rival
from optiwall.search.sweep import Sweeper
from optiwall.search.unused import unused_notes
from optiwall.search.upgrades import existing_wall
from optiwall.walls.descriptions import describe
from optiwall.walls.framings import FRAMING_NAMES
from optiwall.walls.order_list import OrderLine, order_list

if TYPE_CHECKING:
    import pandas as pd

DOUBTFUL_SHIFT_DB = 5


@dataclass(frozen=True)
class PriceMove:
    """`safe` stays the cheapest safe wall while no product's price moves by more than `share`.

    Past that `wall`, which costs `cost` now, can win; both are None if no wall was that near.
    """

    share: float
    wall: dict[str, Any] | None
    cost: float | None


@dataclass(frozen=True, repr=False)
class SearchResult(Result, report="optimise"):
    """`best` is the cheapest wall predicted to pass, and `safe` the cheapest with its margin.

    `symmetric` is the cheapest safe wall with like sides. With `minimise`, read that for cost.
    """

    best: Design | None
    safe: Design | None
    symmetric: Design | None
    by_framing: dict[str, Design | None]
    front: list[Design]
    proved_optimal: bool
    space_size: int
    targets: dict[str, float]
    currency: str
    best_reachable: Design | None  # only when nothing passes
    near_ceiling: Design | None  # if openings prevent a target: within 1 dB of what they allow
    binding_limits: list[str]
    steps: dict[str, float]
    trials: int
    sampled: bool
    interrupted: bool
    superseded: Superseded | None
    confidence: float
    market: str
    minimise: str
    code: Code | None
    price_move: PriceMove | None
    order: list[OrderLine]  # for the whole of the safe wall, or else of the best
    waste: float
    notes: list[str]
    brief: Brief = internal()
    outcome: Outcome = internal()

    def to_frame(self) -> "pd.DataFrame":
        """One row for each wall put forward, with its role. `predict` can read it."""
        import pandas as pd

        roles = [("best", self.best), ("safe", self.safe), ("symmetric", self.symmetric)]
        roles += [(f"cheapest {name}", design) for name, design in self.by_framing.items()]
        roles += [("front", design) for design in self.front]
        return pd.DataFrame(
            {"role": role, **design.wall, "cost": design.cost, "method": design.method}
            | {f"predicted_{name}": design.ratings[name] for name in RATING_COLUMNS[:5]}
            | {"margin_db": design.margin_db, "overall_mm": design.thickness_mm}
            | {
                name: getattr(design, name)
                for name in ("pass_chance", "max_height_m", "carbon_kg_m2")
            }
            for role, design in roles
            if design
        )


def _existing_notes(brief: Brief) -> list[str]:
    if not (existing := brief.existing):
        return []
    notes = [
        f"The existing wall: {describe(existing.walls, 0)} {existing.method(0).name} predicts Rw"
        f" {existing.ratings['Rw'][0]:g} for it. Cost, thickness and mass are those added."
    ]
    for name, tested in (brief.spec.tested or {}).items():
        notes.append(
            f"It tested at {name} {tested:g}, so every prediction is moved by"
            f" {brief.shift_db:+g} dB. The work keeps its margin, and can do nothing about a"
            " leak or a flanking path."
        )
        if abs(brief.shift_db) > DOUBTFUL_SHIFT_DB:
            notes.append("That is a large difference: check the description of the wall.")
    for side in "ab":
        boards = brief.spec.choices.get(f"lining_{side}")
        is_one_lining = isinstance(boards, tuple) and len(boards) == 1 and boards != ("none",)
        if is_one_lining and side not in brief.spec.existing_linings:
            notes.append(
                f"The lining on face {side} is priced as new work. If it is there already, say so"
                " with --existing-linings."
            )
    assumed = existing_wall(brief.spec, brief.catalogue)[1]
    return notes + [f"The existing wall: {flag.note}" for flag in assumed]


def _refit_notes(brief: Brief) -> list[str]:
    if brief.spec.existing or not (brief.method and brief.method.tested.sizes):
        return []
    return [
        f"The sizes that {brief.method.name} was fitted to are searched beside the market's. One"
        " that the catalogue lacks is priced from its other sizes."
    ]


def _price_move(brief: Brief, outcome: Outcome) -> PriceMove | None:
    winner = outcome.leaders.safe()
    if not (winner and winner.cost and outcome.covered and brief.spec.minimise == "cost"):
        return None
    if not (rival := nearest_rival(Sweeper(brief, outcome.space), winner)):
        return PriceMove(LARGEST_MOVE, None, None)
    block = outcome.space.blocks[rival.block]
    wall = block.walls(np.array([rival.number]))
    return PriceMove(rival.move, wall.row(0), float(block.measure(wall)[0]))


def summarise(
    brief: Brief, outcome: Outcome, notes: Sequence[str] = (), waste: float = 0.0
) -> SearchResult:
    leaders, designs = outcome.leaders, {}

    def design(candidate: Candidate | None) -> Design | None:
        if candidate and candidate not in designs:
            designs[candidate] = design_of(brief, outcome, candidate.block, candidate.number)
        return designs.get(candidate) if candidate else None

    front = [point for point in map(design, leaders.front()) if point]
    failed = not leaders.best()
    highest = design(leaders.highest()) if failed else None
    to_build = design(leaders.safe() or leaders.best())
    framings = dict.fromkeys(block.framing for block in outcome.space.blocks)
    return SearchResult(
        best=design(leaders.best()),
        safe=design(leaders.safe()),
        symmetric=design(leaders.symmetric()),
        by_framing={FRAMING_NAMES[code]: design(leaders.best(code)) for code in framings},
        front=front,
        proved_optimal=outcome.covered,
        space_size=outcome.usable_walls,
        targets=brief.spec.targets,
        currency=brief.catalogue.currency,
        best_reachable=highest,
        near_ceiling=near_ceiling(brief, outcome) if failed and not outcome.interrupted else None,
        binding_limits=binding_limits(brief, outcome, highest)
        if failed and not outcome.interrupted
        else [],
        steps=outcome.space.steps,
        trials=outcome.trials,
        sampled=outcome.sampled,
        interrupted=outcome.interrupted,
        superseded=outcome.superseded,
        confidence=brief.spec.confidence,
        market=brief.market.name,
        minimise=brief.spec.minimise,
        code=brief.code,
        price_move=_price_move(brief, outcome),
        order=order_list(to_build.work, 0, brief.market, waste) if to_build else [],
        waste=waste,
        notes=[
            *notes,
            *_existing_notes(brief),
            *_refit_notes(brief),
            *unused_notes(brief.supply, outcome.space),
        ],
        brief=brief,
        outcome=outcome,
    )
