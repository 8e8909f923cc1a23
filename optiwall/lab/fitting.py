"""Fitting a method's constants: robust least squares, with an offset for each publisher."""

from dataclasses import astuple, dataclass, replace
from functools import cached_property

import numpy as np
from scipy.optimize import least_squares, minimize

from optiwall.arrays import Floats
from optiwall.lab.effects import Effects
from optiwall.lab.observations import Observations
from optiwall.models.fitted import FittedMethod, Scatter

# Publishers differ by more than this. But who publishes a construction depends on where it is
# built, so the constants carry what they can of those differences, and the offsets the rest.
SCATTER_WHILE_FITTING = Scatter(publisher=0.55, kind=0.45, family=0.7, wall=1.3)
SCATTER_SPREAD = 0.5  # of the logarithms of the parts of Scatter, before any wall is seen
TAIL_FREEDOM = 5  # a wall's own error has the tails of Student's t, so no odd wall steers the fit
LOWER_BOUNDS_FROM_DB = 65  # a laboratory's flanking may have held down a higher rating
LOWER_BOUND_WEIGHT = 0.25
ROUNDS = 3  # of fitting, and weighing the walls again
MOST_DEVIATIONS = 6.0
STEP = 1e-3  # in deviations: wide enough to bridge the small corners of a contour rating


@dataclass(frozen=True)
class FitProblem:
    """The constants are exp(`centre` + `factor` z), and beforehand z is standard normal."""

    method: FittedMethod
    observed: Observations
    centre: Floats
    factor: Floats
    scatter: Scatter
    level_doubt: Floats

    def method_at(self, scores: Floats) -> FittedMethod:
        return self.method.with_constants(np.exp(self.centre + self.factor @ scores))

    def errors(self, scores: Floats) -> Floats:
        return self.observed.errors(self.method_at(scores))

    def slopes(self, scores: Floats) -> Floats:
        here = self.errors(scores)
        steps = STEP * np.eye(len(scores))
        return np.column_stack([self.errors(scores + step) - here for step in steps]) / STEP

    def effects(self, weights: Floats) -> Effects:
        return self.observed.rating_effects(self.scatter, weights, self.level_doubt)

    def weights(self, scores: Floats, earlier: Floats) -> Floats:
        data, errors = self.observed.data, self.observed.of_ratings(self.errors(scores))
        own = self.effects(earlier).leftover(errors) / (self.scatter.wall * data.doubt)
        may_be_a_bound = (data.rating > LOWER_BOUNDS_FROM_DB) & (errors > 0)
        weights = (TAIL_FREEDOM + 1) / (TAIL_FREEDOM + own**2)
        return np.where(may_be_a_bound, LOWER_BOUND_WEIGHT * weights, weights)

    def descend(self, scores: Floats, weights: Floats) -> tuple[float, Floats]:
        """The least misfit that is found from `scores`, and where."""
        observed, effects = self.observed, self.effects(weights)

        def whiten(errors: Floats, prior: Floats) -> Floats:
            of_ratings = effects.whiten(observed.of_ratings(errors))
            return np.concatenate([of_ratings, observed.whiten_the_rest(errors), prior])

        found = least_squares(
            lambda at: whiten(self.errors(at), at),
            scores,
            lambda at: whiten(self.slopes(at), np.eye(len(at))),
            bounds=(-MOST_DEVIATIONS, MOST_DEVIATIONS),
            tr_solver="exact",
            ftol=2e-5,
            max_nfev=60,
        )
        return found.cost, found.x

    def solve(self, starts: Floats) -> "Solution":
        """`starts` has a row of scores for each place to set out from."""
        weights = np.ones(len(self.observed.data))
        _, scores = min((self.descend(start, weights) for start in starts), key=lambda f: f[0])
        for _ in range(ROUNDS - 1):
            weights = self.weights(scores, weights)
            _, scores = self.descend(scores, weights)
        return Solution(self, scores, weights, self.errors(scores), self.slopes(scores))


@dataclass(frozen=True)
class Solution:
    """The best constants, and the model made linear about them."""

    problem: FitProblem
    scores: Floats
    weights: Floats
    errors: Floats
    slopes: Floats

    @property
    def rating_errors(self) -> Floats:
        return self.problem.observed.of_ratings(self.errors)

    @property
    def rating_slopes(self) -> Floats:
        return self.problem.observed.of_ratings(self.slopes)

    @cached_property
    def without_ratings(self) -> tuple[Floats, Floats]:
        """The curvature and the gradient of the misfit that the prior, bands and terms give."""
        errors, slopes = map(self.problem.observed.whiten_the_rest, (self.errors, self.slopes))
        return slopes.T @ slopes + np.eye(len(self.scores)), slopes.T @ errors + self.scores

    def effects(self, scatter: Scatter) -> Effects:
        observed = self.problem.observed
        return observed.rating_effects(scatter, self.weights, observed.data.doubt)

    def covariance(self, scatter: Scatter) -> Floats:
        """Of the scores."""
        slopes = self.effects(scatter).whiten(self.rating_slopes)
        return np.linalg.inv(slopes.T @ slopes + self.without_ratings[0]).astype(np.float64)

    def likeliest_scatter(self) -> Scatter:
        """By restricted maximum likelihood, drawn toward the usual values."""
        usual, (curvature, gradient) = np.log(astuple(Scatter())), self.without_ratings
        both = np.column_stack([self.rating_errors, self.rating_slopes])

        def misfit(logarithms: Floats) -> float:
            effects = self.effects(Scatter(*np.exp(logarithms)))
            whitened = effects.whiten(both)
            errors, slopes = whitened[:, 0], whitened[:, 1:]
            total, pull = curvature + slopes.T @ slopes, gradient + slopes.T @ errors
            squares = errors @ errors - pull @ np.linalg.solve(total, pull)
            prior = np.sum(((logarithms - usual) / SCATTER_SPREAD) ** 2)
            return squares + effects.log_determinant + np.linalg.slogdet(total)[1] + prior

        limits = [(value - 3, value + 3) for value in usual]
        best = minimize(misfit, usual, method="L-BFGS-B", bounds=limits, options={"eps": 1e-5})
        return Scatter(*np.exp(best.x).round(2).tolist())


def from_physics(method: FittedMethod, observed: Observations) -> FitProblem:
    priors = method.priors().values()
    centre, factor = np.log([p.value for p in priors]), np.diag([p.spread for p in priors])
    level_doubt = observed.data.level_doubt
    return FitProblem(method, observed, centre, factor, SCATTER_WHILE_FITTING, level_doubt)


def from_fit(method: FittedMethod, observed: Observations) -> FitProblem:
    """What the method's own fit has learnt is the prior."""
    return replace(
        from_physics(method, observed),
        centre=np.log(method.constants),
        factor=method.uncertainty_factor(),
        scatter=method.fit.scatter,
        level_doubt=observed.data.doubt,
    )
