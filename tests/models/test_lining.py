import math

import numpy as np
import pandas as pd
import pytest
from examples import BLOCKS, STEEL, WOOD, flags, needs_reference

import optiwall
from optiwall.acoustics.weighting import rating
from tools import reference

WALL = {"leaf_a": "10 plaster + 175 calcium-silicate + 10 plaster"}
BASES = ["100 aac", "100 clt", "190 hollow-concrete", "240 calcium-silicate"]


def lined(sides, fixing, gap_mm, fill_mm=0, boards="12.5 gypsum-x"):
    parts = {"": boards, "_fixing": fixing, "_gap_mm": gap_mm, "_fill_mm": fill_mm}
    return {f"lining_{side}{part}": value for side in sides for part, value in parts.items()}


def unrounded(walls):
    return rating(optiwall.predict(walls).R, "Rw", continuous=True)


def gain(wall, lining):
    return np.diff(unrounded([wall, wall | lining]))[0]


@pytest.mark.parametrize(
    "lining",
    [lined("a", "bonded", 10), lined("ab", "bonded", 10), lined("ab", "channels", 13)],
    ids=["dabs", "dabs on both faces", "thin empty gaps"],
)
def test_a_stiff_gap_makes_masonry_worse(lining):
    assert gain(WALL, lining) < -1


@pytest.mark.parametrize("base", BASES)
@pytest.mark.parametrize("gap_mm", [50, 100])
def test_a_free_standing_lining_gains_about_what_iso_12354_gives(base, gap_mm):
    """Table D.1, with the spring of formula D.2. The model was not fitted to it."""
    (bare,) = optiwall.predict({"leaf_a": base}).to_dict()
    spring = 0.111e6 / (gap_mm / 1000)
    resonance = math.sqrt(spring * (1 / 9.5 + 1 / bare["mass_kg_m2"])) / (2 * math.pi)
    expected = 74.4 - 20 * math.log10(resonance) - bare["Rw"] / 2
    found = gain({"leaf_a": base}, lined("a", "free-standing", gap_mm, gap_mm))
    assert expected - 4 < found < expected + 1


@pytest.mark.parametrize("base", BASES)
@pytest.mark.parametrize(
    "rising",
    [
        [lined("a", fixing, 50, 40) for fixing in ("bonded", "battens", "channels", "free")],
        [lined("a", "channels", gap_mm) for gap_mm in range(13, 200, 12)],
        [lined("a", "battens", 50, fill_mm) for fill_mm in (0, 20, 50)],
        [lined("a", "free", 60, 50, f"{count}x12.5 gypsum") for count in (1, 2, 3)],
        [lined(sides, "free", 60, 50) for sides in ("a", "ab")],
    ],
    ids=["fixing", "gap", "fill", "boards", "faces"],
)
def test_more_of_a_good_thing_is_better(base, rising):
    assert (np.diff(unrounded([{"leaf_a": base} | lining for lining in rising])) > 0).all()


def test_a_wall_is_the_same_from_either_side():
    free, dabs = ("free", 60, 50), ("bonded", 10)
    wall = {"leaf_a": "190 hollow-concrete", "leaf_b": "100 aac", "gap_mm": 50}
    mirrored = wall | {"leaf_a": wall["leaf_b"], "leaf_b": wall["leaf_a"]}
    both = [wall | lined("a", *free) | lined("b", *dabs)]
    both.append(mirrored | lined("b", *free) | lined("a", *dabs))
    np.testing.assert_allclose(*optiwall.predict(both).R)


def test_no_lining_lifts_a_wall_past_what_a_laboratory_can_show():
    best = lined("ab", "free", 200, 200, "3x15 gypsum-dense")
    assert unrounded([{"leaf_a": base} | best for base in (*BASES, "300 concrete")]).max() < 79


def test_two_linings_are_safe_only_on_walls_like_the_tested_ones():
    walls = {"leaf_a": ["100 aac", "115 brick", "250 concrete"]}
    found = optiwall.predict(walls | lined("ab", "free", 60, 50)).to_dict()
    assert [row["evidence"]["walls"] > 0 for row in found] == [False, True, False]


