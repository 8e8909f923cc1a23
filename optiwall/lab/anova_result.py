"""What an analysis of variance finds."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from optiwall.json_values import json_value


@dataclass(frozen=True)
class Effect:
    """One factor on one response. F and p are None where there is no error to test against."""

    means: dict[str, float]
    adjusted_means: dict[str, float] | None  # for the other factors, when orthogonality is lost
    range: float
    rank: int
    best: str
    ss: float | None
    df: int
    F: float | None
    F_critical: float | None
    p: float | None
    share: float | None
    pooled: bool


@dataclass(frozen=True)
class ResponseAnalysis:
    factors: dict[str, Effect]
    runs: int
    orthogonal: bool
    error_term: str
    error_ss: float
    error_df: int
    residual_ss: float
    residual_df: int
    total_ss: float
    best_combination: dict[str, str]
    notes: list[str]


@dataclass(frozen=True)
class FactorSummary:
    """One factor across all the responses."""

    mean_share: float | None
    mean_range: float
    ranks_first_in: list[str]
    significant_in: list[str]
    best_overall: str


@dataclass(frozen=True)
class AnovaResult:
    responses: dict[str, ResponseAnalysis]
    summary: dict[str, FactorSummary]
    error: str
    alpha: float
    notes: list[str]

    def to_dict(self) -> dict[str, Any]:
        return json_value(vars(self))

    def to_frame(self) -> pd.DataFrame:
        """One row for each response and factor."""
        return pd.DataFrame(
            {"response": response, "factor": name}
            | {key: value for key, value in vars(effect).items() if not key.endswith("means")}
            for response, analysis in self.responses.items()
            for name, effect in analysis.factors.items()
        )
