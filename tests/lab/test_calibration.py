"""Calibration on synthetic laboratories, whose offsets and scatter are known."""

import json

import numpy as np
import pandas as pd
import pytest
from examples import BLOCKS, STEEL, WOOD

import optiwall
from optiwall.lab.fitting import RandomEffects, groups

SIX = pd.DataFrame(
    STEEL | {"stud_depth_mm": depth, "fill_mm": 50, "leaf_a": leaf, "leaf_b": leaf}
    for depth in (50, 75, 100)
    for leaf in ("12.5 gypsum-x", "2x12.5 gypsum-x")
)
LIKE_THEM = STEEL | {"stud_depth_mm": 90, "leaf_a": "2x15 gypsum-x", "leaf_b": "2x15 gypsum-x"}


def measured(walls, offset_db, rating="Rw"):
    predicted = optiwall.predict(walls).to_frame()
    value = predicted["Rw"] + predicted["C"] if rating == "RA" else predicted[rating]
    return walls.assign(**{rating: value + offset_db})


def test_effects_agree_with_the_covariance_written_out():
    generator = np.random.default_rng(0)
    first, second = generator.integers(0, 4, (2, 30))
    noise, errors = generator.uniform(0.5, 2, 30), generator.normal(0, 3, 30)
    covariance = np.diag(noise**2) + 4 * np.equal.outer(first, first)
    covariance += np.equal.outer(first, first) * np.equal.outer(second, second)
    effects = RandomEffects(noise, [(groups(first), 2.0), (groups(first, second), 1.0)])
    distance = errors @ np.linalg.solve(covariance, errors)
    assert np.sum(effects.whiten(errors) ** 2) == pytest.approx(distance)
    assert effects.log_determinant == pytest.approx(np.linalg.slogdet(covariance)[1])


@pytest.mark.parametrize(("offset", "rating"), [(-4, "Rw"), (3, "STC"), (-4, "RA")])
def test_six_tests_teach_a_suppliers_offset_and_narrow_its_margin(tmp_path, offset, rating):
    fit = optiwall.calibrate(measured(SIX, offset, rating), save=tmp_path / "own.json")
    assert fit.offsets_db == {"steel": pytest.approx(offset, abs=1.2)}
    walls = [LIKE_THEM, WOOD | {"channels": 1}]
    before, after = (
        optiwall.predict(walls, method=method).to_frame()
        for method in (None, tmp_path / "own.json")
    )
    shift, narrowing = after["R500"] - before["R500"], before["margin_db"] - after["margin_db"]
    assert shift[0] == pytest.approx(offset, abs=1)
    assert narrowing[0] >= 0.5
    assert 0 < shift[1] / offset < 0.75  # timber is not what they tested
    assert narrowing[1] <= 0


def test_scattered_tests_do_not_narrow_the_margin():
    fit = optiwall.calibrate(measured(SIX, np.array([6, -5, -6, 5, 4, -4])))
    assert fit.margin_db > fit.builtin.mean_margin_db


def test_a_mistyped_rating_is_named_and_widens_the_margin_but_does_not_steer_the_fit():
    fit = optiwall.calibrate(measured(SIX, np.array([0, 0, 0, 30, 0, 0])))
    assert abs(fit.offsets_db["steel"]) < 1
    assert fit.margin_db > 6
    assert "out by more than 10: '4'" in " ".join(fit.notes)


def test_a_publisher_counts_by_itself_and_not_by_its_rows():
    """One reads 4 high on sixty walls, and four read 1 low on six each."""
    sizes = {"many": (10, 4), "a": (1, -1), "b": (1, -1), "c": (1, -1), "d": (1, -1)}
    walls = pd.concat(
        measured(pd.concat([SIX] * copies, ignore_index=True), offset).assign(publisher=name)
        for name, (copies, offset) in sizes.items()
    )
    fit = optiwall.calibrate(walls.assign(family="all"), anchor="builtin")
    assert fit.offsets_db == {}
    assert fit.fitted.by_publisher["many"].bias == pytest.approx(-4, abs=0.7)
    assert fit.unseen_publishers.by_publisher["a"].bias == pytest.approx(1, abs=0.7)
    assert fit.margin_db >= fit.builtin.mean_margin_db


def test_own_tests_make_an_untested_construction_safe(tmp_path):
    walls = SIX.assign(framing="steel-loadbearing")
    assert not optiwall.validate(measured(walls, 0)).to_frame()["can_be_safe"].any()
    assert optiwall.calibrate(measured(walls, 0)).fitted.to_frame()["can_be_safe"].all()


def test_a_fit_from_physics_vouches_only_for_its_own_kinds(tmp_path):
    walls = measured(SIX, 0).assign(family="all")
    fit = optiwall.calibrate(walls, anchor="physics", save=tmp_path / "own.json")
    assert fit.fitted.mae <= 1
    steel, wood = optiwall.predict(
        [SIX.iloc[2].to_dict(), WOOD], method=tmp_path / "own.json"
    ).to_dict()
    assert (steel["evidence"], wood["evidence"]["walls"]) == ({"walls": 3, "publishers": 1}, 0)
    assert wood["margin_db"] > steel["margin_db"] + 2


def test_a_mix_is_fitted_by_the_method_of_most_walls_and_the_rest_are_named():
    walls = pd.concat([measured(SIX, 0), pd.DataFrame([BLOCKS | {"id": "blocks", "Rw": 55}])])
    fit = optiwall.calibrate(walls)
    assert (fit.method, fit.fitted.n, list(fit.fitted.skipped)) == ("frame", 6, ["blocks"])
    assert "a wall for cavity" in fit.fitted.skipped["blocks"]
    assert optiwall.calibrate(walls, method="cavity").fitted.n == 1
    with pytest.raises(optiwall.InputError, match="method to calibrate"):
        optiwall.calibrate(walls, method="liu")


def test_the_command_saves_what_it_reports(cli, write, tmp_path):
    path = write("lab.csv", measured(SIX, -3).to_csv(index=False))
    found = cli("calibrate", path, "--save", "own.json", "--json").json
    assert found["anchor"] == "builtin"
    assert found["cross_validated"]["mae"] < 1
    assert json.loads((tmp_path / "own.json").read_text())["constants"] == found["constants"]
    again = cli("validate", path, "--method", "own.json", "--json").json
    assert [again[key] for key in ("mae", "mean_margin_db")] == [
        found["fitted"]["mae"],
        found["margin_db"],
    ]
    assert "offset from the model, in dB, is -" in " ".join(cli("calibrate", path).out.split())
    assert "is an input" in cli("calibrate", path, "--save", path).error
