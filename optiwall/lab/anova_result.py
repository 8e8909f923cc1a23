"""What an analysis of variance finds."""

from dataclasses import dataclass

import pandas as pd

from optiwall.results import Result
from optiwall.text.notes import Note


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
class Forecast:
    """What some levels should give. The limits are None where there is no error to judge by."""

    value: float
    low: float | None = None  # of one confirmation test
    high: float | None = None
    mean_low: float | None = None  # of the mean of many
    mean_high: float | None = None


@dataclass(frozen=True)
class ResponseAnalysis:
    """Where `signal_to_noise` holds each run's ratio, the factors' effects are on those ratios."""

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
    notes: list[Note]
    better: str
    predicted: Forecast | None  # the response itself, at the best combination
    signal_to_noise: list[float] | None
    predicted_signal_to_noise: Forecast | None


@dataclass(frozen=True)
class FactorSummary:
    """One factor across all the responses."""

    mean_share: float | None
    mean_range: float
    ranks_first_in: list[str]
    significant_in: list[str]
    best_overall: str


@dataclass(frozen=True, repr=False)
class AnovaResult(Result, report="anova"):
    responses: dict[str, ResponseAnalysis]
    summary: dict[str, FactorSummary]
    error: str
    alpha: float
    notes: list[Note]
    target: float | None
    at_best_overall: dict[str, Forecast | None]  # each response, at the summary's best levels

    def to_frame(self) -> pd.DataFrame:
        """One row for each response and factor."""
        return pd.DataFrame(
            {"response": response, "factor": name}
            | {key: value for key, value in vars(effect).items() if not key.endswith("means")}
            for response, analysis in self.responses.items()
            for name, effect in analysis.factors.items()
        )
