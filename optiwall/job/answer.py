"""A designed schedule: each row's wall, the types, the totals and the order."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from optiwall.job.candidates import ALL_LIMITS, ANY_WALL, Sweep, height_of
from optiwall.job.fewest_types import cheapest_by_types
from optiwall.results import Result, internal, json_value
from optiwall.search.design import Design, design_of_wall
from optiwall.search.request import Search
from optiwall.search.running import Progress
from optiwall.search.systems import System, Systems
from optiwall.text.notes import Note, listed
from optiwall.walls.columns import WallRow
from optiwall.walls.cost import illustrative_costs
from optiwall.walls.order_list import OrderLine, order_list

if TYPE_CHECKING:
    import pandas as pd


class Partition(NamedTuple):
    """A row of the user's table. Rows that ask the same share one `requirement`."""

    line: int
    id: str
    area_m2: float
    requirement: Search


def distinct_requirements(partitions: Sequence[Partition]) -> list[Search]:
    return list({id(each.requirement): each.requirement for each in partitions}.values())


@dataclass(frozen=True)
class ScheduleRow:
    """One row of a schedule. If no wall meets it, `cause` says why and its wall's figures are None.

    Attributes
    ----------
    id : str
    area_m2, height_m : float
    targets : dict of float
    fire_needed : int
        In minutes; 0 for none.
    type : str or None
        The `id` of its type.
    cost, total : float or None
        Of 1 m² at this height, and of the whole area.
    wall : dict or None
        A row of a wall table, at this height.
    achieved : dict of float or None
    pass_chance : float or None
    fire_minutes : int or None
    system : System or None
        The cheapest listed system that meets the row.
    cause : str or None
    """

    id: str
    area_m2: float
    height_m: float
    targets: dict[str, float]
    fire_needed: int
    type: str | None
    cost: float | None
    total: float | None
    wall: WallRow | None
    achieved: dict[str, float] | None
    pass_chance: float | None
    fire_minutes: int | None
    system: System | None
    cause: str | None
    line: int = internal()
    design: Design | None = internal()


@dataclass(frozen=True)
class WallType:
    """One type of wall, described at the greatest height at which it is used.

    Attributes
    ----------
    id : str
        T1 is the cheapest.
    wall : dict
    description : str
    ratings : dict of float or None
    thickness_mm : float
    fire_minutes : int or None
    max_height_m : float or None
    area_m2, total : float
        Of all its rows.
    cost : float
        Their mean for 1 m².
    nearest_system : str or None
        The id of the listed system that is most like it.
    """

    id: str
    wall: WallRow
    description: str
    ratings: dict[str, float | None]
    thickness_mm: float
    fire_minutes: int | None
    max_height_m: float | None
    area_m2: float
    total: float
    cost: float
    nearest_system: str | None
    design: Design = internal()


@dataclass(frozen=True, repr=False)
class Schedule(Result, report="schedule"):
    """A safe wall for each row of a schedule, in few types.

    Attributes
    ----------
    rows : list of ScheduleRow
    types : list of WallType
    total : float
        Materials and labour for the rows that have a wall, with no waste.
    total_by_types : dict of float
        The least total for each number of types, from the fewest that can serve.
    illustrative_total : float
        The part of `total` that rests on built-in prices.
    carbon_kg : float or None
        Fossil CO₂e from cradle to gate.
    order : list of OrderLine
    proved_optimal : bool
        Whether no other walls of the space cost less, in as few types.
    max_types : int or None
    currency, market : str
    notes : list of Note

    Examples
    --------
    >>> import optiwall
    >>> job = optiwall.schedule([{"id": "A", "area_m2": 10, "Rw": 40}], wall={"framing": "steel"})
    >>> job.total == round(10 * job.rows[0].cost, 2)
    True
    """

    rows: list[ScheduleRow]
    types: list[WallType]
    total: float
    total_by_types: dict[int, float]
    illustrative_total: float
    carbon_kg: float | None
    order: list[OrderLine]
    proved_optimal: bool
    max_types: int | None
    currency: str
    market: str
    notes: list[Note]
    search: Search = internal()
    as_given: tuple[list[str], list[list[Any]]] = internal()  # the user's headings and cells

    @property
    def is_met(self) -> bool:
        """Whether every row has a wall, in no more types than were asked for."""
        is_too_many = len(self.types) > (self.max_types or len(self.types))
        return all(row.type for row in self.rows) and not is_too_many

    def to_frame(self) -> "pd.DataFrame":
        """One row for each of the schedule's, with its wall's columns. `predict` can read it."""
        import pandas as pd

        shown = ("id", "type", "area_m2", "cost", "total", "pass_chance", "fire_minutes", "cause")
        return pd.DataFrame(
            {name: getattr(row, name) for name in shown} | (row.wall or {}) for row in self.rows
        )


