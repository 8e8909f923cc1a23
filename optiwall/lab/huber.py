"""Huber's robust regression, with a scale that stays honest on few rows.

The usual scale, a median of the residuals, collapses when the fit can pass through half the rows.
Here it is Huber's "proposal 2", which counts the degrees of freedom, and each residual is judged
against the size that its leverage leaves it.
"""

import math

import numpy as np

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


def robust_degrees(degrees: float) -> float:
    """The effective degrees of freedom of a robust fit.

    Its scale is 66 % as efficient as a standard deviation. Simulation shows that on few rows the
    intervals need one more degree of freedom taken off.
    """
    return 0.66 * degrees - 1


def pseudo_values(design: Floats, values: Floats) -> tuple[Floats, Floats]:
    """The values with their outliers drawn in, and each row's weight.

    Least squares on these gives Huber's estimates, and their covariance too.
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
