import math

import numpy as np
import pytest

import optiwall
from optiwall.uncertainty.indices import sobol_indices


def ishigami(unit):
    x = (2 * unit - 1) * np.pi
    return (np.sin(x[:, 0]) * (1 + 0.1 * x[:, 2] ** 4) + 7 * np.sin(x[:, 1]) ** 2)[:, None]


def test_ishigami_gives_its_closed_form_indices():
    first, second, joint = (
        0.5 * (1 + 0.1 * math.pi**4 / 5) ** 2,
        49 / 8,
        0.01 * math.pi**8 * 8 / 225,
    )
    total = first + second + joint
    found = sobol_indices(ishigami, ["a", "b", "c"])
    assert [index.S1 for index in found.indices] == pytest.approx(
        [first / total, second / total, 0], abs=0.01
    )
    assert [index.ST for index in found.indices] == pytest.approx(
        [(first + joint) / total, second / total, joint / total], abs=0.01
    )
    assert [pair.S2 for pair in found.interactions] == pytest.approx(
        [0, joint / total, 0], abs=0.02
    )
    assert found.widest_interval <= 0.03
    assert (
        sobol_indices(ishigami, ["a", "b", "c"], samples=found.samples // 2).widest_interval > 0.03
    )


def test_each_further_output_has_its_own_indices():
    def model(unit):
        return np.column_stack([unit.sum(axis=1), unit[:, 0], unit @ [1, 2], np.ones(len(unit))])

    found = sobol_indices(model, ["a", "b"], samples=1024)
    np.testing.assert_allclose(found.further["ST"], [[1, 0.2, np.nan], [0, 0.8, np.nan]], atol=0.01)


def test_one_nan_is_a_message_and_not_zeros():
    with pytest.raises(optiwall.InputError, match="not a number"):
        sobol_indices(lambda unit: np.where(unit[:, :1] > 0.999, np.nan, unit[:, :1]), ["a", "b"])


def test_the_bounds_follow_a_slope_that_is_unsure():
    """For a·x + y, the share of x is a²/(a² + 1), which rises with a."""

    def plane(unit, slope=1.0):
        return np.column_stack([unit @ [slope, 1], unit @ [2 * slope, 1]])

    def plausible(unit, is_modelled):
        return (plane(unit, slope) for slope in np.linspace(0.5, 1.5, 201))

    found = sobol_indices(plane, ["x", "y"], samples=8192, plausible=plausible)
    slopes = np.array([0.55, 1.45])
    assert found.indices[0].interval == pytest.approx(slopes**2 / (slopes**2 + 1), abs=0.02)
    by_band = [found.further[key][0, 0] for key in ("ST_low", "ST_high")]
    assert by_band == pytest.approx(4 * slopes**2 / (4 * slopes**2 + 1), abs=0.02)


def test_with_an_exact_model_the_bounds_are_the_bootstraps():
    index = sobol_indices(ishigami, ["a", "b", "c"], samples=2048).indices[0]
    assert np.ptp(index.interval) / 2 == pytest.approx(index.ST_conf * 1.645 / 1.96, rel=0.25)
