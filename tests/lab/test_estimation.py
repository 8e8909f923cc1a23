"""Every estimator's margin and intervals cover what they claim, on synthetic rows."""

import numpy as np
import pandas as pd
import pytest
from examples import ROOT
from scipy.special import ndtr, stdtrit

import optiwall
from optiwall.lab.estimation import HUBER_THRESHOLD, Estimator, estimate, pseudo_values

TERMS = ["intercept", "log_mass", "gap", "fill_density", "fill_thickness", "stud_spacing"]
PUBLISHED = np.array([12, 10, 60, 0.074, 44.26, 5])
PRIOR_SD = np.array([np.inf, 3, 30, 0.05, 25, 10])
FAR_FROM_PUBLISHED = np.array([20, 4, 10, 0.25, 0, 30])
ESTIMATORS = {
    "least squares": {},
    "robust": {"robust": True},
    "shrunk": {"shrink": True},
    "robust and shrunk": {"robust": True, "shrink": True},
}
FITS, NOISE_DB = 300, 2


def walls(generator, count):
    return generator.uniform(
        [1, 1.8, 0.09, 10, 0.02, 0.3], [1, 2.7, 0.2, 60, 0.13, 0.65], (count, 6)
    )


def coverage(options, rows, truth, spoil=lambda matrix, measured: None):
    """How often a new wall clears the 90 % margin, and a 95 % interval holds its coefficient."""
    generator, margins, intervals = np.random.default_rng(rows), [], []
    estimator = Estimator(TERMS, PUBLISHED, PRIOR_SD, **options)
    for _ in range(FITS):
        matrix, fresh, true = walls(generator, rows), walls(generator, 20), truth(generator)
        errors = generator.normal(0, NOISE_DB, rows)
        spoil(matrix, errors)
        fit = estimate(estimator, matrix, matrix @ true + errors)
        covariance, variance, degrees = fit.margin_uncertainty
        margin = stdtrit(degrees, 0.9) * np.sqrt(variance + ((fresh @ covariance) * fresh).sum(1))
        margins.append(ndtr((fresh @ (true - fit.values) + margin) / NOISE_DB))
        covariance, _, degrees = fit.interval_uncertainty
        half_width = stdtrit(degrees, 0.975) * np.sqrt(np.diag(covariance))
        intervals.append(np.abs(fit.values - true) <= half_width)
    return np.mean(margins), np.mean(intervals, axis=0)


@pytest.mark.parametrize("rows", [9, 11, 30])
@pytest.mark.parametrize("name", ESTIMATORS)
def test_margins_and_intervals_cover_from_nine_rows(name, rows):
    # The limits allow for the scatter of the simulation.
    is_shrunk = "shrunk" in name
    for truth in [PUBLISHED, FAR_FROM_PUBLISHED][: 1 + is_shrunk]:
        margins, intervals = coverage(ESTIMATORS[name], rows, lambda _, truth=truth: truth)
        assert 0.885 < margins < (0.985 if is_shrunk else 0.94)
        assert intervals.mean() > 0.93
        assert intervals.min() > 0.91


def test_an_outlier_leaves_a_robust_margin_right():
    def spoil(matrix, errors):
        errors[0] += 20 * np.sign(errors[0])

    plain, robust = (
        coverage({"robust": choice}, 20, lambda _: PUBLISHED, spoil)[0] for choice in (False, True)
    )
    assert 0.885 < robust < 0.94 < plain


def test_a_term_that_cannot_be_identified_widens_the_margin_of_walls_that_need_it():
    def fill_the_cavity(matrix, errors):
        matrix[:, 4] = matrix[:, 2]

    def truth(generator):
        return PUBLISHED + np.nan_to_num(PRIOR_SD, posinf=0) * generator.normal(size=6)

    margins, intervals = coverage({}, 30, truth, fill_the_cavity)
    assert 0.885 < margins < 0.94
    assert intervals.min() > 0.91


def test_the_robust_estimates_solve_hubers_equations():
    generator = np.random.default_rng(0)
    values = np.append(generator.normal(50, 1, 19), 70)
    drawn_in, weights = pseudo_values(np.ones((20, 1)), values)
    pulls = weights * (values - drawn_in.mean())
    assert pulls.sum() == pytest.approx(0, abs=1e-3)
    assert pulls[-1] == pytest.approx(HUBER_THRESHOLD * values[:-1].std(ddof=1), rel=0.25)


def test_a_robust_margin_on_ten_rows_does_not_collapse(cli):
    lab = ROOT / "tests" / "cases" / "20-robust-margin" / "lab.csv"
    margins = {}
    for name, options in ESTIMATORS.items():
        optiwall.refit(lab, save="fit.json", **options)
        margins[name] = pd.DataFrame(cli("predict", lab, "--method", "fit.json", "--json").json)
    # The rows have 2 dB of noise, so even the true formula would need 2.56 dB.
    assert min(found["margin_db"].min() for found in margins.values()) > 2.56
