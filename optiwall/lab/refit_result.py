"""What a refit finds."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from optiwall.models.method import Accuracy
from optiwall.models.papers.liu import Regression
from optiwall.results import Result, internal
from optiwall.text.notes import Note


@dataclass(frozen=True)
class Term:
    """A coefficient with its 95 % interval. A held one has no interval, and says why it is held."""

    value: float
    published: float | None
    standard_error: float | None = None
    low: float | None = None
    high: float | None = None
    vif: float | None = None
    held: str | None = None


@dataclass(frozen=True)
class RefitRow:
    id: str
    measured: float
    fitted: float
    left_out: float
    published: float
    leverage: float
    cooks_distance: float | None
    weight: float
    influential: bool


@dataclass(frozen=True)
class NextTest:
    """A stocked wall that is worth testing, after those listed before it."""

    wall: dict[str, Any]
    description: str
    predicted: float
    frees: list[str]  # held coefficients that can then be fitted
    formula_error_db: float  # as it will then be


@dataclass(frozen=True, repr=False)
class RefitResult(Result, report="refit"):
    """`coefficients` are in the paper's units. `loo_rmse` is the leave-one-out error.

    `margin_db` is the median 90 % margin of the walls fitted. `formula_error_db` is the RMS
    standard error of the formula itself, over walls that `market` stocks.
    """

    coefficients: dict[str, float]
    terms: dict[str, Term]
    held: list[str]
    response: str
    n: int
    rmse: float
    loo_rmse: float
    loo_mae: float
    published_rmse: float
    published_mae: float
    estimator: str
    rows: list[RefitRow]
    notes: list[Note]
    margin_db: float
    market: str
    formula_error_db: float | None
    next_tests: list[NextTest]
    regression: Regression = internal()
    accuracy: Accuracy = internal()

    def to_frame(self) -> pd.DataFrame:
        """One row a coefficient."""
        return pd.DataFrame({"term": name, **vars(term)} for name, term in self.terms.items())
