"""The result of a search, as a designer reads it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from optiwall.acoustics.ratings import MAIN_COLUMNS
from optiwall.building.codes import Code
from optiwall.results import Result, internal
from optiwall.search.binding import binding_limits, near_ceiling
from optiwall.search.choices import SAME_AS_A
from optiwall.search.design import Design, design_of
from optiwall.search.leaders import Candidate
from optiwall.search.request import Search
from optiwall.search.rivals import LARGEST_MOVE, nearest_rival
from optiwall.search.running import Outcome
from optiwall.search.stored import Superseded
from optiwall.search.sweep import Sweeper
from optiwall.search.systems import System, Systems
from optiwall.search.usable import unused_notes
from optiwall.text.notes import Note, Say, option
from optiwall.walls.columns import FILL_COLUMNS, LAYER_COLUMNS, WallRow
from optiwall.walls.descriptions import describe
from optiwall.walls.framings import FRAMING_NAMES
from optiwall.walls.leaves import read_leaf
from optiwall.walls.order_list import OrderLine, order_list
from optiwall.walls.parts.cavity import fill_remarks

if TYPE_CHECKING:
    import pandas as pd

DOUBTFUL_SHIFT_DB = 5


@dataclass(frozen=True)
class PriceMove:
    """How far prices may move before another safe wall can be the cheapest.

    Attributes
    ----------
    share : float
        The fraction by which each product's price may move, up or down.
    wall : dict or None
        The wall that can then win; None if no wall was that near.
    cost : float or None
        What 1 m² of it costs now.
    """

    share: float
    wall: WallRow | None
    cost: float | None


@dataclass(frozen=True, repr=False)
class SearchResult(Result, report="optimise"):
    """The walls that a search puts forward. With `minimise`, read that aim for "cheapest".

    Attributes
    ----------
    safe : Design or None
        The cheapest wall that passes with its margin taken off. This is the one to build.
    symmetric : Design or None
        The cheapest safe wall whose sides are alike.
    best : Design or None
        The cheapest wall that is predicted to pass, with about a 50 % chance.
    by_framing : dict of Design or None
        The cheapest passing wall of each framing.
    front : list of Design
        The cheapest wall at each rating, up to 8 dB past the target.
    order : list of OrderLine
        What to buy for the safe wall, or else for the best: for `area_m2`, or for one wall.
    area_m2, total : float or None
        The area to build, if it is given, and what that much of the safe wall costs.
    system : System or None
        The cheapest of the user's tested systems that meets all that is asked.
    nearest_system : str or None
        The id of the one that is most like the safe wall, or else the best.
    price_move : PriceMove or None
        How far prices may move before another safe wall can be the cheapest.
    best_reachable : Design or None
        If nothing passes, the highest rated wall.
    near_ceiling : Design or None
        If openings prevent a target, the cheapest wall within 1 dB of what they allow.
    binding_limits : list of Note
        If nothing passes, the limits that prevent it.
    proved_optimal : bool
        Whether every wall of the space was covered.
    space_size : int
        The number of walls that can be built and predicted.
    steps : dict of float
        The step of each column that was searched as a range, in the column's unit.
    trials : int
        The number of finished Optuna trials.
    sampled, interrupted : bool
        Whether the space was only sampled, and whether Ctrl-C ended the search.
    superseded : Superseded or None
        What an earlier release found for the same stored search.
    targets : dict of float
        In dB, with the code's figure among them.
    code : Code or None
    currency, market, minimise : str
    confidence, waste : float
        As fractions.
    notes : list of Note

    Examples
    --------
    >>> import optiwall
    >>> result = optiwall.optimise(target=45, wall={"framing": "steel"})
    >>> result.proved_optimal, result.safe.Rw - result.safe.margin_db >= 45
    (True, True)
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
    best_reachable: Design | None
    near_ceiling: Design | None
    binding_limits: list[Note]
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
    order: list[OrderLine]
    area_m2: float | None
    total: float | None
    system: System | None
    nearest_system: str | None
    waste: float
    notes: list[Note]
    search: Search = internal()
    outcome: Outcome = internal()

    def to_frame(self) -> "pd.DataFrame":
        """One row for each wall put forward, with its role. `predict` can read it."""
        import pandas as pd

        roles = [("best", self.best), ("safe", self.safe), ("symmetric", self.symmetric)]
        roles += [(f"cheapest {name}", design) for name, design in self.by_framing.items()]
        roles += [("front", design) for design in self.front]
        return pd.DataFrame(
            {"role": role, **design.wall, "cost": design.cost, "method": design.method}
            | {f"predicted_{name}": design.ratings[name] for name in MAIN_COLUMNS}
            | {"margin_db": design.margin_db, "overall_mm": design.thickness_mm}
            | {
                name: getattr(design, name)
                for name in ("pass_chance", "max_height_m", "fire_minutes", "carbon_kg_m2")
            }
            for role, design in roles
            if design
        )


