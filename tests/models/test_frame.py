"""The `frame` model against an independent calculation and the laws of physics."""

import math
from dataclasses import replace

import numpy as np
import pytest
from examples import STEEL, random_walls

import optiwall
from benchmarks import frame_numpy
from optiwall.models.registry import method_named

WALLS = random_walls(3000)
BASE = optiwall.predict(WALLS)


def smooth_ratings(walls):
    return optiwall.rate(optiwall.predict(walls).R, continuous=True).to_frame()


def test_the_kernel_matches_the_equations_in_numpy():
    expected = frame_numpy.spectra(BASE._predicted.walls, method_named("frame").constants)
    np.testing.assert_allclose(BASE.R, expected, atol=1e-9)
    np.testing.assert_array_equal(BASE.Rw, frame_numpy.rw(expected))


def test_r_is_finite_even_far_outside_the_range():
    extremes = [
        STEEL | {"stud_depth_mm": depth, "stud_spacing_mm": spacing, "fill_mm": depth * full}
        | {"leaf_a": leaf, "leaf_b": leaf, "width_m": size, "height_m": size}
        for depth in (10, 1000)
        for spacing in (100, 3000)
        for full in (0, 1)
        for leaf in ("1 gypsum", "12x1500 plywood")
        for size in (0.3, 50)
    ]  # fmt: skip
    levels = optiwall.predict(extremes).R
    assert np.isfinite(levels).all()
    assert (levels >= 0).all()


@pytest.mark.parametrize(
    ("column", "low", "high"),
    [
        ("stud_depth_mm", 60, 200),
        ("stud_spacing_mm", 300, 650),
        ("channel_spacing_mm", 400, 650),
        ("fill_mm", 0, 75),
        ("fill_density_kg_m3", 8, 80),
        ("thickness_a_mm", 9, 20),
        ("mass_b_kg_m2", 6, 30),
        ("width_m", 2, 12),
        ("height_m", 2, 5),
    ],
)
@pytest.mark.parametrize(("framing", "channels"), [("wood", 0), ("steel", 1), ("wood-double", 0)])
def test_r_is_continuous_in_every_dimension(column, low, high, framing, channels):
    """A jump would stay as large however fine the steps."""

    def largest_step(points):
        wall = STEEL | {"framing": framing, "channels": channels}
        levels = optiwall.predict(wall | {column: np.linspace(low, high, points)}).R
        return np.abs(np.diff(levels, axis=0)).max()

    coarse, fine = largest_step(250), largest_step(4000)
    assert fine <= max(0.4 * coarse, 1e-9)


def test_swapping_the_leaves_changes_nothing_without_channels():
    plain = (WALLS["channels"] != 1).to_numpy()
    swapped = optiwall.predict(WALLS.rename(columns={"leaf_a": "leaf_b", "leaf_b": "leaf_a"}))
    np.testing.assert_allclose(swapped.R[plain], BASE.R[plain], atol=1e-9)
    assert np.abs(swapped.R[~plain] - BASE.R[~plain]).max() > 0.1


IMPROVEMENTS = {
    "more fill": WALLS.assign(fill_mm=WALLS["fill_mm"] + 20),
    "a deeper gap": WALLS.assign(gap_mm=WALLS["gap_mm"] + 25),
    "a further layer": WALLS.assign(
        leaf_a=WALLS["leaf_a"].str.replace("2x", "3x").str.replace("1x", "2x")
    ),
}


@pytest.mark.parametrize("change", IMPROVEMENTS)
def test_more_never_rates_less_except_at_the_stud_bay_resonance(change):
    """Where the studs lift the resonance into the rated bands, lowering it a little can move its
    dip onto the 125 or 160 Hz band."""
    gain = (
        smooth_ratings(IMPROVEMENTS[change])[["Rw", "STC"]] - smooth_ratings(WALLS)[["Rw", "STC"]]
    )
    assert gain["Rw"].min() > (-0.2 if change == "a deeper gap" else 0)
    for wall in np.flatnonzero((gain < -1e-9).any(axis=1)):
        assert 112 < BASE.workings(wall).frequencies["resonance"] < 280
        assert WALLS["channels"][wall] == 0 or WALLS["framing"][wall] != "steel-double"


def test_a_double_frame_resonates_at_the_mass_air_mass_frequency():
    wall = optiwall.predict(
        STEEL | {"framing": "steel-double", "gap_mm": 200, "fill_mm": 0}
    )._predicted.walls
    frame = method_named("frame")
    textbook = frame.fit.constants | {"empty_spring": 1.0, "metric_board": 1.0}
    adiabatic = frame.with_fit(replace(frame.fit, constants=textbook))
    expected = math.sqrt(1.21 * 343**2 / 0.2 * (1 / 15.75 + 1 / 7.875)) / (2 * math.pi)
    assert adiabatic.workings(wall).frequencies["resonance"] == pytest.approx(expected)


def test_decoupling_helps_in_the_order_that_builders_know():
    wall = STEEL | {"stud_depth_mm": 89, "stud_spacing_mm": 400}
    framings = ["wood", "steel-loadbearing", "steel", "wood-double"]
    ratings = smooth_ratings([wall | {"framing": framing} for framing in framings])["Rw"]
    assert ratings.is_monotonic_increasing
    with_channels = smooth_ratings([wall | {"framing": "wood", "channels": n} for n in (0, 1, 2)])[
        "Rw"
    ]
    assert (np.diff(with_channels) > 1).all()


def test_a_more_resistive_fill_does_better():
    fills = ["polyester", "glass-wool", "mineral-wool"]
    assert (np.diff(smooth_ratings([STEEL | {"fill": fill} for fill in fills])["Rw"]) > 0).all()


def test_outside_its_range_predict_warns():
    inside, outside = optiwall.predict([STEEL, STEEL | {"stud_spacing_mm": 1200}]).to_dict()
    assert inside["warnings"] == []
    assert outside["warnings"] == [
        "Outside the validity range of frame: stud_spacing_mm 300 to 650."
    ]


def test_measured_columns_are_never_an_input():
    assert (
        optiwall.predict(STEEL | {"Rw": 99, "R500": "junk"}).to_dict()
        == optiwall.predict(STEEL).to_dict()
    )
