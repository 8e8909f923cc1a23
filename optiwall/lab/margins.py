"""The summary of a fit: for each kind of wall, the evidence and the error to expect."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from optiwall.acoustics.bands import BAND_COUNT
from optiwall.acoustics.ratings import RATING_NAMES, RATINGS
from optiwall.acoustics.weighting import rating
from optiwall.arrays import Floats, Mask
from optiwall.lab.fitting import Solution
from optiwall.lab.step_errors import step_sds
from optiwall.models.fitted import Fit, Kind, Scatter, Variant

# Assumed. They set how much weight a small amount of evidence gets.
POOLED_PUBLISHERS = 3.0  # the weight of the pooled variance in each kind's, in publishers
USUAL_SD_DB = 2.5  # the prior for the pooled standard deviation
LEAST_SD_DB = 2.55  # for an unknown publisher: with less, the cheapest safe wall fails too often
ENOUGH_PUBLISHERS = 6
FEW_PUBLISHERS_SD_DB = 2.5  # see _few_publishers_variance
UNTESTED_SD_DB = 3.0  # added for a variant with no measured walls
UNTESTED_KIND_FACTOR = 1.4
USUAL_BAND_SD_DB = 4.0
REPRODUCIBILITY_DB = 1.2  # of Rw between laboratories, by ISO 12999-1: no error is less
MOST_SD_DB = 50.0
WALLS_TO_SHOW_A_SCATTER = 6


class Expectation(NamedTuple):
    """The offset, and the variance of the error in dB², to expect for a new wall of one kind."""

    offset_db: float
    variance: float


def _publisher_weights(solution: Solution, rows: Mask) -> Floats:
    """Weights for `rows`. A publisher's n walls of one kind weigh n/(n + 1) together.

    So a large catalogue cannot outweigh the others. Less reliable figures weigh less still.
    """
    observed = solution.problem.observed
    group = observed.publisher_kind[rows]
    return 1 / (np.bincount(group)[group] + 1) / observed.data.sd_factor[rows]


def _overrating_variance(solution: Solution, errors: Floats, rows: Mask, usual: float) -> float:
    """Twice the upper semivariance of these walls' errors, shrunk toward the `usual` variance.

    Only overrating counts, since a wall that does better than predicted is no danger.
    """
    weights = _publisher_weights(solution, rows)
    squares = 2 * np.maximum(errors[rows], 0) ** 2
    return (weights @ squares + POOLED_PUBLISHERS * usual) / (weights.sum() + POOLED_PUBLISHERS)


def _term_sd(solution: Solution, builds_on: Fit | None) -> dict[str, float]:
    """By rating, the error of its difference from Rw. It is never less than is assumed."""
    problem, found = solution.problem, {}
    measured = problem.observed.data.ratings
    spectra = problem.method_at(solution.z_scores).model_spectra(problem.observed.data.walls)
    errors = {name: rating(spectra, name) - values for name, values in measured.items()}
    for name in RATING_NAMES:
        of_term, assumed = errors[name] - errors["Rw"], RATINGS[name].term_sd_db
        assumed = builds_on.term_sd.get(name, assumed) if builds_on else assumed
        if assumed and (rows := ~np.isnan(of_term)).any():
            variance = _overrating_variance(solution, of_term, rows, assumed**2)
            found[name] = round(max(float(variance) ** 0.5, assumed), 2)
    return found


def _expected_of_any_publisher(
    solution: Solution, scatter: Scatter
) -> dict[int | None, Expectation]:
    """What to expect of an unknown publisher's wall, by kind. None stands for untested kinds."""
    kind, jacobian = solution.problem.observed.kind, solution.rating_jacobian
    constants_variance = ((jacobian @ solution.covariance(scatter)) * jacobian).sum(axis=1)
    pooled = _overrating_variance(
        solution, solution.rating_errors, np.ones(len(kind), dtype=bool), USUAL_SD_DB**2
    )
    any_kind_variance = max(pooled + constants_variance.mean(), LEAST_SD_DB**2)
    found: dict[int | None, Expectation] = {
        None: Expectation(0.0, UNTESTED_KIND_FACTOR**2 * any_kind_variance)
    }
    for each in np.unique(kind).tolist():
        variance = _overrating_variance(solution, solution.rating_errors, kind == each, pooled)
        variance += constants_variance[kind == each].mean()
        found[each] = Expectation(0.0, max(variance, LEAST_SD_DB**2))
    return found


