"""The result of a search, as a designer reads it."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from optiwall.acoustics.ratings import RATING_COLUMNS
from optiwall.json_values import json_value
from optiwall.search.binding import binding_limits
from optiwall.search.design import Design, design_of
from optiwall.search.generations import Superseded
from optiwall.search.job import Job, Outcome
from optiwall.search.leaders import Candidate
from optiwall.walls.framings import FRAMING_NAMES

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class SearchResult:
    """`best` is the cheapest wall predicted to pass, and `safe` the cheapest with the margin."""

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

        roles = [("best", self.best), ("safe", self.safe), ("symmetric", self.symmetric)]
        roles += [(f"cheapest {name}", design) for name, design in self.by_framing.items()]
        roles += [("front", design) for design in self.front]
        return pd.DataFrame(
            {"role": role, **design.wall, "cost": design.cost, "method": design.method}
            | {f"predicted_{name}": design.ratings[name] for name in RATING_COLUMNS[:5]}
            | {"margin_db": design.margin_db, "overall_mm": design.thickness_mm}
            for role, design in roles
            if design
        )


def summarise(job: Job, outcome: Outcome) -> SearchResult:
    leaders, designs = outcome.leaders, {}

    def design(candidate: Candidate | None) -> Design | None:
        if candidate and candidate not in designs:
            designs[candidate] = design_of(job, outcome, candidate)
        return designs.get(candidate) if candidate else None

    front = [point for point in map(design, leaders.front()) if point]
    failed = not leaders.best()
    framings = dict.fromkeys(block.framing for block in outcome.space.blocks)
    return SearchResult(
        best=design(leaders.best()),
        safe=design(leaders.safe()),
        symmetric=design(leaders.symmetric()),
        by_framing={FRAMING_NAMES[code]: design(leaders.best(code)) for code in framings},
        front=front,
        proved_optimal=outcome.covered,
        space_size=outcome.usable_walls,
        targets=job.spec.targets,
        currency=job.catalogue.currency,
        best_reachable=design(leaders.highest()) if failed else None,
        binding_limits=binding_limits(job, outcome) if failed and not outcome.interrupted else [],
        steps=outcome.space.steps,
        trials=outcome.trials,
        sampled=outcome.sampled,
        interrupted=outcome.interrupted,
        superseded=outcome.superseded,
        _job=job,
    )
