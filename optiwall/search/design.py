"""One wall that a search puts forward."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from optiwall.acoustics.ratings import FIELD_RATINGS, MAIN_RATINGS
from optiwall.assessment.assessment import Assessment
from optiwall.assessment.prediction import Predicted, predict_batch
from optiwall.building.one_wall import Building, site_notes
from optiwall.models.registry import candidates
from optiwall.results import Result, internal, json_value, public_fields
from optiwall.search.request import Search
from optiwall.search.running import Outcome
from optiwall.search.upgrades import work_notes, work_steps
from optiwall.text.notes import Note, Say
from optiwall.walls.batch import WallBatch
from optiwall.walls.carbon import stored_carbon, wall_carbon
from optiwall.walls.columns import WallRow
from optiwall.walls.cost import BillLine, bill_of_materials, wall_costs
from optiwall.walls.descriptions import capitalised, describe, layer_lines
from optiwall.walls.fire import fire_minutes
from optiwall.walls.height import height_flags, max_height_m

_BY_STANDARD = Note(
    "Few walls like it have been tested, so its evidence is DIN 4109-2's calculation for two"
    " leaves. The prediction is never above that, and the standard's safety term is taken off.",
    Say.UNTESTED,
    "method",
)


@dataclass(frozen=True, repr=False)
class Design(Result, report="optimise"):
    """One wall that a search puts forward.

    On an existing wall, `wall` and the ratings are of the whole, and the rest is of what is added.

    Attributes
    ----------
    wall : dict
        A row of a wall table, which `predict` reads.
    description : str
        The wall in words that a builder can order from.
    cost : float
        Materials and labour for 1 m², in the catalogue's currency.
    bill : list of BillLine
        What makes up that cost.
    method : str
    Rw : float or None
        The wall's own predicted rating, in dB. `ratings` holds them all.
    ratings : dict of float or None
    apparent : bool
        Whether those are of R′ in a building, and not of laboratory R.
    achieved : dict of float
        The prediction for each target in dB, with the rooms and the openings.
    headroom_db : float
        By how much it clears its hardest target; negative if it misses.
    margin_db : float or None
        What is taken off its Rw or STC to call it safe; None for an unvalidated method.
    margins_db : dict of float or None
        The same for each rating. Those that weigh low frequencies more have wider margins.
    pass_chance : float or None
        The chance of meeting the hardest target, from 0 to 1; None if the wall is never safe.
    evidence : dict of int
        The tested `walls` of its kind, and their `publishers`.
    thickness_mm, mass_kg_m2 : float
    max_height_m : float or None
        How high it may stand, by a screen and not a structural design.
    fire_minutes : int or None
        The fire class that is usual for its build-up; None if the market has no rule for it.
    carbon_kg_m2, stored_carbon_kg_m2 : float or None
        Fossil CO₂e from cradle to gate, and the CO₂ that its timber took up.
    building : Building or None
        The wall in the rooms, if there are any.
    warnings : list of Note

    Examples
    --------
    >>> import optiwall
    >>> design = optiwall.optimise(target=45, wall={"framing": "steel"}).safe
    >>> bool(optiwall.predict(design.wall).Rw[0] == design.Rw)
    True
    """

    wall: WallRow
    description: str
    cost: float
    method: str
    ratings: dict[str, float | None]
    achieved: dict[str, float]
    headroom_db: float
    margin_db: float | None
    margins_db: dict[str, float | None]
    pass_chance: float | None
    evidence: dict[str, int]
    apparent: bool
    thickness_mm: float
    mass_kg_m2: float
    max_height_m: float | None
    fire_minutes: int | None
    carbon_kg_m2: float | None
    stored_carbon_kg_m2: float | None
    bill: list[BillLine]
    building: Building | None
    warnings: list[Note]
    predicted: Predicted = internal()
    work: WallBatch = internal()
    safely_achieved: dict[str, float] = internal()
    search: Search = internal()

    @property
    def Rw(self) -> float | None:
        return self.ratings["Rw"]

    def to_dict(self) -> dict[str, Any]:
        shown = public_fields(self)
        ratings = shown.pop("ratings")
        return json_value(shown | ratings)


def _not_above(value: float, decimals: int) -> Any:
    """So that nothing is rounded up to a target or to a confidence."""
    return json_value(np.floor(value * 10**decimals + 1e-6) / 10**decimals)


def _warnings(
    search: Search,
    predicted: Predicted,
    assessed: Assessment,
    building: Building | None,
    work: WallBatch,
) -> list[Note]:
    notes = [*predicted.warnings(0), *(work_notes(work) if search.options.existing else ())]
    if all(assessed.rests_on_standard(name)[0] for name in search.targets):
        return [*(note for note in notes if note.code is not Say.NEVER_SAFE), _BY_STANDARD]
    for name in search.targets:
        if building and name in FIELD_RATINGS:
            notes += site_notes(building, name, search.market)
    return notes


def _in_words(search: Search, wall: WallBatch, work: WallBatch, is_brief: bool) -> str:
    if search.options.existing:
        return f"{capitalised('; '.join(work_steps(work, search.market, is_brief)))}."
    return describe(wall, 0, search.market, is_brief)


def in_brief(design: Design) -> str:
    return _in_words(design.search, design.predicted.walls, design.work, is_brief=True)


def layers_of(design: Design) -> list[str]:
    """The wall's layers; or the steps of an upgrade."""
    if design.search.options.existing:
        return list(map(capitalised, work_steps(design.work, design.search.market)))
    return layer_lines(design.predicted.walls, 0, design.search.market)


