"""From a fit's errors to what it keeps: the evidence, and the error to expect, by kind of wall."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from optiwall.acoustics.bands import BAND_COUNT
from optiwall.arrays import Floats, Mask
from optiwall.lab.fitting import Solution
from optiwall.models.fitted import Fit, Kind, Scatter, Variant

# Assumed. Each says how far a little evidence is believed.
POOLED_PUBLISHERS = 3.0  # a kind's scatter is drawn toward that of all, as by this many publishers
USUAL_SD_DB = 2.5  # and that of all toward this
LEAST_SD_DB = 2.55  # for an unknown publisher: with less, the cheapest safe wall fails too often
ENOUGH_PUBLISHERS = 6
THIN_SD_DB = 2.5  # squared, over the publishers of a variant, it is added until they are enough
UNTESTED_SD_DB = 3.0  # added for a variant that has none
UNTESTED_KIND_FACTOR = 1.4
USUAL_BAND_SD_DB = 4.0
REPRODUCIBILITY_DB = 1.2  # of Rw between laboratories, by ISO 12999-1: no error is less
MOST_SD_DB = 50.0
WALLS_TO_SHOW_A_SCATTER = 6


class Expectation(NamedTuple):
    """For a further wall of some kind."""

    offset_db: float
    variance: float


def _share_of_publisher(solution: Solution, rows: Mask) -> Floats:
    """Weights for `rows`, which give each publisher a say of nearly 1, however many it has."""
    observed = solution.problem.observed
    group = observed.publisher_kind[rows]
    return 1 / (np.bincount(group)[group] + 1) / observed.data.doubt[rows]


def _overrating_variance(solution: Solution, rows: Mask, usual: float) -> float:
    """The variance of a symmetric error that overrates as much as these walls are overrated.

    A margin guards one side only, and a catalogue that reads far above the model is no danger.
    """
    weights = _share_of_publisher(solution, rows)
    squares = 2 * np.maximum(solution.rating_errors[rows], 0) ** 2
    return (weights @ squares + POOLED_PUBLISHERS * usual) / (weights.sum() + POOLED_PUBLISHERS)


def _for_any_publisher(solution: Solution, scatter: Scatter) -> dict[int | None, Expectation]:
    """By kind, with None for the kinds that have no walls."""
    kind, slopes = solution.problem.observed.kind, solution.rating_slopes
    of_constants = ((slopes @ solution.covariance(scatter)) * slopes).sum(axis=1)
    pooled = _overrating_variance(solution, np.ones(len(kind), dtype=bool), USUAL_SD_DB**2)
    of_any_kind = max(pooled + of_constants.mean(), LEAST_SD_DB**2)
    found: dict[int | None, Expectation] = {
        None: Expectation(0.0, UNTESTED_KIND_FACTOR**2 * of_any_kind)
    }
    for each in np.unique(kind).tolist():
        variance = _overrating_variance(solution, kind == each, pooled)
        variance += of_constants[kind == each].mean()
        found[each] = Expectation(0.0, max(variance, LEAST_SD_DB**2))
    return found


def _for_this_publisher(solution: Solution, scatter: Scatter) -> dict[int | None, Expectation]:
    """The same, when all the walls are one publisher's, whose offsets are then worth having."""
    tested, kind = np.unique(solution.problem.observed.kind, return_inverse=True)
    in_kind = kind[:, None] == np.arange(len(tested))
    of_offsets = np.column_stack([np.full(len(kind), scatter.publisher), scatter.kind * in_kind])
    count = of_offsets.shape[1]
    inside = replace(scatter, publisher=0.0, kind=0.0)
    within = solution.effects(inside)
    design = np.column_stack([of_offsets, solution.rating_slopes])
    whitened, errors = within.whiten(design), within.whiten(solution.rating_errors)
    curvature = whitened.T @ whitened
    curvature[:count, :count] += np.eye(count)
    curvature[count:, count:] += solution.without_ratings[0]
    scores = -np.linalg.solve(curvature[:count, :count], whitened[:, :count].T @ errors)

    # An outlier is kept from steering the offsets, but it counts in full against the margin.
    observed = solution.problem.observed
    unweighted = observed.rating_effects(inside, np.ones(len(kind)), observed.data.doubt)
    misfit = np.sum(unweighted.whiten(solution.rating_errors + of_offsets @ scores) ** 2)
    freedom = WALLS_TO_SHOW_A_SCATTER + len(kind) - 1
    roughness = max((WALLS_TO_SHOW_A_SCATTER + misfit) / freedom, 1.0)
    learnt = ((design @ np.linalg.inv(curvature)) * design).sum(axis=1)
    variance = roughness * (learnt + scatter.family**2 + scatter.wall**2)
    overall = scatter.publisher * scores[0]
    untested = UNTESTED_KIND_FACTOR**2 * (variance.mean() + scatter.kind**2)
    found: dict[int | None, Expectation] = {None: Expectation(overall, untested)}
    for position, each in enumerate(tested.tolist()):
        offset = overall + scatter.kind * scores[1 + position]
        found[each] = Expectation(offset, variance[kind == position].mean())
    return found


