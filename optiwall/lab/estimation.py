"""Estimating a linear formula from few and collinear rows, without pretending."""

import warnings
from dataclasses import dataclass, field

import numpy as np
from statsmodels.regression.linear_model import OLS
from statsmodels.robust.norms import HuberT
from statsmodels.robust.robust_linear_model import RLM

from optiwall.arrays import Floats

HOPELESS_INFLATION = 1e4  # a variance inflation past which a term is as good as duplicated
SPARE_ROWS = 2  # beyond the free coefficients, so that leaving one out still leaves an error
TYPICAL_ERROR_DB = 2.0  # weighs the prior against the rows when shrinking
MOST_EXPLICIT_REFITS = 200


@dataclass(frozen=True)
class Estimator:
    """Terms are tried in their order, so of two that cannot be told apart the later is held."""

    terms: list[str]
    fallback: Floats  # the value of a held term, and the centre of the prior
    prior_sd: Floats | None = None  # set in order to shrink; infinite for no prior
    hold: frozenset[str] = frozenset()
    robust: bool = False


@dataclass(frozen=True)
class Estimate:
    values: Floats
    covariance: Floats  # zero in the rows and columns of held terms
    residual_variance: float
    degrees_of_freedom: int
    leverage: Floats
    weights: Floats
    inflation: dict[str, float]
    held: dict[str, str] = field(default_factory=dict)  # each with its reason


def variance_inflation(column: Floats, others: Floats) -> float:
    """1/(1 - R²) of a column on the others."""
    spread = max(((column - column.mean()) ** 2).sum(), 1e-12 * (column**2).sum())
    if not others.size:
        return 1.0
    left = ((column - others @ np.linalg.lstsq(others, column)[0]) ** 2).sum()
    return float(spread / max(left, 1e-30))


def _why_unidentified(matrix: Floats, column: int, free: list[int], terms: list[str]) -> str | None:
    values = matrix[:, column]
    has_intercept = bool(free) and terms[free[0]] == "intercept"
    if terms[column] == "intercept":
        return None
    if np.ptp(values) <= 1e-9 * np.abs(values).max() and (has_intercept or not values.any()):
        return "it is the same in every row"
    if variance_inflation(values, matrix[:, free]) < HOPELESS_INFLATION:
        return None
    weights = np.linalg.lstsq(matrix[:, free], values)[0] * matrix[:, free].std(axis=0)
    partners = [
        terms[i] for i, w in zip(free, weights, strict=True) if abs(w) > 0.01 * values.std()
    ]
    return f"it moves in step with {' and '.join(partners) or 'the other terms'} in these rows"


def _identify(estimator: Estimator, matrix: Floats) -> tuple[list[int], dict[str, str]]:
    free: list[int] = []
    held = {}
    for column, term in enumerate(estimator.terms):
        reason = "you asked" if term in estimator.hold else None
        # Once the rows are used up every term is collinear, and a prior can still place it.
        leans_on_prior = estimator.prior_sd is not None and len(free) >= len(matrix)
        rivals = free[:1] if leans_on_prior else free
        reason = reason or _why_unidentified(matrix, column, rivals, estimator.terms)
        if (
            not reason
            and estimator.prior_sd is None
            and free
            and len(free) + SPARE_ROWS >= len(matrix)
        ):
            reason = "there are too few rows to estimate it"
        if reason:
            held[term] = reason
        else:
            free.append(column)
    return free, held


def estimate(estimator: Estimator, matrix: Floats, measured: Floats) -> Estimate:
    """Least squares, or Huber's estimator. Shrinking adds one pseudo-row for each prior."""
    free, held = _identify(estimator, matrix)
    rows, size = len(matrix), len(estimator.terms)
    design, departure = matrix[:, free], measured - matrix @ estimator.fallback
    values, covariance = estimator.fallback.copy(), np.zeros((size, size))
    if not free:
        variance = float((departure**2).mean())
        return Estimate(values, covariance, variance, rows, np.zeros(rows), np.ones(rows), {}, held)
    if estimator.prior_sd is not None:
        priors = np.diag(TYPICAL_ERROR_DB / estimator.prior_sd[free])
        priors = priors[priors.any(axis=1)]
        design = np.vstack([design, priors])
        departure = np.concatenate([departure, np.zeros(len(priors))])

    fit, weights = OLS(departure, design).fit(), np.ones(len(design))
    variance = float(fit.scale)
    if estimator.robust and variance > 1e-12:
        with warnings.catch_warnings(action="ignore"):  # most rows may fit exactly
            robust = RLM(departure, design, M=HuberT()).fit()
        if np.isfinite(robust.bse).all() and robust.scale > 0:
            fit, weights, variance = robust, robust.weights, float(robust.scale**2)
    values[free] += fit.params
    covariance[np.ix_(free, free)] = fit.cov_params()
    basis = np.linalg.qr(design * np.sqrt(weights)[:, None])[0]
    inflation = {
        estimator.terms[i]: variance_inflation(matrix[:, i], matrix[:, [j for j in free if j != i]])
        for i in free
        if estimator.terms[i] != "intercept" and len(free) <= rows
    }
    leverage = (basis[:rows] ** 2).sum(axis=1)
    degrees = len(design) - len(free)
    return Estimate(
        values, covariance, variance, degrees, leverage, weights[:rows], inflation, held
    )


def leave_one_out(estimator: Estimator, matrix: Floats, measured: Floats, fit: Estimate) -> Floats:
    """Each row as predicted by a fit without it.

    Many rows take the leverage shortcut, which is exact for least squares and holds a robust
    fit's weights fixed. A row that alone identifies a term is always refitted.
    """
    alone = fit.leverage > 1 - 1e-6
    predicted = measured + (matrix @ fit.values - measured) / np.where(alone, 1, 1 - fit.leverage)
    for row in np.flatnonzero(alone | (len(matrix) <= MOST_EXPLICIT_REFITS)):
        others = np.arange(len(matrix)) != row
        predicted[row] = matrix[row] @ estimate(estimator, matrix[others], measured[others]).values
    return predicted
