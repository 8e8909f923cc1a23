"""Each wall's margin, evidence and chance of passing."""

import pickle

import numpy as np
import pytest
from examples import BLOCKS, STEEL, WOOD, flags, random_walls

import optiwall
from optiwall.assessment.prediction import predict_batch
from optiwall.models.rating_errors import RatingError
from optiwall.models.registry import method_named

FRAME = method_named("frame")
WALLS = optiwall.predict(random_walls(2000)).predicted.walls
THREE_LAYERS = {"leaf_a": "3x15 gypsum-dense", "leaf_b": "3x15 gypsum-dense"}


def batch(*walls):
    return optiwall.predict(list(walls)).predicted.walls


def test_a_margin_covers_its_share_of_logistic_errors():
    errors = np.random.default_rng(0).logistic(1, 2 * np.sqrt(3) / np.pi, 100_000)  # SD 2
    law = RatingError(np.array([1.0]), np.array([2.0]), decimals=3)
    for confidence in (0.5, 0.9, 0.99):
        covered = (errors <= law.margin(confidence)).mean()
        assert covered == pytest.approx(confidence, abs=0.005)
    assert law.chance_within(0.0)[0] == pytest.approx((errors <= 0).mean(), abs=0.005)


@pytest.mark.parametrize("name", ["frame", "erofeev"])
@pytest.mark.parametrize("confidence", [0.8, 0.9, 0.99])
def test_the_margin_is_the_least_headroom_that_gives_the_confidence(name, confidence):
    method = method_named(name)
    margin = method.margin(WALLS, confidence)
    np.testing.assert_array_equal(margin, margin.round(1))
    assert (method.rating_error(WALLS).chance_within(margin) >= confidence).all()
    assert (method.rating_error(WALLS).chance_within(margin - 0.11) < confidence).all()


def test_a_walls_margin_does_not_depend_on_its_batch():
    margins, safe = FRAME.margin(WALLS), FRAME.can_be_safe(WALLS)
    for row in range(0, len(WALLS), 100):
        alone = batch(WALLS.row(row))
        assert (FRAME.margin(alone)[0], FRAME.can_be_safe(alone)[0]) == (margins[row], safe[row])
    assert 0.1 < safe.mean() < 0.9


def test_the_margin_widens_as_the_evidence_thins():
    damped = {"leaf_a": "15.9 gypsum-damped", "leaf_b": "15.9 gypsum-x"}
    alike = STEEL | {"leaf_b": STEEL["leaf_a"]}
    walls = batch(
        alike,
        alike | {"framing": "steel-acoustic"},
        WOOD | damped,
        WOOD | damped | {"leaf_b": "12.5 gypsum"},
    )
    assert (np.diff(FRAME.margin(walls)) > 0).all()
    assert (np.diff(FRAME.evidence(walls).walls) < 0).all()
    assert FRAME.can_be_safe(walls).tolist() == [True, True, True, False]


def test_the_margin_widens_with_distance_until_the_wall_is_never_safe():
    found = optiwall.predict(
        WOOD | {"leaf_a": "12.5 gypsum", "stud_depth_mm": np.linspace(100, 200, 11)}
    )
    predicted = found.predicted
    assert (np.diff(predicted.margin_db[1:]) > 0).all()
    assert predicted.can_be_safe[[0, -1]].tolist() == [True, False]
    last = found.to_dict()[-1]
    assert last["evidence"] == {"walls": 0, "publishers": 0}
    warning = predicted.warnings(-1)[0]
    assert (warning.code, warning.values) == ("never-safe", {"descriptor": "its gap"})


def test_every_wall_that_is_never_safe_says_why():
    predicted = predict_batch(WALLS, [FRAME])
    for wall in range(0, len(WALLS), 5):
        said = " ".join(predicted.warnings(wall))
        if predicted.can_be_safe[wall]:
            assert "never called safe" not in said
            assert predicted.evidence.walls[wall] >= 2
        else:
            assert "never called safe" in said or "Outside the validity range" in said


@pytest.mark.parametrize("channels", [0, 1, 2])
def test_staggered_timber_with_three_layers_is_never_safe(channels):
    wall = batch(WOOD | THREE_LAYERS | {"framing": "wood-staggered", "channels": channels})
    assert not FRAME.can_be_safe(wall)[0]
    assert FRAME.margin(wall)[0] > 5


