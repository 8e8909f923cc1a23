"""Fitting a method's constants to measured walls, by robust least squares with random effects.

The random effects are the errors that walls share, such as those of one publisher.
"""

from collections.abc import Sequence
from dataclasses import astuple, dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.optimize import least_squares, minimize
from scipy.sparse.linalg import splu

from optiwall.acoustics.bands import BAND_COUNT, RATED_BANDS
from optiwall.acoustics.weighting import rating
from optiwall.arrays import Floats, Indices
from optiwall.lab.measured_walls import TERM_NAMES, MeasuredWalls, as_measured
from optiwall.models.fitted import FittedMethod, Scatter

# A whole rating lies this far under the continuous one, on average. STC's 8 dB rule rounds to
# the nearest decibel and its sum rule rounds down, as Rw does.
RW_ROUNDING, STC_ROUNDING = 0.5, 0.25

# Assumed standard deviations, in dB. A spectrum's level is loose, since its rating gives that.
BAND_NOISE, WALL_OCTAVE, WALL_LEVEL, PUBLISHER_OCTAVE, PUBLISHER_LEVEL = 1.3, 1.4, 3.0, 1.2, 1.2
TERM_NOISE, PUBLISHER_TERM = 1.2, 0.7
BAND_SD_FACTOR = np.full(BAND_COUNT, 1.5)  # the outer bands repeat less well between laboratories
BAND_SD_FACTOR[RATED_BANDS] = 1.0
SMOOTHED_POWER = 1.6  # a handbook's curve is less sure in its shape than in its rating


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


def groups(*labels: Sequence[object] | np.ndarray) -> Indices:
    """A number for each row, the same for rows that agree in all the labels."""
    group = np.zeros(len(labels[0]), dtype=np.intp)
    for label in labels:
        distinct, codes = np.unique(np.asarray(label), return_inverse=True)
        group = np.unique(group * len(distinct) + codes, return_inverse=True)[1]
    return group


class RandomEffects:
    """A random-effects model of errors.

    Each row's error is noise of its own, plus one normal effect for each group that it is in.
    `shared` gives, for each way of grouping, the rows' groups and the SD of the effect.
    """

    def __init__(self, noise: Floats, shared: Sequence[tuple[Indices, Floats | float]]) -> None:
        self._noise, rows = noise, np.arange(len(noise))
        parts = [
            sparse.csr_array((sd / noise, (rows, group)), (len(rows), group.max(initial=0) + 1))
            for group, sd in shared
        ]
        self._design = sparse.hstack(parts, format="csr")
        self._transposed = self._design.T.tocsr()
        normal = self._transposed @ self._design + sparse.eye_array(self._design.shape[1])
        self._factor = splu(normal.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0)

    def whiten(self, errors: Floats) -> Floats:
        """What is left of each row, then the likeliest effects, all in standard deviations.

        Their squares sum to the errors' Mahalanobis distance. `errors` may have several columns.
        """
        scaled = (errors.T / self._noise).T
        effects = self._factor.solve(self._transposed @ scaled)
        return np.concatenate([scaled - self._design @ effects, effects])

    def residuals(self, errors: Floats) -> Floats:
        """The errors less their likeliest shared effects."""
        return self.whiten(errors)[: len(errors)] * self._noise

    @property
    def log_determinant(self) -> float:
        """The log-determinant of the errors' covariance."""
        pivots = np.abs(self._factor.U.diagonal())
        return float(2 * np.log(self._noise).sum() + np.log(pivots).sum())


class Observations:
    """The measured values that a fit must match, and the model of their errors.

    A vector of errors has the ratings first, then the measured bands, then the adaptation terms.
    """

    def __init__(self, method: FittedMethod, data: MeasuredWalls) -> None:
        self.data, self.kind = data, method.kind_of(data.walls)
        self.has_band = ~np.isnan(data.spectra)
        self.has_term = ~np.isnan(data.terms + data.rw[:, None])
        self.has_term &= ~self.has_band.any(axis=1, keepdims=True)
        self.publisher = groups(data.publishers)
        self.publisher_kind = groups(self.publisher, self.kind)
        is_filled = data.walls.column("fill_mm") > 0
        self.family = groups(self.publisher_kind, data.families, is_filled)
        self._bands, self._terms = self._band_effects(), self._term_effects()

    def _band_effects(self) -> RandomEffects:
        wall, band = np.nonzero(self.has_band)
        sd_factor = BAND_SD_FACTOR[band] * self.data.sd_factor[wall] ** SMOOTHED_POWER
        publisher, octave = self.publisher[wall], band // 3
        shared = (
            (groups(wall), WALL_LEVEL),
            (groups(wall, octave), WALL_OCTAVE),
            (groups(publisher), PUBLISHER_LEVEL),
            (groups(publisher, octave), PUBLISHER_OCTAVE),
        )
        return RandomEffects(
            BAND_NOISE * sd_factor, [(group, sd * sd_factor) for group, sd in shared]
        )

    def _term_effects(self) -> RandomEffects:
        wall, term = np.nonzero(self.has_term)
        shared = (self.publisher[wall], self.publisher_kind[wall])
        noise = TERM_NOISE * self.data.sd_factor[wall]
        return RandomEffects(noise, [(groups(group, term), PUBLISHER_TERM) for group in shared])

    def rating_effects(
        self, scatter: Scatter, weights: Floats, level_sd_factor: Floats
    ) -> RandomEffects:
        """The error model of the ratings.

        `level_sd_factor` scales the errors that a publisher's walls share. `weights` are low
        for outliers.
        """
        shared = (
            (self.publisher, scatter.publisher * level_sd_factor),
            (self.publisher_kind, scatter.kind * level_sd_factor),
            (self.family, scatter.family * level_sd_factor),
        )
        return RandomEffects(scatter.wall * self.data.sd_factor / np.sqrt(weights), shared)

    def errors(self, method: FittedMethod) -> Floats:
        """Predicted less measured, with ratings unrounded and no publisher's offset."""
        data, spectra = self.data, method.model_spectra(self.data.walls)
        rw = rating(spectra, "Rw", True) - RW_ROUNDING
        with_terms = np.column_stack([rating(spectra, f"Rw+{name}", True) for name in TERM_NAMES])
        stc = rating(spectra, "STC", True) - STC_ROUNDING
        return np.concatenate(
            [
                np.choose(data.judged_by, [rw, stc, with_terms[:, 0]]) - data.rating,
                (as_measured(spectra, data.in_octaves) - data.spectra)[self.has_band],
                (with_terms - rw[:, None] - data.terms)[self.has_term],
            ]
        )

    def rating_part(self, errors: Floats) -> Floats:
        return errors[: len(self.data)]

    def band_part(self, errors: Floats) -> Floats:
        return errors[len(self.data) :][: self.has_band.sum()]

    def whiten_bands_and_terms(self, errors: Floats) -> Floats:
        """The errors of bands and terms, in standard deviations."""
        term_part = errors[len(self.data) + self.has_band.sum() :]
        return np.concatenate(
            [self._bands.whiten(self.band_part(errors)), self._terms.whiten(term_part)]
        )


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
