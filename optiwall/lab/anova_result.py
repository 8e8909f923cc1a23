"""What an analysis of variance finds."""

from dataclasses import dataclass

import pandas as pd

from optiwall.results import Result
from optiwall.text.notes import Note


@dataclass(frozen=True)
class Effect:
    """The effect of one factor on one response, in the unit of the response.

    An interaction has one too, and so has the curvature that centre points show.

    Attributes
    ----------
    means : dict of str to float
        The mean response at each level; for an interaction, at each combination of its factors.
    adjusted_means : dict of str to float, or None
        The same, adjusted for the other factors. Given only if the design is not orthogonal.
    range : float
        The largest level mean less the smallest.
    rank : int
        1 for the factor with the largest range.
    best : str or None
        The best level. None for an interaction and for curvature.
    ss : float or None
        The sum of squares (type II), in the unit squared. None if it cannot be separated.
    df : int
        The degrees of freedom.
    F, F_critical, p : float or None
        The F ratio, its critical value at `alpha`, and its p-value. None if there is no test.
    share : float or None
        The fraction of the total sum of squares.
    pooled : bool
        Whether the factor was added to the error term.
    """

    means: dict[str, float]
    adjusted_means: dict[str, float] | None
    range: float
    rank: int
    best: str | None
    ss: float | None
    df: int
    F: float | None
    F_critical: float | None
    p: float | None
    share: float | None
    pooled: bool


@dataclass(frozen=True)
class Forecast:
    """The response predicted at a combination of levels, in its own unit.

    The limits are None if there is no error term to find them from.

    Attributes
    ----------
    value : float
        The prediction.
    low, high : float or None
        The prediction interval for one confirmation test, at a confidence of 1 − `alpha`.
    mean_low, mean_high : float or None
        The confidence interval for the mean of many tests.
    """

    value: float
    low: float | None = None
    high: float | None = None
    mean_low: float | None = None
    mean_high: float | None = None


@dataclass(frozen=True)
class ResponseAnalysis:
    """The range analysis and analysis of variance of one response.

    If `signal_to_noise` is given, the effects and sums of squares are of those ratios.

    Attributes
    ----------
    factors : dict of str to Effect
        The effect of each factor.
    runs : int
        The number of values analysed.
    orthogonal : bool
        Whether the runs that have values form an orthogonal design.
    error_term : str
        What the effects are tested against.
    error_ss, residual_ss, total_ss : float
        The sums of squares of the error term, the residual and the total, in the unit squared.
    error_df, residual_df : int
        The degrees of freedom of the error term and of the residual.
    best_combination : dict of str to str
        The best level of each factor.
    notes : list of Note
        Remarks on this response.
    better : str
        "higher", "lower" or "nominal".
    predicted : Forecast or None
        The response at the best combination. None if the runs cannot predict it.
    signal_to_noise : list of float, or None
        Each run's signal-to-noise ratio in dB, if it was asked for.
    predicted_signal_to_noise : Forecast or None
        The ratio at the best combination, in dB.
    """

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
    predicted: Forecast | None
    signal_to_noise: list[float] | None
    predicted_signal_to_noise: Forecast | None


@dataclass(frozen=True)
class FactorSummary:
    """One factor across all the responses.

    Attributes
    ----------
    mean_share : float or None
        Its mean fraction of the total sum of squares.
    mean_range : float
        Its mean range, in the unit of the responses.
    ranks_first_in : list of str
        The responses in which it has the largest range.
    significant_in : list of str
        The responses in which it is significant at `alpha`.
    best_overall : str or None
        The level that is best on average. None for an interaction and for curvature.
    """

    mean_share: float | None
    mean_range: float
    ranks_first_in: list[str]
    significant_in: list[str]
    best_overall: str | None


@dataclass(frozen=True, repr=False)
class AnovaResult(Result, report="anova"):
    """The range analysis and analysis of variance of a table of runs: what `anova` returns.

    Attributes
    ----------
    responses : dict of str to ResponseAnalysis
        The analysis of each response.
    summary : dict of str to FactorSummary
        Each factor across the responses.
    error : str
        How the error term was chosen: "residual" or "smallest".
    alpha : float
        The significance level.
    notes : list of Note
        Warnings, and how the table was read.
    target : float or None
        The nominal value, in the unit of the response.
    at_best_overall : dict of str to Forecast or None
        Each response at the best levels of `summary`.

    Examples
    --------
    >>> import optiwall
    >>> runs = [
    ...     {"fill": "none", "studs": "wood", "Rw": 36},
    ...     {"fill": "none", "studs": "steel", "Rw": 39},
    ...     {"fill": "wool", "studs": "wood", "Rw": 40},
    ...     {"fill": "wool", "studs": "steel", "Rw": 45},
    ... ]
    >>> optiwall.anova(runs).responses["Rw"].best_combination
    {'fill': 'wool', 'studs': 'steel'}
    """

    responses: dict[str, ResponseAnalysis]
    summary: dict[str, FactorSummary]
    error: str
    alpha: float
    notes: list[Note]
    target: float | None
    at_best_overall: dict[str, Forecast | None]

    def to_frame(self) -> pd.DataFrame:
        """One row for each response and factor."""
        return pd.DataFrame(
            {"response": response, "factor": name}
            | {key: value for key, value in vars(effect).items() if not key.endswith("means")}
            for response, analysis in self.responses.items()
            for name, effect in analysis.factors.items()
        )