def test_draws_have_the_fitted_uncertainty_and_follow_their_seed():
    logarithms = np.log([draw.constants for draw in FRAME.draws(3000, seed=1)])
    factor = FRAME.uncertainty_factor()
    np.testing.assert_allclose(logarithms.std(axis=0), np.linalg.norm(factor, axis=1), rtol=0.1)
    first, again, other = (FRAME.draws(1, seed)[0].spectra(WALLS) for seed in (1, 1, 2))
    np.testing.assert_array_equal(first, again)
    assert 0.1 < np.abs(first - other).mean() < 3


def test_the_band_round_a_spectrum_widens_with_confidence_and_distance():
    walls = batch(STEEL, WOOD | THREE_LAYERS)
    usual, sure = (predict_batch(walls, [FRAME], confidence=level) for level in (0.9, 0.99))
    near, far, wide = (
        np.subtract(*p.band(wall)[::-1]) for p, wall in ((usual, 0), (usual, 1), (sure, 0))
    )
    assert (near > 0).all()
    assert (far > near).all()
    assert (wide > near).all()


def test_a_method_that_has_been_used_can_go_to_another_process():
    margins = FRAME.margin(WALLS)
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(FRAME)).margin(WALLS), margins)


HEAVY = {"leaf_a": "3x12.5 gypsum-dense", "leaf_b": "same"}


@pytest.mark.parametrize("framing", ["wood", "steel", "wood-staggered"])
def test_a_method_with_no_path_through_the_studs_calls_no_such_wall_safe(framing):
    result = optiwall.optimise(target=40, method="erofeev", wall={"framing": framing, **HEAVY})
    assert result.best.Rw - result.best.margin_db >= 40
    assert (result.safe, result.symmetric) == (None, None)
    assert ("never-safe", "framing") in [(note.code, note.field) for note in result.best.warnings]


def test_the_same_method_may_call_separate_rows_of_studs_safe():
    assert optiwall.optimise(target=40, method="erofeev", wall={"framing": "steel-double"}).safe


@pytest.mark.parametrize(
    ("wall", "method"),
    [
        (STEEL | {"lining_a": "12.5 gypsum", "lining_a_fixing": "free-standing"}, None),
        (STEEL | HEAVY | {"leaf_b": "3x12.5 gypsum-dense"}, "erofeev"),
        (BLOCKS, "c125"),
    ],
)
def test_no_chance_is_shown_for_a_wall_that_is_never_safe(wall, method, cli):
    asked = [*flags(wall), "--target", 35, *(["--method", method] if method else [])]
    assert cli("optimise", *asked, "--json").json["best"]["pass_chance"] is None
    assert "% likely" not in cli("optimise", *asked).text
    study = cli("sensitivity", *asked, "--samples", 64, "--json").json
    assert study["workmanship"]["chance"] is study["workmanship"]["chance_with_model_error"] is None
    lined = [change for change in study["changes"] if "lining_a" in change["wall"]]
    assert {change["pass_chance"] for change in lined} == {None}
    assert "meeting Rw 35 is not known" in cli("sensitivity", *asked, "--samples", 64).text


def test_ratings_that_weigh_low_bands_have_wider_margins():
    (wall,) = optiwall.predict(STEEL).to_dict()
    margins = wall["margins_db"]
    assert (
        wall["margin_db"] == margins["Rw"] == margins["STC"] < margins["Rw+C"] < margins["Rw+Ctr"]
    )
    by_regression = optiwall.predict(WOOD, method="liu").to_dict()[0]["margins_db"]
    assert [name for name, margin in by_regression.items() if margin] == ["Rw"]


def test_a_target_takes_its_own_margin():
    safe = optiwall.optimise(target={"Rw+Ctr": 45}).safe
    assert safe.achieved["Rw+Ctr"] - safe.margins_db["Rw+Ctr"] >= 45
    assert safe.pass_chance >= 0.9


def test_evidence_counts_unlike_sides_apart():
    twin = STEEL | {"framing": "steel-double", "stud_depth_mm": 50}
    walls = batch(twin | {"leaf_b": twin["leaf_a"]}, twin, WOOD | {"channels": 1})
    alike, unlike, between_tested_walls = FRAME.evidence(walls).walls
    assert alike > between_tested_walls > unlike == 0
    assert FRAME.can_be_safe(walls).tolist() == [True, False, True]
