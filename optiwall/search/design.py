"""One wall that a search puts forward."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from optiwall.json_values import json_value
from optiwall.models.prediction import Predicted, predict_batch
from optiwall.search.brief import Brief
from optiwall.search.job import Outcome
from optiwall.search.leaders import Candidate
from optiwall.search.verdicts import Verdicts
from optiwall.walls.batch import WallBatch
from optiwall.walls.cost import BillLine, bill_of_materials
from optiwall.walls.descriptions import describe, layer_words, lining_parts


@dataclass(frozen=True)
class Design:
    """One wall that a search puts forward. `achieved` holds each target, openings included.

    On an existing wall, `wall` and the ratings are of the whole, and the rest is of what is added.
    """

    wall: dict[str, Any]
    description: str
    cost: float
    method: str
    ratings: dict[str, float | None]
    achieved: dict[str, float]
    headroom_db: float
    margin_db: float | None
    pass_chance: float | None
    evidence: dict[str, int]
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


def _work_in_words(work: WallBatch) -> str:
    parts = [
        f"add {layer_words(layer, work.catalogue)} to side {side}"
        for side, leaf in (("a", work.leaf_a[0]), ("b", work.leaf_b[0]))
        for layer in work.stacks.leaf(leaf)
    ]
    sentence = "; ".join(parts + lining_parts(work, 0)) or "leave the wall as it is"
    return f"{sentence[0].upper()}{sentence[1:]}."


def design_of(brief: Brief, outcome: Outcome, candidate: Candidate) -> Design:
    wall = outcome.space.blocks[candidate.block].walls(np.array([candidate.number]))
    wall = replace(wall, cores=wall.cores.take(wall.core), core=np.array([0]))
    predicted = predict_batch(wall, outcome.methods, confidence=brief.spec.confidence)
    ratings = {name: values[0] for name, values in predicted.ratings.items()}
    work = outcome.space.new_work(wall)
    verdict = Verdicts.of(brief.spec, predicted.method(0), wall)

    def achieved(name: str) -> float:  # never rounded up to the target
        return json_value(np.floor(verdict.achieved(name)[0] * 100 + 1e-6) / 100)

    return Design(
        wall.row(0),
        _work_in_words(work) if brief.spec.existing else describe(wall, 0),
        candidate.cost,
        predicted.method(0).name,
        json_value(ratings),
        {name: achieved(name) for name in brief.spec.targets},
        json_value(-candidate.shortfall),
        json_value(predicted.margin_db[0]),
        json_value(np.floor(verdict.pass_chance()[0] * 1000 + 1e-6) / 1000),
        {name: int(count[0]) for name, count in predicted.evidence._asdict().items()},
        bool(predicted.is_apparent[0]),
        candidate.thickness_mm,
        round(float(work.mass_kg_m2[0]), 2),
        bill_of_materials(work, 0),
        predicted.warnings(0),
        predicted,
    )
