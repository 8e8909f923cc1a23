"""Refitting on synthetic data, whose true coefficients are known."""

import json

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from examples import CASES, STEEL, STUDIES, WOOD, flags, random_walls

import optiwall
from optiwall.acoustics.bands import BAND_COLUMNS
from optiwall.files.model_file import read_model
from optiwall.models.rating_errors import RatingError
from optiwall.walls.build import build_walls
from optiwall.walls.catalogue import builtin_catalogue
from optiwall.walls.wall_table import WallTable

TRUE = {
    "intercept": 8,
    "log_mass": 9,
    "gap": 35,
    "fill_density": 0.03,
    "fill_thickness": 30,
    "stud_spacing": 14,
}


def terms(lab):
    mass = np.log10(lab["mass_a_kg_m2"] * lab["mass_b_kg_m2"])
    lengths = lab[["gap_mm", "fill_mm", "stud_spacing_mm"]].to_numpy().T / 1000
    return np.column_stack(
        [np.ones(len(lab)), mass, lengths[0], lab["fill_density_kg_m3"], *lengths[1:]]
    )


def synthetic(rows, noise=1.0, seed=0):
    generator = np.random.default_rng(seed)
    spans = {
        "mass_a_kg_m2": (7, 25),
        "mass_b_kg_m2": (7, 25),
        "gap_mm": (89, 200),
        "fill_density_kg_m3": (10, 60),
        "fill_mm": (20, 89),
        "stud_spacing_mm": (300, 650),
    }
    lab = pd.DataFrame({name: generator.uniform(*span, rows) for name, span in spans.items()})
    return lab.assign(Rw=terms(lab) @ list(TRUE.values()) + generator.normal(0, noise, rows))


def test_known_coefficients_are_recovered(cli, write):
    found = cli(
        "refit", write("lab.csv", synthetic(20, noise=0).to_csv(index=False)), "--json"
    ).json
    assert found["coefficients"] == pytest.approx(TRUE)
    assert found["loo_rmse"] == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize("rows", [15, 260])
def test_the_statistics_match_statsmodels(rows):
    lab = synthetic(rows)
    result, expected = optiwall.refit(lab), sm.OLS(lab["Rw"].to_numpy(), terms(lab)).fit()
    influence = expected.get_influence()
    np.testing.assert_allclose(
        [(term.low, term.high) for term in result.terms.values()], expected.conf_int()
    )
    assert result.loo_rmse == pytest.approx(np.sqrt(influence.ess_press / rows))
    assert [row.cooks_distance for row in result.rows] == pytest.approx(influence.cooks_distance[0])
    published = terms(lab) @ [12, 10, 60, 0.074, 44.26, 5]
    assert result.published_rmse == pytest.approx(np.sqrt(((published - lab["Rw"]) ** 2).mean()))


def test_intervals_and_margins_cover_at_their_nominal_rates(tmp_path):
    intervals, margins = [], []
    for seed in range(150):
        lab = synthetic(32, seed=seed)
        result = optiwall.refit(lab[:12], save=tmp_path / "fit.json")
        intervals += [term.low <= TRUE[name] <= term.high for name, term in result.terms.items()]
        fresh = optiwall.predict(lab[12:], method=tmp_path / "fit.json").to_frame()
        margins += list(fresh["Rw"] - fresh["margin_db"] <= lab["Rw"][12:])
    assert np.mean(intervals) == pytest.approx(0.95, abs=0.025)
    assert np.mean(margins) == pytest.approx(0.90, abs=0.025)


def test_what_cannot_be_identified_is_held_and_named():
    lab = synthetic(20).assign(fill_mm=lambda lab: lab["gap_mm"], stud_spacing_mm=600)
    result = optiwall.refit(lab.assign(Rw=terms(lab) @ list(TRUE.values())))
    assert result.held == ["stud_spacing", "fill_thickness"]
    assert (result.coefficients["fill_thickness"], result.terms["fill_thickness"].low) == (
        44.26,
        None,
    )
    assert result.coefficients["gap"] == pytest.approx(35 + 30 - 44.26)
    assert result.coefficients["intercept"] == pytest.approx(8 + 0.6 * (14 - 5))
    assert any(
        "fill_thickness cannot be identified: it moves in step with gap" in note
        for note in result.notes
    )


