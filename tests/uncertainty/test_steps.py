"""The steps that a report leads with: one rule, the market's sizes, and intervals that fit them."""

import numpy as np
import pytest
from examples import STEEL, WOOD, flags

import optiwall
from optiwall.acoustics.weighting import rating
from optiwall.uncertainty.agreement import Opinion, serious_dissent

CW_75 = STEEL | {"leaf_a": "12.5 gypsum", "stud_spacing_mm": 625}


def unrounded(wall, **options):
    return rating(optiwall.predict(wall, **options).R, "Rw", continuous=True)[0]


def steps(result):
    return {step.factor: step for step in result.steps}


def test_step_curve_and_change_agree_and_more_fill_stands_apart():
    result = optiwall.sensitivity(CW_75, vary={"gap_mm": (50, 150)}, samples=64)
    gap, fill, deeper = (
        steps(result)["gap_mm"],
        steps(result)["fill_mm"],
        CW_75 | {"stud_depth_mm": 100},
    )
    assert (gap.start, gap.end, fill.start, fill.end, fill.in_gap_mm) == (75, 100, 60, 100, 100)
    assert gap.gain_db == pytest.approx(unrounded(deeper) - unrounded(CW_75))
    assert fill.gain_db == pytest.approx(unrounded(deeper | {"fill_mm": 100}) - unrounded(deeper))
    (curve,) = result.curves
    assert np.interp(100, curve.values, curve.output) - result.value == pytest.approx(gap.gain_db)
    assert curve.output[0] == pytest.approx(unrounded(CW_75 | {"stud_depth_mm": 50, "fill_mm": 50}))
    assert {
        change.wall["fill_mm"] for change in result.changes if change.kind == "deeper studs"
    } == {60}


def test_with_a_fraction_of_fill_the_step_and_the_curve_both_keep_it():
    result = optiwall.sensitivity(
        CW_75, vary={"gap_mm": (50, 150), "fill_fraction": (0.5, 1)}, samples=64
    )
    expected = unrounded(CW_75 | {"stud_depth_mm": 100, "fill_mm": 80}) - unrounded(CW_75)
    curve = result.curves[0]
    assert steps(result)["gap_mm"].gain_db == pytest.approx(expected)
    assert np.interp(100, curve.values, curve.output) - result.value == pytest.approx(expected)


@pytest.mark.parametrize(
    ("market", "depth", "gap", "spacing"),
    [
        ("europe", 75, (75, 100), (417, 625)),
        ("europe", 150, (100, 150), (417, 625)),
        ("uk", 70, (70, 92), (400, 600)),
        ("north-america", 92, (92, 152), (406.4, 609.6)),
    ],
)
def test_steps_go_between_the_markets_sizes(market, depth, gap, spacing):
    found = steps(optiwall.sensitivity(STEEL | {"stud_depth_mm": depth}, market=market, samples=16))
    assert [(found[n].start, found[n].end) for n in ("gap_mm", "stud_spacing_mm")] == [gap, spacing]


@pytest.mark.parametrize(
    "wall", [CW_75, STEEL, WOOD, WOOD | {"fill_mm": 0}, STEEL | {"framing": "steel-double"}]
)
def test_more_board_or_fill_surely_gains_and_takes_less_than_a_ratings_error(wall):
    result = optiwall.sensitivity(wall, samples=16)
    added = [c for c in result.changes if c.kind in ("board", "boards")]
    added += [step for step in result.steps if step.factor == "fill_mm"]
    added += [c for c in result.changes if c.kind == "fill" and c.wall["fill_mm"] > wall["fill_mm"]]
    assert len(added) >= 2
    assert min(change.low for change in added) > 0
    (board,) = [change for change in result.changes if change.kind == "board"]
    of_a_rating = optiwall.predict(board.wall, confidence=0.95).predicted.margin_db[0]
    assert board.high - board.gain_db < of_a_rating


def test_a_steps_error_grows_with_its_size_and_depends_on_the_kind_of_wall():
    def reach(wall, start, end):
        step = optiwall.sensitivity(wall, vary={"gap_mm": [start, end]}, samples=16).steps[0]
        return step.high - step.gain_db

    twin = STEEL | {"stud_depth_mm": 70, "gap_mm": 160, "leaf_b": STEEL["leaf_a"]}
    steel, timber = (twin | {"framing": name} for name in ("steel-double", "wood-double"))
    assert reach(steel, 160, 176) == pytest.approx(reach(steel, 160, 193.6) / 2, rel=0.1)
    assert reach(timber, 160, 200) < 0.95 * reach(steel, 160, 200)


@pytest.mark.parametrize(("noise", "is_narrower"), [(0, True), (4, False)])
def test_a_users_own_tests_narrow_the_steps_only_if_they_agree(noise, is_narrower, tmp_path):
    generator = np.random.default_rng(2)
    walls = [
        STEEL
        | {
            "stud_depth_mm": depth,
            "fill_mm": 40,
            "stud_spacing_mm": spacing,
            "leaf_a": leaf,
            "leaf_b": leaf,
        }
        for depth in (50, 75, 100)
        for spacing in (417, 625)
        for leaf in ("12.5 gypsum", "2x12.5 gypsum")
    ]
    tests = [wall | {"Rw": round(unrounded(wall) + generator.normal(0, noise))} for wall in walls]
    optiwall.calibrate(tests, save=tmp_path / "own.json")
    builtin, own = (
        optiwall.sensitivity(CW_75, method=method, samples=16).steps[0]
        for method in (None, tmp_path / "own.json")
    )
    ratio = (own.high - own.gain_db) / (builtin.high - builtin.gain_db)
    assert ratio < 0.6 if is_narrower else ratio > 1


def test_the_report_leads_with_what_was_asked_and_names_no_method(cli):
    usual = cli("sensitivity", *flags(CW_75), "--samples", 64).out
    assert usual.startswith("Stud spacing from 417 to 625 mm gains")
    assert usual.index("What each step gains") < usual.index("Other changes")
    assert not {"frame", "erofeev"} & set(usual.split())
    named = cli(
        "sensitivity", *flags(CW_75), "--vary", "fill_mm=0:75", "--samples", 64, "--details"
    )
    assert named.out.startswith("Fill thickness from 0 to 75 mm gains")
    assert "erofeev" in named.out


def test_only_a_method_of_like_accuracy_disagrees_aloud():
    result = optiwall.sensitivity(WOOD, samples=64)
    own, theirs = Opinion(result.predicted.method(0), result.indices), result.by_method["liu"]
    assert "liu disagrees" in result.agreement
    assert not any("disagree" in note for note in result.warnings)
    assert serious_dissent(
        own, result.steps, [Opinion(own.method.with_fit(own.method.fit, "twin"), theirs)]
    )
