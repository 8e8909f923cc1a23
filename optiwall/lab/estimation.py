"""Estimating a linear formula, and its uncertainty, from few and collinear rows.

The fit is by least squares or by Huber's robust estimator, and either may be shrunk to a prior.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from statsmodels.regression.linear_model import OLS

from optiwall.arrays import Floats

HUBER_THRESHOLD = (
    1.345  # standard deviations; it costs 5 % of efficiency where the errors are normal
)
_INSIDE = math.erf(HUBER_THRESHOLD / math.sqrt(2))
_CLIPPED_VARIANCE = (
    _INSIDE
    + HUBER_THRESHOLD**2 * (1 - _INSIDE)
    - HUBER_THRESHOLD * math.sqrt(2 / math.pi) * math.exp(-(HUBER_THRESHOLD**2) / 2)
)
ROUNDING_DB = 12**-0.5  # of a whole-number rating: no scale is trusted below it
FEWEST_SPARE_ROWS = 5  # beyond the coefficients; with fewer, an outlier cannot be told from the fit
MOST_ROUNDS = 200


HOPELESS_INFLATION = 1e4  # a variance inflation past which a term is as good as duplicated
SPARE_ROWS = 2  # beyond the free coefficients, so that leaving one out still leaves an error
TYPICAL_ERROR_DB = 2.0  # weighs the prior against the rows when shrinking
MOST_EXPLICIT_REFITS = 200


def robust_degrees(degrees: float) -> float:
    """The effective degrees of freedom of a robust fit.

    Its scale is 66 % as efficient as a standard deviation. Simulation shows that on few rows the
    intervals need one more degree of freedom taken off.
    """
    return 0.66 * degrees - 1


def pseudo_values(design: Floats, values: Floats) -> tuple[Floats, Floats]:
    """The values with their outliers drawn in, and each row's weight.

    Least squares on these gives Huber's estimates, and their covariance too.

    The usual scale, a median of the residuals, collapses when the fit can pass through half the
    rows. Here it is Huber's "proposal 2", which counts the degrees of freedom, and each residual is
    judged against the size that its leverage leaves it.
    """
    basis = np.linalg.qr(design)[0]
    residual_sd_factor = np.sqrt(np.maximum(1 - (basis**2).sum(axis=1), 0))
    degrees = len(values) - design.shape[1]
    residuals = values - basis @ (basis.T @ values)
    scale = math.sqrt(residuals @ residuals / degrees)
    if scale < 1e-6:
        return values, np.ones(len(values))
    floor = min(scale, ROUNDING_DB)
    for _ in range(MOST_ROUNDS):
        clipped = np.clip(
            residuals,
            -HUBER_THRESHOLD * scale * residual_sd_factor,
            HUBER_THRESHOLD * scale * residual_sd_factor,
        )
        before = scale
        scale = max(floor, math.sqrt(clipped @ clipped / degrees / _CLIPPED_VARIANCE))
        step = basis @ (basis.T @ clipped)
        residuals = residuals - step
        if abs(scale - before) + np.abs(step).max() < 1e-5 * scale:
            break
    weights = np.divide(clipped, residuals, np.ones(len(values)), where=np.abs(residuals) > 1e-6)
    few_rows = 1 + design.shape[1] / len(values) * (1 - _INSIDE) / _INSIDE  # Huber's factor K
    return values - residuals + few_rows * clipped / _INSIDE, np.minimum(weights, 1)


@dataclass(frozen=True)
class Estimator:
    """The terms of a formula, and how to estimate them.

    Terms are tried in their order, so of two that cannot be told apart the later is held.
    """

    terms: list[str]
    fallback: Floats  # the value of a held term, and the centre of the prior
    prior_sd: Floats  # infinite for no prior
    hold: frozenset[str] = frozenset()
    robust: bool = False
    shrink: bool = False


class FitUncertainty(NamedTuple):
    covariance: Floats
    residual_variance: float
    degrees_of_freedom: float


@dataclass(frozen=True)
class Estimate:
    values: Floats
    margin_uncertainty: FitUncertainty
    interval_uncertainty: FitUncertainty  # the same, unless the fit is shrunk
    leverage: Floats
    weights: Floats
    held: dict[str, str]  # each with its reason


def variance_inflation(column: Floats, others: Floats) -> float:
    """1/(1 - R²) of a column on the others."""
    total_ss = max(((column - column.mean()) ** 2).sum(), 1e-12 * (column**2).sum())
    if not others.size:
        return 1.0
    left = ((column - others @ np.linalg.lstsq(others, column)[0]) ** 2).sum()
    return float(total_ss / max(left, 1e-30))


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


def identify(estimator: Estimator, matrix: Floats) -> tuple[list[int], dict[str, str]]:
    """The columns that can be fitted, and why each other term is held."""
    free: list[int] = []
    held = {}
    for column, term in enumerate(estimator.terms):
        reason = "you asked" if term in estimator.hold else None
        # Once the rows are used up every term is collinear, and a prior can still place it.
        leans_on_prior = estimator.shrink and len(free) >= len(matrix)
        rivals = free[:1] if leans_on_prior else free
        reason = reason or _why_unidentified(matrix, column, rivals, estimator.terms)
        if not reason and not estimator.shrink and free and len(free) + SPARE_ROWS >= len(matrix):
            reason = "there are too few rows to estimate it"
        if reason:
            held[term] = reason
        else:
            free.append(column)
    return free, held


def _least_squares(design: Floats, values: Floats, priors: Floats) -> tuple[Floats, FitUncertainty]:
    """The estimates and their uncertainty.

    `priors` are pseudo-rows that each draw one coefficient toward 0. They add no degree of
    freedom, since they hold no error if the prior happens to be right.
    """
    if not design.shape[1]:  # every term is held, and statsmodels takes no empty design
        return np.zeros(0), FitUncertainty(np.zeros((0, 0)), float(np.mean(values**2)), len(values))
    fit = OLS(
        np.append(values, np.zeros(len(priors))), np.vstack([design, priors]), hasconst=False
    ).fit()
    unscaled = fit.normalized_cov_params
    degrees = round(len(values) - float(((design @ unscaled) * design).sum()), 9)
    variance = float(fit.ssr / degrees)
    return fit.params, FitUncertainty(variance * unscaled, variance, degrees)


def _fit_free(
    design: Floats, departure: Floats, prior_sd: Floats | None, robust: bool
) -> tuple[Floats, FitUncertainty, FitUncertainty, Floats, Floats]:
    """The estimates, their uncertainty for margins and for intervals, leverages and weights."""
    rows, size = design.shape
    priors, weights = np.zeros((0, size)), np.ones(rows)
    stands_alone = rows >= size + SPARE_ROWS
    if robust := robust and rows >= size + FEWEST_SPARE_ROWS:
        departure, weights = pseudo_values(design, departure)
    if prior_sd is not None:
        priors = np.diag(TYPICAL_ERROR_DB / prior_sd)
    estimates, uncertainty = _least_squares(design, departure, priors)
    interval_uncertainty = uncertainty
    if prior_sd is not None and stands_alone:
        # A prior's own interval misses a coefficient that lies far from it. This one does not.
        unshrunk, plain = _least_squares(design, departure, priors[:0])
        shrinkage = estimates - unshrunk
        interval_uncertainty = plain._replace(
            covariance=plain.covariance + np.outer(shrinkage, shrinkage)
        )
    if robust:
        uncertainty, interval_uncertainty = (
            found._replace(degrees_of_freedom=robust_degrees(found.degrees_of_freedom))
            for found in (uncertainty, interval_uncertainty)
        )
    basis = np.linalg.qr(np.vstack([design * np.sqrt(weights)[:, None], priors]))[0]
    return estimates, uncertainty, interval_uncertainty, (basis[:rows] ** 2).sum(axis=1), weights


def _held_covariance(estimator: Estimator, matrix: Floats, free: list[int]) -> Floats:
    """The covariance that is due to terms which the rows cannot identify.

    Each may be as wrong as its prior allows, and the free terms then make up for it as far as they
    can. What the user holds is taken as known.
    """
    covariance = np.zeros((len(estimator.terms),) * 2)
    for column, term in enumerate(estimator.terms):
        if column not in free and term not in estimator.hold:
            shift = np.eye(len(estimator.terms))[column]
            shift[free] = -np.linalg.lstsq(matrix[:, free], matrix[:, column])[0]
            covariance += estimator.prior_sd[column] ** 2 * np.outer(shift, shift)
    return covariance


def estimate(estimator: Estimator, matrix: Floats, measured: Floats) -> Estimate:
    """Least squares or Huber's estimator, either of which may be shrunk toward the fallback."""
    free, held = identify(estimator, matrix)
    estimates, uncertainty, interval_uncertainty, leverage, weights = _fit_free(
        matrix[:, free],
        measured - matrix @ estimator.fallback,
        estimator.prior_sd[free] if estimator.shrink else None,
        estimator.robust,
    )
    values, held_covariance = estimator.fallback.copy(), _held_covariance(estimator, matrix, free)
    values[free] += estimates

    def with_held_terms(found: FitUncertainty) -> FitUncertainty:
        covariance = held_covariance.copy()
        covariance[np.ix_(free, free)] += found.covariance
        return found._replace(covariance=covariance)

    return Estimate(
        values,
        with_held_terms(uncertainty),
        with_held_terms(interval_uncertainty),
        leverage,
        weights,
        held,
    )


def expected_covariance(estimator: Estimator, matrix: Floats, variance: float) -> Floats:
    """The covariance of a future fit to these rows, if their errors have this variance."""
    free = identify(estimator, matrix)[0]
    priors = np.diag(TYPICAL_ERROR_DB / estimator.prior_sd[free] * estimator.shrink)
    inverse = np.linalg.pinv(np.vstack([matrix[:, free], priors]))
    covariance = _held_covariance(estimator, matrix, free)
    covariance[np.ix_(free, free)] += variance * inverse @ inverse.T
    return covariance


def inflations(estimator: Estimator, matrix: Floats, fit: Estimate) -> dict[str, float]:
    """The variance inflation of each free term but the intercept."""
    free = [i for i, term in enumerate(estimator.terms) if term not in fit.held]
    return {
        estimator.terms[i]: variance_inflation(matrix[:, i], matrix[:, [j for j in free if j != i]])
        for i in free
        if estimator.terms[i] != "intercept" and len(free) <= len(matrix)
    }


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
