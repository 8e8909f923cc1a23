"""The result of a search, as a designer reads it."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from optiwall.acoustics.ratings import RATING_COLUMNS
from optiwall.json_values import json_value
from optiwall.models.prediction import Predicted, predict_batch
from optiwall.models.registry import candidates
from optiwall.search.generations import Superseded
from optiwall.search.job import Job, Outcome
from optiwall.search.leaders import Candidate
from optiwall.search.spec import SearchSpec
from optiwall.search.sweep import with_openings
from optiwall.walls.cost import BillLine, bill_of_materials
from optiwall.walls.descriptions import describe
from optiwall.walls.framings import FRAMING_NAMES

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Design:
    """One wall that a search puts forward. `achieved` holds each target, openings included."""

    wall: dict[str, Any]
    description: str
    cost: float
    method: str
    ratings: dict[str, float | None]
    achieved: dict[str, float]
    headroom_db: float
    margin_db: float | None
    apparent: bool
    thickness_mm: float
    mass_kg_m2: float
    bill: list[BillLine]
    warnings: list[str]
    _predicted: Predicted = field(repr=False, compare=False)

    @property
    def Rw(self) -> float | None:
        return self.ratings["Rw"]

    def to_dict(self) -> dict[str, Any]:
        shown = {name: value for name, value in vars(self).items() if name != "_predicted"}
        ratings = shown.pop("ratings")
        return json_value(shown | ratings)


@dataclass(frozen=True)
class SearchResult:
    """`best` is the cheapest wall predicted to pass, and `safe` the cheapest with the margin."""

    best: Design | None
    safe: Design | None
    by_framing: dict[str, Design | None]
    front: list[Design]
    proved_optimal: bool
    space_size: int
    targets: dict[str, float]
    currency: str
    best_reachable: Design | None  # only when nothing passes
    binding_limits: list[str]
    steps: dict[str, float]
    trials: int
    sampled: bool
    interrupted: bool
    superseded: Superseded | None
    _job: Job = field(repr=False, compare=False)

    def to_dict(self) -> dict[str, Any]:
        return json_value({name: value for name, value in vars(self).items() if name != "_job"})

    def to_frame(self) -> "pd.DataFrame":
        """One row for each wall put forward, with its role. `predict` can read it."""
        import pandas as pd

        roles = [("best", self.best), ("safe", self.safe)]
        roles += [(f"cheapest {name}", design) for name, design in self.by_framing.items()]
        roles += [("front", design) for design in self.front]
        return pd.DataFrame(
            {"role": role, **design.wall, "cost": design.cost, "method": design.method}
            | {f"predicted_{name}": design.ratings[name] for name in RATING_COLUMNS[:5]}
            | {"margin_db": design.margin_db, "overall_mm": design.thickness_mm}
            for role, design in roles
            if design
        )


def _design(job: Job, outcome: Outcome, candidate: Candidate) -> Design:
    wall = outcome.space.blocks[candidate.block].walls(np.array([candidate.number]))
    wall = replace(wall, cores=wall.cores.take(wall.core), core=np.array([0]))
    predicted = predict_batch(wall, candidates(job.method))
    ratings = {name: values[0] for name, values in predicted.ratings.items()}

    def achieved(name: str) -> float:
        alone = sum(ratings[part] for part in name.split("+"))
        together = with_openings(job.spec, wall, name, np.array([alone]))[0]
        return json_value(np.floor(together * 100 + 1e-6) / 100)  # never rounded up to the target

    return Design(
        wall.row(0),
        describe(wall, 0),
        candidate.cost,
        predicted.method(0).name,
        json_value(ratings),
        {name: achieved(name) for name in job.spec.targets},
        json_value(-candidate.shortfall),
        json_value(predicted.margin_db[0]),
        bool(predicted.is_apparent[0]),
        candidate.thickness_mm,
        round(float(wall.mass_kg_m2[0]), 2),
        bill_of_materials(wall, 0),
        predicted.warnings(0),
        predicted,
    )


def _weak_openings(spec: SearchSpec, outcome: Outcome) -> list[str]:
    """The targets that the openings would miss even in a wall that let nothing through."""
    area = max(
        (b.pairs.cores["width_m"] * b.pairs.cores["height_m"]).max() for b in outcome.space.blocks
    )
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


def _binding_limits(job: Job, outcome: Outcome) -> list[str]:
    """Why nothing passes: each limit is lifted in turn, and the search is run again."""
    spec = job.spec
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
        relaxed = Job(replace(spec, **changes), job.catalogue, job.method)
        result = relaxed.run()
        if result.interrupted:
            raise KeyboardInterrupt
        nearest = result.leaders.best() or result.leaders.highest()
        return _design(relaxed, result, nearest) if nearest else None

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


def summarise(job: Job, outcome: Outcome) -> SearchResult:
    leaders, designs = outcome.leaders, {}

    def design(candidate: Candidate | None) -> Design | None:
        if candidate and candidate not in designs:
            designs[candidate] = _design(job, outcome, candidate)
        return designs.get(candidate) if candidate else None

    front = [point for point in map(design, leaders.front()) if point]
    failed = not leaders.best()
    framings = dict.fromkeys(block.framing for block in outcome.space.blocks)
    return SearchResult(
        best=design(leaders.best()),
        safe=design(leaders.safe()),
        by_framing={FRAMING_NAMES[code]: design(leaders.best(code)) for code in framings},
        front=front,
        proved_optimal=outcome.covered,
        space_size=leaders.walls if outcome.covered else outcome.space.size,
        targets=job.spec.targets,
        currency=job.catalogue.currency,
        best_reachable=design(leaders.highest()) if failed else None,
        binding_limits=_binding_limits(job, outcome) if failed and not outcome.interrupted else [],
        steps=outcome.space.steps,
        trials=outcome.trials,
        sampled=outcome.sampled,
        interrupted=outcome.interrupted,
        superseded=outcome.superseded,
        _job=job,
    )