def _tested_range(values: Floats, weights: Floats) -> list[float]:
    """It ends where one trusted wall's worth has been passed: a lone handbook figure is not."""
    order = np.argsort(values)
    values, weights = values[order], weights[order]
    enough = min(1.0, weights.sum() / 2) - 1e-9
    low = values[np.argmax(np.cumsum(weights) >= enough)]
    high = values[::-1][np.argmax(np.cumsum(weights[::-1]) >= enough)]
    return [float(f"{low:.4g}"), float(f"{high:.4g}")]


def _sd(variance: float) -> float:
    return round(float(np.clip(np.sqrt(variance), REPRODUCIBILITY_DB, MOST_SD_DB)), 2)


def _thinness(publishers: float) -> float:
    """The variance that a variant adds for resting on few publishers."""
    return min(THIN_SD_DB**2 * max(1 / publishers - 1 / ENOUGH_PUBLISHERS, 0), UNTESTED_SD_DB**2)


def _kinds(
    solution: Solution, expected: dict[int | None, Expectation], alone: bool
) -> dict[str, Kind]:
    method, observed = solution.problem.method, solution.problem.observed
    walls, weights = observed.data.walls, observed.data.doubt**-2.0
    variant, descriptors = method.variant_of(walls), method.descriptors(walls)
    kinds = {}
    for kind in np.unique(observed.kind).tolist():
        rows, (offset, variance), variants = observed.kind == kind, expected[kind], {}
        for each in np.unique(variant[rows]).tolist():
            cell = rows & (variant == each)
            trust = np.zeros(observed.publisher.max() + 1)  # of each publisher's best wall
            np.maximum.at(trust, observed.publisher[cell], np.minimum(weights[cell], 1))
            publishers = int(np.count_nonzero(trust))
            thinness = 0.0 if alone else _thinness(trust.sum())
            variants[method.variants[each]] = Variant(
                int(cell.sum()), publishers, float(weights[cell].sum()), _sd(variance + thinness)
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
    weights = 1 / np.sqrt(spectra[publisher]) / observed.data.doubt[wall] ** 2
    squares = np.bincount(band, weights * observed.of_bands(solution.errors) ** 2, BAND_COUNT)
    total = np.bincount(band, weights, BAND_COUNT) + POOLED_PUBLISHERS
    return np.sqrt((squares + POOLED_PUBLISHERS * USUAL_BAND_SD_DB**2) / total).round(1).tolist()


def _joined(old: Kind, new: Kind, alone: bool) -> Kind:
    """A few walls of several publishers cannot show that the model has become better for all."""
    variants = {}
    its_sd = min(variant.sd for variant in new.variants.values())
    for name in old.variants | new.variants:
        before, now = old.variants.get(name), new.variants.get(name)
        if before and now:
            walls, publishers = before.walls + now.walls, before.publishers + now.publishers
            pooled = now.sd**2 - _thinness(now.publishers) + _thinness(publishers)
            sd = now.sd if alone else _sd(max(before.sd**2, pooled))
            variants[name] = Variant(walls, publishers, before.weight + now.weight, sd)
        elif before:  # the publisher has tested the kind, though not this variant: halfway
            halfway = _sd((before.sd**2 + its_sd**2) / 2)
            variants[name] = replace(before, sd=halfway) if alone else before
        elif now:
            variants[name] = now
    ranges = {
        name: [min(low, new.ranges[name][0]), max(high, new.ranges[name][1])]
        for name, (low, high) in old.ranges.items()
    }
    return Kind(new.offset_db, ranges, variants, old.other_variants_sd)


def _shifted(kind: Kind, offset_db: float) -> Kind:
    """A kind that the publisher has not tested. A rise is believed there only so far."""
    doubt = (max(offset_db, 0) / 2) ** 2
    variants = {name: replace(v, sd=_sd(v.sd**2 + doubt)) for name, v in kind.variants.items()}
    return replace(kind, offset_db=offset_db, variants=variants)


def summarise(solution: Solution, builds_on: Fit | None) -> Fit:
    """The fit, with the evidence of the one that it `builds_on`, and as yet no accuracy."""
    problem = solution.problem
    alone = problem.observed.publisher.max() == 0
    scatter = builds_on.scatter if builds_on else solution.likeliest_scatter()
    expected = (_for_this_publisher if alone else _for_any_publisher)(solution, scatter)
    kinds, offset = _kinds(solution, expected, alone), round(float(expected[None].offset_db), 2)
    band_sd, other_kinds_sd = _band_sd(solution), _sd(expected[None].variance + UNTESTED_SD_DB**2)
    if builds_on:
        band_sd, other_kinds_sd = builds_on.band_sd, builds_on.other_kinds_sd
        for name, old in builds_on.kinds.items():
            kinds[name] = (
                _joined(old, kinds[name], alone) if name in kinds else _shifted(old, offset)
            )
    constants = problem.method_at(solution.scores).fit.constants
    factor = np.linalg.cholesky(problem.factor @ solution.covariance(scatter) @ problem.factor.T)
    return Fit(
        {name: float(f"{value:.5g}") for name, value in constants.items()},
        [(row[: i + 1].round(5) + 0.0).tolist() for i, row in enumerate(factor)],
        scatter,
        band_sd,
        builds_on.spectra if builds_on else int(problem.observed.has_band.any(axis=1).sum()),
        kinds,
        offset,
        other_kinds_sd,
    )
