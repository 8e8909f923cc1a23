import numpy as np
import pytest
from examples import ROOT

import optiwall
from optiwall.uncertainty.indices import morris_screening

pytestmark = pytest.mark.usefixtures("one_method")

WALL = ROOT / "tests" / "cases" / "02-morris-two-level" / "wall.csv"


def listed(values, unit):
    return np.asarray(values, dtype=float)[(unit * len(values)).astype(int)]


def test_the_slopes_of_a_plane_are_recovered():
    found = morris_screening(
        lambda unit: (unit @ [3.0, -1.0, 0.0])[:, None], dict.fromkeys("abc", 0)
    )
    assert [index.mu_star for index in found.indices] == [pytest.approx(3), pytest.approx(1), None]


def test_a_range_takes_the_steps_of_a_grid_of_six():
    """The slopes of x² from 0, 0.2 and 0.4, over 0.6, are 0.6, 1 and 1.4."""
    (index,) = morris_screening(lambda unit: unit**2, {"a": 0}, trajectories=600).indices
    assert (index.mu_star, index.sigma) == pytest.approx((1, np.std([0.6, 1, 1.4])), abs=0.001)


@pytest.mark.parametrize("count", range(2, 14))
def test_any_number_of_levels_in_any_order_gives_their_whole_range(count):
    values = np.random.default_rng(count).normal(size=count)
    found = morris_screening(
        lambda unit: listed(values, unit[:, :1]) + 2 * unit[:, 1:], {"a": count, "b": 0}
    )
    assert [index.mu_star for index in found.indices] == pytest.approx([np.ptp(values), 2])
    assert found.indices[0].sigma == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("level", range(7))
def test_each_of_seven_levels_is_met_as_a_step_and_as_a_background(level):
    spike = np.arange(7) == level
    found = morris_screening(
        lambda unit: listed(spike, unit[:, :1]) * (9 + 7 * unit[:, 1:]), {"a": 7, "b": 0}, 1, 420
    )
    assert [index.mu_star for index in found.indices] == pytest.approx([9 + 7 / 2, 7 / 7])


def test_an_effect_that_changes_sign_has_that_spread():
    found = morris_screening(
        lambda unit: listed([0, 3], unit[:, :1]) * listed([-1, 1], unit[:, 1:]), {"a": 2, "b": 2}
    )
    assert (found.indices[0].mu_star, found.indices[0].sigma) == pytest.approx((3, 3), rel=0.01)


def test_two_levels_cost_what_the_catalogue_says():
    vary = {"fill": "glass-wool,mineral-wool", "stud_spacing_mm": "400,600"}
    found = optiwall.sensitivity(WALL, vary=vary, output="cost", morris=True)
    expected = [(5.2 + 2.2) - (2.8 + 2.0), (2.2 + 2.6) * (1 / 0.4 - 1 / 0.6)]
    assert [index.mu_star for index in found.indices] == pytest.approx(expected)


def test_two_levels_move_the_rating_by_the_practical_step():
    found = optiwall.sensitivity(
        WALL, vary={"stud_spacing_mm": "400,600", "fill_mm": "59:60"}, morris=True
    )
    (step,) = [step for step in found.steps if step.factor == "stud_spacing_mm"]
    assert found.indices[0].mu_star == pytest.approx(abs(step.gain_db), abs=0.02)


@pytest.mark.parametrize("trajectories", [0, 3, 10**6])
def test_an_impossible_number_of_trajectories_is_refused(trajectories):
    with pytest.raises(optiwall.InputError, match="takes 4 to"):
        optiwall.sensitivity(WALL, morris=True, samples=trajectories)