def _cause(requirement: Search, freed_by: set[str]) -> str:
    words = requirement.limit_words(height_of(requirement))
    if alone := [words[name] for name in words if name in freed_by]:
        return f"A safe wall exists only without {', or without '.join(alone)}."
    if ALL_LIMITS in freed_by:
        return f"No safe wall keeps to {listed(list(words.values()))} together."
    if ANY_WALL in freed_by:
        past = ", with the sound that goes past the wall" if requirement.rooms else ""
        return f"No wall is safe for the sound target{past}, even with no other limit."
    return f"No method covers these walls at {words['height_m']}."


def design_schedule(
    partitions: Sequence[Partition],
    max_types: int | None,
    systems: Systems | None,
    progress: Progress,
    **given: Any,
) -> Schedule:
    """`given` are the result's `notes` and `as_given`."""
    requirements = distinct_requirements(partitions)
    group_of = {id(requirement): at for at, requirement in enumerate(requirements)}
    groups = [group_of[id(each.requirement)] for each in partitions]
    areas = np.bincount(groups, [each.area_m2 for each in partitions])
    sweep, search = Sweep(requirements), requirements[0]
    candidates = sweep.candidates(progress)
    met = np.flatnonzero(candidates.meets.any(axis=0))
    choices, is_proved = (
        cheapest_by_types((sweep.costs(candidates) * areas)[:, met]) if len(met) else ({}, True)
    )
    within = [count for count in choices if count <= (max_types or count)] or list(choices)[:1]
    chosen = dict(zip(met, choices[within[-1]].types, strict=True)) if within else {}
    designs = {}
    for group, candidate in chosen.items():
        wall = sweep.wall(candidates.place[candidate], sweep.heights[group])
        designs[group] = design_of_wall(requirements[group], wall, wall)
    names = {candidate: f"T{at}" for at, candidate in enumerate(sorted(set(chosen.values())), 1)}
    listed_for = [
        systems and systems.cheapest(r, designs.get(g)) for g, r in enumerate(requirements)
    ]

    def row(partition: Partition, group: int) -> ScheduleRow:
        design, requirement = designs.get(group), partition.requirement
        of_wall = ("cost", "wall", "achieved", "pass_chance", "fire_minutes")
        figures: dict[str, Any] = {name: design and getattr(design, name) for name in of_wall}
        return ScheduleRow(
            id=partition.id,
            area_m2=partition.area_m2,
            height_m=height_of(requirement),
            targets={name: db for name, db in requirement.targets.items() if db},
            fire_needed=requirement.fire_minutes,
            type=names[chosen[group]] if design else None,
            total=round(partition.area_m2 * design.cost, 2) if design else None,
            system=listed_for[group] or None,
            cause=None if design else _cause(requirement, sweep.freed_by[group]),
            line=partition.line,
            design=design,
            **figures,
        )

    def wall_type(candidate: int) -> WallType:
        served = [group for group in chosen if chosen[group] == candidate]
        design = designs[max(served, key=lambda group: sweep.heights[group])]
        total = sum(areas[group] * designs[group].cost for group in served)
        shared = ("wall", "description", "ratings", "thickness_mm", "fire_minutes", "max_height_m")
        return WallType(
            id=names[candidate],
            area_m2=float(areas[served].sum()),
            total=round(float(total), 2),
            cost=round(float(total / areas[served].sum()), 6),
            nearest_system=systems.nearest(design) if systems else None,
            design=design,
            **{name: getattr(design, name) for name in shared},
        )

    def over_the_job(of_a_square_metre: Callable[[Design], float | None]) -> float:
        rates = {group: of_a_square_metre(design) for group, design in designs.items()}
        return round(float(areas[list(rates)] @ np.array(list(rates.values()), dtype=float)), 2)

    runs: dict[tuple[int, float], list[int]] = defaultdict(list)
    for group, candidate in sorted(chosen.items(), key=lambda each: each[1]):
        runs[candidate, sweep.heights[group]].append(group)
    to_build = [(designs[run[0]].work, float(areas[run].sum())) for run in runs.values()]
    return Schedule(
        rows=list(map(row, partitions, groups)),
        types=list(map(wall_type, names)),
        total=over_the_job(lambda design: design.cost),
        total_by_types={count: round(choice.total, 2) for count, choice in choices.items()},
        illustrative_total=over_the_job(lambda design: illustrative_costs(design.work)[0]),
        carbon_kg=json_value(over_the_job(lambda design: design.carbon_kg_m2)),
        order=order_list(to_build, search.market, search.options.waste or 0.0),
        proved_optimal=is_proved,
        max_types=max_types,
        currency=search.catalogue.currency,
        market=search.market.name,
        search=search,
        **given,
    )