def _expected_of_one_publisher(
    solution: Solution, scatter: Scatter
) -> dict[int | None, Expectation]:
    """What to expect by kind when all the walls are one publisher's, with its own offsets."""
    tested, kind = np.unique(solution.problem.observed.kind, return_inverse=True)
    in_kind = kind[:, None] == np.arange(len(tested))
    offset_design = np.column_stack([np.full(len(kind), scatter.publisher), scatter.kind * in_kind])
    count = offset_design.shape[1]
    inside = replace(scatter, publisher=0.0, kind=0.0)
    within = solution.effects(inside)
    design = np.column_stack([offset_design, solution.rating_jacobian])
    whitened, errors = within.whiten(design), within.whiten(solution.rating_errors)
    hessian = whitened.T @ whitened
    hessian[:count, :count] += np.eye(count)
    hessian[count:, count:] += solution.without_ratings[0]
    z_scores = -np.linalg.solve(hessian[:count, :count], whitened[:, :count].T @ errors)

    # An outlier has little weight in the offsets, but its full weight in the margin.
    observed = solution.problem.observed
    unweighted = observed.rating_effects(inside, np.ones(len(kind)), observed.data.sd_factor)
    chi_squared = np.sum(unweighted.whiten(solution.rating_errors + offset_design @ z_scores) ** 2)
    degrees_of_freedom = WALLS_TO_SHOW_A_SCATTER + len(kind) - 1
    overdispersion = max((WALLS_TO_SHOW_A_SCATTER + chi_squared) / degrees_of_freedom, 1.0)
    estimate_variance = ((design @ np.linalg.inv(hessian)) * design).sum(axis=1)
    variance = overdispersion * (estimate_variance + scatter.family**2 + scatter.wall**2)
    overall = scatter.publisher * z_scores[0]
    untested = UNTESTED_KIND_FACTOR**2 * (variance.mean() + scatter.kind**2)
    found: dict[int | None, Expectation] = {None: Expectation(overall, untested)}
    for position, each in enumerate(tested.tolist()):
        offset = overall + scatter.kind * z_scores[1 + position]
        found[each] = Expectation(offset, variance[kind == position].mean())
    return found


def _tested_range(values: Floats, weights: Floats) -> list[float]:
    """The lowest and highest values, after trimming a weight of less than 1 from each end.

    One reliable test has a weight of 1, so a lone handbook figure cannot extend the range.
    """
    order = np.argsort(values)
    values, weights = values[order], weights[order]
    enough = min(1.0, weights.sum() / 2) - 1e-9
    low = values[np.argmax(np.cumsum(weights) >= enough)]
    high = values[::-1][np.argmax(np.cumsum(weights[::-1]) >= enough)]
    return [float(f"{low:.4g}"), float(f"{high:.4g}")]


def _sd(variance: float) -> float:
    return round(float(np.clip(np.sqrt(variance), REPRODUCIBILITY_DB, MOST_SD_DB)), 2)


def _few_publishers_variance(publishers: float) -> float:
    """The extra variance of a variant that few publishers have tested; 0 once they are enough."""
    return min(
        FEW_PUBLISHERS_SD_DB**2 * max(1 / publishers - 1 / ENOUGH_PUBLISHERS, 0), UNTESTED_SD_DB**2
    )


def _kinds(
    solution: Solution, expected: dict[int | None, Expectation], one_publisher: bool
) -> dict[str, Kind]:
    method, observed = solution.problem.method, solution.problem.observed
    walls, weights = observed.data.walls, observed.data.sd_factor**-2.0
    variant, descriptors = method.variant_of(walls), method.descriptors(walls)
    kinds = {}
    for kind in np.unique(observed.kind).tolist():
        rows, (offset, variance), variants = observed.kind == kind, expected[kind], {}
        for each in np.unique(variant[rows]).tolist():
            cell = rows & (variant == each)
            best_weights = np.zeros(observed.publisher.max() + 1)  # by publisher
            np.maximum.at(best_weights, observed.publisher[cell], np.minimum(weights[cell], 1))
            publishers = int(np.count_nonzero(best_weights))
            extra = 0.0 if one_publisher else _few_publishers_variance(best_weights.sum())
            variants[method.variants[each]] = Variant(
                int(cell.sum()), publishers, float(weights[cell].sum()), _sd(variance + extra)
            )
        kinds[method.kinds[kind]] = Kind(
            round(float(offset), 2),
            {name: _tested_range(v[rows], weights[rows]) for name, v in descriptors.items()},
            variants,
            _sd(variance + UNTESTED_SD_DB**2),
        )
    return kinds


