"""Fitting a method's constants: robust least squares, with an offset for each publisher."""

from dataclasses import astuple, dataclass, replace
from functools import cached_property

import numpy as np
from scipy.optimize import least_squares, minimize

from optiwall.arrays import Floats
from optiwall.lab.effects import RandomEffects
from optiwall.lab.observations import Observations
from optiwall.models.fitted import FittedMethod, Scatter

# Publishers differ by more than this. But who publishes a construction depends on where it is
# built, so the constants carry what they can of those differences, and the offsets the rest.
SCATTER_WHILE_FITTING = Scatter(publisher=0.55, kind=0.45, family=0.7, wall=1.3)
SCATTER_PRIOR_SD = 0.5  # of the logarithms of the parts of Scatter, before any wall is seen
TAIL_DF = 5  # a wall's own error has the tails of Student's t, so no odd wall steers the fit
LOWER_BOUNDS_FROM_DB = 65  # a laboratory's flanking may have held down a higher rating
LOWER_BOUND_WEIGHT = 0.25
ROUNDS = 3  # of fitting, and weighing the walls again
LARGEST_Z_SCORE = 6.0
STEP = 1e-3  # in z-score: wide enough to bridge the small corners of a contour rating


@dataclass(frozen=True)
class FitProblem:
    """The fit of a method's constants to observations, before it is solved.

    The unknowns are z-scores, whose prior is standard normal. The constants are
    exp(`centre` + `factor` z).
    """

    method: FittedMethod
    observed: Observations
    centre: Floats
    factor: Floats
    scatter: Scatter
    level_sd_factor: Floats

    def method_at(self, z_scores: Floats) -> FittedMethod:
        return self.method.with_constants(np.exp(self.centre + self.factor @ z_scores))

    def errors(self, z_scores: Floats) -> Floats:
        return self.observed.errors(self.method_at(z_scores))

    def jacobian(self, z_scores: Floats) -> Floats:
        here = self.errors(z_scores)
        steps = STEP * np.eye(len(z_scores))
        return np.column_stack([self.errors(z_scores + step) - here for step in steps]) / STEP

    def effects(self, weights: Floats) -> RandomEffects:
        return self.observed.rating_effects(self.scatter, weights, self.level_sd_factor)

    def weights(self, z_scores: Floats, earlier: Floats) -> Floats:
        data, errors = self.observed.data, self.observed.rating_part(self.errors(z_scores))
        own = self.effects(earlier).residuals(errors) / (self.scatter.wall * data.sd_factor)
        may_be_a_bound = (data.rating > LOWER_BOUNDS_FROM_DB) & (errors > 0)
        weights = (TAIL_DF + 1) / (TAIL_DF + own**2)
        return np.where(may_be_a_bound, LOWER_BOUND_WEIGHT * weights, weights)

    def minimise(self, z_scores: Floats, weights: Floats) -> tuple[float, Floats]:
        """The least cost that is found starting from `z_scores`, and the z-scores there."""
        observed, effects = self.observed, self.effects(weights)

        def whiten(errors: Floats, prior: Floats) -> Floats:
            rating_part = effects.whiten(observed.rating_part(errors))
            return np.concatenate([rating_part, observed.whiten_bands_and_terms(errors), prior])

        found = least_squares(
            lambda at: whiten(self.errors(at), at),
            z_scores,
            lambda at: whiten(self.jacobian(at), np.eye(len(at))),
            bounds=(-LARGEST_Z_SCORE, LARGEST_Z_SCORE),
            tr_solver="exact",
            ftol=2e-5,
            max_nfev=60,
        )
        return found.cost, found.x

    def solve(self, starts: Floats) -> "Solution":
        """Iteratively reweighted least squares, from the best of `starts`, rows of z-scores."""
        weights = np.ones(len(self.observed.data))
        _, z_scores = min((self.minimise(start, weights) for start in starts), key=lambda f: f[0])
        for _ in range(ROUNDS - 1):
            weights = self.weights(z_scores, weights)
            _, z_scores = self.minimise(z_scores, weights)
        return Solution(self, z_scores, weights, self.errors(z_scores), self.jacobian(z_scores))


@dataclass(frozen=True)
class Solution:
    """The best constants, and the model made linear about them."""

    problem: FitProblem
    z_scores: Floats
    weights: Floats
    errors: Floats
    jacobian: Floats

    @property
    def rating_errors(self) -> Floats:
        return self.problem.observed.rating_part(self.errors)

    @property
    def rating_jacobian(self) -> Floats:
        return self.problem.observed.rating_part(self.jacobian)

    @cached_property
    def without_ratings(self) -> tuple[Floats, Floats]:
        """The Hessian and the gradient of the cost, from the prior, bands and terms alone."""
        errors, jacobian = map(
            self.problem.observed.whiten_bands_and_terms, (self.errors, self.jacobian)
        )
        return jacobian.T @ jacobian + np.eye(
            len(self.z_scores)
        ), jacobian.T @ errors + self.z_scores

    def effects(self, scatter: Scatter) -> RandomEffects:
        observed = self.problem.observed
        return observed.rating_effects(scatter, self.weights, observed.data.sd_factor)

    def covariance(self, scatter: Scatter) -> Floats:
        """The covariance of the z-scores."""
        jacobian = self.effects(scatter).whiten(self.rating_jacobian)
        return np.linalg.inv(jacobian.T @ jacobian + self.without_ratings[0]).astype(np.float64)

    def likeliest_scatter(self) -> Scatter:
        """The variance components by restricted maximum likelihood, shrunk to the usual ones."""
        usual, (hessian, gradient) = np.log(astuple(Scatter())), self.without_ratings
        both = np.column_stack([self.rating_errors, self.rating_jacobian])

        def deviance(logarithms: Floats) -> float:
            effects = self.effects(Scatter(*np.exp(logarithms)))
            whitened = effects.whiten(both)
            errors, jacobian = whitened[:, 0], whitened[:, 1:]
            total_hessian, total_gradient = (
                hessian + jacobian.T @ jacobian,
                gradient + jacobian.T @ errors,
            )
            squares = errors @ errors - total_gradient @ np.linalg.solve(
                total_hessian, total_gradient
            )
            prior = np.sum(((logarithms - usual) / SCATTER_PRIOR_SD) ** 2)
            return squares + effects.log_determinant + np.linalg.slogdet(total_hessian)[1] + prior

        limits = [(value - 3, value + 3) for value in usual]
        best = minimize(deviance, usual, method="L-BFGS-B", bounds=limits, options={"eps": 1e-5})
        return Scatter(*np.exp(best.x).round(2).tolist())


def from_physics(method: FittedMethod, observed: Observations) -> FitProblem:
    """The problem whose prior is general physical values."""
    priors = method.priors().values()
    centre, factor = np.log([p.value for p in priors]), np.diag([p.spread for p in priors])
    level_sd_factor = observed.data.level_sd_factor
    return FitProblem(method, observed, centre, factor, SCATTER_WHILE_FITTING, level_sd_factor)


def from_fit(method: FittedMethod, observed: Observations) -> FitProblem:
    """The problem whose prior is the method's present fit."""
    return replace(
        from_physics(method, observed),
        centre=np.log(method.constants),
        factor=method.uncertainty_factor(),
        scatter=method.fit.scatter,
        level_sd_factor=observed.data.sd_factor,
    )
