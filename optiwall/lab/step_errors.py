"""How far a fit's steps between like walls are out, by kind of step and kind of wall."""

import numpy as np

from optiwall.arrays import Floats, Mask
from optiwall.lab.fitting import Solution, groups
from optiwall.lab.validation import pairs
from optiwall.models.fitted import ANY_KIND, Fit
from optiwall.models.steps import FILL, GAP, LAYERS, ROUNDING_VARIANCE, SPACING, step_sizes

# Assumed: the SD of a whole step before any pair is seen, and the weight of such a prior.
USUAL_SD_DB = {GAP: 1.5, SPACING: 1.5, FILL: 0.7, LAYERS: 1.5}
PRIOR_WEIGHT = 2.0
SPECIMEN_SD_DB = 0.7  # of building and testing one wall again, which is no error of a step
LEAST_SD_DB = 0.3
LONE_WALL_WEIGHT = 0.5
SD_OVER_MEAN_ERROR = 1.31  # of a logistic error; a mean is steadier than a sum of squares


def _sd(errors: Floats, sizes: Floats, weights: Floats, rows: Mask, prior: float) -> float:
    """That of a whole step, without the noise of its two ratings, shrunk toward `prior`."""
    if not (weight := weights[rows].sum()):
        return prior
    error, size = (np.average(each[rows], weights=weights[rows]) for each in (abs(errors), sizes))
    noise = 2 * (ROUNDING_VARIANCE + SPECIMEN_SD_DB**2)
    variance = max((SD_OVER_MEAN_ERROR * error) ** 2 - noise, 0) / size**2
    pooled = (weight * variance + PRIOR_WEIGHT * prior**2) / (weight + PRIOR_WEIGHT)
    return round(max(float(pooled) ** 0.5, LEAST_SD_DB), 2)


def step_sds(solution: Solution, builds_on: Fit | None) -> dict[str, dict[str, float]]:
    """By kind of step, the SD in dB for each kind of wall that shows it, and for any other.

    Among several publishers, each one's n pairs of a kind weigh √n together. One supplier's own
    pairs weigh 1 each, and the scatter of its other walls about their mean counts too.
    """
    observed, names = solution.problem.observed, solution.problem.method.kinds
    data, errors, is_for_one = observed.data, solution.rating_errors, observed.publisher.max() == 0
    counts = np.bincount(observed.kind)[observed.kind]
    lone = np.flatnonzero((counts > 1) & is_for_one)
    about_mean = (errors - np.bincount(observed.kind, errors)[observed.kind] / counts)[lone]
    as_steps = about_mean * np.sqrt(2 * counts[lone] / (counts[lone] - 1))
    found = {}
    for step, (before, after) in pairs(data).items():
        earlier = builds_on.step_sd.get(step, {}) if builds_on else {}
        if not (len(before) or earlier):
            continue
        sizes = np.abs(step_sizes(data.walls.take(before), data.walls.take(after))[step])
        group = groups(observed.publisher_kind[before]) if len(before) else before
        weights = np.ones(len(group)) if is_for_one else np.bincount(group)[group] ** -0.5
        evidence = (
            np.r_[errors[after] - errors[before], as_steps],
            np.r_[sizes, np.full(len(lone), USUAL_SD_DB[GAP] / USUAL_SD_DB[step])],
            np.r_[weights, np.full(len(lone), LONE_WALL_WEIGHT)],
        )
        kinds = observed.kind[np.r_[before, lone]]
        pooled = earlier.get(ANY_KIND) or _sd(*evidence, kinds >= 0, USUAL_SD_DB[step])
        by_kind = {
            names[kind]: _sd(*evidence, kinds == kind, earlier.get(names[kind], pooled))
            for kind in np.unique(kinds).tolist()
        }
        found[step] = earlier | {ANY_KIND: pooled} | by_kind
    return found