def _existing_notes(search: Search) -> Iterator[Note]:
    if not (existing := search.existing):
        return
    yield Note(
        f"The existing wall: {describe(existing.walls, 0, search.market, is_brief=True)}"
        f" It is predicted at Rw {existing.ratings['Rw'][0]:g}."
        " Cost, thickness and mass are those added.",
        Say.READ_AS,
        "existing",
    )
    offset_db = search.test_offset_db()
    for name, tested in search.options.tested.items():
        yield Note(
            f"It tested at {name} {tested:g}, so every prediction is moved by {offset_db:+g} dB."
            " The work keeps its margin, and can do nothing about a leak or a flanking path.",
            Say.ASSUMED,
            "tested",
            offset_db=offset_db,
        )
    if abs(offset_db) > DOUBTFUL_SHIFT_DB:
        text = "That is a large difference: check the description of the wall."
        yield Note(text, Say.DOUBTFUL, "tested")
    for side in "ab":
        boards = search.choices.get(f"lining_{side}")
        is_one_lining = isinstance(boards, tuple) and len(boards) == 1 and boards != ("none",)
        if is_one_lining and side not in search.existing_linings:
            yield Note(
                f"The lining on face {side} is priced as new work. If it is there already, say so"
                f" with {option('existing_linings')}.",
                Say.ASSUMED,
                "existing_linings",
            )
    for flag in search.existing_wall()[1]:
        yield flag.note.after("The existing wall")


def _code_notes(search: Search) -> Iterator[Note]:
    """The code's further rules, but for those that the user has set aside."""
    options = search.options
    is_followed = {
        "market": options.market is None,
        "fire": options.fire is None,
        "any_construction": bool(search.constructions),
    }
    for note in search.code.further_rules() if search.code else ():
        if is_followed[note.field]:
            yield note
        elif note.field == "any_construction":
            yield Note(
                "The code's rules of construction are not screened.", Say.ASSUMED, note.field
            )


def _word_notes(search: Search) -> Iterator[Note]:
    """What was assumed in reading the layers and the fills that the study lists."""
    for name in (*LAYER_COLUMNS, *FILL_COLUMNS):
        listed = search.choices.get(name)
        is_choice = isinstance(listed, tuple) and (
            search.is_work(name) or not search.options.existing
        )
        for text in search.texts(name, ()) if is_choice and listed != (SAME_AS_A,) else ():
            is_fill = name in FILL_COLUMNS
            notes = (
                fill_remarks(text, search.catalogue)
                if is_fill
                else read_leaf(text, search.catalogue)[1]
            )
            yield from (note.after("", name) for note in notes)


def _refit_notes(search: Search) -> Iterator[Note]:
    if search.method and search.tested_parts.sizes and not search.options.existing:
        yield Note(
            f"The sizes that {search.method.name} was fitted to are searched beside the market's."
            " One that the catalogue lacks is priced from its other sizes.",
            Say.ASSUMED,
            "method",
        )


def choice_notes(search: Search) -> list[Note]:
    """How the choices were read, and what the code and the method add to them."""
    return [*dict.fromkeys(_word_notes(search)), *_code_notes(search), *_refit_notes(search)]


def _price_move(search: Search, outcome: Outcome) -> PriceMove | None:
    winner = outcome.leaders.safe()
    if not (winner and winner.cost and outcome.covered and search.options.minimise == "cost"):
        return None
    if not (rival := nearest_rival(Sweeper(search, outcome.space), winner)):
        return PriceMove(LARGEST_MOVE, None, None)
    block = outcome.space.blocks[rival.block]
    wall = block.walls(np.array([rival.number]))
    return PriceMove(rival.move, wall.row(0), float(block.measure(wall)[0]))


def summarise(
    search: Search, outcome: Outcome, notes: Sequence[Note] = (), systems: Systems | None = None
) -> SearchResult:
    waste, area = search.options.waste or 0.0, search.options.area_m2
    leaders, designs = outcome.leaders, {}

    def design(candidate: Candidate | None) -> Design | None:
        if candidate and candidate not in designs:
            designs[candidate] = design_of(search, outcome, candidate.block, candidate.number)
        return designs.get(candidate) if candidate else None

    front = [point for point in map(design, leaders.front()) if point]
    failed = not leaders.best()
    highest = design(leaders.highest()) if failed else None
    safe, to_build = design(leaders.safe()), design(leaders.safe() or leaders.best())
    framings = dict.fromkeys(block.framing for block in outcome.space.blocks)
    return SearchResult(
        best=design(leaders.best()),
        safe=safe,
        symmetric=design(leaders.symmetric()),
        by_framing={FRAMING_NAMES[code]: design(leaders.best(code)) for code in framings},
        front=front,
        proved_optimal=outcome.covered,
        space_size=outcome.usable_walls,
        targets=search.targets,
        currency=search.catalogue.currency,
        best_reachable=highest,
        near_ceiling=near_ceiling(search, outcome) if failed and not outcome.interrupted else None,
        binding_limits=binding_limits(search, outcome, highest)
        if failed and not outcome.interrupted
        else [],
        steps=outcome.space.steps,
        trials=outcome.trials,
        sampled=outcome.sampled,
        interrupted=outcome.interrupted,
        superseded=outcome.superseded,
        confidence=search.options.confidence,
        market=search.market.name,
        minimise=search.options.minimise,
        code=search.code,
        price_move=_price_move(search, outcome),
        order=order_list([(to_build.work, area)] if to_build else [], search.market, waste),
        area_m2=area,
        total=round(area * safe.cost, 2) if area and safe else None,
        system=systems.cheapest(search, safe) if systems else None,
        nearest_system=systems.nearest(to_build) if systems and to_build else None,
        waste=waste,
        notes=[
            *notes,
            *choice_notes(search),
            *_existing_notes(search),
            *(systems.notes([search]) if systems else ()),
            *unused_notes(search, outcome.space),
        ],
        search=search,
        outcome=outcome,
    )
