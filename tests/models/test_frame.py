"""The `frame` model against an independent calculation and the laws of physics."""

import math
from dataclasses import replace

import numpy as np
import pytest
from examples import STEEL, WOOD, random_walls

import optiwall
from benchmarks import frame_numpy
from optiwall.acoustics.bands import BANDS
from optiwall.models.registry import method_named

WALLS = random_walls(3000)
BASE = optiwall.predict(WALLS)


def smooth_ratings(walls):
    return optiwall.rate(optiwall.predict(walls).R, continuous=True).to_frame()


def test_the_kernel_matches_the_equations_in_numpy():
    expected = frame_numpy.spectra(BASE.predicted.walls, method_named("frame").constants)
    np.testing.assert_allclose(BASE.R, expected, atol=1e-9)
    np.testing.assert_array_equal(BASE.Rw, frame_numpy.rw(expected))


def test_the_kernel_matches_them_for_the_special_frames_too():
    walls = WALLS[:300].assign(
        framing=["steel-acoustic", "steel-braced", "steel-double"] * 100,
        leaf_middle=[None, "12.7 gypsum", None, None, None, "2x12.5 gypsum-x"] * 50,
        gap_mm=WALLS["gap_mm"] + 110,
        leaf_b=["15.9 gypsum-damped", "12.7 gypsum + 15 gypsum"] * 150,
    )
    found = optiwall.predict(walls)
    expected = frame_numpy.spectra(found.predicted.walls, method_named("frame").constants)
    np.testing.assert_allclose(found.R, expected, atol=1e-9)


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
    "channels": WALLS.assign(
        channels=np.minimum(WALLS["channels"] + 1, 2),
        gap_mm=WALLS["gap_mm"] + 13 * (WALLS["channels"] < 2),
    ),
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
    assert gain["Rw"].min() > {"a deeper gap": -0.2, "channels": -1e-9}.get(change, 0)
    for wall in np.flatnonzero((gain < -1e-9).any(axis=1)):
        assert 112 < BASE.workings(wall).frequencies["resonance"] < 280
        assert WALLS["channels"][wall] == 0 or WALLS["framing"][wall] != "steel-double"


def test_a_double_frame_resonates_at_the_mass_air_mass_frequency():
    wall = optiwall.predict(
        STEEL | {"framing": "steel-double", "gap_mm": 200, "fill_mm": 0}
    ).predicted.walls
    frame = method_named("frame")
    textbook = frame.fit.constants | {"empty_spring": 1.0}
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


def test_the_special_frames_lie_between_one_row_of_steel_and_two():
    framings = ["steel", "steel-acoustic", "steel-braced", "steel-double"]
    ratings = smooth_ratings([STEEL | {"framing": framing} for framing in framings])["Rw"]
    assert (np.diff(ratings) > 0.5).all()


def test_damped_board_fills_the_coincidence_dip_and_helps_most_on_rigid_studs():
    def gain(framing):
        wall = STEEL | {"framing": framing, "mass_a_kg_m2": 12, "mass_b_kg_m2": 12}
        boards = ("15.9 gypsum-x", "15.9 gypsum-damped")
        return optiwall.predict([wall | {"leaf_a": board, "leaf_b": board} for board in boards])

    wood, double = gain("wood"), gain("wood-double")
    assert np.diff(wood.Rw) > np.diff(double.Rw) > 0
    assert np.diff(wood.R[:, BANDS.index(2500)]) > 10


def test_a_middle_leaf_adds_a_resonance_and_does_less_than_the_same_boards_outside():
    twin = STEEL | {"framing": "steel-double", "gap_mm": 200, "leaf_a": "12.5 gypsum-x"}
    twin |= {"leaf_b": "12.5 gypsum-x", "fill_mm": 0}
    outside = {"leaf_a": "2x12.5 gypsum-x", "leaf_b": "2x12.5 gypsum-x"}
    found = optiwall.predict([twin, twin | {"leaf_middle": "2x12.5 gypsum-x"}, twin | outside])
    assert found.Rw[1] < found.Rw[2] - 2
    assert (found.R[1] - found.R[0])[: BANDS.index(160)].min() < -1

    # The two modes of three masses on two springs, each of half the gap.
    spring = method_named("frame").constants.empty_spring * 1.21 * 343**2 / (0.175 / 2)
    stiffness = spring * np.array([[1, -1, 0], [-1, 2, -1], [0, -1, 1]])
    squares = np.sort(np.linalg.eigvals(stiffness / np.array([[9.5], [19], [9.5]])).real)[1:]
    ours = found.workings(1).frequencies
    assert [ours["resonance"], ours["resonance, middle leaf"]] == pytest.approx(
        np.sqrt(squares) / (2 * math.pi)
    )


def test_more_board_on_a_single_timber_frame_with_channels_gains_little():
    def gain(framing):
        wall = WOOD | {"framing": framing, "channels": 1, "stud_spacing_mm": 600}
        leaves = ("2x12.5 gypsum-x", "2x15 gypsum-dense")
        return np.diff(smooth_ratings([wall | {"leaf_a": x, "leaf_b": x} for x in leaves])["Rw"])

    assert 0 < gain("wood") < gain("steel-loadbearing") - 1


def test_a_mass_or_density_that_is_given_for_regular_board_stands(write):
    wall = STEEL | {"leaf_a": "12.5 gypsum"}
    weighed = optiwall.predict(wall | {"mass_a_kg_m2": 8.75, "mass_b_kg_m2": 8.75}).R
    own = write("own.toml", "[board.gypsum]\ndensity_kg_m3 = 700\n")
    np.testing.assert_allclose(optiwall.predict(wall, catalogue=own, market="uk").R, weighed)
    band = BANDS.index(250)
    swept = optiwall.predict(wall | {"thickness_a_mm": [12.5, 12.7, 12.9]})
    assert 0 < np.diff(swept.R[:, band]).min() < 0.3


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