def test_a_flat_board_on_clt_adds_its_mass():
    found = gain({"leaf_a": "100 clt"}, lined("a", "bonded", 0))
    assert found == pytest.approx(20 * math.log10(1 + 9.5 / 48), abs=0.05)


def test_a_flat_board_on_studs_is_worth_about_a_further_sheet():
    wall = STEEL | {"leaf_a": "12.5 gypsum"}
    sheet = gain(wall, {"leaf_a": "2x12.5 gypsum"})
    assert sheet - 2.5 < gain(wall, lined("a", "bonded", 0, boards="12.5 gypsum")) < sheet + 0.5


def test_each_wall_keeps_its_own_method_under_its_lining():
    lining = lined("b", "free", 60, 50)
    walls = [WALL, WALL | lining, BLOCKS | lining, STEEL | lining]
    found = optiwall.predict(walls).to_dict()
    names = [row["method"] for row in found]
    assert names == ["leaf", "leaf+lining", "cavity+lining", "frame+lining"]
    assert [row["R"] for row in found] == [optiwall.predict(w).to_dict()[0]["R"] for w in walls]
    assert [row["evidence"]["walls"] > 0 for row in found] == [True, True, False, False]
    assert all(row["margin_db"] > found[1]["margin_db"] for row in found[2:])


def test_a_method_asked_for_takes_linings_or_says_why_not(cli):
    lining = lined("a", "free-standing", 60, 50)
    (found,) = optiwall.predict(WALL | lining, method="c125").to_dict()
    assert (found["method"], found["margin_db"]) == ("c125+lining", None)
    assert found["Rw"] > optiwall.predict(WALL, method="c125").Rw[0] + 5
    message = cli("predict", *flags(WOOD | lining), "--method", "liu").error
    assert "does not model linings" in message
    assert "Use the method frame" in message
    assert "for lined walls" in cli("predict", *flags(WALL), "--method", "lining").error


def test_the_workings_show_the_dip_at_the_resonance():
    workings = optiwall.predict(WALL | lined("a", "channels", 25)).workings()
    band = workings.curves["ΔR, lining a"].argmin()
    assert workings.curves["ΔR, lining a"][band] < -3
    octaves = (band - 13) / 3 - math.log2(workings.frequencies["resonance, lining a"] / 1000)
    assert abs(octaves) < 1 / 3


def test_a_lining_outside_the_range_is_named():
    (found,) = optiwall.predict(WALL | lined("b", "free", 400, 50)).to_dict()
    assert any("lining_gap_mm 0 to 200" in text for text in found["warnings"])


def test_a_saved_calibration_learns_a_supplier_and_lines_any_wall(tmp_path):
    tests = [
        {"leaf_a": base} | lined("a", "free", gap_mm, 50)
        for base in ("115 brick", "190 hollow-concrete", "150 concrete")
        for gap_mm in (50, 65)
    ]
    before = optiwall.predict(tests)
    path = tmp_path / "ours.json"
    optiwall.calibrate(pd.DataFrame(tests).assign(Rw=before.Rw + 3), save=path)
    after = optiwall.predict(tests, method=path)
    assert 1.5 < (after.Rw - before.Rw).mean() < 3.5
    assert after.to_dict()[0]["margin_db"] < before.to_dict()[0]["margin_db"]
    (framed,) = optiwall.predict(STEEL | lined("a", "free", 60), method=path).to_dict()
    assert framed["method"] == "frame+ours.json"


@needs_reference
def test_the_reference_walls():
    found = optiwall.validate(reference.FOLDER / "masonry_lined.csv")
    rows = found.to_frame()
    assert found.mae <= 2
    assert (rows["error"] <= rows["margin_db"]).mean() >= 0.9


def test_a_second_lining_on_a_light_wall_gains_far_less_than_the_first():
    """ISO 12354-1 counts half of the smaller gain."""

    def lined(sides):
        parts = {"": "12.5 gypsum", "_fixing": "channels", "_gap_mm": 70, "_fill_mm": 50}
        linings = {f"lining_{side}{part}": value for side in sides for part, value in parts.items()}
        return optiwall.predict({"leaf_a": "100 clt"} | linings).Rw[0]

    assert 0 < lined("ab") - lined("a") <= (lined("a") - lined("")) / 2
