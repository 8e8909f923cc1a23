"""What a refit finds."""

from dataclasses import dataclass

import pandas as pd

from optiwall.models.method import Accuracy
from optiwall.models.papers.liu import Regression
from optiwall.results import Result, internal
from optiwall.text.notes import Note
from optiwall.walls.columns import WallRow


@dataclass(frozen=True)
class Term:
    """One coefficient of the regression, in dB for each unit of its term.

    Attributes
    ----------
    value : float
        The fitted value, or the one at which it is held.
    published : float or None
        The paper's value. None for a term that the paper lacks.
    standard_error, low, high : float or None
        Its standard error and 95 % interval. None if it is held.
    vif : float or None
        Its variance inflation factor. Over 10, it is hard to tell from the other terms.
    held : str or None
        Why it is held; None if it is fitted.
    """

    value: float
    published: float | None
    standard_error: float | None = None
    low: float | None = None
    high: float | None = None
    vif: float | None = None
    held: str | None = None


@dataclass(frozen=True)
class RefitRow:
    """One measured wall in a refit.

    Attributes
    ----------
    id : str
        The wall's name.
    measured, fitted : float
        Its measured rating, and that by the refitted formula, in dB.
    left_out : float
        Its rating by a fit to the other walls, in dB.
    published : float
        Its rating by the published formula, in dB.
    leverage : float
        From 0 to 1: how far its own measurement decides its fitted value.
    cooks_distance : float or None
        How much the fit changes without it.
    weight : float
        1, or less if a robust fit takes it for an outlier.
    influential : bool
        Whether the fit depends so much on it that it should be checked.
    """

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
    """A stocked wall that is worth testing, after those listed before it.

    Attributes
    ----------
    wall : dict
        Its row of a wall table.
    description : str
        The wall in words.
    predicted : float
        Its rating by the refitted formula, in dB.
    frees : list of str
        The held coefficients that can be fitted once it is tested.
    formula_error_db : float
        What the result's `formula_error_db` will then be.
    """

    wall: WallRow
    description: str
    predicted: float
    frees: list[str]
    formula_error_db: float
    in_brief: str = internal("")


@dataclass(frozen=True, repr=False)
class RefitResult(Result, report="refit"):
    """The wood-frame regression fitted to measured walls: what `refit` returns.

    Attributes
    ----------
    coefficients : dict of str to float
        The value of each, for masses in kg/m², lengths in m and the fill's density in kg/m³.
    terms : dict of str to Term
        Each coefficient with its interval.
    held : list of str
        The coefficients that were not fitted.
    response : str
        The rating that was fitted: "Rw" or "STC".
    n : int
        The number of walls fitted.
    rmse : float
        The root-mean-square error on those walls, in dB.
    loo_rmse, loo_mae : float
        The root-mean-square and mean absolute errors with each wall left out in turn, in dB.
    published_rmse, published_mae : float
        The same errors of the published formula, in dB.
    estimator : str
        How the coefficients were estimated.
    rows : list of RefitRow
        Each wall's fitted value and influence.
    notes : list of Note
        Warnings and advice.
    margin_db : float
        The median 90 % margin of the walls fitted.
    market : str
        The market whose stock the next tests are chosen from.
    formula_error_db : float or None
        The root-mean-square standard error of the formula itself, over the stocked walls.
    next_tests : list of NextTest
        The walls to test next, in order.

    Examples
    --------
    >>> import optiwall
    >>> wall = {"leaf_a": "13 gypsum", "leaf_b": "13 gypsum", "framing": "wood"}
    >>> walls = [
    ...     wall | {"gap_mm": gap, "stud_spacing_mm": 600, "Rw": rw}
    ...     for gap, rw in [(70, 35), (90, 36), (120, 38), (140, 38)]
    ... ]
    >>> fit = optiwall.refit(walls, suggest=0)
    >>> [name for name in fit.terms if name not in fit.held]
    ['intercept', 'gap']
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