def _band_sd(solution: Solution) -> list[float]:
    observed = solution.problem.observed
    wall, band = np.nonzero(observed.has_band)
    publisher = observed.publisher[wall]
    spectra = np.bincount(observed.publisher, observed.has_band.any(axis=1))
    weights = 1 / np.sqrt(spectra[publisher]) / observed.data.sd_factor[wall] ** 2
    squares = np.bincount(band, weights * observed.band_part(solution.errors) ** 2, BAND_COUNT)
    total = np.bincount(band, weights, BAND_COUNT) + POOLED_PUBLISHERS
    return np.sqrt((squares + POOLED_PUBLISHERS * USUAL_BAND_SD_DB**2) / total).round(1).tolist()


def _combined(old: Kind, new: Kind, one_publisher: bool) -> Kind:
    """One kind's evidence from an earlier fit and a new one, combined.

    Only a fit for one publisher may lower a standard deviation: a few walls from several cannot
    show that the model has become better for all.
    """
    variants = {}
    new_sd = min(variant.sd for variant in new.variants.values())
    for name in old.variants | new.variants:
        before, now = old.variants.get(name), new.variants.get(name)
        if before and now:
            walls, publishers = before.walls + now.walls, before.publishers + now.publishers
            pooled = (
                now.sd**2
                - _few_publishers_variance(now.publishers)
                + _few_publishers_variance(publishers)
            )
            sd = now.sd if one_publisher else _sd(max(before.sd**2, pooled))
            variants[name] = Variant(walls, publishers, before.weight + now.weight, sd)
        elif before:  # the new walls are of this kind, but not of this variant
            halfway = _sd((before.sd**2 + new_sd**2) / 2)
            variants[name] = replace(before, sd=halfway) if one_publisher else before
        elif now:
            variants[name] = now
    ranges = {
        name: [min(low, new.ranges[name][0]), max(high, new.ranges[name][1])]
        for name, (low, high) in old.ranges.items()
    }
    return Kind(new.offset_db, ranges, variants, old.other_variants_sd)


def _with_offset(kind: Kind, offset_db: float) -> Kind:
    """A kind that the publisher has not tested, with the publisher's overall offset.

    A positive offset is uncertain here, so half of it is added as a standard deviation.
    """
    extra = (max(offset_db, 0) / 2) ** 2
    variants = {name: replace(v, sd=_sd(v.sd**2 + extra)) for name, v in kind.variants.items()}
    return replace(kind, offset_db=offset_db, variants=variants)


def summarise(solution: Solution, builds_on: Fit | None) -> Fit:
    """The fit to keep, including the evidence of the one that it `builds_on`, but no accuracy."""
    problem = solution.problem
    one_publisher = problem.observed.publisher.max() == 0
    scatter = builds_on.scatter if builds_on else solution.likeliest_scatter()
    expected = (_expected_of_one_publisher if one_publisher else _expected_of_any_publisher)(
        solution, scatter
    )
    kinds, offset = (
        _kinds(solution, expected, one_publisher),
        round(float(expected[None].offset_db), 2),
    )
    band_sd, other_kinds_sd = _band_sd(solution), _sd(expected[None].variance + UNTESTED_SD_DB**2)
    if builds_on:
        band_sd, other_kinds_sd = builds_on.band_sd, builds_on.other_kinds_sd
        for name, old in builds_on.kinds.items():
            kinds[name] = (
                _combined(old, kinds[name], one_publisher)
                if name in kinds
                else _with_offset(old, offset)
            )
    constants = problem.method_at(solution.z_scores).fit.constants
    factor = np.linalg.cholesky(problem.factor @ solution.covariance(scatter) @ problem.factor.T)
    spectra = int(problem.observed.has_band.any(axis=1).sum())
    return Fit(
        constants={name: float(f"{value:.5g}") for name, value in constants.items()},
        uncertainty=[(row[: i + 1].round(5) + 0.0).tolist() for i, row in enumerate(factor)],
        scatter=scatter,
        band_sd=band_sd,
        spectra=builds_on.spectra if builds_on else spectra,
        kinds=kinds,
        other_kinds_offset_db=offset,
        other_kinds_sd=other_kinds_sd,
        step_sd=step_sds(solution, builds_on),
        term_sd=(builds_on.term_sd if builds_on else {}) | _term_sd(solution, builds_on),
    )