def test_chosen_coefficients_can_be_held(cli):
    found = cli(
        "refit",
        STUDIES / "synthetic_lab_walls.csv",
        "--hold",
        "log_mass",
        "--hold",
        "gap=30",
        "--json",
    ).json
    assert (found["coefficients"]["log_mass"], found["coefficients"]["gap"]) == (10, 30)
    assert any("SYNTHETIC" in note for note in found["notes"])


def test_a_robust_fit_shrugs_off_an_outlier_and_names_it():
    lab = synthetic(30, noise=0.2)
    lab.loc[7, "Rw"] += 20
    plain, robust = (optiwall.refit(lab, robust=choice) for choice in (False, True))
    truth = terms(lab) @ list(TRUE.values())
    errors = [np.abs([row.fitted for row in fit.rows] - truth).mean() for fit in (plain, robust)]
    assert errors[1] < 0.2 < errors[0]
    assert robust.rows[7].influential


def test_shrinking_few_rows_gives_the_ridge_solution():
    lab = synthetic(5)
    assert any("shrink=True" in note for note in optiwall.refit(lab).notes)
    assert len(optiwall.refit(lab).held) == 3
    published, matrix = np.array([12, 10, 60, 0.074, 44.26, 5]), terms(lab)
    penalty = np.diag((2 / np.array([np.inf, 3, 30, 0.05, 25, 10])) ** 2)
    ridge = published + np.linalg.solve(
        matrix.T @ matrix + penalty, matrix.T @ (lab["Rw"] - matrix @ published)
    )
    assert list(optiwall.refit(lab, shrink=True).coefficients.values()) == pytest.approx(ridge)


def test_further_terms_are_recovered():
    lab = synthetic(24, noise=0).assign(
        channels=[0, 1] * 12, framing=["wood"] * 12 + ["steel"] * 12
    )
    lab["Rw"] += 7 * lab["channels"] + 4 * (lab["framing"] == "steel")
    assert optiwall.refit(lab, terms="channels,framing").coefficients == pytest.approx(
        TRUE | {"channels": 7, "framing_steel": 4}
    )
    assert any("terms='framing,channels'" in note for note in optiwall.refit(lab).notes)


def test_spectra_are_rated_and_stc_can_be_the_response():
    walls = random_walls(15)
    predicted = optiwall.predict(walls).to_frame()
    with_spectra = walls.join(predicted[list(BAND_COLUMNS)])
    for response in ("Rw", "STC"):
        assert [
            row.measured for row in optiwall.refit(with_spectra, response=response).rows
        ] == predicted[response].tolist()
    with pytest.raises(optiwall.InputError, match="response='STC'"):
        optiwall.refit(walls.assign(STC=50))


def test_a_saved_refit_works_in_every_job(cli, write, tmp_path):
    lab = write("lab.csv", synthetic(60).to_csv(index=False))
    fit = cli("refit", lab, "--save", "fit.json", "--json").json
    model = ["--method", "fit.json", "--json"]
    (inside,) = cli("predict", *flags(WOOD | {"stud_depth_mm": 140, "fill_mm": 60}), *model).json
    values = [1, np.log10(15.75 * 7.875), 0.14, 16, 0.06, 0.4]
    assert inside["Rw"] == round(np.dot(values, list(fit["coefficients"].values())), 2)
    assert inside["warnings"] == []
    (outside,) = cli("predict", *flags(WOOD | {"stud_depth_mm": 400, "fill_mm": 60}), *model).json
    assert outside["margin_db"] > inside["margin_db"] > 1
    assert "validity range of fit.json: gap_mm" in outside["warnings"][0]
    safe = cli("optimise", "--target", 44, *model).json["safe"]
    assert safe["Rw"] - safe["margin_db"] >= 44
    assert safe["warnings"] == []
    assert cli("sensitivity", *flags(WOOD), "--samples", 64, *model).json["method"] == "fit.json"
    assert cli("validate", lab, *model).json["bias"] == pytest.approx(0, abs=0.01)
    assert "wood framing only" in cli("predict", *flags(STEEL), *model).error

    saved = json.loads((tmp_path / "fit.json").read_text())
    write("fit.json", json.dumps(saved, sort_keys=True))
    assert cli("predict", *flags(WOOD | {"stud_depth_mm": 140, "fill_mm": 60}), *model).json == [
        inside
    ]
    for damaged in (
        "[]",
        "{",
        json.dumps(saved | {"format": 3}),
        json.dumps(saved | {"covariance": {}}),
    ):
        write("fit.json", damaged)
        assert "fit.json" in cli("predict", *flags(WOOD), *model).error


