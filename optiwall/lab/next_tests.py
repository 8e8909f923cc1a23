"""Which few walls to test next, so that a refit gains most from them."""

import numpy as np

from optiwall.arrays import Floats
from optiwall.lab.estimation import Estimate, Estimator, expected_covariance, identify
from optiwall.lab.refit_result import NextTest
from optiwall.models.papers.liu import design_matrix
from optiwall.walls.batch import WallBatch
from optiwall.walls.cost import wall_costs
from optiwall.walls.descriptions import describe
from optiwall.walls.market import Market

# Widening the prior by this makes a term that nothing fixes outweigh any that is merely loose.
VAGUENESS = 100.0


def _choose(
    estimator: Estimator, tested: Floats, stocked: Floats, costs: Floats, count: int
) -> list[int]:
    """The positions of the walls to test, by a greedy I-optimal design.

    Each wall in turn most lowers the formula's mean variance over all the stocked walls. Of walls
    that do equally well, it is the cheapest.
    """
    movable = [term not in estimator.hold for term in estimator.terms]
    tested, stocked = tested[:, movable], stocked[:, movable]
    information = tested.T @ tested + np.diag((VAGUENESS * estimator.prior_sd[movable]) ** -2)
    moments = stocked.T @ stocked / len(stocked)
    chosen: list[int] = []
    for _ in range(min(count, len(stocked)) if any(movable) else 0):
        directions = np.linalg.solve(information, stocked.T).T
        gains = ((directions @ moments) * directions).sum(axis=1) / (
            1 + (directions * stocked).sum(axis=1)
        )
        gains[chosen] = -1
        wall = int(np.where(gains >= gains.max() * (1 - 1e-9), costs, np.inf).argmin())
        information += np.outer(stocked[wall], stocked[wall])
        chosen.append(wall)
    return chosen


def _formula_error(estimator: Estimator, tested: Floats, stocked: Floats, variance: float) -> float:
    """The RMS standard error of the formula over the stocked walls, once these rows are tested."""
    covariance = expected_covariance(estimator, tested, variance)
    return float(np.sqrt(max(0, ((stocked @ covariance) * stocked).sum(axis=1).mean())))


def next_tests(
    estimator: Estimator,
    tested: Floats,
    fit: Estimate,
    walls: WallBatch,
    market: Market,
    count: int,
) -> tuple[float, list[NextTest]]:
    """The formula's error over the stocked `walls` as it stands, and the walls to test."""
    stocked, variance = (
        design_matrix(walls, estimator.terms),
        fit.margin_uncertainty.residual_variance,
    )
    error_now, held, tests = _formula_error(estimator, tested, stocked, variance), fit.held, []
    for wall in _choose(estimator, tested, stocked, wall_costs(walls), count):
        tested = np.vstack([tested, stocked[wall]])
        still_held = identify(estimator, tested)[1]
        test = NextTest(
            walls.row(wall),
            describe(walls, wall, market),
            float(stocked[wall] @ fit.values),
            [term for term in held if term not in still_held],
            _formula_error(estimator, tested, stocked, variance),
        )
        tests.append(test)
        held = still_held
    return error_now, tests