def design_of(search: Search, outcome: Outcome, block: int, number: int) -> Design:
    in_space = outcome.space.blocks[block].walls(np.array([number]))
    work = outcome.space.blocks[block].work(in_space)
    return design_of_wall(search, in_space.compacted(), work.compacted())


def design_of_wall(search: Search, wall: WallBatch, work: WallBatch) -> Design:
    options, methods = search.options, candidates(search.method)
    predicted = predict_batch(
        wall, methods, height_flags(wall, search.height_rule), confidence=options.confidence
    )
    method = predicted.method(0)
    assessed = Assessment.of(method, wall, search.conditions, search.targets)
    building = next((one.building() for _, one in predicted.in_rooms(search.conditions)), None)
    rated = [name for name in (*MAIN_RATINGS, *search.wall_ratings) if name in method.gives]
    return Design(
        wall=search.row_of(wall),
        description=_in_words(search, wall, work, is_brief=False),
        cost=float(wall_costs(work)[0]),
        method=method.name,
        ratings=json_value({name: values[0] for name, values in predicted.ratings.items()}),
        achieved={name: _not_above(assessed.value(name)[0], 2) for name in search.targets},
        headroom_db=json_value(-assessed.shortfall(search.least_predictions)[0]),
        margin_db=json_value(assessed.error().margin(options.confidence)[0]),
        margins_db=json_value(
            {name: assessed.error(name).margin(options.confidence)[0] for name in rated}
        ),
        pass_chance=_not_above(assessed.pass_chance(search.targets)[0], 3),
        evidence={name: int(count[0]) for name, count in predicted.evidence._asdict().items()},
        apparent=bool(predicted.is_apparent[0]),
        thickness_mm=round(float(work.thickness_mm[0]), 6),
        mass_kg_m2=round(float(work.mass_kg_m2[0]), 2),
        max_height_m=json_value(max_height_m(wall, search.height_rule)[0]),
        fire_minutes=json_value(fire_minutes(wall, search.market.fire, search.height_rule)[0]),
        carbon_kg_m2=json_value(wall_carbon(work)[0].round(2)),
        stored_carbon_kg_m2=json_value(stored_carbon(work)[0].round(2)),
        bill=bill_of_materials(work, 0, search.market),
        building=building,
        warnings=_warnings(search, predicted, assessed, building, work),
        predicted=predicted,
        work=work,
        search=search,
        safely_achieved={name: float(assessed.safe_value(name)[0]) for name in search.targets},
    )