def test_a_saved_refits_margin_chance_and_evidence_agree(tmp_path):
    lab = synthetic(14)
    optiwall.refit(lab, save=tmp_path / "fit.json")
    method = read_model(tmp_path / "fit.json")
    rows = [*lab[:3].to_dict("records"), lab.iloc[0].to_dict() | {"gap_mm": 300}]
    walls = build_walls(WallTable.of_rows(rows), builtin_catalogue())[0]
    expected = (
        sm.OLS(lab["Rw"].to_numpy(), terms(lab)).fit().get_prediction(terms(pd.DataFrame(rows)))
    )
    for confidence in (0.8, 0.99):
        lowest = expected.conf_int(obs=True, alpha=2 * (1 - confidence))[:, 0]
        margin = method.margin(walls, confidence)
        assert margin == pytest.approx(expected.predicted_mean - lowest, abs=0.005)
        assert method.rating_error(walls).chance_within(margin) == pytest.approx(
            confidence, abs=0.003
        )
    logistic = RatingError(0, method.rating_error(walls).sd, decimals=2)
    assert logistic.margin(0.9) == pytest.approx(method.margin(walls), abs=0.0101)
    assert method.evidence(walls).walls.tolist() == [14] * 4
    assert method.can_be_safe(walls).tolist() == [True, True, True, False]
    drawn = np.array([each.rate(walls, ["Rw"], True)[0] for each in method.draws(600, seed=1)])
    reach = np.ptp(expected.conf_int(alpha=0.2), axis=1)
    assert np.ptp(np.quantile(drawn, [0.1, 0.9], axis=0), axis=0) == pytest.approx(reach, rel=0.12)


def test_walls_that_the_formula_cannot_describe_are_left_out_by_name():
    walls = random_walls(12).assign(Rw=50.0, id=list("abcdefghijkl"))
    walls.loc[0, ["lining_a", "lining_a_fixing"]] = "12.5 gypsum", "bonded"
    walls.loc[1, "Rw"] = None
    result = optiwall.refit(walls)
    assert result.n == 10
    assert "The fit leaves out a: it does not model linings." in result.notes
    assert "The fit leaves out b: it needs a measured Rw." in result.notes


RESEARCHERS = CASES / "45-researchers-table" / "plain.csv"


@pytest.mark.parametrize("as_0_2_0_saved_it", [False, True])
def test_a_search_with_a_refit_uses_the_sizes_that_were_tested(as_0_2_0_saved_it, tmp_path):
    optiwall.refit(RESEARCHERS, save=(path := tmp_path / "fit.json"))
    if as_0_2_0_saved_it:
        saved = json.loads(path.read_text())
        del saved["tested"]
        path.write_text(json.dumps(saved))
    safe = optiwall.optimise(target=42, method=path).safe
    assert safe.wall["fill_mm"] == 50  # as in every test, and not stocked in Europe
    assert 64 <= safe.wall["gap_mm"] <= 140
    assert optiwall.predict(safe.wall, method=path).Rw[0] - safe.margin_db >= 42


@pytest.mark.parametrize(
    "changes",
    [
        {"fill_density_kg_m3": 11},
        {"leaf_a": "11 osb", "leaf_b": "11 osb"},
        {"mass_a_kg_m2": 8.6, "mass_b_kg_m2": 8.6},
        {"framing": "steel-loadbearing", "stud_depth_mm": 92},
        {"framing": "wood-double", "stud_depth_mm": 70, "gap_mm": 222},
        {"stud_spacing_mm": 450},
    ],
    ids=str,
)
def test_a_search_with_a_refit_works_whatever_every_test_shared(changes, tmp_path):
    walls = pd.read_csv(RESEARCHERS).assign(**changes)
    optiwall.refit(walls, save=(path := tmp_path / "fit.json"))
    assert optiwall.optimise(target=35, method=path).safe


def test_a_search_outside_a_refit_blames_the_limit_that_leaves_every_wall_out(tmp_path):
    optiwall.refit(RESEARCHERS, save=(path := tmp_path / "fit.json"))
    with pytest.raises(optiwall.InputError, match="fill_mm 50 to 50") as refused:
        optiwall.optimise(target=42, method=path, wall={"fill_mm": 40})
    assert "gap_mm" not in str(refused.value)
